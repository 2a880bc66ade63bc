using System.Text;

namespace Blond;

/// <summary>Takes the folders of this machine out of what is stored with the results, since those are sent to others.</summary>
/// <param name="scriptFolder">The full path of the folder from which stored paths start.</param>
internal sealed class Shareable(string scriptFolder)
{
    private const string Elsewhere = "…/";
    private const int LongestPath = 4096;

    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    /// <summary>Whether a parameter's text is the full path of a file, or of a file that could be made.</summary>
    /// <remarks>The name of a data set in an HDF5 file, such as "/beam/dt", only looks like a full path.</remarks>
    public static bool IsFullPath(string? text)
    {
        if (text is null || !Path.IsPathFullyQualified(text) || text.Contains('\0', StringComparison.Ordinal))
        {
            return false;
        }

        var parent = Path.GetDirectoryName(text);
        if (parent is null)
        {
            return false;
        }

        var parentIsRoot = Path.GetDirectoryName(parent) is null;
        return Path.Exists(text) || (Directory.Exists(parent) && !parentIsRoot);
    }

    /// <summary>A parameter's text. A full path is made relative to the script's folder, so that it can be restored later.</summary>
    public string? Setting(string? text) =>
        IsFullPath(text) ? Path.GetRelativePath(scriptFolder, text!).Replace(Path.DirectorySeparatorChar, '/') : text;

    /// <summary>
    /// A message, a stack or an argument. Paths in the script's folder are made relative to it, and all others lose their folders.
    /// </summary>
    public string Text(string text)
    {
        var insideScriptFolder = scriptFolder.TrimEnd(Separators) + Path.DirectorySeparatorChar;
        var result = new StringBuilder();
        var position = 0;
        while (position < text.Length)
        {
            var folderLength = StartsFullPath(text, position) ? LengthOfFolder(text, position) : 0;
            if (folderLength == 0)
            {
                result.Append(text[position]);
                position++;
            }
            else if (IsScriptFolderItself(text, position, folderLength))
            {
                result.Append("the script's folder");
                position += scriptFolder.Length;
            }
            else
            {
                var folder = text.Substring(position, folderLength);
                var isInside = folder.StartsWith(insideScriptFolder, StringComparison.Ordinal);
                result.Append(isInside ? folder[insideScriptFolder.Length..] : Elsewhere);
                position += folderLength;
            }
        }

        return result.ToString();
    }

    public Warning Of(Warning warning) => warning with { Message = Text(warning.Message) };

    public StudyOutcome Of(StudyOutcome outcome) => outcome with
    {
        Error = outcome.Error is null ? null : Text(outcome.Error),
        Stack = outcome.Stack is null ? null : Text(outcome.Stack),
    };

    private static bool StartsFullPath(string text, int position)
    {
        var startsWord = position == 0
            || char.IsWhiteSpace(text[position - 1])
            || "\"'=(,;[".Contains(text[position - 1], StringComparison.Ordinal);
        return startsWord && Path.IsPathFullyQualified(text.AsSpan(position));
    }

    /// <summary>
    /// The length of the longest existing folder whose path stands at <paramref name="start"/>, with its last separator.
    /// It is 0 if the root is the only such folder.
    /// </summary>
    /// <remarks>
    /// Names may hold spaces, so only the file system can tell where a path ends. It also tells a path from a unit such as "/s/turn".
    /// </remarks>
    private static int LengthOfFolder(string text, int start)
    {
        var path = text.AsSpan(start, Math.Min(LongestPath, text.Length - start));
        var rootLength = Path.GetPathRoot(path).Length;
        var end = rootLength;
        while (true)
        {
            var nameLength = path[end..].IndexOfAny(Separators);
            if (nameLength <= 0 || !Directory.Exists(path[..(end + nameLength)].ToString()))
            {
                return end == rootLength ? 0 : end;
            }

            end += nameLength + 1;
        }
    }

    /// <summary>Whether the path at <paramref name="position"/> ends with the name of the script's folder.</summary>
    private bool IsScriptFolderItself(string text, int position, int folderLength)
    {
        var nextCharacter = text.ElementAtOrDefault(position + scriptFolder.Length);
        return text.AsSpan(position).StartsWith(scriptFolder)
            && folderLength < scriptFolder.Length
            && !char.IsLetterOrDigit(nextCharacter);
    }
}
