using System.Runtime.InteropServices;

namespace Blond;

/// <summary>A scan's folder: stores results, and takes over those of earlier runs, so that each results folder is complete by itself.</summary>
/// <param name="folder">Where this run stores.</param>
/// <param name="earlier">The same scan's folders in results that were moved aside, the latest first.</param>
internal sealed class ScanStore(string folder, IReadOnlyList<string> earlier) : IDisposable
{
    private readonly Dictionary<string, Journal> journals = [];
    private readonly Dictionary<string, StoredJournal[]> found = [];
    private readonly Lock gate = new();
    private bool isBroken;

    public string Folder => folder;

    public IReadOnlyList<string> Earlier => earlier;

    /// <summary>This run's folder and the earlier ones, each with the journals that it held when it was first looked at.</summary>
    public IEnumerable<(string Folder, StoredJournal[] Journals)> Sources() => earlier.Prepend(folder).Select(source =>
        (source, CollectionsMarshal.GetValueRefOrAddDefault(found, source, out _) ??= [.. Journal.AllIn(source)]));

    /// <summary>Whether the files that a point saved are all there, and as they were.</summary>
    public static bool HasTables(string source, PointResult result) => result.Tables.All(table =>
        !Path.IsPathRooted(table.Path) && !table.Path.Split('/', '\\').Contains("..")
        && FileHashes.Compute(Path.Combine(source, result.Hash, table.Path)) == table.Sha256);

    /// <summary>Gives this folder the files that a point saved in another.</summary>
    public void TakeTables(string source, PointResult result)
    {
        foreach (var table in source == folder ? [] : result.Tables)
        {
            AtomicFile.Duplicate(Path.Combine(source, result.Hash, table.Path), Path.Combine(folder, result.Hash, table.Path));
        }
    }

    public void Add(PointResult result, ScanFingerprint fingerprint)
    {
        lock (gate)
        {
            // After a failed write the file may end in half a line, which would spoil the next.
            if (isBroken)
            {
                throw new IOException("The journal could not be written.");
            }

            isBroken = true;
            (CollectionsMarshal.GetValueRefOrAddDefault(journals, fingerprint.Hash, out _) ??= new(folder, fingerprint)).Append(result);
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
            journal?.Dispose();
        }
    }
}
