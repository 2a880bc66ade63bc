using System.Numerics;
using MathNet.Numerics;

namespace Blond.Validation;

/// <summary>Growth rates of <c>Modes.Stability</c> beside tracking. Each beam is seeded with the mode that the theory names.</summary>
internal static class Stability
{
    public static Case[] Cases { get; } =
    [
        new("stability-max-iv",
            "The 3 GeV ring of MAX IV at 400 mA, with its passive third-harmonic cavities tuned to the flat potential. Mode 1 grows, and hardly swings. " +
            "The theory is held to a separate solver. Tracking takes 22 bunches in place of 176, which leaves the theory's rate within 1%.",
            MaxIv),
        new("stability-sps-batch",
            "72 bunches of 2.3e11 protons in the SPS at 450 GeV/c, with a narrow mode of 8 MΩ near 630 MHz. The fill is uneven, " +
            "and the bunches are long enough for Landau damping to matter. The theory is held to a separate solver.",
            SpsBatch),
    ];

    private static Findings MaxIv(Effort effort)
    {
        const int harmonic = 176;
        var bare = new Ring
        {
            Species = Species.Electron,
            Circumference = harmonic * 299_792_458 / 99.931.MHz,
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

        var (full, sparse) = (Fill(harmonic), Fill(22));
        var ofFull = Modes.Stability(full.Ring, full.Bunches);
        var theory = Modes.Stability(sparse.Ring, sparse.Bunches)["growth_rate"][1];
        var (times, amplitudes) = Track(sparse.Ring, sparse.Bunches, effort.Pick(2048, 32_768), mode: 1, seed: 0.3.deg, "mean_dt", from: 2000, to: 5000);
        var rate = Fit.Line(times, [.. amplitudes.Select(amplitude => Math.Log(amplitude.Magnitude))]).B;
        return new(
            [
                Check.Relative("growth rate by theory", "1/s", 374.0, ofFull["growth_rate"][1], 0.02),
                Check.Relative("frequency by theory", "Hz", 5.59, ofFull["frequency"][1], 0.01),
                Check.Relative("tracked growth rate", "1/s", theory, rate, 0.1),
            ],
            Growth("Mode 1 of MAX IV", "s", times, amplitudes, theory));
    }

    private static Findings SpsBatch(Effort effort)
    {
        const int mode = 51;
        var top = Presets.SpsInjection.WithRf(new RfSystem(4620, 7.MV)) with { Ramp = Ramp.Momentum(450.GeV) };
        var ring = top.WithImpedances(new Resonator(8.MOhm, 14_515 / top.At(0).RevolutionPeriod, quality: 1e5));
        var batch = new Bunch { Intensity = 2.3e11, Distribution = Distribution.Binomial(2, BunchSize.FullLength(1.6.ns)) }.Train(72, spacing: 5);

        var theory = Modes.Stability(ring, batch);
        var (times, amplitudes) = Track(ring, batch, effort.Pick(1024, 16_384), mode, seed: 0.2.deg, "mean_dE", from: 700, to: 1600);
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

    /// <summary>The times in s, and one Fourier component over the bunches of a column of their statistics, between two turns.</summary>
    private static (double[] Times, Complex[] Amplitudes) Track(
        Ring ring, IReadOnlyList<Bunch> bunches, int particles, int mode, double seed, string column, int from, int to)
    {
        var count = bunches.Count;
        Complex Wave(int bunch) => Complex.FromPolarCoordinates(1, Math.Tau * mode * bunch / count);
        var seeded = bunches.Select((bunch, i) => bunch with { Macroparticles = particles, QuietStart = true, PhaseOffset = seed * Wave(i).Real });
        var simulation = new Simulation(ring, seeded);
        var statistics = simulation.Record(Probe.Statistics, every: 10, from: from);
        simulation.Run(to);

        var (values, rests) = (statistics[column], column == "mean_dt" ? Matching.Of(ring, bunches)["position"] : new double[count]);
        Complex Component(int record) =>
            Enumerable.Range(0, count).Aggregate(Complex.Zero, (sum, i) => sum + (values[record * count + i] - rests[i]) / Wave(i)) / count;
        var times = statistics.Where("bunch", 0)["time"];
        return (times, [.. times.Select((_, record) => Component(record))]);
    }

    private static Figure Growth(string title, string unit, double[] times, Complex[] amplitudes, double rate) => Chart.Logarithmic(
        title, new("time", "s"), new("amplitude", unit),
        Trace.Line("theory", times, times.Select(time => amplitudes[^1].Magnitude * Math.Exp(rate * (time - times[^1])))),
        Trace.Points("tracked", times, amplitudes.Select(amplitude => amplitude.Magnitude)));
}
