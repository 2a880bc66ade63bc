using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Blond.Workbench.Scripts;

/// <summary>Finds the calls of <c>Scan</c> and <c>Threshold</c>, and hashes for each the code that can bear on it: every declaration, and the statements up to the last that can make the call.</summary>
/// <remarks>In doubt more code is taken. That costs time, where less would mix the results of different physics.</remarks>
internal sealed class ScanSites
{
    private readonly IReadOnlyList<Compilation> compilations;
    private readonly IReadOnlyList<string> libraries;

    // In the order of execution: loaded files come first.
    private readonly MemberDeclarationSyntax[] members;

    private ScanSites(IReadOnlyList<Compilation> compilations, IEnumerable<SourceFile> sources)
    {
        (this.compilations, libraries) = (compilations, [.. sources.Where(source => source.IsAssembly).Select(source => source.Sha256)]);
        members = [.. Roots.SelectMany(root => root.Members)];
    }

    private IEnumerable<CompilationUnitSyntax> Roots => compilations.SelectMany(compilation => compilation.SyntaxTrees).Select(tree => tree.GetCompilationUnitRoot());

    /// <summary>In the order that <see cref="ScanSettings.Sites"/> needs.</summary>
    /// <param name="compilations">That of a script, or those of a notebook's cells in their order.</param>
    /// <param name="sources">Of these files only the libraries count.</param>
    public static IEnumerable<ScanSite> Find(IReadOnlyList<Compilation> compilations, IEnumerable<SourceFile> sources) => new ScanSites(compilations, sources).Find();

    private static bool IsStatement(MemberDeclarationSyntax member) =>
        member is GlobalStatementSyntax || (member is FieldDeclarationSyntax && !member.Modifiers.Any(SyntaxKind.ConstKeyword) && !member.Modifiers.Any(SyntaxKind.StaticKeyword));

    private static IEnumerable<string> Identifiers(SyntaxNode node) => node.DescendantTokens().Where(token => token.IsKind(SyntaxKind.IdentifierToken)).Select(token => token.ValueText);

    // Whether a value of this type is sure to hold no code that is yet to run, as a delegate or a query does.
    private static bool IsPlainData(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => IsPlainData(array.ElementType),
        { IsAnonymousType: true } => type.GetMembers().OfType<IPropertySymbol>().All(property => IsPlainData(property.Type)),
        INamedTypeSymbol { Name: "List" or "Dictionary" or "ValueTuple" or "Nullable", IsGenericType: true } generic => generic.TypeArguments.All(IsPlainData),
        _ => type.TypeKind == TypeKind.Enum || type.SpecialType is >= SpecialType.System_Boolean and <= SpecialType.System_String
            || (type.ContainingAssembly?.Name == nameof(Blond) && type.Name != nameof(Simulation)),
    };

    private IEnumerable<ScanSite> Find() =>
        from index in Enumerable.Range(0, members.Length)
        from name in members[index].DescendantNodes().OfType<SimpleNameSyntax>()
        where IsScanOrThreshold(name)
        let call = (name.Parent is MemberAccessExpressionSyntax access ? access : (SyntaxNode)name).Parent as InvocationExpressionSyntax
        where call is null || !IsInsidePoint(call)
        let last = LastStatement(index, call)
        orderby last
        select new ScanSite(NamePattern(call), Hash(last), name.Identifier.ValueText == nameof(Study.Scan));

    private SemanticModel Model(SyntaxNode node) => compilations.First(compilation => compilation.ContainsSyntaxTree(node.SyntaxTree)).GetSemanticModel(node.SyntaxTree);

    private bool IsScanOrThreshold(SimpleNameSyntax name) =>
        name.Identifier.ValueText is nameof(Study.Scan) or nameof(Study.Threshold)
        && Model(name).GetSymbolInfo(name).Symbol is IMethodSymbol method && method.ContainingType.ToDisplayString() == typeof(Study).FullName;

    // Such a call takes its fingerprint from the point.
    private bool IsInsidePoint(SyntaxNode call) => call.Ancestors().OfType<AnonymousFunctionExpressionSyntax>().Any(function =>
        function.Parent is ArgumentSyntax { Parent.Parent: InvocationExpressionSyntax { Expression: SimpleNameSyntax outer } } && IsScanOrThreshold(outer));

