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
        var sample = Separator.Sample(rows);
        bool HoldsNumbers(int column) => sample.Count(row => Numeral.IsNumber(row.Cells[column])) is > 0 and var numbers && 2 * numbers >= sample.Count(row => row.Cells[column].Length > 0);
        NumberColumns = [.. Enumerable.Range(0, headings.Count).Where(HoldsNumbers)];
        notation = decimalMark is { } mark ? new(mark, Grouped: true) : new(DetectDecimalMark(), Grouped: false);
    }

    public Source Source { get; }

    public IReadOnlyList<Heading> Headings { get; }

    public IReadOnlyList<Row> Rows { get; }

    /// <summary>The columns that hold numbers, as opposed to remarks.</summary>
    public IReadOnlyList<int> NumberColumns { get; }

    /// <summary>The text above the data.</summary>
    public string Remarks { get; init; } = "";

    /// <summary>The first line that is beyond doubt a row; doubtful ones above it may be a preamble to skip.</summary>
    public int FirstSoundLine { get; init; }

    /// <summary>Whether the columns stand in the order of their names, as HDF5 keeps them, and not in one that the user chose.</summary>
    public bool IsAlphabetical { get; private init; }

    /// <summary>Reads a text table, or an SDDS, Parquet, HDF5 or NumPy file. Their content tells which, not their name.</summary>
    public static DataFile Open(string path, int skipLines, char? decimalMark, string? dataset)
    {
        var full = InputFile.Locate(path);
        return BinaryTable(full, dataset) is { } table ? Of(table, full) : OpenText(full, skipLines, decimalMark);
    }

    /// <summary>Null for a file of text.</summary>
    public static Table? BinaryTable(string fullPath, string? dataset) => ArrayFile.Read(fullPath, dataset) ?? (
        dataset is not null ? throw new InputException($"{fullPath} is neither an HDF5 file nor a NumPy archive, so it has no dataset \"{dataset}\". Leave that argument out.")
        : ParquetTable.Recognises(fullPath) ? ParquetTable.Read(fullPath) : null);

    public static DataFile OpenText(string fullPath, int skipLines, char? decimalMark)
    {
        Require.NotNegative(skipLines, "skipLines");
        if (decimalMark is not (null or '.' or ','))
        {
            throw new InputException($"decimalMark is '{decimalMark}', which is neither a point nor a comma. Give '.' or ','.");
        }

        using var bytes = new MemoryStream();
        using (var stream = InputFile.Open(fullPath))
        {
            if (stream.Length > FileLimits.TextBytes)
            {
                throw new InputException($"{fullPath} has {Format.Quantity(stream.Length, "B", 3)}, and the limit for text is {Format.Quantity(FileLimits.TextBytes, "B")}. Thin it out, or save it as Parquet or HDF5.");
            }

            stream.CopyTo(bytes);
        }

        var source = new Source(fullPath, TextDecoding.Lines(bytes.ToArray(), fullPath));
        if (Array.FindIndex(source.Lines, line => line.Length > FileLimits.LineLength) is >= 0 and var longLine)
        {
            throw source.RefuseLine(longLine + 1, Invariant($"has {source.Lines[longLine].Length:N0} characters, and the limit is {FileLimits.LineLength:N0}."), "Write each row of the table on a line of its own.");
        }

        if (source.Lines.Count(line => line.TrimStart().StartsWith("TITLE:", StringComparison.Ordinal)) > 1)
        {
            throw source.Refuse("has several titled blocks, as ABCI writes them. Copy the rows of the real and the imaginary impedance into a file each, and name the second with imaginaryPath.");
        }

        return SddsLayout.Recognises(source.Lines[0]) ? SddsLayout.Parse(source) : TextLayout.Parse(source, skipLines, decimalMark);
    }

    public static string LineRemedy(int line, int firstSoundLine) =>
        line < firstSoundLine ? Invariant($"Mend that line or, if the data start at line {firstSoundLine}, add skipLines: {firstSoundLine - 1}.")
        : line - firstSoundLine < 3 && line < LongestPreamble ? "Mend that line, make it a comment with #, or leave out the lines above the data with skipLines."
        : "Mend that line, or make it a comment with #.";

    /// <summary>Such as <c>column 2 ("V [kV]")</c>.</summary>
    public string Describe(int column) => Invariant($"column {column + 1}{(Headings[column].Text.Length == 0 ? "" : $" (\"{Source.Printable(Headings[column].Text)}\")")}");

    /// <summary>Whether the order of these columns means anything. Those of one array, x_1, x_2 and so on, always have one.</summary>
    public bool AreOrdered(IEnumerable<int> columns) =>
        !IsAlphabetical || columns.Select(column => Regex.Replace(Headings[column].Name, @"_?\d+(_real|_imaginary)?$", "")).Distinct().Count() == 1;

    /// <summary>Tells <c>blond-ws inspect</c> what a column is taken for.</summary>
    public void Explain(int column, string remark) => RunContext.Current.ColumnRead?.Invoke($"{Path.GetFileName(Source.Path)}, {Describe(column)}", remark);

    public bool IsComplex(int column) => Stored(column) is null && Rows.Any(row => Numeral.IsComplex(row.Cells[column]));

    /// <summary>A column's numbers as they stand in the file. They must be finite, unless <paramref name="allowMissing"/>, which makes an empty cell NaN.</summary>
    public Complex[] ComplexNumbers(int column, bool allowMissing = false) => [.. Values(column, allowMissing)];

    /// <summary>A column's real numbers, converted from <paramref name="unit"/> to the library's.</summary>
    public double[] Numbers(int column, FileUnit unit, bool allowMissing = false) => [.. Values(column, allowMissing).Select((value, i) =>
    {
        var converted = unit.ToBase(value.Real);
        return value.Imaginary == 0 && (allowMissing || double.IsFinite(converted)) ? converted : throw Source.RefuseLine(
            Rows[i].Line, $"has a number in {Describe(column)} that is {(value.Imaginary == 0 ? "too large" : "not real")}.", "Mend it, or name another column.");
    })];

    private static DataFile Of(Table table, string path)
    {
        var source = new Source(path, []);
        Heading[] headings = [.. table.Columns.Select(column => column.Unit.Length > 0 ? new(column.ToString(), column.Name, column.Unit) : Heading.Parse(column.Name))];
        return table.RowCount > 0 ? new(source, headings, new TableRows(table), decimalMark: null) { IsAlphabetical = ArrayFile.IsHdf5(path) }
            : throw source.Refuse("has no rows. Give a table with data.");
    }

    /// <summary>The column itself, if a binary file holds it as numbers.</summary>
    private Column? Stored(int column) => (Rows as TableRows)?.Columns[column] is { Kind: ColumnKind.Number or ColumnKind.WholeNumber } stored ? stored : null;

    private IEnumerable<Complex> Values(int column, bool allowMissing)
    {
        var stored = Stored(column);
        return Enumerable.Range(0, Rows.Count).Select(row => stored?.NumberAt(row) is { } number && double.IsFinite(number) ? number : Parse(Rows[row], column, allowMissing));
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
        int[] written = [.. NumberColumns.Where(column => Stored(column) is null)];
        var cells = (written.Length == 0 ? [] : Rows).SelectMany(row => written.Select(column => (row.Line, Text: row.Cells[column])));
        var commas = cells.Where(cell => cell.Text.LastIndexOf(',') > cell.Text.LastIndexOf('.') && Numeral.IsNumber(cell.Text)).ToArray();
        if (commas.Length == 0 || commas.Length <= cells.Count(cell => cell.Text.LastIndexOf('.') > cell.Text.LastIndexOf(',')))
        {
            return '.';
        }

        return commas.Any(cell => !Numeral.MayGroupThousands(cell.Text)) ? ',' : throw Source.RefuseLine(
            commas[0].Line, $"has \"{commas[0].Text}\", whose comma may be a decimal mark or may group thousands.", "Add decimalMark: ',' for the first, or decimalMark: '.' for the second.");
    }
}
