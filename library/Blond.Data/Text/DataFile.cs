using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>The one reader under every <c>Read</c> method: a user's file as headings and rows of cells. Columns count from 0 here, and from 1 in messages.</summary>
internal sealed class DataFile
{
    private const int LongestPreamble = 40;

    private readonly Notation notation;

    public DataFile(Source source, IReadOnlyList<Heading> headings, IReadOnlyList<Row> rows, char? decimalMark)
    {
        (Source, Headings, Rows) = (source, headings, rows);
        var sample = Separator.SampleOf(rows.Count);
        bool IsIndex(int column) => (headings[column].IsCorner || Role.RowIndex.IsMatch(headings[column].Text))
            && sample.All(row => rows[row].Cells[column].All(char.IsAsciiDigit));
        int[] numeric = [.. Enumerable.Range(0, headings.Count).Where(column => !headings[column].IsText && HoldsNumbers(column, sample))];
        IndexColumns = [.. numeric.Where(IsIndex)];
        NumberColumns = [.. numeric.Except(IndexColumns)];
        notation = decimalMark is { } mark ? new(mark, Grouped: true) : new(DetectDecimalMark(), Grouped: false);
    }

    public Source Source { get; }

    public IReadOnlyList<Heading> Headings { get; }

    public IReadOnlyList<Row> Rows { get; }

    /// <summary>The columns that hold numbers, as opposed to remarks or a row index.</summary>
    public IReadOnlyList<int> NumberColumns { get; }

    /// <summary>The columns that label the rows with whole numbers, as pandas' index does.</summary>
    public IReadOnlyList<int> IndexColumns { get; }

    /// <summary>The lines above the data, and the comments. A description that has no line has the number 0.</summary>
    public IReadOnlyList<Line> Remarks { get; init; } = [];

    /// <summary>The first line that is beyond doubt a row; doubtful ones above it may be a preamble to skip.</summary>
    public int FirstSoundLine { get; init; }

    /// <summary>Whether the columns stand in the order of their names, as HDF5 keeps them, and not in one that the user chose.</summary>
    public bool IsAlphabetical { get; private init; }

    /// <summary>A table from a binary file.</summary>
    public static DataFile Of(Table table, string path)
    {
        var source = new Source(path);
        if (table.RowCount == 0)
        {
            throw source.Refuse("has no rows. Give a table with data.");
        }

        static Heading HeadingOf(Column column) =>
            column.Unit.Length > 0 ? new Heading(column.ToString(), column.Name, column.Unit) : Heading.Parse(column.Name);

        Heading[] headings = [.. table.Columns.Select(HeadingOf)];
        return new(source, headings, new TableRows(table), decimalMark: null)
        {
            IsAlphabetical = ArrayFile.IsHdf5(path),
            Remarks = [new(0, table.Description, IsComment: true)],
        };
    }

    public static string LineRemedy(int line, int firstSoundLine) =>
        line < firstSoundLine ? Invariant($"Mend that line or, if the data start at line {firstSoundLine}, add skipLines: {firstSoundLine - 1}.")
        : line - firstSoundLine < 3 && line < LongestPreamble ? "Mend that line, make it a comment with #, or leave out the lines above the data with skipLines."
        : "Mend that line, or make it a comment with #.";

    /// <summary>How to read either table, if a second one starts at this row.</summary>
    public string SecondTableRemedy(int row) => Source.Lines.Count == 0 || SddsHeader.Recognises(Source.Lines[0])
        ? "Save each table in a file of its own."
        : Source.TwoTablesRemedy(Rows[row - 1].Line);

    /// <summary>Such as <c>column 2 ("V [kV]")</c>.</summary>
    public string Describe(int column) => Invariant($"column {column + 1}{(Headings[column].Text.Length == 0 ? "" : $" (\"{Source.Printable(Headings[column].Text)}\")")}");

    /// <summary>Whether the order of these columns means anything. Those of one array, x_1, x_2 and so on, always have one.</summary>
    public bool AreOrdered(IEnumerable<int> columns) =>
        !IsAlphabetical || columns.Select(column => Regex.Replace(Headings[column].Name, @"_?\d+(_real|_imaginary)?$", "")).Distinct().Count() == 1;

    /// <summary>Tells <c>blond-ws inspect</c> what a column is taken for.</summary>
    public void Explain(int column, string remark) => RunContext.Current.ColumnRead?.Invoke($"{Path.GetFileName(Source.Path)}, {Describe(column)}", remark);

    public bool IsComplex(int column) => Stored(column) is null && OddCells(column).Any(cell => Numeral.IsComplex(cell.Text));

    /// <summary>A column's numbers as they stand in the file. They must be finite, unless <paramref name="allowMissing"/>, which makes an empty cell NaN.</summary>
    public Complex[] ComplexNumbers(int column, bool allowMissing = false) =>
        [.. KnownNumbers(column).Select((known, row) => double.IsFinite(known) ? known : Parse(Rows[row], column, allowMissing))];

    /// <summary>A column's real numbers, converted from <paramref name="unit"/> to the library's.</summary>
    public double[] Numbers(int column, FileUnit unit, bool allowMissing = false)
    {
        double[] numbers = [.. KnownNumbers(column)];
        CompleteAndConvert(numbers, column, unit, allowMissing);
        return numbers;
    }

