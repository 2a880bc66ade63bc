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
        // The energies are padded to whole vectors.
        var places = stackalloc int[BlockMap.Block];
        var energies = stackalloc double[BlockMap.Block + Vector<double>.Count];
        var remainders = stackalloc double[BlockMap.Block];
        var count = Gather(slots.DeltaE, (nint)slots.Length, drift.Range, places, energies);
        Vector<double>.Zero.Store(energies + count);
        var vectors = (count + Vector<double>.Count - 1) / Vector<double>.Count;
        var hasAnyStopped = drift.Remainders(new Span<Vector<double>>(energies, vectors), new Span<Vector<double>>(remainders, vectors));
        for (var i = 0; hasAnyStopped && i < count; i++)
        {
            if (double.IsNaN(remainders[i]) && double.IsFinite(energies[i]) && !T.IsNaN(slots.DeltaT[places[i]]))
            {
                slots.Lose(places[i], LossCause.Energy, losses);
            }
        }

        Scatter(remainders, places, count, slots.DeltaT);
    }

    /// <summary>Copies the energies that are beyond a range, with their places, and says how many there are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static int Gather(T* deltaE, nint length, double range, int* places, double* energies)
    {
        var size = TLanes.All(range);
        nint count = 0;
        for (nint first = 0; first < length; first += Stretch.Granule)
        {
            for (var bits = RangeKernel<TLanes, T>.WhichAtLeast(deltaE + first, size); bits != 0; bits &= bits - 1)
            {
                var place = first + BitOperations.TrailingZeroCount(bits);
                energies[count] = Precision<T>.Widen(deltaE[place]);
                places[count++] = (int)place;
            }
        }

        return (int)count;
    }

    /// <remarks>Two are loaded before either is stored: on many machines a load waits for each store whose address is unknown.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Scatter(double* remainders, int* places, nint count, T* deltaT)
    {
        for (nint i = 0; i < count; i += 2)
        {
            // The last of an odd number is done twice, from the same old time.
            var next = Math.Min(i + 1, count - 1);
            T* first = deltaT + places[i], second = deltaT + places[next];
            var firstTime = *first + Precision<T>.Round(remainders[i]);
            var secondTime = *second + Precision<T>.Round(remainders[next]);
            *first = firstTime;
            *second = secondTime;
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
