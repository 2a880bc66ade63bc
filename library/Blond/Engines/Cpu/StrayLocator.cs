using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Finds the bins of the particles outside their home: in another window, or else in the halo.</summary>
/// <remarks>They are first collected from a block, and then located in one short loop, which costs a fraction of doing each as it comes.</remarks>
internal sealed class StrayLocator
{
    // Far beyond any grid, and still exact as a long.
    private const double Nowhere = 1e15;

    private readonly Stray[] strays = new Stray[BlockMap.Block];
    private int count;

    public void Clear() => count = 0;

    /// <summary>Collects the particles of one granule whose bits are set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Collect(int first, ulong bits)
    {
        for (; bits != 0; bits &= bits - 1)
        {
            strays[count].Slot = first + BitOperations.TrailingZeroCount(bits);
            count++;
        }
    }

    /// <summary>The particles collected, with their bins. Those of the halo are counted after all those of the windows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Stray> Locate<T>(in Stretch<T> slots, BinGrid grid, BinGrid? halo) where T : unmanaged, IFloatingPointIeee754<T>
    {
        var collected = strays.AsSpan(0, count);
        Locate(slots, collected, grid, firstIndex: 0, onlyUnheld: false);
        if (halo is { } coarse)
        {
            Locate(slots, collected, coarse, firstIndex: grid.Layout.Bins, onlyUnheld: true);
        }

        return collected;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Locate<T>(in Stretch<T> slots, Span<Stray> collected, BinGrid grid, int firstIndex, bool onlyUnheld)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (layout, origin, width) = grid;
        var binsPerSecond = 1 / width;
        foreach (ref var stray in collected)
        {
            if (onlyUnheld && (stray.Early | stray.Late) >= 0)
            {
                continue;
            }

            var position = (slots.Time(stray.Slot) - origin) * binsPerSecond - 0.5;
            var bin = Math.Floor(position);
            var isSomewhere = Math.Abs(position) < Nowhere;
            var (early, late) = isSomewhere ? layout.IndicesOf(double.ConvertToIntegerNative<long>(bin)) : (-1, -1);

            // The shift spreads the sign, so that −1 stays −1 without a branch.
            stray.Early = (early + firstIndex) | (early >> 31);
            stray.Late = (late + firstIndex) | (late >> 31);
            stray.Fraction = isSomewhere ? position - bin : 0;
        }
    }

    /// <summary>A particle outside its home.</summary>
    /// <param name="Slot">Its place in the block.</param>
    /// <param name="Early">The index of the bin before it, or −1 if there is none.</param>
    /// <param name="Late">That of the bin after it, or −1.</param>
    /// <param name="Fraction">The share of the later bin.</param>
    public record struct Stray(int Slot, int Early, int Late, double Fraction);
}
