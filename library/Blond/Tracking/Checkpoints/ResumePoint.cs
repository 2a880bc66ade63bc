namespace Blond;

/// <summary>A checkpoint that is kept because the script read the beam there, between two runs.</summary>
/// <param name="Number">The checkpoint's number in its folder.</param>
/// <param name="Calls">How many calls came before it.</param>
internal readonly record struct Milestone(int Number, int Calls)
{
    public Milestone Kept(StateStream state)
    {
        var number = state.Kept(Number);
        var calls = state.Kept(Calls);
        return new Milestone(number, calls);
    }
}

/// <summary>What a checkpoint for <c>--resume</c> holds beside the physics.</summary>
/// <remarks>That is the script's calls so far, what they depend on, and where the recorded rows are.</remarks>
internal sealed class ResumePoint
{
    /// <summary>The last is a run.</summary>
    public IReadOnlyList<Call> Calls { get; set; } = [];

    public IReadOnlyList<Milestone> Milestones { get; set; } = [];

    public IReadOnlyList<StoredRows> Recordings { get; set; } = [];

    /// <summary>Null in format 1, which also lacks <see cref="AtStart"/>, <see cref="Inputs"/> and <see cref="Vouched"/>.</summary>
    public Origin? Origin { get; set; }

    /// <summary>The facts with which the simulation was made. Each call has those that came later.</summary>
    public Fingerprint AtStart { get; set; } = new();

    /// <inheritdoc cref="Dependencies.Inputs"/>
    public IReadOnlyList<(StudyInput Input, string Hash)> Inputs { get; set; } = [];

    /// <summary>The differences that <c>--reuse</c> has let pass on the way to this state; empty if there were none.</summary>
    public string Vouched { get; set; } = "";

    /// <summary>Whether bunches start at random unless the script says otherwise, because version 1.0 began the simulation so.</summary>
    public bool HasRandomDefault { get; set; } = true;

    public void Keep(StateArchive archive)
    {
        archive.Part("script", KeepScript);
        archive.Part("fingerprint", KeepFingerprint);
        archive.Part("start", state => HasRandomDefault = state.Kept(HasRandomDefault));
        if (archive.IsRestoring || Calls.Any(call => call.BunchesOfSecond > 0))
        {
            archive.Part("bunches of the second beam", state =>
                Calls = [.. Calls.Select(call => call with { BunchesOfSecond = state.Kept(call.BunchesOfSecond) })]);
        }
    }

    private static (StudyInput Input, string Hash) KeptInput(StateStream state, StudyInput input, string? hash)
    {
        var isFile = state.Kept(input.IsFile);
        var name = state.Kept(input.Name ?? "");
        var keptHash = state.Kept(hash ?? "");
        return (new StudyInput(isFile, name), keptHash);
    }

    private void KeepScript(StateStream state)
    {
        Calls = state.KeptList(Calls, call => call.Kept(state));
        Milestones = state.KeptList(Milestones, milestone => milestone.Kept(state));
        Recordings = state.KeptList(Recordings, rows => StoredRows.Kept(state, rows));
    }

    private void KeepFingerprint(StateStream state)
    {
        Origin = Origin.Kept(state, Origin);
        AtStart = Fingerprint.Kept(state, AtStart);
        Calls = [.. Calls.Select(call => call.KeptFacts(state))];
        Inputs = state.KeptList(Inputs, read => KeptInput(state, read.Input, read.Hash));
        Vouched = state.Kept(Vouched);
    }
}
