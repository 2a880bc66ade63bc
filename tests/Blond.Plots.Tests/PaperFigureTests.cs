using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace Blond.Plots.Tests;

/// <summary>What plotly.js is given for labels, ranges, panels, error bars and colour scales.</summary>
public class PaperFigureTests
{
    private static readonly Table Statistics = Tables.Statistics(turns: 100, bunches: 1);
    private static readonly Figure Length = Plot.Line(Statistics, "time", "sigma_dt");

    [Theory]
    [InlineData("Length", "Length [ps]", 1e-12)]
    [InlineData("Length (rms)", "Length (rms) [ps]", 1e-12)]
    [InlineData("Length [ns]", "Length [ns]", 1e-9)]
    [InlineData("Length (us)", "Length (us)", 1e-6)]
    [InlineData(@"Length [$\mu$s]", "Length [<i>μ</i>s]", 1e-6)]
    public void The_numbers_are_in_the_unit_that_the_label_ends_in(string label, string drawn, double unit)
    {
        var chart = Drawn(Length.WithYAxis(label));
        Assert.Equal(drawn, (string?)chart["layout"]!["yaxis"]!["title"]!["text"]);
        Assert.Equal(1, Values(chart, 0, "y")[0] * unit / Statistics["sigma_dt"][0], 1e-14);
    }

    [Theory]
    [InlineData("", 2e11, "N [1e11]", 2)]
    [InlineData("", 2e11, "N ($10^{11}$ p)", 2)]
    [InlineData("", 2e-6, "a [×10⁻⁶]", 2)]
    [InlineData("", 50, "turns [10^3]", 50)]
    [InlineData("1/s", 2e3, "rate [s^-1]", 2e3)]
    [InlineData("1/s", 2e3, "rate [ms⁻¹]", 2)]
    [InlineData("m", 0.02, "gap [cm]", 2)]
    [InlineData("rad", Math.PI, "phase (degrees)", 180)]
    [InlineData("eV", 26e9, "p [GeV/c]", 26)]
    public void A_scans_column_takes_the_labels_that_physicists_write(string unit, double value, string label, double drawn)
    {
        var figure = Plot.Line(Scanned("y", unit, value), "x", "y");
        Assert.Equal(drawn, Values(Drawn(figure.WithYAxis(label)), 0, "y")[0], 1e-9);
        Assert.Equal(drawn, Values(Drawn(Plot.Overlay([figure], yLabel: label)), 0, "y")[0], 1e-9);
    }

    [Fact]
    public void A_range_is_given_in_the_unit_of_the_data_and_the_other_axis_follows()
    {
        double[] x = [.. Enumerable.Range(0, 101).Select(i => i * 1.ns)];
        var figure = Plot.Line(Tables.Of(x, x.Select(time => time * 1e9)).With("x", x, "s"), "x", "y").WithXAxis(from: 9.5.ns, to: 30.5.ns);
        Assert.Equal([9.5, 30.5], Range(figure, "xaxis"), Close);
        Assert.Equal([9, 31], Range(figure, "yaxis"), Close);
        Assert.Equal([0, 31], Range(figure.WithYAxis(from: 0), "yaxis"), Close);
        Assert.Equal([500, 1000], Range(figure.WithYAxis(from: 500), "yaxis"), Close);
    }

    [Fact]
    public void A_marked_value_is_drawn_in_the_unit_of_its_axis_and_in_every_panel_that_shows_it()
    {
        var upper = Length.WithYAxis("Length [ns]").WithHorizontalLine(0.4.ns);
        var panels = Plot.Panels(upper, Plot.Line(Statistics, "time", "turn"));
        var shapes = Drawn(panels.WithXAxis("t [ms]").WithVerticalLine(2.ms))["layout"]!["shapes"]!.AsArray();

        Assert.Equal(["x", "x domain", "x2"], shapes.Select(shape => (string?)shape!["xref"]));
        Assert.Equal([2, 0, 2], shapes.Select(shape => (double)shape!["x0"]!), Close);
        Assert.Equal([0, 0.4, 0], shapes.Select(shape => (double)shape!["y0"]!), Close);
        Assert.Contains("Say which panel", Assert.Throws<InputException>(() => panels.WithHorizontalLine(1)).Message);
        Assert.Throws<InputException>(() => Length.WithVerticalLine(double.NaN));
    }

