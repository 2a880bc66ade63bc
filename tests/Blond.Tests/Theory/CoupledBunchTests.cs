namespace Blond.Tests;

public class CoupledBunchTests
{
    private static readonly ReferenceCase Reference = new("robinson");
    private static readonly Ring Bare = Presets.PsInjection.WithRf(new RfSystem(7, 165.kV)) with { Ramp = Ramp.TotalEnergy(13.GeV) };

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Robinson_rates_match_an_independent_calculation(int side)
    {
        var ring = Bare.WithImpedances(AtSideband(Bare, 2, 1 - 2 * side));
        double[] Column(Table[] tables, string name) => [.. tables.Select(table => Assert.Single(table[name]))];
        Table[] modes = [.. Reference.Inputs.Numbers("sigmas_s").Select(sigma => Modes.CoupledBunch(ring, Gaussian(4e12, sigma)))];

        Reference.Check("first_order_rate_1_s", Column(modes, "first_order_rate"), side);
        Reference.Check("growth_rate_1_s", Column(modes, "growth_rate"), side);
        Reference.Check("frequency_Hz", Column(modes, "frequency"), side);
        if (side == 0)
        {
            // The reference is the dispersion relation of a dipole whose frequency falls linearly with the action. It fails for the longest bunch.
            Reference.Check("rate_with_spread_1_s", Column(modes[..^1], "rate_with_spread"));
        }
        else
        {
            Assert.All(Column(modes, "rate_with_spread"), rate => Assert.True(double.IsNaN(rate)));
        }
    }

    /// <summary>The resonator is 60 times as wide as the damping is fast, so the two rates add to about that share.</summary>
    [Fact]
    public void Radiation_damps_every_mode_but_stays_out_of_the_first_order_rate()
    {
        var bare = new Ring
        {
            Species = Species.Electron,
            Circumference = 240,
            Ramp = Ramp.TotalEnergy(2.5.GeV),
            Optics = new Optics(5e-4),
            Radiation = Radiation.FromParameters(energyLoss: 500.keV, dampingTime: 4.ms, energySpread: 9e-4),
            Stations = [new Station { Rf = [new RfSystem(80, 1.4.MV)] }],
        };
        var resonance = 400 / bare.At(0).RevolutionPeriod + Bucket.Of(bare).SynchrotronFrequency;
        var bunch = Gaussian(5e10, 20.ps);

        var driven = Modes.CoupledBunch(bare.WithImpedances(new Resonator(1.MOhm, resonance, 40_000)), bunch);

        Assert.All(Modes.CoupledBunch(bare, bunch, count: 4)["growth_rate"], rate => Close.Relative(-1 / 4.ms, rate, 1e-9));
        Assert.InRange(driven["first_order_rate"][0], 80, 110);
        Close.Absolute(driven["first_order_rate"][0] - 1 / 4.ms, driven["growth_rate"][0], 0.03 * driven["first_order_rate"][0]);
    }

    [Fact]
    public void Seven_bunches_have_one_growing_and_one_damped_mode()
    {
        var modes = Modes.CoupledBunch(Bare.WithImpedances(AtSideband(Bare, 9, 1)), Gaussian(1.5e11, 1.ns), count: 7);

        Assert.Equal([0, 1, 2, 3, 4, 5, 6], modes["mode"]);
        Reference.Check("coupled_first_order_rate_1_s", modes["first_order_rate"]);
        Reference.Check("coupled_growth_rate_1_s", modes["growth_rate"]);
        Reference.Check("coupled_frequency_Hz", modes["frequency"]);

        // Mode 1 grows a million times more slowly than its frequencies spread, and with the shift of the steady voltage it lies inside that spread.
        Assert.False(modes["rate_with_spread"][1] > modes["growth_rate"][1]);
    }

    [Fact]
    public void A_source_known_only_on_the_real_axis_gives_the_same_rate()
    {
        var modes = Modes.CoupledBunch(Bare.WithImpedances(new Opaque(AtSideband(Bare, 2, 1))), Gaussian(4e12, 3.3.ns));

        Reference.Check("growth_rate_1_s", modes["growth_rate"][0], 0, 1);
        Reference.Check("rate_with_spread_1_s", modes["rate_with_spread"][0], 1);
    }

    [Fact]
    public void Below_transition_the_lower_sideband_drives()
    {
        var ring = Presets.PsInjection;
        double Rate(int side) => Modes.CoupledBunch(ring.WithImpedances(AtSideband(ring, 2, side)), Gaussian(1e11, 3.ns))["growth_rate"][0];

        Assert.True(Rate(-1) > 0);
        Close.Relative(-Rate(-1), Rate(1), 0.01);
    }

    [Fact]
    public void A_rigid_bunch_does_not_feel_its_own_inductance_and_its_length_is_that_of_the_distorted_well()
    {
        var ring = Bare.WithImpedances(new ConstantZOverN(20));
        var bunch = new Bunch { Intensity = 4e12, Distribution = Distribution.Binomial(2, BunchSize.Emittance(1.5.eVs)) };
        var sigma = Samples.Inject(ring, null, bunch).Bunches[0].Matched!.Line.Sigma;
        var (modes, period) = (Modes.CoupledBunch(ring, bunch), ring.At(0).RevolutionPeriod);

        // Averaged over a Gaussian, the slope of the RF falls by exp(−ω²σ²/2). Kicks once a turn add 5e-7.
        Assert.True(sigma > 1.02 * Samples.Inject(Bare, null, bunch).Bunches[0].Matched!.Line.Sigma);
        Close.Relative(Bucket.Of(ring).SynchrotronFrequency * Math.Exp(-Math.Pow(Math.Tau * 7 / period * sigma, 2) / 4), modes["frequency"][0], 1e-6);
        Close.Absolute(0, modes["growth_rate"][0], 1e-9);
    }

    [Fact]
    public void Beams_without_such_modes_are_refused()
    {
        var ring = Bare.WithImpedances(AtSideband(Bare, 2, 0));
        Close.Refused(() => Modes.CoupledBunch(ring, Gaussian(1e11, 1.ns), count: 3), "3 bunches", "7 buckets");
        Close.Refused(() => Modes.CoupledBunch(ring, Gaussian(1e11, 1.ns), count: 0), "number of bunches");
        Close.Refused(() => Modes.CoupledBunch(ring, new Bunch { Intensity = 1, Distribution = Distribution.BiGaussian(1e-18) }), "too many lines");
        Close.Refused(() => Modes.CoupledBunch(ring, Gaussian(1e14, 1.ns)), "cannot give that back");
        Close.Refused(() => Modes.CoupledBunch(ring, Gaussian(1e11, 200.ns)), "larger than its bucket");
        Close.Refused(() => Modes.CoupledBunch(ring, new Bunch { Intensity = 1, Distribution = Distribution.Coasting(1.MeV) }), "not placed in a bucket");
    }

    private static Resonator AtSideband(Ring ring, int harmonic, int side) =>
        new(40.kOhm, harmonic / ring.At(0).RevolutionPeriod + side * Bucket.Of(ring).SynchrotronFrequency, 5000);

    private static Bunch Gaussian(double intensity, double sigma) => new() { Intensity = intensity, Distribution = Distribution.Gaussian(BunchSize.Rms(sigma)) };

    private sealed record Opaque(Resonator Inner) : IImpedance
    {
        /// <summary>It matches the beam at once, where the default solver would first resolve the whole wake.</summary>
        public Solver Solver => Solver.Periodic;

        public Complex Impedance(double frequency) => frequency >= 0 ? Inner.Impedance(frequency) : throw new ArgumentOutOfRangeException(nameof(frequency));
    }
}
