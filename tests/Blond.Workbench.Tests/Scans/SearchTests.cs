using System.Collections.Concurrent;
using static Blond.Study;

namespace Blond.Workbench.Tests;

public sealed class SearchTests : IDisposable
{
    private readonly Workspace workspace = new();
    private readonly ScanHost host;

    public SearchTests() => host = new(workspace);

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void The_best_point_has_the_type_of_the_bounds_whatever_the_scales_of_its_values()
    {
        var best = host.Run(() => Minimize(
            "fit",
            low: new { volts = 5e6, delay = -1e-9, turns = 10, plane = "time" },
            high: new { volts = 8e6, delay = 1e-9, turns = 40, plane = "time" },
            point => Square(point.volts / 1e6 - 6.2) + Square(point.delay / 1e-9 - 0.3) + Square((point.turns - 17) / 10.0)));

        // The default tolerance is a thousandth of each range.
        Assert.Equal(6.2e6, best.volts, tolerance: 3e3);
        Assert.Equal(0.3e-9, best.delay, tolerance: 2e-12);
        Assert.Equal((17, "time"), (best.turns, best.plane));
        var trials = workspace.ReadTable("out/fit.parquet");
        Assert.Equal(best.volts, trials.Where("cost", trials["cost"].Min())["volts", 0]);
        Assert.Single(trials["seed"].Distinct());
        Assert.Equal(Minimizer.Description, trials.Description);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void The_simplex_follows_the_curved_valley_of_Rosenbrock_to_its_end(int dimensions)
    {
        // In −2 ≤ x ≤ 2, the minimum at x = 1 has the share 0.75.
        static double Valley(double[] x) => x.Zip(x.Skip(1), (one, next) => 100 * Square(next - one * one) + Square(1 - one)).Sum();
        var search = new SimplexSearch(dimensions, 1e-4, shares => Valley(Array.ConvertAll(shares, share => 4 * share - 2)));

        search.Survey(8 * dimensions);

        Assert.True(search.Descend(0.1, mustStop: () => false));
        Assert.All(search.Best, share => Assert.Equal(0.75, share, tolerance: 2e-4));
    }

    [Fact]
    public void A_survey_as_fine_as_the_wells_finds_a_deeper_well_than_that_at_the_centre()
    {
        static double Wells(double x) => -Math.Exp(-Square(x - 5)) - 2 * Math.Exp(-Square((x - 9) / 0.8));

        Assert.Equal(9, host.Run(() => Minimize("wells", 0.0, 10.0, Wells, survey: 16)), tolerance: 0.01);
    }

    [Fact]
    public void No_trial_leaves_the_bounds_and_a_minimum_on_one_is_pointed_out()
    {
        var best = host.Run(() => Minimize("edge", new Pair(0, 0), new Pair(1, 1), point => Square(point.X - 3) + Square(point.Y - 0.2)));

        Assert.Equal(1, best.X, tolerance: 1e-3);
        Assert.Equal(0.2, best.Y, tolerance: 2e-3);
        var trials = workspace.ReadTable("out/edge.parquet");
        Assert.All(trials["X"].Concat(trials["Y"]), value => Assert.InRange(value, 0, 1));
        Assert.Contains(host.Said, text => text.Contains("minimum-at-bound") && text.Contains("bound of X."));
    }

    [Fact]
    public void An_interrupted_or_exhausted_search_goes_on_from_its_stored_trials()
    {
        using var interruption = new CancellationTokenSource();
        ConcurrentQueue<string> computed = [];
        TextWriter log = new Listener(text =>
        {
            computed.Enqueue(text);
            if (computed.Count == 12)
            {
                interruption.Cancel();
            }
        });
        double Cost(double x)
        {
            log.Write("trial");
            return Math.Cosh(x - 0.7);
        }

        Assert.ThrowsAny<OperationCanceledException>(() => (host with { Cancellation = interruption.Token }).Run(() => Minimize("a", 0.0, 2, Cost)));
        host.Run(() => Minimize("a", 0.0, 2, Cost, maxTrials: 15));
        Assert.Contains(host.Said, text => text.Contains("search-unfinished"));
        var best = host.Run(() => Minimize("a", 0.0, 2, Cost));

        // Only the trial that was interrupted has run twice.
        Assert.Equal(workspace.ReadTable("out/a.parquet").RowCount + 1, computed.Count);
        Assert.Equal(0.7, best, tolerance: 2e-3);
        Assert.Equal(best, host.Run(() => Minimize("uninterrupted", 0.0, 2, Cost)));
    }

    [Fact]
    public void Failed_trials_are_avoided_and_a_flat_cost_ends_the_search()
    {
        static double Cost(double x) => x < 0.3 ? throw new InputException("no bucket") : x > 0.8 ? double.NaN : Square(x - 0.32);

        Assert.Equal(0.32, host.Run(() => Minimize("holes", 0.0, 1, Cost)), tolerance: 1e-3);
        Assert.Contains("no bucket", workspace.ReadTable("out/holes.parquet").Text("error"));
        Assert.Equal(new Pair(0.5, 0.5), host.Run(() => Minimize("flat", new Pair(0, 0), new Pair(1, 1), _ => 0)));
        Assert.InRange(workspace.ReadTable("out/flat.parquet").RowCount, 16, 30);
    }

    [Fact]
    public void A_search_that_makes_no_sense_is_refused()
    {
        void Refused(string words, Func<object> search) => Assert.Contains(words, Assert.Throws<InputException>(() => host.Run(search)).Message);

        Refused("high end of \"Y\"", () => Minimize("a", new Pair(0, 1), new Pair(1, 0), _ => 0));
        Refused("nothing to vary", () => Minimize("a", 1.0, 1.0, _ => 0));
        Refused("only numbers", () => Minimize("a", new { on = false }, new { on = true }, _ => 0));
        Refused("new { x", () => Minimize("a", (0.0, 0.0), (1.0, 1.0), _ => 0));
        Refused("share of each", () => Minimize("a", 0.0, 1e6, _ => 0, tolerance: 1e3));
        Refused("first error: no beam", () => Minimize("a", 0.0, 1.0, _ => throw new InputException("no beam")));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void In_a_scan_a_threshold_beyond_its_range_is_a_bound(bool holdsAbove)
    {
        Table Limits() => Scan("limits", [0.5, 2.0, 9.0], flip => new { limit = Threshold("t", 1, 4.1, 0.01, x => x > flip == holdsAbove) });

        var table = host.Run(Limits);

        Assert.Equal([double.NegativeInfinity, 2, double.PositiveInfinity], table["limit"].Select(limit => Math.Round(limit, 1)));
        Assert.Equal([1, double.NaN, 4.1], table["limit_bound"]);
        Assert.Equal(["", "", ""], table.Text("error"));
        Assert.Equal(!holdsAbove, host.Said.Any(text => text.Contains("threshold-reversed")));
        Assert.Equal(ScanHost.Cells(table), ScanHost.Cells(host.Run(Limits)));

        var saved = workspace.ReadTable("out/limits.parquet");
        Assert.All([saved.ToString(), TableHtml.Of(saved, "")], text => Assert.Matches("(?s)below 1.*above 4.1", text));
        var line = Assert.IsType<PointSeries>(Plot.Line(saved, "value", "limit").Panels[0].Series.Single());
        Assert.Equal([1, table["limit", 1], 4.1], line.Y);
        Assert.Equal([-1, 0, 1], line.Beyond!);
        var map = Plot.Heatmap(saved.With("row", [0, 0, 0]), "value", "row", "limit").Panels[0].Map!;
        Assert.Equal(line.Y, map.Z);
        Assert.Equal(line.Beyond, map.Limits!.Beyond);
    }

    /// <summary>A point's condition flips at its modulus, and holds above that if the point is positive.</summary>
    [Theory]
    [InlineData(new[] { 2.0, 9 }, null)]
    [InlineData(new[] { -2.0, -9 }, "threshold-reversed")]
    [InlineData(new[] { -8.0, -9 }, "threshold-side-assumed")]
    [InlineData(new[] { 2.0, -3, 9 }, "threshold-side-assumed")]
    [InlineData(new[] { 2.0, -3 }, null)]
    public void A_side_that_no_flip_confirms_is_pointed_out_even_if_the_threshold_is_rescaled(double[] points, string? warning)
    {
        host.Run(() => Scan("limits", points, point => 1e-3 * Threshold("t", 1, 4.1, 0.5, x => x > Math.Abs(point) == point > 0)));

        string[] codes = ["threshold-reversed", "threshold-side-assumed"];
        Assert.Equal(warning, codes.SingleOrDefault(code => host.Said.Any(text => text.Contains(code))));
    }

    private static double Square(double x) => x * x;

    private sealed record Pair(double X, double Y);
}
