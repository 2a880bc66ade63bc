using System.Diagnostics;
using System.Text;

namespace Blond;

/// <summary>A journal that is there to be read. Its results are parsed when they are first asked for.</summary>
/// <param name="Path">Its file.</param>
/// <param name="Heading">Its first line.</param>
/// <param name="Results">The latest first.</param>
internal sealed record StoredJournal(string Path, ScanFingerprint Heading, Lazy<PointResult[]> Results);

/// <summary>The results that one process stored under one fingerprint: a file that only grows, of lines that each hold a checksum and JSON.</summary>
/// <remarks>A line that a kill or a full disk cut short fails its checksum, and its point is simply missing.</remarks>
internal sealed class Journal : IDisposable
{
    public const string FolderName = "journal";

    private const string Extension = ".log";
    private static readonly StoredHeading Known = new("blond-journal", 2);

    // The system has every line at once, which is enough for a kill. Waiting for the disk guards against a power cut, and costs more than a small point.
    private static readonly TimeSpan BetweenSyncs = TimeSpan.FromSeconds(1);

    private readonly FileStream file;
    private long lastSync = Stopwatch.GetTimestamp();

    public Journal(string scanFolder, ScanFingerprint fingerprint)
    {
        var folder = Directory.CreateDirectory(Path.Combine(scanFolder, FolderName)).FullName;
        var name = Invariant($"{DateTime.UtcNow:yyyyMMdd'T'HHmmssfff'Z'}-{Guid.NewGuid().ToString("N")[..8]}{Extension}");
        file = new(Path.Combine(folder, name), FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        var facts = fingerprint.Facts?.Facts.Select(entry => new StoredFact(entry.Key, entry.Value.Kind, entry.Value.Text, entry.Value.Number, entry.Value.Hash));
        WriteLine(StoredJson.Bytes(new Heading(Known.Format, Known.FormatVersion, fingerprint.Hash, fingerprint.Origin, facts?.ToArray())));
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
        if (StoredJson.Parse<Heading>(Checked(Lines(path).FirstOrDefault() ?? ""), Known, path) is not { } heading)
        {
            return null;
        }

        var facts = heading.Facts?.Select(fact => KeyValuePair.Create(fact.Name, new Fact(fact.Text, fact.Number) { Kind = fact.Kind, Hash = fact.Hash }));
        var fingerprint = new ScanFingerprint(heading.Fingerprint, heading.Origin, facts is null ? null : new Fingerprint(facts));
        PointResult[] ReadResults() => [.. Lines(path).Skip(1).Select(line => StoredJson.Parse<PointResult>(Checked(line))).OfType<PointResult>().Reverse()];
        return new StoredJournal(path, fingerprint, new Lazy<PointResult[]>(ReadResults));
    }

    private static IEnumerable<string> Lines(string path)
    {
        using var reader = new StreamReader(InputFile.Open(path));
        while (reader.ReadLine() is { } line)
        {
            yield return line;
        }
    }

    private static byte[] Checked(string line) =>
        line.Split(' ', 2) is [var checksum, var text] && Encoding.UTF8.GetBytes(text) is var json && Digest.Of(json) == checksum ? json : [];

    private void WriteLine(byte[] json) => file.Write([.. Encoding.UTF8.GetBytes(Digest.Of(json) + " "), .. json, (byte)'\n']);

    private sealed record Heading(string Format, int FormatVersion, string Fingerprint, Origin? Origin, StoredFact[]? Facts);

    private sealed record StoredFact(string Name, FactKind Kind, string Text, double Number, string? Hash);
}
