namespace Blond;

/// <summary>The arguments of <see cref="Read.Resonators"/>, and what is done with them.</summary>
internal sealed record ResonatorReader(
    string? FrequencyUnit, string? Unit, FileColumn FrequencyColumn, FileColumn ShuntImpedanceColumn, FileColumn QualityColumn,
    double Scale, bool ResonatorsOnly)
{
    public IReadOnlyList<Resonator> Read(DataFile file)
    {
        Require.Finite(Scale, "scale");
        var (namedShunt, namedQuality) = (file.Reserved(ShuntImpedanceColumn, "shuntImpedanceColumn"), file.Reserved(QualityColumn, "qualityColumn"));
        var frequency = file.Find(FrequencyColumn, "frequencyColumn", "the frequency", [namedShunt, namedQuality], heading => heading.BaseUnit == "Hz", heading => heading.Is(Role.Frequency));
        var shunt = file.Find(ShuntImpedanceColumn, "shuntImpedanceColumn", "the shunt impedance", [frequency, namedQuality],
            heading => heading.Is(Role.ShuntImpedance), heading => (heading.BaseUnit == "Ω" || heading.IsTransverse()) && !heading.Is(Role.ROverQ));
        var quality = file.Find(QualityColumn, "qualityColumn", "Q", [frequency, shunt], heading => heading.Is(Role.Quality));
        if (frequency is not { } f || shunt is not { } r || quality is not { } q)
        {
            throw LacksColumns(file, (frequency, "frequencyColumn"), (shunt, "shuntImpedanceColumn"), (quality, "qualityColumn"));
        }

        if (file.Headings[r].Is(Role.PerHarmonic))
        {
            throw file.Source.Refuse(
                $"holds R/n in {file.Describe(r)}, an impedance divided by the harmonic n = f/f_rev, " +
                "but R itself is needed. Multiply the values by f/f_rev.");
        }

        // A remark such as [loaded] is no unit, but a factor such as [1e3] is.
        if (file.Headings[q].Unit is not ("1" or "-") and var unit && (FileUnit.IsUnit(unit) || unit.Any(char.IsAsciiDigit)))
        {
            throw file.Source.Refuse(
                $"gives the unit \"{Source.Printable(unit)}\" for {file.Describe(q)}, but Q is a pure number. Name the right qualityColumn, or write plain values of Q under a heading without a unit.");
        }

        // A spreadsheet's row of sums would pass for one more resonator.
        if (file.Rows[^1].Cells.Any(cell => cell.TrimEnd(':').ToUpperInvariant() is "TOTAL" or "TOTALS" or "SUM" or "GRAND TOTAL"))
        {
            throw file.Source.RefuseLine(file.Rows[^1].Line, "is a total, not a resonator.", "Remove that line, or make it a comment with #.");
        }

        if (!ResonatorsOnly)
        {
            UnreadImpedance.Refuse(file, [f, r, q]);
        }

        var resistances = file.Numbers(r, file.Unit(r, Unit, "unit", "kOhm", "Ω"));
        var frequencies = Positive(file, f, file.Unit(f, FrequencyUnit, "frequencyUnit", "MHz", "Hz"), "a resonator's frequency");
        var qualities = Positive(file, q, new(""), "Q");
        if (Array.FindIndex(resistances, resistance => Scale * resistance < 0) is >= 0 and var negative)
        {
            file.Source.Warn(WarningCode.NegativeResistance, $"has a negative shunt impedance at {file.Source.Place(file.Rows[negative].Line)}. It is kept, but can drive a false instability. Check its sign.");
        }

        return new ValueList<Resonator>(resistances.Select((resistance, row) => new Resonator(Scale * resistance, frequencies[row], qualities[row])));
    }

    // Lists come as f, Q, R and as f, R, Q, so the order says nothing.
    private static InputException LacksColumns(DataFile file, params (int? Column, string Argument)[] roles)
    {
        string[] missing = [.. roles.Where(role => role.Column is null).Select(role => role.Argument)];
        var free = file.ExampleColumns(roles.Length).Where(number => roles.All(role => role.Column != number - 1));
        var example = missing.Zip(free, (argument, number) => Invariant($"{argument}: {number}"));
        return file.Source.Refuse(
            $"does not say which columns hold f, R and Q. Add {string.Join(" and ", missing)}, " +
            $"as in {string.Join(", ", example)}.");
    }

    private static double[] Positive(DataFile file, int column, FileUnit unit, string quantity)
    {
        var values = file.Numbers(column, unit);
        return Array.FindIndex(values, value => value <= 0) is >= 0 and var row
            ? throw file.Source.RefuseLine(file.Rows[row].Line, $"has {file.Rows[row].Cells[column]} in {file.Describe(column)}, but {quantity} must be positive.", "Mend that line, or make it a comment with #.")
            : values;
    }
}
