using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Blond.Workbench.Scripts;

/// <summary>Finds the calls of <c>Param</c>, so that a bad <c>--set</c> is refused before the script runs at all.</summary>
internal static class ParameterSites
{
    private static readonly string Anything = ParameterCall.Computed.ToString();

    public static IEnumerable<ParameterSite> Find(Compilation compilation) =>
        compilation.SyntaxTrees.SelectMany(tree => Find(compilation.GetSemanticModel(tree))).Distinct();

    private static IEnumerable<ParameterSite> Find(SemanticModel model)
    {
        foreach (var name in model.SyntaxTree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>())
        {
            if (StudyFunctions.Named(nameof(Study.Param), name, model) is { } method)
            {
                yield return new ParameterSite(PatternOfCall(name, model), TypeName(method.TypeArguments[0]));
            }
        }
    }

    private static string PatternOfCall(SimpleNameSyntax param, SemanticModel model)
    {
        var callee = param.Parent is MemberAccessExpressionSyntax ? param.Parent : param;
        if (callee.Parent is InvocationExpressionSyntax invocation && model.GetOperation(invocation) is IInvocationOperation call)
        {
            return Pattern(call.Argument(0));
        }

        // Handed on as a delegate, Param may be called with any name.
        return Anything;
    }

    /// <summary>The text of a string expression, with <see cref="ParameterCall.Computed"/> for each part that is no constant.</summary>
    public static string Pattern(IOperation name) => name switch
    {
        { ConstantValue: { HasValue: true, Value: string text } } => text,
        IBinaryOperation { OperatorKind: BinaryOperatorKind.Add, OperatorMethod: null } sum =>
            Pattern(sum.LeftOperand) + Pattern(sum.RightOperand),
        IInterpolatedStringOperation text => string.Concat(text.Parts.Select(PatternOfPart)),
        _ => Anything,
    };

    private static string PatternOfPart(IInterpolatedStringContentOperation part) =>
        part is IInterpolatedStringTextOperation fixedPart ? Pattern(fixedPart.Text) : Anything;

    // The name as reflection writes it. A generic type, such as long?, gets none, and is checked when the script reads the value.
    private static string TypeName(ITypeSymbol type) => type switch
    {
        not INamedTypeSymbol { IsGenericType: false } => "",
        { ContainingType: { } outer } => $"{TypeName(outer)}+{type.MetadataName}",
        { ContainingNamespace.IsGlobalNamespace: true } => type.MetadataName,
        _ => $"{type.ContainingNamespace.ToDisplayString()}.{type.MetadataName}",
    };
}
