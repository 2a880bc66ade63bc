namespace Blond;

/// <summary>When the design particle of one of two beams passes a station. The beams start each turn together at station 0.</summary>
internal sealed class Arrival
{
    private readonly Cycle cycle;
    private readonly int station;

    /// <summary>The station's position in the first beam's ring.</summary>
    private readonly double position;

    /// <summary>By how much this beam is later than the first, as a share of the turn.</summary>
    private readonly double delay;

    private readonly bool followsRf;

    /// <param name="cycle">The programs of this beam's ring.</param>
    /// <param name="station">The number of the station in that ring.</param>
    /// <param name="isSecond">Whether that is the reversed ring.</param>
    public Arrival(Cycle cycle, int station, bool isSecond)
    {
        this.cycle = cycle;
        this.station = station;
        var own = cycle.Ring.PositionOf(station);
        position = isSecond && station > 0 ? 1 - own : own;
        delay = own - position;
        if (isSecond && cycle.Ring.Stations[station].Rf is [var system, ..])
        {
            followsRf = true;
            delay = InPhase(delay * system.Harmonic, system.Parity) / system.Harmonic;
        }
    }

    /// <summary>The time in s from the start of the present turn.</summary>
    public double Time
    {
        get
        {
            var period = (cycle.HasNext ? cycle.NextState : cycle.State).RevolutionPeriod;
            var offset = followsRf ? cycle.RelativeOffset(station, 0) : 0;
            return period * (position + delay / (1 + offset));
        }
    }

    /// <summary>The nearest number of RF periods at which both beams meet the same phase: whole, or for an odd mode whole and a half.</summary>
    private static double InPhase(double periods, int parity)
    {
        // Ties go away from zero, whatever the rounding of the positions, so that mirrored stations get opposite delays.
        var size = Math.Round(Math.Abs(periods), digits: 6);
        var rounded = parity > 0 ? Math.Floor(size + 0.5) : Math.Floor(size) + 0.5;
        return periods < 0 && size > 0 ? -rounded : rounded;
    }
}
