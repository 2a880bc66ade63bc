namespace Blond;

/// <summary>The arguments of <see cref="Read.Particles"/>, and what is done with them.</summary>
internal sealed record ParticleReader(long? Turn, int? Bunch, string? TimeUnit, string? Unit)
{
    public Distribution Read(Table table, string path)
    {
        var isBare = table.Columns is [{ Name: "column1" }, { Name: "column2" }] or [{ Name: "column2" }, { Name: "column3" }];
        var (time, energy) = isBare ? (table.Columns[0].Name, table.Columns[1].Name) : ("dt", "dE");
        var (timeUnit, energyUnit) = (UnitOf(table, time, TimeUnit, "timeUnit", "s", path), UnitOf(table, energy, Unit, "unit", "eV", path));
        if (table.RowCount == 0)
        {
            throw new InputException($"{path} holds no particles. Check that it was closed after writing.");
        }

        table = Only(table, "turn", Turn ?? (table.Has("turn") ? (long)table["turn"].Max() : null), path);
        table = Only(table, "bunch", Bunch, path);

        // BLonD counts from 1, and marks a lost particle with 0. Our own tables count from 0, and have turns.
        if (table.Has("id") && !table.Has("turn") && table.Find("id").Kind != ColumnKind.Text && table["id"] is not ([0] or [0, 1, ..]))
        {
            table = table.Where("id", id => id != 0);
        }

        (double Time, double Energy)[] live = [.. table[time].Select(timeUnit.ToBase).Zip(table[energy].Select(energyUnit.ToBase)).Where(particle => !double.IsNaN(particle.First) && !double.IsNaN(particle.Second))];
        return live.Length > 0 ? Distribution.Particles(live.Select(particle => particle.Time), live.Select(particle => particle.Energy))
            : throw new InputException($"{path} has no live particles among the {Format.Count(table.RowCount, "row")} chosen. Give an earlier turn, or another bunch.");
    }

    /// <summary>What is still to be converted. A unit that the file states has been applied already.</summary>
    private static FileUnit UnitOf(Table table, string name, string? given, string argument, string wanted, string path)
    {
        if (!table.Has(name) || table.Find(name).Kind == ColumnKind.Text)
        {
            throw new InputException($"{path} has no column of numbers named {name}, only {string.Join(", ", table.Columns)}. Save a table from Probe.Particles, or name the columns dt and dE.");
        }

        var column = table.Find(name);
        var isStated = column.Unit.Length > 0 && FileUnit.Parse(column.Unit) is not null;
        if (given is not null && isStated)
        {
            throw new InputException($"The unit of {name} in {path} is known already, from the file or from BLonD's use of that name. Leave out {argument}.");
        }

        return FileUnit.Parse(given ?? column.Unit) is { } unit && unit.Base == wanted ? unit : throw new InputException(
            (given is null ? $"{path} does not give {name} in {wanted}: its column is \"{column}\"." : $"{argument} is \"{given}\", which is not a multiple of {wanted}.") +
            (isStated ? " Mend the file's unit." : $" Name its unit, as in {argument}: \"{wanted}\"."));
    }

    private static Table Only(Table table, string column, double? value, string path)
    {
        if (value is not { } wanted)
        {
            return table;
        }

        if (!table.Has(column) || table.RowCount == 0)
        {
            throw new InputException($"{path} has no {column} numbers to choose from. Leave out the argument {column}.");
        }

        return table.Where(column, wanted) is { RowCount: > 0 } rows ? rows : throw new InputException(Invariant(
            $"{path} has no rows with {column} = {wanted}. Give one that was recorded; they run from {table[column].Min()} to {table[column].Max()}."));
    }
}
