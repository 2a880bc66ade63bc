using System.Text;
using System.Text.RegularExpressions;
using CsvHelper;

namespace Blond;

/// <summary>What stands between the cells of a row: one character, or for a space any run of white space.</summary>
internal readonly partial record struct Separator(char Mark)
{
    private const int LinesExamined = 400;

    private static readonly Dictionary<char, CsvReaderOptions> Dialects = ";,\t| ".ToDictionary(mark => mark, mark => new CsvReaderOptions
    {
        Separator = mark,
        HasHeader = false,
        TrimWhitespace = mark != ' ',
        WhitespaceCharacters = mark == '\t' ? " " : " \t",
    });

    public static Separator Space => new(' ');

    /// <summary>The separator that makes the most lines into rows of one width, and that width. Zero if no line is a row.</summary>
    public static (Separator Separator, int Width) Detect(IReadOnlyList<Line> lines, char? decimalMark)
    {
        var sample = Sample(lines);
        var trials = (decimalMark == ',' ? ";\t| " : ";,\t| ").Select(mark => new Separator(mark)).Select(separator =>
        {
            // Among equally common widths the last wins: what differs from the data usually stands above them.
            var rows = sample.Select(line => separator.Split(line.Text)).Where(IsRow).Reverse().GroupBy(cells => cells.Length).MaxBy(group => group.Count())?.ToArray() ?? [];
            var width = rows.FirstOrDefault()?.Length ?? 0;

            // Tabs that only align leave empty columns. And a single column must not win just because every line has at least one.
            var aligning = separator.Mark == '\t' && Enumerable.Range(0, width).Any(column => rows.All(cells => cells[column].Length == 0));
            return (separator, width, score: aligning ? 0 : rows.Length * (width > 1 ? 2 : 1));
        });
        var best = trials.MaxBy(trial => trial.score);
        return (best.separator, best.score > 0 ? best.width : 0);
    }

    /// <summary>Lines from all over a file, few enough to try every separator on.</summary>
    public static T[] Sample<T>(IReadOnlyList<T> lines) =>
        lines.Count <= LinesExamined ? [.. lines] : [.. Enumerable.Range(0, LinesExamined).Select(i => lines[(int)((long)i * lines.Count / LinesExamined)])];

    /// <summary>The cells, trimmed and without their quotes. Separators at the end make no cells.</summary>
    public string[] Split(string line)
    {
        if (Mark == ' ' && line.AsSpan().ContainsAny('i', 'j'))
        {
            line = SpacedComplex().Replace(line, "$1");
        }

        var cells = line.Contains('"', StringComparison.Ordinal) ? SplitQuoted(line)
            : Mark == ' ' ? line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
            : line.Split(Mark, StringSplitOptions.TrimEntries);
        return Mark != ' ' && cells is [.., ""] ? cells[..(Array.FindLastIndex(cells, text => text.Length > 0) + 1)] : cells;
    }

    private string[] SplitQuoted(string line)
    {
        var cells = new List<string>();
        var bytes = Encoding.UTF8.GetBytes(Mark == ' ' ? line.Replace('\t', ' ') : line);
        using var reader = CsvReader.Create(bytes, Dialects[Mark]);
        while (reader.Read())
        {
            for (var i = 0; i < reader.FieldCount; i++)
            {
                // A run of spaces is one separator, and only quotes make an empty cell there.
                if (Mark != ' ' || !reader.GetRawSpan(i).IsEmpty)
                {
                    cells.Add(reader.GetString(i).Trim());
                }
            }
        }

        return [.. cells];
    }

    // A cell of numbers and other separators shows that the line was cut in the wrong places.
    private static bool IsRow(string[] cells) => cells.Any(Numeral.IsNumber) && !cells.Any(cell =>
        !Numeral.IsNumber(cell) && cell.Split([';', ',', '|', ' ', '\t'], StringSplitOptions.RemoveEmptyEntries) is { Length: > 0 } parts && parts.All(Numeral.IsNumber));

    // MATLAB prints 1.5 - 2.5i.
    [GeneratedRegex(@"(?<=[\d.]) +([-+]) +(?=[\d.]+(?:[eE][-+]?\d+)?[ij]\b)")]
    private static partial Regex SpacedComplex();
}
