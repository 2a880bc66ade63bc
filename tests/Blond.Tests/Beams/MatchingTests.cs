using System.Text.Json;

namespace Blond.Tests;

public class MatchingTests
{
    public static TheoryData<int> Bunches(string name) => [.. Enumerable.Range(0, new ReferenceCase(name).Inputs.Items("bunches").Length)];

    [Theory]
    [MemberData(nameof(Bunches), "matched-binomial")]
    public void Binomials_meet_each_kind_of_size(int index)
    {
        var (reference, bunch) = CheckBare("matched-binomial", index);
        reference.Check("full_length_s", bunch.Size(SizeKind.FullLength), index);
        reference.Check("emittance_eVs", bunch.Size(SizeKind.Emittance), index);

        var shift = new Shear(bunch.Well, []);
        var mean = bunch.Line.Average(x => bunch.LineAt(x) * shift.At(x));
        reference.Check("shifted_mean_dE_eV", mean, index);
        reference.Check("shifted_sigma_dE_eV", Math.Sqrt(Math.Pow(bunch.EnergySpread, 2) + bunch.Line.Average(x => bunch.LineAt(x) * Math.Pow(shift.At(x) - mean, 2))), index);
        reference.Check("shifted_covariance_eVs", bunch.Line.Average(x => bunch.LineAt(x) * x * (shift.At(x) - mean)), index);
    }

    [Theory]
    [MemberData(nameof(Bunches), "matched-gaussian")]
    public void Gaussians_meet_each_kind_of_size(int index)
    {
        var (reference, bunch) = CheckBare("matched-gaussian", index);
        reference.Check("h0_over_h_sep", bunch.Scale / bunch.Well.Depth, index);
        reference.Check("bigaussian_sigma_dE_eV", new BiGaussianCloud(bunch.Line.Sigma, null, false).EnergySpread(bunch.Well), index);
    }

    [Theory]
    [MemberData(nameof(Bunches), "matched-action")]
    public void Families_in_action_meet_each_kind_of_size(int index)
    {
        var (reference, bunch) = CheckBare("matched-action", index);
        reference.Check("full_length_s", bunch.Size(SizeKind.FullLength), index);
        reference.Check("emittance_eVs", bunch.Size(SizeKind.Emittance), index);
        reference.Check("x0_eVs", new AreaTable(bunch.Well).At(bunch.Scale), index);
    }

    [Theory]
    [MemberData(nameof(Bunches), "matched-inductance")]
    public void A_reactance_distorts_the_well(int index)
    {
        var (reference, inputs, ringInputs) = Load("matched-inductance", index);
        var bunch = Match(ringInputs.ToRing().WithImpedances(new ConstantZOverN(inputs.Number("z_over_n_Ohm"))), inputs, Grid.PerBucket(1024)).Bunches[0].Matched!;
        var bare = Match(ringInputs.ToRing(), inputs).Bunches[0].Matched!;

        reference.Check("h0_eV", bunch.Scale, index);
        reference.Check("mean_dt_s", bunch.Line.Mean, index);
        reference.Check("rms_s", bunch.Line.Sigma, index);
        reference.Check("sigma_dE_eV", bunch.EnergySpread, index);
        reference.Check("h0_length_s", bunch.Size(SizeKind.FullLength), index);
        reference.Check("emittance_eVs", bunch.Size(SizeKind.Emittance), index);
        reference.Check("peak_density_per_s", bunch.Line.At(bunch.Well.Center), index);
        reference.Check("bare_rms_s", bare.Line.Sigma, index);
        reference.Check("bare_emittance_eVs", bare.Size(SizeKind.Emittance), index);
    }

    [Theory]
    [MemberData(nameof(Bunches), "matched-resonator")]
    public void A_resonator_distorts_the_well(int index)
    {
        var (reference, inputs, ringInputs) = Load("matched-resonator", index);
        var (mode, bare) = (inputs.GetProperty("resonator"), Match(ringInputs.ToRing(), inputs).Bunches[0].Matched!);
        var ring = ringInputs.ToRing().WithImpedances(new Resonator(mode.Number("shunt_impedance_Ohm"), mode.Number("frequency_Hz"), mode.Number("quality")));
        var injection = Match(ring, inputs, Grid.PerBucket((int)(60 * bare.Well.Turn.RfPeriod / bare.Line.Sigma)));
        var (bunch, beam) = (injection.Bunches[0].Matched!, injection.SmoothBeam());
        var voltage = injection.Stations[0].Wakes.StartSteady(beam.Passage, beam.Charge);

        reference.Check("h0_eV", bunch.Scale, index);
        reference.Check("rms_s", bunch.Line.Sigma, index);
        reference.Check("fwhm_s", bunch.Fwhm, index);
        reference.Check("sigma_dE_eV", bunch.EnergySpread, index);
        reference.Check("emittance_eVs", bunch.Size(SizeKind.Emittance), index);
        reference.Check("centre_shift_s", bunch.Well.Center - bare.Well.Center, index);
        reference.Check("mean_shift_s", bunch.Line.Mean - bare.Line.Mean, index);
        reference.Check("loss_per_turn_eV", -ring.Species.Charge * beam.Charge.Zip(voltage, (charge, volts) => charge * volts).Sum() / beam.Charge.Sum(), index);
        reference.Check("line_density_per_s", inputs.Numbers("density_dt_s").Select(bunch.Line.At), index);
        reference.Check("bare_centre_s", bare.Well.Center, index);
        reference.Check("bare_mean_dt_s", bare.Line.Mean, index);
        reference.Check("bare_rms_s", bare.Line.Sigma, index);
    }

