using System.Text.RegularExpressions;

namespace Blond.Workbench.Reference;

/// <summary>The generated pages of the manual: the reference of public names, and the index of warnings.</summary>
internal static partial class Pages
{
    /// <summary>What remakes the pages, in the root of a checkout.</summary>
    public const string Command = "dotnet run --project workbench -p:RunAnalyzers=false -- write-reference docs";

    private const string Notice = $"<!-- Generated from the XML comments in library/. Edit those, and run: {Command} -->";

    /// <summary>The Markdown of each page, by its path inside the manual's folder.</summary>
    public static Dictionary<string, string> All()
    {
        var types = Catalogue.Entries.Where(entry => entry.Kind == EntryKind.Type);
        if (types.Except(Subject.All.SelectMany(subject => subject.Types)).FirstOrDefault() is { } homeless)
        {
            throw new InputException(
                $"No page of the reference holds {homeless.Name}. Add that name to a subject in workbench/Reference/Subject.cs.");
        }

        var pages = Subject.All.ToDictionary(subject => $"reference/{subject.File}.md", subject => Page(SubjectLines(subject)));
        pages["reference/README.md"] = Page(ContentsLines());
        pages["warnings.md"] = Page(WarningLines());
        return pages;
    }

    private static string Page(IEnumerable<string> lines) => string.Join('\n', [Notice, .. lines, ""]);

    private static IEnumerable<string> ContentsLines()
    {
        yield return """
            # Reference

            These pages list every name that a script can use. `blond-ws help WORD` searches the same text, and so does `#help WORD` in
            the REPL or a notebook. [Warnings](../warnings.md) have an index of their own, and [conventions](../conventions.md) gives the
            units and signs.

            | Subject | Types |
            |---|---|
            """;
        foreach (var subject in Subject.All)
        {
            var links = subject.Types.Select(type => $"[{type.Name}]({subject.File}.md#{type.Name.ToLowerInvariant()})");
            yield return $"| [{subject.Title}]({subject.File}.md) | {string.Join(", ", links)} |";
        }

        yield return """

            ## How to read an entry

            | Entry | Means |
            |---|---|
            | `Ramp.Momentum(Curve momentum) → Ramp` | Write the type's name, as in `Ramp.Momentum(450.GeV)`. The result is a `Ramp`. |
            | `ring.At(long turn) → RingState` | A name in lower case stands for your own variable of that type. |
            | `bunch.Bucket → int, settable` | Set it in braces: `new Bunch { Bucket = 5, … }`, or `bunch with { Bucket = 5 }` for a copy. |
            | `bunch.Intensity → double, required` | It must be set in the braces after `new`. |
            | `int every = 1` | The argument may be left out, and then has this value. |
            | `Charts.ToChart(this Figure figure)` | The argument after `this` may stand in front: `figure.ToChart()`. |
            | `double?` | A number, or `null` for none. |
            | `IEnumerable<double>`, `IReadOnlyList<double>` | Any array or list, such as `[1, 2, 3]`. |
            | `Func<double, double>` | A function, such as `t => 2 * t`. The last type is that of its result. |
            """;
    }

    private static IEnumerable<string> SubjectLines(Subject subject)
    {
        yield return $"# {subject.Title}\n";
        var links = subject.Types.Select(type => $"[{type.Name}](#{type.Name.ToLowerInvariant()})");
        yield return $"Part of the [reference](README.md): {string.Join(", ", links)}.";
        foreach (var type in subject.Types)
        {
            var parents = type.Usage.Value == type.Name ? "" : $"`{type.Usage.Value}`. ";
            yield return $"\n## {type.Name}\n\n{parents}{Escape(type.Comment.Paragraph)}";

            string[] members = [.. Catalogue.MembersOf(type).Select(ListItem)];
            if (members.Length > 0)
            {
                yield return "\n" + string.Join('\n', members);
            }
        }
    }

    private static string ListItem(Entry member)
    {
        var details = member.Comment.Details.Select(detail => $"- {Escape(detail)}");
        return Format.Tree($"- `{member.Usage.Value}`<br>{Escape(member.Comment.Paragraph)}", details);
    }

    private static IEnumerable<string> WarningLines()
    {
        yield return """
            # Warnings

            A warning reports something doubtful that did not stop the study. It is printed, shown in the report and stored with the
            results. Its message gives the figures of your case, and its code never changes, so a script can test for the code:

            ```csharp
            var hasTooFewParticles = simulation.Warnings.Any(warning => warning.Code == "too-few-particles");
            ```

            This page lists every code. `blond-ws help CODE` prints the same text.
            """;
        var warnings = Catalogue.Entries.Where(entry => entry.Kind == EntryKind.Warning);
        foreach (var warning in warnings.OrderBy(entry => entry.Name, StringComparer.Ordinal))
        {
            yield return $"\n## {warning.Name}\n\n{Escape(warning.Comment.Summary)}<br>\n**Cure:** {Escape(warning.Comment.Remarks)}";
        }
    }

    /// <summary>Keeps the signs of a formula from being taken for Markdown.</summary>
    private static string Escape(string text) =>
        CodeOrMarkup().Replace(text, found => found.Value.StartsWith('`') ? found.Value : $"\\{found.Value}");

    // An underscore between two letters or digits, as in σ_E, is no markup.
    [GeneratedRegex(@"`[^`]*`|[*<\[$~\\]|(?<![\p{L}\p{Nd}])_|_(?![\p{L}\p{Nd}])")]
    private static partial Regex CodeOrMarkup();
}
