namespace Blond.Validation;

/// <summary>Growth rates of <c>Modes.Stability</c> beside tracking. Each beam is seeded with the mode that the theory names.</summary>
internal static class Stability
{
    public static Case[] Cases { get; } =
    [
        new("stability-max-iv",
            "The 3 GeV ring of MAX IV at 400 mA, with its passive third-harmonic cavities tuned to the flat potential. " +
            "Mode 1 grows, and hardly swings. The theory is held to a separate solver, and tracking without noise to the theory. " +
            "Only --full tracks all 176 bunches. By default the same current is in 11, whose mode grows twice as fast.",
            MaxIv),
        new("stability-sps-batch",
            "72 bunches of 2.3e11 protons in the SPS at 450 GeV/c, with a narrow mode of 8 MΩ near 630 MHz. The fill is uneven, " +
            "and the bunches are long enough for Landau damping to matter. " +
            "The theory is held to a separate solver, and tracking to the theory.",
            SpsBatch),
    ];

    private static Findings MaxIv(Effort effort)
    {
        const int harmonic = 176;
        var bare = new Ring
        {
            Species = Species.Electron,
            Circumference = harmonic * Constants.SpeedOfLight / 99.931.MHz,
            Ramp = Ramp.TotalEnergy(3.GeV),
            Optics = new(3.06e-4),
            Radiation = Radiation.FromParameters(363.8.keV, 25.19.ms, 7.69e-4),
            Stations = [new() { Rf = [new(harmonic, 1.MV)] }],
        };
        (Ring Ring, IReadOnlyList<Bunch> Bunches) Fill(int count)
        {
            var bunch = new Bunch { Intensity = bare.IntensityFor(0.4, count), Distribution = Distribution.Haissinski };
            var cavity = Tuning.PassiveCavity(bare, bunch, count, new TunedResonator(5.5.MOhm, 3 * harmonic, quality: 20_800));
            return (bare.WithImpedances(cavity), bunch.Train(count, harmonic / count));
        }

        var (full, tracked) = (Fill(harmonic), Fill(effort.Pick(11, harmonic)));
        var ofFull = Modes.Stability(full.Ring, full.Bunches);
        var theory = Modes.Stability(tracked.Ring, tracked.Bunches);

        // The seed is so small that the mode is still linear when the damped ones have died.
        var simulation = new Simulation(tracked.Ring, Seeded(tracked.Bunches, mode: 1, 0.001.deg), new() { Engine = Engine.Continuum });
        var statistics = simulation.Record(Probe.Statistics, every: 50, from: effort.Pick(3000, 5000));
        simulation.Run(effort.Pick(4500, 8000));

        var spacing = bare.At(0).RevolutionPeriod / tracked.Bunches.Count;
        var times = statistics.Where("bunch", 0)["time"];
        var inBuckets = statistics["mean_dt"].Zip(statistics["bunch"], (time, bunch) => time - bunch * spacing);
        var amplitudes = Component(inBuckets, tracked.Bunches.Count, mode: 1);
        var rate = Complex.Log(amplitudes[^1] / amplitudes[0]) / (times[^1] - times[0]);
        return new(
            [
                Check.Relative("growth rate by theory", "1/s", 374.0, ofFull["growth_rate"][1], 0.02),
                Check.Relative("frequency by theory", "Hz", 5.59, ofFull["frequency"][1], 0.01),
                Check.Relative("tracked growth rate", "1/s", theory["growth_rate"][1], rate.Real, 0.01),
                Check.Relative("tracked frequency", "Hz", theory["frequency"][1], rate.Imaginary / Math.Tau, 0.02),
            ],
            Growth("Mode 1 of MAX IV", "s", times, amplitudes, theory["growth_rate"][1]));
    }

    private static Findings SpsBatch(Effort effort)
    {
        const int mode = 51;
        var top = Presets.SpsInjection.WithRf(new RfSystem(4620, 7.MV)) with { Ramp = Ramp.Momentum(450.GeV) };
        var ring = top.WithImpedances(new Resonator(8.MOhm, 14_515 / top.At(0).RevolutionPeriod, quality: 1e5));
        var shape = Distribution.Binomial(2, BunchSize.FullLength(1.6.ns));
        var batch = new Bunch { Intensity = 2.3e11, Distribution = shape, Macroparticles = effort.Pick(2048, 16_384) }.Train(72, spacing: 5);

        var theory = Modes.Stability(ring, batch);
        var simulation = new Simulation(ring, Seeded(batch, mode, 0.05.deg));
        var statistics = simulation.Record(Probe.Statistics, every: 10, from: 1000);
        simulation.Run(1900);

        var times = statistics.Where("bunch", 0)["time"];
        var amplitudes = Component(statistics["mean_dE"], batch.Count, mode);
        double[] swing = [.. amplitudes.Select(amplitude => amplitude.Real)];
        var rate = Analysis.FitGrowthRate(times, swing);
        return new(
            [
                Check.Relative("growth rate by theory", "1/s", 101.3, theory["growth_rate"][mode], 0.03),
                Check.Relative("frequency by theory", "Hz", 253.4, theory["frequency"][mode], 0.002),
                Check.Relative("tracked growth rate", "1/s", theory["growth_rate"][mode], rate.Value, 0.03) with { Uncertainty = rate.Uncertainty },
                Check.Relative("tracked frequency", "Hz", theory["frequency"][mode], Analysis.Frequency(times, swing), 0.005),
            ],
            Growth("Mode 51 of the SPS batch", "eV", times, amplitudes, theory["growth_rate"][mode]));
    }

    /// <summary>The bunches, offset in the pattern of a mode by up to a phase in rad.</summary>
    private static IEnumerable<Bunch> Seeded(IReadOnlyList<Bunch> bunches, int mode, double offset) =>
        bunches.Select((bunch, i) => bunch with { PhaseOffset = offset * Math.Cos(Math.Tau * mode * i / bunches.Count) });

    /// <summary>For each recorded turn, one Fourier component over so many bunches of a column of their statistics.</summary>
    private static Complex[] Component(IEnumerable<double> column, int count, int mode)
    {
        Complex OfTurn(double[] values) => values
            .Select((value, bunch) => Complex.FromPolarCoordinates(value / count, -Math.Tau * mode * bunch / count))
            .Aggregate(Complex.Add);
        return [.. column.Chunk(count).Select(OfTurn)];
    }

    private static Figure Growth(string title, string unit, double[] times, Complex[] amplitudes, double rate) => Chart.Logarithmic(
        title, new("time", "s"), new("amplitude", unit),
        Trace.Line("theory", times, times.Select(time => amplitudes[^1].Magnitude * Math.Exp(rate * (time - times[^1])))),
        Trace.Points("tracked", times, amplitudes.Select(amplitude => amplitude.Magnitude)));
}
