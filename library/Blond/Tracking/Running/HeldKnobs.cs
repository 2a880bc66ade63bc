using System.Collections;
using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Finds the knobs that the user's own loops, elements, feedbacks and sources hold in their fields.</summary>
internal sealed class HeldKnobs
{
    private readonly HashSet<object> seen = new(ReferenceEqualityComparer.Instance);
    private readonly List<KnobNode> found = [];

    /// <summary>Each knob with the object of the user's that holds it.</summary>
    public static IEnumerable<(KnobNode Knob, object Holder)> In(Ring ring) =>
        from part in new DescribedValues(("Ring", ring)).Parts
        from knob in Of(part.Value)
        select (knob, part.Value);

    private static List<KnobNode> Of(object holder)
    {
        var search = new HeldKnobs();
        search.Visit(holder);
        return search.found;
    }

    /// <summary>Whether a value is a list of things that may hold a curve. Lists of numbers can be long, and hold none.</summary>
    private static bool IsListOfObjects(object value)
    {
        if (value is not ICollection)
        {
            return false;
        }

        var type = value.GetType();
        var itemType = type.GetElementType() ?? type.GenericTypeArguments.LastOrDefault() ?? typeof(object);
        return !itemType.IsPrimitive;
    }

    // Functions are not searched, since one that is written in a script holds all the script's variables.
    private void Visit(object? value)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (value is Curve curve)
        {
            found.AddRange(curve.Parts.OfType<KnobNode>());
            return;
        }

        if (value is null or Delegate)
        {
            return;
        }

        var isNew = value is ValueType || seen.Add(value);
        if (isNew)
        {
            foreach (var inner in Contents(value))
            {
                Visit(inner);
            }
        }
    }

    private static IEnumerable<object?> Contents(object value) => value switch
    {
        IDictionary map => map.Values.Cast<object?>(),
        IEnumerable items when IsListOfObjects(value) => items.Cast<object?>(),
        ITuple tuple => Enumerable.Range(0, tuple.Length).Select(index => tuple[index]),
        BeamLoop loop when loop.IsBuiltIn => loop.Curves.Cast<object?>(),
        IVarying source => source.Curves.Cast<object?>(),
        _ when CodeOwners.Of(value.GetType()) == CodeOwner.User =>
            OwnCopies.FieldsOf(value.GetType()).Select(field => field.GetValue(value)),
        _ => [],
    };
}
