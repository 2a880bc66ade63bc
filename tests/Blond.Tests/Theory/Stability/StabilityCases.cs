namespace Blond.Tests;

/// <summary>The beams of the stability tests, and the ways to look at them.</summary>
internal static class StabilityCases
{
    public static Ring MaxIv => MaxIvCavities.Bare;

    /// <summary>The two passive third-harmonic cavities of MAX IV together.</summary>
    public static TunedResonator Passive { get; } = new(5.5.MOhm, harmonic: 3 * 176, quality: 20_800);

    /// <summary>The PS at 13 GeV with h = 7, where the synchrotron frequency is 264.09 Hz.</summary>
    public static Ring Ps { get; } = Presets.PsInjection.WithRf(new RfSystem(7, 165.kV)) with { Ramp = Ramp.TotalEnergy(13.GeV) };

    /// <summary>Four PS bunches of different intensities, in the buckets 0, 1, 2 and 4.</summary>
    public static Bunch[] Unequal { get; } =
    [
        Gaussian(3e11, 3.ns),
        Gaussian(1e11, 3.ns) with { Bucket = 1 },
        Gaussian(4e11, 3.ns) with { Bucket = 2 },
        Gaussian(2e11, 3.ns) with { Bucket = 4 },
    ];

    /// <summary>An even fill of MAX IV, with a current in A.</summary>
    public static IReadOnlyList<Bunch> Fill(double current, int count) => MaxIvCavities.Bunch(current, count).Train(count, 176 / count);

    /// <summary>A ring of MAX IV with the passive cavity tuned for an even fill, by default to the flat potential.</summary>
    public static Ring Tuned(Ring ring, double current, int count, double? voltage = null) =>
        ring.WithImpedances(Tuning.PassiveCavity(ring, MaxIvCavities.Bunch(current, count), count, Passive, voltage));

    /// <summary>A mode of MAX IV that drives μ = 5 of 22 bunches.</summary>
    public static Resonator HigherOrderMode(double shuntImpedance) => new(shuntImpedance, 797 / MaxIv.At(0).RevolutionPeriod + 500, 3000);

    /// <summary>A mode of the PS on a synchrotron sideband of a revolution harmonic.</summary>
    public static Resonator AtSideband(double shuntImpedance, int harmonic, double quality, int sideband = 1) =>
        new(shuntImpedance, harmonic / Ps.At(0).RevolutionPeriod + sideband * Bucket.Of(Ps).SynchrotronFrequency, quality);

    public static Bunch Gaussian(double intensity, double sigma) =>
        new() { Intensity = intensity, Macroparticles = 2048, QuietStart = true, Distribution = Distribution.Gaussian(BunchSize.Rms(sigma)) };

    /// <summary>A result, with the codes of the warnings that came with it.</summary>
    public static (T Result, string[] Warnings) Heard<T>(Func<T> call)
    {
        var heard = new HeardWarnings();
        using var context = new RunContext { Observer = heard }.Enter();
        return (call(), [.. heard.All.Select(warning => warning.Code)]);
    }

    /// <summary>Holds the fastest root of a mode to a rate in 1/s and a frequency in Hz, each within a share of itself.</summary>
    public static void AssertGrows(Table modes, int mode, double rate, double frequency, double rateShare = 0.02, double frequencyShare = 0.01)
    {
        Close.Relative(rate, modes["growth_rate"][mode], rateShare);
        Close.Relative(frequency, modes["frequency"][mode], frequencyShare);
    }

    /// <summary>Rows up to 1 GHz, a twentieth of the half-width apart at the peak, and ever wider apart further out.</summary>
    public static ImpedanceTable Tabulated(Resonator mode)
    {
        var offsets = Enumerable.Range(-400, 801).Select(row => Math.Sinh(row / 20.0) / (2 * mode.Quality));
        double[] rows = [0, .. offsets.Select(offset => mode.Frequency * (1 + offset)).Where(row => row > 0 && row < 1.GHz), 1.GHz];
        return new ImpedanceTable(rows, rows.Select(row => mode.Impedance(row).Real), rows.Select(row => mode.Impedance(row).Imaginary));
    }
}
