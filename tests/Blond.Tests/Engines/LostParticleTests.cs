namespace Blond.Tests;

public class LostParticleTests
{
    /// <summary>The engine sweeps a packed copy of the first beam's survivors, and the second beam where it lies.</summary>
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
}
