using System.Text;
using Blond.Workbench.Scripts;

namespace Blond.Workbench.Reproducing;

/// <summary>Finds the folder in which a study's script lay. Results are shared, so their manifest has only the path's hash.</summary>
/// <remarks>
/// Most results lie below their script's folder. For results that lie elsewhere or have been moved, the user's own cache
/// has a note of the path.
/// </remarks>
internal static class ScriptFolders
{
    public static void Remember(string scriptFolder)
    {
        var isReproduction = RunContext.Current.StoredCopy is not null;
        var note = NotePath(Digest.Of(scriptFolder));
        if (isReproduction || note is null || File.Exists(note))
        {
            return;
        }

        try
        {
            AtomicFile.Write(note, file => file.Write(Encoding.UTF8.GetBytes(scriptFolder)));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A read-only or full home must not stop a study.
        }
    }

    /// <summary>The folder with this hash, or else the current directory if it has a script of this name; or else null.</summary>
    public static string? Find(string hash, string resultsFolder, string scriptName)
    {
        var candidates = FolderAndParents(resultsFolder).Append(Remembered(hash));
        if (candidates.FirstOrDefault(folder => Digest.Of(folder) == hash) is { } found)
        {
            return found;
        }

        return File.Exists(scriptName) ? Environment.CurrentDirectory : null;
    }

    private static string? Remembered(string hash)
    {
        // The hash comes from a manifest that anyone may have written, and must not lead out of the cache.
        var note = hash.All(char.IsAsciiHexDigit) ? NotePath(hash) : null;
        return File.Exists(note) ? File.ReadAllText(note) : null;
    }

    private static string? NotePath(string hash) =>
        ScriptCache.DefaultFolder() is { } cache ? Path.Combine(cache, "folders", hash) : null;

    private static IEnumerable<string> FolderAndParents(string path)
    {
        for (var folder = new DirectoryInfo(path); folder is not null; folder = folder.Parent)
        {
            yield return Path.TrimEndingDirectorySeparator(folder.FullName);
        }
    }
}
