using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Blond;

/// <summary>A copy of a user's array or list of numbers, with its fact. Comparing with the copy is many times quicker than hashing again.</summary>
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

    /// <summary>Null for anything but such a list.</summary>
    public static NumberList? Of(object value)
    {
        var element = value.GetType().GetElementType();
        if (value is not (List<double> or Complex[]) && element?.IsPrimitive != true)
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
        _ => MemoryMarshal.CreateReadOnlySpan(ref MemoryMarshal.GetArrayDataReference((Array)list), Buffer.ByteLength((Array)list)),
    };
}
