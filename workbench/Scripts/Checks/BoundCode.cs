using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Blond.Workbench.Scripts;

/// <summary>A script, or a cell with those before it, as the operations that the compiler has made of it.</summary>
internal sealed class BoundCode
{
    // Each cell is bound once, however many cells follow it.
    private static readonly ConditionalWeakTable<Compilation, Submission> Submissions = [];

    // In the order in which they run. The last is the one that is being checked.
    private readonly List<Submission> submissions = [];

    /// <param name="compilation">The script or the cell.</param>
    /// <param name="isOpenEnded">Whether cells may follow that are not known yet.</param>
    public BoundCode(Compilation compilation, bool isOpenEnded)
    {
        Compilation = compilation;
        IsOpenEnded = isOpenEnded;
        for (var cell = compilation; cell is not null; cell = cell.ScriptCompilationInfo?.PreviousScriptCompilation)
        {
            submissions.Insert(0, Submissions.GetValue(cell, key => new Submission(key)));
        }
    }

    public Compilation Compilation { get; }

    /// <summary>Whether cells may follow that are not known yet, and that read or change the top-level variables.</summary>
    public bool IsOpenEnded { get; }

    /// <summary>One for each file of the script or the cell. Loaded files come first, which is the order in which they run.</summary>
    public IReadOnlyList<SemanticModel> Models => submissions[^1].Models;

    /// <summary>The operations of the script or the cell itself.</summary>
    public IReadOnlyList<IOperation> Operations => submissions[^1].Operations;

    /// <summary>The operations of the earlier cells, and then <see cref="Operations"/>.</summary>
    public IEnumerable<IOperation> OperationsSoFar => submissions.SelectMany(submission => submission.Operations);

    /// <summary>False for the code of an earlier cell.</summary>
    public bool IsNew(IOperation operation) => Compilation.ContainsSyntaxTree(operation.Syntax.SyntaxTree);

    /// <summary>Every mention of a variable or a property, and every call of a function.</summary>
    public IEnumerable<IOperation> UsesOf(ISymbol symbol) =>
        submissions.SelectMany(submission => submission.Uses[symbol.OriginalDefinition]);

    /// <summary>What a variable is given in its declaration; null if it is given nothing there.</summary>
    public IOperation? FirstValueOf(ISymbol variable)
    {
        if (variable.Declaration() is not VariableDeclaratorSyntax { Initializer: { } initializer })
        {
            return null;
        }

        var model = AllModels().FirstOrDefault(model => model.SyntaxTree == initializer.SyntaxTree);
        return (model?.GetOperation(initializer) as ISymbolInitializerOperation)?.Value;
    }

    /// <summary>Whether one piece of code stands wholly after another, perhaps in a later file or cell.</summary>
    public bool IsAfter(SyntaxNode later, SyntaxNode earlier)
    {
        if (later.SyntaxTree == earlier.SyntaxTree)
        {
            return later.SpanStart >= earlier.Span.End;
        }

        var trees = AllModels().Select(model => model.SyntaxTree).ToList();
        return trees.IndexOf(later.SyntaxTree) > trees.IndexOf(earlier.SyntaxTree);
    }

    private IEnumerable<SemanticModel> AllModels() => submissions.SelectMany(submission => submission.Models);

    private sealed class Submission
    {
        public Submission(Compilation compilation)
        {
            Models = [.. compilation.SyntaxTrees.Select(tree => compilation.GetSemanticModel(tree))];
            foreach (var model in Models)
            {
                AddOperationsBelow(model.SyntaxTree.GetRoot(), model);
            }

            Uses = Operations.ToLookup(operation => operation.Symbol(), SymbolEqualityComparer.Default);
        }

        public SemanticModel[] Models { get; }

        public List<IOperation> Operations { get; } = [];

        public ILookup<ISymbol?, IOperation> Uses { get; }

        private void AddOperationsBelow(SyntaxNode parent, SemanticModel model)
        {
            foreach (var node in parent.ChildNodes())
            {
                var isCode = node is StatementSyntax or EqualsValueClauseSyntax or ArrowExpressionClauseSyntax
                    or ConstructorInitializerSyntax or PrimaryConstructorBaseTypeSyntax;
                if (isCode && model.GetOperation(node) is { } root)
                {
                    Operations.AddRange(root.DescendantsAndSelf());
                }
                else
                {
                    AddOperationsBelow(node, model);
                }
            }
        }
    }
}
