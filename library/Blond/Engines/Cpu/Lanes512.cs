using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Blond;

/// <summary>Eight doubles, on x86 with AVX-512.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Lanes512(Vector512<double> lanes) : IDoubleLanes<Lanes512>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Vector512<double> lanes = lanes;

    public static int Count => 8;

    public static bool IsSupported => Avx512DQ.IsSupported;

    /// <summary>The runtime says no on processors that slow their clock for these instructions.</summary>
    public static bool IsPreferred => IsSupported && Vector512.IsHardwareAccelerated;

    [MethodImpl(Inline)]
    public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new(left.lanes + right.lanes);

    [MethodImpl(Inline)]
    public static Lanes512 operator -(Lanes512 left, Lanes512 right) => new(left.lanes - right.lanes);

    [MethodImpl(Inline)]
    public static Lanes512 operator *(Lanes512 left, Lanes512 right) => new(left.lanes * right.lanes);

    [MethodImpl(Inline)]
    public static Lanes512 operator ^(Lanes512 left, Lanes512 right) => new(left.lanes ^ right.lanes);

    [MethodImpl(Inline)]
    public static Lanes512 All(double value) => new(Vector512.Create(value));

    [MethodImpl(Inline)]
    public static Lanes512 Broadcast(double* source) => new(Vector512.Create(*source));

    [MethodImpl(Inline)]
    public static Lanes512 Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(Inline)]
    public static Lanes512 Widen<T>(T* source) where T : unmanaged =>
        new(sizeof(T) == sizeof(double) ? Vector512.Load((double*)source) : Avx512F.ConvertToVector512Double(Vector256.Load((float*)source)));

    [MethodImpl(Inline)]
    public static Lanes512 LowHalves(Lanes512 first, Lanes512 second) => new(Avx512F.Shuffle(first.lanes.AsSingle(), second.lanes.AsSingle(), 0x88).AsDouble());

    [MethodImpl(Inline)]
    public static void Store(double* target, Lanes512 value) => value.lanes.Store(target);

    [MethodImpl(Inline)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) => new(Vector512.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(Inline)]
    public static Lanes512 Abs(Lanes512 value) => new(Vector512.Abs(value.lanes));

    [MethodImpl(Inline)]
    public static Lanes512 Fraction(Lanes512 value) => new(Avx512DQ.Reduce(value.lanes, 0));

    [MethodImpl(Inline)]
    public static Lanes512 Min(Lanes512 value, Lanes512 bound) => new(Avx512F.Min(value.lanes, bound.lanes));

    [MethodImpl(Inline)]
    public static Lanes512 Max(Lanes512 value, Lanes512 bound) => new(Avx512F.Max(value.lanes, bound.lanes));

    [MethodImpl(Inline)]
    public static Lanes512 IfLess(Lanes512 left, Lanes512 right, Lanes512 then, Lanes512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(left.lanes, right.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(Inline)]
    public static bool AnyAtLeast(Lanes512 left, Lanes512 right) => Vector512.GreaterThanOrEqualAny(left.lanes, right.lanes);

    [MethodImpl(Inline)]
    public static ulong WhichAtLeast(Lanes512 left, Lanes512 right) =>
        Vector512.GreaterThanOrEqual(left.lanes, right.lanes).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static Lanes512 MultiplyLowHalves(Lanes512 left, Lanes512 right) => new(Avx512F.Multiply(left.lanes.AsUInt32(), right.lanes.AsUInt32()).AsDouble());

    [MethodImpl(Inline)]
    public static Lanes512 TopOfMantissa(Lanes512 value) => new((value.lanes.AsUInt64() << 12 >>> 19).AsDouble());

    [MethodImpl(Inline)]
    public static Lanes512 HighWord(Lanes512 value) => new((value.lanes.AsUInt64() >>> 32).AsDouble());

    [MethodImpl(Inline)]
    public static Lanes512 ToCellOffset(Lanes512 value) => new((value.lanes.AsUInt64() << 5).AsDouble());

    [MethodImpl(Inline)]
    public static Lanes512 AddCubic(Lanes512 start, byte* cells, double* offsets, Lanes512 x)
    {
        Vector512<double> p = Pair(cells, offsets), q = Pair(cells, offsets + 1), r = Pair(cells, offsets + 4), s = Pair(cells, offsets + 5);
        Vector512<double> evenFirst = Avx512F.UnpackLow(p, q), oddFirst = Avx512F.UnpackHigh(p, q);
        Vector512<double> evenLast = Avx512F.UnpackLow(r, s), oddLast = Avx512F.UnpackHigh(r, s);
        Lanes512 c0 = new(Avx512F.Shuffle4x128(evenFirst, evenLast, 0x88)), c1 = new(Avx512F.Shuffle4x128(oddFirst, oddLast, 0x88));
        Lanes512 c2 = new(Avx512F.Shuffle4x128(evenFirst, evenLast, 0xDD)), c3 = new(Avx512F.Shuffle4x128(oddFirst, oddLast, 0xDD));
        return MultiplyAdd(MultiplyAdd(MultiplyAdd(c3, x, c2), x, c1), x, c0 + start);
    }

    [MethodImpl(Inline)]
    public static Lanes512 Line(byte* cells, double* offsets, Lanes512 x)
    {
        Vector512<double> even = Lines(cells, offsets), odd = Lines(cells, offsets + 1);
        return MultiplyAdd(new(Avx512F.UnpackHigh(even, odd)), x, new(Avx512F.UnpackLow(even, odd)));
    }

    /// <summary>The first two coefficients of one lane and of every second after it.</summary>
    [MethodImpl(Inline)]
    private static Vector512<double> Lines(byte* cells, double* offset)
    {
        nuint i0 = *(uint*)offset, i1 = *(uint*)(offset + 2), i2 = *(uint*)(offset + 4), i3 = *(uint*)(offset + 6);
        var low = Vector256.Create(Vector128.Load((double*)(cells + i0)), Vector128.Load((double*)(cells + i1)));
        var high = Vector256.Create(Vector128.Load((double*)(cells + i2)), Vector128.Load((double*)(cells + i3)));
        return Vector512.Create(low, high);
    }

    /// <summary>The cells of one lane and of the lane two further on.</summary>
    [MethodImpl(Inline)]
    private static Vector512<double> Pair(byte* cells, double* offset) =>
        Avx512F.InsertVector256(Vector256.Load((double*)(cells + *(uint*)offset)).ToVector512Unsafe(), Vector256.Load((double*)(cells + *(uint*)(offset + 2))), 1);
}
