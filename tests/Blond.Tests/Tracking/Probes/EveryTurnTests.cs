namespace Blond.Tests;

public class EveryTurnTests
{
    [Fact]
    public void Probes_the_separatrix_and_a_noisy_element_allocate_nothing_beyond_their_rows()
    {
        var ring = Presets.LhcInjection.WithImpedances(new Resonator(31.kOhm, 5.GHz, 1));
        ring = ring with { Apertures = [Aperture.Separatrix()], Stations = [ring.Stations[0] with { Elements = [new Scenes.Heater(1.keV)] }] };
        var options = Samples.On(128) with { Grid = Grid.PerBucket(64) };
        var simulation = new Simulation(ring, Samples.LhcBunch(600).Train(3, spacing: 2), options).After(2);
        var opened = Array.ConvertAll([Probe.Shape, Probe.Spectrum, Probe.Losses], probe => probe.Open(simulation.View));

        // A cleared column keeps its room.
        void TakeRows()
        {
            foreach (var (columns, append) in opened)
            {
                append();
                Array.ForEach(columns, column => column.Clear());
            }
        }

        Assert.Equal(0, Samples.BytesOf(TakeRows));
        Assert.InRange(Samples.BytesOf(() => simulation.Run(40)), 0, 1000);
    }
}
