using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Blond.Workbench.Scripts;

/// <summary>Follows a value back through a script to a unit suffix, a probe's column or a result of the library.</summary>
/// <remarks>
/// A wrong unit is worse than none, so whatever may have changed the unit ends the search with null.
/// A list stands for its items, and a function for what it returns. A path names a member or a column within the value.
/// </remarks>
internal sealed class UnitFlow(BoundCode code)
{
    // Ends the search in a recursive function.
    private int stepsLeft = 500;

    public string? UnitOf(IOperation? value, ImmutableStack<string> path) => --stepsLeft < 0 ? null : value switch
    {
        IConversionOperation { OperatorMethod: null } conversion => UnitOf(conversion.Operand, path),
        ITranslatedQueryOperation query => UnitOf(query.Operation, path),
        IDelegateCreationOperation function => UnitOf(function.Target, path),
        IAnonymousFunctionOperation lambda => Returned(lambda.Symbol, path),
        IMethodReferenceOperation reference => Returned(reference.Method, path),
        IArrayCreationOperation { Initializer: { } items } => Common(items.ElementValues, path),
        ICollectionExpressionOperation items => Common(items.Elements, path),
        ISpreadOperation spread => UnitOf(spread.Operand, path),
        IArrayElementReferenceOperation item => UnitOf(item.ArrayReference, path),
        IConditionalOperation choice => Common([choice.WhenTrue, choice.WhenFalse], path),
        IUnaryOperation { OperatorKind: UnaryOperatorKind.Minus or UnaryOperatorKind.Plus } signed => UnitOf(signed.Operand, path),
        IBinaryOperation arithmetic when path.IsEmpty => OfArithmetic(arithmetic),
        IAnonymousObjectCreationOperation row when !path.IsEmpty => UnitOf(MemberOf(row, path.Peek()), path.Pop()),
        IObjectCreationOperation row when !path.IsEmpty => UnitOf(MemberOf(row, path.Peek()), path.Pop()),
        IPropertyReferenceOperation property => OfProperty(property, path),
        IParameterReferenceOperation parameter when IsNeverChanged(parameter.Parameter) => OfParameter(parameter, path),
        IInvocationOperation call => OfCall(call, path),
        _ when value.Symbol() is { } variable && variable.IsVariable() && IsNeverChanged(variable) => UnitOf(code.FirstValueOf(variable), path),
        _ => null,
    };

    private static double? Constant(IOperation? value) =>
        value?.ConstantValue is { HasValue: true, Value: int or long or double } constant ? Convert.ToDouble(constant.Value, null) : null;

    private static string? Text(IOperation value) => value.ConstantValue is { HasValue: true, Value: string text } ? text : null;

    // As the 4 of 4σ. A large factor converts to another prefix or to degrees, and π or 2π to an angle or a share of one.
    // A constant with a name may have a unit of its own, as the duration of a ramp has.
    private static bool KeepsUnit(IOperation factor)
    {
        if (Constant(factor) is not { } number || factor.DescendantsAndSelf().Any(part => part.Symbol() is not null))
        {
            return false;
        }

        var size = Math.Max(Math.Abs(number), 1 / Math.Abs(number));
        return size < 50 && Math.Abs(size - Math.Tau) > 0.1 && Math.Abs(size - Math.PI) > 0.05;
    }

    private static IOperation? MemberOf(IAnonymousObjectCreationOperation row, string name) =>
        row.Initializers.OfType<IAssignmentOperation>().FirstOrDefault(member => member.Target.Symbol()?.Name == name)?.Value;

    // Only a positional record is sure to keep an argument as the property of that name.
    private static IOperation? MemberOf(IObjectCreationOperation row, string name)
    {
        var property = row.Type?.GetMembers(name).FirstOrDefault();
        var isPositional = property?.Declaration() is ParameterSyntax && row.Initializer is null;
        return isPositional ? row.Arguments.FirstOrDefault(argument => argument.Parameter?.Name == name)?.Value : null;
    }

    /// <summary>The unit of all the values. Zero, NaN and infinity go with any unit.</summary>
    private string? Common(IEnumerable<IOperation?> values, ImmutableStack<string> path)
    {
        var telling = values.Where(value => Constant(value) is not { } number || (number != 0 && double.IsFinite(number)));
        return telling.Select(value => UnitOf(value, path)).Distinct().ToArray() is [var only] ? only : null;
    }

