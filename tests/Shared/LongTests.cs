namespace Blond.Testing;

/// <summary>Tests that track whole studies. Together they take minutes, so they run only when asked for.</summary>
internal static class LongTests
{
    public static string? ReasonToSkip => Environment.GetEnvironmentVariable("BLOND_LONG_TESTS") != "1" ? "It tracks a whole study. Set BLOND_LONG_TESTS=1, as .ci/run does." : null;
}

/// <inheritdoc cref="LongTests"/>
public sealed class LongFactAttribute : FactAttribute
{
    public LongFactAttribute() => Skip = LongTests.ReasonToSkip;
}

/// <inheritdoc cref="LongTests"/>
public sealed class LongTheoryAttribute : TheoryAttribute
{
    public LongTheoryAttribute() => Skip = LongTests.ReasonToSkip;
}
