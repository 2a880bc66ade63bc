namespace Blond.Tests;

public class ProfileTests
{
    internal static readonly ReferenceCase Reference = new("profile-measures");

    internal static Grid ReferenceGrid => Grid.Uniform(Bins.Number("start_s"), Bins.Number("end_s"), Bins.Integer("bins"));

    private static System.Text.Json.JsonElement Bins => Reference.Inputs.GetProperty("grid");

    /// <summary>The skewed spiral of the reference case.</summary>
    internal static Bunch Spiral(double delay = 0)
    {
        var count = Reference.Inputs.Integer("particles");
        var points = Enumerable.Range(0, count).Select(i => Complex.FromPolarCoordinates(Math.Sqrt(1 - Math.Cbrt(1 - (i + 0.5) / count)), i * Math.PI * (3 - Math.Sqrt(5)))).ToArray();
        return Samples.Given(points.Select(z => 1e-9 + 1.2e-9 * (z.Real + 0.1 * z.Real * z.Real) + delay), points.Select(z => 2e7 + 3e8 * (z.Imaginary + 0.4 * z.Real)), count);
    }

    [Theory]
    [MemberData(nameof(Samples.Engines), MemberType = typeof(Samples))]
    public void The_deposit_is_cloud_in_cell(int engine)
    {
        var (edges, options) = (Reference.Inputs.Numbers("edge_dt_s"), Samples.On(engine) with { Grid = ReferenceGrid });

        Reference.Check("cloud_in_cell", new Simulation(Presets.LhcInjection, Spiral(), options).View.Profile(0).Weights);
        Reference.Check("edge_cloud_in_cell", new Simulation(Presets.LhcInjection, Samples.Given(edges, new double[edges.Length], edges.Length), options).View.Profile(0).Weights);
    }

    [Theory]
    [MemberData(nameof(Samples.Engines), MemberType = typeof(Samples))]
    public void Statistics_keep_their_digits_far_down_the_ring(int engine)
    {
        var statistics = new Simulation(Presets.LhcInjection, [Spiral(), Spiral(Reference.Inputs.Number("far_offset_s"))], Samples.On(engine)).Measure(Probe.Statistics);

        Reference.Check("mean_dt_s", statistics["mean_dt"][0]);
        Reference.Check("mean_dE_eV", statistics["mean_dE"][0]);
        Reference.Check("sigma_dt_s", statistics["sigma_dt"][0]);
        Reference.Check("sigma_dE_eV", statistics["sigma_dE"][0]);
        Reference.Check("emittance_rms_eVs", statistics["emittance_rms"][0]);
        Reference.Check("far_sigma_dt_s", statistics["sigma_dt"][1]);
    }

    /// <summary>A million particles in one cell also pass the point at which the packed sums must be emptied.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(17)]
    [InlineData(1_000_003)]
    public void The_last_particle_counts_like_all_others(int count)
    {
        var bunch = Samples.Given(Enumerable.Range(1, count).Select(i => i == count ? 2.ns : 1.ns), new double[count], 1e10);
        var ring = Presets.LhcInjection.WithImpedances(new Resonator(0, 1.GHz, 1));
        foreach (var options in Samples.VectorWidths.SelectMany(bits => new[] { Samples.On(bits), Samples.On(bits, 3) }).Concat(Samples.Accelerators.Select(device => Samples.On(device))))
        {
            var simulation = new Simulation(ring, bunch, options with { Grid = Grid.Uniform(0, 2.56.ns, 256) });
            var statistics = simulation.Measure(Probe.Statistics);
            Close.Relative(1.ns + 1.ns / count, statistics["mean_dt"][0], 1e-12);
            Close.Absolute(1.ns * Math.Sqrt(count - 1) / count, statistics["sigma_dt"][0], 1e-21);

            var weights = simulation.After(1).View.Profile(0).Weights;
            Close.Relative(1e10 / count, weights[150..].Sum(), 1e-12);
            Close.Relative(1e10, weights.Sum(), 1e-12);
            Close.Absolute(6.MV * Math.Sin(Math.Tau * 35640 * 2.ns / ring.At(0).RevolutionPeriod), simulation.Beam.DeltaE[^1], 0.01);
        }
    }

    [Fact]
    public void A_window_longer_than_the_packed_sums_can_address_still_takes_every_particle()
    {
        var bunch = Scenes.Cloud(3000, _ => 40.us, 30.us, 0, 1e11);
        var options = new SimulationOptions { Grid = Grid.Uniform(0, 80.us, 1_500_000) };
        var (vector, scalar) = (new Simulation(Presets.LhcInjection, bunch, options), new Simulation(Presets.LhcInjection, bunch, options with { Engine = Engine.Scalar }));

        Close.ToPeak(scalar.View.Profile(0).Weights, vector.View.Profile(0).Weights, 1e-7);
    }

    [Fact]
    public void A_beam_without_intensity_still_has_a_profile_and_a_spectrum()
    {
        const double sigma = 0.2e-9;
        var bunch = new Bunch { Intensity = 0, Distribution = Distribution.BiGaussian(sigma) };
        var simulation = new Simulation(Presets.LhcInjection, bunch);
        var (times, spectrum) = (simulation.Profile["dt"], simulation.Measure(Probe.Spectrum));

        // The deposit adds a sixth of a bin squared to the variance.
        Close.Relative(1, simulation.Profile["density"].Sum() * (times[1] - times[0]), 1e-9);
        var variance = sigma * sigma + Math.Pow(times[1] - times[0], 2) / 6;
        Close.ToPeak([.. spectrum["frequency"].Select(frequency => Math.Exp(-Math.Pow(Math.Tau * frequency, 2) * variance / 2))], spectrum["amplitude"], 1e-4);
    }

    [Fact]
    public void Without_impedance_the_probes_find_a_beam_that_has_moved_away()
    {
        var simulation = new Simulation(Presets.SpsInjection.WithRf(), Samples.LhcBunch() with { MatchedTo = Presets.SpsInjection, EnergyOffset = 500.MeV });
        double Held() => simulation.View.Profile(0).Weights.Sum() / 1.15e11;

        Close.Relative(1, Held(), 1e-9);
        Assert.True(simulation.After(100).Beam.DeltaT.Min() > 50.ns);
        Close.Relative(1, Held(), 1e-9);
    }
}
