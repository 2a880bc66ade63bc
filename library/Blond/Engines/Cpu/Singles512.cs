using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Blond;

/// <summary>Sixteen floats, on x86 with AVX-512.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Singles512(Vector512<float> lanes) : ISingleLanes<Singles512>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Vector512<float> lanes = lanes;

    public static int Count => 16;

    [MethodImpl(Inline)]
    public static Singles512 operator +(Singles512 left, Singles512 right) => new(left.lanes + right.lanes);

    [MethodImpl(Inline)]
    public static Singles512 operator -(Singles512 left, Singles512 right) => new(left.lanes - right.lanes);

    [MethodImpl(Inline)]
    public static Singles512 operator *(Singles512 left, Singles512 right) => new(left.lanes * right.lanes);

    [MethodImpl(Inline)]
    public static Singles512 operator &(Singles512 left, Singles512 right) => new(left.lanes & right.lanes);

    [MethodImpl(Inline)]
    public static Singles512 operator ^(Singles512 left, Singles512 right) => new(left.lanes ^ right.lanes);

    [MethodImpl(Inline)]
    public static Singles512 All(double value) => new(Vector512.Create((float)value));

    [MethodImpl(Inline)]
    public static Singles512 Broadcast(float* source) => new(Vector512.Create(*source));

    [MethodImpl(Inline)]
    public static Singles512 AllBits(uint bits) => new(Vector512.Create(bits).AsSingle());

    [MethodImpl(Inline)]
    public static Singles512 Load(float* source) => new(Vector512.Load(source));

    [MethodImpl(Inline)]
    public static void Store(float* target, Singles512 value) => value.lanes.Store(target);

    [MethodImpl(Inline)]
    public static Singles512 MultiplyAdd(Singles512 a, Singles512 b, Singles512 c) => new(Vector512.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(Inline)]
    public static Singles512 Abs(Singles512 value) => new(Vector512.Abs(value.lanes));

    [MethodImpl(Inline)]
    public static Singles512 Sqrt(Singles512 value) => new(Vector512.Sqrt(value.lanes));

    [MethodImpl(Inline)]
    public static Singles512 Fraction(Singles512 value) => new(Avx512DQ.Reduce(value.lanes, 0));

    [MethodImpl(Inline)]
    public static Singles512 Min(Singles512 value, Singles512 bound) => new(Avx512F.Min(value.lanes, bound.lanes));

    [MethodImpl(Inline)]
    public static Singles512 Max(Singles512 value, Singles512 bound) => new(Avx512F.Max(value.lanes, bound.lanes));

    [MethodImpl(Inline)]
    public static Singles512 IfLess(Singles512 left, Singles512 right, Singles512 then, Singles512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(left.lanes, right.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(Inline)]
    public static bool AnyAtLeast(Singles512 left, Singles512 right) => Vector512.GreaterThanOrEqualAny(left.lanes, right.lanes);

    [MethodImpl(Inline)]
    public static ulong WhichAtLeast(Singles512 left, Singles512 right) =>
        Vector512.GreaterThanOrEqual(left.lanes, right.lanes).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static Singles512 FromInteger(Singles512 bits) => new(Vector512.ConvertToSingle(bits.lanes.AsInt32()));

    [MethodImpl(Inline)]
    public static void ZipRows(ref Singles512 first, ref Singles512 second) =>
        (first, second) = (new(Avx512F.Shuffle4x128(first.lanes, second.lanes, 0x44)), new(Avx512F.Shuffle4x128(first.lanes, second.lanes, 0xEE)));

    [MethodImpl(Inline)]
    public static Singles512 ToCellOffset(Singles512 value) => new((value.lanes.AsUInt32() << 10 >>> 6).AsSingle());

    [MethodImpl(Inline)]
    public static Singles512 AddCubic(Singles512 start, byte* cells, float* offsets, Singles512 x)
    {
        Vector512<float> p = Cells(cells, offsets), q = Cells(cells, offsets + 1), r = Cells(cells, offsets + 2), s = Cells(cells, offsets + 3);
        Vector512<float> lowFirst = Avx512F.UnpackLow(p, q), lowLast = Avx512F.UnpackLow(r, s), highFirst = Avx512F.UnpackHigh(p, q), highLast = Avx512F.UnpackHigh(r, s);
        Singles512 c0 = new(Avx512F.Shuffle(lowFirst, lowLast, 0x44)), c1 = new(Avx512F.Shuffle(lowFirst, lowLast, 0xEE));
        Singles512 c2 = new(Avx512F.Shuffle(highFirst, highLast, 0x44)), c3 = new(Avx512F.Shuffle(highFirst, highLast, 0xEE));
        return start + MultiplyAdd(MultiplyAdd(MultiplyAdd(c3, x, c2), x, c1), x, c0);
    }

    /// <summary>The cells of one lane and of every fourth after it.</summary>
    [MethodImpl(Inline)]
    private static Vector512<float> Cells(byte* cells, float* offset)
    {
        nuint i0 = *(uint*)offset, i1 = *(uint*)(offset + 4), i2 = *(uint*)(offset + 8), i3 = *(uint*)(offset + 12);
        var two = Avx512F.InsertVector128(Vector128.Load((float*)(cells + i0)).ToVector256Unsafe().ToVector512Unsafe(), Vector128.Load((float*)(cells + i1)), 1);
        return Avx512F.InsertVector128(Avx512F.InsertVector128(two, Vector128.Load((float*)(cells + i2)), 2), Vector128.Load((float*)(cells + i3)), 3);
    }
}