    [Fact]
    public void A_users_density_gives_the_family_that_it_spells_out()
    {
        MatchedBunch Matched(Distribution distribution) => Samples.Inject(Presets.SpsInjection, null, Samples.LhcBunch() with { Distribution = distribution }).Bunches[0].Matched!;
        var size = BunchSize.Fwhm(1.5.ns);
        var (own, builtIn) = (Matched(Distribution.Of(x => 7 * Math.Pow(1 - x, 1.5), size)), Matched(Distribution.Binomial(1.5, size)));

        Close.Relative(builtIn.Scale, own.Scale, 1e-9);
        Close.Relative(builtIn.EnergySpread, own.EnergySpread, 1e-9);
    }

    [Fact]
    public void A_Gaussian_of_the_natural_energy_spread_is_the_radiation_equilibrium()
    {
        var ring = Presets.FccEeTop;
        double Length(Distribution distribution) => Samples.Inject(ring, null, Samples.LhcBunch() with { Distribution = distribution }).Bunches[0].Matched!.Line.Sigma;

        Close.Relative(Length(Distribution.Haissinski), Length(Distribution.Gaussian(BunchSize.EnergySpread(Equilibrium.Of(ring).SigmaE))), 1e-9);
        Close.Refused(() => new Simulation(Presets.LhcInjection, Samples.LhcBunch() with { Distribution = Distribution.Haissinski }), "Ring.Radiation");
    }

    [Fact]
    public void A_short_Gaussian_is_the_same_in_action_as_in_H()
    {
        var bunch = Samples.LhcBunch() with { Distribution = Distribution.Gaussian(BunchSize.Rms(5.ps), inAction: true) };
        var (matched, bucket) = (Samples.Inject(Presets.LhcInjection, null, bunch).Bunches[0].Matched!, Bucket.Of(Presets.LhcInjection));

        // In a linear RF, σ_E/σ_t is ω times half the height; the curvature of the RF changes that by (ωσ_t)², 1e-4.
        Close.Relative(5.ps * Math.PI / (bucket.End - bucket.Start) * bucket.Height, matched.EnergySpread, 1e-4);
    }

    [Fact]
    public void A_Gaussian_that_the_separatrix_cuts_warns_once()
    {
        IEnumerable<string> Codes(double sigma) =>
            new Simulation(Presets.LhcInjection, (Samples.LhcBunch(10) with { Distribution = Distribution.Gaussian(BunchSize.Rms(sigma)) }).Train(3, 10)).Warnings.Select(warning => warning.Code);

        Assert.Equal(["gaussian-cut"], Codes(0.46.ns));
        Assert.Empty(Codes(0.25.ns));
    }

    [Fact]
    public void A_beam_that_cannot_be_stationary_is_refused_with_the_intensity_reached()
    {
        // A resistive loss of the order of the RF voltage leaves no bucket.
        var ring = Presets.LhcInjection.WithImpedances(new Resonator(2.MOhm, 300.MHz, 1));
        var bunch = Samples.LhcBunch(10, 3e11) with { Distribution = Distribution.Binomial(2, BunchSize.Emittance(0.05.eVs)) };

        var message = Assert.Throws<InputException>(() => new Simulation(ring, bunch)).Message;
        Assert.Contains("residual", message, StringComparison.Ordinal);
        var reached = double.Parse(System.Text.RegularExpressions.Regex.Match(message, @"reached is (\S+)\. ").Groups[1].Value, System.Globalization.CultureInfo.InvariantCulture);
        Assert.InRange(reached, 1e9, 3e11);
        Assert.Equal(10, new Simulation(ring, bunch with { Intensity = 0.95 * reached }).Beam.Count);
    }

