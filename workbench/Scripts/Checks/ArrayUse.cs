using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Blond.Workbench.Scripts;

internal enum ArrayUseKind
{
    /// <summary>Only its length is taken.</summary>
    Measured,

    /// <summary>Its present values are read.</summary>
    Read,

    Written,

    /// <summary>It is stored, passed or returned, and so may be read at any later time.</summary>
    HandedOn,
}

/// <summary>What code does with an array.</summary>
/// <param name="Kind">The kind of use.</param>
/// <param name="Operation">The assignment or call that writes; otherwise the array, or the span or element taken from it.</param>
/// <param name="Element">The element that is read or written; null if the use is of the whole array.</param>
internal sealed record ArrayUse(ArrayUseKind Kind, IOperation Operation, IOperation? Element = null)
{
    private static readonly string[] Views = ["AsSpan", "AsMemory", "Slice", "Span"];
    private static readonly string[] Copiers = ["ToArray", "ToList", "Clone"];

    private static readonly string[] Mutators =
        ["Fill", "Clear", "Sort", "Reverse", "Shuffle", "SetValue", "Add", "AddRange", "Insert", "RemoveAt", "RemoveRange"];

    /// <summary>Looks through casts, spans, slices and further copies, to what is done in the end.</summary>
    public static ArrayUse Of(IOperation array, BoundCode code)
    {
        switch (array.Parent)
        {
            case IConversionOperation or IConditionalOperation:
                return Of(array.Parent, code);
            case IPropertyReferenceOperation { Property.Name: "Length" or "LongLength" or "Count" }:
                return new(ArrayUseKind.Measured, array);
            case IPropertyReferenceOperation { Property.Name: var name } view when Views.Contains(name):
                return Of(view, code);
            case IArrayElementReferenceOperation or IImplicitIndexerReferenceOperation:
            case IPropertyReferenceOperation { Property.IsIndexer: true }:
                var isSlice = SymbolEqualityComparer.Default.Equals(array.Parent.Type, array.Type);
                return isSlice ? Of(array.Parent, code) : OfElement(array.Parent, code);
            case IForEachLoopOperation { LoopControlVariable: IVariableDeclaratorOperation item }:
                return OfAlias(item.Symbol, code) ?? new(ArrayUseKind.Read, array);
            case IInvocationOperation call:
                return OfCall(array, call, parameter: null, code);
            case IArgumentOperation { Parent: IInvocationOperation call } argument:
                return OfCall(array, call, argument.Parameter, code);
            default:
                return new(ArrayUseKind.HandedOn, array);
        }
    }

    /// <summary>Whether the call is one of .NET's ways to copy a sequence.</summary>
    public static bool IsCopier(IInvocationOperation call) => Copiers.Contains(call.TargetMethod.Name) && IsOfDotNet(call.TargetMethod);

    private static bool IsOfDotNet(IMethodSymbol method) =>
        method.ContainingAssembly?.Name.StartsWith("System", StringComparison.Ordinal) == true;

    private static ArrayUse OfElement(IOperation element, BoundCode code)
    {
        if (element.Writer() is { } writer)
        {
            return new(ArrayUseKind.Written, writer, element);
        }

        var alias = element.Destination() as ILocalSymbol;
        return OfAlias(alias, code) ?? new(alias is { IsRef: true } ? ArrayUseKind.HandedOn : ArrayUseKind.Read, element, element);
    }

    // As in "foreach (ref var energy in span) energy += kick". Null unless the variable is a reference that is only written.
    private static ArrayUse? OfAlias(ILocalSymbol? alias, BoundCode code)
    {
        var writers = alias is { IsRef: true } ? code.UsesOf(alias).Select(use => use.Writer()).ToArray() : [];
        return writers is [{ } first, ..] && !writers.Contains(null) ? new(ArrayUseKind.Written, first) : null;
    }

    private static ArrayUse OfCall(IOperation array, IInvocationOperation call, IParameterSymbol? parameter, BoundCode code)
    {
        var method = call.TargetMethod;
        if (!IsOfDotNet(method))
        {
            return new(ArrayUseKind.HandedOn, array);
        }

        if (Views.Contains(method.Name) || IsCopier(call))
        {
            return Of(call, code);
        }

        if (method.ReturnsVoid && IsChangedBy(method, parameter))
        {
            return new(ArrayUseKind.Written, call);
        }

        // A call that gives a number, such as Average, is done with the array. A query reads it later.
        var givesNumber = method.ReturnType.IsWhole() || method.ReturnType.HoldsFractions();
        return new(givesNumber && method.IsLinq() ? ArrayUseKind.Read : ArrayUseKind.HandedOn, array);
    }

    private static bool IsChangedBy(IMethodSymbol method, IParameterSymbol? parameter)
    {
        if (parameter is null)
        {
            return Mutators.Contains(method.Name);
        }

        // The keys of Sort(keys, items) serve their purpose by putting the items in order.
        var isFirstOfMutator = parameter.Ordinal == 0 && parameter.Name is "array" or "span" or "values"
            && Mutators.Contains(method.Name);
        var isDestination = parameter.Name is "destination" or "destinationArray" or "dst"
            || (method.Name, parameter.Name) is ("CopyTo", "array");
        return isFirstOfMutator || isDestination;
    }
}
