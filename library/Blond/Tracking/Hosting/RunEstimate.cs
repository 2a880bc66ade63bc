namespace Blond;

/// <summary>What one recorder will add to its table in a run.</summary>
/// <param name="Sample">Rows of consecutive takes, from which a host can tell the size and the cost of their file.</param>
/// <param name="Rows">The rows in all.</param>
internal readonly record struct RecordingEstimate(Table Sample, double Rows);

/// <summary>What a run is about to do, and what it is expected to cost.</summary>
/// <param name="Description">Several lines of text.</param>
/// <param name="TrackingSeconds">The wall time of the turns.</param>
/// <param name="RecordingSeconds">The wall time of the recorders' probes, without that of writing their rows.</param>
/// <param name="MemoryBytes">For particles, grids and recorded tables.</param>
/// <param name="CheckpointBytes">The particles in one checkpoint.</param>
/// <param name="Recordings">One for each recorder.</param>
internal sealed record RunEstimate(
    string Description,
    double TrackingSeconds,
    double RecordingSeconds,
    long MemoryBytes,
    double CheckpointBytes,
    IReadOnlyList<RecordingEstimate> Recordings);
