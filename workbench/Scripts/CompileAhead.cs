using System.Runtime;

namespace Blond.Workbench.Scripts;

/// <summary>
/// Most of a small study's time is the runtime compiling our methods. One run notes which methods those are, and later
/// runs compile them on another core before they are needed.
/// </summary>
/// <remarks>
/// The runtime reads and writes its list of methods in place, so it gets a private copy: runs side by side would tear a
/// shared list. A list that was noted after compiling a script names Roslyn's assemblies, but none of their methods.
/// Mapping those assemblies costs later runs a few megabytes.
/// </remarks>
internal sealed class CompileAhead
{
    private const string ListName = "methods";

    private readonly string cachedList;
    private readonly DirectoryInfo privateFolder = Directory.CreateTempSubdirectory("blond-start-");

    private CompileAhead(string cachedList) => this.cachedList = cachedList;

    private string PrivateList => Path.Combine(privateFolder.FullName, ListName);

    /// <summary>Starts compiling the listed methods. Returns null unless a new list is to be stored after the run.</summary>
    /// <param name="cachedList">Where the cache keeps the list for this study, if there is a cache.</param>
    public static CompileAhead? Start(string? cachedList)
    {
        if (cachedList is null || Environment.ProcessorCount == 1)
        {
            return null;
        }

        try
        {
            var ahead = new CompileAhead(cachedList);
            var isCached = File.Exists(cachedList);
            if (isCached)
            {
                File.Copy(cachedList, ahead.PrivateList);
            }

            ProfileOptimization.SetProfileRoot(ahead.privateFolder.FullName);
            ProfileOptimization.StartProfile(ListName);

            // The runtime has read the list by now, and a run that is killed must leave nothing behind.
            ahead.privateFolder.Delete(recursive: true);
            return isCached ? null : ahead;
        }
        catch (Exception error) when (IsFileError(error))
        {
            // Compiling ahead only saves time.
            return null;
        }
    }

    /// <summary>Copies the list that this run has noted into the cache.</summary>
    /// <remarks>The runtime stops noting after some seconds, so a long study, which would gain nothing, has no list.</remarks>
    public void Store()
    {
        try
        {
            var folder = Directory.CreateDirectory(privateFolder.FullName);
            ProfileOptimization.StartProfile(null);
            if (File.Exists(PrivateList))
            {
                AtomicFile.Write(cachedList, file => file.Write(File.ReadAllBytes(PrivateList)));
            }

            folder.Delete(recursive: true);
        }
        catch (Exception error) when (IsFileError(error))
        {
            // Compiling ahead only saves time.
        }
    }

    private static bool IsFileError(Exception error) => error is IOException or UnauthorizedAccessException or InputException;
}
