namespace Blond;

/// <summary>The beam on the bins of one turn.</summary>
/// <param name="grid">The bins.</param>
/// <param name="homes">For each bunch, the bins in which most of it is expected.</param>
internal sealed class BeamProfile(BinGrid grid, Home[] homes)
{
    /// <summary>Its origin and width may change from turn to turn; another layout needs another profile.</summary>
    public BinGrid Grid { get; set; } = grid;

    public Home[] Homes => homes;

    /// <summary>The weights of the macroparticles in each bin, shared by cloud in cell.</summary>
    public double[] Weights { get; } = new double[grid.Layout.Bins];
}

/// <summary>The part of one window in which an engine finds a bunch's particles without searching. Any others still count, at a higher cost.</summary>
/// <param name="Window">The index of the window.</param>
/// <param name="Start">The number of the first bin.</param>
/// <param name="Bins">How many there are.</param>
internal readonly record struct Home(int Window, long Start, int Bins)
{
    /// <summary>What the packed sums of the deposit can address.</summary>
    public const int MostBins = (1 << 20) - 4;

    /// <summary>The home of a bunch at Δt in s.</summary>
    public static Home Near(BinGrid grid, double deltaT)
    {
        grid.TryLocate(deltaT, out var bin, out _);
        var index = grid.Layout.WindowAt(bin + 1);
        var window = grid.Layout.Windows[index];
        var bins = Math.Min(window.Bins, MostBins);
        return new(index, Math.Clamp(bin - bins / 2, window.Start, window.End - bins), bins);
    }
}
