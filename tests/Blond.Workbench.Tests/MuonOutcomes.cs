using System.Numerics;

namespace Blond.Workbench.Tests;

/// <summary>What the study of the muon synchrotron must show.</summary>
internal static class MuonOutcomes
{
    private const int Stations = 32, Turns = 17, Harmonic = 25917;

    public static void BothBunchesArriveAndShareTheMode(Workspace results)
    {
        var (positive, negative) = (results.ReadTable("out/positive.parquet"), results.ReadTable("out/negative.parquet"));
        foreach (var bunch in new[] { positive, negative })
        {
            // The product of exp(−Lm/(pcτ)) over the arcs.
            Assert.Equal(0.90088, bunch["intensity"][^1] / 2.7e12, 1e-5);
            Assert.Equal(1, bunch["emittance_rms"][^1] / bunch["emittance_rms"][0], 0.02);
        }

        var losses = results.ReadTable("out/losses.parquet");
        Assert.Equal((losses["lost"][^1], 0), (losses["lost_decay"][^1], losses["outside_bucket"][^1]));
        Assert.Empty(results.Manifest("out")["warnings"]!.AsArray());

        // The rigid bunches leave out that the real ones swing by some ps, which turns the mode's phase by up to 0.05 rad.
        var power = results.ReadTable("out/power.parquet");
        foreach (var (column, parity) in new[] { ("power", 1), ("power_if_not_shared", 0) })
        {
            double[] expected = [.. Enumerable.Range(0, Stations).Select(index => PowerOfRigidBunches(positive, (index + 0.5) / Stations, parity))];
            Assert.Equal(expected, power[column], (double one, double other) => Math.Abs(one - other) < 0.05 * expected.Max());
        }
    }

    /// <summary>The mean power in W that two Gaussian bunches leave in the mode of the station at a share of the turn.</summary>
    private static double PowerOfRigidBunches(Table bunch, double position, int parity)
    {
        const double omega = Math.Tau * 2.45e9, quality = 2e5, resistance = 700.0 / Stations * 15e6;
        var (times, intensities, lengths) = (bunch["time"], bunch["intensity"], bunch["sigma_dt"]);
        var delay = Math.Round((1 - 2 * position) * Harmonic) / Harmonic;
        var passages =
            from turn in Enumerable.Range(0, Turns)
            from beam in new[] { 0, 1 }
            let charge = 1.602176634e-19 * intensities[turn] * Math.Exp(-Math.Pow(omega * lengths[turn], 2) / 2)
            select (Beam: beam, Time: double.Lerp(times[turn], times[turn + 1], position + beam * delay), Charge: charge);

        // Each pair of passages counts once in each order, and a passage with itself once: half of each.
        var energy = 0.0;
        foreach (var (one, other) in passages.SelectMany(one => passages.Select(other => (one, other))))
        {
            var wake = omega * resistance / quality * Complex.Exp(new Complex(-omega / (2 * quality), omega) * Math.Abs(one.Time - other.Time)).Real;
            energy += (one.Beam == other.Beam ? 1 : parity) * one.Charge * other.Charge * wake / 2;
        }

        return energy / times[Turns];
    }
}
