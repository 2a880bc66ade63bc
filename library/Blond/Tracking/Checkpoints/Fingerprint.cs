using System.Collections;
using System.Collections.Concurrent;
using System.Globalization;
using System.Reflection;

namespace Blond;

/// <summary>Every value in a description under its path, such as <c>Ring.Stations[0].Rf[0].Voltage</c>, so that a checkpoint can say what has changed.</summary>
/// <remarks>
/// It reads fields, and so needs no help from a user's class. Code cannot be compared, so functions are compared by samples of their values.
/// Paths and the names of classes and enum values are stored. A field that is renamed is no longer compared with older checkpoints, and a class or value that is renamed refuses them.
/// </remarks>
internal sealed class Fingerprint
{
    /// <summary>How far it looks into an object of the user's, which may lead anywhere.</summary>
    private const int MostDepth = 12;

    private const int TimeSamples = 256;

    private static readonly ConcurrentDictionary<Type, (string Name, FieldInfo Field)[]> Members = [];

    // Long lists and functions cost something to digest, which waits until a checkpoint needs it. The argument is the time in s that the run has reached.
    private readonly OrderedDictionary<string, Func<double, Fact>> facts = [];
    private readonly Dictionary<object, string> seen = new(ReferenceEqualityComparer.Instance);
    private readonly List<(string Path, object Part)> usersParts = [];
    private readonly double startTime;

    /// <param name="startTime">The time in s from which curves are sampled.</param>
    /// <param name="parts">The descriptions, each with the start of its paths.</param>
    public Fingerprint(double startTime, params IEnumerable<(string Name, object? Value)> parts)
    {
        this.startTime = startTime;
        foreach (var (name, value) in parts)
        {
            Add(name, value, depth: 0, withinUsers: false);
        }

        seen.Clear();
    }

    /// <summary>The objects of the user's own classes that are not inside another such.</summary>
    public IReadOnlyList<(string Path, object Part)> UsersParts => usersParts;

    /// <summary>Shares of a bunch, and frequencies up to 10 GHz.</summary>
    private static IEnumerable<double> Arguments => Enumerable.Range(1, 15).Select(i => i / 16.0).Concat(Enumerable.Range(0, 473).Select(i => Math.Pow(1.05, i)));

    /// <summary>The paths at which two sets of facts differ. A path that only one has lies below a count or a type that differs, or comes from another version.</summary>
    public static IEnumerable<string> Differences(IReadOnlyDictionary<string, Fact> present, IReadOnlyDictionary<string, Fact> earlier) =>
        present.Where(entry => earlier.TryGetValue(entry.Key, out var other) && !entry.Value.Matches(other)).Select(entry => entry.Key);

    /// <summary>The facts, with the curves as far as a time in s.</summary>
    public OrderedDictionary<string, Fact> Until(double time) => new(facts.Select(entry => KeyValuePair.Create(entry.Key, entry.Value(time))));

    /// <summary>All the facts in one number.</summary>
    public double Digest(double time) => Fact.Digest(Until(time).Values.SelectMany(fact => fact.Text.Select(letter => (double)letter).Append(fact.Number)));

    private static bool IsOurs(Type type) => type.Assembly == typeof(Fingerprint).Assembly;

    /// <summary>The library's own classes keep their input in fields that never change, and caches in the others.</summary>
    private static (string Name, FieldInfo Field)[] MembersOf(Type type) => Members.GetOrAdd(type, key =>
    [
        .. from member in OwnCopies.FieldsOf(key)
           where !IsOurs(member.DeclaringType!) || member.IsInitOnly || member.Name.EndsWith(">P", StringComparison.Ordinal)
           let name = member.Name.TrimStart('<').Split('>')[0]
           select (char.ToUpperInvariant(name[0]) + name[1..], member),
    ]);

    private static double Sampled(IEnumerable<double> arguments, Func<double, Complex> function) => Fact.Digest(arguments.SelectMany(argument =>
    {
        try
        {
            var value = function(argument);
            return new[] { value.Real, value.Imaginary };
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // A function need not be defined where the run never asks.
            return [double.NaN];
        }
    }));

    private void Put(string path, Fact fact) => facts.TryAdd(path, _ => fact);

