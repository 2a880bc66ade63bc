using Blond.Tests;

namespace Blond.Workbench.Tests;

/// <summary>Checkpoints of a beam that ranks share. The ranks are threads, so these need no MPI.</summary>
public sealed class SharedCheckpointTests(Workspace workspace) : IClassFixture<Workspace>
{
    private const int Turns = 12, KilledAt = 7;

    [Theory]
    [InlineData(2, 3)]
    [InlineData(3, 1)]
    [InlineData(1, 2)]
    public void Another_number_of_ranks_goes_on_with_the_same_bits(int before, int after)
    {
        var folder = workspace.PathOf($"{before}-{after}");
        Kill(folder, before);

        Assert.All(Resume(folder, after), rank => Assert.Equal((Script().Bits, Turns - (KilledAt - 1), 0), rank));
    }

    [Fact]
    public void All_ranks_fall_back_together_from_a_damaged_checkpoint()
    {
        var folder = workspace.PathOf("damaged");
        Kill(folder, 2);
        var latest = Directory.GetFiles(folder, "*.checkpoint", SearchOption.AllDirectories).Max(StringComparer.Ordinal)!;
        File.WriteAllBytes(latest, File.ReadAllBytes(latest)[..^1000]);

        Assert.All(Resume(folder, 3), rank => Assert.Equal((Script().Bits, Turns - (KilledAt - 2), 1), rank));
    }

    [Fact]
    public void Only_the_first_rank_touches_the_checkpoints()
    {
        string FolderOf(int rank) => workspace.PathOf($"own-{rank}");
        var ends = ThreadRanks.Start(2, ranks => In(FolderOf(ranks.Rank), _ => { }, () => Make().Run(2)));

        Assert.All(ends, end => Assert.Null(end.Error));
        Assert.Equal([true, false], [CheckpointFolder.HasCheckpointsIn(FolderOf(0)), Directory.Exists(FolderOf(1))]);
    }

    [Fact]
    public void State_that_one_rank_alone_keeps_stops_the_checkpoints_of_all()
    {
        var ends = ThreadRanks.Start(2, ranks => In(workspace.PathOf("hidden"), _ => { }, () =>
        {
            var (simulation, isLast, count) = (Make(), ranks.Rank == 1, 0);
            simulation.Every(1, _ => count += isLast ? 1 : 0, stateless: true);
            simulation.Run(3);
        }));

        Assert.All(ends, end => Assert.Null(end.Error));
        Assert.False(CheckpointFolder.HasCheckpointsIn(workspace.PathOf("hidden")));
    }

    // A checkpoint of more than a megabyte, so that it reaches the ranks in several messages.
    private static Simulation Make() => new(
        Presets.LhcInjection.WithImpedances(new Resonator(200.kOhm, 401.MHz, 5000)) with { Apertures = [Aperture.Energy(-400.MeV, 400.MeV)] },
        new Bunch { Intensity = 1e11, Macroparticles = 35_001, Distribution = Distribution.BiGaussian(0.2.ns, 200.MeV) }.Train(2, 10),
        new() { CheckpointEvery = 1e-9 });

    private static (string Bits, int Tracked) Script(int killedAt = 0)
    {
        var (simulation, tracked) = (Make(), 0);
        var statistics = simulation.Record(Probe.Statistics);
        TextWriter log = new Listener(_ => _ = ++tracked == killedAt ? throw new TimeoutException() : "");
        simulation.Every(1, _ => log.Write("turn"), stateless: true);
        simulation.Run(Turns);
        double[] all = [.. statistics["sigma_dE"], .. statistics["intensity"], .. simulation.Beam.DeltaT, .. simulation.Beam.DeltaE];
        return (Digest.Of(string.Join(' ', all.Select(value => double.IsNaN(value) ? 0 : BitConverter.DoubleToInt64Bits(value)))), tracked);
    }

    private static bool In(string folder, Action<Warning> warn, Action script)
    {
        using var context = (RunContext.Current with { Store = new CheckpointFolder(folder, new(Resumes: true, () => { }, _ => { }, warn)) }).Enter();
        script();
        return true;
    }

    private static void Kill(string folder, int ranks) =>
        Assert.All(ThreadRanks.Start(ranks, _ => In(folder, _ => { }, () => Script(KilledAt))), end => Assert.IsType<TimeoutException>(end.Error));

    private static (string Bits, int Tracked, int Warnings)[] Resume(string folder, int ranks) => ThreadRanks.Run(ranks, () =>
    {
        var (result, warnings) = ((Bits: "", Tracked: 0), 0);
        In(folder, _ => warnings++, () => result = Script());
        return (result.Bits, result.Tracked, warnings);
    });
}
