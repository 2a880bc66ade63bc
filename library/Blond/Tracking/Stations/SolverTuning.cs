namespace Blond;

/// <summary>A station's solvers with the smooth beam that they were chosen for, which is what their checks need.</summary>
internal sealed record TunedStation(int Index, WakeModel Model, BinPattern Pattern, SmoothBeam Beam);

/// <summary>Raises the resolutions and memories that the user has left open.</summary>
/// <remarks>That is due when a bunch's length has changed, or a bunch has come.</remarks>
internal sealed class SolverTuning(CollectiveStation[] stations, Beam beam)
{
    /// <summary>The solvers are tuned again when a bunch has become 30% longer or shorter.</summary>
    private const double LengthChange = 1.3;

    private readonly bool convolves = Array.Exists(stations, station => station.Model.Convolved.Length > 0);

    /// <summary>The rms length in s of each bunch at the latest tuning.</summary>
    private double[] lengthsTuned = [];

    /// <summary>The number of bunches at the latest tuning.</summary>
    public int BunchesTuned => lengthsTuned.Length;

    /// <summary>Whether bunches have come since then, and a solver has a memory or a resolution that they may need more of.</summary>
    public bool AwaitsTuning => convolves && lengthsTuned.Length != beam.Bunches.Count;

    /// <summary>Notes the beam for which the solvers were first chosen.</summary>
    public TunedStation[] Start(SmoothBeam smooth, ReadOnlySpan<Moments> bunches)
    {
        Remember(bunches);
        return Array.ConvertAll(stations, station => Tuned(station, smooth));
    }

    /// <summary>Whether the beam differs enough from that of the latest tuning.</summary>
    public bool IsDue(ReadOnlySpan<Moments> bunches)
    {
        var hasChanged = bunches.Length != lengthsTuned.Length;
        for (var index = 0; !hasChanged && index < bunches.Length; index++)
        {
            var length = bunches[index].SigmaT;
            hasChanged = length > LengthChange * lengthsTuned[index] || length < (2 - LengthChange) * lengthsTuned[index];
        }

        return hasChanged && stations.Length > 0;
    }

    /// <summary>Tunes the solvers of every station for Gaussians of these moments.</summary>
    public TunedStation[] Tune(FrozenTurn turn, Moments[] bunches)
    {
        Remember(bunches);
        return Array.ConvertAll(stations, station =>
        {
            var bins = station.Grid.Bins;
            var smooth = new SmoothBeam([.. Lumps(bunches, bins, turn)], bins, turn.State, turn.Ring.Species);
            station.Model.Fit(smooth.Trial);
            if (station.WakePart.Halo is { } halo)
            {
                halo.Model.Fit(new SmoothBeam(smooth.Lumps, station.Grid.HaloBins!.Value, turn.State, turn.Ring.Species).Trial);
            }

            return Tuned(station, smooth);
        });
    }

    /// <summary>Makes a tuning due, whatever the beam.</summary>
    public void Forget() => lengthsTuned = [];

    public void Keep(StateStream state) => state.KeepResizing(ref lengthsTuned);

    private static TunedStation Tuned(CollectiveStation station, SmoothBeam smooth) =>
        new(station.Index, station.Model, station.Grid.Pattern, smooth);

    /// <summary>A Gaussian for each bunch that its window and its bucket still hold.</summary>
    /// <remarks>The rms length of a bunch that has spread further says nothing of its shape.</remarks>
    private IEnumerable<Lump> Lumps(Moments[] bunches, BinGrid grid, FrozenTurn turn)
    {
        var period = turn.State.RevolutionPeriod;
        var bucketLength = turn.Harmonic > 0 ? turn.RfPeriod : period;
        foreach (var (index, moments) in bunches.Index())
        {
            var weight = beam.WeightOf(index);
            if (beam.Bunches[index].Distribution is CoastingBeam)
            {
                var length = grid.Layout.Span * grid.Width;
                var uniform = new SmoothLine(grid.Origin + grid.Layout.Start * grid.Width, [(0, length)], _ => 1);
                yield return new Lump(uniform, moments.Count * weight * length / period, weight);
            }
            else if (grid.TryLocate(moments.MeanT, out var bin, out _))
            {
                var windowLength = grid.Layout.Windows[grid.Layout.WindowAt(bin)].Bins * grid.Width;
                if (4 * moments.SigmaT < Math.Min(bucketLength, windowLength))
                {
                    var gaussian = SmoothLine.Gaussian(moments.MeanT, moments.SigmaT);
                    yield return new Lump(gaussian, moments.Count * weight, weight);
                }
            }
        }
    }

    private void Remember(ReadOnlySpan<Moments> bunches) =>
        lengthsTuned = [.. bunches.ToArray().Select(moments => moments.SigmaT)];
}
