using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Remembers what was still empty when a fingerprint first saw it. Filling such a cache changes no result, so it changes no fingerprint.</summary>
internal static class Caches
{
    private static readonly ConditionalWeakTable<object, StrongBox<object?>> LazyFunctions = [];
    private static readonly ConditionalWeakTable<object, FieldInfo[]> FieldsOfSources = [];
    private static readonly ConditionalWeakTable<object, string> FirstHashes = [];

    [ThreadStatic]
    private static bool isTakingHash;

    /// <summary>The function of a <see cref="Lazy{T}"/>; null if it has none, or had run already when it was first seen.</summary>
    public static object? FunctionOf(object lazy) => LazyFunctions.GetValue(lazy, key =>
    {
        var fields = OwnCopies.FieldsOf(key.GetType());
        return new StrongBox<object?>(fields.First(field => field.FieldType.Name == "Func`1").GetValue(key));
    }).Value;

    /// <summary>Whether a private field of a user's impedance was null or an empty dictionary, and only the impedance's own calculation uses it.</summary>
    /// <remarks>An impedance is a pure function, so that is a cache.</remarks>
    public static bool IsCache(object source, FieldInfo field) => FieldsOfSources.GetValue(source, CachesOf).Contains(field);

    /// <summary>Whether what a cache is filled from has changed since it was first seen, so that it may hold what other values gave.</summary>
    /// <param name="owner">The <see cref="Lazy{T}"/> or the source.</param>
    /// <param name="takeHash">Gives the fingerprint of what fills it. That may lead back to the cache, which then counts as unchanged.</param>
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
            return FirstHashes.GetValue(owner, _ => hash) != hash;
        }
        finally
        {
            isTakingHash = false;
        }
    }

    private static FieldInfo[] CachesOf(object source)
    {
        FieldInfo[] empty = [.. OwnCopies.FieldsOf(source.GetType()).Where(field => IsEmpty(source, field))];
        return [.. empty.Where(field => !IsUsedFromOutside(source.GetType(), field))];
    }

    private static bool IsEmpty(object source, FieldInfo field) => field.IsPrivate && !CodeNames.IsGenerated(field)
        && ((field.GetValue(source) is null && !field.IsInitOnly) || field.GetValue(source) is IDictionary { Count: 0 });

    /// <summary>Whether a script can call a method that uses the field, other than those by which the library asks for the impedance or the wake.</summary>
    private static bool IsUsedFromOutside(Type source, FieldInfo field)
    {
        const BindingFlags declared = BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
        var asked = source.GetInterfaces().Where(contract => contract.IsAssignableTo(typeof(IImpedance))).SelectMany(contract => source.GetInterfaceMap(contract).TargetMethods);
        HashSet<MemberInfo> known = [.. asked.Select(CodeNames.Definition)];

        // A record's Equals and GetHashCode read every field, and change none.
        var open = field.DeclaringType!.GetMethods(declared).Where(method => !method.IsPrivate && method.Name is not (nameof(Equals) or nameof(GetHashCode)));
        var waiting = new Queue<MemberInfo>(open.Select(CodeNames.Definition).Where(known.Add));
        while (waiting.TryDequeue(out var method))
        {
            var unit = CodeUnit.Of(method);
            if (unit.Fields.Contains(CodeNames.Definition(field)))
            {
                return true;
            }

            foreach (var callee in unit.Uses.Where(used => used is MethodInfo && known.Add(used)))
            {
                waiting.Enqueue(callee);
            }
        }

        return false;
    }
}
