using System.Reflection;
using System.Text.Json;

namespace Blond.Workbench.Scripts;

/// <summary>A call of <c>Param</c> in the form that can be stored: see <see cref="ParameterCall"/>.</summary>
/// <param name="Name">The parameter's name, or a pattern for a name that is computed.</param>
/// <param name="TypeName">As reflection writes it; empty if the type is unknown.</param>
internal sealed record ParameterSite(string Name, string TypeName)
{
    public ParameterCall ToCall(Assembly? script)
    {
        if (TypeName.Length == 0)
        {
            return new ParameterCall(Name, null);
        }

        var type = script?.GetType(TypeName)
            ?? typeof(object).Assembly.GetType(TypeName)
            ?? typeof(Table).Assembly.GetType(TypeName);
        return new ParameterCall(Name, type);
    }
}

/// <summary>A script ready to run. It holds nothing of Roslyn, so that a cached one starts without it.</summary>
internal sealed class CompiledScript : IStudyCode
{
    /// <summary>The name under which the assembly carries its <see cref="ScanSites"/>, as JSON.</summary>
    public const string ScanSitesResource = "scan-sites";

    private Assembly? assembly;

    /// <summary>The assembly, with its line numbers embedded.</summary>
    public required byte[] Image { get; init; }

    /// <summary>The script first, then what it loaded with <c>#load</c> and <c>#r</c>.</summary>
    public required IReadOnlyList<SourceFile> Sources { get; init; }

    public required IReadOnlyList<ParameterSite> Parameters { get; init; }

    public required int Scans { get; init; }

    /// <summary>The compiler's warnings, each with its file and line.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    public required bool IsOptimised { get; init; }

    public string Path => Sources[0].Path;

    public Assembly Assembly => assembly ??= Load();

    public IReadOnlyList<ParameterCall> ParameterCalls() => [.. Parameters.Select(site => site.ToCall(Assembly))];

    /// <summary>None in the script of a job that an earlier version has compiled.</summary>
    public IReadOnlyList<ScanSite> ScanSites()
    {
        using var json = Assembly.GetManifestResourceStream(ScanSitesResource);
        return json is null ? [] : JsonSerializer.Deserialize<ScanSite[]>(json)!;
    }

    public void Run()
    {
        StudyScans.Current.Study.Sites = new(ScanSites);

        // Roslyn gives every script this entry point. Its array holds the host's globals, of which we have none,
        // and then the script's own object.
        var scriptClass = Assembly.GetType("Submission#0", throwOnError: true)!;
        var entryPoint = scriptClass.GetMethod("<Factory>")!.CreateDelegate<Func<object?[], Task<object>>>();
        entryPoint(new object?[2]).GetAwaiter().GetResult();
    }

    public StudyOutcome Describe(Exception thrown)
    {
        var howToDebug = IsOptimised ? "Run it again with --debug to see it." : null;
        return ScriptFailure.Describe(thrown, Path, Sources, loaded => loaded == Assembly, howToDebug);
    }

    private Assembly Load()
    {
        Libraries.Offer(Sources);
        return Assembly.Load(Image);
    }
}
