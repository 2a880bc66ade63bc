namespace Blond;

/// <summary>What the cells of a column hold.</summary>
public enum ColumnKind
{
    /// <summary>Double-precision numbers.</summary>
    Number,

    /// <summary>64-bit whole numbers.</summary>
    WholeNumber,

    /// <summary>True or false.</summary>
    Flag,

    /// <summary>Text.</summary>
    Text,
}

/// <summary>One named column of a <see cref="Table"/>.</summary>
public abstract class Column
{
    private protected Column(string name, string unit, ColumnKind kind) => (Name, Unit, Kind) = (name, unit, kind);

    /// <summary>The name by which the table finds it.</summary>
    public string Name { get; }

    /// <summary>The unit, such as "s" or "eV"; empty for a pure number.</summary>
    public string Unit { get; }

    /// <summary>What the cells hold.</summary>
    public ColumnKind Kind { get; }

    /// <summary>Whether the unit was read from a scan's code. A column without a unit may then hold the same quantity.</summary>
    internal bool IsUnitInferred { get; init; }

    internal abstract int Count { get; }

    /// <summary>The rows after those that were moved out.</summary>
    internal abstract int CountInMemory { get; }

    /// <inheritdoc/>
    public override string ToString() => Unit.Length == 0 ? Name : $"{Name} [{Unit}]";

    internal static Column<double> Numbers(string name, string unit = "", IEnumerable<double>? values = null) => new(name, unit, ColumnKind.Number, values);

    internal static Column<long> WholeNumbers(string name, string unit = "", IEnumerable<long>? values = null) => new(name, unit, ColumnKind.WholeNumber, values);

    internal static Column<bool> Flags(string name, IEnumerable<bool>? values = null) => new(name, "", ColumnKind.Flag, values);

    internal static Column<string?> Texts(string name, IEnumerable<string?>? values = null) => new(name, "", ColumnKind.Text, values);

    internal static Column Empty(string name, string unit, ColumnKind kind) => kind switch
    {
        ColumnKind.Number => Numbers(name, unit),
        ColumnKind.WholeNumber => WholeNumbers(name, unit),
        ColumnKind.Flag => Flags(name),
        _ => Texts(name),
    };

    /// <summary>The cell as a number; a flag is 0 or 1.</summary>
    internal abstract double NumberAt(int row);

    /// <summary>A copy of all cells as numbers.</summary>
    internal abstract double[] ToNumbers();

    /// <summary>The cell as text, with every digit.</summary>
    internal abstract string TextAt(int row);

    /// <summary>A new column of the given rows.</summary>
    internal abstract Column Take(IEnumerable<int> rows);

    /// <summary>A new column of the first rows, at least all that were moved out. Those stay in their files.</summary>
    internal abstract Column First(int rows);

    /// <summary>Appends the cells of a column of the same kind.</summary>
    internal abstract void Append(Column other);

    /// <summary>A new column of the rows that are in memory.</summary>
    internal abstract Column InMemory();

    /// <summary>Lets go of the first rows in memory, which <paramref name="read"/> gives back whenever they are needed.</summary>
    internal abstract void MoveOut(int rows, Func<Column> read);

    internal abstract void Clear();
}
