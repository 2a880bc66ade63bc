using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Remembers what was still empty when a fingerprint first saw it. Filling such a cache changes no result, so it changes no fingerprint.</summary>
internal static class Caches
{
    private static readonly ConditionalWeakTable<object, StrongBox<object?>> LazyFunctions = [];
    private static readonly ConditionalWeakTable<object, FieldInfo[]> FieldsOfSources = [];

    /// <summary>The function of a <see cref="Lazy{T}"/>; null if it has none, or had run already when it was first seen.</summary>
    public static object? FunctionOf(object lazy) => LazyFunctions.GetValue(lazy, key =>
    {
        var fields = OwnCopies.FieldsOf(key.GetType());
        return new StrongBox<object?>(fields.First(field => field.FieldType.Name == "Func`1").GetValue(key));
    }).Value;

    /// <summary>Whether a private field of a user's impedance was null or an empty dictionary. An impedance is a pure function, so that is a cache.</summary>
    public static bool IsCache(object source, FieldInfo field) =>
        FieldsOfSources.GetValue(source, key => [.. OwnCopies.FieldsOf(key.GetType()).Where(candidate => IsEmpty(key, candidate))]).Contains(field);

    private static bool IsEmpty(object source, FieldInfo field) => field.IsPrivate && !CodeNames.IsGenerated(field)
        && ((field.GetValue(source) is null && !field.IsInitOnly) || field.GetValue(source) is IDictionary { Count: 0 });
}
