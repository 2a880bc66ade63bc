using MathNet.Numerics.Distributions;

namespace Blond.Tests;

public class ByBucketTests
{
    private const int Harmonic = 35640;

    private static readonly Ring Lhc = Presets.LhcInjection;
    private static readonly double RfPeriod = Lhc.At(0).RevolutionPeriod / Harmonic;

    [Theory]
    [MemberData(nameof(Samples.Engines), MemberType = typeof(Samples))]
    public void Bunches_in_buckets_of_their_own_have_their_own_rows(int engine) => AssertSameRows(Samples.On(engine), 1e-5);

    [Fact]
    public void So_have_densities() => AssertSameRows(new() { Engine = Engine.Continuum }, 1e-3);

    [Fact]
    public void So_have_floats() => AssertSameRows(new() { SinglePrecision = true }, 1e-5);

    [Fact]
    public void Each_part_of_a_split_bunch_has_its_own_shape_even_across_the_end_of_a_periodic_turn()
    {
        // Below transition bucket 0 lies across Δt = 0.
        var turn = Presets.PsInjection.At(0).RevolutionPeriod;
        double[] times = [.. Gaussian(0, 10.ns, 8000).Select(time => time < 0 ? time + turn : time), .. Gaussian(turn / 9, 20.ns, 4000)];
        var simulation = new Simulation(Presets.PsInjection, Samples.Given(times, new double[times.Length], 3), new() { Periodic = true });

        var shapes = simulation.Measure(Probe.Shape.ByBucket(9));

        Assert.Equal([0, 1], shapes["bucket"]);
        Close.ToPeak([2, 1], shapes["intensity"], 1e-12);
        Close.ToPeak([0, turn / 9], shapes["gaussian_position"], 1e-3);
        Close.ToPeak([10.ns, 20.ns], shapes["gaussian_sigma"], 3e-3);
    }

    [Fact]
    public void Merged_bunches_are_weighted_by_charge()
    {
        Bunch Part(double sigma, int count, double intensity) => Samples.Given(Gaussian(RfPeriod / 2, sigma, count), new double[count], intensity);
        var merged = new Simulation(Lhc, [Part(100.ps, 2000, 3e10), Part(150.ps, 20_000, 1e10), Part(300.ps, 1000, 0)]);

        Close.Relative(Math.Sqrt(0.75 * 100 * 100 + 0.25 * 150 * 150) * 1.ps, merged.Measure(Probe.Shape.ByBucket(Harmonic))["rms"].Single(), 0.01);
    }

    [Theory]
    [MemberData(nameof(Samples.Engines), MemberType = typeof(Samples))]
    public void Uncaptured_particles_count_where_they_are_and_the_parts_of_a_bunch_share_its_losses(int engine)
    {
        // The bucket is 390 MeV high, and the aperture takes what has 2 GeV.
        Bunch Given(double[] buckets, double[] energies) => Samples.Given(buckets.Select(bucket => (bucket + 0.5) * RfPeriod), energies, buckets.Length);
        Bunch[] bunches =
        [
            Given([0, 1, 1, 1], [0, 0, 600.MeV, -600.MeV]),
            Given([3, 4, 4, 4, 4], [600.MeV, 0, 0, 0, 2.GeV]),
            Given([.. Enumerable.Repeat(6.0, 31), 7], [2.GeV, .. new double[31]]),
        ];
        var simulation = new Simulation(Lhc with { Apertures = [Aperture.Energy(-1.GeV, 1.GeV)] }, bunches, Samples.On(engine)).After(1);

        var losses = simulation.Measure(Probe.Losses.ByBucket(Harmonic));

        Assert.Equal([0, 1, 3, 4, 6, 7], losses["bucket"]);
        Assert.Equal([1, 3, 1, 3, 30, 1], losses["intensity"]);
        Assert.Equal([0, 2, 1, 0, 0, 0], losses["outside_bucket"]);
        Assert.Equal([0, 0, 0.25, 0.75, 1, 0], losses["lost_energy"]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_losses_by_bucket_add_up_to_those_by_bunch_even_if_one_is_wholly_lost(bool asDensity)
    {
        var bunch = Samples.LhcBunch(1000) with { Distribution = Distribution.BiGaussian(0.2.ns) };
        var ring = Lhc with { Apertures = [Aperture.Energy(-150.MeV, 150.MeV), Aperture.Time(0, 10 * RfPeriod)] };
        var options = new SimulationOptions { Engine = asDensity ? Engine.Continuum : Engine.Cpu };
        var simulation = new Simulation(ring, [bunch, bunch with { Bucket = 20 }], options).After(2);

        var byBunch = simulation.Measure(Probe.Losses)["lost"];
        var byBucket = simulation.Measure(Probe.Losses.ByBucket(3 * Harmonic));

        Assert.InRange(byBunch[0] / bunch.Intensity, 0.05, 0.5);
        Close.Relative(byBunch.Sum(), byBucket["lost"].Sum(), 1e-12);
        Assert.Equal((61, 0, bunch.Intensity), (byBucket["bucket", ^1], byBucket["intensity", ^1], byBucket["lost", ^1]));
    }

    [Fact]
    public void Ranks_and_threads_change_no_bit()
    {
        Table[] Tables(int threads)
        {
            Bunch[] bunches = [Samples.LhcBunch(40_000) with { EnergyOffset = 200.MeV }, Samples.LhcBunch(700, 3e10)];
            var simulation = new Simulation(Lhc, bunches, Samples.On(128, threads));
            Probe[] probes = [Probe.Shape, Probe.Losses, Probe.Emittance(0.5)];
            return [.. probes.Select(probe => simulation.Measure(probe.ByBucket(4 * Harmonic))), simulation.Measure(Probe.Actions(9000))];
        }

        ThreadRanks.SameBits(2, () => Tables(threads: 1));
        Assert.All(Tables(threads: 1).Zip(Tables(threads: 3)), pair => Samples.SameTable(pair.First, pair.Second));
    }

    [Fact]
    public void Other_probes_are_refused()
    {
        Close.Refused(() => Probe.Profile.ByBucket(9), "Probe.Shape");
        Close.Refused(() => Probe.Shape.ByBucket(0), "harmonic", "positive");
    }

    private static void AssertSameRows(SimulationOptions options, double tolerance)
    {
        var bunch = Samples.LhcBunch(1000) with { Distribution = Distribution.Binomial(2, BunchSize.FullLength(1.2.ns)) };
        Bunch[] bunches = [bunch with { EnergyOffset = 200.MeV }, bunch with { Bucket = 30_000, Intensity = 2e10 }];
        var simulation = new Simulation(Lhc, bunches, options);

        foreach (var probe in new[] { Probe.Statistics, Probe.Shape, Probe.Losses, Probe.Emittance(0.5) })
        {
            var (byBunch, byBucket) = (simulation.Measure(probe), simulation.Measure(probe.ByBucket(Harmonic)));
            Assert.Equal([0, 30_000], byBucket["bucket"]);
            Assert.All(byBunch.Columns.Skip(3), column => Close.ToPeak(byBunch[column.Name], byBucket[column.Name], tolerance));
        }

        Assert.True(simulation.Measure(Probe.Losses)["outside_bucket"][0] > 0);
    }

    private static IEnumerable<double> Gaussian(double centre, double sigma, int count) =>
        Enumerable.Range(0, count).Select(i => Normal.InvCDF(centre, sigma, (i + 0.5) / count));
}
