using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The number of terms of the drift's polynomial, as a type, so that each gets a loop of its own.</summary>
internal interface ITerms
{
    static abstract int Count { get; }
}

internal readonly struct OneTerm : ITerms
{
    public static int Count => 1;
}

internal readonly struct FourTerms : ITerms
{
    public static int Count => 4;
}

internal readonly struct SixTerms : ITerms
{
    public static int Count => 6;
}

internal readonly struct EightTerms : ITerms
{
    public static int Count => 8;
}

/// <summary>A drift's polynomial, with its coefficients in registers.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct DriftLanes<TLanes, T, TTerms>(double[] powers, double scale)
    where TLanes : unmanaged, ILanes<TLanes, T> where T : unmanaged, IFloatingPointIeee754<T> where TTerms : struct, ITerms
{
    private readonly TLanes c7 = TLanes.All(powers[7]), c6 = TLanes.All(powers[6]), c5 = TLanes.All(powers[5]), c4 = TLanes.All(powers[4]);
    private readonly TLanes c3 = TLanes.All(powers[3]), c2 = TLanes.All(powers[2]), c1 = TLanes.All(powers[1]), c0 = TLanes.All(powers[0]);
    private readonly TLanes scale = TLanes.All(scale);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public DriftLanes(DriftMap drift) : this(Precision<T>.IsSingle ? drift.ScaledPowers : drift.Powers, drift.Scale)
    {
    }

    /// <summary>The new Δt. <paramref name="largest"/> gathers what <see cref="MayBeBeyondRange"/> needs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Move(TLanes deltaT, TLanes deltaE, ref TLanes largest)
    {
        if (TTerms.Count == 1)
        {
            return TLanes.MultiplyAdd(c0, deltaE, deltaT);
        }

        var x = Precision<T>.IsSingle ? deltaE * scale : deltaE;
        if (TTerms.Count == 4)
        {
            largest = TLanes.Max(TLanes.Abs(deltaE), largest);
            return TLanes.MultiplyAdd(TLanes.MultiplyAdd(TLanes.MultiplyAdd(TLanes.MultiplyAdd(c3, x, c2), x, c1), x, c0), x, deltaT);
        }

        // In pairs of terms, since the sweep would wait for a longer chain.
        var square = x * x;
        largest = TLanes.Max(square, largest);
        var sum = TTerms.Count == 8 ? TLanes.MultiplyAdd(TLanes.MultiplyAdd(c7, x, c6), square, TLanes.MultiplyAdd(c5, x, c4)) : TLanes.MultiplyAdd(c5, x, c4);
        sum = TLanes.MultiplyAdd(TLanes.MultiplyAdd(sum, square, TLanes.MultiplyAdd(c3, x, c2)), square, TLanes.MultiplyAdd(c1, x, c0));
        return TLanes.MultiplyAdd(sum, x, deltaT);
    }

    /// <summary>Whether any particle may have been beyond the polynomial's range. The linear drift has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool MayBeBeyondRange(TLanes largest, DriftMap drift) =>
        TTerms.Count > 1 && TLanes.AnyAtLeast(largest, TLanes.All(TTerms.Count == 4 ? drift.Range : Precision<T>.IsSingle ? 0.999 : drift.Range * drift.Range));
}

/// <summary>The drift of a stretch of particles.</summary>
internal static unsafe class DriftKernel<TLanes, T> where TLanes : unmanaged, ILanes<TLanes, T> where T : unmanaged, IFloatingPointIeee754<T>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Move(in Stretch<T> slots, DriftMap drift, LossCounts losses)
    {
        var beyondRange = drift.Terms switch
        {
            1 => Move<OneTerm>(slots.DeltaT, slots.DeltaE, (nint)slots.Length, drift),
            4 => Move<FourTerms>(slots.DeltaT, slots.DeltaE, (nint)slots.Length, drift),
            6 => Move<SixTerms>(slots.DeltaT, slots.DeltaE, (nint)slots.Length, drift),
            _ => Move<EightTerms>(slots.DeltaT, slots.DeltaE, (nint)slots.Length, drift),
        };
        if (beyondRange)
        {
            MendBeyondRange(slots, drift, losses);
        }
    }

    /// <summary>Gives the particles beyond the polynomial's range what it left out, and loses those that have stopped.</summary>
    /// <remarks>For up to a block.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static void MendBeyondRange(in Stretch<T> slots, DriftMap drift, LossCounts losses)
    {
        var room = stackalloc int[SlotList.Capacity];
        var beyond = new SlotList(room);
        beyond.CollectAtLeast<TLanes, T>(slots.DeltaE, slots.Length, drift.Range);

        // The energies are padded to whole vectors.
        var energies = stackalloc double[BlockMap.Block + Vector<double>.Count];
        var remainders = stackalloc double[BlockMap.Block];
        var times = stackalloc T[BlockMap.Block];
        T* deltaT = slots.DeltaT, deltaE = slots.DeltaE;
        var count = beyond.Count;
        for (nint i = 0; i < count; i++)
        {
            times[i] = deltaT[room[i]];
            energies[i] = Precision<T>.Widen(deltaE[room[i]]);
        }

        Vector<double>.Zero.Store(energies + count);
        var vectors = (count + Vector<double>.Count - 1) / Vector<double>.Count;
        drift.Remainders(new Span<Vector<double>>(energies, vectors), new Span<Vector<double>>(remainders, vectors));
        var sum = T.Zero;
        for (nint i = 0; i < count; i++)
        {
            var time = times[i] + Precision<T>.Round(remainders[i]);
            deltaT[room[i]] = time;
            sum += time;
        }

        for (var i = 0; T.IsNaN(sum) && i < count; i++)
        {
            if (T.IsNaN(deltaT[room[i]]) && !T.IsNaN(times[i]) && double.IsFinite(energies[i]))
            {
                slots.Lose(room[i], LossCause.Energy, losses);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static bool Move<TTerms>(T* deltaT, T* deltaE, nint length, DriftMap drift) where TTerms : struct, ITerms
    {
        var polynomial = new DriftLanes<TLanes, T, TTerms>(drift);
        TLanes largest = default, largestToo = default;
        var n = TLanes.Count;
        for (var end = deltaT + length; deltaT < end; deltaT += 2 * n, deltaE += 2 * n)
        {
            TLanes.Store(deltaT, polynomial.Move(TLanes.Load(deltaT), TLanes.Load(deltaE), ref largest));
            TLanes.Store(deltaT + n, polynomial.Move(TLanes.Load(deltaT + n), TLanes.Load(deltaE + n), ref largestToo));
        }

        return DriftLanes<TLanes, T, TTerms>.MayBeBeyondRange(TLanes.Max(largest, largestToo), drift);
    }
}
