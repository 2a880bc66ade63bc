namespace Blond.Tests;

/// <summary>Buckets in which the higher orders of the slip factor count. Electrons of 25 GeV make δ = ΔE/E to 1e-9, and η = α0 to 1e-5.</summary>
public class AlphaBucketTests
{
    private const double Energy = 25e9, Alpha0 = 4e-5, Harmonic = 400;

    public static TheoryData<string> Families => ["binomial", "hollow edge", "in action", "gaussian", "own"];

    /// <summary>K ∝ α0 δ²/2 + α1 δ³/3 has its maximum at −α0/α1, and the same value again at α0/(2α1).</summary>
    [Theory]
    [InlineData(2e-3, 0.01, 0.02)]
    [InlineData(-2e-3, 0.02, 0.01)]
    public void An_alpha_bucket_reaches_from_the_reversal_of_the_drift_to_half_as_far_on_the_other_side(double alpha1, double above, double below)
    {
        var bucket = Bucket.Of(RingWith(alpha1));

        Close.Relative(above * Energy, bucket.Height, 1e-4);
        Close.Relative(below * Energy, bucket.HeightBelow, 1e-4);
        Close.Relative(-below * Energy, bucket.Separatrix["dE"].Min(), 1e-4);
        Close.Relative(LinearHeight(14.MV), Bucket.Of(RingWith(alpha1), drift: Drift.Linear).Height, 1e-4);
    }

    /// <summary>In a linear RF the rim is a nodal cubic, whose loop has the area (6/5) δ0 · √(2K_max/U″) · √3, with K_max = α0 δ0² E/6.</summary>
    [Fact]
    public void A_short_alpha_bucket_has_the_area_of_a_nodal_cubic()
    {
        var ring = RingWith(2e-2);
        var (period, reversal) = (ring.At(0).RevolutionPeriod, Alpha0 / 2e-2);
        var halfLength = Math.Sqrt(2 * (Alpha0 * reversal * reversal * Energy / 6) / (14.MV * Math.Tau * Harmonic / (period * period)));

        // The bucket reaches 0.015 rad, where the sine is linear to 4e-5.
        Close.Relative(1.2 * Math.Sqrt(3) * reversal * Energy * halfLength, Bucket.Of(ring).Area, 1e-4);
    }

    /// <summary>The top solves α0 δ²/2 + α1 δ³/3 + α2 δ⁴/4 = α0 δ_linear²/2.</summary>
    [Theory]
    [InlineData(3e-5, 0)]
    [InlineData(0, 5e-3)]
    [InlineData(-4e-5, 1e-3)]
    public void A_bucket_that_the_RF_limits_is_lopsided_as_the_drift_says(double alpha1, double alpha2)
    {
        var bucket = Bucket.Of(RingWith(alpha1, alpha2));
        double Kinetic(double delta) => delta * delta * (Alpha0 / 2 + alpha1 * delta / 3 + alpha2 * delta * delta / 4);
        var rim = Alpha0 / 2 * Math.Pow(LinearHeight(14.MV) / Energy, 2);

        Close.Relative(rim, Kinetic(bucket.Height / Energy), 1e-4);
        Close.Relative(rim, Kinetic(-bucket.HeightBelow / Energy), 1e-4);
    }

    [Fact]
    public void The_height_has_no_step_where_the_higher_orders_begin_to_count_and_is_right_to_the_stated_share()
    {
        var linear = LinearHeight(14.MV) / Energy;
        var before = linear;
        for (var alpha1 = 0.0; alpha1 < 8e-6; alpha1 += 5e-8)
        {
            var height = Bucket.Of(RingWith(alpha1)).Height / Energy;

            Close.Relative(linear * (1 - alpha1 * linear / (3 * Alpha0)), height, 0.0036);
            Close.Relative(before, height, 4e-4);
            before = height;
        }
    }

