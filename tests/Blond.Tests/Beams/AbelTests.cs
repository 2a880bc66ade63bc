using MathNet.Numerics;

namespace Blond.Tests;

public class AbelTests
{
    private static readonly ReferenceCase Reference = new("abel-inversion");
    private static readonly Ring Ring = Reference.Inputs.GetProperty("ring").ToRing();

    [Fact]
    public void A_binomial_line_density_inverts_to_a_binomial()
    {
        var pair = Reference.Inputs.GetProperty("pair");
        var (exponent, kinetic, top, intervals) = (pair.Number("exponent"), pair.Number("A_per_eV"), pair.Number("h0_eV"), pair.Integer("intervals"));
        double[] shares = [.. Enumerable.Range(0, intervals + 1).Select(i => (double)i / intervals)];
        var inversion = new AbelInversion([.. shares.Select(share => share * top)], [.. shares.Select(share => Math.Pow(1 - share, exponent + 0.5))], kinetic);
        double[] found = [.. pair.Numbers("levels").Select(level => inversion.At(level * top))];

        Reference.Check("pair_discrete", found);

        // The error falls as the 3/2 power of the spacing.
        Close.ToPeak(Reference.Expected("pair_exact").Numbers(), found, Math.Pow(intervals, -1.5));
    }

    [Fact]
    public void The_halves_of_a_profile_differ_in_an_accelerating_well()
    {
        var (well, profile) = (Bucket.Of(Ring).Well, (MeasuredLineDensity)CosineSquared());
        var bunch = profile.Match(well, []);

        Reference.Check("centre_s", well.Center);
        Reference.Check("early_per_eVs", Reference.Inputs.Numbers("levels_eV").Select(profile.Invert(well, -1).At));
        Reference.Check("late_per_eVs", Reference.Inputs.Numbers("levels_eV").Select(profile.Invert(well, 1).At));
        Reference.Check("mean_dt_s", bunch.Line.Mean);
        Reference.Check("rms_s", bunch.Line.Sigma);
        Reference.Check("sigma_dE_eV", bunch.EnergySpread);
    }

    [Theory]
    [InlineData(ProfileHalf.Both)]
    [InlineData(ProfileHalf.Early)]
    [InlineData(ProfileHalf.Late)]
    public void In_a_stationary_well_each_half_gives_the_profile_back(ProfileHalf half)
    {
        List<Warning> warnings = [];
        var bunch = ((MeasuredLineDensity)CosineSquared(half, baseline: 0.3)).Match(Bucket.Of(Ring with { Ramp = Ramp.Momentum(26.GeV) }).Well, warnings);

        Reference.Check("stationary_rms_s", bunch.Line.Sigma);
        Reference.Check("stationary_sigma_dE_eV", bunch.EnergySpread);
        Assert.Empty(warnings);
    }

    [Fact]
    public void The_profile_of_a_distorted_bunch_gives_that_bunch_back()
    {
        var ring = Presets.LhcInjection.WithImpedances(new Resonator(50.kOhm, 1.GHz, 1));
        var bunch = Samples.LhcBunch(10, 3e11);
        var original = Samples.Inject(ring, null, bunch).Bunches[0].Matched!;
        var times = Generate.LinearSpaced(401, 0, 2.4.ns);
        var start = Samples.Inject(ring, null, bunch with { Distribution = Distribution.FromLineDensity(times.Select(time => time + 1.us), times.Select(original.Line.At)) }).Bunches[0];

        // The peak is found between samples 6 ps apart, on a profile whose wake moves it by 90 ps.
        Close.Absolute(original.Well.Center, start.Matched!.Well.Center, 1.ps);
        Close.Relative(original.Line.Sigma, start.Matched.Line.Sigma, 2e-3);
        Close.Relative(original.EnergySpread, start.Matched.EnergySpread, 2e-3);
        Assert.Empty(start.Warnings);
    }

    [Fact]
    public void A_profile_that_cannot_be_stationary_warns()
    {
        var times = Generate.LinearSpaced(201, -1, 1);
        var rippled = Distribution.FromLineDensity(times.Select(time => time.ns), times.Select(time => (1 - time * time) * (1 + 0.4 * Math.Cos(15 * time))));

        Assert.Contains("profile-not-stationary", new Simulation(Presets.SpsInjection, Samples.LhcBunch(10) with { Distribution = rippled }).Warnings.Select(warning => warning.Code));
    }

