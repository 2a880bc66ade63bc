namespace Blond.Tests;

/// <summary>From the PS at its top energy into the SPS, whose buckets are a fifth as long as those of h = 84.</summary>
public class ExtractTests
{
    private static readonly Ring Ps = Presets.PsInjection.WithRf(new RfSystem(84, 300.kV)) with { Ramp = Ramp.Momentum(25.92.GeV) };
    private static readonly Ring Sps = Presets.SpsInjection;
    private static readonly double Slot = Ps.At(0).RevolutionPeriod / 84;

    private static readonly Bunch Short = new()
    {
        Intensity = 1e11,
        Macroparticles = 2048,
        Distribution = Distribution.Binomial(2, BunchSize.FullLength(3.ns)),
    };

    [Theory]
    [MemberData(nameof(Samples.Engines), MemberType = typeof(Samples))]
    public void A_split_bunch_arrives_as_bunches_that_keep_their_distances_and_take_their_strays_along(int engine)
    {
        // One stray is far ahead of the batch, and one in a gap, nearer to the last part.
        double[] times = [-7.3 * Slot, .. Part(3, 100), .. Part(4, 60), 6.4 * Slot, .. Part(7, 38)];
        double[] energies = [.. times.Select((_, i) => i * 0.1.MeV)];
        var ps = new Simulation(Ps, Samples.Given(times, energies, 200e9), Samples.On(engine));

        var bunches = ps.Extract(84, to: Sps, bucket: 40);
        var arrived = new Simulation(Sps, bunches).Beam;

        Assert.Equal([40, 45, 60], bunches.Select(bunch => bunch.Bucket));
        Assert.Equal([101e9, 60e9, 39e9], bunches.Select(bunch => bunch.Intensity));
        var delay = Bucket.Of(Sps, bucket: 40).Center - 3.5 * Slot;
        Close.ToPeak([.. times.Select(time => time + delay)], arrived.DeltaT, 1e-14);
        Close.ToPeak(energies, arrived.DeltaE, 1e-14);
    }

    [Fact]
    public void A_pilot_and_a_witness_are_bunches_and_lost_particles_stay_behind()
    {
        var ring = Ps with { Apertures = [Aperture.Time(0.5 * Slot, 1)] };
        Bunch[] batch = [Short, Short with { Bucket = 2, Intensity = 1e8 }, Short with { Bucket = 3, Intensity = 0 }];
        var ps = new Simulation(ring, batch).After(1);

        var bunches = ps.Extract(84, Sps);

        Assert.Equal([0, 10, 15], bunches.Select(bunch => bunch.Bucket));
        Close.Relative(5e10, bunches[0].Intensity, 0.01);
        Close.ToPeak(ps.Measure(Probe.Statistics)["intensity"], [.. bunches.Select(bunch => bunch.Intensity)], 1e-12);
    }

    [Fact]
    public void Merged_bunches_of_unequal_weight_keep_their_moments_by_charge()
    {
        Bunch[] merged = [Short with { EnergyOffset = 10.MeV }, Short with { Intensity = 2e10, Macroparticles = 4096, EnergyOffset = -20.MeV }];
        var ps = new Simulation(Ps, merged);

        var (before, after) = (ps.Measure(Probe.Buckets(84)), new Simulation(Sps, ps.Extract(84, Sps)).Measure(Probe.Statistics));

        Close.Relative(1.2e11, after["intensity"].Single(), 1e-12);
        Close.Relative(5.MeV, after["mean_dE"][0], 0.01);
        Close.Relative(before["sigma_dE"][0], after["sigma_dE"][0], 0.01);
    }

    [Fact]
    public void Floats_far_round_the_ring_are_extracted_as_doubles_are()
    {
        double[] Arrived(bool single)
        {
            var ps = new Simulation(Ps, Short.Fill(80, 83), new() { SinglePrecision = single }).After(10);
            return new Simulation(Sps, ps.Extract(84, Sps)).Beam.DeltaT;
        }

        // A float that counted from the start of the turn would be 0.2 ps coarse here.
        Assert.Equal(Arrived(single: false), Arrived(single: true), (exact, rounded) => Math.Abs(rounded - exact) < 0.01.ps);
    }

