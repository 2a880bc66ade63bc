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

    /// <summary>A marker for each row, coloured by <paramref name="group"/>, which by default is the bunch if there are several.</summary>
    public static Figure Scatter(Table table, string x, string y, string? group = null, string? title = null, bool logX = false, bool logY = false) =>
        Grouping.Draw(table, Numbers(table, x), Numbers(table, y), group, title, logX, logY, PointStyle.Markers);

    /// <summary>Column <paramref name="z"/> as colour, with a cell for each pair of <paramref name="x"/> and <paramref name="y"/>, as in a scan of two parameters.</summary>
    public static Figure Heatmap(Table table, string x, string y, string z, string? title = null, bool logX = false, bool logY = false)
    {
        var (across, up, colour) = (Axis.Of(Numbers(table, x), logX), Axis.Of(Numbers(table, y), logY), Axis.Of(Numbers(table, z)));
        return new(title, across, up, [Raster.Pivot(table, across, up, colour)]) { Colour = colour };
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
        var across = Numbers(table, x ?? FirstOf(table, nameof(x), "dt", "frequency"));
        var up = Numbers(table, y ?? FirstOf(table, nameof(y), "time", "turn"));
        var colour = Numbers(table, z ?? FirstOf(table, nameof(z), "density", "voltage", "amplitude"));
        table = RowsWithin(table, across, from, to ?? ((across.Name, colour.Name) == ("frequency", "amplitude") ? SpectrumEnd(table[across.Name], table[colour.Name], from ?? 0, 0.1) : null));
        return new(title, Axis.Of(across), Axis.Of(up), [Raster.Stack(table[across.Name], table[up.Name], table[colour.Name])]) { Colour = Axis.Of(colour) };
    }

    /// <summary>Several figures on the same axes. A second vertical unit gets an axis on the right.</summary>
    public static Figure Overlay(params Figure[] figures) => Overlay(figures, title: null);

    /// <summary>Several figures on the same axes, each named in the legend by its own title. A second vertical unit gets an axis on the right.</summary>
    /// <param name="figures">They share the unit of their horizontal axis.</param>
    /// <param name="title">The text above the plot.</param>
    /// <param name="xLabel">The name of the horizontal axis, without its unit; by default what the figures' names have in common.</param>
    /// <param name="yLabel">The same for the axis on the left.</param>
    public static Figure Overlay(IEnumerable<Figure> figures, string? title = null, string? xLabel = null, string? yLabel = null) =>
        Overlaying.Combine([.. Require.Given(figures, "The list of figures").Select(figure => Require.Given(figure, "A figure of an overlay"))], title, xLabel, yLabel);

    private static Column Numbers(Table table, string name)
    {
        var column = Require.Given(table, "The table of a plot").Find(name);
        return column.Kind != ColumnKind.Text ? column
            : throw new InputException($"Column \"{name}\" holds text, but an axis needs numbers. Plot another column, and tell the rows apart with group: \"{name}\".");
    }

    private static string FirstOf(Table table, string argument, params string[] names) => names.FirstOrDefault(Require.Given(table, "The table of a plot").Has)
        ?? throw new InputException(
            $"The table has no column {string.Join(" or ", names)} for a waterfall. Give {argument}: one of {string.Join(", ", table.Columns.Select(column => column.Name))}.");
}
