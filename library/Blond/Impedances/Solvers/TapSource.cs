namespace Blond;

/// <summary>
/// Sources that share a solver, as the taps of a convolution: V_i = −Σ_k tap(k) Q_{i−k}, with lags k in bins.
/// </summary>
internal abstract class TapSource(IReadOnlyList<IImpedance> sources)
{
    public IReadOnlyList<IImpedance> Sources => sources;

    /// <summary>M, the number of earlier turns that act.</summary>
    public int Turns { get; set; }

    /// <summary>Whether taps that come from Z are averaged over the quadratic spline, as those from a wake always are.</summary>
    public bool AveragesOverSpline { get; set; }

    /// <summary>The longest decay time in s of the resonators among the sources; zero without any.</summary>
    public double DecayTime { get; } = sources
        .OfType<Resonator>()
        .Where(resonator => resonator.ShuntImpedance != 0)
        .Select(resonator => resonator.DecayTime)
        .DefaultIfEmpty(0)
        .Max();

    /// <summary>Whether taps exist at whole lags only.</summary>
    public virtual bool WholeLags => false;

    /// <summary>Whether the beam that passed <paramref name="turn"/> turns ago acts; −1 is the coming turn.</summary>
    /// <remarks>On a closed grid the neighbours of the end bins lie in the turns before and after, so those always act.</remarks>
    public virtual bool Acts(int turn, bool closed) => (turn >= 0 && turn <= Turns) || (closed && Math.Abs(turn) == 1);

    /// <summary>The number of earlier turns that act on this layout.</summary>
    public int TurnsOn(BinLayout layout) => Acts(1, layout.Closed) ? Math.Max(1, Turns) : 0;

    /// <summary>Shows the source a passage, before anything else is asked of it for that passage.</summary>
    public virtual void Prepare(in Passage passage)
    {
    }

    /// <summary>The lags outside which all taps are zero.</summary>
    public abstract (double First, double Last) Reach(BinGrid grid);

    /// <summary>Adds the taps, in V/C, from a lag on. The passage's grid has the width that they are made for.</summary>
    public abstract void Add(in Passage passage, double firstLag, Span<double> taps);

    /// <summary><see cref="Add"/>, for the beam that passed so many turns ago.</summary>
    public virtual void AddOfTurn(in Passage passage, int turn, double firstLag, Span<double> taps) => Add(passage, firstLag, taps);

    /// <summary>
    /// A number that rises whenever the taps made so far no longer hold, for a reason other than the width of the bins.
    /// </summary>
    /// <remarks>Several solvers may share a source, so each keeps the number that it last saw.</remarks>
    public virtual long Edition(in Passage passage) => 0;

    /// <summary>The oldest part of the wake, in bins, that is folded into the taps at shorter lags.</summary>
    public virtual double FoldedLag(BinGrid grid) => 0;

    /// <summary>Taps of the same kind for one of the sources, with no earlier turns yet.</summary>
    public virtual TapSource Only(IImpedance source) => throw new NotSupportedException("These taps serve a trial, not a station.");

    public virtual void Keep(StateStream state) => Turns = state.Kept(Turns);
}

/// <summary>The time-domain solver: the wakes, averaged over the bins.</summary>
internal sealed class WakeTapSource(IReadOnlyList<IWake> wakes) : TapSource(wakes)
{
    private readonly (double Start, double End)[] extents = [.. wakes.Select(WakeTaps.Extent)];

    public override (double First, double Last) Reach(BinGrid grid)
    {
        // Averaging over the bins spreads a wake by less than two bins each way.
        var start = extents.Min(extent => extent.Start);
        var end = extents.Max(extent => extent.End);
        return (start / grid.Width - 2, end / grid.Width + 2);
    }

    public override TapSource Only(IImpedance source) => new WakeTapSource([(IWake)source]);

    public override void Add(in Passage passage, double firstLag, Span<double> taps)
    {
        var width = passage.Grid.Width;
        var earliest = (firstLag - 2) * width;
        var latest = (firstLag + taps.Length + 2) * width;
        for (var i = 0; i < extents.Length; i++)
        {
            if (earliest < extents[i].End && latest > extents[i].Start)
            {
                WakeTaps.Add(wakes[i], firstLag, width, taps);
            }
        }
    }
}
