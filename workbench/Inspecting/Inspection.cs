namespace Blond.Workbench.Inspecting;

/// <summary>What a <see cref="Read"/> call made of a file.</summary>
internal sealed class Inspection : IRunObserver
{
    private const int MostColumnsShown = 40;

    private readonly ReadCall call;
    private readonly List<(string Column, string Remark)> remarks = [];
    private readonly List<Warning> warnings = [];
    private Ring? ring;

    private Inspection(ReadCall call) => this.call = call;

    public Table Values { get; private set; } = new();

    public IReadOnlyList<Warning> Warnings => warnings;

    public static Inspection Of(ReadCall call)
    {
        var inspection = new Inspection(call);
        var listening = RunContext.Current with
        {
            Observer = inspection,
            ColumnRead = (column, remark) => inspection.remarks.Add((column, remark)),
        };
        using var context = listening.Enter();
        try
        {
            var read = call.Invoke();
            inspection.ring = read as Ring;
            inspection.Values = inspection.Tabulate(read);
            return inspection;
        }
        catch (InputException refusal) when (NamesArgument(refusal, call))
        {
            // The lines after the first quote the file.
            var lines = refusal.Message.Split('\n');
            lines[0] += " Here an argument is given as --set name=value, without quotes.";
            throw new InputException(string.Join('\n', lines), refusal);
        }
    }

    public override string ToString()
    {
        List<string> lines = [call.ToString()];
        foreach (var column in remarks.GroupBy(entry => entry.Column, entry => entry.Remark))
        {
            lines.Add($"  {column.Key}: {string.Join(", ", column.Distinct())}");
        }

        if (ring is not null)
        {
            lines.Add(ring.ToString());
        }

        lines.Add(Format.Count(Values.RowCount, "row"));
        lines.AddRange(Values.Columns.Take(MostColumnsShown).Select(column => $"  {Source.Printable(column.Name)}: {Range(column)}"));
        if (Values.Columns.Count > MostColumnsShown)
        {
            lines.Add($"  and {Format.Count(Values.Columns.Count - MostColumnsShown, "more column")}");
        }

        return string.Join('\n', lines);
    }

    void IRunObserver.Warned(Warning warning) => warnings.Add(warning);

    private static bool NamesArgument(InputException refusal, ReadCall call)
    {
        var sentence = refusal.Message.Split('\n')[0];
        return call.ArgumentNames.Any(name =>
            sentence.Contains($"{name}:", StringComparison.Ordinal) || sentence.Contains($"argument {name}", StringComparison.Ordinal));
    }

    private string Range(Column column)
    {
        if (column.Kind == ColumnKind.Text)
        {
            return Values.RowCount == 1 ? $"\"{Source.Printable(column.TextAt(0))}\"" : "text";
        }

        double[] numbers = [.. Values[column.Name].Where(value => !double.IsNaN(value))];
        string Text(double value) => column.Unit.Length == 0 ? Format.Plain(value) : Format.Quantity(value, Source.Printable(column.Unit));
        if (numbers.Length == 0)
        {
            return "no numbers";
        }

        if (Values.RowCount == 1)
        {
            return Text(numbers[0]);
        }

        var missing = numbers.Length < Values.RowCount ? Invariant($", and {Values.RowCount - numbers.Length} missing") : "";
        return $"{Text(numbers.Min())} to {Text(numbers.Max())}{missing}";
    }

    private Table Tabulate(object read) => read switch
    {
        ImpedanceTable table => new Table(
            Column.Numbers("frequency", "Hz", table.Frequencies),
            Column.Numbers("real", "Ω", table.Real),
            Column.Numbers("imaginary", "Ω", table.Imaginary)),
        WakeTable table => new Table(Column.Numbers("time", "s", table.Times), Column.Numbers("wake", "V/C", table.Values)),
        IReadOnlyList<Resonator> modes => new Table(
            Column.Numbers("frequency", "Hz", modes.Select(mode => mode.Frequency)),
            Column.Numbers("shunt_impedance", "Ω", modes.Select(mode => mode.ShuntImpedance)),
            Column.Numbers("quality", "", modes.Select(mode => mode.Quality))),
        Curve { Node: TableNode nodes } => new Table(
            Column.Numbers("time", "s", nodes.Times),
            Column.Numbers("value", UnitOfValues(), nodes.Values)),
        GivenParticles particles => new Table(
            Column.Numbers("dt", "s", particles.DeltaT),
            Column.Numbers("dE", "eV", particles.DeltaE)),
        Ring lattice => lattice.Twiss?.Table ?? new Table(),
        _ => (Table)read,
    };

    // A curve has no unit of its own. That of its values was the last to be settled.
    private string UnitOfValues() => remarks[^1].Remark.Split(' ', 2) is ["in", var unit] ? FileUnit.Parse(unit)?.Base ?? "" : "";
}
