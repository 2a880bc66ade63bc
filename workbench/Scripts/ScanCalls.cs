using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Blond.Workbench.Scripts;

/// <summary>Counts the calls of <c>Scan</c>, so that <c>submit</c> knows whether there are points to share among jobs.</summary>
internal static class ScanCalls
{
    public static int CountIn(Compilation compilation) => compilation.SyntaxTrees.Sum(tree =>
    {
        var model = compilation.GetSemanticModel(tree);
        return tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>().Count(name => IsCallOf(nameof(Study.Scan), name, model) && !IsInsidePoint(name, model));
    });

    private static bool IsCallOf(string function, SimpleNameSyntax name, SemanticModel model) => name.Identifier.ValueText == function
        && model.GetSymbolInfo(name).Symbol is IMethodSymbol method && method.ContainingType.ToDisplayString() == typeof(Study).FullName;

    private static bool IsInsidePoint(SyntaxNode name, SemanticModel model) => name.Ancestors().OfType<AnonymousFunctionExpressionSyntax>().Any(function =>
        function.Parent is ArgumentSyntax { Parent.Parent: InvocationExpressionSyntax { Expression: SimpleNameSyntax outer } }
        && (IsCallOf(nameof(Study.Scan), outer, model) || IsCallOf(nameof(Study.Threshold), outer, model)));
}
