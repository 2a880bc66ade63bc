using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Decides when the default grid changes its width and its windows.</summary>
/// <remarks>
/// Bins get finer and windows grow in the turn that needs it, before its voltage is found. They get coarser and shrink only
/// at reviews. All is decided from the summed profile and the number of the turn, so threads, ranks and recorders leave no trace.
/// </remarks>
internal sealed class AdaptiveBins
{
    private const long TurnsBetweenLooks = 16;
    private const long TurnsBetweenReviews = 256;

    private readonly FollowingGrid grid;
    private readonly Cycle cycle;
    private readonly WindowReading reading;
    private readonly AdaptiveWidth width;
    private readonly AdaptiveWindows windows;

    /// <summary>The turn whose particles the bins were last fitted to; −1 for none.</summary>
    private long fittedAt = -1;

    private long nextLook;
    private long nextReview;

    /// <summary>Whether bunches have been added or moved since the bins were last fitted.</summary>
    private bool hasNewBeam;

    public AdaptiveBins(FollowingGrid grid, Beam beam, Cycle cycle, BunchFinder finder, BinWidthRule rule)
    {
        this.grid = grid;
        this.cycle = cycle;
        reading = new WindowReading(beam);
        width = new AdaptiveWidth(grid, beam, cycle, finder, reading, rule);
        windows = new AdaptiveWindows(grid, beam, finder, reading, new BunchWindows(grid, cycle, finder, reading));
    }

    /// <summary>Whether the beam has needed finer bins, or more, than the limits allow.</summary>
    public bool HasMetLimit => width.HasMetLimit || windows.HasMetLimit;

    public bool IsFitted => fittedAt == cycle.State.Turn;

    /// <summary>Fits the bins to the beam in the grid's profile, and leaves that filled. A second call in a turn changes nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update()
    {
        if (IsFitted)
        {
            return;
        }

        var turn = cycle.State.Turn;
        var isLook = turn >= nextLook;
        var isReview = turn >= nextReview;
        reading.Read(grid.Profile);
        if (windows.HasLostItsBeam() || (isLook && windows.MissesMoreStrays()) || isReview)
        {
            Take(windows.Searched());
        }

        var isRefined = Mend();
        if (isRefined || isReview || hasNewBeam || (isLook && width.HasLengthChanged()))
        {
            Take(width.Judged(mayCoarsen: isReview));
            Mend();
        }

        if (isLook)
        {
            windows.NoteWanted();
            nextLook = turn - turn % TurnsBetweenLooks + TurnsBetweenLooks;
        }

        if (isReview)
        {
            Take(windows.Shrunk());
            nextReview = turn - turn % TurnsBetweenReviews + TurnsBetweenReviews;
        }

        windows.NoteWeights();
        fittedAt = turn;
        hasNewBeam = false;
    }

    /// <summary>Notes that particles have changed in this turn.</summary>
    public void Forget() => fittedAt = -1;

    /// <summary>Notes that bunches have been added or moved, so that the next fit judges the width.</summary>
    public void ExpectNewBeam() => hasNewBeam = true;

    /// <summary>Carries what has been seen of the beam over to other bins.</summary>
    public void Follow(BinLayout earlier, in BinChange change) => windows.Follow(earlier, change);

    /// <summary>Starts on restored windows of which nothing else is known.</summary>
    public void Restart()
    {
        fittedAt = -1;
        nextLook = 0;
        nextReview = 0;
        width.Restart();
        windows.Restart();
    }

    public void Keep(StateStream state)
    {
        state.Keep(ref fittedAt);
        state.Keep(ref nextLook);
        state.Keep(ref nextReview);
        state.Keep(ref hasNewBeam);
        width.Keep(state);
        windows.Keep(state);
    }

    /// <summary>
    /// Widens the windows and halves the bins until no bunch touches an end or is too short. Says whether it halved them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Mend()
    {
        var isRefined = false;
        while (true)
        {
            if (Take(windows.Grown()))
            {
                continue;
            }

            if (!Take(width.HalvedIfUnresolved()))
            {
                return isRefined;
            }

            isRefined = true;
        }
    }

    /// <summary>Moves to a pattern and reads the beam on it, unless it is the present one. Says whether it did.</summary>
    private bool Take(BinPattern pattern)
    {
        if (!grid.Use(pattern))
        {
            return false;
        }

        reading.Read(grid.Filled());
        return true;
    }
}
