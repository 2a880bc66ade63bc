namespace Blond.Workbench.Inspecting;

/// <summary>What a <see cref="Read"/> call made of a file.</summary>
internal sealed class Inspection : IRunObserver
{
    private const int MostColumnsShown = 40;

    private readonly ReadCall call;
    private readonly List<(string Column, string Remark)> remarks = [];
    private readonly List<Warning> warnings = [];

    private Inspection(ReadCall call) => this.call = call;

    public Table Values { get; private set; } = new();

    public IReadOnlyList<Warning> Warnings => warnings;

    public static Inspection Of(ReadCall call)
    {
        var inspection = new Inspection(call);
        using var context = (RunContext.Current with { Observer = inspection, ColumnRead = (column, remark) => inspection.remarks.Add((column, remark)) }).Enter();
        try
        {
            inspection.Values = inspection.Tabulate(call.Invoke());
            return inspection;
        }
        catch (InputException refusal) when (refusal.Message.Split('\n') is [var first, .. var quoted] && call.ArgumentNames.Any(name => first.Contains($"{name}:", StringComparison.Ordinal) || first.Contains($"argument {name}", StringComparison.Ordinal)))
        {
            throw new InputException(string.Join('\n', [$"{first} Here an argument is given as --set name=value, without quotes.", .. quoted]), refusal);
        }
    }

    public override string ToString() => string.Join('\n',
    [
        call.ToString(),
        .. remarks.GroupBy(entry => entry.Column, entry => entry.Remark).Select(column => $"  {column.Key}: {string.Join(", ", column.Distinct())}"),
        Format.Count(Values.RowCount, "row"),
        .. Values.Columns.Take(MostColumnsShown).Select(column => $"  {Source.Printable(column.Name)}: {Range(column)}"),
        .. Values.Columns.Count > MostColumnsShown ? [$"  and {Format.Count(Values.Columns.Count - MostColumnsShown, "more column")}"] : Array.Empty<string>(),
    ]);

    void IRunObserver.Warned(Warning warning) => warnings.Add(warning);

    private string Range(Column column)
    {
        if (column.Kind == ColumnKind.Text)
        {
            return Values.RowCount == 1 ? $"\"{Source.Printable(column.TextAt(0))}\"" : "text";
        }

        double[] numbers = [.. Values[column.Name].Where(value => !double.IsNaN(value))];
        string Text(double value) => column.Unit.Length == 0 ? Format.Plain(value) : Format.Quantity(value, Source.Printable(column.Unit));
        return numbers.Length == 0 ? "no numbers"
            : Values.RowCount == 1 ? Text(numbers[0])
            : $"{Text(numbers.Min())} to {Text(numbers.Max())}" + (numbers.Length < Values.RowCount ? Invariant($", and {Values.RowCount - numbers.Length} missing") : "");
    }

    private Table Tabulate(object read) => read switch
    {
        ImpedanceTable table => new(Column.Numbers("frequency", "Hz", table.Frequencies), Column.Numbers("real", "Ω", table.Real), Column.Numbers("imaginary", "Ω", table.Imaginary)),
        WakeTable table => new(Column.Numbers("time", "s", table.Times), Column.Numbers("wake", "V/C", table.Values)),
        IReadOnlyList<Resonator> modes => new(
            Column.Numbers("frequency", "Hz", modes.Select(mode => mode.Frequency)),
            Column.Numbers("shunt_impedance", "Ω", modes.Select(mode => mode.ShuntImpedance)),
            Column.Numbers("quality", "", modes.Select(mode => mode.Quality))),
        Curve { Node: TableNode nodes } => new(Column.Numbers("time", "s", nodes.Times), Column.Numbers("value", UnitOfValues(), nodes.Values)),
        GivenParticles particles => new(Column.Numbers("dt", "s", particles.DeltaT), Column.Numbers("dE", "eV", particles.DeltaE)),
        _ => (Table)read,
    };

    // A curve has no unit of its own. That of its values was the last to be settled.
    private string UnitOfValues() => remarks[^1].Remark.Split(' ', 2) is ["in", var unit] ? FileUnit.Parse(unit)?.Base ?? "" : "";
}