    /// <summary>The second family of buckets lies at −α0/α1, half an RF period away, and holds its particles as well.</summary>
    [Theory]
    [InlineData(2e-3, 0)]
    [InlineData(-1e-3, 0)]
    [InlineData(0, -0.05)]
    [InlineData(3e-3, 0.04)]
    public void The_particles_outside_the_separatrix_are_those_that_tracking_carries_away(double alpha1, double alpha2)
    {
        var ring = RingWith(alpha1, alpha2);
        var period = ring.At(0).RevolutionPeriod / Harmonic;
        var random = new Random(1);
        double[] times = [.. Enumerable.Range(0, 2000).Select(i => Bucket.Of(ring).Center + period * (i % 2 / 2.0 + 0.15 * (random.NextDouble() - 0.5)))];
        var bunch = Samples.Given(times, [.. times.Select(_ => Energy * 0.12 * (random.NextDouble() - 0.5))]);
        var tested = new Simulation(ring with { Apertures = [Aperture.Separatrix()] }, bunch).After(1);

        var escaped = new Simulation(ring with { Apertures = [Aperture.Time(-period, 2 * period)] }, bunch).After(20_000).Beam.DeltaT.Select(double.IsNaN).ToArray();

        Assert.InRange(escaped.Count(isOut => isOut), 300, 1900);
        Assert.InRange(tested.Beam.DeltaT.Select(double.IsNaN).Zip(escaped).Count(pair => pair.First != pair.Second), 0, 2);
    }

    [Fact]
    public void The_separatrix_that_is_drawn_is_the_alpha_bucket()
    {
        var drawn = new Simulation(RingWith(2e-3), Filling("binomial", RingWith(2e-3), 1000)).Measure(Probe.Separatrix);
        var own = drawn.Where("loop", drawn["loop"][Array.IndexOf(drawn["dE"], drawn["dE"].Max())]);

        // The shear before the station is nothing at the centre, and tilts the rest.
        Close.Relative(0.01 * Energy, own["dE"].Max(), 2e-3);
        Close.Relative(-0.02 * Energy, own["dE"].Min(), 2e-3);
    }

    /// <summary>A stationary bunch does not drift as a whole, so its mean of α0 δ + α1 δ² is zero.</summary>
    [Theory]
    [MemberData(nameof(Families))]
    public void A_matched_bunch_stays_as_it_is(string family)
    {
        var ring = RingWith(2e-3);
        var bunch = Filling(family, ring, 40_000);
        var simulation = new Simulation(ring, bunch);
        var smooth = Matching.Of(ring, bunch);
        var offsets = simulation.Beam.DeltaE.Select(energy => energy / Energy).ToArray();
        var statistics = simulation.Record(Probe.Statistics, every: 10);

        simulation.Run(1000);

        Close.Relative(-2e-3 / Alpha0 * offsets.Average(delta => delta * delta), offsets.Mean(), 0.01);
        Close.Relative(smooth["sigma_dE"][0], statistics["sigma_dE"][0], 1e-3);
        Close.Relative(smooth["sigma_dt"][0], statistics["sigma_dt"][0], 1e-3);
        Assert.InRange(Math.Max(statistics["sigma_dt"].Wander(), statistics["sigma_dE"].Wander()), 0, 3e-3);
        Assert.Equal(0, simulation.Measure(Probe.Losses)["outside_bucket"][0]);
    }

    [Fact]
    public void The_profile_of_a_matched_bunch_gives_that_bunch_again()
    {
        var ring = RingWith(2e-3);
        var given = Samples.Inject(ring, null, Filling("binomial", ring, 1)).Bunches[0].Matched!;
        var (from, to) = given.Line.Support;
        double[] times = [.. Enumerable.Range(-20, 441).Select(step => double.Lerp(from, to, step / 400.0))];

        var found = Matching.Of(ring, Samples.LhcBunch() with { Distribution = Distribution.FromLineDensity(times, times.Select(given.Line.At)) });

        Close.Relative(given.Line.Sigma, found["sigma_dt"][0], 3e-4);
        Close.Relative(given.EnergySpread, found["sigma_dE"][0], 3e-4);
    }

