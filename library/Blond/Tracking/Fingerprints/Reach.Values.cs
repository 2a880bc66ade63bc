using System.Collections;
using System.Diagnostics;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;

namespace Blond;

// Follows the values that the user's code reads. Whatever can change gets a quick test in stillHolds.
internal sealed partial class Reach
{
    /// <summary>A longer list gives one fact for all its items.</summary>
    private const int MostItemsNamed = 32;

    private static readonly ConditionalWeakTable<Table, StrongBox<Fact>> Tables = [];

    /// <summary>Where values go: into the fingerprint, or into the summary of a long list.</summary>
    private Fingerprint values;

    /// <summary>Whether any value is a <see cref="Lazy{T}"/> or a cache of the user's.</summary>
    private bool hasCaches;

    protected override void Put(string path, Fact fact) => values.Set(path, fact);

    protected override void AddForeign(string path, object value) => AddValue(path, value);

    protected override bool IsWalkedOnce(object value) => value is not IEnumerable;

    protected override void AddItems(string path, object?[] items, Action<string, object?> add)
    {
        if (items.Length <= MostItemsNamed)
        {
            base.AddItems(path, items, add);
            return;
        }

        var outer = values;
        var summary = new Fingerprint();
        values = summary;
        base.AddItems(path, items, add);
        values = outer;
        Put(path, Fact.Hidden(Format.Count(items.Length, "item"), summary.Hash));
    }

    /// <summary>Whether a field says how far a query or an iterator has been enumerated. Enumerating it again starts anew.</summary>
    private static bool IsPlaceOfIterator(FieldInfo field)
    {
        var owner = field.DeclaringType!;
        if (owner.Namespace == "System.Linq")
        {
            return field.Name is "_threadId" or "_state" or "_current" or "_enumerator";
        }

        var isIterator = CodeNames.IsGenerated(owner)
            && owner.IsAssignableTo(typeof(IEnumerator))
            && owner.IsAssignableTo(typeof(IEnumerable));
        if (!isIterator)
        {
            return false;
        }

        // A generated iterator keeps its arguments and its scopes apart from the copies that it works on.
        var isArgument = field.Name.StartsWith("<>3__", StringComparison.Ordinal);
        var isScope = field.Name.Contains("__this", StringComparison.Ordinal) || field.Name.Contains("__locals", StringComparison.Ordinal);
        return !isArgument && !isScope;
    }

    /// <summary>Texts and structs are compared by their content, and all other objects by reference.</summary>
    private static bool IsSame(object? first, object? second) =>
        first is string text ? text.Equals(second) : RuntimeHelpers.Equals(first, second);

    private static bool AreSame(object?[] first, object?[] second) =>
        first.Length == second.Length && first.Zip(second).All(pair => IsSame(pair.First, pair.Second));

    /// <summary>Whether it only takes output or makes threads wait, so that no result can depend on what it holds.</summary>
    private static bool IsInert(object value)
    {
        if (value is TextWriter or BinaryWriter or Stream { CanRead: false } or Stopwatch)
        {
            return true;
        }

        // The generic types there, such as ThreadLocal<T>, hold values.
        var type = value.GetType();
        return type.Namespace == "System.Threading" && !type.IsGenericType;
    }

    private static bool IsUnseeded(Random random)
    {
        if (random == Random.Shared)
        {
            return true;
        }

        if (random.GetType() != typeof(Random))
        {
            return false;
        }

        // A Random keeps its algorithm in a private field, and uses xoshiro only if it was given no seed.
        var contents = OwnCopies.FieldsOf(typeof(Random)).Select(field => field.GetValue(random));
        return contents.Any(content => content is not null && content.GetType().Name.Contains("Xoshiro", StringComparison.Ordinal));
    }

    /// <summary>Whether a field holds an iterator as an enumerator, so that the code goes on from wherever that has stopped.</summary>
    private static bool IsHeldAsEnumerator(FieldInfo field, object? value)
    {
        var isIterator = value is IEnumerator and IEnumerable;
        return isIterator && !field.FieldType.IsAssignableTo(typeof(IEnumerable)) && field.FieldType != typeof(object);
    }

