using Microsoft.CodeAnalysis;

namespace Blond.Workbench.Scripts;

/// <summary>Code that C# accepts, and that would not do what its author means.</summary>
/// <param name="Location">Where it is reported.</param>
/// <param name="Message">The cause and the remedy.</param>
internal sealed record Mistake(Location Location, string Message)
{
    public Mistake(IOperation operation, string message)
        : this(operation.Syntax.GetLocation(), message)
    {
    }

    /// <summary>The mistakes in code that has no compile errors.</summary>
    public static IReadOnlyList<Mistake> AllIn(BoundCode code)
    {
        // The other checks follow a variable back to its first value, which needs the declarations in order.
        Mistake[] earlyUses = [.. EarlyUses.Find(code)];
        if (earlyUses.Length > 0)
        {
            return earlyUses;
        }

        Mistake[] mistakes =
        [
            .. CaretPowers.Find(code),
            .. WholeDivisions.Find(code),
            .. LostWrites.Find(code),
            .. DroppedResults.Find(code),
            .. SilentPythonHabits.Find(code),
        ];
        return [.. mistakes.DistinctBy(mistake => mistake.Location)];
    }

    /// <summary>The file and line of other code that a message refers to, such as "study.csx(12)".</summary>
    public static string LineOf(Location location)
    {
        var span = location.GetLineSpan();
        return Invariant($"{Path.GetFileName(span.Path)}({span.StartLinePosition.Line + 1})");
    }

    /// <summary>Code as a message quotes it: on one line.</summary>
    public static string Quote(SyntaxNode code) => string.Join(' ', code.ToString().Split('\n', StringSplitOptions.TrimEntries));
}
