using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>A line of a text file that is not blank. Lines count from 1. The text of a comment lacks its sign.</summary>
internal readonly partial record struct Line(int Number, ReadOnlyMemory<char> Content, bool IsComment)
{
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
            if (Read(lines, ref i) is { } line)
            {
                yield return line;
            }
        }
    }

    /// <summary>The line at an index, or null if it is blank. A row of several lines moves the index to its last.</summary>
    public static Line? Read(TextLines lines, ref int index)
    {
        var first = index;
        if (IsPlainRow(lines, first))
        {
            return new(first + 1, lines.Slice(first), IsComment: false);
        }

        var text = lines[first];
        if (Blank().IsMatch(text))
        {
            return null;
        }

        if (CommentSign().Match(text) is { Success: true } sign)
        {
            return new(first + 1, text[sign.Length..].Trim(), IsComment: true);
        }

        var count = LinesOfRow(lines, first);
        var row = count > 1 ? string.Join('\n', Enumerable.Range(first, count).Select(i => lines[i])) : WithoutComment(text);
        index += count - 1;
        return new(first + 1, row, IsComment: false);
    }

    /// <summary>Whether a line is a row just as it stands. Nearly every line of a long table is, and needs none of the patterns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsPlainRow(TextLines lines, int index) => lines.InitialOf(index) switch
    {
        (>= '0' and <= '9') or '-' or '+' or '.' => !lines.HasCommentSignOrQuote(index),
        '"' => IsQuotedRow(lines.Slice(index).Span.TrimStart()),
        _ => false,
    };

    private static bool IsQuotedRow(ReadOnlySpan<char> line) => line is ['"', (>= '0' and <= '9') or '-', ..] && line.Count('"') % 2 == 0;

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
