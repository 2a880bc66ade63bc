namespace Blond.Data.Tests;

/// <summary>Resumes a run that an earlier release left unfinished. Its checkpoint holds the names of classes and enum values, so this fails if one of those in the script is renamed.</summary>
public sealed class StoredRunTests : ScriptTests
{
    [Fact]
    public void A_run_that_version_1_was_interrupted_in_goes_on_with_its_rows()
    {
        var stored = Path.Combine(AppContext.BaseDirectory, "Checkpoints", "Stored", "run-1");
        foreach (var file in Directory.GetFiles(stored, "*", SearchOption.AllDirectories))
        {
            var copy = new FileInfo(Path.Combine(Checkpoints, Path.GetRelativePath(stored, file)));
            copy.Directory!.Create();
            File.Copy(file, copy.FullName);
        }

        var wall = new ResistiveWall(20.mm, 1000, 5.8e7);
        var expected = Unbroken(() => Script(FormerWall.Until(turn: 6, wall)));
        var resumed = Resumed(() => Script(wall));

        Assert.Equal(4, Tracked);
        Assert.Equal(expected.Select(table => table.RowCount), resumed.Select(table => table.RowCount));
        Assert.All(expected[0]["mean_dE"].Zip(resumed[0]["mean_dE"]), pair => Assert.Equal(pair.First, pair.Second, tolerance: 10));
    }

    private Table[] Script(params IImpedance[] walls)
    {
        var rf = new RfSystem(35640, Curve.Knob("voltage", 6.MV) + Curve.Step(0, 1, 0, 1.MV)) { Modulation = new(0.01, 50) };
        var ring = Presets.LhcInjection.WithRf(rf).WithImpedances([new Resonator(200.kOhm, 401.MHz, 5000), .. walls]) with
        {
            Loops = Presets.LhcLoops,
            Apertures = [Aperture.Energy(-1.GeV, 1.GeV), Aperture.Separatrix(every: 100)],
        };
        var simulation = Make(ring, Small with { Macroparticles = 100 }, options: new() { Grid = Grid.PerBucket(32), Drift = Drift.Linear });
        simulation.Inject(Small with { Bucket = 10, Macroparticles = 100, Distribution = Distribution.Binomial(1.5, BunchSize.FullLength(1.ns)) });
        Table[] tables = [.. new[] { Probe.Statistics, Probe.Losses, Probe.Particles(3) }.Select(probe => simulation.Record(probe, every: 2))];
        simulation.Set("voltage", 7.MV);
        simulation.Run(10);
        return tables;
    }
}
