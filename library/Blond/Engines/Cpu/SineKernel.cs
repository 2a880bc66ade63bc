using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The RF kick by a sine per particle, within 2e-13 of the amplitude, or in single precision within 5e-7.</summary>
internal sealed unsafe class SineKernel<TLanes, T> where TLanes : unmanaged, ILanes<TLanes, T> where T : unmanaged, IFloatingPointIeee754<T>
{
    // Where the other constants stand, after the seven of the series.
    private const int Frequency = 7, Phase = 8, Rise = 9, Quarter = 10;

    private static readonly double[] Series = Precision<T>.IsSingle ? [.. ChebyshevFit.Sine(5), 0, 0] : ChebyshevFit.Sine(7);

    private readonly AlignedBuffer<T> angles = new(BlockMap.Block, Streams.Page, Streams.Offsets);

    /// <summary>For up to a block, ΔE += Σ qV sin(ω Δt + Φ) − step, in eV. With <paramref name="fetchesNext"/> it brings the next block into the cache meanwhile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Kick(in Stretch<T> slots, ReadOnlySpan<RfTerm> terms, double step, bool fetchesNext)
    {
        var constants = stackalloc T[Quarter + 1];
        var series = Series.AsSpan(0, Frequency);
        foreach (ref readonly var term in terms)
        {
            if (term.Amplitude != 0)
            {
                for (var power = 0; power < Frequency; power++)
                {
                    constants[power] = Precision<T>.Round(term.Amplitude * series[power]);
                }

                var (frequency, phase) = (term.AngularFrequency * (1 / Math.Tau), term.Phase * (1 / Math.Tau) - 0.25);
                constants[Frequency] = Precision<T>.Round(frequency);
                constants[Phase] = Precision<T>.Round(Precision<T>.IsSingle ? Fraction(phase + slots.Origin * frequency) : phase);
                (constants[Rise], constants[Quarter], step) = (Precision<T>.Round(-step), Precision<T>.Round(0.25), 0);
                Kick(slots.DeltaT, angles.Pointer, slots.DeltaE, (nint)slots.Length, constants, fetchesNext);
            }
        }

        for (nint i = 0; step != 0 && i < slots.Length; i += TLanes.Count)
        {
            TLanes.Store(slots.DeltaE + i, TLanes.Load(slots.DeltaE + i) - TLanes.All(step));
        }
    }

    private static double Fraction(double cycles) => cycles - Math.Round(cycles);

    /// <summary>A float must take kick and step in one addition: a constant subtracted on its own would be rounded the same way in every turn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Kicked(TLanes deltaE, TLanes series, TLanes angle, TLanes rise) =>
        Precision<T>.IsSingle ? deltaE + TLanes.MultiplyAdd(series, angle, rise) : TLanes.MultiplyAdd(series, angle, deltaE + rise);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Horner(ref TLanes p, ref TLanes q, ref TLanes r, ref TLanes s, TLanes aa, TLanes bb, TLanes cc, TLanes dd, TLanes coefficient)
    {
        p = TLanes.MultiplyAdd(p, aa, coefficient);
        q = TLanes.MultiplyAdd(q, bb, coefficient);
        r = TLanes.MultiplyAdd(r, cc, coefficient);
        s = TLanes.MultiplyAdd(s, dd, coefficient);
    }

    /// <summary>The angles of four vectors. With y in cycles, cos 2πy = sin 2π(¼ − |y − round y|): no branch, and no sign to restore.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Reduce(T* deltaT, T* angles, int first, T* constants)
    {
        var n = TLanes.Count;
        TLanes frequency = TLanes.Broadcast(constants + Frequency), phase = TLanes.Broadcast(constants + Phase), quarter = TLanes.Broadcast(constants + Quarter);
        TLanes.Store(angles + first, quarter - TLanes.Abs(TLanes.Fraction(TLanes.MultiplyAdd(TLanes.Load(deltaT + first), frequency, phase))));
        TLanes.Store(angles + first + n, quarter - TLanes.Abs(TLanes.Fraction(TLanes.MultiplyAdd(TLanes.Load(deltaT + first + n), frequency, phase))));
        TLanes.Store(angles + first + 2 * n, quarter - TLanes.Abs(TLanes.Fraction(TLanes.MultiplyAdd(TLanes.Load(deltaT + first + 2 * n), frequency, phase))));
        TLanes.Store(angles + first + 3 * n, quarter - TLanes.Abs(TLanes.Fraction(TLanes.MultiplyAdd(TLanes.Load(deltaT + first + 3 * n), frequency, phase))));
    }

    /// <remarks>Four chains take twelve registers, and AVX2 has sixteen. So each constant is loaded where it is used; held, they push the chains onto the stack, at three times the cost.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Kick(T* deltaT, T* angles, T* deltaE, nint length, T* constants, bool fetchesNext)
    {
        // The angles are worked out a granule ahead, which shortens the chain of dependent operations by a third.
        var n = TLanes.Count;
        for (var first = 0; first < Stretch.Granule; first += 4 * n)
        {
            Reduce(deltaT + first, angles + first, 0, constants);
        }

        // Four vectors, interleaved by hand: the JIT keeps the order written, and one chain alone would leave the ports idle.
        for (var end = deltaT + length; deltaT < end; deltaT += 4 * n, deltaE += 4 * n, angles += 4 * n)
        {
            if (fetchesNext)
            {
                Stretch.Prefetch(deltaT + BlockMap.Block);
                Stretch.Prefetch(deltaE + BlockMap.Block);
                Stretch.Prefetch(deltaT + BlockMap.Block + 2 * n);
                Stretch.Prefetch(deltaE + BlockMap.Block + 2 * n);
            }

            TLanes a = TLanes.Load(angles), b = TLanes.Load(angles + n), c = TLanes.Load(angles + 2 * n), d = TLanes.Load(angles + 3 * n);
            TLanes aa = a * a, bb = b * b, cc = c * c, dd = d * d;
            TLanes p = TLanes.Broadcast(constants + (Precision<T>.IsSingle ? 4 : 6)), q = p, r = p, s = p;
            if (!Precision<T>.IsSingle)
            {
                Horner(ref p, ref q, ref r, ref s, aa, bb, cc, dd, TLanes.Broadcast(constants + 5));
                Horner(ref p, ref q, ref r, ref s, aa, bb, cc, dd, TLanes.Broadcast(constants + 4));
            }

            Horner(ref p, ref q, ref r, ref s, aa, bb, cc, dd, TLanes.Broadcast(constants + 3));
            Horner(ref p, ref q, ref r, ref s, aa, bb, cc, dd, TLanes.Broadcast(constants + 2));
            Horner(ref p, ref q, ref r, ref s, aa, bb, cc, dd, TLanes.Broadcast(constants + 1));
            Horner(ref p, ref q, ref r, ref s, aa, bb, cc, dd, TLanes.Broadcast(constants));
            if (deltaT + Stretch.Granule < end)
            {
                Reduce(deltaT, angles, Stretch.Granule, constants);
            }

            var rise = TLanes.Broadcast(constants + Rise);
            TLanes.Store(deltaE, Kicked(TLanes.Load(deltaE), p, a, rise));
            TLanes.Store(deltaE + n, Kicked(TLanes.Load(deltaE + n), q, b, rise));
            TLanes.Store(deltaE + 2 * n, Kicked(TLanes.Load(deltaE + 2 * n), r, c, rise));
            TLanes.Store(deltaE + 3 * n, Kicked(TLanes.Load(deltaE + 3 * n), s, d, rise));
        }
    }
}
