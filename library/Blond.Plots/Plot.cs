namespace Blond;

/// <summary>Figures of tables, impedances and simulations. Axes carry the names and units of their data.</summary>
public static partial class Plot
{
    /// <summary>Column <paramref name="y"/> against column <paramref name="x"/>, joined in the order of the rows. NaN leaves a gap.</summary>
    /// <param name="table">The data.</param>
    /// <param name="x">The name of the horizontal column.</param>
    /// <param name="y">The name of the vertical column.</param>
    /// <param name="group">A column with a line for each of its values. By default a probe's table is split by particle, bunch, RF system, mode, source or turn; "" draws one line.</param>
    /// <param name="title">The text above the plot.</param>
    /// <param name="logX">Whether the horizontal axis is logarithmic.</param>
    /// <param name="logY">Whether the vertical axis is logarithmic.</param>
    public static Figure Line(Table table, string x, string y, string? group = null, string? title = null, bool logX = false, bool logY = false) =>
        Grouping.Draw(table, Numbers(table, x), Numbers(table, y), group, title, logX, logY, PointStyle.Line);

    /// <summary>A marker for each row.</summary>
    /// <param name="table">The data.</param>
    /// <param name="x">The name of the horizontal column.</param>
    /// <param name="y">The name of the vertical column.</param>
    /// <param name="group">A column with a colour for each of its values; by default the bunch, if there are several.</param>
    /// <param name="title">The text above the plot.</param>
    /// <param name="logX">Whether the horizontal axis is logarithmic.</param>
    /// <param name="logY">Whether the vertical axis is logarithmic.</param>
    public static Figure Scatter(Table table, string x, string y, string? group = null, string? title = null, bool logX = false, bool logY = false) =>
        Grouping.Draw(table, Numbers(table, x), Numbers(table, y), group, title, logX, logY, PointStyle.Markers);

    /// <summary>A marker for each row, with error bars that reach one uncertainty to either side.</summary>
    /// <param name="table">The data.</param>
    /// <param name="x">The name of the horizontal column.</param>
    /// <param name="y">The name of the vertical column.</param>
    /// <param name="yError">The column with the uncertainty of y, in the unit of y. NaN leaves out that bar.</param>
    /// <param name="xError">The column with the uncertainty of x, in the unit of x.</param>
    /// <param name="group">A column with a colour for each of its values; by default the bunch, if there are several.</param>
    /// <param name="title">The text above the plot.</param>
    /// <param name="logX">Whether the horizontal axis is logarithmic.</param>
    /// <param name="logY">Whether the vertical axis is logarithmic.</param>
    public static Figure ErrorBars(
        Table table, string x, string y, string? yError = null, string? xError = null,
        string? group = null, string? title = null, bool logX = false, bool logY = false)
    {
        var (across, up) = (Numbers(table, x), Numbers(table, y));
        if (xError is null && yError is null)
        {
            throw new InputException("Error bars need a column of uncertainties. Name one in yError or xError, or use Plot.Scatter.");
        }

        return Grouping.Draw(
            table, across, up, group, title, logX, logY, PointStyle.Markers, Uncertainties(table, xError, across), Uncertainties(table, yError, up));
    }

    /// <summary>A colour map with a cell for each pair of x and y, as in a scan of two parameters.</summary>
    /// <remarks>A cell without a value, such as a failed point, is grey and crossed out.</remarks>
    /// <param name="table">The data, with at most one row for each cell.</param>
    /// <param name="x">The name of the horizontal column.</param>
    /// <param name="y">The name of the vertical column.</param>
    /// <param name="z">The column to draw as colour. <see cref="Figure.WithColorScale"/> makes its scale logarithmic.</param>
    /// <param name="title">The text above the plot.</param>
    /// <param name="logX">Whether the horizontal axis is logarithmic.</param>
    /// <param name="logY">Whether the vertical axis is logarithmic.</param>
    public static Figure Heatmap(Table table, string x, string y, string z, string? title = null, bool logX = false, bool logY = false)
    {
        var (across, up, colour) = (Axis.Of(Numbers(table, x), logX), Axis.Of(Numbers(table, y), logY), Axis.Of(Numbers(table, z)));
        return new(title, across, up, [Raster.Pivot(table, across, up, colour)], colour: colour);
    }

    /// <summary>Recorded profiles, voltages or spectra, stacked in time and drawn as colour.</summary>
    /// <param name="table">A table with a row for each bin of each recorded turn.</param>
    /// <param name="x">The column of bins; by default <c>dt</c> or <c>frequency</c>.</param>
    /// <param name="y">The column that tells the records apart; by default <c>time</c> or <c>turn</c>.</param>
    /// <param name="z">The column to draw as colour; by default <c>density</c>, <c>voltage</c> or <c>amplitude</c>.</param>
    /// <param name="from">The lowest x to show.</param>
    /// <param name="to">The highest x to show; for spectra, by default twice the frequency at which they last pass a tenth of their peak.</param>
    /// <param name="title">The text above the plot.</param>
    public static Figure Waterfall(Table table, string? x = null, string? y = null, string? z = null, double? from = null, double? to = null, string? title = null)
    {
        var (rows, across, up, colour) = Records(table, x, y, z, from, to);
        var map = Raster.Stack(rows[across.Name], rows[up.Name], rows[colour.Name]);
        return new(title, Axis.Of(across), Axis.Of(up), [map], colour: Axis.Of(colour));
    }

