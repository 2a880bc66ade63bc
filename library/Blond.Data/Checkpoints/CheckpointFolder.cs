namespace Blond;

/// <summary>What a folder of checkpoints needs of the study that owns it.</summary>
/// <param name="Resumes">Whether what an earlier run has left is to be used.</param>
/// <param name="Prepare">Called before anything is written.</param>
/// <param name="Note">Tells the user something.</param>
/// <param name="Warn">Stores a warning with the study, and never with a simulation or a point, whose results do not depend on checkpoints.</param>
internal sealed record CheckpointHost(bool Resumes, Action Prepare, Action<string> Note, Action<Warning> Warn)
{
    /// <inheritdoc cref="ISimulationFolder.Origin"/>
    public Origin Origin { get; init; } = Origin.Unique();

    /// <inheritdoc cref="ISimulationFolder.Reuses"/>
    public bool Reuses { get; init; }

    /// <inheritdoc cref="ISimulationFolder.SourceDifferences"/>
    public Func<IReadOnlyList<string>> SourceDifferences { get; init; } = () => ["the script that wrote it is not stored with it"];
}

/// <summary>The folder <c>checkpoints</c> of a study, or the part of it that belongs to one point of a scan. It has a folder for each simulation that has stored something.</summary>
/// <param name="path">It need not exist.</param>
/// <param name="host">The study.</param>
/// <param name="owner">What follows "Simulation 2" in messages.</param>
internal sealed class CheckpointFolder(string path, CheckpointHost host, string owner = "") : IRunStore
{
    public const string FolderName = "checkpoints";

    private const string Points = "points", SimulationPrefix = "simulation-";

    private int simulations;

    /// <summary>Whether there is anything for a run to go on from.</summary>
    public bool HasCheckpoints => HasCheckpointsIn(path);

    /// <summary>Whether a checkpoint has turned out to be that of another simulation.</summary>
    public bool HasRefused => Refusal is not null;

    /// <summary>Whole sentences on how that simulation differs.</summary>
    public string? Refusal { get; set; }

    /// <summary>Whether a simulation has gone on from a checkpoint only because <c>--reuse</c> vouches for that.</summary>
    public bool HasVouched { get; set; }

    /// <summary>Whether its files have been removed, because the point that it served is stored.</summary>
    public bool IsDiscarded { get; private set; }

    /// <summary>Whether a study has stored something in a folder. A user's own files may lie there too.</summary>
    public static bool IsInUse(string folder) => OwnFolders(folder).Length > 0;

    public static bool HasCheckpointsIn(string folder) => OwnFolders(folder).Any(HoldsCheckpoint);

    public ISimulationFolder Next()
    {
        var number = Interlocked.Increment(ref simulations);
        return new SimulationFolder(Path.Combine(path, Invariant($"{SimulationPrefix}{number}")), Invariant($"Simulation {number}{owner}"), host, this);
    }

    /// <summary>The folder of a point, whose simulations are counted anew.</summary>
    /// <param name="name">A relative path that no other point has.</param>
    /// <param name="point">Names it in messages.</param>
    /// <param name="results">The results folder to use in place of its own, if several jobs share the points.</param>
    public CheckpointFolder Within(string name, string point, string? results = null) =>
        new(Path.Combine(results is null ? path : Path.Combine(results, FolderName), Points, name), host, $" of {point}");

    /// <summary>The names of the folders in this one that hold checkpoints, starting with the one that has stored the most.</summary>
    public IEnumerable<string> Attempts() =>
        from folder in Directory.Exists(path) ? Directory.GetDirectories(path) : []
        let latest = Directory.GetFiles(folder, $"*{SimulationFolder.Extension}", SearchOption.AllDirectories).Select(Path.GetFileName).Max(StringComparer.Ordinal)
        where latest is not null
        orderby latest descending
        select Path.GetFileName(folder);

    /// <summary>Removes everything, once the point that it served is stored.</summary>
    public void Discard()
    {
        IsDiscarded = true;
        if (Directory.Exists(path))
        {
            BusyFile.Retry(() => Directory.Delete(path, recursive: true));
        }
    }

    /// <summary>When the study is complete: removes the recorded rows that no checkpoint refers to, and what points of other versions of the study have left.</summary>
    public void Tidy()
    {
        foreach (var folder in OwnFolders(path).Where(folder => Path.GetFileName(folder) == Points || !HoldsCheckpoint(folder)))
        {
            BusyFile.Retry(() => Directory.Delete(folder, recursive: true));
        }

        if (Directory.Exists(path) && !Directory.EnumerateFileSystemEntries(path).Any())
        {
            BusyFile.Retry(() => Directory.Delete(path));
        }
    }

    private static string[] OwnFolders(string folder) => Directory.Exists(folder) ? [.. Directory.GetDirectories(folder).Where(inner => IsOwn(Path.GetFileName(inner)))] : [];

    private static bool IsOwn(string name) =>
        name == Points || (name.StartsWith(SimulationPrefix, StringComparison.Ordinal) && name[SimulationPrefix.Length..] is { Length: > 0 } number && number.All(char.IsAsciiDigit));

    private static bool HoldsCheckpoint(string folder) => Directory.EnumerateFiles(folder, $"*{SimulationFolder.Extension}", SearchOption.AllDirectories).Any();
}
