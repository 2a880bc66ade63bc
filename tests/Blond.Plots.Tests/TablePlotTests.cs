namespace Blond.Plots.Tests;

public class TablePlotTests
{
    [Fact]
    public void Bunches_get_a_line_each_unless_told_otherwise()
    {
        var statistics = Tables.Statistics(turns: 5, bunches: 3);
        var lines = Lines(Plot.Line(statistics, "turn", "sigma_dt"));
        Assert.Equal(["bunch = 0", "bunch = 1", "bunch = 2"], lines.Select(line => line.Name));
        Assert.Equal(statistics.Where("bunch", 2)["sigma_dt"], lines[2].Y);
        Assert.Single(Lines(Plot.Line(statistics, "turn", "sigma_dt", group: "")));
        Assert.Equal(5, Lines(Plot.Line(statistics, "bunch", "sigma_dt")).Length);
        Assert.Single(Lines(Plot.Line(statistics.Where("bunch", 0), "mean_dt", "sigma_dt")));
    }

    [Theory]
    [InlineData("mode")]
    [InlineData("source")]
    [InlineData("group")]
    public void Each_mode_source_or_group_has_its_own_line_and_spectrum(string identity)
    {
        var rows = Enumerable.Range(0, 512).Select(row => (Turn: row / 2, Which: row % 2)).ToArray();
        var table = new Table(
            Column.WholeNumbers("turn", "", rows.Select(row => (long)row.Turn)),
            Column.Numbers("time", "s", rows.Select(row => row.Turn / 256.0)),
            Column.WholeNumbers("system", "", rows.Select(_ => 0L)),
            Column.WholeNumbers(identity, "", rows.Select(row => (long)row.Which)),
            Column.Numbers("y", "", rows.Select(row => double.SinPi(2 * (10 + 20 * row.Which) * row.Turn / 256.0))));

        Assert.Equal([$"{identity} = 0", $"{identity} = 1"], Lines(Plot.Line(table, "time", "y")).Select(line => line.Name));
        Assert.Equal([10, 30], Lines(Plot.Spectrum(table, "y")).Select(line => Math.Round(line.X[line.Y.Index().MaxBy(point => point.Item).Index])));
    }

    [Fact]
    public void A_column_of_measures_splits_no_line_whatever_its_name()
    {
        var table = Table.From(new[] { double.NaN, double.NaN, 54.3, 55.1 }.Select((mode, row) => new { intensity = row, edge = 50.0 + row, mode }));

        Assert.Equal(table["edge"], Assert.Single(Lines(Plot.Line(table, "intensity", "edge"))).Y);
    }

    [Theory]
    [InlineData("[ps]", 1.4e-11, 14)]
    [InlineData("(MeV)", 2.3e6, 2.3)]
    public void A_label_with_a_prefix_is_refused_beside_numbers_that_lack_it(string unit, double inBaseUnit, double converted)
    {
        Figure Of(double y) => Plot.Scatter(Table.From([new { x = 1.0, y }]), "x", "y").WithYAxis($"Spread {unit}");

        Assert.Contains("the column has no unit", Assert.Throws<InputException>(() => Of(inBaseUnit)).Message);
        Assert.Contains($"Spread {unit}", Of(converted).ToString());
    }

    [Fact]
    public void Many_bunches_share_shades_and_are_never_joined()
    {
        var figure = Plot.Line(Tables.Statistics(turns: 4, bunches: 300), "turn", "sigma_dt");
        Assert.Equal("bunch", figure.Colour?.Name);
        Assert.Equal(1200, Lines(figure).Sum(line => line.Y.Count(double.IsFinite)));
        Assert.All(Lines(figure), line => Assert.DoesNotContain(line.X.Zip(line.X.Skip(1)), step => step.Second < step.First));
    }

    [Fact]
    public void A_figure_keeps_the_rows_that_it_was_made_from()
    {
        var (x, y) = (Column.Numbers("time", "s", [0, 1]), Column.Numbers("voltage", "V", [5, 6]));
        var figure = Plot.Line(new Table(x, y), "time", "voltage", title: "Two\nlines");
        x.Add(2);
        y.Add(7);
        Assert.Equal("Figure \"Two lines\": voltage [V] against time [s], 2 points", figure.ToString());
    }

