using System.Globalization;
using System.Text;
using CsvHelper;

namespace Blond;

/// <summary>Reads back exactly what <see cref="CsvTable"/> wrote.</summary>
/// <remarks>
/// CSV has no place for a signature. A file counts as ours if it has the byte-order mark and every cell is quoted as we would quote it.
/// Any other file is left to the reader of users' tables, for which quotes do not make a number text.
/// </remarks>
internal static class SavedCsv
{
    private const string GuardedInfinity = "'-Infinity";

    private static readonly CsvReaderOptions Options = new()
    {
        Separator = ',',
        HasHeader = false,
        MalformedData = CsvMalformedDataHandling.Throw,
        FieldCountMismatch = CsvFieldCountHandling.Throw,
    };

    /// <summary>The table in the file's own units. Null if the file is not ours.</summary>
    public static Table? Read(string path)
    {
        using var stream = InputFile.Open(path);
        Span<byte> start = stackalloc byte[3];
        stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        if (!start.SequenceEqual(Encoding.UTF8.Preamble) || stream.Length > FileLimits.TextBytes)
        {
            return null;
        }

        using var reader = CsvReader.Create(stream, Options, leaveOpen: true);
        try
        {
            return reader.Read() && Headings(reader) is { } headings ? Rows(reader, headings) : null;
        }
        catch (CsvFormatException)
        {
            return null;
        }
    }

    /// <summary>Whether two files hold the same cells, whichever of them are quoted.</summary>
    public static bool HaveSameCells(string path, string otherPath) => AllCells(path).SequenceEqual(AllCells(otherPath));

    private static IEnumerable<(int Column, string Text)> AllCells(string path)
    {
        using var reader = CsvReader.Create(InputFile.Open(path), new CsvReaderOptions { Separator = ',', HasHeader = false });
        while (reader.Read())
        {
            for (var i = 0; i < reader.FieldCount; i++)
            {
                yield return (i, reader.GetString(i));
            }
        }
    }

    private static Heading[]? Headings(CsvReader reader)
    {
        if (reader.FieldCount > FileLimits.Columns)
        {
            return null;
        }

        var headings = new Heading[reader.FieldCount];
        for (var i = 0; i < headings.Length; i++)
        {
            var cell = reader.GetString(i);
            var text = CsvText.WithoutGuard(cell);
            var isLiteral = IsQuoted(reader, i) && CsvText.SeemsToHoldUnit(text);
            if (text.Length == 0 || Text(reader, i) is null || (IsQuoted(reader, i) && !isLiteral && !HasReasonForQuotes(cell)))
            {
                return null;
            }

            headings[i] = isLiteral ? new(text, text, "") : Heading.Parse(text);
        }

        var areNamed = headings.All(heading => heading.Name.Length > 0)
            && headings.DistinctBy(heading => heading.Name).Count() == headings.Length;
        return areNamed ? SharedUnit.Spread(headings) : null;
    }

    private static Table? Rows(CsvReader reader, Heading[] headings)
    {
        Cells[] columns = [.. headings.Select(heading => new Cells(heading))];
        while (reader.Read())
        {
            for (var i = 0; i < columns.Length; i++)
            {
                if (!columns[i].TryAdd(reader, i))
                {
                    return null;
                }
            }
        }

        return new(columns.Select(column => column.ToColumn()));
    }

    private static bool IsQuoted(CsvReader reader, int index) => reader.GetRawSpan(index).StartsWith((byte)'"');

    private static bool HasReasonForQuotes(string cell) =>
        cell.AsSpan().ContainsAny(",\"\r\n") || cell.StartsWith('\'') || CsvText.NeedsQuotes(cell);

    /// <summary>Null for a cell that we would not have written so.</summary>
    private static string? Text(CsvReader reader, int index)
    {
        var cell = reader.GetString(index);
        var text = CsvText.WithoutGuard(cell);
        var lacksGuard = text == cell && CsvText.WithoutGuard("'" + cell) == cell;
        var lacksQuotes = !IsQuoted(reader, index) && CsvText.NeedsQuotes(text);
        return lacksGuard || lacksQuotes || TextDecoding.HasUndecodable(cell) ? null : text;
    }

    /// <summary>The cells of a column, which must all be numbers, all flags or all text.</summary>
    private sealed class Cells(Heading heading)
    {
        /// <summary>A double holds every whole number up to this one.</summary>
        private const long LargestExact = 1L << 53;

        private readonly List<double> numbers = [];
        private readonly List<long> wholeNumbers = [];
        private readonly List<bool> flags = [];
        private readonly List<string?> texts = [];

        // Minus infinity is guarded like text, and so may belong to numbers or to text.
        private int infinities;

        public bool TryAdd(CsvReader reader, int index)
        {
            var cell = reader.GetRawSpan(index);
            if (cell.Length <= FileLimits.CellLength
                && double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
            {
                numbers.Add(number);
                if (wholeNumbers.Count == numbers.Count - 1 && long.TryParse(cell, CultureInfo.InvariantCulture, out var whole))
                {
                    wholeNumbers.Add(whole);
                }
            }
            else if (cell.SequenceEqual("True"u8) || cell.SequenceEqual("False"u8))
            {
                flags.Add(cell[0] == 'T');
            }
            else if (Text(reader, index) is { } text)
            {
                texts.Add(text);
                if (reader.GetString(index) == GuardedInfinity)
                {
                    numbers.Add(double.NegativeInfinity);
                    infinities++;
                }
            }
            else
            {
                return false;
            }

            var kinds = (numbers.Count > infinities ? 1 : 0) + (texts.Count > infinities ? 1 : 0);
            return flags.Count == 0 ? kinds <= 1 : numbers.Count + texts.Count == 0;
        }

        public Column ToColumn()
        {
            if (flags.Count > 0)
            {
                return Column.Flags(heading.Name, flags);
            }

            if (texts.Count > infinities)
            {
                return Column.Texts(heading.Name, texts);
            }

            var needsEveryDigit = wholeNumbers.Count == numbers.Count
                && wholeNumbers.Any(whole => whole is > LargestExact or < -LargestExact);
            return needsEveryDigit
                ? Column.WholeNumbers(heading.Name, heading.Unit, wholeNumbers)
                : Column.Numbers(heading.Name, heading.Unit, numbers);
        }
    }
}
