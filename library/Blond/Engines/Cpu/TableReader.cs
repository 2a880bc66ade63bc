using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Whether particles may lie outside their home, as a type, so that each case gets a loop of its own.</summary>
internal interface IPlaces
{
    static abstract bool NeedTest { get; }
}

internal readonly struct Tested : IPlaces
{
    public static bool NeedTest => true;
}

internal readonly struct Trusted : IPlaces
{
    public static bool NeedTest => false;
}

/// <summary>One thread's kicks from a <see cref="KickTable"/>: particles are first located in their cells, and kicked later, when the addresses are ready.</summary>
internal sealed unsafe class TableReader<TLanes, T> where TLanes : unmanaged, ILanes<TLanes, T> where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>What <see cref="ILanes{TSelf, T}.ToCellOffset"/> can count in floats.</summary>
    private const int MostSingleCells = 1 << 22;

    private readonly AlignedBuffer<T> scratch = new(BlockMap.Block, Streams.Page, Streams.Offsets);

    // For the particles outside the home: their times and their kicks, side by side, as the RF's kernel needs them.
    private readonly StrayLocator strays = new();
    private readonly RfKernel<TLanes, T> rf = new();
    private readonly AlignedBuffer<T> strayTimes = new(BlockMap.Block), strayKicks = new(BlockMap.Block);

    private double scale, shift, reach, middle, zeroCell;

    /// <summary>Adding this to a number that is not negative leaves the nearest whole number in the low bits.</summary>
    public static double Rounder
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Precision<T>.IsSingle ? 1 << 23 : 3L << 51;
    }

    /// <summary>Each located particle's offset in the table.</summary>
    public T* Offsets => scratch.Pointer;

    /// <summary>Where the offsets count from: one of the table's two cells of zeros.</summary>
    public byte* Cells { get; private set; }

    /// <summary>Prepares for a bunch. Positions count in bins from the middle of its home, so that one comparison tests both ends; floats count from the bunch, to keep their digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Begin(KickTable table, T* cells, StoredBunch bunch)
    {
        var home = table.Homes[bunch.Index];
        var half = home.Bins / 2;
        scale = 1 / table.Grid.Width;
        shift = -(table.Grid.Origin - bunch.Origin) * scale - (home.Start + half);
        reach = half + 0.5;
        zeroCell = table.Cells.FirstCell(home) + half;
        if (Precision<T>.IsSingle)
        {
            // Cells that a float cannot count are left to KickOutside.
            middle = -Math.Clamp(Math.Round(shift), -half, half);
            (shift, reach, zeroCell) = zeroCell + 2 * half + 2 < MostSingleCells ? (shift + middle, reach, zeroCell - middle) : (0, 0, 0);
        }

        // In a long train a bunch's cells have left the cache, and its particles would fetch them one by one, in no order.
        const int mostFetched = 256;
        var first = (byte*)(cells + 4 * table.Cells.FirstCell(home));
        for (var offset = 0; table.Homes.Length > 1 && offset < Math.Min(home.Bins, mostFetched) * 4 * sizeof(T); offset += Stretch.CacheLine)
        {
            Stretch.Prefetch(first + offset);
        }

        // A tie rounds to even, and must go the same way in a position's cell and in its place there.
        var odd = (long)zeroCell & 1;
        Cells = (byte*)(cells + 4 * odd);
        zeroCell -= odd;
    }

    /// <summary>
    /// Locates the particles, and says whether any live one lies outside the home. It notes those for <see cref="KickOutside"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Locate(in Stretch<T> slots)
    {
        var locator = new Locator(this);
        T* deltaT = slots.DeltaT, offsets = Offsets;
        strays.Clear();
        for (var first = 0; first < slots.Length; first += Stretch.Granule)
        {
            var outside = 0UL;
            for (var i = 0; i < Stretch.Granule; i += TLanes.Count)
            {
                TLanes.Store(offsets + first + i, locator.Locate(TLanes.Load(deltaT + first + i), out var bits));
                outside |= bits << i;
            }

            strays.Collect(first, outside);
        }

        return strays.Any;
    }

    /// <summary>Kicks the particles that were located last. Those outside the home get zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Kick(in Stretch<T> slots)
    {
        T* deltaT = slots.DeltaT, deltaE = slots.DeltaE, offsets = Offsets;
        var locator = new Locator(this);
        var cells = Cells;
        for (nint i = 0, length = (nint)slots.Length; i < length; i += TLanes.Count)
        {
            TLanes.Store(deltaE + i, TLanes.AddCubic(TLanes.Load(deltaE + i), cells, offsets + i, locator.Place(TLanes.Load(deltaT + i))));

            // This loop is the first to read a block's energies, and would wait for memory if the one before had not asked for them.
            Stretch.Prefetch(deltaT + i + BlockMap.Block);
            Stretch.Prefetch(deltaE + i + BlockMap.Block);
        }
    }

    /// <summary>Gives the particles that were located outside the home what the table would have.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void KickOutside(in Stretch<T> slots, Pass pass, KickTable table)
    {
        var outside = strays.Locate(slots, table.Grid, table.Halo);
        var induced = table.Induced;
        T* times = strayTimes.Pointer, kicks = strayKicks.Pointer;
        for (var i = 0; i < outside.Length; i++)
        {
            var (slot, early, late, fraction) = outside[i];
            var before = early < 0 ? 0 : induced[early];
            var after = late < 0 ? 0 : induced[late];
            times[i] = slots.DeltaT[slot];
            kicks[i] = Precision<T>.Round(before + fraction * (after - before));
        }

        if (table.Cells.HoldsRf && outside.Length > 0)
        {
            // The slots that pad the last granule hold what earlier strays left there, and their kicks are not used.
            var gathered = new Stretch<T>(times, kicks, Stretch.Padded(outside.Length), slots.Bunch, first: 0);
            rf.Kick(gathered, pass, fetchesNext: false);
        }

        for (var i = 0; i < outside.Length; i++)
        {
            slots.DeltaE[outside[i].Slot] += kicks[i];
        }
    }

    /// <summary>
    /// Whether <see cref="Locator.LocateInside"/> may have met a live particle outside the home, so that <see cref="Locate"/> must follow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayBeOutside(TLanes farthestSquared) => TLanes.AnyAtLeast(farthestSquared, TLanes.All(reach) * TLanes.All(reach));

    /// <summary>The constants of locating, in registers.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly struct Locator(TableReader<TLanes, T> reader)
    {
        private readonly TLanes scale = TLanes.All(reader.scale), shift = TLanes.All(reader.shift), reach = TLanes.All(reader.reach);
        private readonly TLanes rounder = TLanes.All(Rounder + reader.zeroCell), middle = TLanes.All(reader.middle);

        /// <summary>From the middle of the home, in bins.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Distance(TLanes deltaT) => TLanes.Abs(Precision<T>.IsSingle ? TLanes.MultiplyAdd(deltaT, scale, shift) - middle : TLanes.MultiplyAdd(deltaT, scale, shift));

        /// <summary>The offset of each particle's cell, and zero for the lost and for those outside the home, which get a bit.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Locate(TLanes deltaT, out ulong outside)
        {
            var distance = Distance(deltaT);
            outside = TLanes.WhichAtLeast(distance, reach);
            return TLanes.IfLess(distance, reach, TLanes.ToCellOffset(TLanes.MultiplyAdd(deltaT, scale, shift) + rounder), default);
        }

        /// <summary>The same for the lost and those inside. The offset of any other points anywhere, and must not be used.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes LocateInside<TPlaces>(TLanes deltaT, ref TLanes farthestSquared) where TPlaces : struct, IPlaces
        {
            var position = TLanes.MultiplyAdd(deltaT, scale, shift);
            if (TPlaces.NeedTest)
            {
                var distance = Precision<T>.IsSingle ? position - middle : position;
                farthestSquared = TLanes.Max(distance * distance, farthestSquared);
            }

            return TLanes.ToCellOffset(position + rounder);
        }

        /// <summary>The place in the cell, from −½ to ½. Working it out again is cheaper than storing it.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Place(TLanes deltaT) => TLanes.Fraction(TLanes.MultiplyAdd(deltaT, scale, shift));
    }
}
