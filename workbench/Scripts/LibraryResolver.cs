using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Scripting;

namespace Blond.Workbench.Scripts;

/// <summary>Resolves the text after <c>#r</c>.</summary>
internal sealed class LibraryResolver(string folder) : MetadataReferenceResolver
{
    private readonly ScriptMetadataResolver files = ScriptMetadataResolver.Default.WithBaseDirectory(folder);

    public override bool ResolveMissingAssemblies => true;

    public override PortableExecutableReference? ResolveMissingAssembly(
        MetadataReference definition, AssemblyIdentity referenceIdentity) =>
        files.ResolveMissingAssembly(definition, referenceIdentity);

    public override ImmutableArray<PortableExecutableReference> ResolveReference(
        string reference, string? baseFilePath, MetadataReferenceProperties properties)
    {
        // The compiler takes exactly one assembly for each line, and a package may have any number. So it gets one that
        // it has already, and the package's own are added from PackageLines.References.
        if (PackageLines.IsPackage(reference))
        {
            return files.ResolveReference(Dialect.Shipped[0], baseFilePath, properties);
        }

        var path = Path.Combine(Path.GetDirectoryName(baseFilePath) ?? folder, reference);
        var isValidPath = !path.Contains('\0', StringComparison.Ordinal);
        var stored = isValidPath ? RunContext.Current.StoredCopy?.Invoke(Path.GetFullPath(path)) : null;
        return files.ResolveReference(stored ?? reference, baseFilePath, properties);
    }

    public override bool Equals(object? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => folder.GetHashCode(StringComparison.Ordinal);
}
