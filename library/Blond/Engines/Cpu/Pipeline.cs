using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The loops of a turn with wakes. They move one chunk, deposit the one before and locate the next, so that no load waits for an address just computed.</summary>
/// <remarks>
/// Operations that wait for their inputs fill the processor's queue, and that limits the speed before its ports do. So independent work stands between
/// the steps that depend on each other, and a polynomial drift has a loop of its own. Pointers stand where they prefetch, since only loads and stores add a distance for free.
/// </remarks>
internal sealed unsafe class Pipeline<TLanes, TDoubles, T>(TableReader<TLanes, T> reader, Depositor<TDoubles> depositor)
    where TLanes : unmanaged, ILanes<TLanes, T> where TDoubles : unmanaged, IDoubleLanes<TDoubles> where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Chunk = Stretch.Chunk;

    private readonly RadiationKernel<TLanes, TDoubles, T> radiation = new();
    private readonly BlockView<T> view = new();

    /// <summary>Says whether the next chunk may have a particle outside the home, and whether this one may have one beyond the range of the drift.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (bool MayBeOutside, bool BeyondRange) Move<TPlaces>(in Stretch<T> chunk, Pass pass) where TPlaces : struct, IPlaces
    {
        var drift = pass.Drift;
        var radiated = pass.RadiationOf(chunk.Bunch.Index);
        if (drift.Terms == 1 && radiated is null && pass.Elements is null)
        {
            return (KickDriftAndDeposit<TPlaces>(chunk, drift), false);
        }

        var mayBeOutside = Kick<TPlaces>(chunk);
        if (pass.Elements is not null)
        {
            ApplyElements(chunk, pass);
        }

        if (radiated is { } step)
        {
            radiation.Radiate(chunk, step, pass);
        }

        var beyondRange = drift.Terms switch
        {
            1 => DriftAndDeposit<OneTerm>(chunk, drift),
            4 => DriftAndDeposit<FourTerms>(chunk, drift),
            6 => DriftAndDeposit<SixTerms>(chunk, drift),
            _ => DriftAndDeposit<EightTerms>(chunk, drift),
        };
        return (mayBeOutside, beyondRange);
    }

    /// <summary>Adds the words of one vector of particles, which for floats are two vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Deposit(double* words, ulong* sums, int fractionBits)
    {
        Depositor<TDoubles>.AddVector(words, sums, fractionBits);
        if (Precision<T>.IsSingle)
        {
            Depositor<TDoubles>.AddVector(words + TDoubles.Count, sums, fractionBits);
        }
    }

    /// <summary>Makes the words of a vector of times that has just been stored at an address.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Pack(Depositor<TDoubles>.Packing packing, TLanes time, T* stored, double* words, ref TDoubles lowest, ref TDoubles highest)
    {
        TDoubles.Store(words, packing.Pack(Precision<T>.IsSingle ? TDoubles.Widen(stored) : Unsafe.BitCast<TLanes, TDoubles>(time), ref lowest, ref highest));
        if (Precision<T>.IsSingle)
        {
            TDoubles.Store(words + TDoubles.Count, packing.Pack(TDoubles.Widen(stored + TDoubles.Count), ref lowest, ref highest));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void ApplyElements(in Stretch<T> chunk, Pass pass)
    {
        pass.Elements!.Apply(pass, again: false, view.Open(chunk));
        view.Close(chunk);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private bool KickDriftAndDeposit<TPlaces>(in Stretch<T> chunk, DriftMap drift) where TPlaces : struct, IPlaces
    {
        var slope = new DriftLanes<TLanes, T, OneTerm>(drift);
        var locator = new TableReader<TLanes, T>.Locator(reader);
        var packing = new Depositor<TDoubles>.Packing(depositor);
        var (lowest, highest) = depositor.LoadExtremes();
        TLanes farthest = default, largest = default;
        var words = depositor.Words;
        var cells = reader.Cells;
        var sums = depositor.BiasedSums;
        var (n, fractionBits) = (TLanes.Count, depositor.FractionBitsAtRunTime);
        T* timeAhead = chunk.DeltaT + 2 * Chunk, energyAhead = chunk.DeltaE + Chunk, offsets = reader.Offsets;
        for (var end = timeAhead + chunk.Length; timeAhead < end; timeAhead += n, energyAhead += n, offsets += n, words += n)
        {
            var time = TLanes.Load(timeAhead - 2 * Chunk);
            var energy = TLanes.AddCubic(TLanes.Load(energyAhead - Chunk), cells, offsets, locator.Place(time));
            TLanes.Store(energyAhead - Chunk, energy);
            Deposit(words, sums, fractionBits);
            TLanes.Store(offsets, locator.LocateInside<TPlaces>(TLanes.Load(timeAhead - Chunk), ref farthest));
            Stretch.Prefetch(timeAhead);
            Stretch.Prefetch(energyAhead);
            time = slope.Move(time, energy, ref largest);
            TLanes.Store(timeAhead - 2 * Chunk, time);
            Pack(packing, time, timeAhead - 2 * Chunk, words, ref lowest, ref highest);
        }

        depositor.StoreExtremes(lowest, highest);
        return TPlaces.NeedTest && reader.MayBeOutside(farthest);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private bool Kick<TPlaces>(in Stretch<T> chunk) where TPlaces : struct, IPlaces
    {
        var locator = new TableReader<TLanes, T>.Locator(reader);
        TLanes farthest = default;
        var cells = reader.Cells;
        var n = TLanes.Count;
        T* timeAhead = chunk.DeltaT + 2 * Chunk, energyAhead = chunk.DeltaE + Chunk, offsets = reader.Offsets;
        for (var end = timeAhead + chunk.Length; timeAhead < end; timeAhead += n, energyAhead += n, offsets += n)
        {
            var energy = TLanes.AddCubic(TLanes.Load(energyAhead - Chunk), cells, offsets, locator.Place(TLanes.Load(timeAhead - 2 * Chunk)));
            TLanes.Store(energyAhead - Chunk, energy);
            TLanes.Store(offsets, locator.LocateInside<TPlaces>(TLanes.Load(timeAhead - Chunk), ref farthest));
            Stretch.Prefetch(timeAhead);
        }

        return TPlaces.NeedTest && reader.MayBeOutside(farthest);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private bool DriftAndDeposit<TTerms>(in Stretch<T> chunk, DriftMap drift) where TTerms : struct, ITerms
    {
        var polynomial = new DriftLanes<TLanes, T, TTerms>(drift);
        var packing = new Depositor<TDoubles>.Packing(depositor);
        var (lowest, highest) = depositor.LoadExtremes();
        TLanes largest = default;
        var words = depositor.Words;
        var sums = depositor.BiasedSums;
        var (n, fractionBits) = (TLanes.Count, depositor.FractionBitsAtRunTime);
        T* deltaT = chunk.DeltaT, deltaE = chunk.DeltaE;
        for (var end = deltaT + chunk.Length; deltaT < end; deltaT += n, deltaE += n, words += n)
        {
            var time = polynomial.Move(TLanes.Load(deltaT), TLanes.Load(deltaE), ref largest);
            TLanes.Store(deltaT, time);
            Stretch.Prefetch(deltaE + Chunk);
            Deposit(words, sums, fractionBits);
            Pack(packing, time, deltaT, words, ref lowest, ref highest);
        }

        depositor.StoreExtremes(lowest, highest);
        return DriftLanes<TLanes, T, TTerms>.MayBeBeyondRange(largest, drift);
    }
}