    private static bool IsHandle(object value, bool isFramework) =>
        value is IntPtr or UIntPtr or Pointer or TextReader || (isFramework && value is IDisposable and not IEnumerable);

    private static bool IsCollection(object value, bool isFramework)
    {
        var type = value.GetType();
        if (type.IsArray)
        {
            return true;
        }

        return isFramework && value is IEnumerable && type.Namespace!.StartsWith("System.Collections", StringComparison.Ordinal);
    }

    private static object?[] ItemsOf(IEnumerable collection)
    {
        var items = collection.Cast<object?>();

        // The dictionaries of these namespaces give their items in an order that differs from one process to the next.
        var typeNamespace = collection.GetType().Namespace;
        var hasNoOrder = collection is IDictionary
            && typeNamespace is "System.Collections.Concurrent" or "System.Collections.Immutable" or "System.Collections.Frozen";
        if (hasNoOrder)
        {
            items = items.OrderBy(item => item?.ToString(), StringComparer.Ordinal);
        }

        return [.. items];
    }

    private static Fact OfTable(Table table)
    {
        var columns = new Fingerprint();
        foreach (var column in table.Columns)
        {
            var fact = column.Kind == ColumnKind.Number
                ? Fact.OfNumbers(table[column.Name], column.Count)
                : Fact.Hidden("", table.Text(column.Name));

            // Work that was stored before scans had units stays valid.
            columns.Set(column.IsUnitInferred ? column.Name : column.ToString(), fact);
        }

        return Fact.Hidden($"a table of {Format.Count(table.RowCount, "row")}", columns.Hash);
    }

    private void AddField(string path, FieldInfo field, object? owner)
    {
        var value = field.GetValue(owner);
        if (!field.IsInitOnly || field.FieldType.IsValueType)
        {
            stillHolds.Add(() => IsSame(value, field.GetValue(owner)));
        }

        if (IsHeldAsEnumerator(field, value))
        {
            AddUnknown($"{path} is an enumerator", "keep a list and an index");
        }

        AddValue(path, value);
    }

    private void AddValue(string path, object? value)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (OfScalar(value) is { } scalar)
        {
            AddType(value?.GetType() ?? typeof(object));
            Put(path, scalar);
            return;
        }

