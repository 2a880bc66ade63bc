namespace Blond;

public static partial class Plot
{
    /// <summary>What the beam loops see and do, a panel for each column over one time axis. A column that never changes is left out.</summary>
    /// <param name="table">A record of <c>Probe.Loops</c> or <c>Probe.LoopParts</c>.</param>
    /// <param name="title">The text above the plot.</param>
    public static Figure Loops(Table table, string? title = null)
    {
        var (time, times) = (Axis.Of(Numbers(table, "time")), table["time"]);
        Column[] signals = [.. table.Columns.Where(column => column.Kind == ColumnKind.Number && column.Name != time.Name)];
        if (signals.Length == 0)
        {
            throw new InputException("The table has no column of numbers beside the time. Give it a record of Probe.Loops or Probe.LoopParts.");
        }

        Column[] shown = [.. signals.Where(column => table[column.Name].Distinct().Skip(1).Any()).DefaultIfEmpty(signals[0])];
        PointSeries Along(Column column, int paint) => Thinning.Line(new("", times, table[column.Name]), time) with { Paint = paint };
        return new(title ?? "Beam loops", shown.Select((column, i) => new Panel(time, Axis.Of(column), [Along(column, i)])));
    }
}
