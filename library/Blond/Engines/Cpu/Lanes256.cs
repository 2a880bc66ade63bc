using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Blond;

/// <summary>Four doubles, on x86 with AVX2.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Lanes256(Vector256<double> lanes) : IDoubleLanes<Lanes256>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Vector256<double> lanes = lanes;

    public static int Count => 4;

    public static bool IsSupported => Avx2.IsSupported;

    [MethodImpl(Inline)]
    public static Lanes256 operator +(Lanes256 left, Lanes256 right) => new(left.lanes + right.lanes);

    [MethodImpl(Inline)]
    public static Lanes256 operator -(Lanes256 left, Lanes256 right) => new(left.lanes - right.lanes);

    [MethodImpl(Inline)]
    public static Lanes256 operator *(Lanes256 left, Lanes256 right) => new(left.lanes * right.lanes);

    [MethodImpl(Inline)]
    public static Lanes256 operator ^(Lanes256 left, Lanes256 right) => new(left.lanes ^ right.lanes);

    [MethodImpl(Inline)]
    public static Lanes256 All(double value) => new(Vector256.Create(value));

    [MethodImpl(Inline)]
    public static Lanes256 Broadcast(double* source) => new(Vector256.Create(*source));

    [MethodImpl(Inline)]
    public static Lanes256 Load(double* source) => new(Vector256.Load(source));

    [MethodImpl(Inline)]
    public static Lanes256 Widen<T>(T* source) where T : unmanaged =>
        new(sizeof(T) == sizeof(double) ? Vector256.Load((double*)source) : Avx.ConvertToVector256Double(Vector128.Load((float*)source)));

    [MethodImpl(Inline)]
    public static Lanes256 LowHalves(Lanes256 first, Lanes256 second) => new(Avx.Shuffle(first.lanes.AsSingle(), second.lanes.AsSingle(), 0x88).AsDouble());

    [MethodImpl(Inline)]
    public static void Store(double* target, Lanes256 value) => value.lanes.Store(target);

    [MethodImpl(Inline)]
    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) => new(Vector256.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(Inline)]
    public static Lanes256 Abs(Lanes256 value) => new(Vector256.Abs(value.lanes));

    [MethodImpl(Inline)]
    public static Lanes256 Fraction(Lanes256 value) => new(value.lanes - Vector256.Round(value.lanes));

    [MethodImpl(Inline)]
    public static Lanes256 Min(Lanes256 value, Lanes256 bound) => new(Avx.Min(value.lanes, bound.lanes));

    [MethodImpl(Inline)]
    public static Lanes256 Max(Lanes256 value, Lanes256 bound) => new(Avx.Max(value.lanes, bound.lanes));

    [MethodImpl(Inline)]
    public static Lanes256 IfLess(Lanes256 left, Lanes256 right, Lanes256 then, Lanes256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(left.lanes, right.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(Inline)]
    public static bool AnyAtLeast(Lanes256 left, Lanes256 right) => Vector256.GreaterThanOrEqualAny(left.lanes, right.lanes);

    [MethodImpl(Inline)]
    public static ulong WhichAtLeast(Lanes256 left, Lanes256 right) =>
        Vector256.GreaterThanOrEqual(left.lanes, right.lanes).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static Lanes256 MultiplyLowHalves(Lanes256 left, Lanes256 right) => new(Avx2.Multiply(left.lanes.AsUInt32(), right.lanes.AsUInt32()).AsDouble());

    [MethodImpl(Inline)]
    public static Lanes256 TopOfMantissa(Lanes256 value) => new((value.lanes.AsUInt64() << 12 >>> 19).AsDouble());

    [MethodImpl(Inline)]
    public static Lanes256 HighWord(Lanes256 value) => new((value.lanes.AsUInt64() >>> 32).AsDouble());

    [MethodImpl(Inline)]
    public static Lanes256 ToCellOffset(Lanes256 value) => new((value.lanes.AsUInt64() << 5).AsDouble());

    [MethodImpl(Inline)]
    public static Lanes256 Line(byte* cells, double* offsets, Lanes256 x)
    {
        var even = Vector256.Create(Vector128.Load((double*)(cells + *(uint*)offsets)), Vector128.Load((double*)(cells + *(uint*)(offsets + 2))));
        var odd = Vector256.Create(Vector128.Load((double*)(cells + *(uint*)(offsets + 1))), Vector128.Load((double*)(cells + *(uint*)(offsets + 3))));
        return MultiplyAdd(new(Avx.UnpackHigh(even, odd)), x, new(Avx.UnpackLow(even, odd)));
    }

    [MethodImpl(Inline)]
    public static Lanes256 AddCubic(Lanes256 start, byte* cells, double* offsets, Lanes256 x)
    {
        nuint i0 = *(uint*)offsets, i1 = *(uint*)(offsets + 1), i2 = *(uint*)(offsets + 2), i3 = *(uint*)(offsets + 3);
        Vector256<double> a = Vector256.Load((double*)(cells + i0)), b = Vector256.Load((double*)(cells + i1));
        Vector256<double> evenFirst = Avx.UnpackLow(a, b), oddFirst = Avx.UnpackHigh(a, b);
        Vector256<double> c = Vector256.Load((double*)(cells + i2)), d = Vector256.Load((double*)(cells + i3));
        Vector256<double> evenLast = Avx.UnpackLow(c, d), oddLast = Avx.UnpackHigh(c, d);
        Lanes256 c3 = new(Avx.Permute2x128(oddFirst, oddLast, 0x31)), c1 = new(oddFirst.WithUpper(oddLast.GetLower()));
        Lanes256 c2 = new(Avx.Permute2x128(evenFirst, evenLast, 0x31)), c0 = new(evenFirst.WithUpper(evenLast.GetLower()));
        return MultiplyAdd(MultiplyAdd(MultiplyAdd(c3, x, c2), x, c1), x, c0 + start);
    }
}
