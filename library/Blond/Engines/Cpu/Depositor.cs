using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>One thread's cloud-in-cell deposit. All its sums are whole numbers, so any split among threads gives the same bits.</summary>
/// <remarks>
/// Adding <see cref="Packer"/> to a position leaves 2⁴⁴ + cell·2²⁴ + fraction·2²⁴ at the top of the mantissa, where NaN has 2⁴⁴. That whole word is added to its cell's sum:
/// one addition a particle. Since all words of a cell share their large part, one division later splits the sum into a count and the fractions.
/// Cell j lies between bins j − 2 and j − 1 of the bunch's home; the first and last catch whatever is outside, and the lost.
/// </remarks>
internal sealed unsafe class Depositor<TLanes> where TLanes : unmanaged, IDoubleLanes<TLanes>
{
    /// <summary>A whole particle, in the units of a share.</summary>
    private const int FractionBits = DepositWeights.FractionBits;

    private const int CellBias = 1 << 20, WordsBeforeOverflow = 1 << 19;
    private const double Packer = 3 * CellBias;

    private readonly AlignedBuffer<double> waiting = new(BlockMap.Block, Streams.Page, Streams.Words), extremes = new(2 * TLanes.Count);
    private readonly StrayLocator strays = new();
    private AlignedBuffer<ulong> sums = new(0);
    private BinGrid grid;
    private BinGrid? halo;
    private Home home;
    private ulong weight;
    private double scale, shift;
    private long wordsAdded;
    private bool reachedEnds;

    /// <summary>The engine adds up those of all threads, and clears them.</summary>
    public ThreadShares Shares { get; } = new();

    /// <summary>The packed positions that wait to be added.</summary>
    public double* Words => waiting.Pointer;

    /// <summary>The sums, to be indexed by a word's bits above its fraction.</summary>
    public ulong* BiasedSums => sums.Pointer - CellBias;

    /// <summary>Hidden from the compiler, which shifts by a variable in one instruction, but by a constant only after a copy.</summary>
    public int FractionBitsAtRunTime { get; } = FractionBits;

    /// <summary>The lowest and the highest position so far, in each lane.</summary>
    private double* Extremes => extremes.Pointer;

    private int LastCell => home.Bins + 2;

    /// <summary>Adds one vector of words to their cells.</summary>
    /// <remarks>
    /// All are loaded before any is added. Where loads may not pass stores whose address is unknown, as in many virtual machines
    /// (speculative store bypass disabled), each word would otherwise wait for the one before.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddVector(double* address, ulong* biasedSums, int fractionBits)
    {
        var words = (ulong*)address;
        ulong a = words[0], b = words[1];
        if (TLanes.Count >= 4)
        {
            ulong c = words[2], d = words[3];
            if (TLanes.Count >= 8)
            {
                ulong e = words[4], f = words[5], g = words[6], h = words[7];
                Add(e, biasedSums, fractionBits);
                Add(f, biasedSums, fractionBits);
                Add(g, biasedSums, fractionBits);
                Add(h, biasedSums, fractionBits);
            }

            Add(c, biasedSums, fractionBits);
            Add(d, biasedSums, fractionBits);
        }

        Add(a, biasedSums, fractionBits);
        Add(b, biasedSums, fractionBits);
    }

    /// <summary>Prepares for a bunch whose macroparticles have a weight in fixed point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Begin(BeamProfile profile, StoredBunch bunch, ulong fixedWeight)
    {
        (grid, home, weight) = (profile.Grid, profile.Homes[bunch.Index], fixedWeight);
        halo = profile.Halo;
        scale = 1 / grid.Width;

        // The word's last place is cut off, so half of it is added to round.
        shift = Packer + (1.5 + 0.5 / (1 << FractionBits) - home.Start - (grid.Origin - bunch.Origin) * scale);
        sums = sums.Length > LastCell ? sums : new(LastCell + 1);
        Shares.Reserve(profile.Sums);
        ResetExtremes();
    }

    /// <summary>Fills <see cref="Words"/> with what deposits nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ClearWords(int count)
    {
        var nothing = TLanes.TopOfMantissa(TLanes.All(Packer));
        for (double* word = Words, end = word + count; word < end; word += TLanes.Count)
        {
            TLanes.Store(word, nothing);
        }
    }

    /// <summary>Fills <see cref="Words"/> from the particles' times.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pack<T>(in Stretch<T> slots) where T : unmanaged, IFloatingPointIeee754<T>
    {
        var packing = new Packing(this);
        var (lowest, highest) = LoadExtremes();
        var deltaT = slots.DeltaT;
        var words = Words;
        for (nint i = 0, length = (nint)slots.Length; i < length; i += TLanes.Count)
        {
            TLanes.Store(words + i, packing.Pack(TLanes.Widen(deltaT + i), ref lowest, ref highest));
        }

        StoreExtremes(lowest, highest);
    }

    /// <summary>Adds the words between two indices to their cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddWords(long from, long to)
    {
        var biasedSums = BiasedSums;
        for (double* word = Words + from, end = Words + to; word < end; word += TLanes.Count)
        {
            AddVector(word, biasedSums, FractionBits);
        }
    }

    /// <summary>
    /// To be called once for every stretch that was packed, before its words are added. It deposits the particles outside the home, points their words
    /// at the cells that catch them, and empties the sums before they overflow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Packed<T>(in Stretch<T> slots) where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (lowest, highest) = LoadExtremes();
        if (TLanes.AnyAtLeast(TLanes.All(Packer + 1), lowest) || TLanes.AnyAtLeast(highest, TLanes.All(Packer + LastCell)))
        {
            DepositOutside(slots);
        }

