namespace Blond.Tests;

/// <summary>The tabulated values were computed apart from this library, by quadrature in Python.</summary>
public class RfProgramDesignTests
{
    private static readonly Ring Ps = Presets.PsInjection.WithRf(new RfSystem(9, 200.kV)) with { Ramp = Ramp.Momentum(Curve.Of(time => 4.GeV + 46.GeV * time)) };

    [Theory]
    [InlineData(0, 4.97739, 138097, 153081, 132063, 0.400712, 2.13562, 2.14268)]
    [InlineData(0.1, 9.34135, 119972, 143246, 116728, 0.783666, 1.00597, 0.99892)]
    public void Voltages_phases_and_sizes_are_those_of_the_reference(
        double time, double area, double forArea, double lengthened, double forFilling, double emittance, double lengthening, double flatPhase)
    {
        var bunch = new Bunch { Intensity = 0, Distribution = Distribution.Binomial(1, BunchSize.FullLength(30.ns)) };

        Close.Relative(area, Bucket.Over(Ps, [time])["area"][0], 1e-4);
        Close.Relative(forArea, RfProgram.VoltageForArea(Ps, 2, [time]).At(time), 1e-4);
        Close.Relative(lengthened, RfProgram.VoltageForArea(Ps, 2, [time], ring => RfProgram.Lengthening(ring, 2, 0.3)).At(time), 1e-4);
        Close.Relative(forFilling, RfProgram.VoltageForFilling(Ps, 1, 0.8, [time]).At(time), 1e-4);
        Close.Relative(emittance, Matching.Of(Ps with { StartTime = time }, bunch)["emittance"][0], 1e-4);
        Close.Relative(lengthening, RfProgram.Lengthening(Ps, 2, 0.3).Phase.At(time), 1e-4);
        Close.Relative(83077, RfProgram.FlatPotential(Ps, 2).Voltage.At(time), 1e-4);
        Close.Relative(flatPhase, RfProgram.FlatPotential(Ps, 2).Phase.At(time), 1e-4);
    }

    [Theory]
    [InlineData(0, 200e3, 0)]
    [InlineData(0.1, 200e3, 1)]
    [InlineData(0, -200e3, 2)]
    [InlineData(0.1, -200e3, -1)]
    public void A_second_system_changes_the_focusing_and_not_the_centre_for_any_sign_and_phase(double time, double voltage, double phase)
    {
        var ring = Ps.WithRf(new RfSystem(9, voltage, phase)) with { StartTime = time };
        Bucket With(RfSystem second) => Bucket.Of(ring.WithRf(ring.Stations[0].Rf[0], second));
        var alone = Bucket.Of(ring);
        var change = 3 * 0.1 / Math.Abs(Math.Cos(alone.SynchronousPhase));

        Close.Absolute(alone.Center, With(RfProgram.Shortening(ring, 3, 0.1)).Center, 1e-15);
        Close.Relative(alone.SynchrotronFrequency * Math.Sqrt(1 + change), With(RfProgram.Shortening(ring, 3, 0.1)).SynchrotronFrequency, 1e-6);
        Close.Relative(alone.SynchrotronFrequency * Math.Sqrt(1 - change), With(RfProgram.Lengthening(ring, 3, 0.1)).SynchrotronFrequency, 1e-6);
        Close.Absolute(0, With(RfProgram.FlatPotential(ring, 3)).SynchrotronFrequency, 2e-3 * alone.SynchrotronFrequency);

        // The area that was asked for comes back, with the sign of the voltage kept.
        var designed = RfProgram.VoltageForArea(ring, 3, [time], trial => RfProgram.FlatPotential(trial, 2));
        var main = ring.WithRf(new RfSystem(9, designed, phase));
        Close.Relative(3, Bucket.Of(main.WithRf(main.Stations[0].Rf[0], RfProgram.FlatPotential(main, 2))).Area, 1e-6);
        Assert.Equal(Math.Sign(voltage), Math.Sign(designed.At(time)));
    }

    [Fact]
    public void A_stationary_bucket_needs_the_square_of_its_area_in_voltage_however_the_stations_share_it()
    {
        var ring = Presets.LhcInjection with { Stations = [new() { Rf = [new(35640, 1.MV)] }, new() { Rf = [new(35640, 5.MV)] }] };
        var voltage = RfProgram.VoltageForArea(ring, Curve.Linear([0, 1], [Bucket.Of(ring).Area, 2 * Bucket.Of(ring).Area]), [0, 1]);

        Close.Relative(6.MV, voltage.At(0), 1e-9);
        Close.Relative(24.MV, voltage.At(1), 1e-9);
    }

    [Fact]
    public void The_second_system_follows_a_knob_and_allocates_nothing()
    {
        var main = new RfSystem(9, Curve.Knob("voltage", 200.kV));
        var simulation = new Simulation(Ps.WithRf(main, RfProgram.FlatPotential(Ps.WithRf(main), 2)), Samples.Given([0], [0]));
        simulation.Set("voltage", 150.kV);

        Close.Relative(RfProgram.FlatPotential(Ps.WithRf(new RfSystem(9, 150.kV)), 2).Voltage.At(0), simulation.Measure(Probe.Rf)["voltage"][1], 1e-12);
        var tracker = simulation.After(300).Tracker;
        Assert.Equal(0, Samples.BytesOf(() => tracker.Advance(10)));
    }

