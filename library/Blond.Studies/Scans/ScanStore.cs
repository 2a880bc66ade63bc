namespace Blond;

/// <summary>A scan's folder, in which results are stored.</summary>
/// <remarks>It also takes over the results of earlier runs, so that each results folder is complete by itself.</remarks>
/// <param name="folder">Where this run stores.</param>
/// <param name="earlier">The same scan's folders in results that were moved aside, the latest first.</param>
internal sealed class ScanStore(string folder, IReadOnlyList<string> earlier) : IDisposable
{
    /// <summary>The journals that this process writes, by the hash of their fingerprint.</summary>
    private readonly Dictionary<string, Journal> journals = [];

    /// <summary>The journals that were there to be read, by their scan's folder.</summary>
    private readonly Dictionary<string, StoredJournal[]> found = [];

    private readonly Lock gate = new();
    private bool isBroken;

    public string Folder => folder;

    public IReadOnlyList<string> Earlier => earlier;

    /// <summary>This run's folder and the earlier ones, each with the journals that it held when it was first looked at.</summary>
    public IEnumerable<(string Folder, StoredJournal[] Journals)> Sources()
    {
        foreach (var source in earlier.Prepend(folder))
        {
            if (!found.TryGetValue(source, out var storedJournals))
            {
                storedJournals = [.. Journal.AllIn(source)];
                found.Add(source, storedJournals);
            }

            yield return (source, storedJournals);
        }
    }

    /// <summary>Whether the files that a point saved are all there, and as they were.</summary>
    public static bool HasTables(string source, PointResult result)
    {
        foreach (var table in result.Tables)
        {
            var leavesFolder = Path.IsPathRooted(table.Path) || table.Path.Split('/', '\\').Contains("..");
            if (leavesFolder || FileHashes.Compute(Path.Combine(source, result.Hash, table.Path)) != table.Sha256)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Gives this folder the files that a point saved in the folder <paramref name="source"/>.</summary>
    public void TakeTables(string source, PointResult result)
    {
        if (source == folder)
        {
            return;
        }

        foreach (var table in result.Tables)
        {
            AtomicFile.Duplicate(Path.Combine(source, result.Hash, table.Path), Path.Combine(folder, result.Hash, table.Path));
        }
    }

    public void Add(PointResult result, ScanFingerprint fingerprint)
    {
        lock (gate)
        {
            // After a failed write the file may end in half a line, which would spoil the next line.
            if (isBroken)
            {
                throw new IOException("The journal could not be written.");
            }

            // The flag stays set if opening or appending throws.
            isBroken = true;
            if (!journals.TryGetValue(fingerprint.Hash, out var journal))
            {
                journal = new Journal(folder, fingerprint);
                journals.Add(fingerprint.Hash, journal);
            }

            journal.Append(result);
            isBroken = false;
        }
    }

    public void Sync()
    {
        foreach (var journal in journals.Values)
        {
            journal.Sync();
        }
    }

    public void Dispose()
    {
        foreach (var journal in journals.Values)
        {
            journal.Dispose();
        }
    }
}
