using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Blond.Workbench.Scripts;

/// <summary>Follows a whole number through arithmetic, variables and sequences, to where it becomes a double.</summary>
/// <remarks>
/// The search ends where the code shows that it wants a whole number: at a cast, an index, a remainder, or a variable or
/// parameter that is declared whole. One such use of a variable vouches for all its uses.
/// </remarks>
internal sealed class WholeNumberFlow
{
    private readonly BoundCode code;
    private readonly bool trustsDeclarations;
    private readonly HashSet<ISymbol> followed = new(SymbolEqualityComparer.Default);
    private readonly List<IOperation> conversions = [];
    private bool isUsedAsWhole;

    private WholeNumberFlow(BoundCode code, bool trustsDeclarations)
    {
        this.code = code;
        this.trustsDeclarations = trustsDeclarations;
    }

    /// <summary>Where the script or the present cell makes a double of the value; null if it does not.</summary>
    /// <param name="code">The code to search.</param>
    /// <param name="value">An operation that gives a whole number, perhaps in an earlier cell.</param>
    /// <param name="trustsDeclarations">Whether a variable or a function that is declared whole ends the search.</param>
    public static IOperation? ConversionOf(BoundCode code, IOperation value, bool trustsDeclarations)
    {
        var flow = new WholeNumberFlow(code, trustsDeclarations);
        if (value is ICompoundAssignmentOperation assignment)
        {
            flow.FollowStored(assignment.Target.Symbol());
        }
        else
        {
            flow.Follow(value);
        }

        return flow.isUsedAsWhole ? null : flow.conversions.FirstOrDefault(code.IsNew);
    }

    /// <summary>Reports at the value, unless an earlier cell holds it, and names the other place if that is on another line.</summary>
    public static Mistake Report(BoundCode code, IOperation value, IOperation conversion, string cause, string remedy)
    {
        var valueLine = Mistake.LineOf(value.Syntax.GetLocation());
        var conversionLine = Mistake.LineOf(conversion.Syntax.GetLocation());
        if (!code.IsNew(value))
        {
            return new(conversion, $"At {valueLine}, {cause}, and the result becomes a double here. {remedy}");
        }

        var place = conversionLine == valueLine ? "" : $" at {conversionLine}";
        return new(value, $"{cause}, and the result becomes a double{place}. {remedy}");
    }

    private static bool IsInferred(ISymbol variable)
    {
        var declaration = variable.Declaration();
        return variable.ContainingType is { IsAnonymousType: true } or { IsTupleType: true } || declaration switch
        {
            VariableDeclaratorSyntax { Parent: VariableDeclarationSyntax variables } => variables.Type.IsVar,
            ForEachStatementSyntax loop => loop.Type.IsVar,
            SingleVariableDesignationSyntax => declaration.FirstAncestorOrSelf<DeclarationExpressionSyntax>() is { Type.IsVar: true },
            _ => false,
        };
    }

    // A table gives turns and the numbers of bunches as doubles, so Where("turn", turn => turn > turns / 2) compares whole numbers.
    private static bool SelectsRows(IConversionOperation conversion)
    {
        var isCompared = conversion.Parent is IBinaryOperation { Type.SpecialType: SpecialType.System_Boolean };
        var user = conversion.Parent;
        while (isCompared && user is not (null or IArgumentOperation))
        {
            user = user.Parent;
        }

        return user is IArgumentOperation { Parent: IInvocationOperation { TargetMethod: { Name: nameof(Table.Where) } method } call }
            && method.IsOurs()
            && call.Arguments.Any(argument => argument.Value.ConstantValue.Value is "turn" or "bunch" or "bucket" or "id" or "mode");
    }

    private static bool ShowsDecimals(string format) => format is ['F' or 'f' or 'E' or 'e' or 'P' or 'p', not '0', ..];

    private static IAnonymousFunctionOperation? LambdaOf(IArgumentOperation argument) =>
        (argument.Value as IDelegateCreationOperation)?.Target as IAnonymousFunctionOperation;

