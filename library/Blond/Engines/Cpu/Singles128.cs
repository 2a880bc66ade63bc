using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Blond;

/// <summary>Four floats, on any processor: SSE2 on x86, Advanced SIMD on ARM, and plain code elsewhere.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Singles128(Vector128<float> lanes) : ISingleLanes<Singles128>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Vector128<float> lanes = lanes;

    public static int Count => 4;

    [MethodImpl(Inline)]
    public static Singles128 operator +(Singles128 left, Singles128 right) => new(left.lanes + right.lanes);

    [MethodImpl(Inline)]
    public static Singles128 operator -(Singles128 left, Singles128 right) => new(left.lanes - right.lanes);

    [MethodImpl(Inline)]
    public static Singles128 operator *(Singles128 left, Singles128 right) => new(left.lanes * right.lanes);

    [MethodImpl(Inline)]
    public static Singles128 operator &(Singles128 left, Singles128 right) => new(left.lanes & right.lanes);

    [MethodImpl(Inline)]
    public static Singles128 operator ^(Singles128 left, Singles128 right) => new(left.lanes ^ right.lanes);

    [MethodImpl(Inline)]
    public static Singles128 All(double value) => new(Vector128.Create((float)value));

    [MethodImpl(Inline)]
    public static Singles128 Broadcast(float* source) => new(Vector128.Create(*source));

    [MethodImpl(Inline)]
    public static Singles128 AllBits(uint bits) => new(Vector128.Create(bits).AsSingle());

    [MethodImpl(Inline)]
    public static Singles128 Load(float* source) => new(Vector128.Load(source));

    [MethodImpl(Inline)]
    public static void Store(float* target, Singles128 value) => value.lanes.Store(target);

    [MethodImpl(Inline)]
    public static Singles128 MultiplyAdd(Singles128 a, Singles128 b, Singles128 c) => new(Vector128.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(Inline)]
    public static Singles128 Abs(Singles128 value) => new(Vector128.Abs(value.lanes));

    [MethodImpl(Inline)]
    public static Singles128 Sqrt(Singles128 value) => new(Vector128.Sqrt(value.lanes));

    [MethodImpl(Inline)]
    public static Singles128 Fraction(Singles128 value) => new(value.lanes - Vector128.Round(value.lanes));

    [MethodImpl(Inline)]
    public static Singles128 Min(Singles128 value, Singles128 bound) =>
        new(Sse.IsSupported ? Sse.Min(value.lanes, bound.lanes) : Vector128.MinNumber(value.lanes, bound.lanes));

    [MethodImpl(Inline)]
    public static Singles128 Max(Singles128 value, Singles128 bound) =>
        new(Sse.IsSupported ? Sse.Max(value.lanes, bound.lanes) : Vector128.MaxNumber(value.lanes, bound.lanes));

    [MethodImpl(Inline)]
    public static Singles128 IfLess(Singles128 left, Singles128 right, Singles128 then, Singles128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(left.lanes, right.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(Inline)]
    public static bool AnyAtLeast(Singles128 left, Singles128 right) => Vector128.GreaterThanOrEqualAny(left.lanes, right.lanes);

    [MethodImpl(Inline)]
    public static ulong WhichAtLeast(Singles128 left, Singles128 right) =>
        Vector128.GreaterThanOrEqual(left.lanes, right.lanes).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static Singles128 FromInteger(Singles128 bits) => new(Vector128.ConvertToSingle(bits.lanes.AsInt32()));

    [MethodImpl(Inline)]
    public static void ZipRows(ref Singles128 first, ref Singles128 second)
    {
    }

    [MethodImpl(Inline)]
    public static Singles128 ToCellOffset(Singles128 value) => new((value.lanes.AsUInt32() << 10 >>> 6).AsSingle());

    [MethodImpl(Inline)]
    public static Singles128 AddCubic(Singles128 start, byte* cells, float* offsets, Singles128 x)
    {
        float* p = (float*)(cells + *(uint*)offsets), q = (float*)(cells + *(uint*)(offsets + 1)), r = (float*)(cells + *(uint*)(offsets + 2)), s = (float*)(cells + *(uint*)(offsets + 3));
        Singles128 c0 = new(Vector128.Create(p[0], q[0], r[0], s[0])), c1 = new(Vector128.Create(p[1], q[1], r[1], s[1]));
        Singles128 c2 = new(Vector128.Create(p[2], q[2], r[2], s[2])), c3 = new(Vector128.Create(p[3], q[3], r[3], s[3]));
        return start + MultiplyAdd(MultiplyAdd(MultiplyAdd(c3, x, c2), x, c1), x, c0);
    }
}
