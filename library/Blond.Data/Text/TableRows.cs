using System.Collections;

namespace Blond;

/// <summary>The rows of a binary table, each made into text only when it is asked for.</summary>
internal sealed class TableRows(Table table) : IReadOnlyList<Row>
{
    public IReadOnlyList<Column> Columns { get; } = table.Columns;

    public int Count { get; } = (int)table.RowCount;

    public Row this[int index] => new(index + 1, [.. Columns.Select(column => column.TextAt(index))]);

    public IEnumerator<Row> GetEnumerator() => Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
