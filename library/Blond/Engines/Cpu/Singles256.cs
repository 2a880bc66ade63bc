using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Blond;

/// <summary>Eight floats, on x86 with AVX2.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Singles256(Vector256<float> lanes) : ISingleLanes<Singles256>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Vector256<float> lanes = lanes;

    public static int Count => 8;

    [MethodImpl(Inline)]
    public static Singles256 operator +(Singles256 left, Singles256 right) => new(left.lanes + right.lanes);

    [MethodImpl(Inline)]
    public static Singles256 operator -(Singles256 left, Singles256 right) => new(left.lanes - right.lanes);

    [MethodImpl(Inline)]
    public static Singles256 operator *(Singles256 left, Singles256 right) => new(left.lanes * right.lanes);

    [MethodImpl(Inline)]
    public static Singles256 operator &(Singles256 left, Singles256 right) => new(left.lanes & right.lanes);

    [MethodImpl(Inline)]
    public static Singles256 operator ^(Singles256 left, Singles256 right) => new(left.lanes ^ right.lanes);

    [MethodImpl(Inline)]
    public static Singles256 All(double value) => new(Vector256.Create((float)value));

    [MethodImpl(Inline)]
    public static Singles256 Broadcast(float* source) => new(Vector256.Create(*source));

    [MethodImpl(Inline)]
    public static Singles256 AllBits(uint bits) => new(Vector256.Create(bits).AsSingle());

    [MethodImpl(Inline)]
    public static Singles256 Load(float* source) => new(Vector256.Load(source));

    [MethodImpl(Inline)]
    public static void Store(float* target, Singles256 value) => value.lanes.Store(target);

    [MethodImpl(Inline)]
    public static Singles256 MultiplyAdd(Singles256 a, Singles256 b, Singles256 c) => new(Vector256.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(Inline)]
    public static Singles256 Abs(Singles256 value) => new(Vector256.Abs(value.lanes));

    [MethodImpl(Inline)]
    public static Singles256 Sqrt(Singles256 value) => new(Vector256.Sqrt(value.lanes));

    [MethodImpl(Inline)]
    public static Singles256 Fraction(Singles256 value) => new(value.lanes - Vector256.Round(value.lanes));

    [MethodImpl(Inline)]
    public static Singles256 Min(Singles256 value, Singles256 bound) => new(Avx.Min(value.lanes, bound.lanes));

    [MethodImpl(Inline)]
    public static Singles256 Max(Singles256 value, Singles256 bound) => new(Avx.Max(value.lanes, bound.lanes));

    [MethodImpl(Inline)]
    public static Singles256 IfLess(Singles256 left, Singles256 right, Singles256 then, Singles256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(left.lanes, right.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(Inline)]
    public static bool AnyAtLeast(Singles256 left, Singles256 right) => Vector256.GreaterThanOrEqualAny(left.lanes, right.lanes);

    [MethodImpl(Inline)]
    public static ulong WhichAtLeast(Singles256 left, Singles256 right) =>
        Vector256.GreaterThanOrEqual(left.lanes, right.lanes).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static Singles256 FromInteger(Singles256 bits) => new(Vector256.ConvertToSingle(bits.lanes.AsInt32()));

    [MethodImpl(Inline)]
    public static void ZipRows(ref Singles256 first, ref Singles256 second)
    {
    }

    [MethodImpl(Inline)]
    public static Singles256 ToCellOffset(Singles256 value) => new((value.lanes.AsUInt32() << 10 >>> 6).AsSingle());

    [MethodImpl(Inline)]
    public static Singles256 AddCubic(Singles256 start, byte* cells, float* offsets, Singles256 x)
    {
        Vector256<float> p = Cells(cells, offsets), q = Cells(cells, offsets + 1), r = Cells(cells, offsets + 2), s = Cells(cells, offsets + 3);
        Vector256<float> lowFirst = Avx.UnpackLow(p, q), lowLast = Avx.UnpackLow(r, s), highFirst = Avx.UnpackHigh(p, q), highLast = Avx.UnpackHigh(r, s);
        Singles256 c0 = new(Avx.Shuffle(lowFirst, lowLast, 0x44)), c1 = new(Avx.Shuffle(lowFirst, lowLast, 0xEE));
        Singles256 c2 = new(Avx.Shuffle(highFirst, highLast, 0x44)), c3 = new(Avx.Shuffle(highFirst, highLast, 0xEE));
        return start + MultiplyAdd(MultiplyAdd(MultiplyAdd(c3, x, c2), x, c1), x, c0);
    }

    /// <summary>The cells of one lane and of the lane four further on.</summary>
    [MethodImpl(Inline)]
    private static Vector256<float> Cells(byte* cells, float* offset) =>
        Vector256.Create(Vector128.Load((float*)(cells + *(uint*)offset)), Vector128.Load((float*)(cells + *(uint*)(offset + 4))));
}
