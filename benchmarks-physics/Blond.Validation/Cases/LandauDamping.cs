using MathNet.Numerics;

namespace Blond.Validation;

/// <summary>The loss of Landau damping in the LHC. The thresholds come from the mode solver, and tracking tests the solver.</summary>
internal static class LandauDamping
{
    private const string SetUp = "The LHC at injection with 6 MV, a resonator of Q = 1 and Im Z/n = 0.07 Ω, and a binomial bunch of exponent 2 and 1.0325 ns. ";
    private const int EarlyTurns = 12_000, SettledTurn = 15_000, LastTurn = 60_000;

    // Between these the line merges with the edge of the band, so it is drawn but not judged.
    private const double DampedUpTo = 0.2e11, ClearFrom = 2e11;

    private static readonly double Period = Presets.LhcInjection.At(0).RevolutionPeriod, BareFrequency = Bucket.Of(Presets.LhcInjection).SynchrotronFrequency;

    public static Case Threshold { get; } = new(
        "landau-threshold",
        SetUp + "The mode solver gives the intensity at which a mode leaves the band of synchrotron frequencies. Published is only that it falls as 1/f_r " +
        "(Karpov, Argyropoulos and Shaposhnikova, 2021); the values are held to a separate solver of ours, on a finer mesh. MELODY itself was not run.",
        Thresholds);

    public static Case At4GHz { get; } = Kicked(4, bins: 256);

    public static Case At8GHz { get; } = Kicked(8, bins: 512);

    private static Ring RingAt(double gigahertz) => Presets.LhcInjection.WithImpedances(new Resonator(0.07 * gigahertz.GHz * Period, gigahertz.GHz, quality: 1));

    private static Bunch BunchOf(double intensity) => new() { Intensity = intensity, Distribution = Distribution.Binomial(2, BunchSize.FullLength(1.0325.ns)) };

    private static Findings Thresholds(Effort effort)
    {
        double[] frequencies = effort.Pick<double[]>([3, 4, 6, 8], [2, 3, 4, 5, 6, 8, 10, 12]);
        double Solve(double gigahertz, ModeOptions? options = null) => Modes.LandauThreshold(RingAt(gigahertz), BunchOf(1e11), options) / 1e10;
        var found = frequencies.ToDictionary(gigahertz => gigahertz, gigahertz => Solve(gigahertz));
        Check[] checks =
        [
            Check.Relative("threshold at 4 GHz", "1e10", 5.548, found[4], 0.01),
            Check.Relative("threshold at 8 GHz", "1e10", 2.777, found[8], 0.01),
            Check.Relative("ratio of the thresholds", "", 2, found[4] / found[8], 0.01) with { Published = 2 },
            .. effort.Pick<double[]>([4], [4, 8]).Select(gigahertz =>
                Check.Relative(Invariant($"threshold at {gigahertz} GHz, mesh doubled"), "1e10", found[gigahertz], Solve(gigahertz, new() { Orbits = 96, Azimuthal = 12 }), 0.02)),
        ];
        var curve = Generate.LinearSpaced(100, frequencies[0], frequencies[^1]);
        return new(checks, Chart.Compare(
            "The threshold falls as 1/f_r", new("resonant frequency", "Hz"), new("threshold"),
            Trace.Line("1/f_r, through 8 GHz", curve.Select(f => f.GHz), curve.Select(f => 1e10 * found[8] * 8 / f)),
            Trace.Points("mode solver", frequencies.Select(f => f.GHz), frequencies.Select(f => 1e10 * found[f]))));
    }

    private static Case Kicked(int gigahertz, int bins) => new(
        Invariant($"landau-{gigahertz}ghz"),
        SetUp + Invariant($"The resonance is at {gigahertz} GHz. The bunch starts 1° late, and its tracked centroid is held to the mode solver's: ") +
        "the early motion, then the frequency of the line that stays, and the share of the offset that it keeps. Below the threshold none stays.",
        effort => Compare(effort, gigahertz, bins));

