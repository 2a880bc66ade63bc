namespace Blond.Tests;

public class LongTrainTests
{
    [Fact]
    public void A_full_LHC_has_bins_for_its_filled_buckets_alone_and_every_bunch_is_matched_to_its_own_voltage()
    {
        var ring = Presets.LhcInjection.WithImpedances(Enumerable.Range(0, 20).Select(k => new Resonator(3.MOhm, (500 + 47.3 * k).MHz, 20_000)));
        int[] buckets = [.. Enumerable.Range(0, 2808).Select(i => i / 72 * 900 + i % 72 * 10)];
        Simulation Fill(int step) => new(ring, Samples.LhcBunch(1024).Fill(buckets.Where((_, i) => i % step == 0)), new() { Grid = Grid.PerBucket(64) });
        var (tenth, full) = (Fill(10), Fill(1));

        // A window gains a few bins where the voltage moves its bucket; the turn has 2.3 million.
        Assert.InRange(tenth.Profile.RowCount, 281 * 64, 281 * 80);
        Assert.InRange(full.Profile.RowCount, 2808 * 64, 2808 * 80);

        // The modes spread the centres, and a quarter of a synchrotron period later each bunch is still in its own.
        var period = ring.At(0).RevolutionPeriod / 35640;
        double[] Centres() => [.. full.Measure(Probe.Statistics)["mean_dt"].Zip(buckets, (mean, bucket) => mean - (bucket + 0.5) * period)];
        var start = Centres();
        full.Run(50);
        Assert.InRange(Centres().Zip(start, (now, then) => now - then).Sigma(), 0, 0.25 * start.Sigma());
    }
}