    private void Follow(IOperation value)
    {
        if (value.Destination() is { } variable)
        {
            FollowStored(variable);
            return;
        }

        switch (value.Parent)
        {
            case IConversionOperation conversion when SelectsRows(conversion):
                isUsedAsWhole = true;
                break;
            case IConversionOperation conversion when conversion.Type.HoldsFractions():
                conversions.Add(conversion);
                break;
            case IConversionOperation { IsImplicit: false } cast when cast.Type.IsWhole():
                isUsedAsWhole = true;
                break;
            case IConversionOperation { Type.SpecialType: not SpecialType.System_Object }:
            case IUnaryOperation { OperatorKind: UnaryOperatorKind.Minus or UnaryOperatorKind.Plus }:
            case IConditionalOperation or ICoalesceOperation or IDelegateCreationOperation or ITranslatedQueryOperation:
                Follow(value.Parent);
                break;
            case ISwitchExpressionArmOperation arm:
                Follow(arm.Parent!);
                break;
            case IBinaryOperation binary:
                FollowOperand(binary);
                break;
            case IPropertyReferenceOperation unit when value.Type.IsWhole() && unit.Type.HoldsFractions():
                conversions.Add(unit);
                break;
            case IInterpolationOperation { FormatString.ConstantValue.Value: string format } when ShowsDecimals(format):
                conversions.Add(value);
                break;
            case IArgumentOperation argument:
                FollowArgument(argument);
                break;
            case IReturnOperation returned:
                FollowReturned(returned);
                break;
            case ITupleOperation { Type: INamedTypeSymbol { IsTupleType: true } type } tuple:
                FollowUses(type.TupleElements[tuple.Elements.IndexOf(value)]);
                break;
            case IArrayInitializerOperation { Parent: IArrayCreationOperation { Syntax: ImplicitArrayCreationExpressionSyntax } array }:
                Follow(array);
                break;
            case IArrayElementReferenceOperation or IArrayCreationOperation or IUnaryOperation when value.Type.IsWhole():
                isUsedAsWhole = true;
                break;
            case not null when !value.Type.IsWhole():
                FollowItems(value.Parent);
                break;
        }
    }

    // The value is in a sequence, or is what a delegate returns. The consumer takes it out.
    private void FollowItems(IOperation consumer)
    {
        switch (consumer)
        {
            case IArrayElementReferenceOperation or IPropertyReferenceOperation { Property.IsIndexer: true }:
            case IInvocationOperation { TargetMethod.MethodKind: MethodKind.DelegateInvoke }:
                Follow(consumer);
                break;
            case IForEachLoopOperation { LoopControlVariable: IVariableDeclaratorOperation item } loop
                when item.Symbol.Type.HoldsFractions():
                conversions.Add(loop.Collection);
                break;
            case IForEachLoopOperation { LoopControlVariable: IVariableDeclaratorOperation item }:
                FollowStored(item.Symbol);
                break;
            case ISpreadOperation { ElementConversion.IsIdentity: false, Parent.Type: var collection }:
                var itemType = (collection as IArrayTypeSymbol)?.ElementType
                    ?? (collection as INamedTypeSymbol)?.TypeArguments.FirstOrDefault();
                if (itemType.HoldsFractions())
                {
                    conversions.Add(consumer);
                }

                break;
        }
    }

    private void FollowOperand(IBinaryOperation binary)
    {
        switch (binary.OperatorKind)
        {
            case BinaryOperatorKind.Add or BinaryOperatorKind.Subtract or BinaryOperatorKind.Multiply or BinaryOperatorKind.Divide:
                if (binary.Type.IsWhole())
                {
                    Follow(binary);
                }

                break;

            // In "x^2 + y^2", the second caret takes the result of the first.
            case BinaryOperatorKind.ExclusiveOr:
                Follow(binary);
                break;

            // A remainder or an operation on bits, or the bound of a loop. Any other comparison says nothing.
            default:
                isUsedAsWhole |= binary.Type.IsWhole() || binary.Parent is IForLoopOperation;
                break;
        }
    }

