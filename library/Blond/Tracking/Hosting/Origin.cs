namespace Blond;

/// <summary>The run in which work is done. It is stored beside a <see cref="Fingerprint"/>, and says how strictly to compare that.</summary>
/// <param name="Run">Names the run. The ranks of one job have the same name, and so do all jobs of one submission.</param>
/// <param name="Source">The hash of the script and of all that it loads.</param>
/// <param name="Arithmetic">The hash of the processor, the system and the tool's version, which decide how numbers are rounded.</param>
internal sealed record Origin(string Run, string Source, string Arithmetic)
{
    /// <summary>That of a run which has nothing in common with any other.</summary>
    public static Origin Unique() => new(NewName(), NewName(), Arithmetic: "");

    public static string NewName() => Guid.NewGuid().ToString("N");

    public static Origin Kept(StateStream state, Origin? origin) =>
        new(state.Kept(origin?.Run ?? ""), state.Kept(origin?.Source ?? ""), state.Kept(origin?.Arithmetic ?? ""));
}
