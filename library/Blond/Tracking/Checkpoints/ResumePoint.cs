namespace Blond;

/// <summary>What a checkpoint that the host asked for holds beside the physics: the script's calls so far, what they depend on, and where its recorded rows are.</summary>
internal sealed class ResumePoint
{
    /// <summary>The last is a run.</summary>
    public IReadOnlyList<Call> Calls { get; set; } = [];

    /// <summary>Earlier checkpoints that hold the beam where the script read it between two runs, each with the number of calls before it.</summary>
    public IReadOnlyList<(int Number, int Calls)> Milestones { get; set; } = [];

    public IReadOnlyList<StoredRows> Recordings { get; set; } = [];

    /// <summary>Null in format 1, which has none of the properties from here on.</summary>
    public Origin? Origin { get; set; }

    /// <summary>The facts with which the simulation was made. Each call has those that came later.</summary>
    public Fingerprint AtStart { get; set; } = new();

    /// <inheritdoc cref="Dependencies.Inputs"/>
    public IReadOnlyList<(StudyInput Input, string Hash)> Inputs { get; set; } = [];

    /// <summary>The differences that <c>--reuse</c> has let pass on the way to this state; empty if there were none.</summary>
    public string Vouched { get; set; } = "";

    public void Keep(StateArchive archive)
    {
        archive.Part("script", KeepScript);
        archive.Part("fingerprint", KeepFingerprint);
    }

    private void KeepFingerprint(StateStream state)
    {
        Origin = Origin.Kept(state, Origin);
        AtStart = Fingerprint.Kept(state, AtStart);
        Calls = [.. Calls.Select(call => call with
        {
            Facts = state.Kept(call.Facts is not null) ? Fingerprint.Kept(state, call.Facts) : null,
            IsUrgent = state.Kept(call.IsUrgent),
        })];
        Inputs = state.KeptList(Inputs, read =>
            (new StudyInput(state.Kept(read.Input.IsFile), state.Kept(read.Input.Name ?? "")), state.Kept(read.Hash ?? "")));
        Vouched = state.Kept(Vouched);
    }

    private void KeepScript(StateStream state)
    {
        Calls = state.KeptList(Calls, call => call.Kept(state));
        Milestones = state.KeptList(Milestones, milestone => (state.Kept(milestone.Number), state.Kept(milestone.Calls)));
        Recordings = state.KeptList(Recordings, rows => StoredRows.Kept(state, rows));
    }
}

/// <summary>The columns of a recording, empty, and the parts of it that are in files.</summary>
internal sealed record StoredRows(IReadOnlyList<Column> Columns, IReadOnlyList<(int Rows, string Checksum)> Parts)
{
    public static StoredRows Kept(StateStream state, StoredRows? rows) => new(
        state.KeptList(rows?.Columns ?? [], column => Column.Empty(state.Kept(column?.Name ?? ""), state.Kept(column?.Unit ?? ""), (ColumnKind)state.Kept((int)(column?.Kind ?? 0)))),
        state.KeptList(rows?.Parts ?? [], part => (state.Kept(part.Rows), state.Kept(part.Checksum ?? ""))));
}
