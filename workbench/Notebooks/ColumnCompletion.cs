using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Blond.Workbench.Notebooks;

/// <summary>Completes a column's name in quotes, as in <c>table["</c>, <c>table.Where("</c> and <c>Plot.Line(table, x: "</c>.</summary>
/// <remarks>It reads variables and the library's own properties, and never runs code of the user's.</remarks>
/// <param name="variable">Gives the present value of a variable, or null.</param>
internal sealed class ColumnCompletion(Func<string, object?> variable)
{
    public const string Kind = "Column";

    /// <summary>How the names end of those arguments that take text, and no column.</summary>
    private static readonly string[] OtherTexts = ["title", "label", "unit", "value"];

    /// <summary>Null if the cursor is in no string. In a string that names no column, nothing is offered.</summary>
    public Completions? At(string code, int position)
    {
        if (OpenString(code[..position]) is not { } literal)
        {
            return null;
        }

        var start = literal.SpanStart + 1;
        var typed = code[start..position];
        var argument = literal.FirstAncestorOrSelf<ArgumentSyntax>();
        var table = argument is null ? null : Sources(argument).Select(ValueOf).OfType<Table>().FirstOrDefault();
        var names = (table?.Columns ?? []).Select(column => column.Name);
        var fitting = names.Where(name => name.StartsWith(typed, StringComparison.OrdinalIgnoreCase));
        return new Completions(start, [.. fitting.Select(name => new Completion(name, Kind))]);
    }

    /// <summary>The string in plain quotes that the code ends in, if that string has not been closed.</summary>
    public static LiteralExpressionSyntax? OpenString(string code)
    {
        if (!code.Contains('"', StringComparison.Ordinal))
        {
            return null;
        }

        var tree = CSharpSyntaxTree.ParseText(code, new CSharpParseOptions(LanguageVersion.Latest, kind: SourceCodeKind.Script));
        var last = tree.GetRoot().FindToken(code.Length - 1);
        var isOpen = last.IsKind(SyntaxKind.StringLiteralToken) && last.Text[0] == '"' && last.Span.End == code.Length
            && (last.Text.Length == 1 || last.Text[^1] != '"');
        return isOpen ? last.Parent as LiteralExpressionSyntax : null;
    }

    /// <summary>The expressions whose columns an argument may name.</summary>
    private static ExpressionSyntax[] Sources(ArgumentSyntax argument)
    {
        var name = argument.NameColon?.Name.Identifier.Text ?? "";
        if (OtherTexts.Any(ending => name.EndsWith(ending, StringComparison.OrdinalIgnoreCase)))
        {
            return [];
        }

        var list = argument.Parent as BaseArgumentListSyntax;
        var earlier = list?.Arguments.TakeWhile(other => other != argument).Select(other => other.Expression).ToArray() ?? [];
        return list?.Parent switch
        {
            ElementAccessExpressionSyntax indexing => [indexing.Expression],
            InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax method } when earlier is [] => [method.Expression],
            InvocationExpressionSyntax => earlier,
            _ => [],
        };
    }

    private object? ValueOf(ExpressionSyntax expression) => expression switch
    {
        IdentifierNameSyntax name => variable(name.Identifier.ValueText),
        MemberAccessExpressionSyntax access => PropertyOf(ValueOf(access.Expression), access.Name.Identifier.ValueText),

        // Choosing rows keeps the columns.
        InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax { Name.Identifier.Text: nameof(Table.Where) } filter } =>
            ValueOf(filter.Expression),
        _ => null,
    };

    private static Table? PropertyOf(object? owner, string name)
    {
        var property = owner?.GetType().GetProperty(name);
        if (property?.PropertyType != typeof(Table) || property.DeclaringType!.Assembly != typeof(Table).Assembly)
        {
            return null;
        }

        try
        {
            return (Table?)property.GetValue(owner);
        }
        catch (TargetInvocationException refusal) when (refusal.InnerException is InputException or TrackingException)
        {
            // A ring without impedance has no induced voltage, for example. Running the code will say so.
            return null;
        }
    }
}