    [Fact]
    public void A_batch_across_the_end_of_a_periodic_turn_stays_together()
    {
        var ps = new Simulation(Ps, Short.Fill(0, 1, 82, 83), new() { Periodic = true });
        var sps = new Simulation(Sps, ps.Extract(84, Sps));

        Assert.Equal([0, 5, 10, 15], sps.Measure(Probe.Buckets(4620))["bucket"]);
    }

    [Fact]
    public void A_density_is_extracted_as_its_sample_and_can_be_received_as_a_density()
    {
        var options = new SimulationOptions { Engine = Engine.Continuum };
        var ps = new Simulation(Ps, Short.Train(2, 1), options);

        var (before, after) = (ps.Measure(Probe.Statistics), new Simulation(Sps, ps.Extract(84, Sps), options).Measure(Probe.Statistics));

        Assert.All(["intensity", "sigma_dt", "sigma_dE"], column => Close.ToPeak(before[column], after[column], 0.01));
    }

    [Fact]
    public void What_has_decayed_stays_behind_and_counts_in_its_bucket()
    {
        var species = Species.Proton with { Lifetime = 1.us };
        var ps = new Simulation(Ps with { Species = species }, Short).After(10);
        var left = 1e11 * Math.Exp(-ps.Time / (ps.State.Gamma * 1.us));

        Close.Relative(left, ps.Extract(84, Sps with { Species = species }).Single().Intensity, 1e-9);
        Close.Relative(1e11 - left, ps.Measure(Probe.Losses.ByBucket(84))["lost_decay"].Single(), 1e-9);
    }

    [Fact]
    public void Ranks_extract_the_same_bits() => ThreadRanks.SameBits(3, () =>
        [new Simulation(Sps, new Simulation(Ps, Short.Train(2, 1)).After(3).Extract(84, Sps)).Measure(Probe.Particles())]);

    [Fact]
    public void A_small_difference_of_the_momenta_is_an_energy_error()
    {
        var higher = Sps with { Ramp = Ramp.Momentum(25.922.GeV) };
        var ps = new Simulation(Ps, Samples.Given(Part(0, 10), new double[10]));

        Close.Relative(-2.MeV * Ps.At(0).Beta, new Simulation(higher, ps.Extract(84, higher)).Beam.DeltaE[0], 1e-6);
    }

    [Fact]
    public void What_does_not_fit_is_refused_with_its_values()
    {
        var ps = new Simulation(Ps, Short.Train(2, 1));

        Close.Refused(() => ps.Extract(84, Sps with { Ramp = Ramp.Momentum(26.GeV) }), "25.92 GeV/c", "26 GeV/c");
        Close.Refused(() => ps.Extract(84, Sps.WithRf(new RfSystem(4158, 2.MV))), "24.9", "4.5 of");
        Close.Refused(() => ps.Extract(84, Sps, bucket: 4617), "bucket 4622", "0 to 4619");
        Close.Refused(() => new Simulation(Ps, Short.Fill(3, 4)).Extract(7, Sps), "several bunches");
        Close.Refused(() => ps.Extract(84, Sps with { Species = Species.Electron }), "proton", "electron");
        Close.Refused(() => ps.Extract(84, Sps.WithRf()), "no RF voltage");
        Close.Refused(() => ps.Extract(0, Sps), "harmonic");
        Close.Refused(() => new Simulation(Ps with { Apertures = [Aperture.Time(1, 2)] }, Short).After(1).Extract(84, Sps), "lost all");
    }

    /// <summary>Times that lie evenly about the centre of a bucket.</summary>
    private static IEnumerable<double> Part(int bucket, int count) =>
        Enumerable.Range(0, count).Select(i => (bucket + 0.5) * Slot + (i - (count - 1) / 2.0) * 20.ps);
}
