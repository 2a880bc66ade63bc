namespace Blond.Workbench.Tests;

/// <summary>What the studies of the beam loops must show. The bounds are around a separate model in Python, which was run with several seeds.</summary>
internal static class BeamLoopOutcomes
{
    private const double Degree = Math.PI / 180;

    public static void InjectionErrorIsDamped(Workspace results)
    {
        var loops = results.ReadTable("out/loops.parquet");
        double Largest(string column, int from) => loops[column][from..].Max(Math.Abs) / Degree;
        double Growth(string name) => results.ReadTable($"out/{name}.parquet")["emittance_rms"] is var emittance ? emittance[^1] / emittance[0] - 1 : 0;

        Assert.Equal(20, loops["beam_phase"][0] / Degree, 1.0);
        Assert.InRange(Largest("beam_phase", 20), 4, 6);
        Assert.InRange(Largest("beam_phase", 500), 0, 0.5);
        Assert.InRange(Largest("beam_phase", 2000), 0, 0.2);
        Assert.InRange(loops["phase_offset"].Min() / Degree, -25, -20);
        Assert.InRange(Largest("phase_offset", 2000), 0, 0.3);
        Assert.InRange(Growth("statistics"), -0.02, 0.02);
        Assert.InRange(Growth("statistics-without-loops"), 0.2, 0.35);
    }

    public static void BlowUpEndsAtItsTarget(Workspace results)
    {
        static double LastFifth(double[] values) => values[(4 * values.Length / 5)..].Average();
        var (lengths, factors) = (results.ReadTable("out/parts.parquet")["bunch_length"], results.ReadTable("out/loops.parquet")["noise_factor"]);

        Assert.InRange(lengths[0], 0.76e-9, 0.84e-9);
        Assert.InRange(LastFifth(lengths), 0.87e-9, 1e-9);
        Assert.Equal(1, factors.Max());
        Assert.InRange(LastFifth(factors), 0, 0.4);
        Assert.InRange(results.ReadTable("out/losses.parquet")["outside_bucket"].Single() / 1.15e11, 0, 1e-3);
    }

    /// <summary>The study itself asserts the buckets, their intensities and the loss.</summary>
    public static void SplitBatchIsCaptured(Workspace results)
    {
        Assert.Equal([21, 42, 84], results.ReadTable("out/harmonics.parquet")["harmonic"].Distinct());

        // A rotation takes a quarter of a synchrotron period. With both voltages that is 118 µs for small amplitudes.
        Assert.InRange(results.ReadTable("out/outcome.parquet")["lead80"].Single(), 0.75 * 118e-6, 1.25 * 118e-6);
    }
}