    /// <summary>Recorded profiles, voltages or spectra as stacked traces, each rising from the time at which it was taken.</summary>
    /// <param name="table">A table with a row for each bin of each recorded turn.</param>
    /// <param name="x">The column of bins; by default <c>dt</c> or <c>frequency</c>.</param>
    /// <param name="y">The column that tells the records apart; by default <c>time</c> or <c>turn</c>.</param>
    /// <param name="z">The column that the traces show; by default <c>density</c>, <c>voltage</c> or <c>amplitude</c>.</param>
    /// <param name="from">The lowest x to show.</param>
    /// <param name="to">The highest x to show; for spectra, by default twice the frequency at which they last pass a tenth of their peak.</param>
    /// <param name="traces">The most traces to draw. Of a longer record, every second or third is taken, and so on.</param>
    /// <param name="height">The height of the highest peak, as a share of the distance from the first trace to the last.</param>
    /// <param name="title">The text above the plot.</param>
    public static Figure MountainRange(
        Table table, string? x = null, string? y = null, string? z = null, double? from = null, double? to = null,
        int traces = 50, double height = 0.15, string? title = null)
    {
        var (rows, across, up, signal) = Records(table, x, y, z, from, to);
        return Mountains.Draw(rows, across, up, signal, traces, height, title);
    }

    /// <summary>Figures as panels, one above the other. Neighbours against the same quantity share their horizontal axis.</summary>
    /// <param name="figures">From the top. Each one's title stands above its panel.</param>
    public static Figure Panels(params Figure[] figures) => Panels(figures, title: null);

    /// <summary>Figures as panels (subplots) in a grid, with one legend. Neighbours that show the same quantity share that axis.</summary>
    /// <param name="figures">Row by row, from the top left. Each one's title stands above its panel.</param>
    /// <param name="title">The text above all the panels.</param>
    /// <param name="columns">How many panels stand side by side.</param>
    public static Figure Panels(IEnumerable<Figure> figures, string? title = null, int columns = 1) =>
        Paneling.Combine(Given(figures, "A figure of a panel"), title, columns);

    /// <summary>Several figures on the same axes. A second vertical unit gets an axis on the right.</summary>
    public static Figure Overlay(params Figure[] figures) => Overlay(figures, title: null);

    /// <summary>Several figures on the same axes, each named in the legend by its own title. A second vertical unit gets an axis on the right.</summary>
    /// <param name="figures">They share the unit of their horizontal axis.</param>
    /// <param name="title">The text above the plot.</param>
    /// <param name="xLabel">The label of the horizontal axis, as for <see cref="Figure.WithXAxis"/>; by default what the figures' names have in common.</param>
    /// <param name="yLabel">The same for the axis on the left.</param>
    public static Figure Overlay(IEnumerable<Figure> figures, string? title = null, string? xLabel = null, string? yLabel = null) =>
        Overlaying.Combine(Given(figures, "A figure of an overlay"), title, xLabel, yLabel);

    private static Figure[] Given(IEnumerable<Figure> figures, string what) =>
        [.. Require.Given(figures, "The list of figures").Select(figure => Require.Given(figure, what))];

    // The rows and the three columns of a waterfall or a mountain range.
    private static (Table Rows, Column X, Column Y, Column Z) Records(Table table, string? x, string? y, string? z, double? from, double? to)
    {
        var across = Numbers(table, x ?? FirstOf(table, nameof(x), "dt", "frequency"));
        var up = Numbers(table, y ?? FirstOf(table, nameof(y), "time", "turn"));
        var signal = Numbers(table, z ?? FirstOf(table, nameof(z), "density", "voltage", "amplitude"));
        if ((across.Name, signal.Name) == ("frequency", "amplitude"))
        {
            to ??= SpectrumEnd(table[across.Name], table[signal.Name], from ?? 0, 0.1);
        }

        return (RowsWithin(table, across, from, to), across, up, signal);
    }

    private static double[]? Uncertainties(Table table, string? name, Column of)
    {
        if (name is null)
        {
            return null;
        }

        var unit = Numbers(table, name).Unit;
        if (unit.Length > 0 && of.Unit.Length > 0 && unit != of.Unit)
        {
            throw new InputException($"The error bars \"{name}\" are in {unit}, but \"{of.Name}\" is in {of.Unit}. Give both in one unit.");
        }

        var errors = table[name];
        if (Array.FindIndex(errors, error => error < 0) is >= 0 and var row)
        {
            throw new InputException(Invariant(
                $"Row {row} of \"{name}\" is {Format.Plain(errors[row], unit)}, but an error bar has no negative length. Give uncertainties."));
        }

        return errors;
    }

    private static Column Numbers(Table table, string name)
    {
        var column = Require.Given(table, "The table of a plot").Find(name);
        return column.Kind != ColumnKind.Text ? column
            : throw new InputException($"Column \"{name}\" holds text, but an axis needs numbers. Plot another column, and tell the rows apart with group: \"{name}\".");
    }

    private static string FirstOf(Table table, string argument, params string[] names) => names.FirstOrDefault(Require.Given(table, "The table of a plot").Has)
        ?? throw new InputException(
            $"The table has no column {string.Join(" or ", names)} to stack. Give {argument}: one of {string.Join(", ", table.Columns.Select(column => column.Name))}.");
}
