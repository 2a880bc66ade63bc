namespace Blond.Tests;

/// <summary>Bunches that the summed profile hardly shows: witnesses, pilots and single macroparticles.</summary>
public class MixedBunchesTests
{
    private static readonly Ring Sps = Presets.SpsInjection;
    private static readonly double RfPeriod = Sps.At(0).RevolutionPeriod / 4620;

    [Theory]
    [InlineData(0, 1, 60)]
    [InlineData(0, 0, 90)]
    [InlineData(1e7, 0, 90)]
    public void A_witness_feels_the_wake_wherever_it_swings(double intensity, int bucket, double degrees)
    {
        var ring = Sps.WithImpedances(new Resonator(2.MOhm, 1.41.GHz, 200));
        var witness = Gaussian(intensity, 500, 0.03.ns) with { Bucket = bucket, PhaseOffset = degrees.deg };
        Bunch[] bunches = [Gaussian(2e10, 5000, 0.1.ns), witness];
        var adapted = new Simulation(ring, bunches).After(600).Measure(Probe.Statistics);
        var dense = new Simulation(ring, bunches, new() { Grid = Grid.Uniform(0, 2 * RfPeriod, 4096) }).After(600).Measure(Probe.Statistics);

        Close.Relative(dense["sigma_dt"][1], adapted["sigma_dt"][1], 0.01);
        Close.Relative(dense["sigma_dE"][1], adapted["sigma_dE"][1], 0.01);
    }

    [Fact]
    public void A_short_pilot_between_long_strong_bunches_keeps_its_bins()
    {
        var ring = (Presets.PsInjection with { Ramp = Ramp.TotalEnergy(13.GeV) }).WithRf(new RfSystem(7, 100.kV));
        var strong = Gaussian(2e12, 2000, 41.ns) with { Distribution = Distribution.Binomial(1.5, BunchSize.Rms(41.ns)), MatchedTo = ring };
        Bunch[] bunches = [strong, Gaussian(1e10, 1000, 4.ns) with { Bucket = 1, MatchedTo = ring }, strong with { Bucket = 2 }];
        var simulation = new Simulation(ring.WithImpedances(new Resonator(1.kOhm, 30.MHz, 1)), bunches).After(2400);

        Assert.InRange(GridOf(simulation).Bins.Width, 0, simulation.Measure(Probe.Statistics)["sigma_dt"][1] / 6);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2e10)]
    public void A_single_macroparticle_does_not_keep_the_bins_of_its_neighbour_wide(double intensity)
    {
        Bunch[] bunches = [Gaussian(2e10, 5000, 0.6.ns), Gaussian(intensity, 1, 0.1.ns)];
        var simulation = new Simulation(Sps.WithImpedances(new Resonator(1.kOhm, 1.GHz, 1)), bunches);
        var middle = simulation.Beam.DeltaT.Average();
        double[] times = [.. simulation.Beam.DeltaT.Select(time => middle + (time - middle) / 15)];
        simulation.SetCoordinates(times, [.. simulation.Beam.DeltaE.Select(energy => energy / 15)]);
        simulation.Run(1);

        Assert.InRange(GridOf(simulation).Bins.Width, 0, 0.04.ns / 6);
    }

    /// <summary>At 3 GeV it slips by a bucket in each turn, and at 0.6 GeV by a fifth of one.</summary>
    [Theory]
    [InlineData(1e9, 3e9)]
    [InlineData(1e11, 3e9)]
    [InlineData(1e9, 0.6e9)]
    public void A_macroparticle_that_runs_away_does_not_change_the_bins_in_every_turn(double intensity, double offset)
    {
        Bunch[] bunches = [Gaussian(1e11, 2000, 0.5.ns), Gaussian(intensity, 1, 0.3.ns) with { Bucket = 2000, EnergyOffset = offset }];
        var simulation = new Simulation(Sps.WithImpedances(new Resonator(10.kOhm, 200.MHz, 100)), bunches);
        var changes = 0;
        GridOf(simulation).Changed += (_, _) => changes++;
        simulation.Run(200);

        Assert.InRange(changes, 0, 20);
    }

    [Fact]
    public void A_train_that_follows_a_pilot_gets_the_halo_that_it_would_have_had_from_the_start()
    {
        var ring = Sps.WithImpedances(new Resonator(2.MOhm, 801.5.MHz, 300));
        var pilot = Gaussian(1e8, 500, 0.4.ns) with { Bucket = 60 };
        var train = Gaussian(1e11, 500, 0.4.ns).Train(10, spacing: 5);
        var together = new Simulation(ring, [pilot, .. train]);
        var inTurn = new Simulation(ring, pilot);
        var widthForPilot = GridOf(inTurn).HaloBins!.Value.Width;
        inTurn.Inject(train);

        Assert.InRange(GridOf(together).HaloBins!.Value.Width, 0, widthForPilot / 2);
        Assert.Equal(GridOf(together).HaloBins!.Value.Width, GridOf(inTurn).HaloBins!.Value.Width);
    }

    private static FollowingGrid GridOf(Simulation simulation) => simulation.Tracker.State.Stations[0].Grid;

    private static Bunch Gaussian(double intensity, int macroparticles, double length) => new()
    {
        Intensity = intensity,
        Macroparticles = macroparticles,
        Distribution = Distribution.Gaussian(BunchSize.Rms(length)),
        MatchedTo = Sps,
    };
}
