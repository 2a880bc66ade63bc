namespace Blond;

/// <summary>Moves the rows of a recording from memory into numbered files. Its table reads them back as they are asked for.</summary>
internal sealed class RecordingFiles(Recording recording, ISimulationFolder folder, int index)
{
    /// <summary>The most cells that stay in memory: 16 MB of numbers.</summary>
    public const int MostCells = 1 << 21;

    private readonly List<(int Rows, string Checksum)> parts = [];
    private readonly List<string> paths = [];

    /// <summary>The files of the parts so far.</summary>
    public IReadOnlyList<string> Paths => paths;

    private int RowsInMemory => recording.Columns.Count == 0 ? 0 : recording.Columns[0].CountInMemory;

    /// <summary>Moves the rows out of memory once there are too many.</summary>
    /// <param name="expected">On the way back to a checkpoint, its parts. They hold these rows already, and must stay as they are.</param>
    public void StoreIfLong(StoredRows? expected)
    {
        if ((long)RowsInMemory * recording.Columns.Count < MostCells)
        {
            return;
        }

        if (expected is null)
        {
            Store();
            return;
        }

        while (parts.Count < expected.Parts.Count && expected.Parts[parts.Count].Rows <= RowsInMemory)
        {
            Adopt(expected.Parts[parts.Count]);
        }
    }

    public StoredRows StoreAll()
    {
        Store();
        return new StoredRows(recording.Columns, [.. parts]);
    }

    public void Restore(StoredRows stored)
    {
        recording.Clear(stored.Columns);
        parts.Clear();
        paths.Clear();
        foreach (var part in stored.Parts)
        {
            Adopt(part);
        }
    }

    private void Store()
    {
        if (RowsInMemory > 0)
        {
            var columns = recording.Columns.Select(column => column.InMemory());
            var rows = new Table(columns) { Description = recording.Table.Description };
            var checksum = folder.WriteRows(index, parts.Count, rows);
            Adopt((RowsInMemory, checksum));
        }
    }

    /// <summary>Drops from memory the rows that the next part holds, and lets the columns read them from its file.</summary>
    private void Adopt((int Rows, string Checksum) part)
    {
        // The table outlives its simulation. So the lambda captures copies: capturing this object would keep the simulation alive.
        var files = folder;
        var recordingNumber = index;
        var partNumber = parts.Count;
        foreach (var column in recording.Columns)
        {
            var name = column.Name;
            column.MoveOut(part.Rows, () => files.ReadRows(recordingNumber, partNumber, name));
        }

        parts.Add(part);
        paths.Add(folder.RowsPath(index, partNumber));
    }
}