    [Fact]
    public void What_an_axis_cannot_do_is_refused()
    {
        void Refused(string reason, Func<Figure> make) => Assert.Contains(reason, Assert.Throws<InputException>(make).Message, StringComparison.Ordinal);
        var panels = Plot.Panels(Length, Plot.Line(Statistics, "time", "turn"));
        Refused("values are in s", () => Length.WithYAxis("Length [m]"));
        Refused("number of particles", () => Plot.Line(Tables.Of([1], [1.nC]), "x", "y").WithYAxis("Charge [nC]"));
        Refused("has no unit", () => Plot.Overlay([Plot.Line(Tables.Of([1], [14.ps]), "x", "y")], yLabel: "Length [ps]"));
        Refused("is empty", () => Length.WithXAxis(from: 2).WithXAxis(to: 1));
        Refused("cannot reach 0 s", () => Length.WithYAxis(from: 0).WithYAxis(log: true));
        Refused("no colour bar", () => Length.WithColorScale(log: true));
        Refused("Say which panel", () => panels.WithYAxis("Length"));
        Refused("no panel 2", () => panels.WithYAxis("Length", panel: 2));
        Refused("0 panels", () => Plot.Panels());
        Refused("0 entries", () => Length.WithLegend("one"));
        Refused("no negative length", () => Plot.ErrorBars(Tables.Of([1], [-1]), "x", "x", yError: "y"));
        Refused("one unit", () => Plot.ErrorBars(Statistics.With("error", Statistics["turn"], "Hz"), "time", "sigma_dt", yError: "error"));
    }

    [Fact]
    public void Panels_share_an_axis_only_if_it_shows_the_same_quantity()
    {
        var figure = Plot.Panels(Length.WithXAxis("t [s]"), Plot.Line(Statistics, "time", "mean_dt"), Plot.Line(Statistics, "mean_dt", "turn"));
        var layout = Drawn(figure)["layout"]!;
        string[] axes = ["xaxis", "xaxis2", "xaxis3"];
        Assert.Equal(["x2", null, null], axes.Select(axis => (string?)layout[axis]!["matches"]));
        Assert.Equal([null, "t [s]", "mean Δt [ps]"], axes.Select(axis => (string?)layout[axis]!["title"]?["text"]));
        Assert.Equal(Values(Drawn(figure), 0, "x"), Values(Drawn(figure), 1, "x"));
        Assert.Equal("y", (string?)Drawn(Plot.Panels([Length, Length], columns: 2))["layout"]!["yaxis3"]!["matches"]);
        Assert.Null(Drawn(Plot.Panels([Length, Length.WithYAxis(log: true)], columns: 2))["layout"]!["yaxis3"]!["matches"]);
    }

    [Fact]
    public void A_name_has_one_colour_in_all_panels_and_a_colour_has_one_name()
    {
        Figure Groups(double first, double second) => Plot.Line(Tables.Of([1, 1], [2, 3]).With("g", [first, second]), "x", "y", group: "g");
        var traces = Drawn(Plot.Panels(Groups(0, 1), Groups(1, 2), Length).WithLegend("a", "b", "c"))["data"]!.AsArray();
        string?[] colours = [.. traces.Select(trace => (string?)trace!["line"]!["color"])];
        Assert.Equal(colours[1], colours[2]);
        Assert.Equal(4, colours.Distinct().Count());
        Assert.Equal(["a", "b", "c"], traces.Where(trace => (bool)trace!["showlegend"]!).Select(trace => (string?)trace!["name"]));
    }

