using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Text;

namespace Blond;

/// <summary>Named columns with units. A table from <c>Record</c> grows as the run goes on; every method here gives a copy.</summary>
public sealed class Table
{
    private const int PrintedRows = 10;

    private IReadOnlyList<Column> columns = [];

    internal Table(params IEnumerable<Column> columns)
    {
        Columns = new ValueList<Column>(columns);
        if (Columns.GroupBy(column => column.Name).FirstOrDefault(group => group.Count() > 1) is { } repeated)
        {
            throw new InputException($"A table cannot have two columns named \"{repeated.Key}\". Rename one.");
        }

        foreach (var column in Columns)
        {
            Require.SameCount(RowCount, "rows", column.Count, $"values for column \"{column.Name}\"", "The table");
        }
    }

    /// <summary>The columns, in order.</summary>
    public IReadOnlyList<Column> Columns
    {
        get
        {
            Reading?.Invoke();
            return columns;
        }

        private set => columns = value;
    }

    /// <summary>The number of rows.</summary>
    public long RowCount => Columns.Count == 0 ? 0 : Columns[0].Count;

    /// <summary>What the table holds, in a sentence that is stored with it; may be empty.</summary>
    public string Description { get; internal init; } = "";

    /// <summary>Called before anything is read from a recorded table, since a simulation that is resuming may have to catch up first.</summary>
    internal Action? Reading { get; set; }

    internal long CellsInMemory => columns.Sum(column => (long)column.CountInMemory);

    private IEnumerable<int> Rows => Enumerable.Range(0, (int)RowCount);

    /// <summary>A copy of a column's numbers, in that column's unit.</summary>
    public double[] this[string column] => Find(column).ToNumbers();

    /// <summary>The number in one row of a column, in that column's unit. Rows count from 0, and nothing is copied.</summary>
    [OverloadResolutionPriority(1)]
    public double this[string column, long row] => NumberIn(Find(column), row);

    /// <summary>The number in one row of a column, which may be counted from the end, as in <c>table["sigma_dt", ^1]</c>.</summary>
    public double this[string column, Index row]
    {
        get
        {
            var cells = Find(column);
            return NumberIn(cells, row.GetOffset(cells.Count));
        }
    }

    /// <summary>A table with a row for each object and a column for each of its public properties.</summary>
    /// <remarks>Properties may be numbers, strings, booleans or enums. Add units with <see cref="With"/>.</remarks>
    public static Table From<T>(IEnumerable<T> rows) => new(RowObjects.ToColumns([.. Require.Given(rows, "The list of rows")]));

    /// <summary>What <c>table[column].Length</c> gives, without the copy. The workbench puts this call in its place.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public int LengthOf(string column) => Find(column).Count;

    /// <summary>A copy of a column as text.</summary>
    public string[] Text(string column) => [.. Rows.Select(Find(column).TextAt)];

    /// <summary>The rows in which a column has exactly this value.</summary>
    public Table Where(string column, double value) => Keep(Find(column), (cells, row) => cells.NumberAt(row).Equals(value));

    /// <summary>The rows in which a column's number passes a test, as in <c>Where("turn", turn => turn > 5000)</c>.</summary>
    public Table Where(string column, Func<double, bool> test)
    {
        Require.Given(test, "The test of the rows");
        return Keep(Find(column), (cells, row) => test(cells.NumberAt(row)));
    }

    /// <summary>The rows in which a column has exactly this text.</summary>
    public Table Where(string column, string value) => Keep(Find(column), (cells, row) => cells.TextAt(row) == value);

    /// <summary>The rows in which a column of flags has this value.</summary>
    public Table Where(string column, bool value) => Where(column, value ? 1 : 0);

    /// <summary>A copy with one more column of numbers, or with the column of that name replaced.</summary>
    public Table With(string name, IEnumerable<double> values, string unit = "")
    {
        var added = Column.Numbers(Require.Given(name, "The column's name"), unit, Require.Given(values, "The column's values"));
        if (Columns.Count > 0)
        {
            Require.SameCount(RowCount, "rows", added.Count, $"values for column \"{name}\"", "The table");
        }

        var copies = Columns.Select(column => column.Name == name ? added : column.Take(Rows));
        return new(Has(name) ? copies : copies.Append(added)) { Description = Description };
    }

    /// <summary>The header and the first and last rows, aligned.</summary>
    public override string ToString()
    {
        var count = (int)RowCount;
        int[] shown = count <= PrintedRows ? [.. Rows] : [.. Enumerable.Range(0, PrintedRows / 2), -1, .. Enumerable.Range(count - PrintedRows / 2, PrintedRows / 2)];
        string[][] cells = [.. Columns.Select(column => shown.Select(row => row < 0 ? "…" : Cell(column, row)).Prepend(column.ToString()).ToArray())];
        var text = new StringBuilder($"Table of {Format.Count(count, "row")}");
        for (var line = 0; line <= shown.Length && cells.Length > 0; line++)
        {
            text.Append('\n').AppendJoin("", cells.Select(column => column[line].PadLeft(column.Max(cell => cell.Length) + 2)));
        }

        return text.ToString();
    }

    /// <summary>Appends the rows of a table with the same columns. A table without rows takes on the other's columns.</summary>
    internal void Append(Table other)
    {
        if (RowCount == 0)
        {
            Columns = new ValueList<Column>(other.Columns.Select(column => column.Take([])));
        }

        if (!Columns.Select(column => (column.Name, column.Kind)).SequenceEqual(other.Columns.Select(column => (column.Name, column.Kind))))
        {
            throw new InputException($"Rows with the columns {string.Join(", ", other.Columns)} cannot follow rows with {string.Join(", ", Columns)}. Give every row the same names and types.");
        }

        foreach (var (column, more) in Columns.Zip(other.Columns))
        {
            column.Append(more);
        }
    }

    /// <summary>The whole rows that a recording has now. An error may have left half a row, and no simulation is asked to catch up.</summary>
    internal Table AsItIs()
    {
        var present = columns;
        var rows = present.Select(column => column.Count).DefaultIfEmpty().Min();
        return new Table(present.Select(column => column.First(rows))) { Description = Description };
    }

    internal void Replace(IEnumerable<Column> columns) => Columns = new ValueList<Column>(columns);

    internal bool Has(string name) => Columns.Any(column => column.Name == name);

    // A plain loop, since a script may call this for every cell that it reads.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal Column Find(string name)
    {
        var all = Columns;
        for (var i = 0; i < all.Count; i++)
        {
            if (all[i].Name == name)
            {
                return all[i];
            }
        }

        var names = string.Join(", ", all.Select(column => column.Name));
        throw new InputException($"The table has no column \"{name}\". Use one of: {names}.");
    }

    private static double NumberIn(Column column, long row) => row >= 0 && row < column.Count
        ? column.NumberAt((int)row)
        : throw new InputException(Invariant(
            $"Column \"{column.Name}\" has {Format.Count(column.Count, "row")}, counted from 0, so it has no row {row}. Check the index."));

    private string Cell(Column column, int row) =>
        column.Kind == ColumnKind.Number ? Bounds.Text(this, column, row) ?? Format.Plain(column.NumberAt(row)) : column.TextAt(row);

    private Table Keep(Column tested, Func<Column, int, bool> test)
    {
        int[] kept = [.. Rows.Where(row => test(tested, row))];
        return new(Columns.Select(column => column.Take(kept))) { Description = Description };
    }
}
