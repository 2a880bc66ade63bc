namespace Blond.Workbench.Tests;

/// <summary>What the studies of voltage programs, harmonic cavities and dampers must show. The values are those of a tracker written apart from this one.</summary>
internal static class DesignOutcomes
{
    public static void DesignedVoltageKeepsTheBunch(Workspace results)
    {
        var (voltage, statistics) = (results.ReadTable("out/program.parquet")["voltage"], results.ReadTable("out/statistics.parquet"));
        Assert.Equal([39_817, 94_537, 11_821], [voltage[0], voltage[35], voltage[100]], (double expected, double actual) => Math.Abs(actual / expected - 1) < 1e-4);
        Assert.Equal(statistics["intensity"][0], statistics["intensity"][^1]);
        Assert.Equal(1, statistics["emittance_rms"][^1] / statistics["emittance_rms"][0], 0.01);
    }

    public static void ConstantVoltageLosesMostOfIt(Workspace results) => Assert.InRange(results.ReadTable("out/statistics.parquet")["intensity"][^1] / 1e11, 0.35, 0.45);

    public static void PassiveCavityLengthens(Workspace results)
    {
        var gapped = results.ReadTable("out/gap.parquet");
        Assert.Equal(170e-12, results.ReadTable("out/full.parquet")["tracked_sigma_dt"].Average(), 4e-12);
        Assert.Equal(167.5e-12, gapped["tracked_sigma_dt"].Average(), 4e-12);
        Assert.Equal(118e-12, gapped["tracked_position"][0] - gapped["tracked_position"][^1], 20e-12);
    }

    public static void OppositeDetuningShortens(Workspace results) => Assert.Equal(22.1e-12, results.ReadTable("out/full.parquet")["tracked_sigma_dt"].Average(), 0.5e-12);

    public static void TrackingGrowsWhereTheoryDoes(Workspace results)
    {
        var tracked = results.ReadTable("out/tracked.parquet");
        bool[] grows = [.. tracked["amplification"].Select(factor => factor > 2)];

        Assert.Equal([true, false, true, false, true, false], grows);
        Assert.Equal(grows, tracked["theory"].Select(rate => rate > 0));
        Assert.Equal(2 * 2, results.ReadTable("out/map.parquet")["growth_rate"].Count(rate => rate >= 0));
    }

    public static void HarmonicCavityProlongsLife(Workspace results)
    {
        var (single, flat) = (results.ReadTable("out/single.parquet"), results.ReadTable("out/flat.parquet"));
        double Ratio(string column) => flat[column][^1] / single[column][^1];

        // The lifetime follows the length, less what the smaller emittances take back.
        Assert.InRange(Ratio("effective_length"), 3, 6);
        Assert.InRange(Ratio("touschek_lifetime") / Ratio("effective_length"), 0.6, 1);
        Assert.InRange(Ratio("emittance_x"), 0.5, 0.95);

        // Tracking gets there by another road than the iteration.
        Assert.Equal(1, results.ReadTable("out/emittances.parquet")["emittance_x"][^1] / flat["emittance_x"][^1], 0.01);
    }

    public static void DamperTurnsGrowthToDecay(Workspace results)
    {
        var rates = results.ReadTable("out/rates.parquet");
        Assert.Equal([20.53, -36.37], rates["theory"], (double expected, double actual) => Math.Abs(actual - expected) < 0.02);
        Assert.Equal(20.5, rates["tracked"][0], 0.4);
        Assert.Equal(-36.4, rates["tracked"][1], 0.7);
    }

    public static void ReversedDamperDrives(Workspace results)
    {
        Assert.Equal(67.1, results.ReadTable("out/rates.parquet")["tracked"][1], 1.3);
        Assert.Contains("damper-drives", results.Manifest("out")["warnings"]!.ToString());
    }
}
