using System.Text;
using Blond.Workbench.Scripts;

namespace Blond.Workbench.Reproducing;

/// <summary>Finds the folder in which a study's script lay. Results are shared, so their manifest has only its hash.</summary>
/// <remarks>Most results lie below their script. For the others, and those that are moved, the user's own cache has the path.</remarks>
internal static class ScriptFolders
{
    public static void Remember(string scriptFolder)
    {
        var isReproduction = RunContext.Current.StoredCopy is not null;
        if (isReproduction || Note(Digest.Of(scriptFolder)) is not { } note || File.Exists(note))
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

    /// <summary>The folder with this hash, or else the current directory if it has a script of this name; null if neither is there.</summary>
    public static string? Find(string hash, string resultsFolder, string scriptName)
    {
        var remembered = hash.All(char.IsAsciiHexDigit) && Note(hash) is { } note && File.Exists(note) ? File.ReadAllText(note) : null;
        var found = Around(resultsFolder).Append(remembered).FirstOrDefault(folder => Digest.Of(folder) == hash);
        return found ?? (File.Exists(scriptName) ? Environment.CurrentDirectory : null);
    }

    private static string? Note(string hash) => ScriptCache.DefaultFolder() is { } cache ? Path.Combine(cache, "folders", hash) : null;

    private static IEnumerable<string> Around(string path)
    {
        for (var folder = new DirectoryInfo(path); folder is not null; folder = folder.Parent)
        {
            yield return Path.TrimEndingDirectorySeparator(folder.FullName);
        }
    }
}
