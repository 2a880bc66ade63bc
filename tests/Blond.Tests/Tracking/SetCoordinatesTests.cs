namespace Blond.Tests;

public class SetCoordinatesTests
{
    private static readonly Ring Lhc = Presets.LhcInjection;
    private static readonly Ring Loaded = Lhc.WithImpedances(new Resonator(200.kOhm, 1.GHz, 1));

    /// <summary>The wake is gone within a turn, so the moved beam must go on as one that starts there.</summary>
    [Theory]
    [MemberData(nameof(Samples.Engines), MemberType = typeof(Samples))]
    public void Moved_particles_go_on_as_if_they_had_started_there(int engine)
    {
        var options = Samples.On(engine, threads: 2) with { Grid = Grid.PerBucket(64) };
        var simulation = new Simulation(Loaded, Samples.LhcBunch(700).Train(2, 10), options).After(3);
        var farAway = 5000 * Lhc.At(0).RevolutionPeriod / 35640;
        double[] times = [.. simulation.Beam.DeltaT.Select(time => time + farAway)];
        double[] energies = [.. simulation.Beam.DeltaE.Select(energy => energy + 50.MeV)];
        _ = simulation.InducedVoltage;

        simulation.SetCoordinates(times, energies);

        Samples.SameBits(times, simulation.Beam.DeltaT);
        Close.Relative(energies[..700].Mean(), simulation.Measure(Probe.Statistics)["mean_dE"][0], 1e-12);
        var fresh = new Simulation(Loaded, Samples.Given(times, energies, 2 * 1.15e11), options);
        Close.ToPeak(fresh.After(5).Beam.DeltaE, simulation.After(5).Beam.DeltaE, 1e-7);
    }

    [Fact]
    public void Floats_keep_their_digits_far_from_where_the_bunch_was()
    {
        var simulation = new Simulation(Lhc, Samples.LhcBunch(700), new() { SinglePrecision = true });
        double[] times = [.. simulation.Beam.DeltaT.Select(time => time + 50.us)];

        simulation.SetCoordinates(times, simulation.Beam.DeltaE);

        Assert.All(times.Zip(simulation.Beam.DeltaT), pair => Close.Absolute(pair.First, pair.Second, 1e-7 * 1.2.ns));
    }

    [Fact]
    public void Ranks_give_the_bits_of_one_process_and_must_agree()
    {
        ThreadRanks.SameBits(3, () =>
        {
            var simulation = new Simulation(Loaded, Samples.LhcBunch(3000).Train(2, 10)).After(2);
            simulation.SetCoordinates(simulation.Beam.DeltaT.Reverse(), simulation.Beam.DeltaE);
            return [simulation.After(2).Measure(Probe.Particles())];
        });
        var ends = ThreadRanks.Start(2, ranks =>
        {
            new Simulation(Lhc, Samples.LhcBunch(1)).SetCoordinates([1.ns], [ranks.Rank]);
            return 0;
        });

        Assert.All(ends, end => Assert.Contains("The new coordinates.DeltaE", end.Error!.Message, StringComparison.Ordinal));
    }

    [Fact]
    public void Lost_particles_stay_lost_and_a_refusal_changes_nothing()
    {
        var simulation = new Simulation(Lhc with { Apertures = [Aperture.Energy(-1.GeV, 1.GeV)] }, Samples.Given([1.ns, 1.ns], [0, 2.GeV])).After(1);
        var before = simulation.Beam.DeltaE;
        string Refusal(double[] times, double[] energies) => Assert.Throws<InputException>(() => simulation.SetCoordinates(times, energies)).Message;

        Assert.Contains("the beam has 2", Refusal([1.ns], [0]), StringComparison.Ordinal);
        Assert.Contains("particle 1, which is lost", Refusal([1.ns, 1.ns], [5, 0]), StringComparison.Ordinal);
        Assert.Contains("particle 0, which is not lost", Refusal([1.ns, double.NaN], [double.NaN, 0]), StringComparison.Ordinal);
        Samples.SameBits(before, simulation.Beam.DeltaE);

        simulation.SetCoordinates(simulation.Beam.DeltaT, [7, 7]);
        Samples.SameBits([7, double.NaN], simulation.Beam.DeltaE);
        Assert.Equal(7, simulation.Measure(Probe.Statistics)["mean_dE"][0]);
    }
}
