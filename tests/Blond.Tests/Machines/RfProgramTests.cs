namespace Blond.Tests;

public class RfProgramTests
{
    /// <summary>An SPS-like ring whose RF is 200 Hz off its design frequency.</summary>
    private static readonly Ring OffDesign = (Presets.SpsInjection with { Circumference = 6911.5, Ramp = Ramp.Momentum(26.GeV), Optics = Optics.FromGammaTransition(18) })
        .WithRf(new RfSystem(4620, 2.MV) { FrequencyOffset = 200 });

    [Theory]
    [InlineData("map-modulation")]
    [InlineData("map-slip-stacking")]
    public void Phases_slip_and_frequencies_follow_their_programs(string name)
    {
        var reference = new ReferenceCase(name);
        var ring = reference.Inputs.GetProperty("ring").ToRing();
        long[] turns = [.. reference.Inputs.Numbers("record_turns").Select(turn => (long)turn)];
        foreach (var (i, system) in ring.Stations[0].Rf.Index())
        {
            var bare = ring.WithRf(system with { Phase = 0, Modulation = null });
            reference.Check("slip_rad", turns.Select(turn => (Cycle.At(bare, turn).Rf(0)[0].Phase + Math.Tau) % Math.Tau), i);
            reference.Check("omega_rf_rad_s", turns.Select(turn => Cycle.At(ring, turn).Rf(0)[i].AngularFrequency), i);
        }
    }

    [Fact]
    public void A_modulation_shifts_the_phase_and_by_its_slope_the_frequency()
    {
        // On the first harmonic the frequency is small enough for its rounding not to hide the term.
        var reference = new ReferenceCase("map-modulation");
        var ring = reference.Inputs.GetProperty("ring").ToRing();
        ring = ring.WithRf(new RfSystem(1, 1) { Modulation = ring.Stations[0].Rf[1].Modulation }, new RfSystem(1, 1));
        RfTerm[][] terms = [.. reference.Inputs.Numbers("record_turns").Prepend(0).Select(turn => Cycle.At(ring, (long)turn).Rf(0))];

        reference.Check("modulation_rad", terms.Select(pair => pair[0].Phase));
        reference.Check("modulation_omega_rad_s", terms.Select(pair => pair[0].AngularFrequency - pair[1].AngularFrequency));
    }

    [Fact]
    public void A_barrier_is_its_tapered_harmonics()
    {
        var reference = new ReferenceCase("map-barrier");
        var (barrier, ring) = (reference.Inputs.GetProperty("barrier"), reference.Inputs.GetProperty("ring").ToRing());
        var (voltage, width, count) = (barrier.Number("voltage_V"), barrier.Number("width_s"), barrier.Integer("harmonics"));
        var terms = new Cycle(ring.WithRf(RfSystem.Barrier(voltage, barrier.Number("centre_s"), width, count))).Rf(0);

        // The reference is not scaled to its peak, so one factor stands between the two.
        var factor = terms[0].Amplitude / ring.Stations[0].Rf[0].Voltage.At(0);
        reference.Check("tapered_voltage_V", terms.Select(term => term.Amplitude / factor));
        reference.Check("harmonic_phase_rad", terms.Select(term => term.Phase));
        reference.Check("waveform_V", reference.Inputs.Numbers("waveform_dt_s").Select(time => RfTerm.Kick(terms, time) / factor));
    }

    [Fact]
    public void A_barrier_peaks_at_its_voltage_however_few_its_harmonics_are()
    {
        var period = Presets.PsbInjection.At(0).RevolutionPeriod;
        foreach (var harmonics in new[] { 1, 2, 3, 5, 16, 40, 200 })
        {
            foreach (var share in new[] { 0.001, 0.02, 0.07, 0.14, 0.3, 0.6, 0.85, 1 })
            {
                var terms = new Cycle(Presets.PsbInjection.WithRf(RfSystem.Barrier(-5.kV, 0, share * period, harmonics))).Rf(0);

                // The samples miss the top by at most 1/40,000 of a turn, where even the 200th harmonic has fallen by only 5e-4.
                var peak = Enumerable.Range(0, 10_000).Max(step => Math.Abs(RfTerm.Kick(terms, step * period / 20_000)));
                Assert.InRange(peak / 5.kV, 1 - 5e-4, 1 + 1e-12);
            }
        }
    }