    [Fact]
    public void A_record_that_ends_on_the_slope_warns_and_a_noisy_baseline_is_averaged()
    {
        var random = new Random(3);
        BunchStart Start(double halfWidth, double noise)
        {
            var times = Generate.LinearSpaced(401, -halfWidth, halfWidth);
            var density = times.Select(time => Math.Exp(-time * time / 2) + (Math.Abs(time) > 4 ? noise * (2 * random.NextDouble() - 1) : 0));
            return Samples.Inject(Presets.SpsInjection, null, Samples.LhcBunch(10) with { Distribution = Distribution.FromLineDensity(times.Select(time => 0.3.ns * time), density) }).Bunches[0];
        }

        Assert.Contains("profile-cut", Start(2, 0).Warnings.Select(warning => warning.Code));

        // Twenty samples leave 0.1% of the peak in the baseline; one sample would leave up to 1%, and a bunch 4% too short.
        Close.Relative(0.3.ns, Start(6, 0.01).Matched!.Line.Sigma, 0.015);
    }

    [Theory]
    [InlineData(-1, 0.005)]
    [InlineData(1, 0.005)]
    [InlineData(1, 0.01)]
    public void A_faint_tail_beyond_the_bucket_is_cut_with_a_warning(int side, double level)
    {
        // A bunch of ±400 ns in a bucket of ±504 ns, with a pedestal on one side out to 600 ns.
        var times = Generate.LinearSpaced(351, -700, 700);
        BunchStart Start(double pedestal)
        {
            double Density(double time) => Math.Max(Math.Pow(Math.Max(0, 1 - time * time / (400 * 400)), 1.5), side * time is > 0 and < 600 ? pedestal : 0);
            var distribution = Distribution.FromLineDensity(times.Select(time => time.ns), times.Select(Density));
            return Samples.Inject(Presets.PsbInjection, null, Samples.LhcBunch(10) with { Intensity = 0, Distribution = distribution }).Bunches[0];
        }

        var start = Start(level);
        Assert.Contains("profile-tail", start.Warnings.Select(warning => warning.Code));
        Assert.DoesNotContain("profile-tail", Start(0).Warnings.Select(warning => warning.Code));

        // (1 − t²/a²)^1.5 has σ = a/√6. The pedestal that stays in the bucket holds up to 0.25% of the charge at 2.8 σ, and adds 0.9% to σ.
        Close.Relative(400.ns / Math.Sqrt(6), start.Matched!.Line.Sigma, 0.015);
        Close.Refused(() => Start(0.2), "larger than its bucket", "pedestal");
    }

    [Fact]
    public void Profiles_that_fix_no_distribution_are_refused()
    {
        var times = Generate.LinearSpaced(101, -1, 1);
        Simulation In(Ring ring, double halfLength, Func<double, double> shape) =>
            new(ring, Samples.LhcBunch(10) with { Distribution = Distribution.FromLineDensity(times.Select(time => time * halfLength), times.Select(shape)) });

        Close.Refused(() => In(Presets.LhcInjection, 2.ns, x => 1 - x * x), "larger than its bucket");
        Close.Refused(() => In(Presets.LhcInjection, 1.ns, x => x * x - 1), "negative pulse");
        Close.Refused(() => In(Presets.PsbInjection.WithRf(new RfSystem(1, 8.kV, Math.PI), new RfSystem(2, 6.kV, Math.PI)), 300.ns, x => 1 - x * x), "second minimum");
    }

    private static Distribution CosineSquared(ProfileHalf half = ProfileHalf.Both, double baseline = 0)
    {
        var profile = Reference.Inputs.GetProperty("profile");
        var shares = Generate.LinearSpaced(profile.Integer("samples"), -0.5, 0.5);
        return Distribution.FromLineDensity(
            shares.Select(share => profile.Number("peak_s") + share * profile.Number("length_s")), shares.Select(share => baseline + Math.Pow(double.CosPi(share), 2)), half);
    }
}
