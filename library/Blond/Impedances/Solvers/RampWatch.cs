namespace Blond;

/// <summary>Tells a ring that is being ramped from one at rest, without switching to and fro where a ramp is very slow.</summary>
internal struct RampWatch
{
    /// <summary>A ramp has begun once the period has changed by this share, which detunes no mode with a Q below 10⁶.</summary>
    private const double LeastChange = 1e-8;

    /// <summary>A ramp has ended once the period has not changed at all for this many turns.</summary>
    private const long TurnsToRest = 256;

    // In s: the period at which the ring rests, or while it is ramped, the latest. Zero before the first turn is seen.
    private double period;
    private long lastChange;

    public bool IsRamping { get; private set; }

    /// <summary>Notes the state of the ring, and says whether a ramp has just begun or ended.</summary>
    public bool Switches(in RingState ring)
    {
        var wasRamping = IsRamping;
        var hasMoved = Math.Abs(ring.RevolutionPeriod - period) > (IsRamping ? 0 : LeastChange * period);
        if (hasMoved)
        {
            IsRamping = period != 0;
            period = ring.RevolutionPeriod;
            lastChange = ring.Turn;
        }
        else if (ring.Turn >= lastChange + TurnsToRest)
        {
            IsRamping = false;
        }

        return IsRamping != wasRamping;
    }

    public void Keep(StateStream state)
    {
        state.Keep(ref period);
        state.Keep(ref lastChange);
        IsRamping = state.Kept(IsRamping);
    }
}
