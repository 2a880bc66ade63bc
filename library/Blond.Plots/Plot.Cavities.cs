namespace Blond;

public static partial class Plot
{
    /// <summary>One cavity along the turn just tracked, in four panels: the antenna's voltage and phase, the generator and beam currents as I and Q, and the forward power.</summary>
    /// <param name="simulation">The simulation, at its present turn.</param>
    /// <param name="system">Counts the ring's RF systems that have a controller, from 0.</param>
    /// <param name="group">Counts that controller's groups, from 0.</param>
    /// <param name="from">The earliest Δt to show, in s. If it is before the first cell, the end of the turn stands in for the time before.</param>
    /// <param name="to">The latest Δt to show, in s.</param>
    /// <param name="title">The text above the plot; by default it gives the turn.</param>
    public static Figure CavitySignals(Simulation simulation, int system = 0, int group = 0, double? from = null, double? to = null, string? title = null)
    {
        var table = Require.Given(simulation, "The simulation of a plot").CavitySignals(system, group);
        var (axis, times) = (new Axis("Δt", "s"), table["dt"]);
        var wraps = from < times[0];
        double[] extended = wraps ? [.. times.Select(time => time - simulation.State.RevolutionPeriod), .. times] : times;
        PointSeries Along(string column, string name, int paint)
        {
            var (x, y) = Within(extended, wraps ? [.. table[column], .. table[column]] : table[column], from, to, "s");
            return Thinning.Line(new(name, x, y) { Paint = paint }, axis);
        }

        PointSeries[] currents =
        [
            Along("beam_i", "beam I", 2), Along("beam_q", "beam Q", 3), Along("generator_i", "generator I", 0), Along("generator_q", "generator Q", 1),
        ];
        Panel Single(string column, string unit) => new(axis, new(column, unit), [Along(column, "", Palette.Black)]);
        Panel[] panels = [Single("voltage", "V"), Single("phase", "rad"), new(axis, new("current", "A"), currents), Single("power", "W")];
        return new(title ?? AtTurn(Invariant($"A cavity of group {group}"), simulation), panels);
    }
}