    [Fact]
    public void A_barrier_keeps_its_place_and_width_in_seconds_through_a_ramp()
    {
        var ring = (Presets.PsbInjection with { Ramp = Ramp.KineticEnergy(Curve.Linear([0, 0.001], [160.MeV, 2.GeV])) }).WithRf(RfSystem.Barrier(1.kV, 300.ns, 200.ns, 200));
        var terms = Cycle.At(ring, 3000).Rf(0);

        // The taper rounds the corners only.
        Close.ToPeak([0, -1000, 0, 1000, 0], [.. new[] { 100, 250, 300, 350, 500 }.Select(time => RfTerm.Kick(terms, time.ns))], 2e-3);
    }

    [Fact]
    public void Any_waveform_is_its_Fourier_series()
    {
        static double Shape(double x) => Math.Sin(Math.Tau * x + 0.3) - 0.4 * Math.Cos(3 * Math.Tau * x);
        var (smooth, square) = (RfSystem.Waveform(2.kV, Shape, 10), RfSystem.Waveform(1, x => x < 0.5 ? 1 : -1, 5));
        var (terms, period) = (new Cycle(Presets.PsbInjection.WithRf(smooth)).Rf(0), Presets.PsbInjection.At(0).RevolutionPeriod);

        Assert.Equal([1, 3], smooth.Select(system => system.Harmonic));
        Assert.All(new[] { 0, 0.17, 0.6 }, x => Close.Absolute(2.kV * Shape(x), RfTerm.Kick(terms, x * period), 1e-9));
        Close.ToPeak([4 / Math.PI, 4 / (3 * Math.PI), 4 / (5 * Math.PI)], [.. square.Select(system => system.Voltage.At(0))], 1e-7);
        Close.Refused(() => RfSystem.Waveform(1, x => x, 5), "mean", "0.5");
    }

    [Theory]
    [InlineData(Drift.Exact, -14.5392)]
    [InlineData(Drift.Linear, -14.5304)]
    public void Off_the_design_frequency_the_bucket_and_the_bunch_lie_at_another_energy(Drift drift, double centreInMeV)
    {
        var bunch = Samples.LhcBunch(5000, 5000);
        var simulation = new Simulation(OffDesign with { Apertures = [Aperture.Separatrix(every: 100)] }, bunch, new() { Drift = drift });
        var (bucket, statistics) = (Bucket.Of(simulation), simulation.Record(Probe.Statistics, every: 10));
        var still = new Simulation(OffDesign, Samples.Given([bucket.Center], [bucket.CenterEnergy]), new() { Drift = drift }).After(2000);
        simulation.Run(2000);

        Close.Absolute(centreInMeV.MeV, bucket.CenterEnergy, 60);
        Close.Relative(0.5 / (4620 / OffDesign.At(0).RevolutionPeriod + 200), bucket.Center, 1e-12);
        Close.Absolute(bucket.CenterEnergy, still.Beam.DeltaE[0], 1);
        Assert.All(statistics["mean_dE"], mean => Close.Absolute(bucket.CenterEnergy, mean, 0.002 * bucket.Height));
        Assert.Equal(0, simulation.Measure(Probe.Losses)["lost"][0]);
        Assert.Empty(simulation.Warnings);
    }

    [Fact]
    public void Cogging_by_one_period_moves_the_bunch_and_its_window_one_bucket_earlier()
    {
        // The bump's integral is 1, and it lasts some sixty synchrotron periods.
        var bump = Curve.Of(time => time < 0.1 ? 10 * (1 - Math.Cos(Math.Tau * time / 0.1)) : 0);
        var ring = Presets.SpsInjection.WithRf(new RfSystem(4620, 4.5.MV) { FrequencyOffset = bump }).WithImpedances(new Resonator(1.kOhm, 400.MHz, 3));
        var simulation = new Simulation(ring, Samples.LhcBunch(2000) with { Bucket = 5 });
        var (before, bins) = (simulation.Beam.DeltaT.Mean(), simulation.Profile["dt"]);
        simulation.RunUntil(0.11);

        var period = ring.At(0).RevolutionPeriod / 4620;
        Close.Absolute(before - period, simulation.Beam.DeltaT.Mean(), 1e-3 * period);
        Close.ToPeak([.. bins.Select(time => time - period)], simulation.Profile["dt"], 1e-12);
        Assert.DoesNotContain(simulation.Warnings, warning => warning.Code == "beam-outside-grid");
    }

