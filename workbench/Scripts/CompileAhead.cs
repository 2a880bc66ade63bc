using System.Runtime;

namespace Blond.Workbench.Scripts;

/// <summary>Most of a small study's time is the runtime compiling our methods. One run notes which they are, and later ones compile them on another core before they are needed.</summary>
/// <remarks>
/// The runtime reads and writes its list in place, so it gets a private copy: runs side by side would tear a shared one.
/// A list that was noted after compiling a script names the compiler's assemblies, but none of their methods. Mapping them costs later runs a few megabytes.
/// </remarks>
internal sealed class CompileAhead
{
    private const string ListName = "methods";

    private readonly string entry;
    private readonly DirectoryInfo own = Directory.CreateTempSubdirectory("blond-start-");

    private CompileAhead(string entry) => this.entry = entry;

    private string List => Path.Combine(own.FullName, ListName);

    /// <summary>Null if there is nothing to note.</summary>
    /// <param name="entry">Where the cache keeps the list for this study, if there is a cache.</param>
    public static CompileAhead? Start(string? entry)
    {
        CompileAhead? started = null;
        Quietly(() =>
        {
            if (entry is null || Environment.ProcessorCount == 1)
            {
                return;
            }

            var ahead = new CompileAhead(entry);
            var isKnown = File.Exists(entry);
            if (isKnown)
            {
                File.Copy(entry, ahead.List);
            }

            ProfileOptimization.SetProfileRoot(ahead.own.FullName);
            ProfileOptimization.StartProfile(ListName);

            // The list has been read by now, and a run that is killed must leave nothing behind.
            ahead.own.Delete(recursive: true);
            started = isKnown ? null : ahead;
        });
        return started;
    }

    /// <summary>Stores the list. The runtime stops noting after some seconds, so a long study, which would gain nothing, has none.</summary>
    public void Store() => Quietly(() =>
    {
        var folder = Directory.CreateDirectory(own.FullName);
        ProfileOptimization.StartProfile(null);
        if (File.Exists(List))
        {
            AtomicFile.Write(entry, file => file.Write(File.ReadAllBytes(List)));
        }

        folder.Delete(recursive: true);
    });

    private static void Quietly(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InputException)
        {
            // It only saves time.
        }
    }
}
