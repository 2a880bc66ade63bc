using System.Collections.Concurrent;
using System.Globalization;
using static Blond.Study;

namespace Blond.Workbench.Tests;

/// <summary>What a later run of a scan takes from an earlier one, and what it must not.</summary>
public sealed class SecondRunTests : IDisposable
{
    private readonly Workspace workspace = new();
    private readonly ConcurrentQueue<int> computed = [];
    private readonly ScanHost host;

    public SecondRunTests() => host = new(workspace);

    private string Journal => Directory.GetFiles(workspace.PathOf("out/s/journal")).Single();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void A_second_run_gives_the_same_bytes_and_warnings_and_computes_nothing()
    {
        double Point(int n)
        {
            RunContext.Current.Observer!.Warned(new("doubt", "Of some kind."));
            Save("own", Table.From([new { n }]));
            return 6 / n;
        }

        var table = Run(host, [0, 1, 2], Point, expected: [0, 1, 2]);
        var bytes = File.ReadAllBytes(workspace.PathOf("out/s.parquet"));
        Run(host, [0, 1, 2], Point, expected: []);

        Assert.Equal(bytes, File.ReadAllBytes(workspace.PathOf("out/s.parquet")));
        Assert.Equal(["doubt", "doubt", "doubt"], table.Text("warnings"));
        var codes = workspace.Manifest("out")["warnings"]!.AsArray().Select(warning => (string?)warning!["code"]);
        Assert.Equal(["doubt", "point-failed"], codes.Order());

        // The earlier folder stays complete, and the new one needs it no longer.
        var earlier = workspace.Entries("")[1];
        Assert.Equal([2], workspace.ReadTable($"{earlier}/s/{table.Text("hash")[2]}/own.parquet")["n"]);
        Directory.Delete(workspace.PathOf(earlier), recursive: true);
        Run(host, [0, 1, 2], Point, expected: []);
        Assert.Equal([2], workspace.ReadTable($"out/s/{table.Text("hash")[2]}/own.parquet")["n"]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Points_are_found_behind_later_runs_wherever_those_were_moved(bool holdsOtherFiles)
    {
        if (holdsOtherFiles)
        {
            workspace.Write("out/notes.txt", "mine");
        }

        Run(host, [1, 2], n => n, expected: [1, 2]);
        Run(host, [1, 2], n => -n, expected: [1, 2]);
        host.Run(() => "a run without the scan");

        Assert.Equal([1, 2, 3], Run(host, [1, 2, 3], n => n, expected: [3])["result"]);
    }

    [Fact]
    public void Other_code_is_mixed_only_while_reuse_is_given()
    {
        Run(host, [0, 1, 2], n => 6 / n, expected: [0, 1, 2]);

        // The point that failed is tried again.
        Assert.Equal([-1, 6, 3, -1], Run(host with { Reuse = true }, [0, 1, 2, 3], _ => -1, expected: [0, 3])["result"]);
        Assert.Contains(host.Said, line => line.StartsWith("scan-reused: \"s\" holds 2 points", StringComparison.Ordinal));
        Assert.Equal("Scan \"s\": 4 done, 0 failed, 0 missing", FolderStatus.Lines(workspace.PathOf("out"), 10).Last());

        Assert.Equal([-1, -1, -1, -1], Run(host, [0, 1, 2, 3], _ => -1, expected: [1, 2])["result"]);
        const string cause = "2 stored points to be computed again, since the code of";
        var note = Assert.Single(host.Said, line => line.Contains(cause, StringComparison.Ordinal));
        Assert.Contains("--reuse", note);
    }

    [Fact]
    public void Another_version_of_the_tool_computes_every_point()
    {
        static double Point(int n) => n;
        Run(host, [1], Point, expected: [1]);
        Run(host with { Version = "other" }, [1], Point, expected: [1]);

        Assert.Contains(host.Said, line => line.Contains("the tool's version is other, but was version", StringComparison.Ordinal));
    }

    [Fact]
    public void A_point_that_rests_on_reused_trials_is_not_trusted_without_reuse()
    {
        static double Root(double square)
        {
            var table = Scan("outer", [1], _ => Threshold("root", 0, 2, 0.1, x => x * x > square) + Read.Table("v.txt")["x"][0]);
            return table["result"][0];
        }

        workspace.Write("v.txt", "x\n0\n");
        var first = host.Run(() => Root(1));

        // The changed file makes the outer point run again.
        workspace.Write("v.txt", "x\n0.0\n");
        Assert.Equal(first, (host with { Reuse = true }).Run(() => Root(3)));
        Assert.Equal(Math.Sqrt(3), host.Run(() => Root(3)), tolerance: 0.05);
    }

    [Fact]
    public void Reuse_does_not_take_rows_that_lack_a_column()
    {
        host.Run(() => Scan("s", [1], _ => new { a = 1 }));

        Assert.Equal([2], (host with { Version = "other", Reuse = true }).Run(() => Scan("s", [1], _ => new { a = 2, b = 2 }))["a"]);
    }

    [Fact]
    public void What_was_computed_from_reused_rows_is_not_trusted_without_reuse()
    {
        static double Chain(int factor)
        {
            var first = Scan("first", [1], n => factor * n)["result"][0];
            return Scan($"second{factor}", [1], _ => first)["result"][0];
        }

        host.Run(() => Chain(1));
        Assert.Equal(1, (host with { Version = "other", Reuse = true }).Run(() => Chain(2)));
        Assert.Equal(2, (host with { Version = "other" }).Run(() => Chain(2)));
    }

    [Fact]
    public void Parameters_and_files_count_if_read_before_the_scan_and_not_after()
    {
        Table Study(ScanHost with, params int[] expected) => with.Run(() =>
        {
            var offset = Param("before", 1) + Read.Table("before.txt")["x"][0];
            var table = Counted([1], n => n + offset, expected);
            Param("after", 1);
            Read.Table("after.txt");
            return table;
        });

        workspace.Write("before.txt", "x\n10\n");
        workspace.Write("after.txt", "x\n10\n");
        Study(host, 1);
        workspace.Write("after.txt", "x\n20\n");
        Study(host with { Settings = new() { ["after"] = "2", ["before"] = "1e0" } });
        Assert.Equal([13], Study(host with { Settings = new() { ["before"] = "2" } }, 1)["result"]);
        workspace.Write("before.txt", "x\n20\n");
        Assert.Equal([22], Study(host, 1)["result"]);
    }

    [Fact]
    public void A_point_is_redone_when_a_file_or_parameter_that_it_read_changes()
    {
        static double Point(int n) => n == 3 ? Param("inside", 0.5) : Read.Table($"in{n}.txt")["x"][0];
        workspace.Write("in1.txt", "x\n10\n");
        Assert.Contains("in2.txt", Run(host, [1, 2, 3], Point, expected: [1, 2, 3]).Text("error")[1]);

        workspace.Write("in2.txt", "x\n20\n");
        Assert.Equal([10, 20, 0.5], Run(host, [1, 2, 3], Point, expected: [2])["result"]);

        workspace.Write("in1.txt", "x\n11\n");
        Assert.Equal([11, 20, 0.5], Run(host with { Reuse = true }, [1, 2, 3], Point, expected: [1])["result"]);

        var set = host with { Settings = new() { ["inside"] = "7" } };
        Assert.Equal([11, 20, 7], Run(set, [1, 2, 3], Point, expected: [3])["result"]);

        // The manifest names what the stored points had read.
        Run(set, [1, 2, 3], Point, expected: []);
        Assert.Equal(7, (int?)workspace.Manifest("out")["parameters"]!["inside"]);
        Assert.Equal(["in1.txt", "in2.txt", "study.csx"], workspace.Entries("out/source"));
    }

    [Fact]
    public void A_file_that_one_point_read_for_all_counts_for_all()
    {
        foreach (var value in new[] { 10, 20 })
        {
            workspace.Write("shared.txt", $"x\n{value}\n");
            var once = new Lazy<double>(() => Read.Table("shared.txt")["x"][0]);
            Assert.Equal([value, 2 * value, 3 * value], Run(host, [1, 2, 3], n => n * once.Value, expected: [1, 2, 3])["result"]);
        }
    }

    [UnixFact]
    public void A_linked_file_has_the_size_and_the_changes_of_its_target()
    {
        var link = File.CreateSymbolicLink(workspace.PathOf("link.txt"), workspace.Write("a", new string('x', 100))).FullName;
        var hashes = new FileHashes(new());
        var first = hashes.Describe(link);
        workspace.Write("a", new string('x', 101));

        Assert.False(hashes.IsUnchanged(first));
        Assert.Null(SourceFile.Read(link, mostBytesKept: 100).Content);
    }

    [Fact]
    public void A_folder_is_given_to_a_scan_while_another_job_writes_its_plan_there_but_not_if_it_holds_other_files()
    {
        string Claim() => new ScanNames().Fixed(workspace.Folder, "s", stores: true);

        // The callback runs while the file is still a draft.
        string? besideDraft = null;
        AtomicFile.Write(workspace.PathOf("s/notes.txt"), _ => besideDraft = Claim());
        Assert.Equal("s", besideDraft);

        Assert.Contains("serves another purpose", Assert.Throws<InputException>(Claim).Message);

        ScanPlan.Write(workspace.PathOf("s"), "s", "code", reuse: false, []);
        Assert.Equal("s", Claim());
    }

    // ScanNames looks at the folder twice, and the plan may appear in between. Only a race reaches that moment: it cannot
    // fail by chance, and with the two looks in the wrong order some of its rounds are refused.
    [Fact]
    public async Task A_folder_is_not_refused_at_the_moment_that_the_plan_of_another_job_appears()
    {
        List<Exception> refusals = [];
        for (var round = 0; round < 50; round++)
        {
            var name = Invariant($"s{round}");
            var otherJob = Task.Run(() => ScanPlan.Write(workspace.PathOf(name), name, "code", reuse: false, []));
            do
            {
                if (Record.Exception(() => new ScanNames().Fixed(workspace.Folder, name, stores: true)) is { } refusal)
                {
                    refusals.Add(refusal);
                }
            }
            while (!otherJob.IsCompleted);

            await otherJob;
        }

        Assert.Empty(refusals);
    }

    [Fact]
    public void A_point_whose_table_was_lost_or_altered_is_redone()
    {
        static double Point(int n)
        {
            Save("own", Table.From([new { n }]));
            return n;
        }

        var folders = Run(host, [1, 2, 3], Point, expected: [1, 2, 3]).Text("hash");
        File.Delete(workspace.PathOf($"out/s/{folders[0]}/own.parquet"));
        workspace.Write($"out/s/{folders[1]}/own.parquet", "PAR1");

        Run(host, [1, 2, 3], Point, expected: [1, 2]);
        Assert.Equal([1, 2, 3], folders.Select(folder => workspace.ReadTable($"out/s/{folder}/own.parquet")["n"][0]));
    }

    [Fact]
    public void A_figure_that_a_point_saves_stays_with_the_point()
    {
        static double Point(int n)
        {
            Save("figure", Plot.Line(Table.From([new { n }]), "n", "n"));
            return n;
        }

        Run(host, [1], Point, expected: [1]);
        Assert.Equal(["figure.html"], workspace.Entries($"out/s/{Run(host, [1], Point, expected: []).Text("hash")[0]}"));
    }

    [Fact]
    public void Resuming_a_completed_run_leaves_it_the_tables_of_its_points()
    {
        static Func<int, double> Saving(int factor) => n =>
        {
            Save("own", Table.From([new { n = factor * n }]));
            return n;
        };

        var hash = Run(host, [1], Saving(1), expected: [1]).Text("hash")[0];
        Run(host with { Resumes = true }, [1], Saving(1), expected: []);
        Assert.DoesNotContain(host.Said, line => line.Contains("from its beginning", StringComparison.Ordinal));
        Run(host with { Resumes = true, Version = "other" }, [1], Saving(2), expected: [1]);

        Assert.Equal([2, 1, 1], workspace.Entries("").Select(folder => workspace.ReadTable($"{folder}/s/{hash}/own.parquet")["n"][0]));
    }

    [Fact]
    public void Results_of_a_later_version_are_refused_and_left_alone()
    {
        Run(host, [1], n => n, expected: [1]);
        var manifest = workspace.ReadText("out/manifest.json");
        var ofLaterVersion = manifest.Replace("\"format_version\": 2", "\"format_version\": 3", StringComparison.Ordinal);
        workspace.Write("out/manifest.json", ofLaterVersion);

        Assert.Contains("format version 3", Assert.Throws<InputException>(() => Run(host, [1], n => n, expected: [])).Message);
        var refusalOfStatus = Assert.Throws<InputException>(() => FolderStatus.Lines(workspace.PathOf("out"), 1).ToList());
        Assert.Contains("format version 3", refusalOfStatus.Message);
        Assert.Equal(["out"], workspace.Entries(""));
    }

    [Fact]
    public void An_entry_that_was_altered_or_cut_short_is_missing_and_the_others_count()
    {
        Run(host with { Threads = 1 }, [1, 2, 3, 4], n => 100 + n, expected: [1, 2, 3, 4]);
        File.WriteAllText(Journal, File.ReadAllText(Journal).Replace("\"102\"", "\"109\"", StringComparison.Ordinal)[..^3]);

        Assert.Equal(
            "Scan \"s\": 2 done, 0 failed, 2 missing\n  missing: value = 2\n  and 1 more, which --all lists",
            FolderStatus.Lines(workspace.PathOf("out"), 1).Last());
        Assert.Equal([101, 102, 103, 104], Run(host, [1, 2, 3, 4], n => 100 + n, expected: [2, 4])["result"]);
    }

    [Fact]
    public void A_journal_of_a_later_version_is_refused()
    {
        Run(host, [1], n => n, expected: [1]);
        var heading = File.ReadLines(Journal).First().Split(' ', 2)[1].Replace("version\":2", "version\":3", StringComparison.Ordinal);
        File.WriteAllText(Journal, $"{Digest.Of(System.Text.Encoding.UTF8.GetBytes(heading))} {heading}\n");

        Assert.Contains("format version 3", Assert.Throws<InputException>(() => Run(host, [1], n => n, expected: [])).Message);
    }

    [Fact]
    public void An_interrupted_point_is_not_stored_even_if_it_catches_that()
    {
        using var interruption = new CancellationTokenSource();
        double Point(int n) => Interrupting(n, interruption);
        var interruptible = host with { Threads = 1, Cancellation = interruption.Token };
        Assert.ThrowsAny<OperationCanceledException>(() => Run(interruptible, [1, 2, 3], Point, expected: []));

        Assert.Equal([1, 2, 3], Run(host, [1, 2, 3], Point, expected: [2, 3])["result"]);
    }

    [Fact]
    public void Where_the_code_is_unknown_nothing_stored_is_trusted_and_an_interruption_saves_the_rows()
    {
        using var interruption = new CancellationTokenSource();
        (host with { Version = null, Threads = 1, Cancellation = interruption.Token }).Run(() =>
        {
            Counted([1], n => n, [1]);
            Assert.Equal([-1], Counted([1], n => -n, [1])["result"]);
            return Assert.ThrowsAny<OperationCanceledException>(() => Counted([1, 2, 3], n => Interrupting(n, interruption), []));
        });

        Assert.Equal([1], workspace.ReadTable("out/s-unfinished.parquet")["result"]);
    }

    private static double Interrupting(int n, CancellationTokenSource interruption)
    {
        if (n == 2 && !interruption.IsCancellationRequested)
        {
            interruption.Cancel();
            return -1;
        }

        return n;
    }

    private Table Run(ScanHost with, int[] points, Func<int, double> point, int[] expected) =>
        with.Run(() => Counted(points, point, expected));

    private Table Counted(int[] points, Func<int, double> point, int[] expected)
    {
        computed.Clear();
        TextWriter log = new Listener(n => computed.Enqueue(int.Parse(n, CultureInfo.InvariantCulture)));
        var table = Scan("s", points, n =>
        {
            log.Write(n);
            return point(n);
        });
        Assert.Equal(expected, computed.Order());
        return table;
    }
}
