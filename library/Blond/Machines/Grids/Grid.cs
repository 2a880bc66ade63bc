namespace Blond;

/// <summary>
/// The bins (slices) on which the profile, a histogram of Δt, and the induced voltage are computed. Set it only to override
/// the default.
/// </summary>
public sealed record Grid
{
    /// <summary>The most bins in all the windows of one grid.</summary>
    internal const int MostBins = 1 << 24;

    private Grid(int bins, (double, double)? span)
    {
        if (bins is < 4 or > MostBins)
        {
            throw new InputException(
                Invariant($"A grid has {bins} bins, but it needs from 4 to {MostBins:N0}. ") +
                "About twelve bins per rms bunch length is a good choice; or leave the grid out.");
        }

        Bins = bins;
        Span = span;
    }

    internal int Bins { get; }

    /// <summary>The ends of a uniform grid in s; null for one that follows the buckets.</summary>
    internal (double Start, double End)? Span { get; }

    /// <summary>
    /// A window of <paramref name="bins"/> bins on each filled bucket.
    /// The bins follow the RF period, and the windows follow the beam.
    /// </summary>
    public static Grid PerBucket(int bins) => new(bins, span: null);

    /// <summary>
    /// One fixed window of <paramref name="bins"/> bins from Δt = <paramref name="start"/> to <paramref name="end"/>, in s.
    /// </summary>
    /// <remarks>
    /// A window that comes within a bin of a whole turn is closed around the ring instead, and then follows the revolution period.
    /// </remarks>
    public static Grid Uniform(double start, double end, int bins)
    {
        Require.Finite(start, "The start of a grid", "s");
        Require.Positive(end - start, "The length of a grid (its end minus its start)", "s");
        return new Grid(bins, (start, end));
    }

    /// <summary>The same grid with bins of half the width.</summary>
    internal Grid Halved() => new(2 * Bins, Span);

    /// <inheritdoc/>
    public override string ToString() => Span is { } span
        ? $"Uniform grid: {Format.Count(Bins, "bin")} from {Format.Quantity(span.Start, "s")} to {Format.Quantity(span.End, "s")}"
        : $"Grid of {Format.Count(Bins, "bin")} per bucket";
}
