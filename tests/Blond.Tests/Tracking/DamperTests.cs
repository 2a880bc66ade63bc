namespace Blond.Tests;

/// <summary>The expected rates are roots of z − 2 + 1/z + (2πQ_s)² = qTηH(z)/(β²E), found apart from this library.</summary>
public class DamperTests
{
    private static readonly Ring Ps = Presets.PsInjection.WithRf(new RfSystem(7, 165.kV)) with { Ramp = Ramp.TotalEnergy(13.GeV) };
    private static readonly Damper TwoTaps = new([-1e12, 1e12]) { Stride = 100 };
    private static readonly Bunch Short = new() { Intensity = 1e11, Macroparticles = 200, Distribution = Distribution.Gaussian(BunchSize.Rms(1.ns)), PhaseOffset = 1.deg };

    [Fact]
    public void Two_taps_damp_at_the_rate_of_their_root_in_theory_and_in_tracking()
    {
        var theory = Modes.CoupledBunch(With(TwoTaps), Short);

        Close.Relative(-83.48, theory["growth_rate"][0], 1e-3);
        Close.Relative(-82.03, theory["first_order_rate"][0], 1e-3);
        Close.Relative(-83.48, TrackedRate(With(TwoTaps)), 0.01);
    }

    [Theory]
    [InlineData(13e9, 1)]
    [InlineData(3e9, 1)]
    [InlineData(13e9, -1)]
    public void A_design_damps_at_its_rate_on_either_side_of_transition_and_for_either_charge(double energy, int charge)
    {
        var ring = Ps with { Ramp = Ramp.TotalEnergy(energy), Species = charge > 0 ? Species.Proton : Species.Antiproton };

        Close.Relative(-60, TrackedRate(With(Damper.Design(ring, 60), ring)), 0.01);
    }

    [Fact]
    public void The_designed_taps_are_those_of_least_norm()
    {
        var damper = Damper.Design(Ps, 60);

        Assert.Equal(225, damper.Stride);
        Close.Relative(4.5317e9, damper.Taps[0], 1e-4);
        Close.Relative(5.4343e10, damper.Taps[2], 1e-4);
    }

    [Fact]
    public void At_its_limit_the_energy_amplitude_falls_by_two_over_pi_of_it_in_each_turn()
    {
        var simulation = new Simulation(With(Damper.Design(Ps, 60) with { VoltageLimit = 2 }), Short with { PhaseOffset = 3.deg });
        var amplitudes = simulation.Record(Probe.CoupledBunch(1), every: 100, from: 3000);
        simulation.Run(21_000);
        var state = Ps.At(0);
        var energyPerTime = state.Beta * state.Momentum * Math.Tau * Bucket.Of(Ps).SynchrotronFrequency / state.SlipFactor;

        Close.Relative(-2 / Math.PI * 2, MathNet.Numerics.Fit.Line(amplitudes["turn"], amplitudes["amplitude"]).B * energyPerTime, 0.02);
    }

    [Fact]
    public void The_probe_finds_the_seeded_modes_and_nothing_in_a_beam_at_rest_under_beam_loading()
    {
        var ring = Ps.WithImpedances(new Resonator(300.kOhm, 7.01 / Ps.At(0).RevolutionPeriod, 50));
        double[] Amplitudes(Ring of, IEnumerable<Bunch> bunches) =>
            new Simulation(of, bunches.Select(bunch => bunch with { Macroparticles = 2048 })).Measure(Probe.CoupledBunch(7))["amplitude"];
        var degree = Ps.At(0).RevolutionPeriod / 7 / 360;

        Close.ToPeak([0, 0, degree / 2, 0, 0, degree / 2, 0], Amplitudes(Ps, Short.Train(7, 1).Select(bunch => bunch with { PhaseOffset = Math.Cos(Math.Tau * 2 * bunch.Bucket / 7).deg })), 0.01);
        Close.ToPeak([.. Enumerable.Repeat(degree / 7, 7)], Amplitudes(Ps, [Short with { Bucket = 3 }]), 0.01);

        // The gap moves the bunches by more than a degree, each by its own amount.
        var resting = (Short with { PhaseOffset = 0 }).Train(5, 1);
        Assert.True(Math.Abs(Matching.Of(ring, resting)["position"][0] - Bucket.Of(Ps).Center) > degree);
        Assert.All(Amplitudes(ring, resting), amplitude => Close.Absolute(0, amplitude, 0.01 * degree));
        Close.Refused(() => new Simulation(Ps.WithRf(new RfSystem(8, 165.kV)), Short with { Bucket = 3 }).Measure(Probe.CoupledBunch(4)), "bucket 3");
    }

