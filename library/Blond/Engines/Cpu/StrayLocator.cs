using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Finds the bins of the particles outside their home: in another window, or else in the halo.</summary>
/// <remarks>
/// They are first collected from a block, and then located in short loops. Where strays fall is a matter of chance,
/// so a branch on it would be guessed wrong, and cost more than all the arithmetic.
/// </remarks>
internal sealed unsafe class StrayLocator
{
    /// <summary>So many slots are written for each granule, whether or not it has as many strays.</summary>
    private const int AlwaysWritten = 4;

    private readonly AlignedBuffer<int> slotsOfStrays = new(BlockMap.Block + AlwaysWritten);
    private readonly AlignedBuffer<Stray> strays = new(BlockMap.Block);
    private readonly AlignedBuffer<Stray> inHalo = new(BlockMap.Block);
    private int count;

    public bool Any => count > 0;

    public void Clear() => count = 0;

    /// <summary>Collects the particles of one granule whose bits are set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Collect(int first, ulong bits)
    {
        var next = slotsOfStrays.Pointer + count;
        count += BitOperations.PopCount(bits);
        do
        {
            next[0] = first + TakeLowest(ref bits);
            next[1] = first + TakeLowest(ref bits);
            next[2] = first + TakeLowest(ref bits);
            next[3] = first + TakeLowest(ref bits);
            next += AlwaysWritten;
        }
        while (bits != 0);
    }

    /// <summary>The particles collected, with their bins. Those of the halo are counted after all those of the windows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Stray> Locate<T>(in Stretch<T> slots, in BinGrid grid, in BinGrid? halo)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Locate(slots, grid, strays.Pointer);
        if (halo is { } coarse)
        {
            Locate(slots, coarse, inHalo.Pointer);
            TakeFromHalo(firstIndex: grid.Layout.Bins);
        }

        return new ReadOnlySpan<Stray>(strays.Pointer, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Search(in BinGrid grid, double deltaT, Stray* stray)
    {
        var isSomewhere = grid.TryLocate(deltaT, out var bin, out var fraction);
        (stray->Early, stray->Late) = isSomewhere ? grid.Layout.IndicesOf(bin) : (-1, -1);
        stray->Fraction = isSomewhere ? fraction : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int TakeLowest(ref ulong bits)
    {
        var place = BitOperations.TrailingZeroCount(bits);
        bits &= bits - 1;
        return place;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Locate<T>(in Stretch<T> slots, in BinGrid grid, Stray* found) where T : unmanaged, IFloatingPointIeee754<T>
    {
        var indices = grid.Layout.Indices;
        var binsPerSecond = 1 / grid.Width;
        var beforeFirst = grid.Centre(grid.Layout.Start - 1) - slots.Origin;
        var deltaT = slots.DeltaT;
        var collected = slotsOfStrays.Pointer;
        var isNothingBeyond = indices.Length > 0 && !grid.Layout.Closed;
        var needsSearch = false;
        for (int i = 0, end = count; i < end; i++)
        {
            var slot = collected[i];
            var position = (Precision<T>.Widen(deltaT[slot]) - beforeFirst) * binsPerSecond;
            var whole = Math.Floor(position);
            var place = double.ConvertToIntegerNative<long>(whole);
            found[i].Slot = slot;
            if (position >= 0 && position < indices.Length - 1)
            {
                found[i].Early = indices[place];
                found[i].Late = indices[place + 1];
                found[i].Fraction = position - whole;
            }
            else if (isNothingBeyond)
            {
                found[i] = new Stray(slot, Early: -1, Late: -1, Fraction: 0);
            }
            else
            {
                found[i].Fraction = double.NaN;
                needsSearch = true;
            }
        }

        for (var i = 0; needsSearch && i < count; i++)
        {
            if (double.IsNaN(found[i].Fraction))
            {
                Search(grid, slots.Time(found[i].Slot), found + i);
            }
        }
    }

    /// <summary>Gives each particle that lacks a bin of the windows its bins in the halo.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void TakeFromHalo(int firstIndex)
    {
        Stray* fine = strays.Pointer, coarse = inHalo.Pointer;
        for (var end = fine + count; fine < end; fine++, coarse++)
        {
            // A missing bin is −1, so a shift of the sign gives all bits for a missing one, and none for any other.
            var isStray = (fine->Early | fine->Late) >> 31;
            var chosen = (Stray*)((nint)fine + (((nint)coarse - (nint)fine) & isStray));
            var (early, late, fraction) = (chosen->Early, chosen->Late, chosen->Fraction);
            fine->Early = (early + (firstIndex & isStray)) | (early >> 31);
            fine->Late = (late + (firstIndex & isStray)) | (late >> 31);
            fine->Fraction = fraction;
        }
    }

    /// <summary>A particle outside its home.</summary>
    /// <param name="Slot">Its place in the block.</param>
    /// <param name="Early">The index of the bin before it, or −1 if there is none.</param>
    /// <param name="Late">That of the bin after it, or −1.</param>
    /// <param name="Fraction">The share of the later bin.</param>
    public record struct Stray(int Slot, int Early, int Late, double Fraction);
}