    private string? Returned(IMethodSymbol function, ImmutableStack<string> path)
    {
        var returns = code.OperationsSoFar.OfType<IReturnOperation>()
            .Where(exit => SymbolEqualityComparer.Default.Equals(exit.EnclosingFunction(), function.OriginalDefinition));
        return Common(returns.Select(exit => exit.ReturnedValue), path);
    }

    private bool IsNeverChanged(ISymbol variable) => --stepsLeft >= 0 && code.UsesOf(variable).All(IsOnlyRead);

    // A value also changes with an item or a member, and a list through its own methods or under another name.
    private bool IsOnlyRead(IOperation use) => use.Writer() is null && use.Parent switch
    {
        IArrayElementReferenceOperation or IMemberReferenceOperation or IConversionOperation => IsOnlyRead(use.Parent),
        IInvocationOperation { TargetMethod.ReturnsVoid: true } call => call.TargetMethod.IsOurs(),
        _ when use.Type is not (IArrayTypeSymbol or { Name: "List" or "IList" or "Span" }) => true,
        IArgumentOperation { Parameter: { } parameter, Parent: IInvocationOperation call } => IsOnlyReadBy(call.TargetMethod, parameter),
        _ => use.Destination() is not { } alias || IsNeverChanged(alias),
    };

    // Of .NET's methods, those that may write to a list return nothing, as Array.Fill does, or a span.
    private bool IsOnlyReadBy(IMethodSymbol function, IParameterSymbol list) => function.Declaration() is not null
        ? IsNeverChanged(list.OriginalDefinition)
        : function.IsOurs() || !(function.ReturnsVoid || function.ReturnType.IsRefLikeType);

    private string? OfArithmetic(IBinaryOperation arithmetic)
    {
        var (left, right) = (arithmetic.LeftOperand.WithoutConversions(), arithmetic.RightOperand.WithoutConversions());

        // A count times a step, as in i * 50.Hz, or a quantity times a small number.
        string? Scaled(IOperation quantity, IOperation factor)
        {
            var isStep = factor.Type.IsWhole() && quantity is IPropertyReferenceOperation { Instance.ConstantValue.HasValue: true };
            return isStep || KeepsUnit(factor) ? UnitOf(quantity, []) : null;
        }

        return arithmetic.OperatorKind switch
        {
            BinaryOperatorKind.Add or BinaryOperatorKind.Subtract => UnitOfEither(left, right),
            BinaryOperatorKind.Multiply => Scaled(left, right) ?? Scaled(right, left),
            BinaryOperatorKind.Divide when Constant(left) == 1 => UnitOf(right, []) is "Hz" or "1/s" ? "s" : null,
            BinaryOperatorKind.Divide when Constant(right) is not null => Scaled(left, right),
            _ => null,
        };
    }

    // Two numbers that are added or compared have one unit, so knowing either is enough.
    private string? UnitOfEither(IOperation first, IOperation second) => UnitOfEither(first, second, []);

    private string? UnitOfEither(IOperation first, IOperation second, ImmutableStack<string> path) =>
        new[] { UnitOf(first, path), UnitOf(second, path) }.OfType<string>().Distinct().ToArray() is [var only] ? only : null;

    private string? OfProperty(IPropertyReferenceOperation reference, ImmutableStack<string> path)
    {
        var property = reference.Property;
        if (!property.IsOurs())
        {
            // Any other property may compute its value.
            var holdsValue = property.ContainingType is { IsAnonymousType: true } or { IsRecord: true };
            return holdsValue ? UnitOf(reference.Instance, path.Push(property.Name))
                : property is { IsIndexer: true, ContainingType.Name: "List" } ? UnitOf(reference.Instance, path)
                : null;
        }

        return property.ContainingType.Name switch
        {
            nameof(Table) when property.IsIndexer && Text(reference.Arguments[0].Value) is { } column => UnitOf(reference.Instance, [column]),
            nameof(Estimate) => UnitOf(reference.Instance, path),
            nameof(Probe) => path.IsEmpty ? null : KnownUnits.Columns.GetValueOrDefault(path.Peek()),
            _ => KnownUnits.Of(property),
        };
    }

