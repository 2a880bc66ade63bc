using CsCheck;

namespace Blond.Tests;

public class ShapeTests
{
    private static readonly ReferenceCase Reference = ProfileTests.Reference;

    [Fact]
    public void The_histogram_and_its_measures_are_those_of_the_reference()
    {
        var grid = Reference.Inputs.GetProperty("grid");
        var bins = new Histogram(grid.Number("start_s"), grid.Number("end_s"), grid.Integer("bins"));
        double[] Counts(double[] times) => [.. bins.Count(times).Select(count => (double)count)];
        var counts = Counts(new Simulation(Presets.LhcInjection, ProfileTests.Spiral()).Beam.DeltaT);
        var shape = ProfileShape.Of(Enumerable.Range(0, bins.Bins).Select(bins.Centre), counts);

        Reference.Check("histogram", counts);
        Reference.Check("edge_histogram", Counts([.. Reference.Inputs.Numbers("edge_dt_s"), double.NaN]));
        Reference.Check("profile_mean_s", shape.Mean);
        Reference.Check("profile_rms_s", shape.Rms);
        Reference.Check("fwhm_s", shape.Fwhm);
        Reference.Check("fwhm_position_s", shape.Position);
        Reference.Check("scaled_fwhm_s", shape.ScaledFwhm);
        Reference.Check("gaussian_peak", shape.GaussianPeak);
        Reference.Check("gaussian_position_s", shape.GaussianPosition);
        Reference.Check("gaussian_sigma_s", shape.GaussianSigma);
        Reference.Check("binomial_peak", shape.BinomialPeak);
        Reference.Check("binomial_position_s", shape.BinomialPosition);
        Reference.Check("binomial_full_length_s", shape.FullLength);
        Reference.Check("binomial_exponent", shape.Exponent);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1.5)]
    [InlineData(4)]
    public void Bunches_on_top_of_each_other_keep_their_own_shapes_whatever_their_intensity(double exponent)
    {
        double[] lengths = [1.ns, 0.3.ns, 2.ns], intensities = [1e11, 0, 1e3];
        var bunches = lengths.Zip(intensities, (length, intensity) => Still(Binomial(40_000, exponent).Select(u => 80.us + length * u), intensity));
        var shape = new Simulation(Presets.LhcInjection, bunches).Measure(Probe.Shape);

        // The particles lie at even quantiles, so only the bins are left to err: about 13 across the core.
        foreach (var (i, length) in lengths.Index())
        {
            Close.Absolute(80.us, shape["position"][i], 1e-3 * length);
            Close.Relative(length / (2 * Math.Sqrt(2 * exponent + 4)), shape["rms"][i], 1e-3);
            Close.Relative(length * Math.Sqrt(1 - Math.Pow(2, -1 / (exponent + 0.5))), shape["fwhm"][i], 4e-3);
            Close.Relative(length, shape["full_length"][i], 4e-3);
            Close.Absolute(exponent, shape["exponent"][i], 0.02);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void A_histogram_counts_as_a_plain_loop_does(double period)
    {
        var bins = new Histogram(-1, 1, 37);
        double[] times = [double.NaN, -1, 1, 1e300, -1e300, .. Enumerable.Range(0, 1100).Select(i => 4 * Math.Sin(i * i))];
        var expected = new long[bins.Entries];
        foreach (var time in times)
        {
            var wrapped = period > 0 ? time - period * Math.Round((time - 0.2) / period) : time;
            var position = (wrapped + 1) * 18.5;
            expected[position < 0 ? 0 : position < 37 ? 1 + (int)position : 38]++;
        }

        var counts = new long[bins.Entries];
        bins.AddTo(counts, times, centre: 0.2, period);

        Assert.Equal(expected, counts);
    }

    [Theory]
    [InlineData(0.7, 41)]
    [InlineData(3, 30)]
    [InlineData(40, 1001)]
    public void The_binomial_fit_returns_the_curve_that_was_sampled(double exponent, int samples)
    {
        var times = Linspace(-1, 1, samples);
        double Density(double time) => 5 * Math.Pow(Math.Max(0, 1 - 4 * Math.Pow((time - 0.1) / 1.3, 2)), exponent + 0.5);
        var shape = ProfileShape.Of(times, times.Select(Density));

        // The fit ends with a step of 1e-9.
        Close.Relative(5, shape.BinomialPeak, 1e-7);
        Close.Relative(0.1, shape.BinomialPosition, 1e-7);
        Close.Relative(1.3, shape.FullLength, 1e-7);
        Close.Relative(exponent, shape.Exponent, 1e-7);
    }

    [Fact]
    public void Strays_far_away_do_not_blur_a_gaussian_bunch()
    {
        var core = Enumerable.Range(0, 50_000).Select(i => MathNet.Numerics.Distributions.Normal.InvCDF(1.ns, 0.1.ns, (i + 0.5) / 50_000));
        var shape = new Simulation(Presets.LhcInjection, Still(core.Concat(Linspace(1.us, 80.us, 1000)))).Measure(Probe.Shape);

        Close.Relative(0.1.ns, shape["gaussian_sigma"][0], 2e-4);
        Close.Relative(1.ns, shape["gaussian_position"][0], 1e-5);
        Close.Relative(0.1.ns * Math.Sqrt(8 * Math.Log(2)), shape["fwhm"][0], 4e-3);
    }

    [Fact]
    public void A_bunch_across_the_end_of_a_periodic_turn_is_measured_whole()
    {
        var period = Presets.PsInjection.At(0).RevolutionPeriod;
        var shape = new Simulation(Presets.PsInjection, Still(Binomial(40_000, 1.5).Select(u => (100.ns * u + period - 1.ns) % period)), new() { Periodic = true }).Measure(Probe.Shape);

        Close.Absolute(-1.ns, shape["position"][0], 0.1.ns);
        Close.Relative(100.ns, shape["full_length"][0], 4e-3);
    }

    [Fact]
    public void A_measure_that_is_undefined_is_not_a_number()
    {
        var ring = Presets.LhcInjection with { Apertures = [Aperture.Time(0, 2.ns)] };
        var shapes = new Simulation(ring, [Still([1.ns]), Still([1.ns, 1.ns]), Still([5.ns, 6.ns])]).After(1).Measure(Probe.Shape);
        var coasting = new Simulation(Presets.PsbInjection, new Bunch { Intensity = 1, Distribution = Distribution.Coasting(1.keV) }, new() { Periodic = true }).Measure(Probe.Shape);
        var times = Linspace(-5, 5, 101);

        Assert.Equal(3, shapes.RowCount);
        Assert.All(shapes.Columns.Skip(3), column => Assert.All(shapes[column.Name], value => Assert.Equal(double.NaN, value)));
        Assert.Equal([double.NaN, double.NaN], [coasting["fwhm"][0], coasting["full_length"][0]]);
        Assert.Equal(double.NaN, ProfileShape.Of(times, times.Select(time => 1 / (1 + time * time))).FullLength);
        Assert.Equal(double.NaN, ProfileShape.Of(times, times.Select(Math.Exp)).Fwhm);
        Assert.Equal(double.NaN, ProfileShape.Of(times, new double[101]).Rms);
    }

    [Fact]
    public void No_profile_makes_the_fits_throw() => Gen.OneOf(Gen.Const(0.0), Gen.Double[-1, 5], Gen.Const(1e30)).Array[0, 12].ForAll(
        density => Assert.False(ProfileShape.Of(density.Select((_, i) => i * 1.ns), density).Fwhm < 0), count: 500);

    [Fact]
    public void A_table_is_measured_only_if_it_holds_one_profile()
    {
        var simulation = new Simulation(Presets.LhcInjection, Still(Binomial(10_000, 1).Select(u => 1.25.ns + 1.ns * u)));
        var profiles = simulation.Record(Probe.Profile);
        simulation.Run(1);

        Close.Relative(1.25.ns, ProfileShape.Of(profiles.Where("turn", 0)).Mean, 1e-6);
        Close.Refused(() => ProfileShape.Of(profiles), "2 turns", "Where");
        Close.Refused(() => ProfileShape.Of([0, 1], [1]), "2 times", "1 densities");
    }

    private static double[] Linspace(double from, double to, int count) => MathNet.Numerics.Generate.LinearSpaced(count, from, to);

    private static Bunch Still(IEnumerable<double> times, double intensity = 1e11) => Samples.Given(times, times.Select(_ => 0.0), intensity);

    /// <summary>Even quantiles of (1 − 4u²)^(μ + ½), from a sum over many small steps.</summary>
    private static IEnumerable<double> Binomial(int count, double exponent)
    {
        var (steps, sum) = (Linspace(-0.5, 0.5, 20_001), 0.0);
        double[] cumulative = [.. steps.Select((u, i) => sum += i == 0 ? 0 : Math.Pow(1 - Math.Pow(u + steps[i - 1], 2), exponent + 0.5))];
        var inverse = MathNet.Numerics.Interpolation.LinearSpline.InterpolateSorted(cumulative, steps);
        return [.. Enumerable.Range(0, count).Select(i => inverse.Interpolate((i + 0.5) / count * sum))];
    }
}