    private void PutLater(string path, string text, Func<double> digest)
    {
        double? known = null;
        facts.TryAdd(path, _ => new(text, known ??= digest()));
    }

    private void Add(string path, object? value, int depth, bool withinUsers)
    {
        switch (value)
        {
            case null:
                Put(path, new("none"));
                break;
            case string or bool or Enum or char:
                Put(path, new(value is string ? $"\"{value}\"" : value.ToString()!));
                break;
            case long whole when Math.Abs((double)whole) > 1e12:
                Put(path, new(whole.ToString(CultureInfo.InvariantCulture)));
                break;
            case IConvertible number when value.GetType().IsPrimitive:
                Put(path, new("", number.ToDouble(CultureInfo.InvariantCulture)));
                break;
            case Curve curve:
                Add(path, curve.Node ?? (object)curve.At(0), depth, withinUsers);
                break;
            case FunctionNode(var function):
                facts.TryAdd(path, time => new("a function of time", Sampled(Enumerable.Range(0, TimeSamples + 1).Select(i => double.Lerp(startTime, time, (double)i / TimeSamples)), at => function(at))));
                break;
            case Func<double, double> function:
                PutLater(path, "a function", () => Sampled(Arguments, at => function(at)));
                break;
            case Func<double, Complex> pattern:
                PutLater(path, "a function", () => Sampled(Enumerable.Range(0, TimeSamples).Select(i => (double)i / TimeSamples), pattern));
                break;
            case ValueList<double> numbers:
                PutLater(path, Format.Count(numbers.Count, "number"), () => Fact.Digest(numbers));
                break;
            case ValueList<Complex> numbers:
                PutLater(path, Format.Count(numbers.Count, "number"), () => Fact.Digest(numbers.SelectMany(number => new[] { number.Real, number.Imaginary })));
                break;
            case Array array when array.GetType().GetElementType() is { IsPrimitive: true } type && type != typeof(char) && type.IsAssignableTo(typeof(IConvertible)):
                Put(path, new(Format.Count(array.Length, "number"), Fact.Digest(array as IEnumerable<double> ?? array.Cast<IConvertible>().Select(item => item.ToDouble(CultureInfo.InvariantCulture)))));
                break;
            case IReadOnlyCollection<double> numbers:
                Put(path, new(Format.Count(numbers.Count, "number"), Fact.Digest(numbers)));
                break;
            default:
                AddObject(path, value, depth, withinUsers);
                break;
        }
    }

    private void AddObject(string path, object value, int depth, bool withinUsers)
    {
        var type = value.GetType();
        var isOpaque = value is Delegate or MemberInfo or Pointer or IntPtr or UIntPtr or Lock or Simulation or Table or IDisposable
            || type.Name == "Lazy`1" || type.Namespace == "System.Collections.Concurrent";
        if (isOpaque || (withinUsers && depth > MostDepth))
        {
            return;
        }

        // A train shares its distribution, and a user's objects may refer to each other in a circle.
        if (!type.IsValueType && (withinUsers || value is Distribution or Ring) && !seen.TryAdd(value, path))
        {
            Put(path, new($"the same as {seen[value]}"));
            return;
        }

        if (value is ICollection || (value is IEnumerable && IsOurs(type)))
        {
            object?[] items = [.. ((IEnumerable)value).Cast<object?>()];
            Put($"{path}.Count", new("", items.Length));
            for (var i = 0; i < items.Length; i++)
            {
                Add(Invariant($"{path}[{i}]"), items[i], depth + 1, withinUsers);
            }

            return;
        }

        var isUsers = !withinUsers && !type.IsValueType && !IsOurs(type);
        if (isUsers)
        {
            usersParts.Add((path, value));
        }

        Put(path, new(type.Name.Split('`')[0]));
        if (isUsers && value is IImpedance source)
        {
            // Its values say all, and its fields may be caches.
            PutLater($"{path}.Impedance", "a function", () => Sampled(Arguments.Where(frequency => frequency > 1e3), source.Impedance));
            return;
        }

        foreach (var (name, member) in MembersOf(type))
        {
            Add($"{path}.{name}", member.GetValue(value), isUsers ? 0 : depth + 1, withinUsers || isUsers);
        }
    }
}
