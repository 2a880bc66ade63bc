using System.Runtime.InteropServices;
using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Scripting;

namespace Blond.Workbench.Scripts;

/// <summary>The C# that scripts, cells and the REPL share: its libraries, its imports and its checks.</summary>
internal static class Dialect
{
    private static readonly string[] Imports =
        ["System", "System.IO", "System.Linq", "System.Numerics", "System.Collections.Generic", "Blond", "Blond.Study"];

    // Referenced but not imported, since their names clash with ours.
    private static readonly string[] Packages =
        ["MathNet.Numerics", "Plotly.NET", "Plotly.NET.CSharp", "DynamicObj", "FSharp.Core"];

    /// <summary>The files of our libraries and of the packages that come with them.</summary>
    public static IReadOnlyList<string> Shipped { get; } =
        [.. ScriptLoader.OwnLibraries.Concat(Packages).Select(name => Path.Combine(AppContext.BaseDirectory, name + ".dll"))];

    /// <summary>The files of every library that needs no <c>#r</c>.</summary>
    public static IReadOnlyList<string> Preloaded { get; } = [.. FrameworkFiles(), .. Shipped];

    /// <summary>For the code at <paramref name="path"/>, without any references.</summary>
    public static ScriptOptions Options(string path, bool optimised, SourceReferenceResolver resolver) => ScriptOptions.Default
        .WithReferences(Array.Empty<MetadataReference>())
        .WithImports(Imports)
        .WithSourceResolver(resolver)
        .WithMetadataResolver(new LibraryResolver(Path.GetDirectoryName(path)!))
        .WithFilePath(path)
        .WithFileEncoding(Encoding.UTF8)
        .WithEmitDebugInformation(true)
        .WithOptimizationLevel(optimised ? OptimizationLevel.Release : OptimizationLevel.Debug)
        .WithCheckOverflow(true);

    /// <summary>The user's own libraries, named by <c>#r</c>, and what they need from their folders.</summary>
    public static IEnumerable<SourceFile> Libraries(Compilation compilation)
    {
        var references = compilation.DirectiveReferences.OfType<PortableExecutableReference>();
        var paths = references.Select(library => library.FilePath).OfType<string>();
        return NeededLibraries.With(paths.Except(Preloaded));
    }

    private static IEnumerable<string> FrameworkFiles() =>
        Directory.EnumerateFiles(RuntimeEnvironment.GetRuntimeDirectory(), "System.*.dll")
            .Where(path => !path.EndsWith(".Native.dll", StringComparison.Ordinal))
            .Where(path => !Path.GetFileName(path).StartsWith("System.Private.", StringComparison.Ordinal));
}
