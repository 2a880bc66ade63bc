using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The moments of one block, summed in doubles.</summary>
internal static unsafe class MomentKernel<TLanes, T> where TLanes : unmanaged, IDoubleLanes<TLanes> where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Every vector width sums the same eight columns in the same order, and so gives the same bits.</summary>
    private const int Columns = 8;

    /// <param name="block">The particles.</param>
    /// <param name="isWhole">Whether to try first as if none were lost, which is twice as fast and gives the same bits. It is set to whether none was.</param>
    /// <param name="moments">The result.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static void Measure(in Stretch<T> block, ref bool isWhole, out Moments moments)
    {
        var first = 0;
        while (first < block.Length && !T.IsFinite(block.DeltaT[first]))
        {
            first++;
        }

        if (first == block.Length)
        {
            moments = default;
            return;
        }

        var (originT, originE) = (Precision<T>.Widen(block.DeltaT[first]), block.Energy(first));
        var sums = stackalloc double[6 * Columns];
        for (var column = 0; isWhole && column < Columns; column += 2 * TLanes.Count)
        {
            SumWhole(block.DeltaT + column, block.DeltaE + column, (nint)block.Length, originT, originE, sums + column);
        }

        isWhole = isWhole && double.IsFinite(Total(sums, 1));
        for (var column = 0; !isWhole && column < Columns; column += TLanes.Count)
        {
            Sum(block.DeltaT + column, block.DeltaE + column, (nint)block.Length, originT, originE, sums + column);
        }

        var count = isWhole ? block.Length : Total(sums, 0);
        isWhole = count == block.Length;
        moments = new(count, block.Time(first), originE, Total(sums, 1), Total(sums, 2), Total(sums, 3), Total(sums, 4), Total(sums, 5));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Total(double* sums, int row)
    {
        var cells = sums + row * Columns;
        return cells[0] + cells[1] + (cells[2] + cells[3]) + (cells[4] + cells[5] + (cells[6] + cells[7]));
    }

    /// <summary>Two vectors of columns at once, if a row has two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void SumWhole(T* deltaT, T* deltaE, nint length, double originT, double originE, double* sums)
    {
        TLanes shiftT = TLanes.All(originT), shiftE = TLanes.All(originE), sumT = default, sumE = default, sumTT = default, sumEE = default, sumTE = default;
        TLanes nextT = default, nextE = default, nextTT = default, nextEE = default, nextTE = default;
        for (nint i = 0; i < length; i += Columns)
        {
            Add(TLanes.Widen(deltaT + i) - shiftT, TLanes.Widen(deltaE + i) - shiftE, ref sumT, ref sumE, ref sumTT, ref sumEE, ref sumTE);
            if (TLanes.Count < Columns)
            {
                Add(TLanes.Widen(deltaT + i + TLanes.Count) - shiftT, TLanes.Widen(deltaE + i + TLanes.Count) - shiftE, ref nextT, ref nextE, ref nextTT, ref nextEE, ref nextTE);
            }
        }

        Store(sums, sumT, sumE, sumTT, sumEE, sumTE);
        if (TLanes.Count < Columns)
        {
            Store(sums + TLanes.Count, nextT, nextE, nextTT, nextEE, nextTE);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(TLanes t, TLanes e, ref TLanes sumT, ref TLanes sumE, ref TLanes sumTT, ref TLanes sumEE, ref TLanes sumTE)
    {
        sumT += t;
        sumE += e;
        sumTT = TLanes.MultiplyAdd(t, t, sumTT);
        sumEE = TLanes.MultiplyAdd(e, e, sumEE);
        sumTE = TLanes.MultiplyAdd(t, e, sumTE);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(double* sums, TLanes sumT, TLanes sumE, TLanes sumTT, TLanes sumEE, TLanes sumTE)
    {
        TLanes.Store(sums + Columns, sumT);
        TLanes.Store(sums + 2 * Columns, sumE);
        TLanes.Store(sums + 3 * Columns, sumTT);
        TLanes.Store(sums + 4 * Columns, sumEE);
        TLanes.Store(sums + 5 * Columns, sumTE);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Sum(T* deltaT, T* deltaE, nint length, double originT, double originE, double* sums)
    {
        TLanes shiftT = TLanes.All(originT), shiftE = TLanes.All(originE), infinity = TLanes.All(double.PositiveInfinity), one = TLanes.All(1);
        TLanes count = default, sumT = default, sumE = default, sumTT = default, sumEE = default, sumTE = default;
        for (nint i = 0; i < length; i += Columns)
        {
            var time = TLanes.Widen(deltaT + i) - shiftT;
            var size = TLanes.Abs(time);
            TLanes t = TLanes.IfLess(size, infinity, time, default), e = TLanes.IfLess(size, infinity, TLanes.Widen(deltaE + i) - shiftE, default);
            count += TLanes.IfLess(size, infinity, one, default);
            Add(t, e, ref sumT, ref sumE, ref sumTT, ref sumEE, ref sumTE);
        }

        TLanes.Store(sums, count);
        Store(sums, sumT, sumE, sumTT, sumEE, sumTE);
    }
}
