using MathNet.Numerics.Statistics;

namespace Blond.Tests;

public class ElementTests
{
    private static readonly Ring Drifting = Presets.LhcInjection.WithRf();

    [Theory]
    [MemberData(nameof(Samples.Engines), MemberType = typeof(Samples))]
    public void An_element_sees_every_particle_once_a_turn_with_its_id_bunch_and_turn(int engine)
    {
        var ring = Drifting with { Stations = [new(), new() { Elements = [new Labeller()] }] };
        var beam = new Simulation(ring, [Still(700), Still(33)], Samples.On(engine, threads: 2)).After(3).Beam;

        // Turns 0, 1 and 2 each add the id, a thousand times the bunch, and a million times the turn.
        Assert.Equal(Enumerable.Range(0, 733).Select(id => 3.0 * id + (id < 700 ? 0 : 3000) + 3e6), beam.DeltaE);
    }

    [Fact]
    public void Each_element_bunch_and_turn_has_normal_numbers_of_its_own()
    {
        var heater = new Scenes.Heater(1.keV);
        var ring = Drifting with { Stations = [new() { Elements = [heater, heater] }, new() { Elements = [heater] }] };
        var energies = new Simulation(ring, [Still(10_000), Still(10_000)]).After(6).After(6).Beam.DeltaE;

        Close.Relative(Math.Sqrt(36) * 1.keV, energies.Sigma(), 0.02);
        Close.Absolute(0, Correlation.Pearson(energies[..10_000], energies[10_000..]), 0.04);
    }

    [Theory]
    [MemberData(nameof(Samples.Engines), MemberType = typeof(Samples))]
    public void An_element_gets_the_normal_numbers_of_the_scalar_formula_with_the_same_bits_on_every_engine(int engine)
    {
        var ring = Drifting with { Stations = [new() { Elements = [new TwoDraws()] }] };
        Simulation On(int engine) => new Simulation(ring, [Still(3), Still(1100)], Samples.On(engine, threads: 2) with { Seed = 7 }).After(2);
        var energies = On(engine).Beam.DeltaE;

        // The second turn is passage 2, and each passage has 256 draws. Two numbers in floats err by 5e-7 of radii below 5 each.
        var random = new KeyedRandom(7, RandomPurpose.FirstElement, Bunch: 1);
        for (var particle = 0; particle < 1100; particle++)
        {
            Close.Absolute(random.GroupedNormal(particle, 512 + 255) - random.GroupedNormal(particle, 512), energies[3 + particle], 5e-6);
        }

        Samples.SameBits(On(128).Beam.DeltaE, energies);
    }

    [Theory]
    [InlineData(10, 0, "particle 10")]
    [InlineData(-1, 0, "particle -1")]
    [InlineData(0, 256, "number 256")]
    [InlineData(0, -1, "number -1")]
    public void A_normal_number_that_does_not_exist_is_refused(int index, int draw, string fragment)
    {
        var ring = Drifting with { Stations = [new() { Elements = [new Asker(index, draw)] }] };

        Close.Refused(() => new Simulation(ring, Still(10)).After(1), fragment);
    }

    [Fact]
    public void A_damper_that_measures_the_beam_before_each_turn_damps_at_its_gain()
    {
        var ring = Drifting with { Stations = [new() { Elements = [new Damper(0.1)] }] };
        var simulation = new Simulation(ring, [Samples.Given([0], [4.MeV], 1e10), Samples.Given([0, 0], [0, 0], 3e10)]);
        var energies = simulation.After(10).Beam.DeltaE;

        // The mean, weighted by charge, starts at 1 MeV.
        Close.Relative(Math.Pow(0.9, 10) * 1.MeV, (energies[0] + 3 * energies[1]) / 4, 1e-12);
    }

    [Fact]
    public void An_element_that_throws_or_writes_NaN_stops_the_run()
    {
        Simulation With(Func<double> value) => new(Drifting with { Stations = [new() { Elements = [new Writer(value)] }] }, Still(20_000));
        var (throwing, poisoned) = (With(() => throw new DivideByZeroException()), With(() => double.NaN));
        poisoned.Record(Probe.Statistics, every: 2);

        Assert.Throws<DivideByZeroException>(() => throwing.Run(5));
        Assert.Contains("cannot go on", Assert.Throws<TrackingException>(() => throwing.Run(1)).Message, StringComparison.Ordinal);
        Assert.Contains("By turn 2", Assert.Throws<TrackingException>(() => poisoned.Run(5)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Samples.Engines), MemberType = typeof(Samples))]
    public void An_element_can_lose_particles(int engine)
    {
        var simulation = new Simulation(Drifting with { Stations = [new() { Elements = [new Scraper()] }] }, Samples.Given([0, 0, 0], [-1, 2, 3], 3), Samples.On(engine));
        var losses = simulation.After(2).Measure(Probe.Losses);

        Assert.Equal([2, 2, 1], new[] { losses["lost"][0], losses["lost_element"][0], simulation.Measure(Probe.Statistics)["intensity"][0] });
    }

    [Fact]
    public void Trajectories_follow_the_particles_named()
    {
        var simulation = new Simulation(Presets.LhcInjection, Samples.LhcBunch(50).Train(2, 3));
        var table = simulation.Record(Probe.Trajectories(70, 3), from: 4);
        simulation.Run(4);

        Assert.Equal([simulation.Beam.DeltaT[3], simulation.Beam.DeltaT[70]], table["dt"]);
        Close.Refused(() => simulation.Measure(Probe.Trajectories(100)), "no particle 100");
    }

    private static Bunch Still(int count) => Samples.Given(new double[count], new double[count]);

    private sealed class TwoDraws : IElement
    {
        public void Apply(ParticleBlock block)
        {
            for (var i = 0; i < block.DeltaE.Length; i++)
            {
                block.DeltaE[i] = block.Normal(i, draw: 255) - block.Normal(i);
            }
        }
    }

    private sealed class Asker(int index, int draw) : IElement
    {
        public void Apply(ParticleBlock block) => block.DeltaE[0] = block.Normal(0) + block.Normal(index, draw);
    }

    private sealed class Labeller : IElement
    {
        public void Apply(ParticleBlock block)
        {
            for (var i = 0; i < block.DeltaE.Length; i++)
            {
                block.DeltaE[i] += block.FirstId + i + 1000 * block.Bunch + 1e6 * block.Turn;
            }
        }
    }

    private sealed class Damper(double gain) : IElement
    {
        private double kick;

        public void BeginTurn(BeamSignals beam) => kick = -gain * beam.MeanDeltaE;

        public void Apply(ParticleBlock block)
        {
            foreach (ref var energy in block.DeltaE)
            {
                energy += kick;
            }
        }
    }

    private sealed class Scraper : IElement
    {
        public void Apply(ParticleBlock block)
        {
            for (var i = 0; i < block.DeltaE.Length; i++)
            {
                if (!(block.DeltaE[i] < 0))
                {
                    block.Lose(i);
                }
            }
        }
    }

    private sealed class Writer(Func<double> value) : IElement
    {
        public void Apply(ParticleBlock block) => block.DeltaE[0] = value();
    }
}
