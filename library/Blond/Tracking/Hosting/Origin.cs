namespace Blond;

/// <summary>The run in which work is done. Stored beside a <see cref="Fingerprint"/>, it decides the <see cref="Strictness"/>.</summary>
/// <param name="Run">Names the run. The ranks of one job have the same name, and so do all jobs of one submission.</param>
/// <param name="Source">The hash of the script and of all that it loads.</param>
/// <param name="Arithmetic">The hash of the processor, the system and the tool's version, which decide how numbers are rounded.</param>
internal sealed record Origin(string Run, string Source, string Arithmetic)
{
    /// <summary>The origin of a run that has nothing in common with any other.</summary>
    public static Origin Unique() => new(Run: NewName(), Source: NewName(), Arithmetic: "");

    public static string NewName() => Guid.NewGuid().ToString("N");

    public static Origin Kept(StateStream state, Origin? origin)
    {
        var run = state.Kept(origin?.Run ?? "");
        var source = state.Kept(origin?.Source ?? "");
        var arithmetic = state.Kept(origin?.Arithmetic ?? "");
        return new Origin(run, source, arithmetic);
    }
}
