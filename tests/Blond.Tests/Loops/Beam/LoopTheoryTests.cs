using MathNet.Numerics;

namespace Blond.Tests;

/// <summary>The poles against their polynomial, and a tracked rigid bunch against the poles and the steady states.</summary>
public class LoopTheoryTests
{
    private static readonly Ring Lhc = Presets.LhcInjection, Sps = Presets.SpsInjection, Psb = Presets.PsbInjection;

    [Theory]
    [InlineData("lhc", 0.2, 0, 0, 1, 0, 0, 0)]
    [InlineData("lhc", 0.2, 0.3, 0, 1, 0, 0, 2)]
    [InlineData("lhc", 0.2, 0, 0.02, 2.5, 0.02, 0, 1)]
    [InlineData("lhc", 0.2, 0, 0.02, 1, 0, 0, 12)]
    [InlineData("sps", 0.1, 0, 0, 1, 0, 0.3, 0)]
    [InlineData("psb", 0.04, 0.1, 0.001, 3, 0.01, 0.5, 3)]
    public void The_poles_are_the_roots_of_the_characteristic_polynomial(string machine, double phase, double frequency, double synchro, double ratio, double corner, double radial, int delay)
    {
        var ring = machine switch { "lhc" => Lhc, "sps" => Sps, _ => Psb };
        var (state, bucket, harmonic) = (ring.At(0), Bucket.Of(ring), ring.Stations[0].Rf[0].Harmonic);
        var (period, mu) = (state.RevolutionPeriod, Math.Tau * bucket.SynchrotronFrequency * state.RevolutionPeriod);
        BeamLoop[] loops =
        [
            new PhaseLoop(phase / period), new FrequencyLoop(frequency), new SynchroLoop(synchro / period) { Filter = SynchroFilter.Lead(ratio, corner) },
            new RadialLoop(radial * harmonic / period * Math.Abs(state.SlipFactor) / state.Alpha0),
        ];
        var poles = LoopPoles.Of(ring with { Loops = [.. loops.Select(loop => loop with { Delay = delay })] });

        // The synchro term's denominators are multiplied through, where it has them.
        Polynomial z = new(0, 1), one = new(1.0), step = z - one;
        var (numerator, denominator) = synchro == 0 ? (new(0.0), one) : ratio == 1 ? (synchro * z, step) : (synchro * z * (ratio * step + corner), step * (step + corner));
        var delayed = Enumerable.Repeat(z, delay + 1).Aggregate((product, factor) => product * factor);
        var polynomial = ((delayed + frequency) * denominator + numerator) * (step * step + mu * mu * z) + (phase * step + radial * mu * mu) * (z + bucket.Center / period * step) * denominator;
        var expected = polynomial.Roots().Where(root => root.Magnitude > 1e-7).ToArray();
        var actual = poles["damping_rate"].Zip(poles["frequency"], (rate, ringing) => Complex.Exp(new Complex(-rate, Math.Tau * ringing) * period)).ToArray();

        // Roots that crowd near 1 keep about eight digits in a polynomial.
        Assert.Equal(expected.Length, actual.Length);
        Assert.All(expected, root => Assert.InRange(actual.Min(pole => (pole - root).Magnitude), 0, 1e-7));
        Assert.Equal(poles["damping_rate"].Order(), poles["damping_rate"]);
    }

    [Fact]
    public void Without_loops_the_poles_are_the_synchrotron_motion()
    {
        var (poles, period) = (LoopPoles.Of(Sps), Sps.At(0).RevolutionPeriod);
        var frequency = Math.Asin(Math.PI * Bucket.Of(Sps).SynchrotronFrequency * period) / (Math.PI * period);
        Close.ToPeak([frequency, -frequency], poles["frequency"], 1e-9);
        Assert.All(poles["damping_rate"], rate => Close.Absolute(0, rate, 1e-9));
    }

