namespace Blond.Validation;

/// <summary>The Robinson benchmark of Timko et al., and its extension to seven bunches.</summary>
/// <remarks>The expected values are those of a tracker written apart from this one. They hold what the formulas leave out: the finite amplitude and the decay of the start.</remarks>
internal static class Robinson
{
    private const int Harmonic = 7, SettledTurn = 5000;

    internal static readonly Ring Bare = Presets.PsInjection.WithRf(new RfSystem(Harmonic, 165.kV)) with { Ramp = Ramp.TotalEnergy(13.GeV) };

    public static IReadOnlyList<Case> Cases { get; } =
    [
        new("robinson-growing",
            "One bunch of 4e12 protons at 13 GeV, 3.3 ns rms, matched and then offset by 1°. A resonator of 40 kΩ and Q = 5000 stands on the upper synchrotron sideband of the " +
            "second revolution harmonic, and the recursive solver carries its field from turn to turn. The published 59.3 ms is the first-order formula without its 1/β².",
            new Setup(60.6, 0.015) { Published = 59.3 }.Run),
        new("robinson-music", "The same without bins, particle by particle (MuSiC).",
            new Setup(60.6, 0.015) { Published = 59.3, Solver = Solver.Music, Particles = (2000, 100_000) }.Run),
        new("robinson-cut", "The same by convolution in the time domain on 64 bins, with the wake cut after 2974 turns, or 1/(160 Hz). The warning about that cut is intended.",
            new Setup(62.1, 0.015) { TurnsKept = 2974 }.Run),
        new("robinson-cut-late", "The wake cut after 6798 turns, or 1/(70 Hz), which is as good as uncut.", new Setup(60.6, 0.015) { TurnsKept = 6798 }.Run) { OnlyFull = true },
        new("robinson-table",
            "Robinson growth from a table: the resonator is given as rows of Z, and the default grid and solver must find its pole.",
            new Setup(60.6, 0.015) { IsTabulated = true }.Run),
        new("robinson-short", "A bunch of 1 ns, which moves as a rigid body.", new Setup(60.4, 0.005) { Sigma = 1.ns, Particles = (2000, 1_000_000) }.Run),
        new("robinson-long", "A bunch of 5 ns, whose spread of frequencies slows the growth.", new Setup(61.4, 0.025) { Sigma = 5.ns }.Run),
        new("robinson-damped", "The resonator on the lower sideband, where it damps a bunch of 1 ns that is offset by 3°.",
            new Setup(-57.4, 0.005) { Side = -1, Sigma = 1.ns, Offset = 3.deg, Particles = (2000, 1_000_000) }.Run),
        new("robinson-published",
            "An unmatched bunch meets an empty resonator, and turns 30,000 to 60,000 are fitted, where the amplitude reaches 26 ns and slows the growth. The paper states neither its start " +
            "nor its fit: we chose both because they give its 63 ms. That is a likely explanation, not a proof. The theory is for small amplitudes.",
            new Setup(63.1, 0.01) { Published = 63.0, IsMatched = false, Offset = 0, Fitted = (30_000, 60_000) }.Run),
        new("robinson-coupled", "Seven bunches of 1.5e11 and 1 ns, with the resonator on the upper sideband of the ninth harmonic. It drives mode 2 and damps mode 5.", Coupled),
    ];

    private static Resonator AtSideband(int harmonic, int side) => new(40.kOhm, harmonic / Bare.At(0).RevolutionPeriod + side * Bucket.Of(Bare).SynchrotronFrequency, quality: 5000);

    /// <summary>Rows up to 1 GHz, a twentieth of the half-width apart at the peak, and ever wider apart further out.</summary>
    private static ImpedanceTable Tabulated(Resonator mode)
    {
        var halfWidth = mode.Frequency / (2 * mode.Quality);
        var rows = Enumerable.Range(-400, 801).Select(row => mode.Frequency + halfWidth * Math.Sinh(row / 20.0));
        double[] frequencies = [0, .. rows.Where(frequency => frequency > 0 && frequency < 1.GHz), 1.GHz];
        var impedances = Array.ConvertAll(frequencies, mode.Impedance);
        return new ImpedanceTable(frequencies, impedances.Select(value => value.Real), impedances.Select(value => value.Imaginary));
    }

    private static double Tightening(Effort effort) => effort.Pick(1, 2.0 / 3);

