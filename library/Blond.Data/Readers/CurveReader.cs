namespace Blond;

/// <summary>The arguments of <see cref="Read.Curve"/>, and what is done with them.</summary>
internal sealed record CurveReader(string? TimeUnit, string? Unit, FileColumn Column, FileColumn TimeColumn, bool Smooth, double Scale)
{
    public Curve Read(DataFile file)
    {
        Require.Finite(Scale, "scale");
        var time = file.Abscissa(TimeColumn, "timeColumn", "the time", [file.Reserved(Column, "column")],
            heading => heading.Is(Role.Time) && heading.BaseUnit == "s", heading => heading.Is(Role.Time), heading => heading.BaseUnit == "s");
        var column = file.Find(Column, "column", "the curve's values", [time], _ => true) ?? throw file.Lacks("the curve's values", "column");
        if (TimeUnit is null && Unit is null && file.Headings[time].Unit.Length == 0 && file.Headings[column].Unit.Length == 0)
        {
            throw file.Source.Refuse("gives no units. Name those of the time and of the values, as in timeUnit: \"ms\", unit: \"GeV/c\".");
        }

        var times = file.Numbers(time, file.Unit(time, TimeUnit, "timeUnit", "ms", "s"));
        var values = file.Numbers(column, file.Unit(column, Unit, "unit", "kV"));
        List<(double Time, double Value)> nodes = [(times[0], values[0])];
        for (var row = 1; row < times.Length; row++)
        {
            if (times[row] < times[row - 1])
            {
                throw file.Source.RefuseLine(
                    file.Rows[row].Line,
                    $"goes back in time, from {Format.Quantity(times[row - 1], "s", digits: 10)} to {Format.Quantity(times[row], "s", digits: 10)}.",
                    "Put the rows in order, or name another timeColumn. If a second table starts there: " +
                    $"{file.SecondTableRemedy(row)}");
            }

            if (times[row] == times[row - 1] && values[row] == values[row - 1])
            {
                continue;
            }

            if (times[row] == times[row - 1] && nodes[^1].Time > times[row])
            {
                throw file.Source.RefuseLine(file.Rows[row].Line, $"has a third value at {Format.Quantity(times[row], "s", digits: 10)}, but a step has two.", "Remove one, or write the times with more digits.");
            }

            // The nodes of a curve must rise, so a step takes the shortest time that a double can hold.
            nodes.Add((Math.Max(times[row], Math.BitIncrement(nodes[^1].Time)), values[row]));
        }

        var (x, y) = (nodes.Select(node => node.Time), nodes.Select(node => Scale * node.Value));
        return Smooth ? Curve.Smooth(x, y) : Curve.Linear(x, y);
    }
}
