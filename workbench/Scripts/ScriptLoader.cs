using System.Runtime.CompilerServices;
using Blond.Workbench.Notebooks;

namespace Blond.Workbench.Scripts;

/// <summary>Gets a script from the cache, or else from the compiler; and a notebook from its file.</summary>
internal static class ScriptLoader
{
    /// <summary>The assemblies whose names a script can use without <c>#r</c>, besides the framework's.</summary>
    public static readonly string[] OwnLibraries = ["Blond", "Blond.Data", "Blond.Gpu", "Blond.Plots", "Blond.Studies"];

    public static IStudyCode Load(string path, bool debug) => Load(Read(path), debug);

    public static IStudyCode Load(SourceFile script, bool debug)
    {
        if (script.IsNotebook)
        {
            return Open(script, optimised: !debug);
        }

        // A reproduction runs in a folder that is never used again, so a cache entry for it would never be found.
        var isReproduction = RunContext.Current.StoredCopy is not null;
        var cache = new ScriptCache(isReproduction ? null : ScriptCache.DefaultFolder(), script, optimised: !debug);
        if (cache.Find() is { } cached)
        {
            return cached;
        }

        var compiled = Compile(script, optimised: !debug);
        cache.Store(compiled);
        return compiled;
    }

    // If Compile or Open were inlined, the JIT compiler would load Roslyn on a cache hit too.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static CompiledScript Compile(SourceFile script, bool optimised) => ScriptCompiler.Compile(script, optimised);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static NotebookStudy Open(SourceFile notebook, bool optimised) => new(notebook, optimised);

    private static SourceFile Read(string path)
    {
        if (Directory.Exists(path))
        {
            throw new InputException($"{path} is a folder. Name a script or a notebook in it.");
        }

        if (!File.Exists(path))
        {
            throw new InputException(
                $"There is no script \"{path}\" in {Environment.CurrentDirectory}, and no command of that name. " +
                "Check the spelling, or see --help.");
        }

        if (Path.GetExtension(path).ToUpperInvariant() is not (".CSX" or ".IPYNB" or ".DIB"))
        {
            throw new InputException(
                $"{path} is not a study, whose name ends in .csx, .ipynb or .dib. " +
                "Name a C# script or notebook, or rename this file if it is one.");
        }

        try
        {
            return SourceFile.Read(Path.GetFullPath(path));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"The script {path} cannot be read: {error.Message}", error);
        }
    }
}
