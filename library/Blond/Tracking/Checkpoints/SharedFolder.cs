namespace Blond;

/// <summary>The folder of a simulation that ranks share.</summary>
/// <remarks>Rank 0 alone writes it and reads checkpoints, and tells the other ranks what it finds, so that all decide alike.</remarks>
/// <param name="folder">The same folder on every rank.</param>
/// <param name="ranks">All must call every method, except those that read rows or tell the user.</param>
internal sealed class SharedFolder(ISimulationFolder folder, IRanks ranks) : ISimulationFolder
{
    public string Title => folder.Title;

    public Origin Origin => folder.Origin;

    public bool Reuses => folder.Reuses;

    private bool IsFirst => ranks.Rank == 0;

    /// <summary>The folder to use for an engine; null if this process stores nothing.</summary>
    public static ISimulationFolder? For(ISimulationFolder? folder, IEngine engine)
    {
        if (folder is not null && engine.Ranks is { } ranks)
        {
            return new SharedFolder(folder, ranks);
        }

        // An engine that is not shared tracks the whole beam on every rank, and only rank 0 stores it.
        return RunContext.Current.Ranks is { Rank: > 0 } ? null : folder;
    }

    public IReadOnlyList<int> Checkpoints() => ranks.Gather<int>(IsFirst ? [.. folder.Checkpoints()] : []);

    public (Stream Stream, string Name) OpenCheckpoint(int number)
    {
        var (stream, name) = IsFirst ? folder.OpenCheckpoint(number) : (null, "");
        return (new BroadcastStream(stream, ranks), OfFirst(name));
    }

    public void WriteCheckpoint(int number, Action<Stream> write, IReadOnlyCollection<int> keep)
    {
        if (IsFirst)
        {
            folder.WriteCheckpoint(number, write, keep);
        }
        else
        {
            write(Stream.Null);
        }

        // All ranks wait here. If one ended now, as after a signal, the launcher would kill rank 0 while it is still writing.
        ranks.Max([0]);
    }

    public string WriteRows(int recording, int part, Table rows) => OfFirst(IsFirst ? folder.WriteRows(recording, part, rows) : "");

    public bool HasRows(int recording, int part, string checksum)
    {
        var foundHere = IsFirst && folder.HasRows(recording, part, checksum);
        var foundOnEachRank = ranks.Gather([foundHere]);
        return foundOnEachRank[0];
    }

    // Each rank reads the file itself. When a table is saved only rank 0 reads it, and would wait in vain for the others.
    public Column ReadRows(int recording, int part, string column) => folder.ReadRows(recording, part, column);

    public string RowsPath(int recording, int part) => folder.RowsPath(recording, part);

    public IReadOnlyList<string> SourceDifferences() => IsFirst ? folder.SourceDifferences() : [];

    public InputException Refusal(string difference, bool canBeVouchedFor) => folder.Refusal(difference, canBeVouchedFor);

    public void Vouch(string message) => folder.Vouch(message);

    public void Note(string text) => folder.Note(text);

    public void Warn(Warning warning) => folder.Warn(warning);

    /// <summary>The text that rank 0 has, on every rank.</summary>
    private string OfFirst(string text) => ranks.FirstText(IsFirst ? text : null)!;
}