    [Theory]
    [InlineData(1, 25.92e9)]
    [InlineData(-1, 25.92e9)]
    [InlineData(1, 14e9)]
    [InlineData(-1, 14e9)]
    public void A_phase_loop_damps_at_half_its_gain_for_either_charge_on_both_sides_of_transition(int charge, double momentum)
    {
        var ring = Sps.With(new PhaseLoop(300)) with { Species = charge > 0 ? Species.Proton : Species.Antiproton, Ramp = Ramp.Momentum(momentum) };
        var (table, period) = (LoopCases.Rigid(ring, phase: 0.01).Recorded(1500), ring.At(0).RevolutionPeriod);

        Close.Absolute(0.01, table["beam_phase"][0], 1e-5);
        Close.Relative(Math.Log(1 - 300 * period) / (2 * period), Analysis.GrowthRate(table["time"], table["beam_phase"]), 0.01);
    }

    [Fact]
    public void Sampled_filtered_and_delayed_parts_ring_down_as_their_poles_say()
    {
        var ring = Psb.With(
            new PhaseLoop(3000) { SamplingPeriod = 10.us, Delay = 7, Filter = new(0.7, 0.1, 0.2) }, new RadialLoop(1.MHz) { SamplingPeriod = 4.5.us, FromFrequency = true, Delay = 2 });
        var (poles, simulation) = (LoopPoles.Of(ring), LoopCases.Rigid(ring, phase: 0.01));
        var table = simulation.Record(Probe.Loops, every: 10, from: 200);
        simulation.Run(4000);

        Close.Relative(-poles["damping_rate"][0], Analysis.GrowthRate(table["time"], table["beam_phase"]), 0.01);
        Close.Relative(poles["frequency"][0], Analysis.Frequency(table["time"], table["beam_phase"]), 0.005);
    }

    [Fact]
    public void An_energy_error_leaves_the_RF_phase_shifted_and_a_phase_error_does_not()
    {
        var (ring, state) = (Lhc.With(new PhaseLoop(700)), Lhc.At(0));
        var (slip, mu) = (Math.Tau * 35640 * state.SlipFactor * 1.MeV / (state.Beta * state.Momentum), Math.Tau * Bucket.Of(Lhc).SynchrotronFrequency * state.RevolutionPeriod);

        Close.Relative(-700 * state.RevolutionPeriod * slip / (mu * mu), LoopCases.Rigid(ring, energy: 1.MeV).Recorded(1000)["phase_offset"][^1], 1e-3);
        Close.Absolute(0, LoopCases.Rigid(ring, phase: 0.02).Recorded(1000)["phase_offset"][^1], 1e-5);
    }

    [Fact]
    public void A_standing_phase_error_moves_the_orbit_or_with_a_synchro_loop_the_RF_phase()
    {
        // The beam returns to φ = 0, so the error is minus the set point.
        var phase = new PhaseLoop(700) { SetPoint = 0.01 };
        var drifting = LoopCases.Rigid(Lhc.With(phase, new FrequencyLoop(0.25)));
        var held = LoopCases.Rigid(Lhc.With(phase, new SynchroLoop(100) { SetPoint = 0.2 })).Recorded(5000);

        // The bucket has moved by a period and a half, and the bins with it.
        Close.Relative(700 * 0.01 / 1.25 / Math.Tau, drifting.Recorded(20_000)["frequency_offset"][^1], 1e-3);
        Close.Relative(drifting.View.Freeze().CentreEnergy, drifting.Beam.DeltaE[0], 1e-3);
        Assert.Equal(256, drifting.Tracker.State.Loops!.OwnGrid!.Profile.Weights.Length);
        Close.Relative(0.2 + 700 * 0.01 / 100, held["phase_offset"][^1], 1e-3);
        Close.Absolute(0, held["frequency_offset"][^1], 1e-6);
    }

