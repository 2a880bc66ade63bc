using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Blond.Workbench.Scripts;

/// <summary>Finds divisions of whole numbers that drop a remainder where a fraction is meant, as in <c>double x = 3/2</c>.</summary>
internal sealed class WholeDivisions(BoundCode code)
{
    public static IEnumerable<Mistake> Find(BoundCode code)
    {
        var divisions = new WholeDivisions(code);
        return code.OperationsSoFar.Select(divisions.Judge).OfType<Mistake>();
    }

    private static string AsFraction(BinaryExpressionSyntax division)
    {
        var left = Mistake.Quote(division.Left);
        var right = Mistake.Quote(division.Right);
        var slash = division.OperatorToken.HasTrailingTrivia ? " / " : "/";
        return division switch
        {
            { Left: LiteralExpressionSyntax { Token.Value: not char } number } => $"{number.Token.ValueText}.0{slash}{right}",
            { Right: LiteralExpressionSyntax { Token.Value: not char } number } => $"{left}{slash}{number.Token.ValueText}.0",
            _ => $"(double){left}{slash}{right}",
        };
    }

    private static bool AreSame(IOperation first, IOperation second) =>
        SyntaxFactory.AreEquivalent(first.Syntax, second.Syntax) && SymbolEqualityComparer.Default.Equals(first.Symbol(), second.Symbol());

    private static IEnumerable<IOperation> Factors(IOperation product) =>
        product.WithoutConversions() is IBinaryOperation { OperatorKind: BinaryOperatorKind.Multiply } binary
            ? Factors(binary.LeftOperand).Concat(Factors(binary.RightOperand))
            : [product.WithoutConversions()];

    // As n + 1 and n - 1 are of n.
    private static bool IsNeighbour(IOperation candidate, IOperation number) =>
        candidate is IBinaryOperation { OperatorKind: BinaryOperatorKind.Add or BinaryOperatorKind.Subtract } sum
        && sum.RightOperand.WithoutConversions().ConstantValue.Value is 1
        && AreSame(sum.LeftOperand, number);

    // "i / n * n" rounds down to a multiple of n, and "(i + n - 1) / n" rounds the quotient up.
    private static bool IsRounding(IBinaryOperation division)
    {
        var roundsDown = division.Parent is IBinaryOperation { OperatorKind: BinaryOperatorKind.Multiply } product
            && product.LeftOperand == division
            && AreSame(product.RightOperand, division.RightOperand);
        var roundsUp = division.LeftOperand is IBinaryOperation
        {
            OperatorKind: BinaryOperatorKind.Subtract,
            LeftOperand: IBinaryOperation { OperatorKind: BinaryOperatorKind.Add } sum,
            RightOperand.ConstantValue.Value: 1 or 1L,
        }
            && AreSame(sum.RightOperand, division.RightOperand);
        return roundsDown || roundsUp;
    }

    // "3/2 * turns" is a wrong number even where it stays whole.
    private static bool IsFractionOfAVariable(IBinaryOperation division)
    {
        var factor = division.Parent is IConversionOperation { IsImplicit: true } widened ? widened : (IOperation)division;
        return division.Syntax is BinaryExpressionSyntax { Left: LiteralExpressionSyntax, Right: LiteralExpressionSyntax }
            && factor.Parent is IBinaryOperation { OperatorKind: BinaryOperatorKind.Multiply, ConstantValue.HasValue: false }
                or ICompoundAssignmentOperation { OperatorKind: BinaryOperatorKind.Multiply };
    }

    private Mistake? Judge(IOperation operation) => operation switch
    {
        IBinaryOperation { OperatorKind: BinaryOperatorKind.Divide } division when division.Type.IsWhole() => Judge(division),
        ICompoundAssignmentOperation { OperatorKind: BinaryOperatorKind.Divide } division when division.Type.IsWhole() =>
            Judge(division),
        _ => null,
    };

    private Mistake? Judge(ICompoundAssignmentOperation division)
    {
        if (WholeNumberFlow.ConversionOf(code, division, trustsDeclarations: true) is not { } conversion)
        {
            return null;
        }

        var name = Mistake.Quote(division.Target.Syntax);
        var cause = $"{Mistake.Quote(division.Syntax)} divides whole numbers, which drops the remainder";
        var remedy = $"Declare {name} as double. If the remainder is meant to be dropped, declare it as {division.Type}.";
        return WholeNumberFlow.Report(code, division, conversion, cause, remedy);
    }

