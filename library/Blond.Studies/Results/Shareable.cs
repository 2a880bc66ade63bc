using System.Text;

namespace Blond;

/// <summary>Takes the folders of this machine out of what is stored with the results, since those are sent to others.</summary>
/// <param name="scriptFolder">The full path of the folder from which stored paths start.</param>
internal sealed class Shareable(string scriptFolder)
{
    private const string Elsewhere = "…/";
    private const int LongestPath = 4096;

    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    /// <summary>Whether a parameter's text is the full path of a file, or of one that could be made. "/beam/dt" in an HDF5 file is not.</summary>
    public static bool IsFullPath(string? text) => text is not null && Path.IsPathFullyQualified(text) && !text.Contains('\0', StringComparison.Ordinal)
        && Path.GetDirectoryName(text) is { } parent && (Path.Exists(text) || (Directory.Exists(parent) && Path.GetDirectoryName(parent) is not null));

    /// <summary>A parameter's text. A full path becomes the path from the script's folder, from which it can be had back.</summary>
    public string? Setting(string? text) =>
        IsFullPath(text) ? Path.GetRelativePath(scriptFolder, text!).Replace(Path.DirectorySeparatorChar, '/') : text;

    /// <summary>A message, a stack or an argument. Paths in the script's folder start from there, and all others lose their folders.</summary>
    public string Text(string text)
    {
        var result = new StringBuilder();
        for (var position = 0; position < text.Length;)
        {
            var length = StartsWord(text, position) ? LengthOfFolder(text, position) : 0;
            if (length == 0)
            {
                result.Append(text[position++]);
                continue;
            }

            var folder = text.Substring(position, length);
            var inside = scriptFolder.TrimEnd(Separators) + Path.DirectorySeparatorChar;
            var isScriptFolder = text.AsSpan(position).StartsWith(scriptFolder) && length < scriptFolder.Length
                && !char.IsLetterOrDigit(text.ElementAtOrDefault(position + scriptFolder.Length));
            result.Append(isScriptFolder ? "the script's folder" : folder.StartsWith(inside, StringComparison.Ordinal) ? folder[inside.Length..] : Elsewhere);
            position += isScriptFolder ? scriptFolder.Length : length;
        }

        return result.ToString();
    }

    public Warning Of(Warning warning) => warning with { Message = Text(warning.Message) };

    public StudyOutcome Of(StudyOutcome outcome) =>
        outcome with { Error = outcome.Error is null ? null : Text(outcome.Error), Stack = outcome.Stack is null ? null : Text(outcome.Stack) };

    private static bool StartsWord(string text, int position) =>
        (position == 0 || char.IsWhiteSpace(text[position - 1]) || "\"'=(,;[".Contains(text[position - 1], StringComparison.Ordinal))
        && Path.IsPathFullyQualified(text.AsSpan(position));

    /// <summary>The length, with its last separator, of the longest folder below the root that the text starts with and that exists.</summary>
    /// <remarks>Names may hold spaces, so only the file system can tell where a path ends. It also tells a path from a unit such as "/s/turn".</remarks>
    private static int LengthOfFolder(string text, int start)
    {
        var rest = text.AsSpan(start, Math.Min(LongestPath, text.Length - start));
        var root = Path.GetPathRoot(rest).Length;
        var length = 0;
        for (var end = root; rest[end..].IndexOfAny(Separators) is > 0 and var name && Directory.Exists(rest[..(end + name)].ToString());)
        {
            end += name + 1;
            length = end;
        }

        return length;
    }
}