        if ((wordsAdded += slots.Length) > WordsBeforeOverflow - 4 * BlockMap.Block)
        {
            Unpack();
        }
    }

    /// <summary>Moves the sums into <see cref="Shares"/>. Only the cells that the bunch touched are visited, so a long train costs what its bunches cost.</summary>
    /// <returns>Whether any particle since <see cref="Begin"/> was outside the home, or within two cells of its ends, where the kick's table may count it as outside.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Unpack()
    {
        var (lowest, highest) = (double.PositiveInfinity, double.NegativeInfinity);
        for (var lane = 0; lane < TLanes.Count; lane++)
        {
            (lowest, highest) = (Math.Min(lowest, Extremes[lane]), Math.Max(highest, Extremes[TLanes.Count + lane]));
        }

        var first = reachedEnds ? 1 : (int)Math.Clamp(lowest - Packer, 1, LastCell);
        var last = reachedEnds ? LastCell - 1 : (int)Math.Clamp(highest - Packer, 0, LastCell - 1);
        var window = grid.Layout.Windows[home.Window];
        var (firstIndex, carried) = (window.Offset + (int)(home.Start - window.Start), 0UL);
        var cells = sums.Pointer;
        cells[0] = cells[LastCell] = 0;
        for (var cell = first; cell <= last + 1; cell++)
        {
            // Strays leave long runs of empty cells.
            if (carried == 0 && cells[cell] == 0)
            {
                var empty = new Span<ulong>(cells + cell, last + 2 - cell).IndexOfAnyExcept(0UL);
                if (empty < 0)
                {
                    break;
                }

                cell += empty;
            }

            var (count, fractions) = cells[cell] == 0 ? (0, 0) : Math.DivRem(cells[cell], (ulong)(CellBias + cell) << FractionBits);
            var share = carried + (count << FractionBits) - fractions;
            (cells[cell], carried) = (0, fractions);
            if (share != 0)
            {
                AddShare((uint)(cell - 2) < home.Bins ? firstIndex + cell - 2 : grid.Layout.IndexOf(home.Start + cell - 2), share);
            }
        }

        wordsAdded = 0;
        return first <= 2 || last >= LastCell - 2;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (TLanes Lowest, TLanes Highest) LoadExtremes() => (TLanes.Load(Extremes), TLanes.Load(Extremes + TLanes.Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StoreExtremes(TLanes lowest, TLanes highest)
    {
        TLanes.Store(Extremes, lowest);
        TLanes.Store(Extremes + TLanes.Count, highest);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(ulong word, ulong* biasedSums, int fractionBits)
    {
        // Written out, because += costs an instruction more.
        var cell = word >> fractionBits;
        biasedSums[cell] = biasedSums[cell] + word;
    }

    private void ResetExtremes(bool reached = false)
    {
        StoreExtremes(TLanes.All(double.PositiveInfinity), TLanes.All(double.NegativeInfinity));
        reachedEnds = reached;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddShare(int index, ulong share)
    {
        if (index >= 0)
        {
            Shares.Add(index, Math.BigMul(share, weight));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DepositOutside<T>(in Stretch<T> slots) where T : unmanaged, IFloatingPointIeee754<T>
    {
        ResetExtremes(reached: true);
        TLanes scales = TLanes.All(scale), shifts = TLanes.All(shift);
        TLanes firstCell = TLanes.All(Packer), lastCell = TLanes.All(Packer + LastCell);
        var endOfFirstCell = TLanes.All(Math.BitDecrement(Packer + 1));
        var words = Words;
        var deltaT = slots.DeltaT;
        strays.Clear();
        for (var first = 0; first < slots.Length; first += Stretch.Granule)
        {
            // The first and the last cell catch the particles outside. The lost go there too, but NaN sets no bit.
            var bits = 0UL;
            for (var i = 0; i < Stretch.Granule; i += TLanes.Count)
            {
                var position = TLanes.MultiplyAdd(TLanes.Widen(deltaT + first + i), scales, shifts);
                TLanes.Store(words + first + i, TLanes.TopOfMantissa(TLanes.Min(TLanes.Max(position, firstCell), lastCell)));
                bits |= (TLanes.WhichAtLeast(endOfFirstCell, position) | TLanes.WhichAtLeast(position, lastCell)) << i;
            }

            strays.Collect(first, bits);
        }

        // Beyond the one window of an open grid there is nothing to deposit on.
        if (home.Bins == grid.Layout.Bins && !grid.Layout.Closed)
        {
            return;
        }

        foreach (var (_, early, late, fraction) in strays.Locate(slots, grid, halo))
        {
            var latePart = (ulong)double.ConvertToIntegerNative<long>(Math.Round(fraction * (1 << FractionBits)));
            AddShare(early, (1 << FractionBits) - latePart);
            AddShare(late, latePart);
        }
    }

    /// <summary>The constants of packing, in registers.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly struct Packing(Depositor<TLanes> depositor)
    {
        private readonly TLanes scale = TLanes.All(depositor.scale), shift = TLanes.All(depositor.shift);

        /// <summary>The words of particles in the home, and of the lost. Any other's points anywhere until <see cref="Packed"/> has mended it.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Pack(TLanes deltaT, ref TLanes lowest, ref TLanes highest)
        {
            var position = TLanes.MultiplyAdd(deltaT, scale, shift);
            lowest = TLanes.Min(position, lowest);
            highest = TLanes.Max(position, highest);
            return TLanes.TopOfMantissa(position);
        }
    }
}
