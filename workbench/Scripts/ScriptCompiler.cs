using System.Text.Json;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Scripting;
using Microsoft.CodeAnalysis.Emit;

namespace Blond.Workbench.Scripts;

/// <summary>Compiles a script with Roslyn, with the library preloaded and overflow checks on.</summary>
internal static class ScriptCompiler
{
    public static CompiledScript Compile(SourceFile script, bool optimised)
    {
        var folder = Path.GetDirectoryName(script.Path)!;
        var resolver = new RecordingResolver(folder);
        var compilation = CreateCompilation(script, optimised, resolver);
        var packages = PackageLines.Restore(compilation, folder);
        compilation = compilation.AddReferences(References(PackageLines.References(packages)));
        SourceFile[] libraries = [.. Dialect.Libraries(compilation), .. packages];

        // The compiler asks for the resource only if the code has no errors.
        var scanSites = new Lazy<byte[]>(() => JsonSerializer.SerializeToUtf8Bytes(ScanSites.Find(compilation)));
        var resource = new ResourceDescription(CompiledScript.ScanSitesResource, () => new MemoryStream(scanSites.Value), isPublic: true);
        var (image, diagnostics) = Emit(compilation, resource);
        CompilerMessages.RefuseErrors(compilation, diagnostics, script.Path, isCell: false);
        resolver.Rewritten = CellReads.WithoutCopies(compilation);
        if (resolver.Rewritten.Count > 0)
        {
            // Only the script's own tree can be replaced. The loaded files are then read anew, through the resolver.
            var tree = compilation.SyntaxTrees[^1];
            var rewritten = tree.WithChangedText(resolver.Rewritten.GetValueOrDefault(tree.FilePath) ?? tree.GetText());
            image = Emit(compilation.RemoveAllSyntaxTrees().AddSyntaxTrees(rewritten), resource).Image;
        }

        var loadedFiles = resolver.Files.Where(file => file.Path != script.Path);
        return new CompiledScript
        {
            Image = image,
            Sources = [script, .. loadedFiles, .. libraries],
            Parameters = [.. ParameterSites.Find(compilation)],
            Scans = ScanCalls.CountIn(compilation),
            Warnings = CompilerMessages.Warnings(diagnostics, script.Path),
            IsOptimised = optimised,
        };
    }

    private static (byte[] Image, IReadOnlyList<Diagnostic> Diagnostics) Emit(Compilation compilation, ResourceDescription resource)
    {
        using var image = new MemoryStream();
        var options = new EmitOptions(debugInformationFormat: DebugInformationFormat.Embedded);
        var result = compilation.Emit(image, manifestResources: [resource], options: options);
        return (image.ToArray(), result.Diagnostics);
    }

    private static CSharpCompilation CreateCompilation(SourceFile script, bool optimised, SourceReferenceResolver resolver)
    {
        var options = Dialect.Options(script.Path, optimised, resolver).WithReferences(References(Dialect.Preloaded));
        var parsed = CSharpScript.Create(new MemoryStream(script.Content!), options);
        var compilation = (CSharpCompilation)parsed.GetCompilation();

        // Lets a script write "string?" without a warning, and without being nagged about null.
        return compilation.WithOptions(compilation.Options.WithNullableContextOptions(NullableContextOptions.Annotations));
    }

    private static IEnumerable<MetadataReference> References(IEnumerable<string> paths) =>
        paths.Select(path => MetadataReference.CreateFromFile(path));
}