    [Fact]
    public void A_unit_that_a_scan_has_found_for_only_one_line_does_not_move_the_other_to_a_second_axis()
    {
        var tracked = new Column<double>("tracked", "Hz", ColumnKind.Number, [1, 2]) { IsUnitInferred = true };
        var table = new Table(tracked).With("theory", [1, 2]).With("x", [0, 1]);
        Assert.Null(Plot.Overlay(Plot.Line(table, "x", "tracked"), Plot.Line(table, "x", "theory")).Right);
    }

    [Fact]
    public void A_scan_does_not_lend_its_unit_to_the_value_or_the_result_of_another()
    {
        var panels = Plot.Panels(Plot.Line(Scanned("value", "Hz", 1e9), "value", "x"), Plot.Line(Scanned("value", "", 1e11), "value", "x"));
        Assert.Equal("value [10<sup>11</sup>]", (string?)Drawn(panels)["layout"]!["xaxis2"]!["title"]!["text"]);

        var overlay = Plot.Overlay(Plot.Line(Scanned("result", "s", 1e-9), "x", "result"), Plot.Line(Scanned("result", "", 2), "x", "result"));
        Assert.Equal("", overlay.Y.Unit);
    }

    [Fact]
    public void Three_units_that_a_scan_has_found_do_not_prevent_an_overlay()
    {
        string[] units = ["s", "Hz", "V"];
        var overlay = Plot.Overlay(units.Select(unit => Plot.Line(Scanned("y", unit, 1), "x", "y")));
        Assert.Equal((3, ""), (overlay.Series.Count, overlay.Y.Unit));
    }

    [Fact]
    public void Error_bars_stay_with_their_points_and_take_the_unit_of_their_axis()
    {
        var table = Tables.Of([1, 1, 2], [0, 1, 0]).With("t", [1.ns, 2.ns, 3.ns], "s").With("error", [0.1.ns, 0.2.ns, 0.3.ns]);
        var first = Drawn(Plot.ErrorBars(table, "x", "t", yError: "error", group: "y"))["data"]![0]!;
        Assert.Equal([0.1, 0.3], first["error_y"]!["array"]!.AsArray().Select(error => (double)error!), Close);
    }

    [Fact]
    public void A_logarithmic_axis_leaves_out_empty_bins_and_vanishing_tails_but_no_marker()
    {
        double[] x = [.. Enumerable.Range(0, 130).Select(i => i / 2.0)];
        var table = Tables.Of(x, x.Select(value => value == 1 ? 0 : double.Exp10(-value)));
        var line = Plot.Line(table, "x", "y", logY: true);
        Assert.Equal([-6.3, 0.3], Range(line, "yaxis"), Close);
        Assert.True(double.IsNaN(Values(Drawn(line), 0, "y")[2]));
        Assert.Equal(-30, Range(line.WithYAxis(from: 1e-30), "yaxis")[0], 1e-12);
        Assert.Null(Drawn(Plot.Scatter(table, "x", "y", logY: true))["layout"]!["yaxis"]!["range"]);
    }

    [Theory]
    [InlineData(-0.02, 0)]
    [InlineData(-0.3, -1)]
    public void A_colour_scale_diverges_for_a_signed_signal_but_not_for_noise(double lowest, double start)
    {
        var map = Drawn(Plot.Waterfall(Tables.Of([0, 1, 2], [0, 0, 0]).With("z", [lowest, 0, 1]), "x", "y", "z"))["data"]![0]!;
        Assert.Equal((start, 1), ((double)map["zmin"]!, (double)map["zmax"]!));
    }

    [Fact]
    public void A_logarithmic_colour_scale_is_numbered_in_powers_of_ten()
    {
        var figure = Plot.Heatmap(Tables.Of([0, 1, 2], [0, 0, 0]).With("z", [0.1, 0, 100]), "x", "y", "z").WithColorScale(log: true);
        var map = Drawn(figure)["data"]![0]!;
        Assert.Equal([-1, float.NaN, 2], MemoryMarshal.Cast<byte, float>(Convert.FromBase64String((string)map["z"]!["bdata"]!)).ToArray());
        Assert.Equal([-1, 0, 1, 2], map["colorbar"]!["tickvals"]!.AsArray().Select(tick => (double)tick!));
        Assert.StartsWith("10<sup>2</sup>", (string?)map["colorbar"]!["ticktext"]![3], StringComparison.Ordinal);
    }