    [Fact]
    public void An_injection_leaves_the_history_of_the_other_buckets_alone()
    {
        Simulation Make() => new Simulation(With(TwoTaps), Short with { Bucket = 4 }, new() { Grid = Grid.PerBucket(256) }).After(150);
        var (alone, joined) = (Make(), Make());
        var point = Short with { Bucket = 1, Distribution = Distribution.BiGaussian(1e-15) };
        joined.Inject(point);

        Close.ToPeak(alone.After(300).Beam.DeltaE, joined.After(300).Beam.DeltaE[..200], 1e-7);
        Close.ToPeak(new Simulation(With(TwoTaps), point, joined.Options).After(300).Measure(Probe.Statistics)["mean_dE"], joined.Measure(Probe.Statistics)["mean_dE"][1..], 1e-6);
    }

    [Fact]
    public void A_users_feedback_gets_the_centroids_and_its_state_and_kicks_each_bucket_by_itself()
    {
        var (centre, period) = (Bucket.Of(Ps).Center, Ps.At(0).RevolutionPeriod / 7);
        var bunch = Samples.Given([centre + 1.ns, centre + 3.ns, centre + 5 * period - 4.ns], [0, 0, 0], 1e10);
        double[] Energies(Ring ring) => new Simulation(ring, bunch, new() { Grid = Grid.PerBucket(256) }).After(1).Beam.DeltaE;

        Close.ToPeak([2001, 2001, -3999], [.. Energies(With(new Proportional(centre, period, 1e12))).Zip(Energies(Ps), (with, without) => with - without)], 1e-4);
        Assert.Contains("Proportional", Assert.Throws<TrackingException>(() => Energies(With(new Proportional(centre, period, double.NaN)))).Message);
    }

    [Fact]
    public void A_slip_of_the_buckets_is_no_motion_of_the_bunch()
    {
        // In these turns the buckets move by several periods.
        var ring = Ps.WithRf(new RfSystem(7, 165.kV) { FrequencyOffset = 100 });

        Close.Relative(-60, TrackedRate(With(Damper.Design(ring, 60), ring)), 0.01);
    }

    [Fact]
    public void Taps_that_drive_and_a_rate_beyond_the_frequency_warn_and_bad_ones_are_refused()
    {
        var heard = new HeardWarnings();
        using var context = new RunContext { Observer = heard }.Enter();
        Damper.Design(Ps, 200);

        Assert.Equal("damper-too-fast", Assert.Single(heard.All).Code);
        Assert.Empty(new Simulation(With(TwoTaps with { Gain = 0 }), Short).Warnings);
        Assert.Contains("82 /s", Assert.Single(new Simulation(With(TwoTaps with { Gain = -1 }), Short).Warnings, warning => warning.Code == "damper-drives").Message);
        var turned = new Simulation(With(TwoTaps with { Gain = Curve.Knob("gain", 0) }), Short).After(1);
        turned.Set("gain", -1);
        Assert.Contains(turned.After(1).Warnings, warning => warning.Code == "damper-drives");
        Close.Refused(() => Damper.Design(Ps, 1e6), "faster than a turn");
        Close.Refused(() => new Damper([1e12, 1e9]), "sum to");
        Close.Refused(() => new Simulation(With(TwoTaps with { Delay = -1 }), Short), "delay");
        Close.Refused(() => new Simulation(With(TwoTaps with { Stride = 0 }), Short), "stride");
        Close.Refused(() => Damper.Design(Ps, 60, taps: 2), "3 or more");
    }

    private static Ring With(BunchFeedback feedback, Ring? ring = null) => (ring ?? Ps) with { Stations = [(ring ?? Ps).Stations[0] with { Feedbacks = [feedback] }] };

    private static double TrackedRate(Ring ring)
    {
        var simulation = new Simulation(ring, Short, new() { Grid = Grid.PerBucket(256) });
        var modes = simulation.Record(Probe.CoupledBunch(1), every: 50, from: 3000);
        simulation.Run(16_000);
        return MathNet.Numerics.Fit.Line(modes["time"], [.. modes["amplitude"].Select(amplitude => Math.Log(amplitude))]).B;
    }

    private sealed record Proportional(double Centre, double Period, double Gain) : BunchFeedback
    {
        public override int StateSize(int buckets) => 1;

        public override void Update(RingState ring, ReadOnlySpan<double> centroids, Span<double> state, Span<double> volts)
        {
            state[0]++;
            for (var i = 0; i < centroids.Length; i++)
            {
                volts[i] = Gain * Math.IEEERemainder(centroids[i] - Centre, Period) + state[0];
            }
        }
    }
}