    [Fact]
    public void A_million_points_are_thinned_with_their_spikes_gaps_and_ends()
    {
        double[] y = [.. Enumerable.Range(0, 1_000_000).Select(i => i switch { 123_457 => 9, 700_001 => -8, 500_000 => double.NaN, _ => Math.Sin(i) })];
        var line = Lines(Plot.Line(Tables.Of(y.Select((_, i) => (double)i), y), "x", "y"))[0];
        Assert.InRange(line.X.Length, 4000, Thinning.MostPoints + 10);
        Assert.All(new[] { 0, 123_457, 500_000, 700_001, 999_999 }, i => Assert.Equal(y[i], line.Y[Array.IndexOf(line.X, i)]));
    }

    [Fact]
    public void Thinning_keeps_the_first_decades_of_a_logarithmic_axis()
    {
        double[] x = [.. Enumerable.Range(1, 200_000).Select(i => (double)i)];
        Assert.Equal(x[..100], Lines(Plot.Line(Tables.Of(x, x), "x", "y", logX: true))[0].X[..100]);
    }

    [Fact]
    public void A_thinned_cloud_keeps_its_outlier()
    {
        var random = new Random(1);
        double[] Cloud() => [.. Enumerable.Range(0, 200_000).Select(i => i == 77_777 ? 1.2 : random.NextDouble())];
        var markers = Lines(Plot.Scatter(Tables.Of(Cloud(), Cloud()), "x", "y"))[0];
        Assert.InRange(markers.X.Length, 5000, Thinning.MostPoints);
        Assert.Contains((1.2, 1.2), markers.X.Zip(markers.Y));
    }

