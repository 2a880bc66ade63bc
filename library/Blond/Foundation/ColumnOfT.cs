using System.Globalization;

namespace Blond;

/// <summary>The cells of a column. The first rows of a long recording are in files, of which one at a time is held.</summary>
internal sealed class Column<T>(string name, string unit, ColumnKind kind, IEnumerable<T>? values) : Column(name, unit, kind)
{
    private readonly List<int> pageEnds = [];
    private readonly List<Func<Column>> pageReaders = [];
    private Page? held;

    /// <summary>The rows that are in memory, which come last.</summary>
    public List<T> Values { get; } = [.. values ?? []];

    internal override int Count => MovedOut + Values.Count;

    internal override int CountInMemory => Values.Count;

    private int MovedOut => pageEnds.Count == 0 ? 0 : pageEnds[^1];

    public T this[int row] => row >= MovedOut ? Values[row - MovedOut] : PageOf(row)[row];

    public void Add(T value) => Values.Add(value);

    /// <summary>Copies out consecutive rows.</summary>
    public void CopyTo(int start, T[] target)
    {
        for (int done = 0, count; done < target.Length; done += count)
        {
            var (first, cells) = start + done >= MovedOut ? new(MovedOut, Values) : PageOf(start + done);
            count = Math.Min(target.Length - done, first + cells.Count - start - done);
            cells.CopyTo(start + done - first, target, done, count);
        }
    }

    internal override double NumberAt(int row) => this[row] switch
    {
        double number => number,
        long whole => whole,
        bool flag => flag ? 1 : 0,
        _ => throw new InputException($"Column \"{Name}\" holds text, not numbers. Read it with Text(\"{Name}\")."),
    };

    internal override double[] ToNumbers()
    {
        var numbers = new double[Count];
        if (numbers is T[] cells)
        {
            CopyTo(0, cells);
            return numbers;
        }

        for (var row = 0; row < numbers.Length; row++)
        {
            numbers[row] = NumberAt(row);
        }

        return numbers;
    }

    internal override string TextAt(int row) => Convert.ToString(this[row], CultureInfo.InvariantCulture) ?? "";

    internal override Column Take(IEnumerable<int> rows) =>
        new Column<T>(Name, Unit, Kind, rows.Select(row => this[row])) { IsUnitInferred = IsUnitInferred };

    internal override Column First(int rows)
    {
        var first = new Column<T>(Name, Unit, Kind, Values.GetRange(0, Math.Clamp(rows - MovedOut, 0, Values.Count)));
        first.pageEnds.AddRange(pageEnds);
        first.pageReaders.AddRange(pageReaders);
        return first;
    }

    internal override void Append(Column other)
    {
        var more = (Column<T>)other;
        Values.AddRange(more.MovedOut == 0 ? more.Values : Enumerable.Range(0, more.Count).Select(row => more[row]));
    }

    internal override Column InMemory() => new Column<T>(Name, Unit, Kind, Values);

    internal override void MoveOut(int rows, Func<Column> read)
    {
        if ((long)MovedOut + rows > int.MaxValue / 2)
        {
            throw new InputException(Invariant($"A table cannot have more than {int.MaxValue / 2:N0} rows. Record less often, or in several tables with from and until."));
        }

        pageEnds.Add(MovedOut + rows);
        pageReaders.Add(read);

        // Rows that a checkpoint brings back were never in memory.
        Values.RemoveRange(0, Math.Min(rows, Values.Count));
    }

    internal override void Clear()
    {
        pageEnds.Clear();
        pageReaders.Clear();
        Values.Clear();
        held = null;
    }

    private Page PageOf(int row)
    {
        if (held is { } page && row >= page.Start && row < page.Start + page.Cells.Count)
        {
            return page;
        }

        var index = pageEnds.BinarySearch(row) is var found && found >= 0 ? found + 1 : ~found;
        return held = new(index == 0 ? 0 : pageEnds[index - 1], ((Column<T>)pageReaders[index]()).Values);
    }

    private sealed record Page(int Start, List<T> Cells)
    {
        public T this[int row] => Cells[row - Start];
    }
}
