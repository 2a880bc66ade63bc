namespace Blond.Data.Tests;

public sealed class BranchTests : ScriptTests
{
    [Fact]
    public void A_saved_beam_goes_on_in_another_ring_as_if_the_knob_had_been_turned()
    {
        Simulation trunk = new(Lhc, Small), branch = new(Lhc.WithRf(new RfSystem(35640, 7.MV)), Small);
        trunk.Run(20);
        trunk.SaveCheckpoint("states/trunk.checkpoint");
        trunk.Set("voltage", 7.MV);

        branch.LoadCheckpoint("states/trunk.checkpoint");
        trunk.Run(20);
        branch.Run(20);

        Same([Particles(trunk)], [Particles(branch)]);
        Assert.Equal([PathOf("states/trunk.checkpoint")], FilesRead.Select(Path.GetFullPath));
    }

    [Fact]
    public void A_branch_whose_own_wake_differs_starts_that_station_afresh()
    {
        static Ring With(double strength) => Presets.LhcInjection.WithImpedances(new OwnWake(strength) { Solver = Solver.TimeDomain() });
        var trunk = new Simulation(With(1), Small);
        trunk.SaveCheckpoint("saved");
        List<string> Changed(double strength)
        {
            using var stored = new Checkpoint(File.OpenRead(PathOf("saved")), "saved");
            return StoredDescription.ChangedPaths(new StoredDescription(new(("Ring", With(strength))), 0).Until(0), stored.Description);
        }

        Assert.Equal([[], ["Ring.Stations[0].Impedances[0].Code"]], [Changed(1), Changed(2)]);
    }

    [Fact]
    public void A_branch_is_resumed_as_any_other_simulation()
    {
        var trunk = new Simulation(Lhc, Small);
        trunk.Run(20);
        trunk.SaveCheckpoint("trunk");
        Table[] Script()
        {
            var branch = Make(Presets.LhcInjection);
            branch.LoadCheckpoint("trunk");
            var statistics = branch.Record(Probe.Statistics);
            branch.Run(10);
            return [statistics, Particles(branch)];
        }

        var expected = Unbroken(Script);
        Interrupted(Script, after: 4);

        Same(expected, Resumed(Script));
        Assert.Equal((6, 20), (Tracked, expected[0]["turn"][0]));
    }

    [Fact]
    public void Bunches_that_were_injected_keep_their_buckets_in_a_branch()
    {
        var (ring, period) = (Presets.LhcInjection, Presets.LhcInjection.At(0).RevolutionPeriod);
        var trunk = new Simulation(ring, Small);
        trunk.Inject(Small with { Bucket = 8910, PhaseOffset = -0.3 }, new Bunch { Intensity = 1e11, Distribution = Distribution.Particles([period / 2 + 1.ns, period / 2 + 1.2.ns], [0, 1.MeV]) });
        trunk.SaveCheckpoint("saved");

        var branch = Load("saved", ring, Small);

        Same([trunk.Measure(Probe.CoupledBunch(4))], [branch.Measure(Probe.CoupledBunch(4))]);
        Assert.True(CostEstimate.Of(branch.Conductor, 2).TrackingSeconds > 0);
    }

    [Fact]
    public void A_branch_is_warned_again_of_a_beam_outside_its_grid()
    {
        var options = new SimulationOptions { Grid = Grid.Uniform(0, 1.3.ns, 32) };
        new Simulation(Lhc, Small, options).SaveCheckpoint("saved");
        var branch = new Simulation(Lhc, Small with { Distribution = Distribution.BiGaussian(0.05.ns), PhaseOffset = -1 }, options);
        Assert.DoesNotContain(branch.Warnings, warning => warning.Code == "beam-outside-grid");

        branch.LoadCheckpoint("saved");
        branch.Run(2);

        Assert.Contains(branch.Warnings, warning => warning.Code == "beam-outside-grid");
    }

    [Fact]
    public void A_turn_that_an_error_has_left_half_done_is_not_saved()
    {
        var simulation = new Simulation(Lhc with { Stations = [Lhc.Stations[0] with { Elements = [new Failing()] }] }, Small);
        Assert.ThrowsAny<Exception>(() => simulation.Run(1));

        Assert.Contains("part of the way", Assert.Throws<TrackingException>(() => simulation.SaveCheckpoint("saved")).Message, StringComparison.Ordinal);
        Assert.False(File.Exists(PathOf("saved")));
    }

    [Fact]
    public void What_does_not_fit_is_refused()
    {
        new Simulation(Lhc, Small).SaveCheckpoint("saved");
        Write("turn,voltage", "text");
        Write(File.ReadAllBytes(PathOf("saved"))[..^100], "short");

        Refused(() => Load("text", Lhc, Small), "does not begin as a checkpoint does");
        Refused(() => Load("short", Lhc, Small), "cut short or altered");
        Refused(() => Load("saved", Lhc, Small with { Macroparticles = 400 }), "400 macroparticles", "it has 300");
        Refused(() => Load("saved", Lhc with { Ramp = Ramp.Momentum(500.GeV) }, Small), "design energy");
    }

    private static Simulation Load(string path, Ring ring, Bunch bunch)
    {
        var simulation = new Simulation(ring, bunch);
        simulation.LoadCheckpoint(path);
        return simulation;
    }

    private sealed class OwnWake(double strength) : IWake
    {
        public Solver? Solver { get; init; }

        public Complex Impedance(double frequency) => 1;

        public double Wake(double time) => strength * 1e12 * Math.Exp(-time / 1e-10);
    }

    private sealed class Failing : IElement
    {
        public void Apply(ParticleBlock block) => throw new TimeoutException();
    }
}
