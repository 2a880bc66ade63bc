namespace Blond;

/// <summary>
/// The wake tables of ECHO, Ocelot and ASTRA: two numbers a line, and a block for each term of the wake's expansion in
/// the offsets.
/// </summary>
/// <remarks>
/// The first line counts the blocks. A block starts with three lines: the numbers of rows of w0 and of w1; R and L; C and the term's
/// index. The rows of w0 and then of w1 follow. The term 0 is the longitudinal wake on the axis, with s in m and w0 in V/C.
/// </remarks>
internal static class EchoLayout
{
    private const int LinesOfParameters = 3;

    private static readonly Heading[] Headings = [Heading.Parse("s [m]"), Heading.Parse("W [V/C]")];

    /// <summary>The rows of the longitudinal wake. Null for a file in another layout, or if the user chose the lines.</summary>
    public static DataFile? Parse(Source source, ReadOptions options)
    {
        var pairs = Line.Of(source.Lines, 0).Where(line => !line.IsComment).Select(Pair.Of).SkipWhile(pair => pair is null);
        if (options.LastLine is not null || options.Page is not null || pairs.FirstOrDefault() is not { First: >= 1, Second: 0 })
        {
            return null;
        }

        Pair?[] lines = [.. pairs];
        if (lines.Contains(null) || Blocks(source, lines!) is not { } blocks)
        {
            return null;
        }

        if (blocks.FindAll(block => block.Term == 0) is not [var longitudinal])
        {
            throw source.Refuse(
                $"holds {Format.Count(blocks.Count, "block")} in ECHO's layout, " +
                "but not exactly one with the index 0 of the longitudinal wake. " +
                "Give a file that has one, or choose the rows with skipLines and lastLine.");
        }

        if (longitudinal.HasOtherParts)
        {
            var remedy = longitudinal.Rows is [var first, .., var last]
                ? Invariant($"Read w0 alone with skipLines: {first.Line - 1}, lastLine: {last.Line}, ") +
                    "timeUnit: \"m\", unit: \"V/C\", and add the rest as sources of their own."
                : "Give these as sources of their own.";
            throw source.RefuseLine(
                longitudinal.Line,
                "starts a block whose wake has an R, L, C or w1 beside its table w0, and a wake table cannot hold those.",
                remedy);
        }

        return longitudinal.Rows.Length > 0
            ? new(source, Headings, longitudinal.Rows, decimalMark: null)
            : throw source.RefuseLine(longitudinal.Line, "gives the longitudinal wake no rows.", "Give a file that has some.");
    }

    /// <summary>Null unless the counts account for the first block. A file whose later counts fail is refused.</summary>
    private static List<Block>? Blocks(Source source, Pair[] lines)
    {
        // A plain table that starts at a whole delay with a wake of zero could match the counts by chance, but it rises throughout.
        if (lines.Zip(lines.Skip(1)).All(step => step.Second.First > step.First.First))
        {
            return null;
        }

        var blocks = new List<Block>();
        var next = 1;
        while (next + LinesOfParameters <= lines.Length)
        {
            var (counts, circuit, term) = (lines[next], lines[next + 1], lines[next + 2]);
            var areCounts = IsCount(counts.First) && IsCount(counts.Second) && IsCount(term.Second);
            if (!areCounts || counts.First + counts.Second > lines.Length - next - LinesOfParameters)
            {
                break;
            }

            next += LinesOfParameters;
            Row[] rows = [.. lines.AsSpan(next, (int)counts.First).ToArray().Select(pair => pair.Row)];
            var hasOtherParts = counts.Second != 0 || circuit.First != 0 || circuit.Second != 0 || term.First != 0;
            blocks.Add(new(counts.Row.Line, term.Second, hasOtherParts, rows));
            next += (int)(counts.First + counts.Second);
        }

        if (next == lines.Length && blocks.Count == lines[0].First)
        {
            return blocks;
        }

        return blocks is [{ Rows: [var first, .., var last] }, ..] && lines[0].First > 1
            ? throw source.Refuse(
                "starts in ECHO's layout of blocks, but its counts do not match its lines, so it may be cut short. " +
                "Copy it again, " +
                Invariant($"or read the table of its first block with skipLines: {first.Line - 1}, lastLine: {last.Line}."))
            : null;
    }

    private static bool IsCount(double value) => value >= 0 && double.IsInteger(value);

    private sealed record Block(int Line, double Term, bool HasOtherParts, Row[] Rows);

    private sealed record Pair(Row Row, double First, double Second)
    {
        /// <summary>Null for a line that is not two numbers.</summary>
        public static Pair? Of(Line line)
        {
            var cells = line.Text.Split([' ', '\t', ',', ';'], StringSplitOptions.RemoveEmptyEntries);
            var notation = new Notation('.', Grouped: false);
            return cells.Length == 2 && Numeral.Parse(cells[0], notation) is { } first && Numeral.Parse(cells[1], notation) is { } second
                ? new(new(line.Number, cells), first.Real, second.Real)
                : null;
        }
    }
}
