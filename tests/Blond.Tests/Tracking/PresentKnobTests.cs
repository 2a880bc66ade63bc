namespace Blond.Tests;

/// <summary>The user's own code reads a knob as it stands, whether or not the ring has it too.</summary>
public class PresentKnobTests
{
    private static readonly Ring Lhc = Presets.LhcInjection;
    private static readonly Curve Knob = Curve.Knob("k", 0);

    [Fact]
    public void A_loop_reads_the_present_value()
    {
        var simulation = new Simulation(Lhc with { Loops = [new Offset([2 * Knob])] }, Samples.LhcBunch(100)).After(2);

        simulation.Set("k", 3);

        Assert.Equal(6, simulation.After(3).Measure(Probe.Loops)["frequency_offset"][0], 1e-6);
    }

    [Fact]
    public void An_element_reads_it_on_every_thread_and_each_simulation_has_its_own()
    {
        var ring = Lhc with { Stations = [new Station { Elements = [new Kick(Knob)] }] };
        var bunch = Samples.Given(new double[100_000], new double[100_000]);
        var turned = new Simulation(ring, bunch, Samples.On(128, threads: 3));
        var untouched = new Simulation(ring, bunch, Samples.On(128, threads: 3));

        turned.Set("k", 5);

        Assert.Equal([4 * 3 * 5], turned.After(4).Beam.DeltaE.Distinct());
        Assert.Equal([0], untouched.After(4).Beam.DeltaE.Distinct());
    }

    [Fact]
    public void A_function_and_a_probe_read_it_and_the_script_asks_with_a_state()
    {
        var ring = Lhc.WithRf(new RfSystem(35640, 6.MV + Knob), new RfSystem(71280, Curve.Of(time => Knob.At(time) / 4)));
        var simulation = new Simulation(ring, Samples.LhcBunch(100));

        simulation.Set("k", 1.MV);

        Assert.Equal([7.MV, 0.25.MV], simulation.Measure(Probe.Rf)["voltage"]);
        Assert.Equal([1.MV], simulation.Measure(Probe.Of(now => new { k = Knob.At(now.Time) }))["k"]);
        Assert.Equal((1.MV, 0), (Knob.At(simulation.State), Knob.At(simulation.Time)));
    }

    [Fact]
    public void An_action_must_say_which_value_it_means_once_the_two_differ()
    {
        var simulation = new Simulation(Lhc.WithRf(new RfSystem(35640, 6.MV + Knob)), Samples.LhcBunch(100));
        List<double> read = [];
        simulation.Every(1, now => read.AddRange(Knob.At(now.State), Knob.At(now.Time)));
        simulation.Run(1);

        simulation.Set("k", 5);

        Close.Refused(() => simulation.After(1), "curve.At(simulation.State)");
        Assert.Equal([0, 0], read);
    }

    [Fact]
    public void A_source_that_follows_the_ring_reads_it_and_any_other_refuses_to_have_it_turned()
    {
        var options = new SimulationOptions { Grid = Grid.PerBucket(64) };
        var following = new Simulation(Lhc.WithImpedances(new FollowingResistor(100 + Knob)), Samples.LhcBunch(), options);
        var before = following.InducedVoltage["voltage"];

        following.Set("k", 100);

        Close.ToPeak([.. before.Select(voltage => 2 * voltage)], following.InducedVoltage["voltage"], 1e-9);
        var fixedSource = new Simulation(Lhc.WithImpedances(new Resistor(100 + Knob)), Samples.LhcBunch(), options);
        Assert.Contains("Scaled(knob)", Assert.Throws<InputException>(() => fixedSource.Set("k", 1)).Message, StringComparison.Ordinal);
    }

    private sealed record Offset(Curve[] Hertz) : BeamLoop
    {
        public override double Update(BeamSignals beam, Span<double> state) => Hertz[0].At(beam.Time);
    }

    private sealed class Kick(Curve size) : IElement
    {
        private double atStart;

        public void BeginTurn(BeamSignals beam) => atStart = OnAnotherThread(beam.Time);

        private double OnAnotherThread(double time)
        {
            var value = 0.0;
            var thread = new Thread(() => value = size.At(time));
            thread.Start();
            thread.Join();
            return value;
        }

        public void Apply(ParticleBlock block)
        {
            foreach (ref var energy in block.DeltaE)
            {
                energy += atStart + size.At(block.Ring.Time) + size.At(block.Ring);
            }
        }
    }

    private sealed record Resistor(Curve Ohms) : IImpedance
    {
        public Complex Impedance(double frequency) => Ohms.At(0);
    }

    private sealed record FollowingResistor(Curve Ohms) : IImpedance
    {
        public Complex Impedance(double frequency) => Ohms.At(0);

        public Complex Impedance(double frequency, RingState ring) => Ohms.At(ring.Time);
    }
}
