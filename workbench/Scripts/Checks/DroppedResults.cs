using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Blond.Workbench.Scripts;

/// <summary>Finds statements such as <c>ring.WithRf(rf);</c>, which make a changed copy and throw it away.</summary>
internal static class DroppedResults
{
    public static IEnumerable<Mistake> Find(BoundCode code)
    {
        foreach (var statement in code.Operations.OfType<IExpressionStatementOperation>())
        {
            // A cell's last expression has no semicolon, and is shown.
            var isShown = code.IsOpenEnded && statement.Syntax is ExpressionStatementSyntax { SemicolonToken.Span.IsEmpty: true };
            var expression = statement.Operation.WithoutConversions();
            var last = (expression as IConditionalAccessOperation)?.WhenNotNull ?? expression;
            if (!isShown && last is IInvocationOperation call && MakesChangedCopy(call))
            {
                yield return new(statement, Describe(call));
            }
        }
    }

    private static bool MakesChangedCopy(IInvocationOperation call)
    {
        var method = call.TargetMethod;
        if (call.Receiver()?.Type is not { } receiver || method.OriginalDefinition.ReturnType is not INamedTypeSymbol result)
        {
            return false;
        }

        if (method.IsLinq())
        {
            return result.Name is "IEnumerable" or "IOrderedEnumerable";
        }

        // Train and Fill give a list of bunches.
        var made = result is { Name: "IReadOnlyList", TypeArguments: [var item] } ? item : result;
        var original = method.IsExtensionMethod ? receiver : method.ContainingType;
        var isImmutable = method.IsOurs() || receiver.SpecialType == SpecialType.System_String;
        return isImmutable && SymbolEqualityComparer.Default.Equals(made, original);
    }

    private static string Describe(IInvocationOperation call)
    {
        var name = call.TargetMethod.Name;
        var receiver = call.Receiver()!.WithoutConversions();
        var original = Mistake.Quote(receiver.Syntax);
        var canBeAssigned = receiver.Symbol().IsVariable() && SymbolEqualityComparer.Default.Equals(receiver.Type, call.Type);
        var target = canBeAssigned ? original : "var result";
        return $"{name} leaves {original} as it is and returns a new value, which this statement throws away. " +
            $"Keep it: {target} = {original}.{name}(…). To drop it on purpose, put _ = before the call.";
    }
}