    private string? OfParameter(IParameterReferenceOperation reference, ImmutableStack<string> path)
    {
        var (function, place) = (reference.Parameter.ContainingSymbol, reference.Parameter.Ordinal);
        if (function is not IMethodSymbol { MethodKind: MethodKind.AnonymousFunction })
        {
            return Common(code.UsesOf(function).Select(use => (use as IInvocationOperation)?.Argument(place)), path);
        }

        IOperation? lambda = reference;
        while (lambda is not null && !SymbolEqualityComparer.Default.Equals((lambda as IAnonymousFunctionOperation)?.Symbol, function))
        {
            lambda = lambda.Parent;
        }

        if (lambda?.Parent?.Parent is not IArgumentOperation { Parent: IInvocationOperation call } argument)
        {
            return null;
        }

        return (call.TargetMethod.Name, argument.Parameter?.Ordinal, place) switch
        {
            (nameof(Study.Scan), _, 0) when call.TargetMethod.IsOurs() => UnitOf(call.Argument(1), path),
            (nameof(Study.Minimize), _, 0) when call.TargetMethod.IsOurs() => UnitOf(call, path),
            ("Select" or "SelectMany" or "Max" or "Min" or "Average", _, 0) when call.TargetMethod.IsLinq() => UnitOf(call.Argument(0), path),

            // The second `from` of a query.
            ("SelectMany", 2, 1) when call.TargetMethod.IsLinq() => UnitOf(call.Argument(1), path),
            _ => null,
        };
    }

    private string? OfCall(IInvocationOperation call, ImmutableStack<string> path)
    {
        var method = call.TargetMethod;
        if (method.IsLinq())
        {
            return method.Name switch
            {
                "Select" or "SelectMany" or "Max" or "Min" or "Average" => UnitOf(call.Argument(method.Parameters.Length - 1), path),
                "Concat" or "Append" or "Prepend" => Common([call.Argument(0), call.Argument(1)], path),
                "Where" or "First" or "Last" or "Single" or "Skip" or "SkipLast" or "Take" or "TakeLast" or "Reverse" or "Distinct"
                    or "Order" or "OrderBy" or "ToArray" or "ToList" => UnitOf(call.Argument(0), path),
                _ => null,
            };
        }

        if (method.Declaration() is not null)
        {
            return method.IsVirtual || method.IsOverride ? null : Returned(method, path);
        }

        return (method.ContainingType.Name, method.Name) switch
        {
            (nameof(Math), nameof(Math.Abs)) => UnitOf(call.Argument(0), path),
            (nameof(Math), nameof(Math.Max) or nameof(Math.Min)) => UnitOfEither(call.Argument(0), call.Argument(1)),
            _ => method.IsOurs() ? OfLibraryCall(call, path) : null,
        };
    }

    private string? OfLibraryCall(IInvocationOperation call, ImmutableStack<string> path)
    {
        var column = path.IsEmpty ? "" : path.Peek();
        return (call.TargetMethod.ContainingType.Name, call.TargetMethod.Name) switch
        {
            (nameof(Study), nameof(Study.Param)) => UnitOf(call.Argument(1), path),
            (nameof(Study), nameof(Study.Linspace) or nameof(Study.Logspace)) => UnitOfEither(call.Argument(0), call.Argument(1)),
            (nameof(Study), nameof(Study.Threshold) or nameof(Study.Minimize)) => UnitOfEither(call.Argument(1), call.Argument(2), path),
            (nameof(Simulation), nameof(Simulation.Record) or nameof(Simulation.Measure)) => UnitOf(call.Argument(0), path),
            (nameof(Probe), not nameof(Probe.Of)) or (nameof(Modes), _) => KnownUnits.Columns.GetValueOrDefault(column),
            (nameof(Table), nameof(Table.Where)) => UnitOf(call.Instance, path),
            (nameof(Table), nameof(Table.With)) when Text(call.Argument(0)) is { } added =>
                added != column ? UnitOf(call.Instance, path) : Text(call.Argument(2)) is { Length: > 0 } unit ? unit : null,

            // Against turns in place of times, these would give a tune and a growth per turn.
            (nameof(Analysis), nameof(Analysis.Frequency) or nameof(Analysis.FitFrequency)) when IsAgainstTime(call) => "Hz",
            (nameof(Analysis), nameof(Analysis.GrowthRate) or nameof(Analysis.FitGrowthRate)) when IsAgainstTime(call) => "1/s",
            _ => null,
        };
    }

    private bool IsAgainstTime(IInvocationOperation analysis) => UnitOf(analysis.Argument(0), []) == "s";
}
