namespace Blond.Tests;

/// <summary>From the PS at its top energy into the SPS, whose buckets are a fifth as long as those of h = 84.</summary>
public class TransferTests
{
    private static readonly Ring Ps = Presets.PsInjection with { Ramp = Ramp.Momentum(25.92.GeV) };
    private static readonly double Slot = Ps.At(0).RevolutionPeriod / 84;
    private static readonly double SpsPeriod = Presets.SpsInjection.At(0).RevolutionPeriod / 4620;

    [Theory]
    [InlineData(0, 2, 10)]
    [InlineData(600e3, 2, 10)]
    [InlineData(600e3, 3, 5)]
    [InlineData(600e3, 4, 5)]
    [InlineData(200e3, 2, 10)]
    public void The_parts_of_a_split_bunch_arrive_centred_with_the_middle_one_in_the_bucket_named(double secondVoltage, int parts, int firstBucket)
    {
        var ring = Ps.WithRf(new RfSystem(84, 300.kV), new RfSystem(168, secondVoltage, Math.PI));

        var arrived = Transfer(ring, [.. Enumerable.Range(0, parts).Select(part => (part + 0.5) * Slot)]);

        // The two rings' periods fit to 2e-5 of a slot.
        Assert.All(arrived.Index(), part => Close.Absolute(firstBucket + 5 * part.Index + 0.5, part.Item, 1e-3));
    }

    [Fact]
    public void A_bunch_that_covers_a_double_well_arrives_centred()
    {
        var ring = Ps.WithRf(new RfSystem(84, 300.kV), new RfSystem(168, 155.kV));

        Close.Absolute(10.5, Assert.Single(Transfer(ring, [0.5 * Slot])), 1e-9);
    }

    /// <summary>The second harmonic makes a further minimum at a whole slot.</summary>
    [Theory]
    [InlineData(0.5)]
    [InlineData(1)]
    public void A_bunch_in_one_minimum_keeps_its_distance_from_it(double minimum)
    {
        var ring = Ps.WithRf(new RfSystem(84, 300.kV), new RfSystem(168, 200.kV, Math.PI));

        Close.Absolute(10.5 + 0.4.ns / SpsPeriod, Assert.Single(Transfer(ring, [minimum * Slot + 0.4.ns])), 1e-6);
    }

    /// <summary>The form factor's phase, by which a bunch in two minima is placed, is within a few degrees of its mean.</summary>
    [Theory]
    [InlineData(0.3, 0.6)]
    [InlineData(0.3, 0.7)]
    [InlineData(0.6, 1.2)]
    public void A_matched_bunch_from_a_lopsided_well_arrives_centred(double phase, double emittance)
    {
        var psb = Presets.PsbInjection;
        var ring = psb.WithRf(new RfSystem(1, 8.kV, Math.PI), new RfSystem(2, 6.kV, Math.PI + phase));
        var bunch = Samples.LhcBunch(5000, 0) with { Distribution = Distribution.Binomial(1.5, BunchSize.Emittance(emittance)) };

        var arrived = new Simulation(psb, bunch with { Distribution = Distribution.From(new Simulation(ring, bunch)) });

        Close.Absolute(Bucket.Of(psb).Center, arrived.Beam.DeltaT.Mean(), 6.0 / 360 * psb.At(0).RevolutionPeriod);
    }

    [Fact]
    public void Parts_that_cannot_all_lie_in_buckets_are_refused() =>
        Close.Refused(() => Transfer(Ps.WithRf(new RfSystem(168, 600.kV)), [0.25 * Slot, 0.75 * Slot]), "no multiples", "4.99");

    /// <summary>Where each part arrives, in periods of the SPS's RF.</summary>
    private static double[] Transfer(Ring ring, double[] centres)
    {
        double[] times = [.. centres.SelectMany(centre => Enumerable.Range(0, 100).Select(i => centre + (i - 49.5) * 6.ps))];
        var injector = new Simulation(ring, Samples.Given(times, new double[times.Length]));
        var sps = new Simulation(Presets.SpsInjection, new Bunch { Intensity = 0, Bucket = 10, Distribution = Distribution.From(injector) });
        return [.. sps.Beam.DeltaT.Chunk(100).Select(part => part.Mean() / SpsPeriod)];
    }
}
