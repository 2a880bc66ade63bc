using System.Runtime.CompilerServices;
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
    public static (Separator Separator, int Width) Detect(ContentLines lines, char? decimalMark)
    {
        var sample = Sample(lines);
        Separator[] candidates = [.. (decimalMark == ',' ? ";\t| " : ";,\t| ").Select(mark => new Separator(mark))];
        foreach (var separator in candidates)
        {
            if (separator.WidthOfPlainTable(sample, candidates) is { } plainWidth)
            {
                return (separator, plainWidth);
            }
        }

        var trials = candidates.Select(separator =>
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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Line[] Sample(ContentLines lines)
    {
        var indices = SampleOf(lines.Count);
        var sample = new Line[indices.Length];
        for (var i = 0; i < sample.Length; i++)
        {
            sample[i] = lines[indices[i]];
        }

        return sample;
    }

    /// <summary>The indices of a <see cref="Sample"/> of so many lines.</summary>
    public static int[] SampleOf(int count)
    {
        var indices = new int[Math.Min(count, LinesExamined)];
        for (var i = 0; i < indices.Length; i++)
        {
            indices[i] = (int)((long)i * count / indices.Length);
        }

        return indices;
    }

    /// <summary>The lines that are not just <paramref name="width"/> plain numbers with a decimal point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<Line> OddLines(Line[] lines, int width)
    {
        var numbers = new double[width];
        List<Line> odd = [];
        foreach (var line in lines)
        {
            if (ReadNumbers(line.Content.Span, '.', numbers) != width)
            {
                odd.Add(line);
            }
        }

        return odd;
    }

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

    /// <summary>As <see cref="Split(string)"/>, but with the empty cells at the end that the line marks, up to the table's width.</summary>
    public string[] Split(string line, int width)
    {
        var cells = Split(line);
        return cells.Length < width && MarksCells(line, width) ? [.. cells, .. Enumerable.Repeat("", width - cells.Length)] : cells;
    }

    /// <summary>Whether the line has the separators for so many cells. White space marks no empty cell.</summary>
    public bool MarksCells(ReadOnlySpan<char> line, int count) => Mark != ' ' && line.Count(Mark) >= count - 1;

    /// <summary>
    /// Parses a line whose cells are all plain numbers, and gives their count. Gives 0 for any other line, which needs
    /// <see cref="Split(string)"/>, and for one with more cells than <paramref name="numbers"/> has room for.
    /// </summary>
    /// <remarks>It is left to tiered compilation, which makes faster code of the parser than aggressive optimisation does.</remarks>
    public int ReadNumbers(ReadOnlySpan<char> line, char decimalMark, Span<double> numbers)
    {
        var count = 0;
        var separators = 1;
        for (var place = AfterPadding(line, 0); place < line.Length; count++)
        {
            // The parser would pass over other white space, and over a separator that is also the decimal mark.
            var mayBeNumber = separators == 1 && count < numbers.Length && line[place] > ' ' && decimalMark != Mark;
            var end = place + (mayBeNumber ? Numeral.ReadPlain(line[place..], decimalMark, out numbers[count]) : 0);
            if (end == place)
            {
                return 0;
            }

            place = AfterPadding(line, end);
            separators = Mark == ' ' && place > end ? 1 : 0;
            for (; place < line.Length && line[place] == Mark; separators++)
            {
                place = AfterPadding(line, place + 1);
            }
        }

        return count;
    }

    /// <summary>Null unless every line is either plain numbers, as many as the last line has, or no row under any separator.</summary>
    private int? WidthOfPlainTable(Line[] sample, Separator[] candidates)
    {
        var last = sample is [.., var line] ? line.Content.Span : [];
        var width = ReadNumbers(last, '.', new double[last.Length]);

        // Whether tabs only align, or mark empty cells, takes the full trial.
        if (width == 0 || (Mark == ' ' && last.Contains('\t')))
        {
            return null;
        }

        bool MayBeRow(Line odd) => candidates.Any(separator => IsRow(separator.Split(odd.Text)));
        return OddLines(sample, width).Exists(MayBeRow) ? null : width;
    }

    // Spaces and tabs pad a cell, but for tabs that part the cells.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AfterPadding(ReadOnlySpan<char> line, int place)
    {
        while (place < line.Length && (line[place] == ' ' || (line[place] == '\t' && Mark != '\t')))
        {
            place++;
        }

        return place;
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
