namespace Blond.Workbench.Tests;

public sealed class CacheTests : IDisposable
{
    private readonly Workspace workspace = new();

    public CacheTests()
    {
        workspace.Write("parts/inner.csx", "var value = 1;");
        workspace.Write("parts/outer.csx", "#load \"inner.csx\"");
        workspace.Write("study.csx", """
            #load "parts/outer.csx"
            var compiled = AppDomain.CurrentDomain.GetAssemblies().Any(assembly => assembly.FullName.StartsWith("Microsoft.CodeAnalysis"));
            Show($"{value} {(compiled ? "compiled" : "cached")}");
            """);
    }

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void Roslyn_is_loaded_only_when_some_content_has_changed()
    {
        Assert.Equal(["1 compiled", "1 cached"], [Run(), Run()]);

        // The same size and date, so that only the content tells.
        var date = File.GetLastWriteTimeUtc(workspace.PathOf("parts/inner.csx"));
        File.SetLastWriteTimeUtc(workspace.PathOf(workspace.Write("parts/inner.csx", "var value = 2;")), date);
        Assert.Equal(["2 compiled", "2 cached"], [Run(), Run()]);

        File.Delete(workspace.PathOf("parts/inner.csx"));
        workspace.Run("study.csx").Expect(2, "outer.csx(1,7): error");
    }

    [Fact]
    public void Runs_that_start_together_share_an_entry_and_a_damaged_one_is_replaced()
    {
        using var first = workspace.Start("study.csx", "--out", "first");
        using var second = workspace.Start("study.csx", "--out", "second");
        Assert.All([first, second], run => Assert.StartsWith("1 c", run.Finish().Expect(0).Output));
        var entry = Assert.Single(Directory.GetFiles(workspace.Cache));
        Assert.Equal("1 cached", Run());

        var bytes = File.ReadAllBytes(entry);
        bytes[bytes.Length / 2] ^= 1;
        File.WriteAllBytes(entry, bytes);
        Assert.Equal(["1 compiled", "1 cached"], [Run(), Run()]);
    }

    [Fact]
    public void The_run_that_compiles_a_script_lists_the_methods_to_compile_ahead_if_it_completes()
    {
        // The runtime notes nothing under a profiler, such as that of the coverage.
        void RunOnTwoCores(int exitCode) => workspace.Tool("study.csx").With("DOTNET_PROCESSOR_COUNT", "2").With("CORECLR_ENABLE_PROFILING", "0").Run().Expect(exitCode);

        workspace.Write("study.csx", "throw new Exception();");
        RunOnTwoCores(1);
        Assert.False(Directory.Exists(workspace.PathOf("cache/methods")));

        workspace.Write("study.csx", "Show(1);");
        RunOnTwoCores(0);
        Assert.Single(workspace.Entries("cache/methods"));
    }

    [Fact]
    public void A_cache_that_cannot_be_written_is_done_without()
    {
        workspace.Write("cache", "a file where the folder should be");
        Assert.Equal(["1 compiled"], workspace.Run("study.csx").Expect(0).Lines);
    }

    // On one core nothing is compiled ahead, so an assembly is loaded only if the tool calls it.
    private string Run() => workspace.Tool("study.csx").With("DOTNET_PROCESSOR_COUNT", "1").Run().Expect(0).Output.Trim();
}
