namespace Blond.Data.Tests;

/// <summary>Resumes a run that an earlier release left unfinished. Its checkpoint holds the names of classes and enum values, so this fails if one of those in the script is renamed.</summary>
public sealed class StoredRunTests : ScriptTests
{
    private static readonly string StoredRun = Path.Combine(AppContext.BaseDirectory, "Checkpoints", "Stored", "run-1");

    private static readonly ResistiveWall Wall = new(20.mm, 1000, 5.8e7);

    /// <summary>What <see cref="ScriptTests.Small"/> meant in version 1.0.</summary>
    private static readonly Bunch Random = Small with { QuietStart = false };

    [Fact]
    public void A_run_that_version_1_was_interrupted_in_goes_on_with_its_rows()
    {
        Unpack();
        var expected = Unbroken(() => Script(Random, FormerWall.Until(turn: 6, Wall)));
        var resumed = Resumed(() => Script(Small, [Wall]));

        Assert.Equal(4, Tracked);
        Assert.Equal(expected.Select(table => table.RowCount), resumed.Select(table => table.RowCount));
        Assert.All(expected[0]["mean_dE"].Zip(resumed[0]["mean_dE"]), pair => Assert.Equal(pair.First, pair.Second, tolerance: 10));
    }

    /// <summary>The second resume is from a checkpoint of the present format.</summary>
    [Fact]
    public void Such_a_run_keeps_its_random_start_for_a_look_before_the_checkpoint_and_for_later_bunches()
    {
        Table[] Looking(Bunch bunch, int moreTurns)
        {
            Table? first = null;
            Simulation? tracked = null;
            Script(bunch, [Wall], simulation => (tracked, first) = (simulation, Particles(simulation)));
            tracked!.Inject(bunch with { Bucket = 500, Intensity = 0 });
            tracked.Run(moreTurns);
            return [first!, Particles(tracked).Where("bunch", 2)];
        }

        Unpack();
        var expected = Unbroken(() => Looking(Random, moreTurns: 3));
        Interrupted(() => Looking(Small, moreTurns: 3), after: 5);
        var resumed = Resumed(() => Looking(Small, moreTurns: 3));

        Assert.Equal(2, Tracked);
        Same(expected[..1], resumed[..1]);
        Assert.Equal(expected[1]["dE"], resumed[1]["dE"], (first, second) => Math.Abs(first - second) < 1.keV);
    }

    [Fact]
    public void Such_a_run_goes_on_with_an_explicit_random_start_and_is_refused_with_a_quiet_one()
    {
        Unpack();

        var refusal = Assert.Throws<InputException>(() => Resumed(() => Script(Small with { QuietStart = true }, [Wall])));
        Assert.Contains("Bunches[0].QuietStart is True, but was False", refusal.Message);
        Resumed(() => Script(Random, [Wall]));
        Assert.Equal(4, Tracked);
    }

    private void Unpack()
    {
        foreach (var file in Directory.GetFiles(StoredRun, "*", SearchOption.AllDirectories))
        {
            var copy = new FileInfo(Path.Combine(Checkpoints, Path.GetRelativePath(StoredRun, file)));
            copy.Directory!.Create();
            File.Copy(file, copy.FullName);
        }
    }

    private Table[] Script(Bunch bunch, IImpedance[] walls, Action<Simulation>? beforeTracking = null)
    {
        var rf = new RfSystem(35640, Curve.Knob("voltage", 6.MV) + Curve.Step(0, 1, 0, 1.MV)) { Modulation = new(0.01, 50) };
        var ring = Presets.LhcInjection.WithRf(rf).WithImpedances([new Resonator(200.kOhm, 401.MHz, 5000), .. walls]) with
        {
            Loops = Presets.LhcLoops,
            Apertures = [Aperture.Energy(-1.GeV, 1.GeV), Aperture.Separatrix(every: 100)],
        };
        var simulation = Make(ring, bunch with { Macroparticles = 100 }, options: new() { Grid = Grid.PerBucket(32), Drift = Drift.Linear });
        simulation.Inject(bunch with { Bucket = 10, Macroparticles = 100, Distribution = Distribution.Binomial(1.5, BunchSize.FullLength(1.ns)) });
        Table[] tables = [.. new[] { Probe.Statistics, Probe.Losses, Probe.Particles(3) }.Select(probe => simulation.Record(probe, every: 2))];
        beforeTracking?.Invoke(simulation);
        simulation.Set("voltage", 7.MV);
        simulation.Run(10);
        return tables;
    }
}
