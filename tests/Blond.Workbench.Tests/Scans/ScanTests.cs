using System.Collections.Concurrent;
using static Blond.Study;

namespace Blond.Workbench.Tests;

public sealed class ScanTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Workspace workspace = new();
    private readonly ScanHost host;

    public ScanTests() => host = new(workspace);

    private enum Plane
    {
        Time,
        Energy,
    }

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void Each_point_is_a_row_in_the_order_given_and_the_saved_table_is_the_same()
    {
        var calls = 0;
        var points = new[] { (3, "a,\"b\"\n"), (1, null), (3, "a,\"b\"\n") }.Select(point => new { n = point.Item1, text = point.Item2, plane = Plane.Energy, on = true });
        var table = host.Run(() => Scan("rows", points, point =>
        {
            Interlocked.Increment(ref calls);
            return new { third = point.n / 3.0 + 0.1, big = long.MaxValue - point.n, odd = point.n == 1 ? double.NaN : double.NegativeInfinity, zero = -0.0 };
        }));

        Assert.Equal(["n", "text", "plane", "on", "third", "big", "odd", "zero", "seed", "hash", "warnings", "error"], table.Columns.Select(column => column.Name));
        Assert.Equal([1.1, 1 / 3.0 + 0.1, 1.1], table["third"]);
        Assert.Equal(["9223372036854775804", "9223372036854775806", "9223372036854775804"], table.Text("big"));
        Assert.Equal([double.NegativeInfinity, double.NaN, double.NegativeInfinity], table["odd"]);
        Assert.All(table["zero"], zero => Assert.True(double.IsNegative(zero)));
        Assert.Equal(("Energy", "a,\"b\"\n", 2), (table.Text("plane")[0], table.Text("text")[0], calls));
        Assert.Equal(ScanHost.Cells(table), ScanHost.Cells(workspace.ReadTable("out/rows.parquet")));
    }

    [Fact]
    public void A_point_has_its_own_seed_whatever_its_place_and_the_threads()
    {
        static double FirstParticle(long? seed) => new Simulation(
            Presets.LhcInjection, new Bunch { Intensity = 0, Macroparticles = 100, Distribution = Distribution.BiGaussian(0.1.ns) }, new() { Seed = seed }).Beam.DeltaT[0];
        var forward = host.Run(() => Scan("seeds", [1, 2, 3], _ => FirstParticle(null)));
        var backward = (host with { Version = "other", Threads = 1 }).Run(() => Scan("seeds", [3.0, 2.0, 1.0], _ => FirstParticle(null)));

        Assert.Equal(3, forward["result"].Distinct().Count());
        Assert.Equal(forward["result"], backward["result"].Reverse());
        Assert.Equal(forward["result"], forward["seed"].Select(seed => FirstParticle((long)seed)));

        // printf '5:value1:1' | sha256sum
        Assert.Equal("cf14c4443a0ef40e", forward.Text("hash")[0]);
    }

    [Fact]
    public void Points_run_side_by_side_and_share_the_threads()
    {
        using var both = new Barrier(2);
        var table = (host with { Threads = 5 }).Run(() => Scan("pair", [1, 2], _ => new { met = both.SignalAndWait(Patience), threads = RunContext.Current.Threads!.Value }));

        Assert.Equal([1, 1], table["met"]);
        Assert.Equal([2, 2], table["threads"]);
    }

    [Fact]
    public void A_point_that_throws_is_a_row_with_its_error()
    {
        var table = host.Run(() => Scan("some", [1, 0, 2], n => new { share = 6 / n, even = n % 2 == 0, name = "x" }));

        Assert.Equal([6, double.NaN, 3], table["share"]);
        Assert.Equal([0, double.NaN, 1], table["even"]);
        Assert.Equal(["", "DivideByZeroException: Attempted to divide by zero.", ""], table.Text("error"));
        Assert.Contains(host.Said, line => line.StartsWith("point-failed: \"some\" failed at value = 0", StringComparison.Ordinal));
        Assert.Equal(1, (int?)workspace.Manifest("out")["scans"]![0]!["failed"]);
    }

    [Fact]
    public void The_names_of_the_script_come_before_those_of_the_scan()
    {
        var table = host.Run(() => Scan("names", [new { seed = 7 }], _ => new { error = 0.5 }));

        Assert.Equal(["seed", "error", "scan_seed", "hash", "warnings", "scan_error"], table.Columns.Select(column => column.Name));
    }

    [Fact]
    public void No_points_give_a_table_with_its_columns() =>
        Assert.Empty(host.Run(() => Scan("none", Array.Empty<double>(), x => new { y = x }))["y"]);

    [Fact]
    public void What_cannot_be_stored_or_told_apart_is_refused_before_any_point_runs()
    {
        var calls = 0;
        string Refusal(Func<Table> scan) => Assert.Throws<InputException>(() => host.Run(scan)).Message;

        Assert.Contains("\"ring\" of type Ring", Refusal(() => Scan("a", [new { ring = Presets.LhcInjection }], _ => calls++)));
        Assert.Contains("new { x", Refusal(() => Scan("a", [(1, 2)], _ => calls++)));
        Assert.Contains("\"all\" of type Int32[]", Refusal(() => Scan("a", [1], _ => new { all = new[] { calls++ } })));
        Assert.Contains("Both the points and the results", Refusal(() => Scan("a", [new { x = 1 }], _ => new { x = calls++ })));
        Assert.Contains("one type", Refusal(() => Scan("a", [new Point(1), new Derived(1, 2)], _ => calls++)));
        Assert.Contains("another purpose", Refusal(() => Scan("source", [1], _ => calls++)));
        workspace.Write("out/mine/scan.json", "{}");
        Assert.Contains("another purpose", Refusal(() => Scan("mine", [1], _ => calls++)));
        Assert.Contains("Give each its own name", Refusal(() =>
        {
            Scan("twice", [1], x => x);
            return Scan("Twice", [1], _ => calls++);
        }));
        Assert.Equal((0, "{}"), (calls, workspace.ReadText("out/mine/scan.json")));
    }

    [Theory]
    [InlineData("../up", "__up")]
    [InlineData("..", "_")]
    [InlineData("a 'b' \"c\" $(d)", "a 'b' _c_ $(d)")]
    public void A_name_stays_text(string name, string folder)
    {
        var table = host.Run(() => Scan(name, [1], _ => Save("../../own", Table.From([new { x = 1 }]))));

        Assert.Equal(["out"], workspace.Entries(""));
        Assert.Equal(["__.._own.parquet"], workspace.Entries($"out/{folder}/{table.Text("hash")[0]}"));
    }

    [Fact]
    public void A_scan_shows_one_progress_for_all_its_simulations()
    {
        var bunch = new Bunch { Intensity = 0, Macroparticles = 100, Distribution = Distribution.BiGaussian(0.1.ns) };
        host.Run(() => Scan("runs", [1, 2], _ => new Simulation(Presets.LhcInjection, bunch).Run(10)));
        Assert.DoesNotContain("progress of a simulation", host.Said);
        Assert.Equal(20, (int?)workspace.Manifest("out")["totals"]!["turns"]);

        var progress = new ScanProgress("runs") { Points = 4 };
        progress.End(new() { Hash = "", Seed = 0, Error = "no" }, null);
        Assert.Equal("runs: 1 of 4 points, 25%, 1 failed", Terminal.ProgressText.Line(progress, TimeSpan.FromSeconds(1), null));
        Assert.StartsWith("██████░░░░░░░░░░░░░░░░░░ runs", Terminal.ProgressText.Line(progress, TimeSpan.FromSeconds(1), 79));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_threshold_brackets_the_flip_either_way_with_one_seed(bool rising)
    {
        ConcurrentBag<string> seeds = [];
        TextWriter log = new Listener(seeds.Add);
        double Find() => Threshold("root", 0, 2, 1e-3, x =>
        {
            log.Write(RunContext.Current.Seed!.Value);
            return x * x > 2 == rising;
        });

        // The ends, and 11 halvings since 2^10 < 2 / 0.001 < 2^11. The second run finds them all stored.
        var root = host.Run(Find);
        Assert.Equal(root, host.Run(Find));
        Assert.Equal(Math.Sqrt(2), root, tolerance: 0.5e-3);
        Assert.Equal((13, 1), (seeds.Count, seeds.Distinct().Count()));
        var trials = workspace.ReadTable("out/root.parquet");
        Assert.Equal([0, 2, 1, 1.5, 1.25], trials["value"][..5]);
        Assert.Equal(trials["value"].Select(x => x * x > 2 == rising ? 1.0 : 0), trials["holds"]);
    }

    [Fact]
    public void A_threshold_that_cannot_be_found_is_an_error_and_keeps_its_trials()
    {
        Assert.Contains("false both at 0 and at 1", Assert.Throws<InputException>(() => host.Run(() => Threshold("a", 0, 1, 0.1, x => x > 2))).Message);
        Assert.Contains("trial at 0.5 failed: no beam", Assert.Throws<InputException>(() =>
            host.Run(() => Threshold("b", 0, 1, 0.1, x => x == 0.5 ? throw new InputException("no beam") : x > 0.5))).Message);
        Assert.Equal(["", "", "no beam"], workspace.ReadTable("out/b.parquet").Text("error"));
        Assert.Contains("tolerance", Assert.Throws<InputException>(() => Threshold("c", 0, 1, 0, x => x > 0.5)).Message);
        Assert.Contains("low end", Assert.Throws<InputException>(() => Threshold("c", 1, 0, 0.1, x => x > 0.5)).Message);
        Assert.Equal(1.5, host.Run(() => Threshold("d", 1, 2, double.Epsilon, x => x > 1.5)), tolerance: 3e-16);
    }

    [Fact]
    public void A_threshold_inside_a_point_has_its_seed_and_goes_on_from_its_stored_trials()
    {
        using var interruption = new CancellationTokenSource();
        var trials = 0;
        TextWriter log = new Listener(_ =>
        {
            if (++trials == 15)
            {
                interruption.Cancel();
            }
        });
        Table Roots() => Scan("roots", [2.0, 3.0], square => Threshold("root", 0, 2, 0.01, x =>
        {
            log.Write("trial");
            return x * x > square;
        }));

        Assert.ThrowsAny<OperationCanceledException>(() => (host with { Threads = 1, Cancellation = interruption.Token }).Run(Roots));
        var table = (host with { Threads = 1 }).Run(Roots);

        // Ten trials for each point, and the one that was interrupted twice.
        Assert.Equal(21, trials);
        Assert.Equal([Math.Sqrt(2), Math.Sqrt(3)], table["result"], (expected, found) => Math.Abs(expected - found) < 0.005);
        Assert.Equal(Enumerable.Repeat(table["seed"][0], 10), workspace.ReadTable($"out/roots/{table.Text("hash")[0]}/root.parquet")["seed"]);
    }

    [Fact]
    public async Task A_point_waits_for_memory_and_then_has_the_idle_threads()
    {
        // At 16.5 B a particle there is room for 6,000.
        var memory = new MemoryGate(budget: 100_000, threads: 4, workers: 4, used: () => 0);
        MemoryGate.Seat large = memory.Enter(new()), small = memory.Enter(new()), second = memory.Enter(new()), huge = memory.Enter(new());
        Assert.Equal((4, 1), (large.Admit(4000), small.Admit(100)));

        Assert.ThrowsAny<OperationCanceledException>(() => memory.Enter(new() { Cancellation = new(canceled: true) }).Admit(4000));
        var waiting = Task.Factory.StartNew(() => second.Admit(4000), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        large.Dispose();
        Assert.Equal(4, await waiting.WaitAsync(Patience));

        second.Dispose();
        small.Dispose();
        Assert.Equal(4, huge.Admit(1_000_000));
    }

    [Fact]
    public void No_point_joins_others_that_fill_the_memory()
    {
        var memory = new MemoryGate(budget: 100, threads: 2, workers: 2, used: () => 101);
        var wouldWait = new RunContext { Cancellation = new(canceled: true) };
        using (memory.Enter(wouldWait))
        {
            Assert.ThrowsAny<OperationCanceledException>(() => memory.Enter(wouldWait));
        }

        Assert.Equal(1, memory.Enter(wouldWait).Threads);
    }

    private record Point(int X);

    private sealed record Derived(int X, int Y) : Point(X);
}
