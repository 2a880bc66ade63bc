using System.Reflection;

namespace Blond.Workbench.Scripts;

/// <summary>A call of <c>Param</c> as the cache keeps it: see <see cref="ParameterCall"/>. The type's name is empty if unknown.</summary>
internal sealed record ParameterSite(string Name, string TypeName)
{
    public ParameterCall ToCall(Assembly? script) =>
        new(Name, TypeName.Length == 0 ? null : script?.GetType(TypeName) ?? typeof(object).Assembly.GetType(TypeName) ?? typeof(Table).Assembly.GetType(TypeName));
}

/// <summary>A script ready to run. It holds nothing of Roslyn, so that a cached one starts without it.</summary>
internal sealed class CompiledScript : IStudyCode
{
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

    public void Run() =>
        Assembly.GetType("Submission#0", throwOnError: true)!.GetMethod("<Factory>")!
            .CreateDelegate<Func<object?[], Task<object>>>()(new object?[2]).GetAwaiter().GetResult();

    public StudyOutcome Describe(Exception thrown) =>
        ScriptFailure.Describe(thrown, Path, Sources, loaded => loaded == Assembly, IsOptimised ? "Run it again with --debug to see it." : null);

    private Assembly Load()
    {
        Libraries.Offer(Sources);
        return Assembly.Load(Image);
    }
}
