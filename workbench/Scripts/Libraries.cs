using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace Blond.Workbench.Scripts;

/// <summary>Lets the runtime find the libraries that code has named with <c>#r</c>, and those that lie beside them.</summary>
internal static class Libraries
{
    public static void Offer(IEnumerable<SourceFile> sources)
    {
        string[] folders = [.. sources.Where(source => source.IsAssembly).Select(source => Path.GetDirectoryName(source.Path)!).Distinct()];
        if (folders.Length == 0)
        {
            return;
        }

        foreach (var file in sources.Where(source => source.Package is not null))
        {
            CodeOwners.AddPackageFile(file.Path);
        }

        string? Find(params string[] names) => folders.SelectMany(folder => names.Select(name => Path.Combine(folder, name))).FirstOrDefault(File.Exists);
        AssemblyLoadContext.Default.Resolving += (context, name) => Find(name.Name + ".dll") is { } found ? context.LoadFromAssemblyPath(found) : null;
        AssemblyLoadContext.Default.ResolvingUnmanagedDll += (_, name) =>
            Find(name, $"{name}.so", $"lib{name}.so", $"{name}.dylib", $"lib{name}.dylib", $"{name}.dll") is { } found && NativeLibrary.TryLoad(found, out var handle) ? handle : 0;
    }
}
