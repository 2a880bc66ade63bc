using System.Collections;
using System.Collections.Concurrent;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Blond;

/// <summary>Gives a fact for every value in the library's own objects, under its path, such as <c>Ring.Stations[0].Rf[0].Voltage</c>.</summary>
/// <remarks>
/// It reads fields, so that no value can be forgotten, and names each by the property that it backs.
/// The paths and the names of types are stored, and a test pins them.
/// </remarks>
internal abstract class ValueWalk
{
    private static readonly ConcurrentDictionary<Type, (string Name, FieldInfo Field)[]> Members = [];

    // A list never changes, and thousands of simulations may share one table.
    private static readonly ConditionalWeakTable<object, StrongBox<Fact>> Lists = [];

    private readonly Dictionary<object, string> seen = new(ReferenceEqualityComparer.Instance);

    /// <summary>The fields of one of our types, each with its name in a path.</summary>
    public static (string Name, FieldInfo Field)[] MembersOf(Type type) => Members.GetOrAdd(type, key =>
    [
        .. from member in OwnCopies.FieldsOf(key)
           let name = CodeNames.Plain(member)
           where !(member.DeclaringType == typeof(Probe) && name == nameof(Probe.Description))
           select (name.Length == 0 ? member.Name : char.ToUpperInvariant(name[0]) + name[1..], member),
    ]);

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
                AddOurs(path, curve.Node ?? (object)curve.At(0));
                break;
            case FunctionNode(var function):
                AddFunctionOfTime(path, function);
                break;
            case ValueList<double> or ValueList<Complex> or double[] or long[]:
                Put(path, Lists.GetValue(value, list => new StrongBox<Fact>(OfList(list))).Value);
                break;
            case Delegate or Simulation or Beam or Table or Column:
            case not (null or Array) when CodeOwners.Of(value.GetType()) != CodeOwner.Library && !IsFrameworkData(value):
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

    private static bool IsFrameworkData(object value) => CodeOwners.Of(value.GetType()) == CodeOwner.Framework && value is ValueType or ICollection;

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

        Put(path, new Fact(value.GetType().Name.Split('`')[0]));
        foreach (var (name, field) in MembersOf(value.GetType()))
        {
            AddOurs($"{path}.{name}", field.GetValue(value));
        }
    }
}
