using System.Globalization;
using Microsoft.CodeAnalysis;

namespace Blond.Workbench.Scripts;

/// <summary>Words the compiler's errors and warnings, each with its file and line.</summary>
internal static class CompilerMessages
{
    private const int MostErrors = 10;

    // That a package was built for an older framework, which no script can mend; and that a cell wrote "string?".
    private static readonly string[] IgnoredWarnings = ["CS1701", "CS1702", "CS8632"];

    /// <summary>Throws <see cref="CompileException"/> if the compiler found errors, or if the code has a <see cref="Mistake"/>.</summary>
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

    public static string[] Warnings(IEnumerable<Diagnostic> diagnostics, string path) =>
    [
        .. diagnostics.Where(found => found.Severity == DiagnosticSeverity.Warning && !IgnoredWarnings.Contains(found.Id))
            .Select(warning => $"{Place(warning.Location, path, Path.GetFileName)}: {warning.GetMessage(CultureInfo.InvariantCulture)} ({warning.Id})"),
    ];

    public static string Describe(Mistake mistake, string path) => Describe(mistake.Location, $"error: {mistake.Message}", path);

    public static string Describe(Location location, string message, string path)
    {
        var line = location.SourceTree?.GetText().Lines[location.GetLineSpan().StartLinePosition.Line].ToString();
        return $"{Place(location, path, ShortPath.Of)}: {message}{QuotedLine.Of(line)}";
    }

    private static void Refuse(string[] errors)
    {
        if (errors.Length > 0)
        {
            var more = errors.Length > MostErrors ? $"\nand {Format.Count(errors.Length - MostErrors, "more error")}" : "";
            throw new CompileException(string.Join('\n', errors.Take(MostErrors)) + more);
        }
    }

    private static IEnumerable<string> Errors(IEnumerable<Diagnostic> diagnostics, string path)
    {
        var lines = diagnostics.Where(found => found.Severity == DiagnosticSeverity.Error)
            .GroupBy(error => (error.Location.SourceTree, error.Location.GetLineSpan().StartLinePosition.Line));
        foreach (var line in lines)
        {
            // One habit of Python draws several errors from the compiler, and none of them names it.
            if (PythonHints.Replacement([.. line]) is { } hint)
            {
                yield return Describe(line.First().Location, $"error: {hint}", path);
                continue;
            }

            foreach (var error in line)
            {
                yield return Describe(error.Location, $"error {error.Id}: {WithHint(error)}", path);
            }
        }
    }

    private static string WithHint(Diagnostic error)
    {
        var message = error.GetMessage(CultureInfo.InvariantCulture);

        // C# takes 1e6 for a double, and says only that it does not convert.
        var isCount = error.Id is "CS0266" or "CS1503" && (message.Contains("'double' to 'long") || message.Contains("'double' to 'int"));
        var hint = isCount
            ? "A count is a whole number, and C# takes 1e6 for a double: write 1_000_000, also as the default of a Param."
            : PythonHints.Addition(error);
        return hint is null ? message : $"{message.TrimEnd('.')}. {hint}";
    }

    private static string Place(Location location, string fallback, Func<string, string> shorten) =>
        location.GetLineSpan() is { IsValid: true, StartLinePosition: var start, Path: var path }
            ? Invariant($"{shorten(path)}({start.Line + 1},{start.Character + 1})")
            : shorten(fallback);
}
