using System.Globalization;
using System.Security.Cryptography;

namespace Blond;

/// <summary>The files of one simulation: <c>000007.checkpoint</c>, and <c>recording-1/000000.parquet</c> for the rows of its first <c>Record</c>.</summary>
internal sealed class SimulationFolder(string path, string title, CheckpointHost host, CheckpointFolder parent) : ISimulationFolder
{
    public const string Extension = ".checkpoint";

    private readonly HashSet<int> recordingsBegun = [];

    // The files that this run relies on: each recording's latest part, and the latest checkpoint.
    private readonly Dictionary<int, string> latestParts = [];
    private string? latestCheckpoint;

    public string Title => title;

    public Origin Origin => host.Origin;

    public bool Reuses => host.Reuses;

    public IReadOnlyList<string> SourceDifferences() => host.SourceDifferences();

    public IReadOnlyList<int> Checkpoints() => host.Resumes ? [.. Numbered(path, Extension).Select(file => file.Number).OrderDescending()] : [];

    public (Stream Stream, string Name) OpenCheckpoint(int number) => (InputFile.Open(CheckpointPath(number)), ShortPath.Of(CheckpointPath(number)));

    public void WriteCheckpoint(int number, Action<Stream> write, IReadOnlyCollection<int> keep) => Storing("A checkpoint", () =>
    {
        RemoveDrafts(path);
        AtomicFile.Write(CheckpointPath(number), write);
        latestCheckpoint = CheckpointPath(number);
        Remove(Numbered(path, Extension).Where(file => file.Number != number && !keep.Contains(file.Number)));
    });

    public string WriteRows(int recording, int part, Table rows)
    {
        var file = RowsPath(recording, part);
        Storing("Recorded rows", () =>
        {
            if (part > 0 && !File.Exists(RowsPath(recording, part - 1)))
            {
                throw RowsGone(RowsPath(recording, part - 1));
            }

            if (recordingsBegun.Add(recording))
            {
                var folder = Path.GetDirectoryName(file)!;
                RemoveDrafts(folder);
                Remove(Numbered(folder, ParquetParts.Extension).Where(earlier => earlier.Number >= part));
            }

            ParquetTable.Write(file, rows);
        });
        latestParts[recording] = file;
        return ChecksumOf(file);
    }

    public bool HasRows(int recording, int part, string checksum) => File.Exists(RowsPath(recording, part)) && ChecksumOf(RowsPath(recording, part)) == checksum;

    public Column ReadRows(int recording, int part, string column)
    {
        var file = RowsPath(recording, part);
        if (File.Exists(file))
        {
            return ParquetTable.Read(file, column).Columns[0];
        }

        throw parent.IsDiscarded
            ? new InputException($"Rows of this table were in {ShortPath.Of(file)}, which is gone. A table that a point of a scan records lasts only as long as the point: Save it there.")
            : RowsGone(file);
    }

    public string RowsPath(int recording, int part) => Path.Combine(path, Invariant($"recording-{recording + 1}"), ParquetParts.NameOf(part));

    public InputException Refusal(string difference, bool canBeVouchedFor)
    {
        parent.Refusal = difference;
        var vouch = canBeVouchedFor ? " If you are sure that the physics is the same, add --reuse." : "";
        return new InputException($"{difference} Undo the change to go on, or leave out --resume to start anew.{vouch}");
    }

    public void Vouch(string message)
    {
        parent.HasVouched = true;
        host.Warn(new Warning(WarningCode.CheckpointReused, message));
    }

    public void Note(string text) => host.Note(text);

    public void Warn(Warning warning) => host.Warn(warning);

    private static string ChecksumOf(string file)
    {
        using var stream = InputFile.Open(file);
        return Convert.ToHexStringLower(SHA256.HashData(stream));
    }

    private static (int Number, string Path)[] Numbered(string folder, string extension) => !Directory.Exists(folder) ? [] :
    [
        .. from file in Directory.GetFiles(folder, $"*{extension}")
           let number = int.TryParse(Path.GetFileNameWithoutExtension(file), NumberStyles.None, CultureInfo.InvariantCulture, out var parsed) ? parsed : -1
           where number >= 0
           select (number, file),
    ];

    private static void Remove(IEnumerable<(int Number, string Path)> files)
    {
        foreach (var (_, file) in files.OrderDescending())
        {
            BusyFile.Retry(() => File.Delete(file));
        }
    }

    // What a run left when it was killed in the middle of a write.
    private static void RemoveDrafts(string folder) => Array.ForEach(Directory.Exists(folder) ? Directory.GetFiles(folder, AtomicFile.Drafts) : [], File.Delete);

    private string CheckpointPath(int number) => Path.Combine(path, Invariant($"{number:D6}{Extension}"));

    private TrackingException RowsGone(string file) => new(
        $"{ShortPath.Of(file)} has been removed or moved while the study ran, and it held recorded rows of {title}. " +
        $"Put the folder {CheckpointFolder.FolderName} back and go on with --resume, or else start anew. Leave it in place until a study is complete.");

    private void RequireEarlierFiles()
    {
        if (latestParts.Values.FirstOrDefault(file => !File.Exists(file)) is { } gone)
        {
            throw RowsGone(gone);
        }

        // Nothing is lost for good, since the next checkpoint is whole by itself.
        if (latestCheckpoint is not null && !File.Exists(latestCheckpoint))
        {
            host.Warn(new Warning(WarningCode.CheckpointsRemoved, $"The checkpoints in {ShortPath.Of(path)} have been removed or moved while the study ran. It writes new ones."));
            latestCheckpoint = null;
        }
    }

    // To go on for weeks without being able to store would lose more than to stop.
    private void Storing(string what, Action write)
    {
        RequireEarlierFiles();
        try
        {
            host.Prepare();
            write();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            RequireEarlierFiles();
            var state = error is DirectoryNotFoundException or FileNotFoundException ? "The folder was removed meanwhile." : "What was stored before is whole.";
            var remedy = AtomicFile.IsDiskFull(error) ? "Make room" : "Mend the folder";
            throw new IOException($"{what} could not be written to {ShortPath.Of(path)}: {error.Message.TrimEnd('.')}. {state} {remedy}, and go on with --resume.", error);
        }
    }
}
