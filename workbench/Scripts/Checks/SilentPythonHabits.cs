using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Blond.Workbench.Scripts;

/// <summary>Finds the habits of Python that C# accepts with another meaning. <see cref="PythonHints"/> has those that it rejects.</summary>
internal static partial class SilentPythonHabits
{
    public static IEnumerable<Mistake> Find(BoundCode code) => code.Operations.Select(operation => operation switch
    {
        IArrayElementReferenceOperation { Indices: [var index] } => NegativeIndex(index),
        IPropertyReferenceOperation { Arguments: [var index] } element when IsList(element.Property.ContainingType) =>
            NegativeIndex(index.Value),
        IArgumentOperation argument => AssignmentAsName(argument),
        IInterpolationOperation { FormatString: { ConstantValue.Value: string text } format } => PythonFormat(format, text),
        IExpressionStatementOperation statement => FloorDivision(statement.Operation),
        ISymbolInitializerOperation initializer => FloorDivision(initializer.Value),
        _ => null,
    }).OfType<Mistake>();

    private static bool IsList(INamedTypeSymbol type) =>
        type.Name is "List" or "IList" or "IReadOnlyList" or "Span" or "ReadOnlySpan" or "String";

    private static Mistake? NegativeIndex(IOperation index) => index.ConstantValue.Value is int number && number < 0
        ? new(index, Invariant($"No array or list has the index {number}. To count from the end, write [^{-(long)number}]."))
        : null;

    // If a variable has the name, "F(b=1)" assigns to that variable, and passes the value for the first parameter.
    private static Mistake? AssignmentAsName(IArgumentOperation argument)
    {
        if (argument.Syntax is not ArgumentSyntax { NameColon: null, Expression: AssignmentExpressionSyntax assignment }
            || assignment is not { OperatorToken.Text: "=", Left: IdentifierNameSyntax target }
            || argument.Parameter is not { ContainingSymbol: IMethodSymbol method } parameter)
        {
            return null;
        }

        var name = target.Identifier.ValueText;
        return name != parameter.Name && method.Parameters.Any(other => other.Name == name)
            ? new(argument, $"This assigns to the variable {name}, and passes the value as '{parameter.Name}'. " +
                PythonHints.NamedArgument(name))
            : null;
    }

    // C# copies the digits and the letter into the text: 1.5 with ".3f" prints as "23f".
    private static Mistake? PythonFormat(IOperation format, string text)
    {
        var match = FormatOfPython().Match(text);
        if (!match.Success)
        {
            return null;
        }

        var letter = match.Groups["letter"].Value.Replace('%', 'P').ToUpperInvariant();
        var meant = letter + match.Groups["digits"].Value;
        return new(format, $"The format {text} is Python's, and C# would print other digits with it. Write {meant}, as in {{x:{meant}}}.");
    }

    // The REPL and a cell's last line need no semicolon, so there "n // 2" is n and a comment.
    private static Mistake? FloorDivision(IOperation value)
    {
        var last = value.Syntax.GetLastToken();
        var comment = last.TrailingTrivia.FirstOrDefault(trivia => trivia.IsKind(SyntaxKind.SingleLineCommentTrivia));
        if (comment == default || !(last.GetNextToken().Kind() is SyntaxKind.SemicolonToken or SyntaxKind.None))
        {
            return null;
        }

        var text = comment.ToString()[2..].Trim();
        var divisor = SyntaxFactory.ParseExpression(text.TrimEnd(';'));
        if (divisor.ContainsDiagnostics)
        {
            return null;
        }

        // "// turns" is a remark, unless an earlier line has declared such a variable.
        var first = divisor.GetFirstToken();
        var startsWithVariable = value.SemanticModel!.LookupSymbols(last.SpanStart, name: first.ValueText)
            .Any(symbol => symbol.IsVariable() && symbol.Declaration()?.Contains(value.Syntax) != true);
        var isDivision = text.EndsWith(';') || (value.WithoutConversions().Type.IsWhole() && (first.Value is int || startsWithVariable));
        return isDivision ? new(comment.GetLocation(), $"{PythonHints.FloorDivision} If it is a comment, write it as /* {text} */.") : null;
    }

    // With only zeros, as in 0.00% or .0%, it is a format of C#.
    [GeneratedRegex(@"^(?!\+?0*,?\.0+%$|0+\.0+[fF]$)[+<>]?\d*,?\.(?<digits>\d+)(?<letter>[fFeEgG%])$")]
    private static partial Regex FormatOfPython();
}