    [Fact]
    public void A_proton_bunch_just_below_transition_stays_as_it_is()
    {
        var ring = Presets.PsInjection with { Ramp = Ramp.TotalEnergy(6.0 * Species.Proton.Mass) };
        var simulation = new Simulation(ring, Filling("binomial", ring, 10_000));
        var statistics = simulation.Record(Probe.Statistics, every: 200);

        simulation.RunUntil(2 / Bucket.Of(ring).SynchrotronFrequency);

        Assert.True(Bucket.Of(ring).Well.IsLimitedByDrift);
        Assert.InRange(Math.Max(statistics["sigma_dt"].Wander(), statistics["sigma_dE"].Wander()), 0, 5e-3);
    }

    [Fact]
    public void An_orbit_has_the_frequency_that_tracking_gives_it()
    {
        var bucket = Bucket.Of(RingWith(2e-3));
        var (amplitude, frequency) = (bucket.Orbits["amplitude"][75], bucket.Orbits["frequency"][75]);
        var simulation = new Simulation(RingWith(2e-3), Samples.Given([bucket.Center + amplitude], [0]));
        var orbit = simulation.Record(Probe.Statistics);

        simulation.Run(20_000);

        var rising = Enumerable.Range(1, 20_000).Where(turn => orbit["mean_dE"][turn - 1] < 0 && orbit["mean_dE"][turn] >= 0).ToArray();
        Close.Relative((rising.Length - 1) / (orbit["time"][rising[^1]] - orbit["time"][rising[0]]), frequency, 1e-3);
        Assert.InRange(frequency / bucket.SynchrotronFrequency, 0.5, 0.85);
    }

    [Fact]
    public void Off_the_design_frequency_the_bunch_swings_with_the_slip_factor_of_its_own_energy()
    {
        const double delta = 0.004;
        var ring = RingWith(2e-3);
        var offset = Harmonic / ring.At(0).RevolutionPeriod * (1 / (1 + delta * (Alpha0 + 2e-3 * delta)) - 1);
        var moved = Bucket.Of(ring.WithRf(ring.Stations[0].Rf[0] with { FrequencyOffset = offset }));

        Close.Relative(delta * Energy, moved.CenterEnergy, 1e-4);
        Close.Relative(Math.Sqrt(1 + 2 * 2e-3 * delta / Alpha0), moved.SynchrotronFrequency / Bucket.Of(ring).SynchrotronFrequency, 1e-4);
    }

    [Fact]
    public void A_bunch_or_an_area_that_the_drift_leaves_no_room_for_is_refused()
    {
        var ring = RingWith(2e-3);
        var tooLarge = Samples.LhcBunch() with { Distribution = Distribution.Binomial(1.5, BunchSize.Emittance(1.1 * Bucket.Of(ring).Area)) };

        Close.Refused(() => new Simulation(ring, tooLarge), "larger than its bucket", "slip factor");
        Close.Refused(() => RfProgram.VoltageForArea(ring, Bucket.Of(ring, drift: Drift.Linear).Area, [0]), "slip factor changes its sign", "The nearest is");
    }

    private static Ring RingWith(double alpha1, double alpha2 = 0) => new()
    {
        Species = Species.Electron,
        Circumference = 240,
        Ramp = Ramp.TotalEnergy(Energy),
        Optics = new Optics(Alpha0, alpha1, alpha2),
        Stations = [new Station { Rf = [new RfSystem((int)Harmonic, 14.MV)] }],
    };

    private static double LinearHeight(double voltage) => Math.Sqrt(2 * Energy * voltage / (Math.PI * Harmonic * Alpha0));

    private static Bunch Filling(string family, Ring ring, long particles)
    {
        var area = Bucket.Of(ring).Area;
        var size = BunchSize.Emittance(0.8 * area);
        var distribution = family switch
        {
            "binomial" => Distribution.Binomial(1.5, size),
            "hollow edge" => Distribution.Binomial(-0.4, size),
            "in action" => Distribution.Binomial(1, size, inAction: true),
            "gaussian" => Distribution.Gaussian(BunchSize.Emittance(0.15 * area)),
            _ => Distribution.Of(ratio => ratio * (1 - ratio), size),
        };
        return new Bunch { Intensity = 1e9, Macroparticles = particles, Distribution = distribution };
    }
}
