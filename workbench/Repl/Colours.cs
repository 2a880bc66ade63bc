using System.Text.RegularExpressions;
using PrettyPrompt.Highlighting;

namespace Blond.Workbench.Repl;

/// <summary>
/// Colours C# by the look of its words, which needs no compiler and so works from the first key. The colours suit dark and
/// light terminals.
/// </summary>
internal static partial class Colours
{
    private static readonly (string Kind, AnsiColor Colour)[] Kinds =
    [
        ("comment", AnsiColor.BrightBlack),
        ("text", AnsiColor.Green),
        ("number", AnsiColor.Magenta),
        ("keyword", AnsiColor.BrightBlue),
        ("type", AnsiColor.Cyan),
    ];

    public static IEnumerable<FormatSpan> Of(string code) =>
        from word in Word().Matches(code)
        from kind in Kinds
        where word.Groups[kind.Kind].Success
        select new FormatSpan(word.Index, word.Length, kind.Colour);

    /// <summary>The brackets that are still open at the end, outside strings and comments.</summary>
    public static int OpenBrackets(string code)
    {
        var outsideWords = Word().Replace(code, "");
        var opened = outsideWords.Count(letter => letter is '(' or '[' or '{');
        var closed = outsideWords.Count(letter => letter is ')' or ']' or '}');
        return Math.Max(0, opened - closed);
    }

    [GeneratedRegex(""""
        (?<comment> //.* | /\*(?s:.*?)(\*/|\z) )
        | (?<text> \$*"""(?s:.*?)("""|\z) | (\$?@|@\$)"([^"]|"")*"? | \$?"(\\.|[^"\\\n])*"? | '(\\.[^'\n]*|[^'\\\n])' )
        | (?<number> \b[0-9][0-9_]*(\.[0-9][0-9_]*)?([eE][-+]?[0-9]+)?\w*(\.[A-Za-z]+\b(?!\())? )
        | (?<keyword> ^\#\w+ | \b(as|async|await|bool|break|by|case|catch|class|const|continue|default|do|double|else|enum
            |false|finally|float|for|foreach|from|group|if|in|int|interface|is|let|long|nameof|new|not|null|object|orderby
            |out|override|public|record|ref|return|select|static|string|struct|switch|this|throw|true|try|typeof|using
            |var|void|where|while|with|yield)\b(?!:) )
        | (?<type> (?<![.\w])\p{Lu}\w*\b(?!\s*=[^=>]) )
        """", RegexOptions.IgnorePatternWhitespace | RegexOptions.Multiline | RegexOptions.ExplicitCapture)]
    private static partial Regex Word();
}
