using System.Reflection;
using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>A simulation's own copies of the user's objects that have state, so that one description can serve many simulations.</summary>
internal sealed class OwnCopies
{
    private static readonly Func<object, object> ShallowCopy =
        typeof(object).GetMethod(nameof(MemberwiseClone), BindingFlags.Instance | BindingFlags.NonPublic)!.CreateDelegate<Func<object, object>>();

    // One map for all, so that two objects which share a third share its copy too.
    private readonly Dictionary<object, object> copies = new(ReferenceEqualityComparer.Instance);
    private readonly List<IStateful> kept = [];

    /// <summary>The copy of an object that is <see cref="IStateful"/>, which then joins checkpoints. Any other is its own copy.</summary>
    public T Of<T>(T original) where T : class
    {
        if (original is not IStateful)
        {
            return original;
        }

        var copy = (IStateful)Copy(original)!;
        if (!kept.Contains(copy, ReferenceEqualityComparer.Instance))
        {
            kept.Add(copy);
        }

        return (T)copy;
    }

    /// <summary>Null if there is none.</summary>
    public object? Find(object original) => copies.GetValueOrDefault(original);

    public void Keep(StateArchive archive)
    {
        foreach (var kind in kept.GroupBy(copy => copy.GetType().Name))
        {
            foreach (var (index, copy) in kind.Index())
            {
                archive.Part(Invariant($"own {kind.Key} {index}"), state => state.Keep(copy));
            }
        }
    }

    /// <summary>The instance fields of a type and of its bases.</summary>
    public static IEnumerable<FieldInfo> FieldsOf(Type? type) => type is null ? []
        : FieldsOf(type.BaseType).Concat(type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly));

    /// <summary>Text, functions, open files and the library's own objects are shared, not copied; so is what has no fields, as a comparer.</summary>
    private static bool IsShared(object value) => value is not IStateful && (value is string or Delegate or MemberInfo or IDisposable or Lock or Pointer || value.GetType() is var type
        && (type.IsPrimitive || type.IsEnum || (!type.IsArray && (type.Assembly == typeof(OwnCopies).Assembly || !FieldsOf(type).Any()))));

    private object? Copy(object? original)
    {
        if (original is null || IsShared(original))
        {
            return original;
        }

        if (copies.TryGetValue(original, out var copy))
        {
            return copy;
        }

        RuntimeHelpers.EnsureSufficientExecutionStack();
        copy = ShallowCopy(original);
        if (original is not ValueType)
        {
            copies[original] = copy;
        }

        if (copy is Array array)
        {
            CopyItems(array, new int[array.Rank], dimension: 0);
        }

        foreach (var field in FieldsOf(copy.GetType()))
        {
            field.SetValue(copy, Copy(field.GetValue(copy)));
        }

        return copy;
    }

    private void CopyItems(Array array, int[] index, int dimension)
    {
        for (index[dimension] = 0; !array.GetType().GetElementType()!.IsPrimitive && index[dimension] < array.GetLength(dimension); index[dimension]++)
        {
            if (dimension + 1 < array.Rank)
            {
                CopyItems(array, index, dimension + 1);
            }
            else
            {
                array.SetValue(Copy(array.GetValue(index)), index);
            }
        }
    }
}