    private string NamePattern(InvocationExpressionSyntax? call) =>
        call is not null && Model(call).GetOperation(call) is IInvocationOperation operation
            && operation.Arguments.FirstOrDefault(argument => argument.Parameter is { Ordinal: 0, Type.SpecialType: SpecialType.System_String }) is { } name
            ? ParameterSites.Pattern(name.Value)
            : ParameterCall.Computed.ToString();

    // A call inside a function, a lambda or a query is made by whatever names that, or a variable that may hold it.
    private int LastStatement(int index, InvocationExpressionSyntax? call)
    {
        if (members.Any(member => member is GlobalStatementSyntax { Statement: LabeledStatementSyntax }))
        {
            return members.Length;
        }

        if (call is not null && IsStatement(members[index]) && !call.Ancestors().Any(node => node is AnonymousFunctionExpressionSyntax or QueryExpressionSyntax or LocalFunctionStatementSyntax))
        {
            return index;
        }

        HashSet<int> callers = [index];
        HashSet<string> names = [];
        for (int[] added = [index]; added.Length > 0; callers.UnionWith(added))
        {
            names.UnionWith(added.SelectMany(caller => Handles(members[caller])));
            added = [.. Enumerable.Range(0, members.Length).Where(other => !callers.Contains(other) && Identifiers(members[other]).Any(names.Contains))];
        }

        return callers.Where(caller => IsStatement(members[caller])).DefaultIfEmpty(members.Length).Max();
    }

    // The names through which other code can reach what this member holds.
    private IEnumerable<string> Handles(MemberDeclarationSyntax member)
    {
        var variables = Identifiers(member).Where(name => compilations.SelectMany(compilation => compilation.ScriptClass!.GetMembers(name)).OfType<IFieldSymbol>().Any(field => !IsPlainData(field.Type)));
        return variables.Concat(member.DescendantNodesAndSelf().Select(node => node switch
        {
            MethodDeclarationSyntax method => method.Identifier.ValueText,
            PropertyDeclarationSyntax property => property.Identifier.ValueText,
            BaseTypeDeclarationSyntax type => type.Identifier.ValueText,
            _ => null,
        }).OfType<string>());
    }

    // A plot between two scans is as harmless as one after them, provided that it runs none of the script's own code.
    private bool OnlyShows(MemberDeclarationSyntax member) =>
        member is GlobalStatementSyntax { Statement: ExpressionStatementSyntax { Expression: InvocationExpressionSyntax { Expression: IdentifierNameSyntax { Identifier.ValueText: nameof(Study.Show) } } } }
        && member.DescendantNodes().All(node => node switch
        {
            AssignmentExpressionSyntax or PostfixUnaryExpressionSyntax or AwaitExpressionSyntax or DeclarationExpressionSyntax or PatternSyntax => false,
            PrefixUnaryExpressionSyntax prefix => prefix.IsKind(SyntaxKind.UnaryMinusExpression),
            SimpleNameSyntax name => Model(name).GetSymbolInfo(name).Symbol switch
            {
                IFieldSymbol field => IsPlainData(field.Type) || field.Type.Name == nameof(Simulation),
                { } symbol => symbol.Locations.All(place => place.IsInMetadata) && (symbol is IParameterSymbol || symbol.Name == nameof(Study.Show)
                    || symbol.ContainingAssembly?.Name == "Blond.Plots" || symbol.ContainingType?.Name is nameof(Table) || symbol.ContainingType?.ContainingType?.Name == nameof(Units)),
                _ => false,
            },
            _ => true,
        });

    // Tokens leave out comments and layout. Declarations come first, so that moving one within a script or a cell changes nothing.
    // Cells stay apart, since a later one may declare a name anew.
    private string Hash(int lastStatement)
    {
        SyntaxNode[] code = [.. Roots.SelectMany(root => root.Usings), .. members.Where(member => !IsStatement(member)), .. members.Take(lastStatement + 1).Where(member => IsStatement(member) && !OnlyShows(member))];
        var cells = compilations.Select(cell => code.Where(node => cell.ContainsSyntaxTree(node.SyntaxTree)).SelectMany(node => node.DescendantTokens()).Select(string? (token) => token.Text));
        return Digest.Of([.. libraries, .. cells.Where(tokens => tokens.Any()).SelectMany(tokens => tokens.Prepend(null)).Skip(1)]);
    }
}
