using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>The kick of many RF systems as <see cref="RfCubics"/> over their common period, which serve a particle at any Δt.</summary>
/// <remarks>
/// The cells depend on the amplitudes and the phases alone, so they outlast a change of the revolution frequency.
/// Whether a pass uses them depends only on the ring and the number of particles, so that it leaves no trace of threads or pauses.
/// </remarks>
internal sealed unsafe class RfTable
{
    /// <summary>Fewer sines than this cost no more than the table.</summary>
    private const int FewestSystems = 4;

    /// <summary>Making a cell costs about as much as the sines of so many particles.</summary>
    private const int ParticlesPerCell = 3;

    /// <summary>A beam of fewer particles, such as one that only traces some orbits, gains too little to give up the sines' accuracy.</summary>
    private const int FewestParticles = 256;

    // More would not stay in the cache.
    private const int FewestCells = 64, MostCells = 1 << 14;

    /// <summary>Frequencies that miss their ratio by no more than this share differ by rounding alone.</summary>
    private const double Rounding = 2e-15;

    /// <summary>How many periods each system has in the common one.</summary>
    private readonly int[] multiples;

    /// <summary>Whether the cells will hardly ever have to be made again.</summary>
    private readonly bool isSteady;

    // The systems with time counted in common periods: those that were offered last, and those that the table has taken.
    private readonly RfTerm[] offered;
    private readonly RfTerm[] taken;
    private int cellsOffered;

    private AlignedBuffer<Vector256<double>> cells = new(0);
    private AlignedBuffer<float> rounded = new(0);
    private readonly Lock filling = new();
    private volatile bool isFilled;

    private RfTable(IReadOnlyList<RfSystem> systems, bool isSteady)
    {
        var common = (int)systems.Select(system => (long)system.Harmonic).Aggregate(MathNet.Numerics.Euclid.GreatestCommonDivisor);
        multiples = [.. systems.Select(system => system.Harmonic / common)];
        offered = new RfTerm[systems.Count];
        taken = new RfTerm[systems.Count];
        this.isSteady = isSteady;
    }

    /// <summary>The cells in a period: a power of two. The table has one more, since it begins and ends in the middle of a period.</summary>
    public int CellsPerPeriod { get; private set; }

    /// <summary>Whether the table holds what it was offered last.</summary>
    public bool HoldsOffered => MemoryMarshal.AsBytes<RfTerm>(offered).SequenceEqual(MemoryMarshal.AsBytes<RfTerm>(taken));

    /// <summary>Null for a station with too few systems.</summary>
    public static RfTable? For(Ring ring, Station station)
    {
        var isSteady = ring.Loops.Count == 0 && station.Rf.All(system => system.IsSteady);
        return station.Rf.Count >= FewestSystems ? new RfTable(station.Rf, isSteady) : null;
    }

    /// <summary>The common frequency of a pass's systems, in Hz.</summary>
    public double FrequencyOf(ReadOnlySpan<RfTerm> rf) => rf[0].AngularFrequency / (Math.Tau * multiples[0]);

    /// <summary>Says whether a table can hold some RF, and would be cheaper than the sines for so many particles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Offer(ReadOnlySpan<RfTerm> rf, long particles)
    {
        var frequency = FrequencyOf(rf);
        var acting = 0;
        for (var i = 0; i < rf.Length; i++)
        {
            var anglePerPeriod = Math.Tau * multiples[i];
            var isMultiple = Math.Abs(rf[i].AngularFrequency - anglePerPeriod * frequency) <= Rounding * rf[i].AngularFrequency;
            if (!isMultiple && rf[i].Amplitude != 0)
            {
                return false;
            }

            offered[i] = rf[i] with { AngularFrequency = anglePerPeriod };
            acting += rf[i].Amplitude != 0 ? 1 : 0;
        }

        cellsOffered = HoldsOffered ? CellsPerPeriod : CellsFor(offered);
        var fewestParticles = Math.Max(FewestParticles, isSteady ? 0 : ParticlesPerCell * cellsOffered);
        return acting >= FewestSystems && cellsOffered <= MostCells && particles >= fewestParticles;
    }

    /// <summary>Takes what it was offered last. No pass with the earlier RF may be waiting.</summary>
    public void TakeOffered()
    {
        offered.CopyTo(taken, 0);
        CellsPerPeriod = cellsOffered;
        isFilled = false;
    }

    /// <summary>The first cell, in an engine's precision. The first thread to ask makes them, so a pass that needs none pays nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public byte* Cells<T>() where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!isFilled)
        {
            lock (filling)
            {
                FillOnce(Precision<T>.IsSingle);
            }
        }

        return Precision<T>.IsSingle ? (byte*)rounded.Pointer : (byte*)cells.Pointer;
    }

    private static int CellsFor(ReadOnlySpan<RfTerm> rf)
    {
        var count = FewestCells;
        while (count <= MostCells && !RfCubics.Resolve(rf, width: 1.0 / count))
        {
            count *= 2;
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillOnce(bool inFloats)
    {
        if (isFilled)
        {
            return;
        }

        var count = CellsPerPeriod + 1;
        cells = cells.Length >= count ? cells : new AlignedBuffer<Vector256<double>>(count);
        var target = cells.Span[..count];
        target.Clear();
        foreach (var term in taken)
        {
            RfCubics.Add(term, origin: -0.5, width: 1.0 / CellsPerPeriod, first: 0, target);
        }

        if (inFloats)
        {
            rounded = rounded.Length >= 4 * count ? rounded : new AlignedBuffer<float>(4 * count);
            Precision<float>.Round(MemoryMarshal.Cast<Vector256<double>, double>(target), rounded.Span);
        }

        isFilled = true;
    }
}
