using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Blond.Workbench.Format1;

/// <summary>The part of a script that can bear on its scans, or on its simulations' runs. It goes by names alone, and in doubt takes more.</summary>
internal sealed class SourceSlice
{
    private static readonly string[] RunNames = [nameof(Simulation.Run), nameof(Simulation.RunUntil)];
    private static readonly string[] ScanNames = [nameof(Study.Scan), nameof(Study.Threshold)];
    private static readonly string[] OutputNames = [nameof(Study.Show), nameof(Study.Save), nameof(Console)];

    private readonly bool isOfRuns;
    private readonly List<Piece> pieces = [];
    private readonly HashSet<string> declared = [];

    /// <param name="texts">The files or cells, in the order in which they run.</param>
    /// <param name="kind">The work to follow.</param>
    /// <param name="mostWorkingStatements">Ignores what follows so many statements that scan or track, as work that was added later.</param>
    public SourceSlice(IEnumerable<string> texts, StoredWorkKind kind, int mostWorkingStatements = int.MaxValue)
    {
        isOfRuns = kind == StoredWorkKind.Checkpoint;
        foreach (var text in texts)
        {
            var root = CSharpSyntaxTree.ParseText(text, new CSharpParseOptions(kind: SourceCodeKind.Script)).GetCompilationUnitRoot();
            pieces.AddRange(root.Usings.Select(directive => new Piece([.. directive.DescendantTokens()], [], IsStatement: false, HasEffect: true)));
            pieces.AddRange(root.Members.SelectMany(Split));
        }

        declared.UnionWith(pieces.SelectMany(piece => piece.Declares));
        var workers = FindWorkers();
        Piece[] statements = [.. pieces.Where(piece => piece.IsStatement && workers.Contains(piece)).Take(mostWorkingStatements)];
        WorkingStatements = statements.Length;
        var end = statements.Length == 0 ? pieces.Count : pieces.IndexOf(statements[^1]) + 1;
        Piece[] candidates = [.. pieces.Where((piece, index) => index < end || !piece.IsStatement)];

        HashSet<Piece> kept = [.. statements, .. candidates.Where(piece => piece.HasEffect && (piece.Declares.Length == 0 || piece.Names.Any(declared.Contains)))];
        for (var count = -1; count != kept.Count;)
        {
            count = kept.Count;
            HashSet<string> needed = [.. kept.SelectMany(piece => piece.Names)];
            kept.UnionWith(candidates.Where(piece => piece.Declares.Any(needed.Contains)));
        }

        Pieces = [.. candidates.Where(kept.Contains).Select(piece => piece.Tokens)];
    }

    /// <summary>The statements and declarations that count, each as its tokens.</summary>
    public IReadOnlyList<SyntaxToken[]> Pieces { get; }

    public int WorkingStatements { get; }

    private static bool CanChangeVariables(SyntaxNode code) => code.DescendantNodesAndSelf().Any(node =>
        node is InvocationExpressionSyntax or BaseObjectCreationExpressionSyntax or AssignmentExpressionSyntax or PostfixUnaryExpressionSyntax
        || node.Kind() is SyntaxKind.PreIncrementExpression or SyntaxKind.PreDecrementExpression);

    private static string? NameDeclaredBy(SyntaxNode node) => node switch
    {
        VariableDeclaratorSyntax variable when variable.Parent?.Parent is FieldDeclarationSyntax { Parent: CompilationUnitSyntax } => variable.Identifier.ValueText,
        SingleVariableDesignationSyntax variable => variable.Identifier.ValueText,
        MethodDeclarationSyntax method when method.Parent is CompilationUnitSyntax || method.ParameterList.Parameters.Any(IsThis) => method.Identifier.ValueText,
        PropertyDeclarationSyntax { Parent: CompilationUnitSyntax } property => property.Identifier.ValueText,
        BaseTypeDeclarationSyntax type => type.Identifier.ValueText,
        DelegateDeclarationSyntax function => function.Identifier.ValueText,
        _ => null,
    };

    private static bool IsThis(ParameterSyntax parameter) => parameter.Modifiers.Any(SyntaxKind.ThisKeyword);

