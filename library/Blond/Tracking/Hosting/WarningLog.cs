namespace Blond;

/// <summary>The warnings of one simulation. Each is given once.</summary>
/// <param name="heading">Tells a host which of two beams is meant.</param>
internal sealed class WarningLog(string heading = "")
{
    private readonly OrderedDictionary<(string Code, string Subject), Warning> given = [];

    public string Heading => heading;

    public IReadOnlyList<Warning> Given => given.Values;

    /// <param name="warning">What to say.</param>
    /// <param name="subject">Tells apart warnings of one code that are each worth giving, as for two stations.</param>
    public void Add(Warning warning, string subject = "")
    {
        if (given.TryAdd((warning.Code, subject), warning))
        {
            RunContext.Current.Observer?.Warned(warning with { Message = heading + warning.Message });
        }
    }

    /// <summary>Saves or restores the warnings.</summary>
    /// <remarks>Restored ones are given again, since the results that they were stored with are being made anew.</remarks>
    public void Keep(StateStream state)
    {
        (Warning Warning, string Subject)[] entries = [.. given.Select(entry => (entry.Value, entry.Key.Subject))];
        foreach (var (warning, subject) in state.KeptList(entries, entry => Kept(state, entry.Warning, entry.Subject)))
        {
            Add(warning, subject);
        }
    }

    /// <summary>Saves or restores one entry. While restoring, the warning and the subject that are passed in are null.</summary>
    private static (Warning Warning, string Subject) Kept(StateStream state, Warning? warning, string? subject)
    {
        var code = state.Kept(warning?.Code ?? "");
        var keptSubject = state.Kept(subject ?? "");
        var message = state.Kept(warning?.Message ?? "");
        var turn = state.Kept(warning?.Turn ?? 0);
        return (new Warning(code, message, turn), keptSubject);
    }
}
