using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Blond.Workbench.Notebooks;

/// <summary>The lines <c>#help WORD</c> of a cell, which are no C#.</summary>
internal static class HelpLines
{
    private const string Command = "#help";

    /// <summary>What each line asks about; empty for a line with no word.</summary>
    public static IEnumerable<string> Topics(string code) =>
        In(code).Select(line => code[line.DirectiveNameToken.Span.End..line.FullSpan.End].Trim());

    /// <summary>The code with each such line made a comment, so that every other line keeps its number.</summary>
    public static string AsComments(string code)
    {
        foreach (var line in In(code).Reverse())
        {
            code = code.Insert(line.HashToken.SpanStart, "//");
        }

        return code;
    }

    // The parser tells a directive from the same letters in a string or a comment.
    private static IEnumerable<BadDirectiveTriviaSyntax> In(string code)
    {
        if (!code.Contains(Command, StringComparison.Ordinal))
        {
            return [];
        }

        var tree = CSharpSyntaxTree.ParseText(code, new CSharpParseOptions(LanguageVersion.Latest, kind: SourceCodeKind.Script));
        var unknown = tree.GetRoot().DescendantNodes(descendIntoTrivia: true).OfType<BadDirectiveTriviaSyntax>();
        return unknown.Where(line => line.IsActive && $"#{line.Identifier.Text}" == Command);
    }
}
