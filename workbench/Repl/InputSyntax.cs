using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Blond.Workbench.Repl;

internal enum InputState
{
    Complete,
    Incomplete,

    /// <summary>It could run, but an else, a catch or a finally may follow.</summary>
    MayGoOn,

    /// <summary>It could run with a semicolon, but the next line may carry its last expression on.</summary>
    Unclosed,
}

/// <summary>Judges by its syntax alone whether what has been typed is all of an input.</summary>
internal static partial class InputSyntax
{
    public static InputState StateOf(string text)
    {
        if (string.IsNullOrWhiteSpace(text) || Help.Topic(text.Trim()) is not null)
        {
            return InputState.Complete;
        }

        var closed = WithSemicolon(text);
        var tree = Parse(closed);

        // No further line would mend a stray word or bracket. The rest of a block is still waited for, lest it run by itself.
        var isBeyondMending = tree.GetRoot().ContainsSkippedText && Colours.OpenBrackets(text) == 0;
        if (!SyntaxFactory.IsCompleteSubmission(tree) && !isBeyondMending)
        {
            return InputState.Incomplete;
        }

        var last = tree.GetRoot().ChildNodes().LastOrDefault();
        if (last is GlobalStatementSyntax global && MayTakeClause(global.Statement))
        {
            return InputState.MayGoOn;
        }

        return closed == text ? InputState.Complete : InputState.Unclosed;
    }

    /// <summary>Whether a line belongs to an input that could have run without it.</summary>
    public static bool Continues(InputState state, string line)
    {
        var continuation = state == InputState.MayGoOn ? NextClause() : RestOfExpression();
        return continuation.IsMatch(line);
    }

    /// <summary>Closes a declaration or a statement that lacks nothing else, as in <c>var x = 5</c>.</summary>
    /// <remarks>An expression stays open, since that is how it gives its value.</remarks>
    public static string WithSemicolon(string text)
    {
        var closedText = text + "\n;";
        var closed = Parse(closedText);

        // After "foreach (…)" or "double F(double x)" a semicolon would stand for the body.
        var semicolon = closed.GetRoot().FindToken(text.Length + 1);
        var standsForBody = semicolon.Parent
            is EmptyStatementSyntax
            or MethodDeclarationSyntax { ExpressionBody: null }
            or TypeDeclarationSyntax { ParameterList: null };
        var lacksOnlySemicolon = !standsForBody && !HasErrors(closed) && HasErrors(Parse(text));
        return lacksOnlySemicolon ? closedText : text;
    }

    private static bool HasErrors(SyntaxTree tree) => tree.GetDiagnostics().Any(found => found.Severity == DiagnosticSeverity.Error);

    /// <summary>Whether an else, a catch or a finally may follow.</summary>
    private static bool MayTakeClause(StatementSyntax statement) => statement switch
    {
        TryStatementSyntax attempt => attempt.Finally is null,
        IfStatementSyntax choice => choice.Else is null || MayTakeClause(choice.Else.Statement),
        _ => false,
    };

    private static SyntaxTree Parse(string text) =>
        SyntaxFactory.ParseSyntaxTree(text, new CSharpParseOptions(LanguageVersion.Latest, kind: SourceCodeKind.Script));

    [GeneratedRegex(@"^\s*(else|catch|finally)\b")]
    private static partial Regex NextClause();

    [GeneratedRegex(@"^\s*([.{?:*&|;]|[-+]\s|/[^/*]|(with|select|where|orderby)\b)")]
    private static partial Regex RestOfExpression();
}
