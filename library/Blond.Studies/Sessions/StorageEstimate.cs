using System.Diagnostics;

namespace Blond;

/// <summary>What it costs to store the recordings of a run, from writing a sample of each to a temporary file.</summary>
/// <param name="Bytes">The most that lies on the disk at once.</param>
/// <param name="Seconds">The wall time of writing it.</param>
internal readonly record struct StorageEstimate(double Bytes, double Seconds)
{
    /// <summary>Two checkpoints are kept, and a third exists while it is written.</summary>
    private const int CheckpointsAtOnce = 3;

    public static StorageEstimate Of(RunEstimate run)
    {
        var bytes = 0.0;
        var seconds = 0.0;
        foreach (var (sample, rows) in run.Recordings.Where(recording => recording.Sample.RowCount > 0))
        {
            // A long recording is written in parts during the run, and Save writes it again as one file.
            var copies = rows * sample.Columns.Count > RecordingFiles.MostCells ? 2 : 1;

            // A file has a cost however few rows it holds. A file of one row measures that, and only the rest grows with the rows.
            var oneRow = Write(new Table(sample.Columns.Select(column => column.Take([0]))));
            var allRows = Write(sample);
            var bytesOfRows = Math.Max(0, allRows.Bytes - oneRow.Bytes);
            var secondsOfRows = Math.Max(0, allRows.Seconds - oneRow.Seconds);
            bytes += oneRow.Bytes + copies * bytesOfRows * rows / sample.RowCount;
            seconds += copies * secondsOfRows * rows / sample.RowCount;
        }

        return new StorageEstimate(bytes + CheckpointsAtOnce * run.CheckpointBytes, seconds);
    }

    private static StorageEstimate Write(Table table)
    {
        var folder = Directory.CreateTempSubdirectory("blond-check-");
        var path = Path.Combine(folder.FullName, "sample.parquet");
        try
        {
            // The first write is not timed, since it pays for compiling the writer.
            ParquetTable.Write(path, table);
            var start = Stopwatch.GetTimestamp();
            ParquetTable.Write(path, table);
            return new StorageEstimate(new FileInfo(path).Length, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }
        finally
        {
            BusyFile.Retry(() => folder.Delete(recursive: true));
        }
    }
}
