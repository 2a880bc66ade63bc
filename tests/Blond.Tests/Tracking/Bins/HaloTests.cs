namespace Blond.Tests;

/// <summary>Particles outside the windows load the cavities and feel them, as they do on one dense grid.</summary>
public class HaloTests
{
    private const int Turns = 400;

    private static readonly Ring Sps = Presets.SpsInjection;
    private static readonly double RfPeriod = Sps.At(0).RevolutionPeriod / 4620;

    [Theory]
    [InlineData("resonator")]
    [InlineData("travelling wave")]
    [InlineData("controller")]
    public void An_uncaptured_batch_does_as_on_one_dense_grid(string cavity)
    {
        var ring = cavity switch
        {
            "resonator" => Sps.WithImpedances(new Resonator(4.MOhm, 200.3.MHz, 150)),
            "travelling wave" => Sps.WithImpedances(new TravellingWaveCavity(4.MOhm, 200.3.MHz, 0.62.us)),
            _ => Sps.WithController(Presets.SpsCavities.Without<CavityLoop>()),
        };

        // Denser strays would get windows of their own, and leave little to the halo.
        var bunch = new Bunch { Intensity = 1.2e11, Macroparticles = 4096, Distribution = Distribution.BiGaussian(0.9.ns, 35.MeV) };
        var adapted = new Simulation(ring, bunch.Train(12, spacing: 5)).After(Turns);
        var dense = new Simulation(ring, bunch.Train(12, spacing: 5), new() { Grid = Grid.Uniform(-200 * RfPeriod, 260 * RfPeriod, 460 * 64) }).After(Turns);
        var grid = adapted.Tracker.State.Stations[0].Grid;
        var (expected, actual) = (Outcome(dense), Outcome(adapted));

        Assert.InRange(grid.ShareOutside, 0.02, 0.5);
        Close.Relative(expected.Spilled, actual.Spilled, 0.02);
        Close.Relative(expected.Shift, actual.Shift, 0.01);

        // Strays that felt the RF alone would have a mean energy that is off by tens of MeV.
        Close.Absolute(expected.StrayEnergy, actual.StrayEnergy, 4.MeV);
    }

    /// <summary>Half of a bunch is spread over 600 buckets. On the harmonic of a narrow mode the beam still loses 2(IF)²R.</summary>
    [Fact]
    public void Strays_load_a_narrow_mode_as_the_bunches_do()
    {
        var mode = new Resonator(1.kOhm, 1 / RfPeriod, quality: 3 * Math.PI * 4620);
        var matched = new Simulation(Sps, Samples.LhcBunch(6000) with { Distribution = Distribution.Gaussian(BunchSize.Rms(0.5.ns)) }).Beam;
        var spread = matched.DeltaT.Select((time, particle) => particle % 2 == 0 ? time : time + (3 + particle / 2 % 600) * RfPeriod);
        var simulation = new Simulation(Sps.WithImpedances(mode), Samples.Given(spread, matched.DeltaE, 1e9)).After(40);
        var formFactor = simulation.Beam.DeltaT.Average(time => Math.Cos(Math.Tau * time / RfPeriod));
        var current = 1e9 * Constants.ElementaryCharge / Sps.At(0).RevolutionPeriod;

        // The mode remembers three turns, in which the form factor of so few particles changes by some parts in a thousand.
        Close.Absolute(0.5, simulation.Tracker.State.Stations[0].Grid.ShareOutside, 0.1);
        Close.Relative(2 * Math.Pow(current * formFactor, 2) * 1.kOhm, simulation.Measure(Probe.Power)["power"][0], 0.01);
    }

    /// <summary>
    /// The share that has left its own bucket, the mean place in s of the rest, and the mean energy in eV of those that left.
    /// </summary>
    private static (double Spilled, double Shift, double StrayEnergy) Outcome(Simulation simulation)
    {
        var places = simulation.Beam.DeltaT.Zip(simulation.Beam.Bunch, (time, bunch) => time - (5 * bunch + 0.5) * RfPeriod).ToArray();
        var strays = simulation.Beam.DeltaE.Where((_, particle) => Math.Abs(places[particle]) > RfPeriod).ToArray();
        return ((double)strays.Length / places.Length, places.Where(place => Math.Abs(place) < RfPeriod / 2).Mean(), strays.Mean());
    }
}
