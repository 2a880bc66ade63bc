using System.Text.RegularExpressions;

namespace Blond;

/// <summary>Finds the names and units of the columns among the lines above the data.</summary>
internal static partial class Header
{
    private const int LinesExamined = 200, LongestForPatterns = 4000;

    /// <summary>A heading for each column, from the line that says most about them; the nearest such line if several do.</summary>
    public static Heading[] Find(IEnumerable<Line> above, Separator separator, int width)
    {
        var candidates = new List<(Heading[] Headings, bool IsComment, bool IsProse)>();
        string[]? previous = null;
        foreach (var line in above.TakeLast(LinesExamined))
        {
            // A row of numbers here is a row that was commented out.
            var text = BothParts().Replace(Label().Replace(line.Text, ""), "Re${of} Im${of}");
            var cells = Splits(text, separator, width)
                .Select(split => split.Length == width + 1 ? SharedUnit.Attach(split) : split)
                .Where(split => split.Length == width && !split.All(Numeral.IsNumber))
                .Select(split => split.Select(Unquoted).ToArray())
                .MaxBy(Evidence);
            if (cells is not null)
            {
                var headings = UnitsRow(cells, previous) ?? [.. cells.Select(Heading.Parse)];
                var isLikeRow = separator == Separator.Space ? !line.IsComment : separator.Split(text).Length == width;
                var isProse = !isLikeRow && line.Text.Trim() == string.Join(' ', cells) && headings.All(heading => heading.Unit.Length == 0);

                // Plain words give way to names below them that are laid out as the rows are.
                if (isLikeRow && text.Any(char.IsLetter) && (!line.IsComment || !text.Contains(", ", StringComparison.Ordinal)))
                {
                    candidates.RemoveAll(candidate => candidate.IsProse);
                }

                candidates.Add((isProse && !NamesColumns(headings) ? [.. headings.Select(heading => heading with { MayBeTitle = true })] : headings, line.IsComment, isProse));
            }

            previous = cells;
        }

        // A remark that happens to have as many words as there are columns is no header, unless it is all there is.
        if (candidates.Count == 0)
        {
            return [.. Enumerable.Repeat(Heading.None, width)];
        }

        var best = candidates.AsEnumerable().Reverse()
            .MaxBy(candidate => 2 * Evidence(candidate.Headings) + (candidate.IsComment ? 0 : 1)).Headings;
        best[0] = best[0] with { IsCorner = best[0] is { Name: "", Unit: "" or "-" } };
        return SharedUnit.Spread(best);
    }

    private static bool NamesColumns(Heading[] headings) =>
        headings[0].Is(Role.Frequency) || headings[0].Is(Role.Time) || headings[0].Is(Role.Distance) || (headings.Length > 2 && headings.All(Role.IsKnown));

    // A spreadsheet saves a comment's sign and quotes as part of the first cell.
    private static string Unquoted(string cell) => cell is ['#' or '!', _, ..] ? cell[1..].Trim(' ', '"') : cell;

    private static int Evidence(string[] cells) => Evidence([.. cells.Select(Heading.Parse)]);

    private static int Evidence(Heading[] headings) => headings.Count(heading => FileUnit.IsUnit(heading.Unit)) + headings.Count(Role.IsKnown);

    // A header is often separated otherwise than its data.
    private static IEnumerable<string[]> Splits(string text, Separator separator, int width)
    {
        foreach (var mark in $"{separator.Mark}\t;,".Distinct().Where(mark => mark != ' '))
        {
            var cells = new Separator(mark).Split(text);

            // A row of units may end in the empty cells of pure numbers.
            yield return mark == separator.Mark && cells.Length < width && text.Count(letter => letter == mark) >= width - 1 && cells.Length > 1
                ? [.. cells, .. Enumerable.Repeat("", width - cells.Length)]
                : cells;
        }

        foreach (var pattern in text.Length > LongestForPatterns ? [] : new[] { Words(), Bracketed(), WideGaps() })
        {
            var names = pattern.Matches(text).Where(match => match.Value != ",");
            yield return [.. names.Select(match => match.Value.Trim().Trim('"', ',', ';'))];
        }

        yield return Separator.Space.Split(text);
    }

    private static Heading[]? UnitsRow(string[] cells, string[]? names)
    {
        string[] units = [.. cells.Select(cell => cell is ['[', .., ']'] or ['(', .., ')'] ? cell[1..^1] : cell)];

        // "s W" is a pair of names, although both are units too.
        var unmistakable = cells.Any(cell => cell.Length > 1) || names?.Select(Heading.Parse).Any(Role.IsKnown) == true;
        if (!unmistakable || !units.Any(unit => FileUnit.IsUnit(unit) && unit != "-") || !units.All(unit => unit.Length == 0 || FileUnit.IsUnit(unit) || FileUnit.IsQuotient(unit)))
        {
            return null;
        }

        // Where both lines give a unit, the one beside the name is kept, and a second opinion is not taken on trust.
        return [.. units.Select((unit, i) => Heading.Parse(names?[i] ?? "") switch
        {
            { Unit: "" } name => new Heading($"{name.Text} [{unit}]".Trim(), name.Name, unit),
            var full when unit is "" or "-" || FileUnit.Parse(unit) == FileUnit.Parse(full.Unit) => full,
            var full => full with { Unit = $"{full.Unit}\" and \"{unit}" },
        })];
    }

    [GeneratedRegex(@"^\s*(?:(?:columns?|format)\s*[:=]\s*|\*\s+)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Label();

    // Re/Im(Z) names two columns.
    [GeneratedRegex(@"\bRe/Im\b(?<of>\(\w+\))?", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex BothParts();

    // A word, with a leading Re or Im and with whatever unit follows it.
    [GeneratedRegex(@"""[^""]*""|(?:(?i:re|im|real|imag)\.? (?=[zZ]\w*\b))?[^\s\[(]+(?:\s*(?:\[[^\]]*\]|\((?:[^()]|\([^()]*\))*\))|\s+(?:/|in)\s+\S+)*")]
    private static partial Regex Words();

    // Names of several words, each ended by its unit.
    [GeneratedRegex(@"\S.*?(?:[\])](?=\s+[^\s\[(])|$)")]
    private static partial Regex Bracketed();

    [GeneratedRegex(@"\S+(?: \S+)*")]
    private static partial Regex WideGaps();
}
