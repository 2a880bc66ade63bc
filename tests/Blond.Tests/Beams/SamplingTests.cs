using MathNet.Numerics.Statistics;

namespace Blond.Tests;

public class SamplingTests
{
    private const int Count = 100_000;

    private static readonly Ring Accelerating = Presets.SpsInjection with { Ramp = Ramp.Momentum(Curve.Linear([0, 1], [26.GeV, 90.GeV])) };

    [Theory]
    [InlineData("matched-binomial", 0)]
    [InlineData("matched-binomial", 4)]
    [InlineData("matched-binomial", 5)]
    [InlineData("matched-binomial", 7)]
    [InlineData("matched-binomial", 9)]
    [InlineData("matched-gaussian", 3)]
    [InlineData("matched-action", 0)]
    [InlineData("matched-action", 3)]
    public void Particles_have_the_moments_of_the_smooth_bunch(string name, int index)
    {
        var reference = new ReferenceCase(name);
        var inputs = reference.Inputs.Items("bunches")[index];
        var ring = reference.Inputs.Items("rings")[inputs.Integer("ring")].ToRing();
        double Expected(string key) => reference.Expected(key, index).GetDouble();

        // Four standard errors for a random start. A quiet one is limited by the sampler's tables, and by the shear, which adds 1e-4 to σ_E.
        foreach (var (quiet, tolerance) in new[] { (false, 4 / Math.Sqrt(Count)), (true, 2e-4) })
        {
            var beam = new Simulation(ring, new Bunch { Intensity = 0, Distribution = inputs.ToDistribution(), QuietStart = quiet }).Beam;
            Close.Absolute(Expected("mean_dt_s"), beam.DeltaT.Mean(), tolerance * Expected("rms_s"));
            Close.Relative(Expected("rms_s"), beam.DeltaT.Sigma(), tolerance);
            Close.Relative(Expected(name == "matched-binomial" ? "shifted_sigma_dE_eV" : "sigma_dE_eV"), beam.DeltaE.Sigma(), tolerance);
        }
    }

    /// <summary>A short binomial is in a linear RF, where σ_E/σ_t is the same for every exponent.</summary>
    [Theory]
    [InlineData(-0.99, false)]
    [InlineData(-0.75, false)]
    [InlineData(-0.4, true)]
    [InlineData(1000, false)]
    [InlineData(1000, true)]
    public void Extreme_exponents_meet_their_size(double exponent, bool inAction) => MeetsSize(Distribution.Binomial(exponent, BunchSize.Rms(2.ps), inAction));

    [Fact]
    public void A_users_density_with_a_narrow_core_or_a_thin_ring_meets_its_size_and_a_step_warns()
    {
        // The halo has 0.2% of the particles and a fifth of the variance.
        MeetsSize(Distribution.Of(x => Math.Exp(-400 * x) + 1e-5 * (1 - x), BunchSize.Rms(2.ps)), particles: 1 << 20);
        MeetsSize(Distribution.Of(x => Math.Exp(-Math.Pow((x - 0.7) / 0.02, 2)), BunchSize.Rms(2.ps)));

        var stepped = Samples.LhcBunch(10) with { Distribution = Distribution.Of(x => x < 0.002 ? 1 : 1e-5, BunchSize.Rms(2.ps)) };
        Assert.Equal("density-not-resolved", Assert.Single(new Simulation(Presets.LhcInjection, stepped).Warnings).Code);
    }

    [Fact]
    public void Each_bunch_and_each_seed_has_random_numbers_of_its_own()
    {
        var bunch = Samples.LhcBunch(10_000);
        var train = new Simulation(Presets.LhcInjection, bunch.Train(2, 10)).Beam.DeltaE;

        Samples.SameBits(train[..10_000], new Simulation(Presets.LhcInjection, bunch).Beam.DeltaE);
        Assert.InRange(Correlation.Pearson(train[..10_000], train[10_000..]), -0.04, 0.04);
        Assert.InRange(Correlation.Pearson(train[..10_000], new Simulation(Presets.LhcInjection, bunch, new() { Seed = 2 }).Beam.DeltaE), -0.04, 0.04);
    }

    [Fact]
    public void Offsets_move_a_bunch_late_and_up_in_its_own_bucket()
    {
        var (bunch, ring) = (Samples.LhcBunch(100) with { Bucket = 7 }, Presets.LhcInjection);
        var period = ring.At(0).RevolutionPeriod / 35640;
        var (plain, moved) = (new Simulation(ring, bunch with { Bucket = 0 }).Beam, new Simulation(ring, bunch with { PhaseOffset = 36.deg, EnergyOffset = 5.MeV }).Beam);

        Close.ToPeak([.. plain.DeltaT.Select(time => time + 7.1 * period)], moved.DeltaT, 1e-12);
        Close.ToPeak([.. plain.DeltaE.Select(energy => energy + 5.MeV)], moved.DeltaE, 1e-9);
    }