    [Fact]
    public void Systems_that_slip_against_each_other_say_which_bucket_is_used()
    {
        var main = OffDesign.Stations[0].Rf[0];
        var (stacking, together) = (OffDesign.WithRf(main, main with { FrequencyOffset = -200 }), OffDesign.WithRf(main, new RfSystem(18480, 0.2.MV) { FrequencyOffset = 800 }));

        Assert.Contains("system 0 at station 0", Assert.Single(new Simulation(stacking, Samples.LhcBunch(10)).Warnings).Message, StringComparison.Ordinal);
        Assert.Equal(Bucket.Of(OffDesign).Area, Bucket.Of(stacking).Area);
        Assert.Contains("no bucket stands still", Bucket.Of(stacking).ToString(), StringComparison.Ordinal);
        Assert.Empty(new Simulation(together, Samples.LhcBunch(10)).Warnings);
        Assert.NotEqual(Bucket.Of(OffDesign).Area, Bucket.Of(together).Area);
    }

    [Fact]
    public void The_RF_and_ring_probes_show_the_programs()
    {
        var ring = OffDesign.WithRf(new RfSystem(4620, Curve.PerTurn([1.MV, 2.MV, 3.MV]), 0.1) { FrequencyOffset = 200 }) with { Species = Species.Antiproton };
        var simulation = new Simulation(ring, Samples.Given([0], [0]));
        var (rf, values, period) = (simulation.Record(Probe.Rf), simulation.Record(Probe.Ring), ring.At(0).RevolutionPeriod);
        simulation.Run(3);

        Assert.Equal([1.MV, 2.MV, 3.MV, 3.MV], rf["voltage"]);
        Close.ToPeak([.. rf["time"].Select(time => 0.1 + Math.Tau * 200 * time)], rf["phase"], 1e-9);
        Close.Relative(4620 / period + 200, rf["frequency"][2], 1e-15);
        Close.Relative(Math.Sqrt(3) * values["bucket_area"][0], values["bucket_area"][2], 1e-9);
        Assert.Equal(26.GeV, values["momentum"][3]);
    }

    [Fact]
    public void A_tune_that_is_high_for_its_stations_warns_and_an_unstable_one_is_refused()
    {
        static Ring With(double voltage, int stations) => Presets.SpsInjection with { Stations = [.. Enumerable.Repeat(new Station { Rf = [new(4620, voltage / stations)] }, stations)] };
        var bunch = Samples.LhcBunch(10);

        // Q_s is 0.0151 at 4.5 MV, so 0.16 at 500 MV and 0.39 at 3 GV.
        Assert.Equal("tune-too-high", Assert.Single(new Simulation(With(500.MV, 1), bunch).Warnings).Code);
        Close.Refused(() => new Simulation(With(3.GV, 1), bunch), "tune is 0.391", "unstable", "4 or more stations");
        Assert.Empty(new Simulation(With(3.GV, 4), bunch).Warnings);

        // Also where the bunch was matched elsewhere, and where a program gets there later.
        Assert.Contains("map-unstable", new Simulation(With(3.GV, 1), bunch with { MatchedTo = Presets.SpsInjection }).Warnings.Select(warning => warning.Code));
        var rising = new Simulation(Presets.SpsInjection.WithRf(new RfSystem(4620, Curve.Linear([0, 0.02], [4.5.MV, 3.GV]))), bunch).After(1024);
        Assert.Contains(("map-unstable", 1024L), rising.Warnings.Select(warning => (warning.Code, warning.Turn)));
    }

    [Fact]
    public void Impossible_programs_are_refused()
    {
        Close.Refused(() => new Simulation(OffDesign.WithRf(new RfSystem(4620, 1.MV) { Frequency = 200 }), Samples.LhcBunch(10)), "200 Hz", "design frequency");
        Close.Refused(() => new Simulation(Presets.PsbInjection.WithRf(RfSystem.Barrier(1, 0, 200, 4)), Samples.Given([0], [0])), "200 s wide");
        Close.Refused(() => new Simulation(Presets.FccEeTop, Samples.Given([0], [0]), new() { Periodic = true }), "one station");
    }
}
