using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Blond.Workbench.Format1;

/// <summary>
/// The part of a script that can bear on its scans, or on its simulations' runs. It goes by names alone, and in doubt takes
/// more.
/// </summary>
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
    /// <param name="mostWorkingStatements">
    /// The slice ends after this many statements that scan or track. What follows them is taken for work that was added later.
    /// </param>
    public SourceSlice(IEnumerable<string> texts, StoredWorkKind kind, int mostWorkingStatements = int.MaxValue)
    {
        isOfRuns = kind == StoredWorkKind.Checkpoint;
        foreach (var text in texts)
        {
            AddPieces(text);
        }

        declared.UnionWith(pieces.SelectMany(piece => piece.Declares));
        var workers = FindWorkers();
        Piece[] working = [.. pieces.Where(piece => piece.IsStatement && workers.Contains(piece)).Take(mostWorkingStatements)];
        WorkingStatements = working.Length;

        // A statement after the last working one runs too late to matter. A function or a type may stand anywhere.
        var end = working.Length == 0 ? pieces.Count : pieces.IndexOf(working[^1]) + 1;
        Piece[] candidates = [.. pieces.Where((piece, index) => index < end || !piece.IsStatement)];

        HashSet<Piece> kept = [.. working, .. candidates.Where(MattersEvenIfUnnamed)];
        AddDeclarationsNeeded(kept, candidates);
        Pieces = [.. candidates.Where(kept.Contains).Select(piece => piece.Tokens)];
    }

    /// <summary>The statements and declarations that count, each as its tokens.</summary>
    public IReadOnlyList<SyntaxToken[]> Pieces { get; }

    /// <summary>How many of the slice's statements scan or track.</summary>
    public int WorkingStatements { get; }

    /// <summary>Adds the candidates that declare a name which a kept piece uses, and then those that these need in turn.</summary>
    private static void AddDeclarationsNeeded(HashSet<Piece> kept, Piece[] candidates)
    {
        int countBefore;
        do
        {
            countBefore = kept.Count;
            HashSet<string> needed = [.. kept.SelectMany(piece => piece.Names)];
            kept.UnionWith(candidates.Where(piece => piece.Declares.Any(needed.Contains)));
        }
        while (kept.Count > countBefore);
    }

    private static bool CanChangeVariables(SyntaxNode code) => code.DescendantNodesAndSelf().Any(node =>
        node is InvocationExpressionSyntax or BaseObjectCreationExpressionSyntax
        || node is AssignmentExpressionSyntax or PostfixUnaryExpressionSyntax
        || node.Kind() is SyntaxKind.PreIncrementExpression or SyntaxKind.PreDecrementExpression);

    private static string? NameDeclaredBy(SyntaxNode node) => node switch
    {
        VariableDeclaratorSyntax variable when IsOfScript(variable) => variable.Identifier.ValueText,
        SingleVariableDesignationSyntax variable => variable.Identifier.ValueText,
        MethodDeclarationSyntax { Parent: CompilationUnitSyntax } function => function.Identifier.ValueText,
        MethodDeclarationSyntax method when IsExtension(method) => method.Identifier.ValueText,
        PropertyDeclarationSyntax { Parent: CompilationUnitSyntax } property => property.Identifier.ValueText,
        BaseTypeDeclarationSyntax type => type.Identifier.ValueText,
        DelegateDeclarationSyntax function => function.Identifier.ValueText,
        _ => null,
    };

    // A variable at the top level of a script is parsed as a field.
    private static bool IsOfScript(VariableDeclaratorSyntax variable) =>
        variable.Parent?.Parent is FieldDeclarationSyntax { Parent: CompilationUnitSyntax };

    private static bool IsExtension(MethodDeclarationSyntax method) =>
        method.ParameterList.Parameters.Any(parameter => parameter.Modifiers.Any(SyntaxKind.ThisKeyword));

    // Showing or saving something changes no result, unless its arguments assign, scan or call the script's own functions.
    private static bool OnlyPutsOut(GlobalStatementSyntax statement)
    {
        if (statement.Statement is not ExpressionStatementSyntax { Expression: InvocationExpressionSyntax call }
            || !OutputNames.Contains(call.GetFirstToken().ValueText))
        {
            return false;
        }

        var assigns = call.DescendantNodes()
            .Any(node => node is AssignmentExpressionSyntax or PostfixUnaryExpressionSyntax or DeclarationExpressionSyntax);
        var ownFunctions = statement.Parent!.ChildNodes().OfType<MethodDeclarationSyntax>();
        HashSet<string> functionNames = [.. ownFunctions.Select(function => function.Identifier.ValueText), .. ScanNames];
        var callsFunction = call.DescendantTokens().Any(token => functionNames.Contains(token.ValueText));
        return !assigns && !callsFunction;
    }

    private bool MattersEvenIfUnnamed(Piece piece) =>
        piece.HasEffect && (piece.Declares.Length == 0 || piece.Names.Any(declared.Contains));

    private void AddPieces(string text)
    {
        var tree = CSharpSyntaxTree.ParseText(text, new CSharpParseOptions(kind: SourceCodeKind.Script));
        var root = tree.GetCompilationUnitRoot();
        foreach (var directive in root.Usings)
        {
            pieces.Add(new Piece([.. directive.DescendantTokens()], Declares: [], IsStatement: false, HasEffect: true));
        }

        pieces.AddRange(root.Members.SelectMany(Split));
    }

    private IEnumerable<Piece> Split(MemberDeclarationSyntax member)
    {
        if (member is GlobalStatementSyntax statement)
        {
            return SplitTupleDeclaration(statement) ?? [PieceOf(isStatement: true, hasEffect: !OnlyPutsOut(statement), statement)];
        }

        if (member is FieldDeclarationSyntax field)
        {
            var runsInPlace = !field.Modifiers.Any(SyntaxKind.ConstKeyword) && !field.Modifiers.Any(SyntaxKind.StaticKeyword);
            return [PieceOf(isStatement: runsInPlace, hasEffect: CanChangeVariables(field), field)];
        }

        return [PieceOf(isStatement: false, hasEffect: false, member)];
    }

    /// <summary>
    /// Takes <c>var (turns, gain) = (…, …);</c> as two declarations, since only one of them may count. Null for any other
    /// statement.
    /// </summary>
    private IEnumerable<Piece>? SplitTupleDeclaration(GlobalStatementSyntax statement)
    {
        if (statement.Statement is ExpressionStatementSyntax { Expression: AssignmentExpressionSyntax assignment }
            && assignment.Left is DeclarationExpressionSyntax { Designation: ParenthesizedVariableDesignationSyntax names }
            && assignment.Right is TupleExpressionSyntax values
            && names.Variables.Count == values.Arguments.Count)
        {
            return names.Variables.Zip(
                values.Arguments, (name, value) => PieceOf(isStatement: true, CanChangeVariables(value), name, value));
        }

        return null;
    }

    private Piece PieceOf(bool isStatement, bool hasEffect, params SyntaxNode[] code)
    {
        var tokens = code.SelectMany(node => node.DescendantTokens(descendIntoChildren: inner => !IsLengthOfRun(inner)));
        var declares = code.SelectMany(node => node.DescendantNodesAndSelf()).Select(NameDeclaredBy).OfType<string>();
        return new Piece([.. tokens], [.. declares], isStatement, hasEffect);
    }

    // A checkpoint's slice leaves out the arguments of Run and RunUntil: how far a run goes is compared with the calls that
    // the checkpoint holds.
    private bool IsLengthOfRun(SyntaxNode node) => isOfRuns
        && node is ArgumentListSyntax { Parent: InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax callee } }
        && RunNames.Contains(callee.Name.Identifier.ValueText)
        && callee.Expression.ToString() != "Task";

    /// <summary>The pieces that scan or track, by themselves or through a function, a lambda or a query that does.</summary>
    private HashSet<Piece> FindWorkers()
    {
        HashSet<string> workingNames = [.. isOfRuns ? RunNames : ScanNames];
        HashSet<Piece> workers = [];
        int countBefore;
        do
        {
            countBefore = workers.Count;
            workers.UnionWith(pieces.Where(piece => piece.Names.Any(workingNames.Contains)));

            // A function, a lambda or a query does its work where it is used, so a piece that names it is a worker too.
            var deferred = workers.Where(worker => !worker.IsStatement || worker.PutsWorkOff(workingNames)).ToArray();
            foreach (var worker in deferred)
            {
                workingNames.UnionWith(worker.Declares.Length > 0 ? worker.Declares : worker.Names.Where(declared.Contains));
            }
        }
        while (workers.Count > countBefore);

        return workers;
    }

    /// <summary>A statement or a declaration at the top level of the script.</summary>
    /// <param name="Tokens">Its code, without comments and layout.</param>
    /// <param name="Declares">The names that it gives to the rest of the script.</param>
    /// <param name="IsStatement">Whether it runs in its place, unlike a function or a type.</param>
    /// <param name="HasEffect">Whether it may matter although nothing names it.</param>
    private sealed record Piece(SyntaxToken[] Tokens, string[] Declares, bool IsStatement, bool HasEffect)
    {
        /// <summary>The names that it uses.</summary>
        public string[] Names { get; } =
            [.. Tokens.Where(token => token.Parent is SimpleNameSyntax).Select(token => token.ValueText).Distinct()];

        /// <summary>Whether one of these names stands in a lambda or a query, which may run later than this piece.</summary>
        public bool PutsWorkOff(HashSet<string> names) => Tokens.Any(token => names.Contains(token.ValueText) && MayRunLater(token));

        private static bool MayRunLater(SyntaxToken token)
        {
            var ancestors = token.Parent!.Ancestors();
            var outermost = ancestors.LastOrDefault(node => node is AnonymousFunctionExpressionSyntax or QueryExpressionSyntax);
            if (outermost is null)
            {
                return false;
            }

            // An argument of Scan or Threshold has run by the time that the call returns.
            var call = outermost.Parent?.Parent?.Parent as InvocationExpressionSyntax;
            return call is null || !ScanNames.Contains(call.Expression.ToString());
        }
    }
}
