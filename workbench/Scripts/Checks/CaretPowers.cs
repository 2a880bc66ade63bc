using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Blond.Workbench.Scripts;

/// <summary>Finds a <c>^</c> between whole numbers that stands for a power, as in <c>2*10^11</c>. C# takes it for exclusive or.</summary>
internal static class CaretPowers
{
    public static IEnumerable<Mistake> Find(BoundCode code) => code.OperationsSoFar
        .OfType<IBinaryOperation>()
        .Where(binary => binary.OperatorKind == BinaryOperatorKind.ExclusiveOr && binary.Type.IsWhole())
        .Select(caret => Judge(code, caret))
        .OfType<Mistake>();

    private static Mistake? Judge(BoundCode code, IBinaryOperation caret)
    {
        var syntax = (BinaryExpressionSyntax)caret.Syntax;
        if (WorksOnBits(syntax))
        {
            return null;
        }

        var power = new PowerText(syntax.Left, syntax.Right);
        var text = Mistake.Quote(syntax);
        var value = caret.ConstantValue.HasValue ? Invariant($" is {caret.ConstantValue.Value}, since it") : "";
        var cause = $"{text}{value} takes the exclusive or of whole numbers, not a power";

        // Nobody flips the bits of a 10 or a 2, so "Macroparticles = 10^6" is refused although it stays whole. "1 ^ 2 ^ 4" joins flags.
        var isInAChain = power.Base.Parent != syntax && power.Base.Parent.IsKind(SyntaxKind.ExclusiveOrExpression);
        if (PowerText.PlainNumber(power.Base) is 10 or 2 && !isInAChain)
        {
            var pattern = Invariant($"0x{PowerText.PlainNumber(power.Base):X}");
            var message = $"{cause}. {power.Remedy} If exclusive or is meant, write {power.Base} as {pattern}.";
            return code.IsNew(caret) ? new(caret, message) : null;
        }

        // The square in "int Square(int n) => n^2" is as whole as an exclusive or, so its declaration proves nothing.
        var hasPlainExponent = PowerText.PlainNumber(power.Exponent) >= 2;
        if (WholeNumberFlow.ConversionOf(code, caret, trustsDeclarations: !hasPlainExponent) is not { } conversion)
        {
            return null;
        }

        var remedy = $"{power.Remedy} If exclusive or is meant, write ({caret.Type})({text}).";
        return WholeNumberFlow.Report(code, caret, conversion, cause, remedy);
    }

    // A mask in hexadecimal or binary, an unsigned number, a shift, a hash code or another operator on bits.
    private static bool WorksOnBits(BinaryExpressionSyntax caret) => caret.DescendantTokens().Any(token => token.Kind() switch
    {
        SyntaxKind.NumericLiteralToken => PowerText.IsBitPattern(token) || (token.Value is uint or ulong && char.IsLetter(token.Text[^1])),
        SyntaxKind.IdentifierToken => token.ValueText == nameof(GetHashCode),
        SyntaxKind.LessThanLessThanToken or SyntaxKind.GreaterThanGreaterThanToken => true,
        SyntaxKind.GreaterThanGreaterThanGreaterThanToken => true,
        SyntaxKind.AmpersandToken or SyntaxKind.BarToken or SyntaxKind.TildeToken => true,
        _ => false,
    });
}