    private Mistake? Judge(IBinaryOperation division)
    {
        var syntax = (BinaryExpressionSyntax)division.Syntax;
        var isMeant = !division.ConstantValue.HasValue && (IsRounding(division) || KeepsItsRemainder(division));
        if (isMeant || IsExact(division))
        {
            return null;
        }

        var text = Mistake.Quote(syntax);
        var effect = KnownValue(division) is { } quotient ? Invariant($"gives {quotient}") : "drops the remainder";
        var cause = $"{text} divides whole numbers, which {effect}";
        var ifMeant = $"If the remainder is meant to be dropped, write ({division.Type})({text}).";
        if (WholeNumberFlow.ConversionOf(code, division, trustsDeclarations: true) is { } conversion)
        {
            return WholeNumberFlow.Report(code, division, conversion, cause, $"Write {AsFraction(syntax)}. {ifMeant}");
        }

        return code.IsNew(division) && IsFractionOfAVariable(division)
            ? new(division, $"{cause}. Multiply first, as in n * {text}, or write {AsFraction(syntax)}. {ifMeant}")
            : null;
    }

    // "i / n" beside "i % n" splits an index into a row and a column. A remainder that is only tested shows nothing of the kind.
    private bool KeepsItsRemainder(IBinaryOperation division)
    {
        var scope = division.Syntax.Ancestors()
            .First(node => node is BlockSyntax or LambdaExpressionSyntax or MethodDeclarationSyntax or CompilationUnitSyntax);
        var remainders = code.OperationsSoFar.OfType<IBinaryOperation>()
            .Where(binary => binary.OperatorKind == BinaryOperatorKind.Remainder);
        return remainders.Any(remainder =>
            scope.Contains(remainder.Syntax)
            && remainder.Parent is not IBinaryOperation { OperatorKind: BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals }
            && AreSame(remainder.LeftOperand, division.LeftOperand)
            && AreSame(remainder.RightOperand, division.RightOperand));
    }

    private bool IsExact(IBinaryOperation division)
    {
        var factors = Factors(division.LeftOperand).ToArray();
        if (KnownValue(division.RightOperand) is not { } divisor || divisor == 0)
        {
            return factors.Any(factor => AreSame(factor, division.RightOperand));
        }

        // Of two neighbours, as in n * (n + 1), one is even.
        Int128 knownPart = factors.Any(factor => factors.Any(other => IsNeighbour(factor, other))) ? 2 : 1;
        foreach (var factor in factors)
        {
            knownPart = knownPart * (KnownValue(factor) ?? 1) % divisor;
        }

        return knownPart == 0;
    }

    /// <summary>The value of constants, of variables that keep their first value, and of arithmetic on them; otherwise null.</summary>
    private Int128? KnownValue(IOperation? operation)
    {
        if (operation is null || !operation.Type.IsWhole())
        {
            return null;
        }

        if (operation.ConstantValue.Value is { } constant)
        {
            return (Int128)Convert.ToDecimal(constant, CultureInfo.InvariantCulture);
        }

        if (operation is IConversionOperation conversion)
        {
            return KnownValue(conversion.Operand);
        }

        if (operation is IBinaryOperation binary)
        {
            var left = KnownValue(binary.LeftOperand);
            var right = KnownValue(binary.RightOperand);
            return binary.OperatorKind switch
            {
                BinaryOperatorKind.Add => left + right,
                BinaryOperatorKind.Subtract => left - right,
                BinaryOperatorKind.Multiply => left * right,
                BinaryOperatorKind.Divide when right != 0 => left / right,
                _ => null,
            };
        }

        return operation.Symbol() is { } variable && KeepsItsFirstValue(variable, operation)
            ? KnownValue(code.FirstValueOf(variable))
            : null;
    }

    private bool KeepsItsFirstValue(ISymbol variable, IOperation use)
    {
        // A later cell may change a top-level variable, and then call the function.
        var mayChangeLater = code.IsOpenEnded && variable is IFieldSymbol && use.Syntax.FunctionAround() is not null;
        return variable.IsVariable() && !mayChangeLater && code.UsesOf(variable).All(other => other.Writer() is null);
    }
}
