using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Blond;

/// <summary>Two doubles, on any processor: SSE2 on x86, Advanced SIMD on ARM, and plain code elsewhere.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Lanes128(Vector128<double> lanes) : IDoubleLanes<Lanes128>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Vector128<double> lanes = lanes;

    public static int Count => 2;

    [MethodImpl(Inline)]
    public static Lanes128 operator +(Lanes128 left, Lanes128 right) => new(left.lanes + right.lanes);

    [MethodImpl(Inline)]
    public static Lanes128 operator -(Lanes128 left, Lanes128 right) => new(left.lanes - right.lanes);

    [MethodImpl(Inline)]
    public static Lanes128 operator *(Lanes128 left, Lanes128 right) => new(left.lanes * right.lanes);

    [MethodImpl(Inline)]
    public static Lanes128 operator ^(Lanes128 left, Lanes128 right) => new(left.lanes ^ right.lanes);

    [MethodImpl(Inline)]
    public static Lanes128 All(double value) => new(Vector128.Create(value));

    [MethodImpl(Inline)]
    public static Lanes128 Broadcast(double* source) => new(Vector128.Create(*source));

    [MethodImpl(Inline)]
    public static Lanes128 Load(double* source) => new(Vector128.Load(source));

    [MethodImpl(Inline)]
    public static Lanes128 Widen<T>(T* source) where T : unmanaged =>
        new(sizeof(T) == sizeof(double) ? Vector128.Load((double*)source) : Vector128.WidenLower(Vector128.CreateScalarUnsafe(*(double*)source).AsSingle()));

    [MethodImpl(Inline)]
    public static Lanes128 LowHalves(Lanes128 first, Lanes128 second) => new(Sse.IsSupported
        ? Sse.Shuffle(first.lanes.AsSingle(), second.lanes.AsSingle(), 0x88).AsDouble() : Vector128.Narrow(first.lanes.AsUInt64(), second.lanes.AsUInt64()).AsDouble());

    [MethodImpl(Inline)]
    public static void Store(double* target, Lanes128 value) => value.lanes.Store(target);

    [MethodImpl(Inline)]
    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) => new(Vector128.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(Inline)]
    public static Lanes128 Abs(Lanes128 value) => new(Vector128.Abs(value.lanes));

    [MethodImpl(Inline)]
    public static Lanes128 Fraction(Lanes128 value) => new(value.lanes - Vector128.Round(value.lanes));

    [MethodImpl(Inline)]
    public static Lanes128 Min(Lanes128 value, Lanes128 bound) =>
        new(Sse2.IsSupported ? Sse2.Min(value.lanes, bound.lanes) : Vector128.MinNumber(value.lanes, bound.lanes));

    [MethodImpl(Inline)]
    public static Lanes128 Max(Lanes128 value, Lanes128 bound) =>
        new(Sse2.IsSupported ? Sse2.Max(value.lanes, bound.lanes) : Vector128.MaxNumber(value.lanes, bound.lanes));

    [MethodImpl(Inline)]
    public static Lanes128 IfLess(Lanes128 left, Lanes128 right, Lanes128 then, Lanes128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(left.lanes, right.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(Inline)]
    public static bool AnyAtLeast(Lanes128 left, Lanes128 right) => Vector128.GreaterThanOrEqualAny(left.lanes, right.lanes);

    [MethodImpl(Inline)]
    public static ulong WhichAtLeast(Lanes128 left, Lanes128 right) =>
        Vector128.GreaterThanOrEqual(left.lanes, right.lanes).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static Lanes128 MultiplyLowHalves(Lanes128 left, Lanes128 right) => new(Sse2.IsSupported
        ? Sse2.Multiply(left.lanes.AsUInt32(), right.lanes.AsUInt32()).AsDouble()
        : ((left.lanes.AsUInt64() << 32 >>> 32) * (right.lanes.AsUInt64() << 32 >>> 32)).AsDouble());

    [MethodImpl(Inline)]
    public static Lanes128 TopOfMantissa(Lanes128 value) => new((value.lanes.AsUInt64() << 12 >>> 19).AsDouble());

    [MethodImpl(Inline)]
    public static Lanes128 HighWord(Lanes128 value) => new((value.lanes.AsUInt64() >>> 32).AsDouble());

    [MethodImpl(Inline)]
    public static Lanes128 ToCellOffset(Lanes128 value) => new((value.lanes.AsUInt64() << 5).AsDouble());

    [MethodImpl(Inline)]
    public static Lanes128 AddCubic(Lanes128 start, byte* cells, double* offsets, Lanes128 x)
    {
        double* first = (double*)(cells + *(uint*)offsets), second = (double*)(cells + *(uint*)(offsets + 1));
        Lanes128 c0 = new(Vector128.Create(first[0], second[0])), c1 = new(Vector128.Create(first[1], second[1]));
        Lanes128 c2 = new(Vector128.Create(first[2], second[2])), c3 = new(Vector128.Create(first[3], second[3]));
        return MultiplyAdd(MultiplyAdd(MultiplyAdd(c3, x, c2), x, c1), x, c0 + start);
    }
}
