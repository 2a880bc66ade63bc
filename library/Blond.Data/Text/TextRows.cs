using System.Collections;
using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The rows of a text table. Its plain numbers are parsed straight from the text, with no string for each cell.</summary>
/// <remarks>Nothing is refused here. A cell that is no plain number is left to <see cref="DataFile"/>, which knows all spellings.</remarks>
internal sealed class TextRows : IReadOnlyList<Row>
{
    private readonly ContentLines lines;
    private readonly Separator separator;
    private readonly int width;
    private readonly List<int> oddRows = [];
    private readonly double[][]? columns;
    private string[]?[]? cellsByRow;

    /// <param name="lines">One for each row.</param>
    /// <param name="separator">What stands between the cells.</param>
    /// <param name="width">The number of cells that each row should have.</param>
    /// <param name="decimalMark">The user's, or null to take the commoner one in a sample of the rows.</param>
    public TextRows(ContentLines lines, Separator separator, int width, char? decimalMark)
    {
        (this.lines, this.separator, this.width) = (lines, separator, width);
        DecimalMark = decimalMark ?? LikelyDecimalMark();

        // A line too short for its separators will be refused. Many such lines below a wide one must not exhaust the memory first.
        if (lines.AllHaveLength(width - 1))
        {
            columns = [.. Enumerable.Range(0, width).Select(_ => GC.AllocateUninitializedArray<double>(lines.Count))];
            ParseInto(columns);
        }
        else
        {
            oddRows.AddRange(Enumerable.Range(0, lines.Count));
        }
    }

    /// <summary>The mark with which <see cref="PlainNumbers"/> were parsed.</summary>
    public char DecimalMark { get; }

    /// <summary>The indices of the rows to check. Every other row has a plain number in each column, and no further cell.</summary>
    public IReadOnlyList<int> OddRows => oddRows;

    public int Count => lines.Count;

    public Row this[int index] => new(lines[index].Number, this, index);

    /// <summary>A column's numbers, with NaN for each cell that is no plain finite number. Null if none were parsed.</summary>
    public double[]? PlainNumbers(int column) => columns?[column];

    /// <summary>The cells of a row, of which there may be too few or too many.</summary>
    public string[] CellsOf(int index)
    {
        cellsByRow ??= new string[Count][];
        return cellsByRow[index] ??= separator.Split(lines[index].Text, width);
    }

    public IEnumerator<Row> GetEnumerator() => Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private char LikelyDecimalMark()
    {
        string[] cells = [.. separator.OddLines(Separator.Sample(lines), width).SelectMany(line => separator.Split(line.Text))];
        int Written(char mark) => cells.Count(cell => cell.Contains(mark, StringComparison.Ordinal) && Numeral.IsNumber(cell));
        return Written(',') > Written('.') ? ',' : '.';
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ParseInto(double[][] numbers)
    {
        var values = new double[width];
        for (var row = 0; row < lines.Count; row++)
        {
            if (separator.ReadNumbers(lines[row].Content.Span, DecimalMark, values) != width)
            {
                oddRows.Add(row);
                var cells = CellsOf(row);
                for (var column = 0; column < values.Length; column++)
                {
                    values[column] = column < cells.Length ? Numeral.PlainOrNaN(cells[column], DecimalMark) : double.NaN;
                }
            }

            for (var column = 0; column < values.Length; column++)
            {
                numbers[column][row] = values[column];
            }
        }
    }
}
