namespace Blond.Workbench.Tests;

/// <summary>Two beams in a study have one checkpoint, which holds both and all their recordings.</summary>
public sealed class TwoBeamResumeTests : IDisposable
{
    private const string Script = """
        var cavity = new Station { Position = 0.2, Rf = [new RfSystem(4000, 40.MV)], Impedances = [new Resonator(2.MOhm, 700.MHz, 1e5) { Parity = Param("parity", 1.0) }] };
        var ring = new Ring { Species = Species.Muon, Circumference = 3000, Ramp = Ramp.TotalEnergy(20.GeV), Optics = new Optics(1e-3), Stations = [new Station(), cavity] };
        var bunch = new Bunch { Intensity = 5e11, Macroparticles = 100, Distribution = Distribution.BiGaussian(30.ps) };
        var beams = new TwoBeams(ring, [bunch], [bunch with { Intensity = Param("second", 4e11) }], new() { CheckpointEvery = 1e-9 });
        var first = beams.First.Record(Probe.Statistics);
        beams.Second.Every(3, second => { if (second.Turn == 3) second.Inject(bunch with { Bucket = 4 }); }, stateless: true);
        beams.Run(4);
        var second = beams.Second.Record(Probe.Trajectories(150));
        beams.Run(Param("turns", 3));
        Show(string.Join(" ", first["mean_dE"].Concat(first["intensity"]).Concat(second["dE"])));
        """;

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void A_resumed_study_gives_what_an_unbroken_one_does_and_a_changed_one_is_refused()
    {
        var host = new ScriptHost(workspace) { Resumes = true };
        host.Run(Script).Completed();

        host.Run(Script, "turns=8", "second=3e11").Expect(StudyStatus.Refused, "Second.Bunches[0].Intensity is 3e11");
        host.Run(Script, "turns=8", "parity=-1").Expect(StudyStatus.Refused, "Parity is -1");
        var resumed = host.Run(Script, "turns=8").Completed("resumes at turn 7");

        Assert.Equal(5, resumed.Turns);
        Assert.Equal((host with { Folder = "fresh", Resumes = false }).Run(Script, "turns=8").Completed().Shown, resumed.Shown);
    }
}
