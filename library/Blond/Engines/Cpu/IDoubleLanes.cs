namespace Blond;

/// <summary>What needs 64-bit lanes in either precision: sums, the deposit's packed words, and the products of the random numbers.</summary>
internal unsafe interface IDoubleLanes<TSelf> : ILanes<TSelf, double> where TSelf : unmanaged, IDoubleLanes<TSelf>
{
    /// <summary>Loads doubles, or floats that it widens.</summary>
    static abstract TSelf Widen<T>(T* source) where T : unmanaged;

    /// <summary>On the bits: the 64-bit product of the low 32 bits of each.</summary>
    static abstract TSelf MultiplyLowHalves(TSelf left, TSelf right);

    /// <summary>On the bits: the high 32, moved down.</summary>
    static abstract TSelf HighWord(TSelf value);

    /// <summary>On the bits: the top 45 of the mantissa, moved down.</summary>
    static abstract TSelf TopOfMantissa(TSelf value);

    /// <summary>On the bits: the low 32 of each lane, from two lanes of the first and two of the second in turn.</summary>
    static abstract TSelf LowHalves(TSelf first, TSelf second);
}
