namespace Blond;

/// <summary>What turns random words into normal numbers, which floats do in either precision.</summary>
internal interface ISingleLanes<TSelf> : ILanes<TSelf, float> where TSelf : unmanaged, ISingleLanes<TSelf>
{
    /// <summary>On the bits.</summary>
    static abstract TSelf operator &(TSelf left, TSelf right);

    static abstract TSelf AllBits(uint bits);

    static abstract TSelf Sqrt(TSelf value);

    /// <summary>The bits of each lane as a signed whole number.</summary>
    static abstract TSelf FromInteger(TSelf bits);

    /// <summary>Puts rows of eight lanes in turn from the one and the other. Only a vector of more than eight has anything to do.</summary>
    static abstract void ZipRows(ref TSelf first, ref TSelf second);
}