    /// <summary>As <see cref="Numbers"/>, for a table. An empty cell is NaN.</summary>
    public Column NumberColumn(int column, FileUnit unit, string name)
    {
        var numbers = Column.Numbers(name, unit.Base, KnownNumbers(column));
        CompleteAndConvert(CollectionsMarshal.AsSpan(numbers.Values), column, unit, allowMissing: true);
        return numbers;
    }

    /// <summary>Parses the cells that are missing from a copy of <see cref="KnownNumbers"/>, and converts all to the library's unit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CompleteAndConvert(Span<double> numbers, int column, FileUnit unit, bool allowMissing)
    {
        for (var row = 0; row < numbers.Length; row++)
        {
            var value = double.IsFinite(numbers[row]) ? numbers[row] : Parse(Rows[row], column, allowMissing);
            numbers[row] = unit.ToBase(value.Real);
            if (value.Imaginary != 0 || !(allowMissing || double.IsFinite(numbers[row])))
            {
                var fault = value.Imaginary == 0 ? "too large" : "not real";
                throw Source.RefuseLine(
                    Rows[row].Line, $"has a number in {Describe(column)} that is {fault}.", "Mend it, or name another column.");
            }
        }
    }

    /// <summary>Whether at least half of the filled cells in these rows are numbers.</summary>
    private bool HoldsNumbers(int column, int[] rows)
    {
        var plain = (Rows as TextRows)?.PlainNumbers(column);
        var (numbers, filled) = (0, 0);
        foreach (var row in rows)
        {
            var isNumber = (plain is not null && !double.IsNaN(plain[row])) || Numeral.IsNumber(Rows[row].Cells[column]);
            numbers += isNumber ? 1 : 0;
            filled += isNumber || Rows[row].Cells[column].Length > 0 ? 1 : 0;
        }

        return numbers > 0 && 2 * numbers >= filled;
    }

    /// <summary>The column itself, if a binary file holds it as numbers.</summary>
    private Column? Stored(int column) => (Rows as TableRows)?.Columns[column] is { Kind: ColumnKind.Number or ColumnKind.WholeNumber } stored ? stored : null;

    /// <summary>The numbers that need no parsing any more; the other cells are not finite. The array must not be changed.</summary>
    private double[] KnownNumbers(int column)
    {
        if (Rows is TextRows text && text.DecimalMark == notation.DecimalMark && text.PlainNumbers(column) is { } plain)
        {
            return plain;
        }

        return Stored(column)?.ToNumbers() ?? [.. Enumerable.Repeat(double.NaN, Rows.Count)];
    }

    /// <summary>The cells of a column, without those that are known to be plain numbers.</summary>
    private IEnumerable<(int Line, string Text)> OddCells(int column)
    {
        var rows = Rows is TextRows text && text.PlainNumbers(column) is { } plain
            ? text.OddRows.Where(row => double.IsNaN(plain[row])).Select(row => text[row])
            : Rows;
        return rows.Select(row => (row.Line, row.Cells[column]));
    }

    private Complex Parse(Row row, int column, bool allowMissing)
    {
        var cell = row.Cells[column];
        var value = allowMissing && cell.Length == 0 ? double.NaN : Numeral.Parse(cell, notation);
        if (value is { } number && (allowMissing || Complex.IsFinite(number)))
        {
            return number;
        }

        var content = cell.Length == 0 ? "nothing" : $"\"{Source.Printable(cell)}\"";
        var mark = Numeral.Parse(cell, notation with { Grouped = true }) is not null ? notation.DecimalMark : notation.DecimalMark == '.' ? ',' : '.';
        throw value is null && Numeral.IsNumber(cell)
            ? Source.RefuseLine(
                row.Line,
                $"has {content} in {Describe(column)}, which is no plain number with the decimal mark '{notation.DecimalMark}'.",
                $"Mend it or, if the file groups thousands and its decimal mark is '{mark}', give decimalMark: '{mark}'.")
            : Source.RefuseLine(row.Line, $"has {content} in {Describe(column)}, where a finite number is needed.", LineRemedy(row.Line, FirstSoundLine));
    }

    // The commoner mark wins, so that it is the odd cell which is refused.
    private char DetectDecimalMark()
    {
        var commas = CellsWhoseLastMarkIs(',', other: '.').Where(cell => Numeral.IsNumber(cell.Text));
        if (!commas.Any())
        {
            return '.';
        }

        var points = CellsWhoseLastMarkIs('.', other: ',').Count();
        if (!commas.Skip(points).Any())
        {
            return '.';
        }

        if (commas.Any(cell => !Numeral.MayGroupThousands(cell.Text)))
        {
            return ',';
        }

        var (line, text) = commas.MinBy(cell => cell.Line);
        throw Source.RefuseLine(
            line,
            $"has \"{text}\", whose comma may be a decimal mark or may group thousands.",
            "Add decimalMark: ',' for the first, or decimalMark: '.' for the second.");
    }

    private IEnumerable<(int Line, string Text)> CellsWhoseLastMarkIs(char mark, char other)
    {
        // A cell that was parsed with the other mark cannot hold this one.
        var isParsedWithOther = (Rows as TextRows)?.DecimalMark == other;
        var written = NumberColumns.Where(column => Stored(column) is null);
        var cells = written.SelectMany(column => isParsedWithOther ? OddCells(column) : Rows.Select(row => (row.Line, Text: row.Cells[column])));
        return cells.Where(cell => cell.Text.LastIndexOf(mark) > cell.Text.LastIndexOf(other));
    }
}