    [Fact]
    public void A_failed_scan_point_is_crossed_out_and_has_not_the_colour_of_zero()
    {
        var figure = Plot.Heatmap(Tables.Of([0, 1, 2, 3], [0, 0, 0, 0]).With("z", [-1, 0, double.NaN, 1]), "x", "y", "z");
        Assert.Equal([2], Values(Drawn(figure), 1, "x"));
        Assert.Equal(Palette.Missing, (string?)Drawn(figure)["layout"]!["shapes"]![0]!["fillcolor"]);

        var cells = JsonNode.Parse(PlotlyChart.Json(figure, FigureSize.OnPaper(figure, null, null)))!["layout"]!["shapes"]!.AsArray().Skip(1);
        Assert.Equal([Palette.Signed[0], "#ffffff", Palette.Missing, Palette.Signed[^1]], cells.Select(cell => (string?)cell!["fillcolor"]));
    }

    [Fact]
    public void Each_trace_of_a_mountain_range_rises_from_its_time_and_all_have_one_gain()
    {
        var table = Table.From(from time in Enumerable.Range(0, 5) from dt in Enumerable.Range(0, 2) select new { time, dt, density = dt * time });
        var ridges = Assert.Single(Plot.MountainRange(table, traces: 3, height: 0.5).Series);
        Assert.Equal([0, 0, double.NaN, 2, 3, double.NaN, 4, 6, double.NaN], ridges.Y);
    }

    [Theory]
    [InlineData(@"$\sigma_t$ < 1", "<i>σ</i><sub><i>t</i></sub> &lt; 1")]
    [InlineData("$\tau^{-1}$", "<i>τ</i><sup>−1</sup>")]
    [InlineData(@"$\mathrm{Im}\,\hat Z$", "Im\u2009<i>Z\u0302</i>")]
    [InlineData(@"$\text{<b>}$", "&lt;b&gt;")]
    [InlineData(@"$\unknown<b>$, \$1 or $2 or $3", @"$\unknown&lt;b&gt;$, $1 or $2 or $3")]
    public void TeX_in_a_label_becomes_text(string label, string drawn) => Assert.Equal(drawn, Labels.Text(label));

    [Theory]
    [InlineData(@"$\frac{a+b}{2c}$", "(a+b)/(2c)")]
    [InlineData(@"$\frac{\Delta E}{E_0}$", "ΔE/E0")]
    [InlineData(@"$\frac12 x$", "(1/2)x")]
    [InlineData(@"$\frac{a}{\frac{b}{c}}$", "a/(b/c)")]
    [InlineData(@"$\sqrt{2N}$", "√(2N)")]
    [InlineData(@"$\sqrt{N} x$", "(√N)x")]
    public void A_fraction_or_a_root_on_one_line_keeps_its_meaning(string label, string read) =>
        Assert.Equal(read, Labels.Plain(label).Replace("\u2009", "", StringComparison.Ordinal));

    private static Table Scanned(string name, string unit, double value) =>
        new Table(new Column<double>(name, unit, ColumnKind.Number, [value]) { IsUnitInferred = unit.Length > 0 }).With("x", [0]);

    private static bool Close(double expected, double actual) => Math.Abs(expected - actual) < 1e-9;

    private static JsonNode Drawn(Figure figure) => JsonNode.Parse(PlotlyChart.Json(figure))!;

    private static double[] Range(Figure figure, string axis) => [.. Drawn(figure)["layout"]![axis]!["range"]!.AsArray().Select(end => (double)end!)];

    private static double[] Values(JsonNode chart, int trace, string axis) =>
        MemoryMarshal.Cast<byte, double>(Convert.FromBase64String((string)chart["data"]![trace]![axis]!["bdata"]!)).ToArray();
}