        var type = value!.GetType();
        if (History.Of(value) is { } historyAndRole)
        {
            var (history, role) = historyAndRole;
            AddSimulation(path, history, role);
        }
        else if (value is string or StringBuilder or Regex or CultureInfo or Encoding or Uri or MemberInfo or Column)
        {
            AddText(path, value);
        }
        else if (value is Table table)
        {
            var known = Tables.GetValue(table, key => new StrongBox<Fact>(OfTable(key)));
            Put(path, known.Value);
        }
        else if (value is Simulation or TwoBeams or Beam)
        {
            AddUnknown($"{path} belongs to a simulation that was made inside a run", "make it beforehand");
        }
        else if (value is Delegate function)
        {
            if (!IsRepeat(path, value))
            {
                AddFunction(path, function);
            }
        }
        else if (IsInert(value))
        {
            Put(path, new Fact("an output, a lock or a stopwatch"));
        }
        else if (!type.IsArray && CodeOwners.Of(type) == CodeOwner.Library)
        {
            AddOurs(path, value);
        }
        else if (!IsRepeat(path, value))
        {
            AddChangeable(path, value);
        }
    }

    private void AddText(string path, object value)
    {
        string? Write() => value is Regex pattern ? $"{pattern.Options} {pattern}" : value.ToString();
        var text = Write();
        Put(path, Fact.Hidden("a text", text));
        if (value is StringBuilder)
        {
            stillHolds.Add(() => Write() == text);
        }
    }

    /// <summary>A simulation, its beam and its recorded tables are known by their history, so that no particle has to be read.</summary>
    private void AddSimulation(string path, History history, string role)
    {
        if (history == own)
        {
            Put(path, new Fact($"{role} of this simulation"));
            return;
        }

        var length = history.Length;
        stillHolds.Add(() => history.Length == length);
        Put(path, Fact.Hidden($"{role} of a simulation", history.Hash));
        if (history.Unknown is { } unknown)
        {
            Fingerprint.Set($"{path} comes from a simulation in which {unknown.Key}", unknown.Value);
        }
    }

    private void AddChangeable(string path, object value)
    {
        var type = value.GetType();
        var isFramework = type.IsArray || CodeOwners.Of(type) == CodeOwner.Framework;
        if (value is Random random && IsUnseeded(random))
        {
            AddInput(OutsideInput.Random, path, nameof(Random));
        }
        else if (IsHandle(value, isFramework))
        {
            AddUnknown($"{path} is an open file, a task or a handle", "keep what it gives in a variable");
        }
        else if (type.IsGenericType && type.GetGenericTypeDefinition() == typeof(Lazy<>))
        {
            AddLazy(path, value);
        }
        else if (isFramework && NumberList.Of(value) is { } numbers)
        {
            stillHolds.Add(() => numbers.Matches(value));
            Put(path, numbers.Fact);
        }
        else if (IsCollection(value, isFramework))
        {
            AddCollection(path, (IEnumerable)value);
        }
        else if (CodeOwners.Of(type) == CodeOwner.User && CodeNames.IsGenerated(type) && value is IEnumerator)
        {
            Put(path, new Fact("an iterator"));
            AddCode(type, path, scope: value);
        }
        else
        {
            AddFields(path, value);
        }
    }

    private void AddCollection(string path, IEnumerable collection)
    {
        var type = collection.GetType();
        var items = ItemsOf(collection);
        stillHolds.Add(() => AreSame(ItemsOf(collection), items));
        Put($"{path}.Type", Fact.Hidden(CodeNames.Plain(type), new CodeNames().Of(type), NumberList.ShapeOf(collection)));
        AddItems(path, items, AddValue);
        if (type.GetProperty("Comparer") is { } comparer)
        {
            AddValue($"{path}.Comparer", comparer.GetValue(collection));
        }
    }

    /// <summary>A <see cref="Lazy{T}"/> is known by its function, if that was ever seen, and only otherwise by its value.</summary>
    /// <remarks>Whether it has its value yet depends on which work was computed and which was found stored, and must not count.</remarks>
    private void AddLazy(string path, object lazy)
    {
        if (Caches.FunctionOf(lazy) is { } function)
        {
            if (CodeOwners.Of(((Delegate)function).Method) != CodeOwner.MathNet)
            {
                AddCache(path, lazy, filledBy: function);
            }

            AddValue(path, function);
            return;
        }

        object? Property(string name) => lazy.GetType().GetProperty(name)!.GetValue(lazy);
        if (Property(nameof(Lazy<>.IsValueCreated)) is true)
        {
            AddValue(path, Property(nameof(Lazy<>.Value)));
        }
        else
        {
            AddUnknown($"{path} is a Lazy without a function", "give it one");
        }
    }

    private void AddCache(string path, object owner, object filledBy)
    {
        string HashOfSource()
        {
            var source = new UsersPart("its source", filledBy);
            return new Reach([source], own).Fingerprint.Hash;
        }

        hasCaches = true;
        if (Caches.MayBeOutdated(owner, HashOfSource))
        {
            AddUnknown(
                $"{path} has a cache, which may have been filled from values that have changed since",
                "make a new one for the new values");
        }
    }

    private void AddFields(string path, object value)
    {
        var type = value.GetType();
        var shownType = CodeNames.IsAnonymous(type) ? "a row" : CodeNames.Plain(type);
        Put(path, Fact.Hidden(shownType, new CodeNames().Of(type)));
        AddType(type);
        AddPackage(type);
        HashSet<string> names = [];
        foreach (var field in OwnCopies.FieldsOf(type).Where(field => !IsPlaceOfIterator(field)))
        {
            var name = CodeNames.Plain(field);
            if (!names.Add(name))
            {
                // A class and its base may each have a field of one name.
                name = $"{field.DeclaringType!.Name}.{field.Name}";
            }

            if (value is IImpedance && Caches.IsCache(value, field))
            {
                AddCache(path, value, filledBy: value);
                Put($"{path}.{name}", new Fact("a cache"));
            }
            else if (CodeOwners.Of(field) == CodeOwner.Library && field.IsInitOnly)
            {
                AddOurs($"{path}.{name}", field.GetValue(value));
            }
            else
            {
                AddField($"{path}.{name}", field, value);
            }
        }
    }
}
