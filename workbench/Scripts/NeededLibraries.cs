using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Runtime.InteropServices;

namespace Blond.Workbench.Scripts;

/// <summary>
/// Finds the libraries that <see cref="Libraries"/> would load on behalf of others, since they too decide a study's results.
/// </summary>
internal static class NeededLibraries
{
    /// <summary>These libraries, followed by all in their folders that they refer to, directly or not.</summary>
    public static List<SourceFile> With(IEnumerable<string> named)
    {
        List<SourceFile> found = [.. named.Select(path => SourceFile.Read(path))];
        string[] folders = [.. found.Select(library => Path.GetDirectoryName(library.Path)!).Distinct()];
        for (var next = 0; next < found.Count; next++)
        {
            foreach (var file in References(found[next]).Where(file => !ComesWithTool(file)))
            {
                var path = Libraries.FirstFile(folders, [file]);
                if (path is not null && !found.Exists(library => library.Path == path))
                {
                    found.Add(SourceFile.Read(path));
                }
            }
        }

        return found;
    }

    // The runtime takes the tool's and the framework's files first, whatever copies a library's build has put beside it.
    private static bool ComesWithTool(string file) =>
        File.Exists(Path.Combine(AppContext.BaseDirectory, file))
        || File.Exists(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), file));

    private static string[] References(SourceFile library)
    {
        try
        {
            using var image = new PEReader(new MemoryStream(library.Content!));
            var metadata = image.GetMetadataReader();
            var references = metadata.AssemblyReferences.Select(metadata.GetAssemblyReference);
            return [.. references.Select(reference => metadata.GetString(reference.Name) + ".dll")];
        }
        catch (Exception error) when (error is BadImageFormatException or InvalidOperationException)
        {
            // The compiler or the runtime will say what is wrong with this file.
            return [];
        }
    }
}
