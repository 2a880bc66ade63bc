using System.Text.RegularExpressions;

namespace Blond;

/// <summary>A line of a text file that is not blank. Lines count from 1. The text of a comment lacks its sign.</summary>
internal readonly partial record struct Line(int Number, string Text, bool IsComment)
{
    /// <summary>Leaves out the lines of nothing but separators, and the comments that follow a row of numbers.</summary>
    public static IEnumerable<Line> Of(string[] lines, int skipped)
    {
        for (var i = skipped; i < lines.Length; i++)
        {
            // Nearly every line of a long table is a plain row, which needs none of the patterns.
            if (IsPlainRow(lines[i].AsSpan().TrimStart()))
            {
                yield return new(i + 1, lines[i], IsComment: false);
                continue;
            }

            if (Blank().IsMatch(lines[i]))
            {
                continue;
            }

            if (CommentSign().Match(lines[i]) is { Success: true } sign)
            {
                yield return new(i + 1, lines[i][sign.Length..].Trim(), IsComment: true);
                continue;
            }

            var count = LinesOfRow(lines, i);
            yield return new(i + 1, count > 1 ? string.Join('\n', lines, i, count) : WithoutComment(lines[i]), IsComment: false);
            i += count - 1;
        }
    }

    private static bool IsPlainRow(ReadOnlySpan<char> line) => line switch
    {
        [(>= '0' and <= '9') or '-', ..] => !line.ContainsAny("#!%/\""),
        ['"', (>= '0' and <= '9') or '-', ..] => line.Count('"') % 2 == 0,
        _ => false,
    };

    private static string WithoutComment(string line) =>
        line.AsSpan().TrimStart() is [(>= '0' and <= '9') or '-' or '+' or '.' or '(', ..] && !line.Contains('"', StringComparison.Ordinal) && TrailingComment().Match(line) is { Success: true } comment
            ? line[..comment.Index]
            : line;

    // A quoted cell may hold line breaks. A quote that is never closed, or that marks inches, joins nothing.
    private static int LinesOfRow(string[] lines, int first)
    {
        const int mostLines = 20;
        static bool HasOddQuote(string line) => line.AsSpan().Count('"') % 2 == 1;
        return HasOddQuote(lines[first]) && OpenQuote().IsMatch(lines[first]) && Array.FindIndex(lines, first + 1, Math.Min(mostLines, lines.Length - first - 1), HasOddQuote) is > 0 and var last
            ? last - first + 1
            : 1;
    }

    [GeneratedRegex("""(?:^|[,;\t])"(?!\s*$)(?:[^"]|"")*$""")]
    private static partial Regex OpenQuote();

    [GeneratedRegex("""^(?:[\s,;|"\u001A]*|```\w*\s*)$""")]
    private static partial Regex Blank();

    // A spreadsheet's error in the first cell is a bad row, and must not vanish as a comment.
    [GeneratedRegex(@"^\s*(?!#(?:N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!)|#{3,}[,;\t][-+.\d])(?:[#!%]+|//)")]
    private static partial Regex CommentSign();

    [GeneratedRegex(@"(?<=[\d.ij)])\s+(?:[#!]|%\s*\w|//)(?!N/A|DIV/0!)")]
    private static partial Regex TrailingComment();
}
