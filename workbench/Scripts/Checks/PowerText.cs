using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Blond.Workbench.Scripts;

/// <summary>Reads the code on both sides of a <c>^</c> or a <c>**</c> as the power that its author means.</summary>
/// <remarks>
/// A power binds tighter than any operator that C# reads there:
/// in <c>2*10^11</c> the base is 10, though the left operand is <c>2*10</c>.
/// </remarks>
internal sealed class PowerText(ExpressionSyntax left, ExpressionSyntax right)
{
    private const int MostDigitsOfACount = 18;

    public ExpressionSyntax Base { get; } = Last(left);

    public ExpressionSyntax Exponent { get; } = First(right);

    /// <summary>How to write the power in C#, as a sentence.</summary>
    public string Remedy
    {
        get
        {
            var call = $"Math.Pow({AsArgument(Base)}, {AsArgument(Exponent)})";
            var isPlainExponent = int.TryParse(Exponent.ToString(), CultureInfo.InvariantCulture, out var exponent);
            return PlainNumber(Base) switch
            {
                10 when isPlainExponent => $"Write {Scientific(exponent)}, or use {call}.",
                2 when isPlainExponent && exponent is >= 0 and < 31 => Invariant($"Write {call}, or {1 << exponent} for a count."),
                _ => $"Write {call}.",
            };
        }
    }

    /// <summary>The value of a whole number that is written in decimal digits; null for all else.</summary>
    public static long? PlainNumber(ExpressionSyntax expression) =>
        expression is LiteralExpressionSyntax { Token: { Value: int or long } token } && !IsBitPattern(token)
            ? Convert.ToInt64(token.Value, CultureInfo.InvariantCulture)
            : null;

    public static bool IsBitPattern(SyntaxToken token) => token.Text is ['0', 'x' or 'X' or 'b' or 'B', ..];

    private static ExpressionSyntax Last(ExpressionSyntax expression) => expression switch
    {
        BinaryExpressionSyntax binary => Last(binary.Right),
        PrefixUnaryExpressionSyntax signed => Last(signed.Operand),
        _ => expression,
    };

    private static ExpressionSyntax First(ExpressionSyntax expression) => expression switch
    {
        BinaryExpressionSyntax binary => First(binary.Left),

        // The unit in "10^8.m" belongs to the whole power.
        MemberAccessExpressionSyntax { Expression: LiteralExpressionSyntax number } => number,
        _ => expression,
    };

    private static string AsArgument(ExpressionSyntax expression) =>
        Mistake.Quote(expression is ParenthesizedExpressionSyntax brackets ? brackets.Expression : expression);

    private string Scientific(int exponent)
    {
        var mantissa = left is BinaryExpressionSyntax { Left: LiteralExpressionSyntax number } && left.IsKind(SyntaxKind.MultiplyExpression)
            && decimal.TryParse(number.Token.Text, CultureInfo.InvariantCulture, out var written) ? written : 1;
        var scientific = Invariant($"{mantissa}e{exponent}");
        if (exponent is < 0 or > MostDigitsOfACount || !decimal.IsInteger(mantissa))
        {
            return scientific;
        }

        var count = Invariant($"{(double)mantissa * Math.Pow(10, exponent):N0}").Replace(',', '_');
        return $"{scientific} ({count} for a count)";
    }
}
