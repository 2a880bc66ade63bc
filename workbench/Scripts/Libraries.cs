using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace Blond.Workbench.Scripts;

/// <summary>Lets the runtime find the libraries that code has named with <c>#r</c>, and those that lie beside them.</summary>
internal static class Libraries
{
    public static void Offer(IEnumerable<SourceFile> sources)
    {
        var assemblies = sources.Where(source => source.IsAssembly);
        string[] folders = [.. assemblies.Select(source => Path.GetDirectoryName(source.Path)!).Distinct()];
        if (folders.Length == 0)
        {
            return;
        }

        foreach (var file in sources.Where(source => source.Package is not null))
        {
            CodeOwners.AddPackageFile(file.Path);
        }

        AssemblyLoadContext.Default.Resolving += (context, name) =>
        {
            var path = FirstFile(folders, [name.Name + ".dll"]);
            return path is null ? null : context.LoadFromAssemblyPath(path);
        };
        AssemblyLoadContext.Default.ResolvingUnmanagedDll += (_, name) => LoadNative(folders, name);
    }

    /// <summary>The first file of one of these names, searching folder by folder; null if there is none.</summary>
    public static string? FirstFile(string[] folders, string[] names)
    {
        var paths = folders.SelectMany(folder => names.Select(name => Path.Combine(folder, name)));
        return paths.FirstOrDefault(File.Exists);
    }

    private static nint LoadNative(string[] folders, string name)
    {
        var path = FirstFile(folders, [name, $"{name}.so", $"lib{name}.so", $"{name}.dylib", $"lib{name}.dylib", $"{name}.dll"]);
        return path is not null && NativeLibrary.TryLoad(path, out var handle) ? handle : 0;
    }
}