    private void FollowArgument(IArgumentOperation argument)
    {
        var isWhole = argument.Value.Type.IsWhole();
        if (argument.Parent is not IInvocationOperation { TargetMethod: var method } call)
        {
            isUsedAsWhole |= isWhole;
            return;
        }

        var declaredType = argument.Parameter!.OriginalDefinition.Type;
        var isConverter = method.ContainingType.Name == nameof(Convert) || method.ContainingType.HoldsFractions();
        var returnsItsArgument = declaredType is ITypeParameterSymbol
            && SymbolEqualityComparer.Default.Equals(declaredType, method.OriginalDefinition.ReturnType);
        if (!isWhole)
        {
            FollowSequenceArgument(argument, call);
        }
        else if (isConverter && call.Type.HoldsFractions())
        {
            conversions.Add(call);
        }
        else if (returnsItsArgument || method.Name is nameof(Math.Abs) or nameof(Math.Min) or nameof(Math.Max) or nameof(Math.Clamp))
        {
            Follow(call);
        }
        else
        {
            var isPrinted = method.Name is nameof(Console.Write) or nameof(Console.WriteLine);
            isUsedAsWhole |= declaredType.IsWhole() && !isPrinted;
        }
    }

    // The argument is a sequence of the values, or a lambda that returns them.
    private void FollowSequenceArgument(IArgumentOperation argument, IInvocationOperation call)
    {
        var method = call.TargetMethod;
        var isLambda = argument.Value is IDelegateCreationOperation;
        var lambdas = call.Arguments.Select(LambdaOf).OfType<IAnonymousFunctionOperation>().ToArray();

        // The lambdas of a query, or of Scan after its name, get the items of the first sequence.
        var firstSequence = call.Arguments.FirstOrDefault(other => other.Value.Type?.SpecialType != SpecialType.System_String);
        if (!isLambda && argument == firstSequence && (method.IsLinq() || method.IsOurs()))
        {
            foreach (var item in lambdas.SelectMany(lambda => lambda.Symbol.Parameters.Take(1)))
            {
                FollowUses(item);
            }
        }

        // With a selector, the result holds what the selector returns. Without one, it holds the items.
        var holdsTheValues = method.Name switch
        {
            "Select" or "Zip" or "Sum" or "Min" or "Max" or "Average" => isLambda || lambdas.Length == 0,
            "ToArray" or "ToList" or "Where" or "Skip" or "Take" or "Reverse" or "Concat" or "First" or "Last" => !isLambda,
            _ => false,
        };
        if (method.IsLinq() && holdsTheValues && call.Type.HoldsFractions())
        {
            conversions.Add(call);
        }
        else if (method.IsLinq() && holdsTheValues)
        {
            Follow(call);
        }
    }

    private void FollowReturned(IReturnOperation returned)
    {
        var function = returned.EnclosingFunction();
        if (function is IMethodSymbol { MethodKind: MethodKind.AnonymousFunction })
        {
            IOperation lambda = returned;
            while (lambda is not IAnonymousFunctionOperation)
            {
                lambda = lambda.Parent!;
            }

            Follow(lambda);
        }
        else
        {
            FollowStored(function);
        }
    }

    private void FollowStored(ISymbol? holder)
    {
        if (holder is not null && (IsInferred(holder) || (!trustsDeclarations && holder.Declaration() is not null)))
        {
            FollowUses(holder);
        }
        else
        {
            isUsedAsWhole = true;
        }
    }

    private void FollowUses(ISymbol holder)
    {
        if (followed.Add(holder))
        {
            foreach (var use in code.UsesOf(holder).Where(use => use.Writer() is null))
            {
                Follow(use);
            }
        }
    }
}