    [Fact]
    public void A_bi_Gaussian_has_the_spreads_asked_for_or_stays_inside_the_bucket()
    {
        var bucket = Bucket.Of(Accelerating);
        Simulation Make(bool inside) => new(
            Accelerating,
            new Bunch { Intensity = Count, Macroparticles = 1 << 19, Distribution = Distribution.BiGaussian(0.4.ns, 40.MeV, inside) });
        double Outside(bool inside) => Make(inside).Measure(Probe.Losses)["outside_bucket"][0];
        var free = Make(inside: false).Beam;

        Close.Relative(bucket.Center, free.DeltaT.Mean(), 1e-6);
        Close.Relative(0.4.ns, free.DeltaT.Sigma(), 1e-4);
        Close.Relative(40.MeV, free.DeltaE.Sigma(), 1e-3);
        Assert.InRange(Outside(inside: false), Count / 20, Count);
        Assert.Equal(0, Outside(inside: true));
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, -6.0 / 7)]
    public void A_coasting_beam_fills_the_turn(bool parabolic, double excessKurtosis)
    {
        var ring = Presets.PsbInjection.WithRf();

        // With a power of two, each bin holds the same number of particles.
        var distribution = Distribution.Coasting(300.keV, parabolic);
        var coasting = new Bunch { Intensity = 1e12, Macroparticles = 1 << 18, Distribution = distribution, QuietStart = true };
        var simulation = new Simulation(ring, coasting);

        Close.Relative(300.keV, simulation.Beam.DeltaE.Sigma(), 1e-3);
        Close.Absolute(excessKurtosis, simulation.Beam.DeltaE.PopulationKurtosis(), 0.02);
        Assert.Equal(256, simulation.Profile.RowCount);
        Assert.All(simulation.Profile["density"], density => Close.Relative(1 / ring.At(0).RevolutionPeriod, density, 1e-4));
    }

    [Fact]
    public void The_bins_of_a_coasting_beam_resolve_the_RF_that_will_capture_it()
    {
        var ring = Presets.PsInjection.WithRf(new RfSystem(84, Curve.Linear([1, 2], [0, 100.kV])));

        Assert.InRange(new Simulation(ring, Samples.LhcBunch() with { Distribution = Distribution.Coasting(1.MeV) }).Profile.RowCount, 16 * 84, 32 * 84);
    }

    [Fact]
    public void A_bunch_goes_on_into_the_centre_of_a_bucket_of_the_next_machine()
    {
        var injector = new Simulation(Accelerating, (Samples.LhcBunch(500) with { Bucket = 3 }).Train(2, 5)).After(40);
        var next = new Simulation(Presets.LhcInjection, new Bunch { Intensity = 1e11, Bucket = 20, Distribution = Distribution.From(injector, bunch: 1) });
        var move = Bucket.Of(Presets.LhcInjection, bucket: 20).Center - Bucket.Of(Accelerating, turn: 40, bucket: 8).Center;

        Close.ToPeak([.. injector.Beam.DeltaT[500..].Select(time => time + move)], next.Beam.DeltaT, 1e-14);
        Close.ToPeak([.. injector.Beam.DeltaE[500..].Select(energy => energy - Bucket.Of(Accelerating, turn: 40, bucket: 8).CenterEnergy)], next.Beam.DeltaE, 1e-14);
    }

    [Fact]
    public void A_weak_lower_harmonic_does_not_move_a_bunch_that_is_passed_on()
    {
        var injector = new Simulation(Presets.SpsInjection.WithRf(new RfSystem(924, Curve.Linear([0, 1], [0, 100.kV])), new RfSystem(4620, 4.5.MV)), Samples.LhcBunch()).After(10);
        var next = new Simulation(Presets.LhcInjection, new Bunch { Intensity = 0, Distribution = Distribution.From(injector) });

        Close.Absolute(Bucket.Of(Presets.SpsInjection).Center, Bucket.Of(injector).Center, 1.ps);
        Close.Absolute(Bucket.Of(Presets.LhcInjection).Center, next.Beam.DeltaT.Mean(), 1.ps);
    }

    private static void MeetsSize(Distribution distribution, int particles = Count)
    {
        var bunch = new Bunch { Intensity = 0, Macroparticles = particles, Distribution = distribution };
        var (simulation, bucket) = (new Simulation(Presets.LhcInjection, bunch), Bucket.Of(Presets.LhcInjection));

        Close.Relative(2.ps, simulation.Beam.DeltaT.Sigma(), 2e-3);
        Close.Relative(2.ps * Math.PI / (bucket.End - bucket.Start) * bucket.Height, simulation.Beam.DeltaE.Sigma(), 2e-3);
        Assert.Empty(simulation.Warnings);
    }
}