    private static Findings Coupled(Effort effort)
    {
        var ring = Bare.WithImpedances(AtSideband(9, 1));
        var bunch = new Bunch { Intensity = 1.5e11, Macroparticles = effort.Pick(1000, 100_000), Distribution = Distribution.Gaussian(BunchSize.Rms(1.ns)) };
        var seeded = bunch.Train(Harmonic, spacing: 1).Select(one => one with { PhaseOffset = Math.Cos(Math.Tau * 2 * one.Bucket / Harmonic).deg });
        var simulation = new Simulation(ring, seeded, new() { Grid = effort.Pick<Grid?>(Grid.PerBucket(256), null) });
        var statistics = simulation.Record(Probe.Statistics, every: 20, from: SettledTurn);
        simulation.Run(40_000);

        // What all bunches share, such as their rest position in the bucket, belongs to mode 0 and drops out.
        var (state, theory) = (ring.At(0), Modes.CoupledBunch(ring, bunch, Harmonic)["growth_rate"]);
        var timePerEnergy = state.SlipFactor / (state.Beta * state.Momentum * Math.Tau * Bucket.Of(ring).SynchrotronFrequency);
        var (times, deltaT, deltaE) = (statistics.Where("bunch", 0)["time"], statistics["mean_dt"], statistics["mean_dE"]);
        double Amplitude(int mode, int record) => Enumerable.Range(0, Harmonic).Aggregate(Complex.Zero, (sum, b) => sum +
            new Complex(deltaT[record * Harmonic + b] - b * state.RevolutionPeriod / Harmonic, -timePerEnergy * deltaE[record * Harmonic + b]) *
            Complex.FromPolarCoordinates(1.0 / Harmonic, -Math.Tau * mode * b / Harmonic)).Magnitude;

        List<Check> checks = [];
        List<Trace> traces = [];
        foreach (var (mode, expected) in new[] { (2, 20.54), (5, -8.19) })
        {
            double[] amplitudes = [.. times.Select((_, record) => Amplitude(mode, record))];
            var fit = Analysis.FitGrowthRate(times, amplitudes);
            checks.Add(new(Invariant($"growth rate of mode {mode}"), "1/s", expected, fit.Value, 0.2 * Tightening(effort)) { Uncertainty = fit.Uncertainty, Theory = theory[mode] });
            traces.Add(Exponential(Invariant($"mode {mode}, theory"), times, amplitudes, theory[mode]));
            traces.Add(Trace.Points(Invariant($"mode {mode}, tracked"), times.Where((_, i) => i % 50 == 0), amplitudes.Where((_, i) => i % 50 == 0).Select(value => value / 1.ns)));
        }

        return new(checks, Chart.Logarithmic("Coupled-bunch modes", new("time", "s"), new("amplitude", "ns"), traces));

        static Trace Exponential(string name, double[] times, double[] amplitudes, double rate) =>
            Trace.Line(name, times, times.Select(time => amplitudes[0] / 1.ns * Math.Exp(rate * (time - times[0]))));
    }

    /// <summary>One bunch, with its expected growth time in ms and the share of it that may be missed at the quick size.</summary>
    private sealed record Setup(double Expected, double Share)
    {
        public double Published { get; init; } = double.NaN;

        public double Sigma { get; init; } = 3.3.ns;

        public double Offset { get; init; } = 1.deg;

        public int Side { get; init; } = 1;

        public bool IsMatched { get; init; } = true;

        public bool IsTabulated { get; init; }

        public Solver? Solver { get; init; }

        public int? TurnsKept { get; init; }

        public (long Quick, long Full) Particles { get; init; } = (10_000, 1_000_000);

        public (long From, long To) Fitted { get; init; } = (SettledTurn, 40_000);

        public Findings Run(Effort effort)
        {
            var resonator = AtSideband(2, Side) with { Solver = TurnsKept is null ? Solver : Solver.TimeDomain(TurnsKept) };
            var bunch = new Bunch
            {
                Intensity = 4e12,
                Macroparticles = effort.Pick(Particles.Quick, Particles.Full),
                Distribution = IsMatched ? Distribution.Gaussian(BunchSize.Rms(Sigma)) : Distribution.BiGaussian(Sigma),
                PhaseOffset = Offset,
            };
            var grid = TurnsKept is null ? effort.Pick<Grid?>(Grid.PerBucket(256), null) : Grid.PerBucket(64);
            var simulation = IsTabulated
                ? new Simulation(Bare.WithImpedances(Tabulated(resonator)), bunch)
                : new Simulation(Bare.WithImpedances(resonator), bunch, new() { Grid = grid });
            var statistics = simulation.Record(Probe.Statistics, every: 20, from: Fitted.From);
            simulation.Run(Fitted.To);

            var modes = Modes.CoupledBunch(Bare.WithImpedances(TurnsKept is { } kept ? new CutResonator(resonator, (kept + 0.5) * Bare.At(0).RevolutionPeriod) : resonator), bunch);
            var theory = modes[Side > 0 ? "rate_with_spread" : "growth_rate"][0];
            var (fit, envelope) = (Analysis.FitGrowthRate(statistics["time"], statistics["mean_dE"]), Analysis.Envelope(statistics["time"], statistics["mean_dE"]));
            double[] times = envelope["time"], amplitudes = [.. envelope["amplitude"].Select(value => value / 1.MeV)];
            var check = Check.Relative("growth time", "ms", Expected, 1e3 / fit.Value, Share * Tightening(effort)) with
            {
                Uncertainty = 1e3 * fit.Uncertainty / (fit.Value * fit.Value),
                Theory = 1e3 / theory,
                Published = Published,
            };
            return new([check], Chart.Logarithmic(
                "The swing of the mean energy", new("time", "s"), new("amplitude", "MeV"),
                Trace.Line("theory", times, times.Select(time => amplitudes[0] * Math.Exp(theory * (time - times[0])))), Trace.Points("tracked", times, amplitudes)));
        }
    }

    /// <summary>The impedance of a resonator whose wake, 2αR Re[(1 + jα/κ) e^{(jκ − α)t}], ends after a time in s.</summary>
    private sealed record CutResonator(Resonator Whole, double Length) : IImpedance
    {
        /// <summary>Only theory reads this source, and this solver gives it the stationary bunch at once.</summary>
        public Solver Solver => Solver.Periodic;

        public Complex Impedance(double frequency)
        {
            var alpha = Math.PI * Whole.Frequency / Whole.Quality;
            var kappa = alpha * Math.Sqrt(4 * Whole.Quality * Whole.Quality - 1);
            Complex Tail(double sign)
            {
                var rate = new Complex(-alpha, sign * kappa - Math.Tau * frequency);
                return -alpha * Whole.ShuntImpedance * new Complex(1, sign * alpha / kappa) * Complex.Exp(rate * Length) / rate;
            }

            return Whole.Impedance(frequency) - Tail(1) - Tail(-1);
        }
    }
}
