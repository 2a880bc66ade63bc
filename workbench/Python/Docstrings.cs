using System.Text.RegularExpressions;
using Blond.Python;
using Blond.Workbench.Reference;

namespace Blond.Workbench.Python;

/// <summary>Turns documentation comments into docstrings, with names as Python spells them.</summary>
internal static partial class Docstrings
{
    private static readonly HashSet<string> TypeNames = [.. Catalogue.Entries.Select(entry => entry.Owner)];

    private static readonly HashSet<string> MemberNames = [.. Catalogue.Entries
        .Where(entry => entry.Kind == EntryKind.Member && entry.Owner != nameof(Units))
        .Select(entry => entry.Word)];

    public static IEnumerable<string> ParagraphsOf(Comment comment) => [comment.Paragraph, .. comment.Details];

    /// <summary>The lines of a docstring, with its quotes.</summary>
    public static string[] Of(IEnumerable<string> paragraphs)
    {
        var wrapped = paragraphs.Select(paragraph => Line().Replace(InPython(paragraph), "$1\n").TrimEnd());
        var text = string.Join("\n\n", wrapped).Replace("\\", "\\\\", StringComparison.Ordinal);
        var closesOnOwnLine = text.Contains('\n', StringComparison.Ordinal) || text.EndsWith('"');
        return $"\"\"\"{text}{(closesOnOwnLine ? "\n" : "")}\"\"\"".Split('\n');
    }

    private static string InPython(string text) => Code().Replace(text, code => Word().Replace(code.Value, Renamed));

    /// <summary>Renames members and arguments, but not types, nor the names of columns such as dE and mean_dE.</summary>
    private static string Renamed(Match word)
    {
        var name = word.Value.TrimStart('.');
        var followsDot = name != word.Value;
        var isMember = MemberNames.Contains(name) && (followsDot || !TypeNames.Contains(name));
        if (!isMember && !ArgumentName().IsMatch(name))
        {
            return word.Value;
        }

        return (followsDot ? "." : "") + PythonName.Of(name);
    }

    [GeneratedRegex("`[^`]+`")]
    private static partial Regex Code();

    [GeneratedRegex(@"\.?\w+")]
    private static partial Regex Word();

    [GeneratedRegex(@"^[a-z]{2}[a-zA-Z]*$")]
    private static partial Regex ArgumentName();

    // As many words as fit into a line.
    [GeneratedRegex(@"(.{1,108})(?: |$)")]
    private static partial Regex Line();
}
