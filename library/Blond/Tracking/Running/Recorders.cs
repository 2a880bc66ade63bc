namespace Blond;

/// <summary>The recordings of a simulation, and when each takes its rows.</summary>
/// <param name="cycle">Gives the turn.</param>
/// <param name="folder">Where long recordings go; without one they stay in memory.</param>
internal sealed class Recorders(Cycle cycle, ISimulationFolder? folder)
{
    private readonly List<(Recording Recording, RecordingFiles? Files, long Every, long From, long? Until)> entries = [];

    public Schedule Schedule { get; } = new();

    /// <summary>Set while a recorder takes its rows, so that a user's probe gets the view of the recorders too.</summary>
    public bool IsTaking { get; private set; }

    /// <summary>For each recording, the files that a checkpoint refers to, while turns are repeated on the way to it.</summary>
    /// <remarks>Those files already hold the rows that the repeated turns give.</remarks>
    public IReadOnlyList<StoredRows>? Expected { get; set; }

    /// <param name="recording">The recording, which this method opens.</param>
    /// <param name="tracker">The state that it looks at.</param>
    /// <param name="every">The turns between its rows.</param>
    /// <param name="from">The first turn.</param>
    /// <param name="until">The last turn, if any.</param>
    /// <param name="takesPresent">Whether it takes the rows of the present turn, if that is one of its own.</param>
    public void Add(Recording recording, Tracker tracker, long every, long from, long? until, bool takesPresent)
    {
        recording.Open(tracker.Copies, tracker.RecorderView);
        var index = entries.Count;
        var files = folder is null ? null : new RecordingFiles(recording, folder, index);
        var probeName = CodeNames.Plain(recording.Probe.GetType());
        var probeWord = probeName.Replace("Probe", "", StringComparison.Ordinal).ToLowerInvariant();
        var label = new RecordingLabel(folder?.Title ?? "a simulation", probeWord, files?.Paths ?? []);
        RunContext.Current.Observer?.Recording(recording.Table, label);

        void Take()
        {
            IsTaking = true;
            try
            {
                recording.Take();
            }
            finally
            {
                IsTaking = false;
            }

            files?.StoreIfLong(Expected?.ElementAtOrDefault(index));
        }

        if (takesPresent && Schedule.IsDue(cycle.State.Turn, every, from, until))
        {
            Take();
        }

        entries.Add((recording, files, every, from, until));
        Schedule.Add(every, from, until, Take);
    }

    /// <summary>Moves every row to a file, for a checkpoint to refer to.</summary>
    public StoredRows[] StoreAll() => [.. entries.Select(entry => entry.Files!.StoreAll())];

    public void Restore(IReadOnlyList<StoredRows> stored)
    {
        foreach (var (entry, rows) in entries.Zip(stored))
        {
            entry.Files!.Restore(rows);
        }
    }

    /// <summary>Each recorder's recording, with the number of times that it takes rows in so many more turns.</summary>
    public IEnumerable<(Recording Recording, long Every, long Takes)> Coming(long turns)
    {
        var now = cycle.State.Turn;
        foreach (var (recording, _, every, from, until) in entries)
        {
            long TakesUpTo(long turn)
            {
                var last = Math.Min(turn, until ?? turn);
                return last >= from ? (last - from) / every + 1 : 0;
            }

            yield return (recording, every, TakesUpTo(now + turns) - TakesUpTo(now));
        }
    }
}
