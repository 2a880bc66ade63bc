using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Blond.Workbench.Scripts;

/// <summary>Counts the calls of <c>Scan</c>, so that <c>submit</c> knows whether there are points to share among jobs.</summary>
internal static class ScanCalls
{
    public static int CountIn(Compilation compilation) =>
        compilation.SyntaxTrees.Sum(tree => CountIn(compilation.GetSemanticModel(tree)));

    private static int CountIn(SemanticModel model)
    {
        var names = model.SyntaxTree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>();
        return names.Count(name => RefersTo(nameof(Study.Scan), name, model) && !IsInsidePoint(name, model));
    }

    private static bool RefersTo(string function, SimpleNameSyntax name, SemanticModel model) =>
        StudyFunctions.Named(function, name, model) is not null;

    /// <summary>Whether the name stands in a lambda that is an argument of <c>Scan</c> or of a search.</summary>
    private static bool IsInsidePoint(SyntaxNode name, SemanticModel model)
    {
        foreach (var lambda in name.Ancestors().OfType<AnonymousFunctionExpressionSyntax>())
        {
            if (lambda.Parent is not ArgumentSyntax { Parent.Parent: InvocationExpressionSyntax call })
            {
                continue;
            }

            if (call.Expression is SimpleNameSyntax callee && Array.Exists(StudyFunctions.WithPoints, function => RefersTo(function, callee, model)))
            {
                return true;
            }
        }

        return false;
    }
}
