using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace Blond.Workbench.Scripts;

/// <summary>
/// <c>table["x"]</c> copies the whole column, so a loop over <c>table["x"][i]</c> would take quadratic time. Where code that may
/// run many times wants only one cell or the length, this rewrites it to <c>table["x", i]</c> or <c>table.LengthOf("x")</c>.
/// </summary>
/// <remarks>The rewritten code keeps its line numbers. It is only run: errors and warnings come from the code as it was written.</remarks>
internal static class CellReads
{
    /// <summary>The new text of each file that has such reads, by its path. The code must have no compile errors.</summary>
    public static Dictionary<string, SourceText> WithoutCopies(Compilation compilation)
    {
        Dictionary<string, SourceText> texts = [];
        foreach (var tree in compilation.SyntaxTrees)
        {
            var model = compilation.GetSemanticModel(tree);
            var accesses = tree.GetRoot().DescendantNodes().OfType<ElementAccessExpressionSyntax>().Where(MayRepeat);
            TextChange[] changes = [.. accesses.SelectMany(access => ChangesAt(access, model)).OrderBy(change => change.Span.Start)];
            if (changes.Length > 0)
            {
                texts[tree.FilePath] = tree.GetText().WithChanges(changes);
            }
        }

        return texts;
    }

    // A single copy costs less than compiling the code a second time.
    private static bool MayRepeat(SyntaxNode code) => code.FunctionAround() is not null || code.Ancestors().Any(CodeFacts.IsLoop);

    private static TextChange[] ChangesAt(ElementAccessExpressionSyntax column, SemanticModel model)
    {
        var name = column.ArgumentList;
        switch (column.Parent)
        {
            case ElementAccessExpressionSyntax cell when IsColumn(column, model) && ReadsOneRow(cell, model):
                return [new(name.CloseBracketToken.Span, ","), new(cell.ArgumentList.OpenBracketToken.Span, " ")];

            // Outside a comparison or a sum, "Length" may also name a member of a tuple or of an anonymous type.
            case MemberAccessExpressionSyntax { Name.Identifier.Text: nameof(Array.Length), Parent: BinaryExpressionSyntax } length
                when IsColumn(column, model):
                return
                [
                    new(name.OpenBracketToken.Span, $".{nameof(Table.LengthOf)}("),
                    new(name.CloseBracketToken.Span, ")"),
                    new(length.OperatorToken.Span, ""),
                    new(length.Name.Span, ""),
                ];
            default:
                return [];
        }
    }

    private static bool IsColumn(ElementAccessExpressionSyntax access, SemanticModel model) =>
        model.GetSymbolInfo(access).Symbol is IPropertySymbol { ContainingType.Name: nameof(Table), Type: IArrayTypeSymbol } indexer
        && indexer.IsOurs();

    private static bool ReadsOneRow(ElementAccessExpressionSyntax cell, SemanticModel model)
    {
        var row = model.GetTypeInfo(cell.ArgumentList.Arguments[0].Expression).Type;
        var isRow = row is { SpecialType: SpecialType.System_Int32 or SpecialType.System_Int64 } or { Name: nameof(Index) };
        var use = cell.Ancestors().First(node => node is not ParenthesizedExpressionSyntax);
        var isReference = use is RefExpressionSyntax || (use is ArgumentSyntax argument && !argument.RefKindKeyword.IsKind(SyntaxKind.None));
        return isRow && !isReference && model.GetOperation(cell)?.Writer() is null;
    }
}
