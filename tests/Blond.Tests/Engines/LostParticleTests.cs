namespace Blond.Tests;

public class LostParticleTests
{
    /// <summary>The engine moves the first beam's survivors together, and leaves the second beam where it lies.</summary>
    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void Survivors_move_as_they_do_in_a_beam_without_the_lost(bool hasWakes, bool singlePrecision)
    {
        var random = new Random(3);
        double[] times = [.. Enumerable.Range(0, 9000).Select(_ => (1 + 0.5 * random.NextDouble()).ns)];

        // Nine in ten are lost in the first turn, and among them whole blocks.
        double[] energies = [.. times.Select((_, i) => i is > 2000 and < 3200 || random.Next(10) > 0 ? 1.GeV : 0)];
        var ring = Presets.LhcInjection with { Apertures = [Aperture.Energy(-0.5.GeV, 0.5.GeV)] };
        ring = hasWakes ? ring.WithImpedances(new Resonator(40.kOhm, 2.GHz, 1)) : ring;
        var options = new SimulationOptions { Grid = Grid.Uniform(0, 2.5.ns, 64), SinglePrecision = singlePrecision };
        var whole = new Simulation(ring, Samples.Given(times, energies, 1e7 * times.Length), options).After(1);
        double[] Survivors(double[] values) => Array.FindAll(values, value => !double.IsNaN(value));
        var (liveTimes, liveEnergies) = (Survivors(whole.Beam.DeltaT), Survivors(whole.Beam.DeltaE));
        var alone = new Simulation(ring, Samples.Given(liveTimes, liveEnergies, 1e7 * liveTimes.Length), options);
        var statistics = whole.Record(Probe.Statistics);

        whole.Run(30);
        alone.Run(30);

        // In floats the two beams count their times from different origins.
        var tolerance = singlePrecision ? 1e-5 : 1e-9;
        Assert.InRange(liveTimes.Length, 600, 1000);
        Close.ToPeak(alone.Beam.DeltaE, Survivors(whole.Beam.DeltaE), tolerance);
        Close.Relative(alone.Beam.DeltaE.Sigma(), statistics["sigma_dE"][^1], tolerance);
    }

    /// <summary>An element that does nothing keeps every particle in its own slot, and changes no bit.</summary>
    [Theory]
    [InlineData(1, false)]
    [InlineData(3, false)]
    [InlineData(2, true)]
    public void Packing_leaves_no_trace_in_anything_that_reads_or_changes_the_beam(int threads, bool singlePrecision)
    {
        Table[] Run(params IElement[] elements)
        {
            var ring = Presets.LhcInjection with
            {
                Stations = [Presets.LhcInjection.Stations[0] with { Elements = elements }],
                Apertures = [Aperture.Energy(Curve.Linear([0, 10.ms], [-200.MeV, -20.MeV]), 1.GeV), Aperture.Separatrix(every: 25)],
            };
            Bunch[] bunches = [Scenes.Cloud(20_001, _ => 1.25.ns, 1.1.ns, 450.MeV, 1e11), Scenes.Cloud(700, _ => 26.2.ns, 1.ns, 400.MeV, 1e10)];
            var options = new SimulationOptions { Engine = Engine.Cpu with { Threads = threads }, SinglePrecision = singlePrecision };
            var simulation = new Simulation(ring, bunches, options);
            var statistics = simulation.Record(Probe.Statistics, every: 13);
            var shapes = simulation.Record(Probe.Shape, every: 45);
            var trajectories = simulation.Record(Probe.Trajectories(0, 511, 512, 8191, 8192, 20_000, 20_700), every: 17);
            simulation.After(60).SetCoordinates(simulation.Beam.DeltaT, simulation.Beam.DeltaE.Select(energy => energy + 1.MeV));
            simulation.After(40).Inject(Samples.LhcBunch(900) with { Bucket = 40 });
            StateTests.Load(simulation, StateTests.Saved(simulation.After(40)));
            return [simulation.After(30).Measure(Probe.Particles()), simulation.Measure(Probe.Losses), statistics, shapes, trajectories];
        }

        var (unpacked, packed) = (Run(new Idle()), Run());

        Assert.InRange(packed[1]["lost"].Sum(), 8e10, double.MaxValue);
        Assert.All(unpacked.Zip(packed), pair => Samples.SameTable(pair.First, pair.Second));
    }

    private sealed record Idle : IElement
    {
        public void Apply(ParticleBlock block)
        {
        }
    }
}
