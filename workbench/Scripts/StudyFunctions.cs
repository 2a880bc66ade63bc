using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Blond.Workbench.Scripts;

/// <summary>Tells the functions of <see cref="Study"/> from a script's own functions of the same names.</summary>
internal static class StudyFunctions
{
    /// <summary>The functions that call the script's code for points, and store the results.</summary>
    public static string[] WithPoints { get; } = [nameof(Study.Scan), nameof(Study.Threshold), nameof(Study.Minimize)];

    /// <summary>The method that <paramref name="name"/> refers to, if it is this function of <see cref="Study"/>; else null.</summary>
    public static IMethodSymbol? Named(string function, SimpleNameSyntax name, SemanticModel model)
    {
        if (name.Identifier.ValueText != function)
        {
            return null;
        }

        var method = model.GetSymbolInfo(name).Symbol as IMethodSymbol;
        return method?.ContainingType.ToDisplayString() == typeof(Study).FullName ? method : null;
    }
}
