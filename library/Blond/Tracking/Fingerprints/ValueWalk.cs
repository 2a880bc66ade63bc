using System.Collections;
using System.Collections.Concurrent;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Blond;

/// <summary>Gives a fact for every value in the library's own objects, under its path.</summary>
/// <remarks>
/// A path is such as <c>Ring.Stations[0].Rf[0].Voltage</c>.
/// It reads fields, so that no value can be forgotten, and names each by the property that it backs.
/// The paths and the names of types are stored, and a test pins them.
/// </remarks>
internal abstract class ValueWalk
{
    private static readonly ConcurrentDictionary<Type, (string Name, FieldInfo Field)[]> Members = [];

    // The facts of our lists of numbers are kept: such a list never changes, and thousands of simulations may share it.
    private static readonly ConditionalWeakTable<object, StrongBox<Fact>> Lists = [];

    /// <summary>The path under which each object was first met.</summary>
    private readonly Dictionary<object, string> seen = new(ReferenceEqualityComparer.Instance);

    /// <summary>The fields of one of our types, each with its name in a path.</summary>
    public static (string Name, FieldInfo Field)[] MembersOf(Type type) => Members.GetOrAdd(type, FindMembers);

    /// <summary>Null unless it is a single number, flag or letter, a member of an enum, or null.</summary>
    protected static Fact? OfScalar(object? value) => value switch
    {
        null => new Fact("none"),
        bool or Enum or char => new Fact(value.ToString()!),

        // A double does not hold every long, and rounding must not be allowed for a seed.
        long whole when Math.Abs((double)whole) > 1e12 => new Fact(whole.ToString(CultureInfo.InvariantCulture)),
        ulong or decimal => new Fact(Convert.ToString(value, CultureInfo.InvariantCulture)!),
        IConvertible number when value.GetType().IsPrimitive => new Fact("", number.ToDouble(CultureInfo.InvariantCulture)),
        _ => null,
    };

    protected abstract void Put(string path, Fact fact);

    /// <summary>Takes a function, or an object that is no description of ours.</summary>
    protected abstract void AddForeign(string path, object value);

    /// <summary>Whether a second meeting with this object is noted as such, in place of its values.</summary>
    protected abstract bool IsWalkedOnce(object value);

    /// <summary>True, after noting that, if the object has been met under another path.</summary>
    protected bool IsRepeat(string path, object value)
    {
        if (value is ValueType || seen.TryAdd(value, path))
        {
            return false;
        }

        Put(path, new Fact($"the same as {seen[value]}"));
        return true;
    }

    /// <summary>Adds one of our objects, or something that such an object holds and therefore never changes.</summary>
    protected void AddOurs(string path, object? value)
    {
        if (OfScalar(value) is { } scalar)
        {
            Put(path, scalar);
            return;
        }

        switch (value)
        {
            case string text:
                Put(path, new Fact($"\"{text}\""));
                break;
            case Curve curve:
                // A constant curve has no node, and counts as its number.
                AddOurs(path, curve.Node ?? (object)curve.At(0));
                break;
            case FunctionNode(var function):
                AddFunctionOfTime(path, function);
                break;
            case ValueList<double> or ValueList<Complex> or double[] or long[]:
                var known = Lists.GetValue(value, list => new StrongBox<Fact>(OfList(list)));
                Put(path, known.Value);
                break;
            case not null when IsForeign(value):
                AddForeign(path, value);
                break;
            default:
                AddObject(path, value!);
                break;
        }
    }

    protected virtual void AddFunctionOfTime(string path, Func<double, double> function) => AddForeign(path, function);

    protected virtual void AddItems(string path, object?[] items, Action<string, object?> add)
    {
        Put($"{path}.Count", new Fact("", items.Length));
        for (var index = 0; index < items.Length; index++)
        {
            add(Invariant($"{path}[{index}]"), items[index]);
        }
    }

    private static (string Name, FieldInfo Field)[] FindMembers(Type type)
    {
        List<(string Name, FieldInfo Field)> members = [];
        foreach (var field in OwnCopies.FieldsOf(type))
        {
            var plain = CodeNames.Plain(field);

            // A probe's description is only a caption, and changes no result.
            if (field.DeclaringType == typeof(Probe) && plain == nameof(Probe.Description))
            {
                continue;
            }

            var name = plain.Length == 0 ? field.Name : char.ToUpperInvariant(plain[0]) + plain[1..];
            members.Add((name, field));
        }

        return [.. members];
    }

    /// <summary>Whether it is a function, an object of ours that is no description, or an object from elsewhere.</summary>
    /// <remarks>Arrays, and the structs and collections of .NET, are plain data and are walked like our own objects.</remarks>
    private static bool IsForeign(object value)
    {
        if (value is Delegate or Simulation or TwoBeams or Beam or Table or Column)
        {
            return true;
        }

        if (value is Array)
        {
            return false;
        }

        var owner = CodeOwners.Of(value.GetType());
        var isFrameworkData = owner == CodeOwner.Framework && value is ValueType or ICollection;
        return owner != CodeOwner.Library && !isFrameworkData;
    }

    private static Fact OfList(object list) => list switch
    {
        ValueList<double> numbers => Fact.OfNumbers(numbers.Span, numbers.Count),
        ValueList<Complex> numbers => Fact.OfNumbers(MemoryMarshal.Cast<Complex, double>(numbers.Span), numbers.Count),
        long[] numbers => Fact.OfNumbers(Array.ConvertAll(numbers, number => (double)number), numbers.Length),
        _ => Fact.OfNumbers((double[])list, ((double[])list).Length),
    };

    private void AddObject(string path, object value)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (IsWalkedOnce(value) && IsRepeat(path, value))
        {
            return;
        }

        if (value is IEnumerable items)
        {
            AddItems(path, [.. items.Cast<object?>()], AddOurs);
            return;
        }

        var type = value.GetType();
        var nameWithoutArity = type.Name.Split('`')[0];
        Put(path, new Fact(nameWithoutArity));
        foreach (var (name, field) in MembersOf(type))
        {
            AddOurs($"{path}.{name}", field.GetValue(value));
        }
    }
}