    [Fact]
    public void Impossible_bunches_are_refused_with_value_cause_and_remedy()
    {
        static void Refused(Func<Bunch> bunch, params string[] fragments) => Close.Refused(() => new Simulation(Presets.LhcInjection, bunch()), fragments);
        static Bunch Of(Distribution distribution) => Samples.LhcBunch(10) with { Distribution = distribution };

        Refused(() => Samples.LhcBunch(0), "macroparticles", "is 0");
        Refused(() => Samples.LhcBunch(10, -1), "intensity", "-1");
        Refused(() => Samples.LhcBunch(long.MaxValue), "this machine has");
        Refused(() => Samples.LhcBunch(10) with { Bucket = 35640 }, "0 to 35639");
        Refused(() => Samples.LhcBunch(10) with { PhaseOffset = double.NaN }, "NaN");
        Refused(() => Of(Distribution.Binomial(2, BunchSize.FullLength(3.ns))), "3 ns", "at most 2.495 ns", "smaller");
        Refused(() => Of(Distribution.Gaussian(BunchSize.Emittance(2))), "at most 1.239 eV s");
        Refused(() => Of(Distribution.Gaussian(BunchSize.Rms(1.ns))), "larger than its bucket");
        Refused(() => Of(Distribution.Gaussian(BunchSize.FullLength(1.ns))), "no full length");
        Refused(() => Of(Distribution.Binomial(-1, BunchSize.Rms(0.1.ns))), "above −1");
        Refused(() => Of(Distribution.BiGaussian(0.3)), "300 ms", "larger than its bucket");
        Refused(() => Of(Distribution.Of(x => 0.5 - x, BunchSize.Rms(0.1.ns))), "not negative");
        Refused(() => Samples.Given([], []), "macroparticles", "is 0");
        Refused(() => Samples.Given([0, double.NaN], [0, 0]), "NaN", "index 1");
        Refused(() => Samples.Given([0], [0]) with { Bucket = 2 }, "absolute times");
        Close.Refused(() => new Simulation(Presets.LhcInjection, []), "0 bunches");
    }

    [Fact]
    public void A_slip_of_units_is_refused_in_a_ring_with_impedance_too()
    {
        static void Refused(Distribution distribution, string fragment) =>
            Close.Refused(() => new Simulation(Presets.LhcInjection.WithImpedances(new Resonator(25.kOhm, 4.GHz, 1)), Samples.LhcBunch(10) with { Distribution = distribution }), fragment);
        double[] nanoseconds = [.. Enumerable.Range(-50, 101).Select(i => i / 100.0)];

        Refused(Distribution.BiGaussian(0.3), "larger than its bucket");
        Refused(Distribution.FromLineDensity(nanoseconds, nanoseconds.Select(time => 0.25 - time * time)), "times are in s");
        Refused(Distribution.Particles([1e8, -2e7], [1e-9, 1.2e-9]), "times first");
    }

    [Fact]
    public void A_bunch_that_comes_in_parts_warns()
    {
        static IEnumerable<string> Codes(Ring ring, BunchSize size) =>
            new Simulation(ring, Samples.LhcBunch(10) with { Distribution = Distribution.Binomial(1.5, size) }).Warnings.Select(warning => warning.Code);

        Assert.Equal(["bunch-split"], Codes(Presets.SpsInjection.WithRf(new RfSystem(924, 1.kV), new RfSystem(4620, 4.5.MV)), BunchSize.Emittance(0.35)));
        Assert.Empty(Codes(Presets.SpsInjection, BunchSize.Emittance(0.35)));
    }

    [Fact]
    public void A_size_that_lies_in_the_jump_of_a_double_well_is_refused()
    {
        var ring = Presets.PsbInjection.WithRf(new RfSystem(1, 8.kV, Math.PI), new RfSystem(2, 6.kV, Math.PI + 0.02));

        Close.Refused(() => new Simulation(ring, Samples.LhcBunch(10) with { Distribution = Distribution.Binomial(1, BunchSize.FullLength(200.ns)) }), "second minimum", "emittance");
    }

    private static (ReferenceCase Reference, JsonElement Inputs, JsonElement RingInputs) Load(string name, int index)
    {
        var reference = new ReferenceCase(name);
        var inputs = reference.Inputs.Items("bunches")[index];
        return (reference, inputs, reference.Inputs.Items("rings")[inputs.Integer("ring")]);
    }

    private static Injection Match(Ring ring, JsonElement inputs, Grid? grid = null) =>
        Samples.Inject(ring, grid, new Bunch { Intensity = inputs.Number("intensity", 0), Distribution = inputs.ToDistribution() });

    private static (ReferenceCase Reference, MatchedBunch Bunch) CheckBare(string name, int index)
    {
        var (reference, inputs, ringInputs) = Load(name, index);
        var bunch = Match(ringInputs.ToRing(), inputs).Bunches[0].Matched!;
        reference.Check("h0_eV", bunch.Scale, index);
        reference.Check("centre_s", bunch.Well.Center, index);
        reference.Check("mean_dt_s", bunch.Line.Mean, index);
        reference.Check("rms_s", bunch.Line.Sigma, index);
        reference.Check("fwhm_s", bunch.Fwhm, index);
        reference.Check("sigma_dE_eV", bunch.EnergySpread, index);
        reference.Check("line_density_per_s", inputs.Numbers("density_dt_s").Select(bunch.Line.At), index);
        return (reference, bunch);
    }
}
