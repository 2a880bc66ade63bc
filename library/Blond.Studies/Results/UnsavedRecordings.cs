using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>A recording that was written because its script, or its point of a scan, ended before saving it.</summary>
/// <param name="Path">The full path of its file, or of the folder of its parts.</param>
/// <param name="Simulation">Such as "Simulation 2".</param>
/// <param name="Rows">The rows that it holds.</param>
/// <param name="Problem">What is missing from it, or why it could not be written; null if it is whole.</param>
internal sealed record RescuedRecording(string Path, string Simulation, long Rows, string? Problem)
{
    public override string ToString()
    {
        var remark = Problem is null ? "" : "; " + Problem;
        return $"{ShortPath.Of(Path)} ({Simulation}, {Format.Count(Rows, "row")}{remark})";
    }
}

/// <summary>Keeps track of the recordings of a script or a point, so that an error or a signal loses none.</summary>
internal sealed class UnsavedRecordings
{
    public const string Prefix = "unsaved-";

    // A loop may record thousands of tables and keep only a number from each. Beyond these two limits
    // the oldest tables are let go, and can be rescued only as long as the script itself refers to them.
    private const int MostHeld = 1000;
    private const long MostCellsHeld = 1 << 24;

    /// <summary>How many of the latest tables are measured again whenever a table is added.</summary>
    private const int LatestMeasured = 32;

    private readonly Lock gate = new();
    private readonly ConditionalWeakTable<Table, Entry> entries = [];
    private readonly List<(Table Table, long Cells)> held = [];
    private long tablesAdded;
    private long cellsHeld;

    /// <summary>A sentence for the end of an error; null if there is nothing to say.</summary>
    public static string? Describe(IReadOnlyList<RescuedRecording> rescued)
    {
        const int mostNamed = 10;
        if (rescued.Count == 0)
        {
            return null;
        }

        var lines = rescued.Take(mostNamed).Select(recording => recording.ToString()).ToList();
        if (rescued.Count > mostNamed)
        {
            lines.Add($"and {Format.Count(rescued.Count - mostNamed, "more recording")}, listed in the manifest");
        }

        return Format.Tree("Recordings that had not been saved are kept:", lines);
    }

    public void Add(Table table, RecordingLabel label)
    {
        lock (gate)
        {
            tablesAdded++;
            entries.Add(table, new Entry(label, Order: tablesAdded));
            held.Add((table, 0));

            // The latest tables are those that have grown since the last call of this method.
            for (var index = Math.Max(0, held.Count - LatestMeasured); index < held.Count; index++)
            {
                var cells = held[index].Table.CellsInMemory;
                cellsHeld += cells - held[index].Cells;
                held[index] = (held[index].Table, cells);
            }

            while (held.Count > MostHeld || cellsHeld > MostCellsHeld)
            {
                cellsHeld -= held[0].Cells;
                held.RemoveAt(0);
            }
        }
    }

    /// <summary>To be called with every table that has been saved.</summary>
    public void Saved(Table table)
    {
        if (entries.TryGetValue(table, out var entry))
        {
            entry.RowsSaved = table.RowCount;
        }
    }

    /// <summary>Writes each recording that has rows which were not saved.</summary>
    /// <remarks>It never throws for a full disk, since the error that ended the script must still be reported.</remarks>
    public List<RescuedRecording> Rescue(TableFiles files)
    {
        List<RescuedRecording> rescued = [];
        foreach (var (table, entry) in entries.OrderBy(pair => pair.Value.Order).ToArray())
        {
            var rows = table.AsItIs();
            if (rows.RowCount > entry.RowsSaved)
            {
                rescued.Add(Write(rows, entry.Label, files));
            }
        }

        return rescued;
    }

    private static RescuedRecording Write(Table rows, RecordingLabel label, TableFiles files)
    {
        var path = files.Reserve(Prefix + label.Probe, ParquetParts.Extension);
        string[] parts = [.. label.PartFiles];
        var rowsInMemory = new Table(rows.Columns.Select(column => column.InMemory())) { Description = rows.Description };
        try
        {
            var isWhole = parts.All(File.Exists);
            var fitsOneFile = parts.Length == 0 || rows.RowCount * rows.Columns.Count <= RecordingFiles.MostCells;
            if (isWhole && fitsOneFile)
            {
                ParquetTable.Write(path, rows);
                return new RescuedRecording(path, label.Simulation, rows.RowCount, Problem: null);
            }

            // Duplicate links the parts, which takes no time and no room. A job near its time limit could not copy terabytes.
            foreach (var (index, part) in parts.Index().Where(part => File.Exists(part.Item)))
            {
                AtomicFile.Duplicate(part, Path.Combine(path, ParquetParts.NameOf(index)));
            }

            if (rowsInMemory.RowCount > 0)
            {
                ParquetTable.Write(Path.Combine(path, ParquetParts.NameOf(parts.Length)), rowsInMemory);
            }

            var problem = isWhole ? null : "without those that were in the removed checkpoints folder";
            return new RescuedRecording(path, label.Simulation, rows.RowCount, problem);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InputException)
        {
            var problem = $"it could not be written: {error.Message.TrimEnd('.')}";
            return new RescuedRecording(path, label.Simulation, rows.RowCount, problem);
        }
    }

    private sealed record Entry(RecordingLabel Label, long Order)
    {
        public long RowsSaved { get; set; }
    }
}