    [Theory]
    [InlineData(25.92e9, false)]
    [InlineData(25.92e9, true)]
    [InlineData(14e9, false)]
    [InlineData(14e9, true)]
    public void A_radial_loop_reaches_its_set_point_only_with_an_integral_gain(double momentum, bool fromFrequency)
    {
        var ring = Sps with { Ramp = Ramp.Momentum(momentum) };
        var (state, loop) = (ring.At(0), new RadialLoop(30.MHz) { SetPoint = 1e-6, FromFrequency = fromFrequency });
        var rho = 30.MHz * state.Alpha0 * state.RevolutionPeriod / (4620 * Math.Abs(state.SlipFactor));
        double Settled(RadialLoop radial) => LoopCases.Rigid(ring.With(new PhaseLoop(5000), radial)).Recorded(3000)["radial_offset"][^1];

        Close.Relative(1e-6 * rho / (1 + rho), Settled(loop), 5e-3);
        Close.Relative(1e-6, Settled(loop with { IntegralGain = 3e10 }), 1e-3);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1)]
    [InlineData(3)]
    public void A_modulated_set_point_reaches_the_RF_phase_through_a_notch_at_the_synchrotron_frequency(double multiple)
    {
        const double gain = 500, amplitude = 1e-3;
        var omega = Math.Tau * Bucket.Of(Lhc).SynchrotronFrequency;
        var table = LoopCases.Rigid(Lhc.With(new PhaseLoop(gain) { Modulation = new(amplitude, multiple * omega / Math.Tau) })).Recorded(2000);
        double Swing(string column) => (table[column][1000..].Max() - table[column][1000..].Min()) / (2 * amplitude);

        // The transfer functions are those of continuous time, which errs by about gT/2.
        var s = new Complex(0, multiple * omega);
        var poles = s * s + gain * s + omega * omega;
        Close.Relative((gain * s / poles).Magnitude, Swing("beam_phase"), 0.03);
        Close.Absolute((gain * (s * s + omega * omega) / (s * poles)).Magnitude, Swing("phase_offset"), 0.03);
    }

    [Fact]
    public void The_beam_phase_is_zero_on_the_synchronous_phase_of_a_radiating_ring_with_two_RF_stations()
    {
        var ring = Presets.FccEeTop with
        {
            Ramp = Ramp.TotalEnergy(45.GeV),
            Radiation = Radiation.Isomagnetic(10_666.6) with { QuantumExcitation = false },
            Stations = [new(), new() { Rf = [new(130_680, 30.MV)] }, new(), new() { Rf = [new(130_680, 30.MV)] }],
            Loops = [new PhaseLoop(300), new SynchroLoop(30)],
        };
        var table = LoopCases.Rigid(ring, phase: 0.05).Recorded(3000);

        // φ_s is 0.6 rad from π, and would be absent from a sum of one station's voltage, or without the loss.
        Close.Absolute(0, table["beam_phase"][^1], 2e-3);
        Assert.InRange(Math.PI - Bucket.Of(ring).SynchronousPhase, 0.5, 0.7);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(-170)]
    public void The_beam_phase_is_known_round_the_whole_circle(double degrees) =>
        Close.Absolute(degrees.deg, LoopCases.Rigid(Lhc, degrees.deg).Measure(Probe.Loops)["beam_phase"][0], 1e-6);

    [Theory]
    [InlineData(-2e9, 0.1)]
    [InlineData(2e9, -0.3)]
    [InlineData(0, -0.1)]
    public void A_steep_window_picks_the_first_or_the_last_bunch_of_a_long_ring(double rate, double phase)
    {
        var (centre, period) = (Bucket.Of(Lhc).Center, Lhc.At(0).RevolutionPeriod / 35640);
        var ring = Lhc.With(new PhaseLoop(100) { Window = new(1.us, 80.us, rate) });
        var bunches = new[] { (0, 1), (1000, 0.1), (30_000, -0.3), (35_000, 1.0) }.Select(bunch => Samples.Given([centre + period * (bunch.Item1 + bunch.Item2 / Math.Tau)], [0]));

        // Within a bunch's two bins the weight still changes by 2%, which shifts its phase by up to 1e-4.
        Close.Absolute(phase, new Simulation(ring, bunches, new() { Grid = Grid.PerBucket(256) }).After(1).Measure(Probe.LoopParts)["phase_error"][0], 2e-4);
    }
}
