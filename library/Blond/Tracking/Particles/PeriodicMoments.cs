namespace Blond;

/// <summary>In a periodic ring, measures each bunch in the turn that is centred on it.</summary>
/// <remarks>The end of the turn then cuts no bunch in two.</remarks>
/// <param name="engine">The particles.</param>
/// <param name="cycle">Gives the present period.</param>
/// <param name="start">
/// Where bucket 0 starts, as a share of the turn. Means lie within a turn from there,
/// so that a bunch at Δt = 0 does not hop between the two ends of the turn.
/// </param>
internal sealed class PeriodicMoments(IEngine engine, Cycle cycle, double start)
{
    private const int MostMoves = 4;

    /// <summary>How far a bunch's mean may lie from its entry in <see cref="middles"/>, as a share of the turn.</summary>
    private const double MostOffCentre = 1.0 / 16;

    /// <summary>The longest rms length of a bunch that is not cut in two, as a share of the turn.</summary>
    /// <remarks>A beam that fills the turn evenly has 0.289.</remarks>
    private const double LongestWhole = 0.3;

    /// <summary>For each bunch, Δt in s of the middle of the turn in which to measure it.</summary>
    /// <remarks>It is NaN once the bunch is known to be whole.</remarks>
    private double[] middles = [];

    private Moments[] moved = [];

    /// <summary>Replaces moments that were taken between Δt = 0 and the period.</summary>
    public void Follow(Span<Moments> bunches)
    {
        var period = cycle.State.RevolutionPeriod;
        Array.Resize(ref middles, bunches.Length);
        Array.Resize(ref moved, bunches.Length);
        Array.Fill(middles, period / 2);
        for (var move = 0; move < MostMoves && ChooseMiddles(bunches, period); move++)
        {
            engine.Measure(moved, new TurnWindows(period, middles));
            for (var bunch = 0; bunch < bunches.Length; bunch++)
            {
                if (moved[bunch].SigmaT < (1 - 1e-9) * bunches[bunch].SigmaT)
                {
                    bunches[bunch] = moved[bunch];
                }
                else
                {
                    middles[bunch] = double.NaN;
                }
            }
        }

        foreach (ref var bunch in bunches)
        {
            var turnsLate = Math.Floor(bunch.MeanT / period - start);

            // A bunch without particles has a mean of NaN, which is neither.
            if (turnsLate is > 0 or < 0)
            {
                bunch = bunch with { OriginT = bunch.OriginT - turnsLate * period };
            }
        }
    }

    /// <summary>Where to measure a bunch next, after it was measured about a middle in s; NaN if it is whole.</summary>
    private static double NextMiddle(in Moments bunch, double middle, double period)
    {
        // Even one particle half a turn from the mean would make the rms length larger than this.
        var isCompact = !(bunch.SigmaT * Math.Sqrt(bunch.Count) >= 0.45 * period);
        if (isCompact)
        {
            return double.NaN;
        }

        if (bunch.SigmaT > LongestWhole * period)
        {
            return middle - period / 2;
        }

        var isOffCentre = Math.Abs(bunch.MeanT - middle) > MostOffCentre * period;
        return isOffCentre ? bunch.MeanT : double.NaN;
    }

    /// <summary>Moves the middle of each bunch that may still be cut in two, and says whether there was any.</summary>
    private bool ChooseMiddles(ReadOnlySpan<Moments> bunches, double period)
    {
        var anyMoves = false;
        for (var bunch = 0; bunch < bunches.Length; bunch++)
        {
            middles[bunch] = NextMiddle(bunches[bunch], middles[bunch], period);
            anyMoves |= !double.IsNaN(middles[bunch]);
        }

        return anyMoves;
    }
}