    [Fact]
    public void An_iso_adiabatic_rise_shortens_the_synchrotron_period_evenly()
    {
        var voltage = RfProgram.IsoAdiabatic(0.5.kV, 8.kV, start: 1, duration: 2);

        Close.ToPeak([500, 500, 1280, 8000, 8000], [.. new[] { 0, 1, 2, 3, 4.0 }.Select(voltage.At)], 1e-14);
        Close.Relative(3 / Math.Sqrt(500) / 4 + 1 / Math.Sqrt(8000) / 4, 1 / Math.Sqrt(voltage.At(1.5)), 1e-14);
    }

    [Fact]
    public void The_sizes_of_a_short_matched_bunch_are_those_of_a_parabolic_well()
    {
        Bunch Of(Distribution distribution, int bucket) => new() { Intensity = 0, Distribution = distribution, Bucket = bucket };
        var sizes = Matching.Of(Presets.LhcInjection, [Of(Distribution.Gaussian(BunchSize.Rms(2.ps)), 0), Of(Distribution.Binomial(0.5, BunchSize.FullLength(10.ps)), 1)]);

        // A parabola of half-length a has ∫λ² = 3/5a.
        Close.ToPeak([2.ps, 5.ps / 0.6 / (2 * Math.Sqrt(Math.PI))], sizes["effective_length"], 1e-4);
        Close.ToPeak([2.35482 * 2.ps, 10.ps / Math.Sqrt(2)], sizes["fwhm"], 1e-4);
        Assert.True(double.IsNaN(sizes["full_length"][0]));
        Close.Relative(Math.Sin(Math.PI * 35640 / Presets.LhcInjection.At(0).RevolutionPeriod * 5.ps), sizes["filling"][1], 1e-6);
        Close.Relative(4 * Math.PI * sizes["sigma_dt"][0] * sizes["sigma_dE"][0], sizes["emittance"][0], 1e-4);
        Close.Refused(() => Matching.Of(Presets.LhcInjection, Of(Distribution.BiGaussian(1.ps), 0)), "not a matched one");
    }

    [Fact]
    public void The_table_of_the_bucket_has_no_numbers_where_the_voltage_is_too_low()
    {
        var table = Bucket.Over(Ps.WithRf(new RfSystem(9, Curve.Linear([0, 0.01], [200.kV, 50.kV])) { Noise = Noise.Samples([0.1]) }), [0, 0.01]);

        Assert.Equal([false, true], table["area"].Select(double.IsNaN));
        Close.Relative(46.GeV * Ps.Circumference / Constants.SpeedOfLight, table["energy_gain"][1], 1e-5);
    }

    [Fact]
    public void What_cannot_be_designed_is_refused_with_the_nearest_that_can()
    {
        var doubled = Presets.PsInjection.WithRf(new RfSystem(9, 80.kV), new RfSystem(18, 80.kV));

        Close.Refused(() => RfProgram.VoltageForArea(Ps, 2, [0, 0.1]), "crosses transition");
        Close.Refused(() => RfProgram.VoltageForArea(Ps, 1e-12, [0]), "so small a bucket");
        Close.Refused(() => RfProgram.VoltageForArea(Presets.PsInjection with { Ramp = Ramp.KineticEnergy(Curve.Step(0, 0.1, 2.GeV, 3.GeV)) }, 1e-4, [0.05]), "so small a bucket", "The nearest is 0.000");
        Close.Refused(() => RfProgram.VoltageForArea(Ps with { Optics = Optics.FromGammaTransition(Ps.At(0).Gamma) }, 2, [0]), "at transition");
        Close.Refused(() => RfProgram.VoltageForArea(Presets.LhcInjection, 1e4, [0]), "unstable", "The nearest is");
        Close.Refused(() => RfProgram.VoltageForArea(Ps, 1e4, [0]), "half of the kinetic energy", "The nearest is");

        // The preset's 4.4119 eV s, at twice the harmonic.
        Close.Refused(() => RfProgram.VoltageForArea(doubled, 0.5, [0]), "other RF systems", "The nearest is 1.56 eV s, with 0 V");
        Close.Refused(() => RfProgram.VoltageForFilling(Ps, 1, 85, [0]), "filling is 85");
        Close.Refused(() => RfProgram.VoltageForArea(Ps, 2, [0], ring => RfProgram.Lengthening(ring, 1, 0.3)), "2 or more");
        Close.Refused(() => Bucket.Over(Ps.WithRf(new RfSystem(9, Curve.PerTurn([1.MV]))), [0]), "per-turn");
        Close.Refused(() => RfProgram.FlatPotential(Ps.WithRf(new RfSystem(9, 110.kV)), 2), "more than 128.5");
        Close.Refused(() => RfProgram.Shortening(Ps with { Stations = [Ps.Stations[0], new() { Rf = [new(9, 1.kV, 0.1)] }] }, 2, 0.1), "same phase");
        Close.Refused(() => RfProgram.IsoAdiabatic(0, 8.kV, 0, 1), "for ever");
    }
}
