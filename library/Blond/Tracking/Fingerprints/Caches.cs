using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Remembers the user's caches that were still empty when a fingerprint first saw them.</summary>
/// <remarks>Filling such a cache changes no result, so it must change no fingerprint.</remarks>
internal static class Caches
{
    private static readonly ConditionalWeakTable<object, StrongBox<object?>> LazyFunctions = [];
    private static readonly ConditionalWeakTable<object, FieldInfo[]> FieldsOfSources = [];
    private static readonly ConditionalWeakTable<object, string> FirstHashes = [];

    [ThreadStatic]
    private static bool isTakingHash;

    /// <summary>The function of a <see cref="Lazy{T}"/>; null if it has none, or had run already when it was first seen.</summary>
    public static object? FunctionOf(object lazy) => LazyFunctions.GetValue(lazy, ReadFunction).Value;

    /// <summary>Whether a private field of a user's impedance is a cache.</summary>
    /// <remarks>
    /// It is one if it was null or an empty dictionary when first seen, and only the impedance's own calculation uses it.
    /// An impedance is a pure function, so what it puts there cannot change its values.
    /// </remarks>
    public static bool IsCache(object source, FieldInfo field) => FieldsOfSources.GetValue(source, CachesOf).Contains(field);

    /// <summary>Whether the values from which a cache is filled have changed since the cache was first seen.</summary>
    /// <param name="owner">The <see cref="Lazy{T}"/> or the source.</param>
    /// <param name="takeHash">Gives the hash of those values. They may lead back to the cache, which then counts as unchanged.</param>
    public static bool MayBeOutdated(object owner, Func<string> takeHash)
    {
        if (isTakingHash)
        {
            return false;
        }

        isTakingHash = true;
        try
        {
            var hash = takeHash();
            var firstHash = FirstHashes.GetValue(owner, _ => hash);
            return hash != firstHash;
        }
        finally
        {
            isTakingHash = false;
        }
    }

    /// <summary>A <see cref="Lazy{T}"/> keeps its function in a private field, which it clears once the function has run.</summary>
    private static StrongBox<object?> ReadFunction(object lazy)
    {
        var fields = OwnCopies.FieldsOf(lazy.GetType());
        var functionField = fields.First(field => field.FieldType.Name == "Func`1");
        return new StrongBox<object?>(functionField.GetValue(lazy));
    }

    private static FieldInfo[] CachesOf(object source)
    {
        var type = source.GetType();
        FieldInfo[] empty = [.. OwnCopies.FieldsOf(type).Where(field => IsPrivateAndEmpty(source, field))];
        return [.. empty.Where(field => !IsUsedFromOutside(type, field))];
    }

    private static bool IsPrivateAndEmpty(object source, FieldInfo field)
    {
        if (!field.IsPrivate || CodeNames.IsGenerated(field))
        {
            return false;
        }

        var value = field.GetValue(source);
        var canBeSetLater = value is null && !field.IsInitOnly;
        return canBeSetLater || value is IDictionary { Count: 0 };
    }

    /// <summary>Whether a script can call a method that uses the field, other than those that give the impedance or the wake.</summary>
    private static bool IsUsedFromOutside(Type source, FieldInfo field)
    {
        // The methods that the library calls count as visited, so that the search does not enter them.
        var contracts = source.GetInterfaces().Where(contract => contract.IsAssignableTo(typeof(IImpedance)));
        var calledByLibrary = contracts.SelectMany(contract => source.GetInterfaceMap(contract).TargetMethods);
        HashSet<MemberInfo> visited = [.. calledByLibrary.Select(CodeNames.Definition)];

        var waiting = new Queue<MemberInfo>();
        void Visit(MemberInfo method)
        {
            if (visited.Add(method))
            {
                waiting.Enqueue(method);
            }
        }

        foreach (var method in field.DeclaringType!.GetMethods(CodeUnit.Declared))
        {
            // A record's Equals and GetHashCode read every field, and change none.
            if (!method.IsPrivate && method.Name is not (nameof(Equals) or nameof(GetHashCode)))
            {
                Visit(CodeNames.Definition(method));
            }
        }

        while (waiting.TryDequeue(out var method))
        {
            var unit = CodeUnit.Of(method);
            if (unit.Fields.Contains(CodeNames.Definition(field)))
            {
                return true;
            }

            foreach (var callee in unit.Uses.OfType<MethodInfo>())
            {
                Visit(callee);
            }
        }

        return false;
    }
}
