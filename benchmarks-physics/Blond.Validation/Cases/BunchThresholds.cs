using MathNet.Numerics;
using Complex = System.Numerics.Complex;

namespace Blond.Validation;

/// <summary>Thresholds of a single electron bunch, on the continuum engine.</summary>
/// <remarks>
/// The expected values are from an independent solver of the same Vlasov–Fokker–Planck equation, which shifts its mesh by Fourier
/// transforms. Without noise, the small errors of matching are seed enough, and a damped mode can be followed too.
/// </remarks>
internal static class BunchThresholds
{
    private const int TurnsBetweenRows = 2;

    public static Case Csr { get; } = new(
        "csr-threshold",
        "A bunch of 1 mm in a ring of 1.3 GeV, with coherent radiation in free space, as a density. " +
        "The mode near three times the synchrotron frequency must die out at the strength S = 0.50, and grow at 0.52. " +
        "The tracked threshold lies where the line through those two rates is zero. A mode near 2 f_s follows just above it. " +
        "Bane, Cai and Stupakov (2010) give 0.50, for a smooth ring without radiation damping.",
        RunCsr);

    public static Case Resonator { get; } = new(
        "microwave-threshold-bunch",
        "A bunch of 3 mm in a ring of 1.3 GeV, as a density, with a resonator of Q = 1 and ω_r σ_t = 0.5. " +
        "Its strength is ξ = e N ω_r R/(2π Q_s σ_E). Bisection finds the ξ from which the mode at 0.8 f_s grows.",
        RunResonator);

    private static Findings RunCsr(Effort effort)
    {
        const double low = 0.50, high = 0.52;
        Line At(double strength) =>
            Track(CompactRing.WithCsr(), CompactRing.IntensityFor(strength), turns: 8000, band: (3.0, 3.3), effort);

        var (below, above) = (At(low), At(high));
        var threshold = double.Lerp(low, high, below.Rate / (below.Rate - above.Rate));
        return new Findings(
            [
                new Check("threshold", "", Expected: 0.510, threshold, Tolerance: 0.005) { Published = 0.50 },
                new Check("frequency", "f_s", Expected: 3.05, above.Frequency, Tolerance: 0.03),
                new Check("growth at S = 0.52", "1e-3 ω_s", Expected: 2.08, 1e3 * above.Rate / (Math.Tau * CompactRing.Tune), Tolerance: 0.15),
            ],
            Draw([("S = 0.50", below), ("S = 0.52", above)]));
    }

    private static Findings RunResonator(Effort effort)
    {
        const double intensity = 1e10;
        var bare = CompactRing.Of(length: 3e-3);
        var natural = Equilibrium.Of(bare);
        var omega = 0.5 / natural.SigmaT;
        var ohmsPerStrength = Math.Tau * CompactRing.Tune * natural.SigmaE / (Si.ElementaryCharge * intensity * omega);

        // The rate is far from linear in the strength, so only its sign is used.
        var (stable, unstable) = (9.0, 10.2);
        List<(string Name, Line Line)> tries = [];
        while (unstable - stable > effort.Pick(0.1, 0.02))
        {
            var strength = (stable + unstable) / 2;
            var ring = bare.WithImpedances(new Resonator(strength * ohmsPerStrength, omega / Math.Tau, quality: 1));
            var line = Track(ring, intensity, turns: 3000, band: (0.6, 0.88), effort);
            tries.Add((Invariant($"ξ = {strength:F3}"), line));
            (stable, unstable) = line.Rate > 0 ? (stable, strength) : (strength, unstable);
        }

        return new Findings([new Check("threshold", "", Expected: 9.6, (stable + unstable) / 2, Tolerance: 0.2)], Draw(tries));
    }

    /// <summary>Tracks a bunch from its equilibrium, and follows the strongest line of its energy spread within a band of f/f_s.</summary>
    private static Line Track(Ring ring, double intensity, int turns, (double From, double To) band, Effort effort)
    {
        var bunch = new Bunch { Intensity = intensity, Distribution = Distribution.Haissinski };
        var engine = Engine.Continuum with { CellsPerSigma = effort.Pick(8, 16) };
        var simulation = new Simulation(ring, bunch, new SimulationOptions { Engine = engine });
        var statistics = simulation.Record(Probe.Statistics, every: TurnsBetweenRows);
        simulation.Run(turns);

        // Each window is a third of the run. The other modes die out in the first.
        var spreads = statistics["sigma_dE"];
        var window = spreads.Length / 3;
        var frequency = Generate.LinearRange(band.From, 0.005, band.To).MaxBy(tried => Amplitude(spreads[^window..], tried));
        var starts = Generate.LinearRangeInt32(window, window / 4, spreads.Length - window);
        double[] middles = [.. starts.Select(start => (start + window / 2.0) * TurnsBetweenRows)];
        double[] amplitudes = [.. starts.Select(start => Amplitude(spreads[start..(start + window)], frequency))];
        var rate = Fit.Line(middles, Array.ConvertAll(amplitudes, Math.Log)).B;
        return new Line(frequency, rate, middles, amplitudes);
    }

    /// <summary>The amplitude at a multiple of f_s, under Hann's window.</summary>
    private static double Amplitude(double[] window, double frequency)
    {
        var mean = window.Average();
        var step = Math.Tau * frequency * CompactRing.Tune * TurnsBetweenRows;
        var sum = Complex.Zero;
        for (var row = 0; row < window.Length; row++)
        {
            var weight = 1 - Math.Cos(Math.Tau * row / window.Length);
            sum += Complex.FromPolarCoordinates(weight * (window[row] - mean), step * row);
        }

        return 2 * sum.Magnitude / window.Length;
    }

    private static Figure Draw(IEnumerable<(string Name, Line Line)> runs) => Chart.Logarithmic(
        "The mode on either side of the threshold",
        new Label("turn"),
        new Label("amplitude of σ_E", "eV"),
        runs.Select(run => Trace.Line(run.Name, run.Line.Turns, run.Line.Amplitudes)));

    /// <summary>An oscillation of σ_E: its frequency over f_s, its growth rate per turn, and its amplitude in eV at some turns.</summary>
    private sealed record Line(double Frequency, double Rate, double[] Turns, double[] Amplitudes);
}
