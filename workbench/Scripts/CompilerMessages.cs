using System.Globalization;
using Microsoft.CodeAnalysis;

namespace Blond.Workbench.Scripts;

/// <summary>Words the compiler's errors and warnings, each with its file and line.</summary>
internal static class CompilerMessages
{
    private const int MostErrors = 10;

    // CS1701 and CS1702 say that a package was built for an older framework, which no script can mend.
    // CS8632 says that a cell wrote "string?".
    private static readonly string[] IgnoredWarnings = ["CS1701", "CS1702", "CS8632"];

    /// <summary>Throws <see cref="CompileException"/> for the compiler's errors, or else for any <see cref="Mistake"/>.</summary>
    /// <param name="compilation">A script or a cell.</param>
    /// <param name="diagnostics">What the compiler says of it.</param>
    /// <param name="path">What to name for an error without a place.</param>
    /// <param name="isCell">Whether further cells may follow.</param>
    public static void RefuseErrors(Compilation compilation, IEnumerable<Diagnostic> diagnostics, string path, bool isCell)
    {
        Refuse([.. Errors(diagnostics, path)]);
        var mistakes = Mistake.AllIn(new BoundCode(compilation, isOpenEnded: isCell));
        Refuse([.. mistakes.Select(mistake => Describe(mistake, path))]);
    }

    public static string[] Warnings(IEnumerable<Diagnostic> diagnostics, string path)
    {
        List<string> warnings = [];
        foreach (var found in diagnostics)
        {
            if (found.Severity == DiagnosticSeverity.Warning && !IgnoredWarnings.Contains(found.Id))
            {
                var place = Place(found.Location, path, Path.GetFileName);
                warnings.Add($"{place}: {found.GetMessage(CultureInfo.InvariantCulture)} ({found.Id})");
            }
        }

        return [.. warnings];
    }

    public static string Describe(Mistake mistake, string path) => Describe(mistake.Location, $"error: {mistake.Message}", path);

    public static string Describe(Location location, string message, string path)
    {
        var line = location.SourceTree?.GetText().Lines[LineIndex(location)].ToString();
        return $"{Place(location, path, ShortPath.Of)}: {message}{QuotedLine.Of(line)}";
    }

    private static void Refuse(string[] errors)
    {
        if (errors.Length == 0)
        {
            return;
        }

        var message = string.Join('\n', errors.Take(MostErrors));
        if (errors.Length > MostErrors)
        {
            message += $"\nand {Format.Count(errors.Length - MostErrors, "more error")}";
        }

        throw new CompileException(message);
    }

    private static IEnumerable<string> Errors(IEnumerable<Diagnostic> diagnostics, string path)
    {
        var errorsByLine = diagnostics
            .Where(found => found.Severity == DiagnosticSeverity.Error)
            .GroupBy(error => (error.Location.SourceTree, LineIndex(error.Location)));
        foreach (var errors in errorsByLine)
        {
            // One habit of Python draws several errors from the compiler, and none of them names the habit.
            if (PythonHints.Replacement([.. errors]) is { } hint)
            {
                yield return Describe(errors.First().Location, $"error: {hint}", path);
                continue;
            }

            foreach (var error in errors)
            {
                yield return Describe(error.Location, $"error {error.Id}: {WithHint(error)}", path);
            }
        }
    }

    private static string WithHint(Diagnostic error)
    {
        var message = error.GetMessage(CultureInfo.InvariantCulture);

        // C# takes 1e6 for a double, and says only that it does not convert.
        var isConversion = error.Id is "CS0266" or "CS1503";
        var isDoubleAsCount = isConversion && (message.Contains("'double' to 'long") || message.Contains("'double' to 'int"));
        var hint = isDoubleAsCount
            ? "A count is a whole number, and C# takes 1e6 for a double: write 1_000_000, also as the default of a Param."
            : PythonHints.Addition(error);
        return hint is null ? message : $"{message.TrimEnd('.')}. {hint}";
    }

    private static int LineIndex(Location location) => location.GetLineSpan().StartLinePosition.Line;

    private static string Place(Location location, string fallbackPath, Func<string, string> shorten)
    {
        var span = location.GetLineSpan();
        if (!span.IsValid)
        {
            return shorten(fallbackPath);
        }

        var start = span.StartLinePosition;
        return Invariant($"{shorten(span.Path)}({start.Line + 1},{start.Character + 1})");
    }
}
