namespace Blond;

/// <summary>The warnings of one simulation. Each is given once.</summary>
internal sealed class WarningLog
{
    private readonly OrderedDictionary<(string Code, string Subject), Warning> given = [];

    public IReadOnlyList<Warning> Given => given.Values;

    /// <param name="warning">What to say.</param>
    /// <param name="subject">Tells apart warnings of one code that are each worth giving, such as those of two stations.</param>
    public void Add(Warning warning, string subject = "")
    {
        if (given.TryAdd((warning.Code, subject), warning))
        {
            RunContext.Current.Observer?.Warned(warning);
        }
    }

    /// <summary>Restored warnings are given again, since the results that they were stored with are being made anew.</summary>
    public void Keep(StateStream state)
    {
        var all = state.KeptList([.. given], (KeyValuePair<(string Code, string Subject), Warning> entry) => new(
            (state.Kept(entry.Key.Code ?? ""), state.Kept(entry.Key.Subject ?? "")), new("", state.Kept(entry.Value?.Message ?? ""), state.Kept(entry.Value?.Turn ?? 0))));
        foreach (var ((code, subject), warning) in all)
        {
            Add(warning with { Code = code }, subject);
        }
    }
}
