using Blond.Workbench.Scripts;

namespace Blond.Workbench.Tests;

/// <summary>The one stored form of a script, as jobs and the cache keep it.</summary>
public sealed class StoredScriptTests : IDisposable
{
    // A job's file in format 2, with a package and a warning. "AQID" is the bytes 1, 2 and 3.
    private const string JobFile = """
        {"format":"blond-script","format_version":2,"sources":[
        {"path":"/s.csx","sha256":"aa","length":3,"content":"AQID","package":null},
        {"path":"/p.dll","sha256":"bb","length":9,"content":null,"package":{"name":"P","version":"1.0"}}],
        "compiled":{"image":"AQID","parameters":[{"name":"turns","type_name":"System.Int32"}],"warnings":["Δt unused"]}}
        """;

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void A_job_file_is_written_as_it_was_read()
    {
        workspace.Write("first/script.json", JobFile);

        FrozenScript.Write(workspace.PathOf("second"), FrozenScript.Read(workspace.PathOf("first"), debug: false));

        Assert.Equal(JobFile.ReplaceLineEndings("") + "\n", workspace.ReadText("second/script.json"));
    }

    [Theory]
    [InlineData("\"format_version\":2", "\"format_version\":3", "format version 3")]
    [InlineData("blond-script", "blond-scan", "missing or damaged")]
    [InlineData("]}}", "", "missing or damaged")]
    [InlineData("\"image\"", "\"other\"", "missing or damaged")]
    [InlineData("\"AQID\"", "\"not base64\"", "missing or damaged")]
    [InlineData("\"/s.csx\"", "null", "missing or damaged")]
    [InlineData("\"length\":3", "\"length\":[]", "missing or damaged")]
    public void A_job_file_that_is_damaged_or_of_a_later_version_is_refused(string part, string replacement, string cause)
    {
        workspace.Write("jobs/script.json", JobFile.Replace(part, replacement, StringComparison.Ordinal));

        var refusal = Assert.Throws<InputException>(() => FrozenScript.Read(workspace.PathOf("jobs"), debug: false));

        Assert.Contains(cause, refusal.Message);
    }

    [Fact]
    public void The_cache_keeps_the_number_of_scans_and_a_job_file_does_not()
    {
        var source = SourceFile.Of(workspace.PathOf("s.csx"), [1]);
        var script = new CompiledScript
        {
            Image = [1, 2, 3],
            Sources = [source],
            Parameters = [],
            Scans = 2,
            Warnings = [],
            IsOptimised = true,
        };
        var cache = new ScriptCache(workspace.Cache, source, optimised: true);

        cache.Store(script);
        FrozenScript.Write(workspace.PathOf("jobs"), script);

        Assert.Equal(2, cache.Find()?.Scans);
        Assert.DoesNotContain("\"scans\"", workspace.ReadText("jobs/script.json"));
    }
}
