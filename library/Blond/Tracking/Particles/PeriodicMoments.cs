namespace Blond;

/// <summary>In a periodic ring, measures each bunch in the turn that is centred on it, so that the end of the turn cuts none in two.</summary>
/// <param name="engine">The particles.</param>
/// <param name="cycle">Gives the present period.</param>
/// <param name="start">Where bucket 0 starts, as a share of the turn. Means lie within a turn from there, so a bunch at Δt = 0 does not hop between the ends.</param>
internal sealed class PeriodicMoments(IEngine engine, Cycle cycle, double start)
{
    private const int MostMoves = 4;

    // As shares of the turn. A beam that fills the turn evenly has an rms length of 0.289, and only one that is cut in two has more.
    private const double MostOffCentre = 1.0 / 16;
    private const double LongestWhole = 0.3;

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
            bunch = turnsLate is > 0 or < 0 ? bunch with { OriginT = bunch.OriginT - turnsLate * period } : bunch;
        }
    }

    /// <summary>Moves the middle of each bunch that may still be cut, and sets the others to NaN. Says whether any has moved.</summary>
    private bool ChooseMiddles(ReadOnlySpan<Moments> bunches, double period)
    {
        var anyMoves = false;
        for (var index = 0; index < bunches.Length; index++)
        {
            var bunch = bunches[index];

            // Even one particle half a turn from the mean would make the rms length larger than this.
            var isCompact = !(bunch.SigmaT * Math.Sqrt(bunch.Count) >= 0.45 * period);
            var isOffCentre = Math.Abs(bunch.MeanT - middles[index]) > MostOffCentre * period;
            middles[index] = isCompact ? double.NaN
                : bunch.SigmaT > LongestWhole * period ? middles[index] - period / 2
                : isOffCentre ? bunch.MeanT
                : double.NaN;
            anyMoves |= !double.IsNaN(middles[index]);
        }

        return anyMoves;
    }
}