    [Fact]
    public void A_heatmap_sorts_its_axes_and_leaves_missing_points_blank()
    {
        var table = Tables.Of([2, 1, 2], [10, 10, 30]).With("z", [5, 6, 7]);
        var map = Map(Plot.Heatmap(table, "x", "y", "z"));
        Assert.Equal([[1, 2], [10, 30], [6, 5, double.NaN, 7]], new[] { map.X, map.Y, map.Z });
        Assert.Contains("table.Where", Assert.Throws<InputException>(() => Plot.Heatmap(table.With("y", [10, 10, 10]), "x", "y", "z")).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_waterfall_leaves_the_gap_between_windows_blank()
    {
        var table = new Table(Column.Numbers("time", "s", [0, 0, 0, 0, 1, 1, 1, 1]), Column.Numbers("dt", "s", [0, 1, 4, 5, 0, 1, 4, 5]), Column.Numbers("density", "1/s", [1, 2, 3, 4, 5, 6, 7, 8]));
        Assert.Equal([1, 2, double.NaN, double.NaN, 3, 4, 5, 6, double.NaN, double.NaN, 7, 8], Map(Plot.Waterfall(table)).Z);
    }

    [Fact]
    public void A_long_waterfall_on_a_shrinking_grid_is_bounded_has_no_holes_and_keeps_its_peak()
    {
        var cells = from turn in Enumerable.Range(0, 1500)
                    from bin in Enumerable.Range(-32, 65)
                    select new { turn, dt = bin / (1 + turn / 1000.0), density = (turn, bin) == (777, 3) ? 9.0 : 1 };
        var map = Map(Plot.Waterfall(Table.From(cells)));
        Assert.InRange(map.Y.Length, Raster.MostRows / 2, Raster.MostRows);
        Assert.Equal(9, map.Z.Where(double.IsFinite).Max());
        Assert.DoesNotContain(map.Z.Where((_, i) => Math.Abs(map.X[i % map.X.Length]) < 12), double.IsNaN);
    }

    [Fact]
    public void An_overlay_names_its_lines_and_puts_a_second_unit_on_the_right()
    {
        var table = Tables.Statistics(turns: 3, bunches: 1).With("mean_dE", [1, 2, 3], "eV").With("power", [1, 2, 3], "W");
        Figure Against(string x, string y) => Plot.Line(table, x, y);
        var overlay = Plot.Overlay(Against("time", "sigma_dt"), Against("time", "mean_dE"), Plot.Scatter(table, "time", "mean_dt", title: "measured"));
        Assert.Equal([("sigma_dt", false), ("mean_dE", true), ("measured", false)], Lines(overlay).Select(line => (line.Name, line.OnRight)));
        Assert.Equal("mean_dE [eV]", overlay.Right?.ToString());
        Assert.Throws<InputException>(() => Plot.Overlay(overlay, Against("time", "power")));
        Assert.Throws<InputException>(() => Plot.Overlay(overlay, Against("power", "mean_dE")));
        Assert.Throws<InputException>(() => Plot.Overlay());
    }

    [Fact]
    public void A_wrong_column_is_refused_with_the_remedy()
    {
        var table = Table.From([new { x = 1.0, name = "a" }]);
        Assert.Contains("x, name", Assert.Throws<InputException>(() => Plot.Line(table, "x", "y")).Message, StringComparison.Ordinal);
        Assert.Contains("group: \"name\"", Assert.Throws<InputException>(() => Plot.Line(table, "name", "x")).Message, StringComparison.Ordinal);
        Assert.Contains("Give x:", Assert.Throws<InputException>(() => Plot.Waterfall(table)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("s", 1.2e-9, "q [ns]", 1e-9)]
    [InlineData("s", 5000, "q [s]", 1)]
    [InlineData("eV", -3e8, "q [MeV]", 1e6)]
    [InlineData("eV s", 0.35, "q [eV s]", 1)]
    [InlineData("V/C", 2e14, "q [V/pC]", 1e12)]
    [InlineData("1/s", 40, "q [1/s]", 1)]
    [InlineData("1/s", 4e6, "q [1/µs]", 1e6)]
    [InlineData("1/s", 2e9, "q [1/ns]", 1e9)]
    [InlineData("V", 0, "q [V]", 1)]
    [InlineData("", 99_999, "q", 1)]
    [InlineData("", 4e11, "q [10¹¹]", 1e11)]
    [InlineData("1/(eV s)", 2e-6, "q [10⁻⁶ /(eV s)]", 1e-6)]
    public void An_axis_takes_a_fitting_prefix(string unit, double value, string label, double scale)
    {
        var fit = new Axis("q", unit).Fit([value, double.NaN]);
        Assert.Equal(label, fit.Label);
        Assert.Equal(1, fit.Scale / scale, 1e-14);
    }

    [Theory]
    [InlineData("sigma_dt [ns]", "σ<sub>t</sub> [ns]")]
    [InlineData("growth_rate = 5", "growth rate = 5")]
    [InlineData("f_s [Hz]", "f_s [Hz]")]
    [InlineData("q [10⁻¹⁴]", "q [10<sup>−14</sup>]")]
    [InlineData("dt of <b>run_one</b>", "dt of &lt;b&gt;run_one&lt;/b&gt;")]
    public void A_label_is_typeset_only_where_it_is_the_name_of_a_column(string label, string drawn) => Assert.Equal(drawn, Labels.Quantity(label));

    [Fact]
    public void A_long_title_is_broken_between_words() =>
        Assert.Equal([79, 19], Labels.Lines(string.Join(' ', Enumerable.Repeat("word", 20)), 80).Select(line => line.Length));

    [Fact]
    public void A_group_has_one_colour_as_a_line_and_as_markers_but_not_as_two_lines()
    {
        var table = Tables.Of([1, 2, 1, 2], [1, 2, 3, 4]).With("g", [0, 0, 1, 1]);
        var line = Plot.Line(table, "x", "y", group: "g");
        Assert.Equal([0, 1, 0, 1], Lines(Plot.Overlay(line, Plot.Scatter(table, "x", "y", group: "g"))).Select(series => series.Paint));
        Assert.All(Lines(Plot.Overlay(line, line)), series => Assert.Null(series.Paint));
    }

    private static PointSeries[] Lines(Figure figure) => [.. figure.Series.OfType<PointSeries>()];

    private static MapSeries Map(Figure figure) => Assert.IsType<MapSeries>(Assert.Single(figure.Series));
}
