using System.Diagnostics;
using System.Text;

namespace Blond;

/// <summary>A journal that is there to be read. Its results are parsed when they are first asked for.</summary>
/// <param name="Path">Its file.</param>
/// <param name="Heading">Its first line.</param>
/// <param name="Results">The latest first.</param>
internal sealed record StoredJournal(string Path, ScanFingerprint Heading, Lazy<PointResult[]> Results);

/// <summary>The results that one process stored under one fingerprint.</summary>
/// <remarks>
/// It is a file that only grows, and each line holds a checksum and JSON.
/// A line that a kill or a full disk cut short fails its checksum, and its point is simply missing.
/// </remarks>
internal sealed class Journal : IDisposable
{
    public const string FolderName = "journal";

    private const string Extension = ".log";
    private static readonly StoredHeading Known = new("blond-journal", 2);

    // The operating system gets every line at once, which is enough to survive a kill.
    // Waiting for the disk guards against a power cut too, but costs more than a small point does.
    private static readonly TimeSpan BetweenSyncs = TimeSpan.FromSeconds(1);

    private readonly FileStream file;
    private long lastSync = Stopwatch.GetTimestamp();

    public Journal(string scanFolder, ScanFingerprint fingerprint)
    {
        var folder = Directory.CreateDirectory(Path.Combine(scanFolder, FolderName)).FullName;
        var uniquePart = Guid.NewGuid().ToString("N")[..8];
        var name = Invariant($"{DateTime.UtcNow:yyyyMMdd'T'HHmmssfff'Z'}-{uniquePart}{Extension}");
        file = new FileStream(Path.Combine(folder, name), FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);

        var facts = fingerprint.Facts?.Facts.Select(entry => ToStored(entry.Key, entry.Value)).ToArray();
        var heading = new Heading(Known.Format, Known.FormatVersion, fingerprint.Hash, fingerprint.Origin, facts);
        WriteLine(StoredJson.Bytes(heading));
    }

    /// <summary>The journals in a scan's folder whose first line is whole, the latest first.</summary>
    public static IEnumerable<StoredJournal> AllIn(string scanFolder)
    {
        var folder = Path.Combine(scanFolder, FolderName);
        var paths = Directory.Exists(folder) ? Directory.GetFiles(folder, "*" + Extension) : [];
        return paths.OrderDescending(StringComparer.Ordinal).Select(Open).OfType<StoredJournal>();
    }

    public void Append(PointResult result)
    {
        WriteLine(StoredJson.Bytes(result));
        if (Stopwatch.GetElapsedTime(lastSync) > BetweenSyncs)
        {
            Sync();
        }
    }

    public void Sync()
    {
        file.Flush(flushToDisk: true);
        lastSync = Stopwatch.GetTimestamp();
    }

    public void Dispose() => file.Dispose();

    private static StoredJournal? Open(string path)
    {
        var firstLine = Lines(path).FirstOrDefault() ?? "";
        var heading = StoredJson.Parse<Heading>(CheckedJson(firstLine), Known, path);
        if (heading is null)
        {
            return null;
        }

        var facts = heading.Facts is null ? null : new Fingerprint(heading.Facts.Select(FromStored));
        var fingerprint = new ScanFingerprint(heading.Fingerprint, heading.Origin, facts);
        return new StoredJournal(path, fingerprint, new Lazy<PointResult[]>(() => ReadResults(path)));
    }

    /// <summary>The latest first, and without those that are damaged.</summary>
    private static PointResult[] ReadResults(string path)
    {
        var linesAfterHeading = Lines(path).Skip(1);
        var results = linesAfterHeading.Select(line => StoredJson.Parse<PointResult>(CheckedJson(line)));
        return [.. results.OfType<PointResult>().Reverse()];
    }

    private static StoredFact ToStored(string name, Fact fact) => new(name, fact.Kind, fact.Text, fact.Number, fact.Hash);

    private static KeyValuePair<string, Fact> FromStored(StoredFact stored) =>
        KeyValuePair.Create(stored.Name, new Fact(stored.Text, stored.Number) { Kind = stored.Kind, Hash = stored.Hash });

    private static IEnumerable<string> Lines(string path)
    {
        using var reader = new StreamReader(InputFile.Open(path));
        while (reader.ReadLine() is { } line)
        {
            yield return line;
        }
    }

    /// <summary>The JSON of a line; empty if the line fails its checksum.</summary>
    private static byte[] CheckedJson(string line)
    {
        if (line.Split(' ', 2) is not [var checksum, var text])
        {
            return [];
        }

        var json = Encoding.UTF8.GetBytes(text);
        return Digest.Of(json) == checksum ? json : [];
    }

    private void WriteLine(byte[] json)
    {
        var checksum = Encoding.UTF8.GetBytes(Digest.Of(json));
        file.Write([.. checksum, (byte)' ', .. json, (byte)'\n']);
    }

    private sealed record Heading(string Format, int FormatVersion, string Fingerprint, Origin? Origin, StoredFact[]? Facts);

    private sealed record StoredFact(string Name, FactKind Kind, string Text, double Number, string? Hash);
}
