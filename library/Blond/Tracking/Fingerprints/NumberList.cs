using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Blond;

/// <summary>A copy of a user's array or list of numbers, with its fact.</summary>
/// <remarks>Comparing the list with the copy is many times quicker than hashing it again.</remarks>
internal sealed class NumberList
{
    // Every point of a scan, and every simulation in it, may read the same array.
    private static readonly ConditionalWeakTable<object, NumberList> Latest = [];

    private readonly byte[] copy;

    private NumberList(object list)
    {
        copy = [.. BytesOf(list)];
        var count = list is Array array ? array.Length : copy.Length / sizeof(double);
        if (list is List<double> or double[] or Complex[])
        {
            Fact = Fact.OfNumbers(MemoryMarshal.Cast<byte, double>(copy), count);
        }
        else
        {
            Fact = Fact.Hidden(Format.Count(count, "number"), list.GetType().Name, ShapeOf(list), Fact.HashOf(copy));
        }
    }

    public Fact Fact { get; }

    /// <summary>The copy of an array of numbers or a list of doubles, as it is now; null for any other object.</summary>
    public static NumberList? Of(object value)
    {
        var isPrimitiveArray = value.GetType().GetElementType() is { IsPrimitive: true };
        if (!isPrimitiveArray && value is not (List<double> or Complex[]))
        {
            return null;
        }

        if (!Latest.TryGetValue(value, out var known) || !known.Matches(value))
        {
            known = new NumberList(value);
            Latest.AddOrUpdate(value, known);
        }

        return known;
    }

    /// <summary>The lengths of an array's dimensions, such as "3×4"; null for other objects.</summary>
    public static string? ShapeOf(object value) =>
        value is Array array ? string.Join('×', Enumerable.Range(0, array.Rank).Select(array.GetLength)) : null;

    /// <summary>Whether the list still has the bits that it had.</summary>
    public bool Matches(object list) => BytesOf(list).SequenceEqual(copy);

    private static ReadOnlySpan<byte> BytesOf(object list) => list switch
    {
        List<double> numbers => MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(numbers)),
        Complex[] numbers => MemoryMarshal.AsBytes(numbers.AsSpan()),
        _ => BytesOfPrimitives((Array)list),
    };

    private static ReadOnlySpan<byte> BytesOfPrimitives(Array array) =>
        MemoryMarshal.CreateReadOnlySpan(ref MemoryMarshal.GetArrayDataReference(array), Buffer.ByteLength(array));
}
