using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Blond.Workbench.Scripts;

/// <summary>Finds top-level variables that are used before their declaration.</summary>
/// <remarks>
/// In a script they are fields, so the compiler accepts that, and the script reads a silent zero.
/// The rule here is that of C#'s local variables.
/// </remarks>
internal sealed class EarlyUses
{
    private readonly Compilation compilation;

    // Loaded files come first, which is the order in which they run.
    private readonly List<SemanticModel> models;
    private readonly Dictionary<ISymbol, ISymbol[]> usedByFunction = new(SymbolEqualityComparer.Default);

    private EarlyUses(BoundCode code)
    {
        compilation = code.Compilation;
        models = [.. code.Models];
    }

    public static IEnumerable<Mistake> Find(BoundCode code) => new EarlyUses(code).Find();

    private static bool IsInLambda(SyntaxNode use, SyntaxNode declaration) =>
        use.Ancestors().OfType<AnonymousFunctionExpressionSyntax>().Any(lambda => lambda.Ancestors().Contains(declaration));

    private static bool IsNameof(SyntaxNode node) =>
        node is InvocationExpressionSyntax { Expression: IdentifierNameSyntax { Identifier.ValueText: "nameof" } };

    private IEnumerable<Mistake> Find()
    {
        var topLevel = models.SelectMany(model => model.SyntaxTree.GetRoot().ChildNodes());
        var statements = topLevel.Where(node => node is GlobalStatementSyntax or FieldDeclarationSyntax);
        foreach (var (use, member) in statements.SelectMany(Uses))
        {
            if (Reach(member).OfType<IFieldSymbol>().FirstOrDefault(variable => IsEarly(use, variable)) is { } early)
            {
                var subject = member is IFieldSymbol ? $"'{early.Name}' is used" : $"'{member.Name}' uses '{early.Name}'";
                var place = Mistake.LineOf(early.Locations[0]);
                var message = $"{subject} before its declaration at {place}, when it has no value yet. Declare it before this line runs.";
                yield return new Mistake(use.GetLocation(), message);
            }
        }
    }

    private bool IsEarly(SyntaxNode use, IFieldSymbol variable)
    {
        var declaration = variable.DeclaringSyntaxReferences[0].GetSyntax();
        if (use.SyntaxTree != declaration.SyntaxTree)
        {
            return Order(use.SyntaxTree) < Order(declaration.SyntaxTree);
        }

        // In "var (a, b) = (1, a);" the value arrives at the end of the assignment. A lambda may call itself.
        var assignments = declaration.Ancestors().OfType<AssignmentExpressionSyntax>();
        var assigned = assignments.FirstOrDefault(assignment => assignment.Left.Span.Contains(declaration.Span)) ?? declaration;
        return use.SpanStart < assigned.Span.End && !IsInLambda(use, assigned);
    }

    private int Order(SyntaxTree tree) => models.FindIndex(model => model.SyntaxTree == tree);

    /// <summary>The member itself and, for a function or a property, all that it uses, directly or not.</summary>
    private List<ISymbol> Reach(ISymbol member)
    {
        List<ISymbol> reached = [member];
        for (var i = 0; i < reached.Count; i++)
        {
            if (reached[i] is not IFieldSymbol and var function)
            {
                if (!usedByFunction.TryGetValue(function, out var used))
                {
                    var uses = function.DeclaringSyntaxReferences.SelectMany(body => Uses(body.GetSyntax()));
                    used = [.. uses.Select(inner => inner.Member)];
                    usedByFunction[function] = used;
                }

                reached.AddRange([.. used.Except(reached, SymbolEqualityComparer.Default)]);
            }
        }

        return reached;
    }

    /// <summary>The top-level variables, functions and properties that a piece of code names.</summary>
    /// <remarks>Constants and static fields are left out, since they are ready from the start.</remarks>
    private IEnumerable<(SyntaxNode Use, ISymbol Member)> Uses(SyntaxNode code) =>
        from name in code.DescendantNodes(node => !IsNameof(node)).OfType<SimpleNameSyntax>()
        where !compilation.ScriptClass!.GetMembers(name.Identifier.ValueText).IsEmpty
        let member = models[Order(code.SyntaxTree)].GetSymbolInfo(name).Symbol?.OriginalDefinition
        where member is { IsStatic: false } and (IFieldSymbol or IMethodSymbol { MethodKind: MethodKind.Ordinary } or IPropertySymbol)
            && SymbolEqualityComparer.Default.Equals(member.ContainingType, compilation.ScriptClass)
        select ((SyntaxNode)name, member);
}
