using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Lines to add before the first and after the last of a mesh. Negative numbers take lines away.</summary>
internal readonly record struct ExtraLines(int Low, int High)
{
    public int Both => Low + High;
}

/// <summary>One direction of a mesh, Δt in s or ΔE in eV, and the bunch's projection on it.</summary>
internal sealed class MeshAxis
{
    public const int MostLines = 1024;

    /// <summary>Lines come and go in whole vectors.</summary>
    private const int Step = NodeArray.Lanes;

    /// <summary>The mesh grows where its outer three lines hold more than this share of the bunch.</summary>
    private const double EdgeShare = 1e-8;

    /// <summary>It also grows if one pass would take this much across the edge.</summary>
    private const double MostCrossing = 1e-6;

    /// <summary>Outer lines are idle if they hold less than this together.</summary>
    private const double IdleShare = 1e-9;

    private double[] shares = [];

    // The fewest idle lines at each end since the mesh was last trimmed.
    private int idleLow = MostLines;
    private int idleHigh = MostLines;

    /// <summary>Where the first line is.</summary>
    public double Origin { get; set; }

    public double Cell { get; set; }

    /// <summary>How many of the bunch's cells per σ its width spanned at the start. It is 1 for a Gaussian.</summary>
    public double FirstWidth { get; set; }

    /// <summary>The share of the bunch that the mesh's own error may bring into three outer lines. It is no reason to grow.</summary>
    /// <remarks>
    /// A mesh smooths an edge at the separatrix, and so puts a little charge outside the bucket. If the mesh followed that
    /// charge as it drifts away, it would come to dominate the rms length.
    /// </remarks>
    public double Leak { get; set; }

    public int Lines => shares.Length;

    /// <summary>The share of the bunch in each line.</summary>
    public Span<double> Shares => shares;

    public double At(double line) => Origin + line * Cell;

    /// <summary>The number of the line at a coordinate, with a fraction.</summary>
    public double LineAt(double coordinate) => (coordinate - Origin) / Cell;

    /// <summary>Makes <see cref="Shares"/> so long. Its values must be written anew.</summary>
    public void Resize(int lines) => Array.Resize(ref shares, lines);

    /// <summary>Notes how many outer lines hold next to nothing now.</summary>
    public void NoteIdleLines()
    {
        idleLow = Math.Min(idleLow, CountIdle(0, direction: 1));
        idleHigh = Math.Min(idleHigh, CountIdle(Lines - 1, direction: -1));
    }

    /// <summary>Takes away the lines that were idle at each <see cref="NoteIdleLines"/>, but for a few, and starts to count anew.</summary>
    public ExtraLines TakeIdleLines()
    {
        var extra = new ExtraLines(-(Math.Max(0, idleLow - Step) & -Step), -(Math.Max(0, idleHigh - Step) & -Step));
        idleLow = MostLines;
        idleHigh = MostLines;
        return Lines + extra.Both >= 4 * Step ? extra : default;
    }

    /// <summary>More lines, if <see cref="Shares"/> show that those tried were too few; otherwise the same.</summary>
    /// <param name="tried">What has been added already.</param>
    /// <param name="crossed">The share of the bunch that went over the edges.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ExtraLines Widened(ExtraLines tried, double crossed)
    {
        var atLow = shares[0] + shares[1] + shares[2];
        var atHigh = shares[^1] + shares[^2] + shares[^3];
        if (Math.Max(atLow, atHigh) <= EdgeShare && crossed <= MostCrossing)
        {
            return tried;
        }

        // An unresolved bunch sends out ripples of either sign, which are no reason to grow.
        var ripple = Leak;
        foreach (var share in shares)
        {
            ripple = double.MaxNative(ripple, -4 * share);
        }

        var growsLow = atLow > Math.Max(EdgeShare, ripple);
        var growsHigh = atHigh > Math.Max(EdgeShare, ripple);
        var hasJumped = !growsLow && !growsHigh && crossed > Math.Max(MostCrossing, ripple);
        var room = MostLines - Lines;
        var low = growsLow || hasJumped ? Math.Min(Math.Max(Step, tried.Low), room) : 0;
        var high = growsHigh || hasJumped ? Math.Min(Math.Max(Step, tried.High), room - low) : 0;
        return new ExtraLines(tried.Low + low, tried.High + high);
    }

    public void Keep(StateStream state)
    {
        Origin = state.Kept(Origin);
        Cell = state.Kept(Cell);
        FirstWidth = state.Kept(FirstWidth);
        Leak = state.Kept(Leak);
        state.Keep(ref idleLow);
        state.Keep(ref idleHigh);
        state.KeepResizing(ref shares);
    }

    private int CountIdle(int first, int direction)
    {
        var sum = 0.0;
        for (var count = 0; count < Lines; count++)
        {
            sum += Math.Abs(shares[first + direction * count]);
            if (sum >= IdleShare)
            {
                return count;
            }
        }

        return Lines;
    }
}
