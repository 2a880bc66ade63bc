using System.Buffers;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>A line of a text file that is not blank. Lines count from 1. The text of a comment lacks its sign.</summary>
internal readonly partial record struct Line(int Number, ReadOnlyMemory<char> Content, bool IsComment)
{
    private static readonly SearchValues<char> CommentSignsAndQuote = SearchValues.Create("#!%/\"");

    public Line(int Number, string Text, bool IsComment)
        : this(Number, Text.AsMemory(), IsComment)
    {
    }

    public string Text => Content.ToString();

    /// <summary>Leaves out the lines of nothing but separators, and the comments that follow a row of numbers.</summary>
    public static IEnumerable<Line> Of(TextLines lines, int skipped)
    {
        for (var i = skipped; i < lines.Count; i++)
        {
            // Nearly every line of a long table is a plain row, which needs none of the patterns.
            var content = lines.Slice(i);
            if (IsPlainRow(content.Span.TrimStart()))
            {
                yield return new(i + 1, content, IsComment: false);
                continue;
            }

            var text = lines[i];
            if (Blank().IsMatch(text))
            {
                continue;
            }

            if (CommentSign().Match(text) is { Success: true } sign)
            {
                yield return new(i + 1, text[sign.Length..].Trim(), IsComment: true);
                continue;
            }

            var count = LinesOfRow(lines, i);
            var row = count > 1 ? string.Join('\n', Enumerable.Range(i, count).Select(index => lines[index])) : WithoutComment(text);
            yield return new(i + 1, row, IsComment: false);
            i += count - 1;
        }
    }

    private static bool IsPlainRow(ReadOnlySpan<char> line) => line switch
    {
        [(>= '0' and <= '9') or '-' or '+' or '.', ..] => !line.ContainsAny(CommentSignsAndQuote),
        ['"', (>= '0' and <= '9') or '-', ..] => line.Count('"') % 2 == 0,
        _ => false,
    };

    private static string WithoutComment(string line) =>
        line.AsSpan().TrimStart() is [(>= '0' and <= '9') or '-' or '+' or '.' or '(', ..] && !line.Contains('"', StringComparison.Ordinal) && TrailingComment().Match(line) is { Success: true } comment
            ? line[..comment.Index]
            : line;

    // A quoted cell may hold line breaks. A quote that is never closed, or that marks inches, joins nothing.
    private static int LinesOfRow(TextLines lines, int first)
    {
        const int mostLines = 20;
        bool HasOddQuote(int index) => lines.Slice(index).Span.Count('"') % 2 == 1;
        if (!HasOddQuote(first) || !OpenQuote().IsMatch(lines[first]))
        {
            return 1;
        }

        var last = Enumerable.Range(first + 1, Math.Min(mostLines, lines.Count - first - 1)).FirstOrDefault(HasOddQuote, first);
        return last - first + 1;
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
