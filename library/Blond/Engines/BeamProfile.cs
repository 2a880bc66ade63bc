using System.Runtime.InteropServices;

namespace Blond;

/// <summary>The beam on the bins of one turn.</summary>
/// <param name="grid">The bins.</param>
/// <param name="homes">For each bunch, the bins in which most of it is expected.</param>
/// <param name="halo">Coarse bins for the strays, if they are to be counted.</param>
internal sealed class BeamProfile(BinGrid grid, Home[] homes, BinGrid? halo = null)
{
    /// <summary>Its origin and width may change from turn to turn; another layout needs another profile.</summary>
    public BinGrid Grid { get; set; } = grid;

    public Home[] Homes => homes;

    /// <summary>The weights of the macroparticles in each bin, shared by cloud in cell.</summary>
    public double[] Weights { get; } = new double[grid.Layout.Bins];

    /// <summary>
    /// With a halo, a particle that <see cref="Grid"/> does not hold counts here, whole, and not in <see cref="Weights"/>.
    /// </summary>
    /// <remarks>
    /// The homes must then leave out the end bins of their windows, so that an engine looks at each particle beyond them.
    /// </remarks>
    public BinGrid? Halo { get; set; } = halo;

    /// <summary>The weights of the strays in each bin of the <see cref="Halo"/>.</summary>
    public double[] Strays { get; set; } = new double[halo?.Layout.Bins ?? 0];

    /// <summary>The number of sums in a deposit: those of <see cref="Weights"/>, and then those of <see cref="Strays"/>.</summary>
    public int Sums => Weights.Length + Strays.Length;
}

/// <summary>The part of one window in which an engine finds a bunch's particles without searching. Any others still count, at a higher cost.</summary>
/// <param name="Window">The index of the window.</param>
/// <param name="Start">The number of the first bin.</param>
/// <param name="Bins">How many there are.</param>
[StructLayout(LayoutKind.Sequential, Pack = sizeof(int))]
internal readonly record struct Home(int Window, long Start, int Bins)
{
    /// <summary>What the packed sums of the deposit can address.</summary>
    public const int MostBins = (1 << 20) - 4;

    /// <summary>Compares the bytes, which is quick enough for every turn of a long train.</summary>
    public static bool AreSame(ReadOnlySpan<Home> these, ReadOnlySpan<Home> those) =>
        MemoryMarshal.AsBytes(these).SequenceEqual(MemoryMarshal.AsBytes(those));

    /// <summary>The home of a bunch at Δt in s.</summary>
    /// <param name="grid">The bins.</param>
    /// <param name="deltaT">Where the bunch is.</param>
    /// <param name="inset">How many bins to leave out at each end of the window.</param>
    public static Home Near(BinGrid grid, double deltaT, int inset = 0)
    {
        grid.TryLocate(deltaT, out var bin, out _);
        var index = grid.Layout.WindowAt(bin + 1);
        var window = grid.Layout.Windows[index];
        var bins = Math.Min(window.Bins - 2 * inset, MostBins);
        return new(index, Math.Clamp(bin - bins / 2, window.Start + inset, window.End - inset - bins), bins);
    }
}
