namespace Blond;

/// <summary>The few instructions that the kernels need, on a vector of doubles or floats of any width. No lane's result depends on another lane.</summary>
internal unsafe interface ILanes<TSelf, T> where TSelf : unmanaged, ILanes<TSelf, T> where T : unmanaged
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    /// <summary>On the bits.</summary>
    static abstract TSelf operator ^(TSelf left, TSelf right);

    static abstract TSelf All(double value);

    /// <summary>Straight from memory, which a kernel prefers for constants that do not fit into its registers.</summary>
    static abstract TSelf Broadcast(T* source);

    static abstract TSelf Load(T* source);

    static abstract void Store(T* target, TSelf value);

    /// <summary>a · b + c, with one rounding where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    static abstract TSelf Abs(TSelf value);

    /// <summary>The value minus the nearest whole number, or of two the even one.</summary>
    static abstract TSelf Fraction(TSelf value);

    /// <summary>The smaller one, or <paramref name="bound"/> where the value is NaN.</summary>
    static abstract TSelf Min(TSelf value, TSelf bound);

    /// <summary>The larger one, or <paramref name="bound"/> where the value is NaN.</summary>
    static abstract TSelf Max(TSelf value, TSelf bound);

    /// <summary><paramref name="then"/> where left &lt; right, and <paramref name="otherwise"/> elsewhere, NaN included.</summary>
    static abstract TSelf IfLess(TSelf left, TSelf right, TSelf then, TSelf otherwise);

    static abstract bool AnyAtLeast(TSelf left, TSelf right);

    /// <summary>A bit for each lane in which left ≥ right, the first lane lowest.</summary>
    static abstract ulong WhichAtLeast(TSelf left, TSelf right);

    /// <summary>The whole number in the low bits of each lane times the size of a cell. NaN gives zero.</summary>
    static abstract TSelf ToCellOffset(TSelf value);

    /// <summary>
    /// Each lane's own cubic at <paramref name="x"/>, plus <paramref name="start"/>. The low 32 bits of each offset say where the lane's
    /// four coefficients stand, in bytes. Plain loads and shuffles beat the gather instructions.
    /// </summary>
    static abstract TSelf AddCubic(TSelf start, byte* cells, T* offsets, TSelf x);

    /// <summary>As <see cref="AddCubic"/> from zero, for cells whose last two coefficients are zero.</summary>
    static virtual TSelf Line(byte* cells, T* offsets, TSelf x) => TSelf.AddCubic(default, cells, offsets, x);
}
