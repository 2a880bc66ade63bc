namespace Blond;

/// <summary>
/// The part of a scan that falls to one of several processes: every <paramref name="Count"/>-th point, from <paramref name="Index"/>.
/// </summary>
/// <param name="Index">From 0.</param>
/// <param name="Count">The number of processes.</param>
/// <param name="Results">The full path of the results folder that the processes have in common.</param>
/// <param name="Stored">Called once this share's points are stored. It ends the script.</param>
internal sealed record PointShare(int Index, int Count, string Results, Action Stored);

internal enum StoredWorkKind
{
    Scan,
    Checkpoint,
}

/// <summary>What a host knows and wants of a study's scans and checkpoints.</summary>
internal sealed record ScanSettings
{
    /// <summary>This run. Null outside a study, as in the REPL, where no stored result is looked for.</summary>
    public Origin? Origin { get; init; }

    /// <summary>The tool's version, with its commit.</summary>
    public string Version { get; init; } = Manifest.ToolVersion;

    /// <summary>The engine of simulations that name none, as <c>--engine</c> calls it.</summary>
    public string Engine { get; init; } = "cpu";

    /// <summary>Null outside <c>blond-ws converge</c>.</summary>
    public Variation? Variation { get; init; }

    /// <summary>Whether work of another fingerprint is taken too.</summary>
    public bool Reuse { get; init; }

    /// <summary>Gives a phrase for each way in which this run's script and inputs differ from those of some work of format 1.</summary>
    public Func<Format1Record, StoredWorkKind, IReadOnlyList<string>> CompareSource { get; init; } =
        (_, _) => ["the script is not known"];

    /// <summary>Null to do every point. A search, and a scan inside a point, are never shared.</summary>
    public PointShare? Share { get; init; }

    /// <summary>Whether to run one point at a time and store nothing.</summary>
    public bool IsRehearsal { get; init; }

    /// <summary>Gives the message for a point's error, with the error's place in the script.</summary>
    public Func<Exception, string?>? Explain { get; init; }
}
