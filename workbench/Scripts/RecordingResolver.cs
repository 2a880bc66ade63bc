using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace Blond.Workbench.Scripts;

/// <summary>
/// Opens the files of <c>#load</c>, and keeps the very bytes that were compiled, so that a file saved meanwhile cannot be
/// cached under its new hash.
/// </summary>
internal sealed class RecordingResolver(string folder) : SourceFileResolver(ImmutableArray<string>.Empty, folder)
{
    private readonly OrderedDictionary<string, SourceFile> files = [];

    public IEnumerable<SourceFile> Files => files.Values;

    /// <summary>What is compiled in place of some files, by their paths. <see cref="Files"/> keeps them as they were read.</summary>
    public IReadOnlyDictionary<string, SourceText> Rewritten { get; set; } = new Dictionary<string, SourceText>();

    public override SourceText ReadText(string resolvedPath) => Rewritten.GetValueOrDefault(resolvedPath) ?? base.ReadText(resolvedPath);

    public override Stream OpenRead(string resolvedPath)
    {
        var file = SourceFile.Read(PathToRead(resolvedPath)) with { Path = resolvedPath };
        files.TryAdd(resolvedPath, file);
        return new MemoryStream(files[resolvedPath].Content!);
    }

    protected override bool FileExists(string? resolvedPath) => resolvedPath is not null && File.Exists(PathToRead(resolvedPath));

    // A reproduction reads the stored copy of a file in place of the original.
    private static string PathToRead(string path) => RunContext.Current.StoredCopy?.Invoke(Path.GetFullPath(path)) ?? path;
}