    private static Findings Compare(Effort effort, int gigahertz, int bins)
    {
        var ring = RingAt(gigahertz);
        double[] all = [0.1e11, 0.2e11, 0.4e11, 0.75e11, 1e11, 1.5e11, 2e11, 3e11, 4e11];
        var threshold = Modes.LandauThreshold(ring, BunchOf(1e11));
        var theory = all.Append(threshold).Order().ToDictionary(intensity => intensity, intensity => Modes.Solve(ring, BunchOf(intensity)));
        var (checks, lines, figures) = (new List<Check>(), new List<(double Intensity, double Frequency, double Amplitude)>(), new List<Figure>());
        foreach (var intensity in effort.Pick([DampedUpTo, 1e11, ClearFrom], all))
        {
            var (solution, at) = (theory[intensity], Invariant($"at {intensity / 1e11}e11"));
            var turns = intensity is > DampedUpTo and < ClearFrom ? effort.Pick(EarlyTurns, LastTurn) : LastTurn;

            // The quiet start is quietest for a power of two: 100,000 particles would err four times as much.
            var tracked = Track(ring, BunchOf(intensity) with { Macroparticles = effort.Pick(1 << 17, 1 << 20) }, bins, turns, solution.MeanDeltaT);
            var expected = solution.Centroid(EarlyTurns);
            var distance = MathNet.Numerics.Statistics.Statistics.PopulationStandardDeviation(expected.Zip(tracked, (one, other) => other - one).Skip(1));
            checks.Add(new($"early motion {at}, rms distance", "", 0, distance, intensity <= 1e11 ? 0.005 : 0.025));
            if (turns == LastTurn)
            {
                var (frequency, amplitude) = Line(tracked[SettledTurn..]);
                lines.Add((intensity, frequency.Value, amplitude));
                if (intensity <= DampedUpTo)
                {
                    checks.Add(new($"amplitude left {at}", "", solution.Dipole?.Residual ?? 0, amplitude, 0.02));
                }
                else if (intensity >= ClearFrom)
                {
                    checks.Add(new($"mode {at}", "Hz", solution.Dipole?.Frequency ?? double.NaN, frequency.Value, 4e-4 * BareFrequency) { Uncertainty = frequency.Uncertainty });
                    checks.Add(new($"amplitude left {at}", "", solution.Dipole?.Residual ?? double.NaN, amplitude, 0.015));
                }
            }

            if (intensity is DampedUpTo or ClearFrom)
            {
                int[] shown = [.. Enumerable.Range(0, EarlyTurns / 23).Select(i => 23 * i)];
                figures.Add(Chart.Compare(
                    $"The centroid {at}, {(intensity < threshold ? "below" : "above")} the threshold", new("time", "s"), new("centroid over the offset"),
                    Trace.Line("mode solver", expected.Select((_, turn) => turn * Period), expected), Trace.Points("tracked", shown.Select(turn => turn * Period), shown.Select(turn => tracked[turn]))));
            }
        }

        double[] undamped = [.. theory.Keys.Where(intensity => intensity >= threshold)];

        // Of a damped bunch the strongest line is noise, at any frequency in the band.
        var ringing = lines.FindAll(line => line.Intensity > DampedUpTo);
        return new(checks,
        [
            Chart.Compare(
                Invariant($"The mode leaves the band at {threshold / 1e11:F3}e11 ({gigahertz} GHz)"), new("intensity"), new("frequency", "Hz"),
                Trace.Line("edge of the incoherent band", theory.Keys, theory.Values.Select(solution => solution.IncoherentMax)),
                Trace.Line("mode solver", undamped, undamped.Select(intensity => theory[intensity].Dipole?.Frequency ?? theory[intensity].IncoherentMax)),
                Trace.Points("tracked, strongest line", ringing.Select(line => line.Intensity), ringing.Select(line => line.Frequency))),
            Chart.Compare(
                "The share of the offset that is never damped", new("intensity"), new("amplitude left"),
                Trace.Line("mode solver", theory.Keys, theory.Values.Select(solution => solution.Dipole?.Residual ?? 0)),
                Trace.Points("tracked", lines.Select(line => line.Intensity), lines.Select(line => line.Amplitude))),
            .. figures,
        ]);
    }

    /// <summary>The centroid at every state, from the stationary one and over the offset. A random start would hide it in noise.</summary>
    private static double[] Track(Ring ring, Bunch bunch, int bins, int turns, double stationary)
    {
        var simulation = new Simulation(ring, bunch with { PhaseOffset = 1.deg }, new() { Grid = Grid.PerBucket(bins) });
        var statistics = simulation.Record(Probe.Statistics);
        simulation.Run(turns);
        var offset = Period / ring.Stations[0].Rf[0].Harmonic / 360;
        return Array.ConvertAll(statistics["mean_dt"], mean => (mean - stationary) / offset);
    }

    /// <summary>The strongest line near the synchrotron frequency: its frequency in Hz as that of the smooth motion, and its amplitude under a Hann window.</summary>
    private static (Estimate Frequency, double Amplitude) Line(double[] signal)
    {
        var fit = Analysis.FitFrequency(signal.Select((_, turn) => turn * Period), signal, 0.5 * BareFrequency, 1.5 * BareFrequency);
        var (window, mean) = (MathNet.Numerics.Window.Hann(signal.Length), signal.Average());
        var sum = signal.Select((value, turn) => Complex.FromPolarCoordinates(window[turn] * (value - mean), Math.Tau * fit.Value * turn * Period)).Aggregate(Complex.Add);
        return (fit with { Value = double.SinPi(fit.Value * Period) / (Math.PI * Period) }, 2 * sum.Magnitude / window.Sum());
    }
}