    // Showing or saving something changes no result, unless its arguments call the script's own functions or assign.
    private static bool OnlyPutsOut(MemberDeclarationSyntax member)
    {
        var functions = member.Parent!.ChildNodes().OfType<MethodDeclarationSyntax>().Select(method => method.Identifier.ValueText).Concat(ScanNames).ToHashSet();
        return member is GlobalStatementSyntax { Statement: ExpressionStatementSyntax { Expression: InvocationExpressionSyntax call } }
            && OutputNames.Contains(call.GetFirstToken().ValueText)
            && !call.DescendantNodes().Any(node => node is AssignmentExpressionSyntax or PostfixUnaryExpressionSyntax or DeclarationExpressionSyntax)
            && !call.DescendantTokens().Any(token => functions.Contains(token.ValueText));
    }

    private IEnumerable<Piece> Split(MemberDeclarationSyntax member)
    {
        // "var (turns, gain) = (…, …);" is taken as two declarations, of which only one may count.
        if (member is GlobalStatementSyntax { Statement: ExpressionStatementSyntax { Expression: AssignmentExpressionSyntax assignment } }
            && assignment is { Left: DeclarationExpressionSyntax { Designation: ParenthesizedVariableDesignationSyntax names }, Right: TupleExpressionSyntax values }
            && names.Variables.Count == values.Arguments.Count)
        {
            return names.Variables.Zip(values.Arguments, (name, value) => PieceOf(isStatement: true, CanChangeVariables(value), name, value));
        }

        var isVariable = member is FieldDeclarationSyntax && !member.Modifiers.Any(SyntaxKind.ConstKeyword) && !member.Modifiers.Any(SyntaxKind.StaticKeyword);
        var hasEffect = member is GlobalStatementSyntax ? !OnlyPutsOut(member) : member is FieldDeclarationSyntax && CanChangeVariables(member);
        return [PieceOf(isVariable || member is GlobalStatementSyntax, hasEffect, member)];
    }

    private Piece PieceOf(bool isStatement, bool hasEffect, params SyntaxNode[] code)
    {
        // How far a run goes is compared with the calls that the checkpoint holds.
        bool IsLengthOfRun(SyntaxNode node) => isOfRuns && node.Parent is InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax callee }
            && node is ArgumentListSyntax && RunNames.Contains(callee.Name.Identifier.ValueText) && callee.Expression.ToString() != "Task";

        var declares = code.SelectMany(node => node.DescendantNodesAndSelf()).Select(NameDeclaredBy).OfType<string>();
        return new Piece([.. code.SelectMany(node => node.DescendantTokens(inner => !IsLengthOfRun(inner)))], [.. declares], isStatement, hasEffect);
    }

    /// <summary>The pieces that scan or track, by themselves or through a function, a lambda or a query that does.</summary>
    private HashSet<Piece> FindWorkers()
    {
        HashSet<string> names = [.. isOfRuns ? RunNames : ScanNames];
        HashSet<Piece> workers = [];
        for (var count = -1; count != workers.Count;)
        {
            count = workers.Count;
            workers.UnionWith(pieces.Where(piece => piece.Names.Any(names.Contains)));
            foreach (var worker in workers.Where(worker => !worker.IsStatement || worker.PutsWorkOff(names)).ToArray())
            {
                names.UnionWith(worker.Declares.Length > 0 ? worker.Declares : worker.Names.Where(declared.Contains));
            }
        }

        return workers;
    }

    /// <param name="Tokens">Its code, without comments and layout.</param>
    /// <param name="Declares">The names that it gives to the rest of the script.</param>
    /// <param name="IsStatement">Whether it runs in its place, unlike a function or a type.</param>
    /// <param name="HasEffect">Whether it may matter although nothing names it.</param>
    private sealed record Piece(SyntaxToken[] Tokens, string[] Declares, bool IsStatement, bool HasEffect)
    {
        public string[] Names { get; } =
            [.. Tokens.Where(token => token.Parent is SimpleNameSyntax).Select(token => token.ValueText).Distinct()];

        /// <summary>Whether one of these names stands in a lambda or a query that is no argument of a call with such a name.</summary>
        public bool PutsWorkOff(HashSet<string> names) => Tokens.Any(token => names.Contains(token.ValueText)
            && token.Parent!.Ancestors().LastOrDefault(node => node is AnonymousFunctionExpressionSyntax or QueryExpressionSyntax) is { } outermost
            && !(outermost.Parent?.Parent?.Parent is InvocationExpressionSyntax call && ScanNames.Contains(call.Expression.ToString())));
    }
}
