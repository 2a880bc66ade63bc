namespace Blond;

/// <summary>The bins that probes use where the first station has no impedance. Probes look seldom, so these find the beam wherever it has gone.</summary>
internal sealed class ProbeGrid(Tracker tracker, SimulationOptions options, RfOscillator? followed)
{
    private const double MostOutside = 1e-3;

    /// <summary>Null until a probe has asked.</summary>
    public FollowingGrid? Grid { get; private set; }

    public BeamProfile Profile()
    {
        Grid?.Update();
        if (Grid is null || (Grid.ShareOutside > MostOutside && Grid.Pattern is { BinsPerBucket: not null, Layout.Bins: < FollowingGrid.MostGrownBins }))
        {
            var turn = tracker.Freeze();
            var (scale, footprints) = Survey(turn);
            Grid ??= new(GridChoice.Choose(options.Grid, turn, scale, footprints, options.Periodic), tracker.Beam, tracker.Cycle, followed);
            Cover(Grid, scale, footprints);
            Grid.Update();
        }

        return Grid.Profile;
    }

    /// <summary>Gives any grids windows where the particles are now.</summary>
    public void Cover(params FollowingGrid[] grids)
    {
        if (grids.Length == 0)
        {
            return;
        }

        var (scale, footprints) = Survey(tracker.Freeze());
        foreach (var grid in grids)
        {
            Cover(grid, scale, footprints);
        }
    }

    public void Keep(StateStream state)
    {
        // The pattern of a new grid is replaced at once.
        Grid = state.Kept(Grid is not null) ? Grid ?? new(BinPattern.Uniform(0, 1, 2, double.PositiveInfinity), tracker.Beam, tracker.Cycle, followed) : null;
        Grid?.Keep(state);
    }

    /// <summary>The next probe finds the beam anew.</summary>
    public void Discard() => Grid = null;

    // A beam that has spread around a large ring gets windows where most of it is.
    private static void Cover(FollowingGrid grid, BucketScale scale, Footprint[] footprints) => grid.Cover(scale, footprints.OrderByDescending(part => part.Lump.Intensity)
        .Take(Math.Max(1, (FollowingGrid.MostGrownBins - grid.Pattern.Layout.Bins) / (grid.Pattern.BinsPerBucket ?? 1))));

    private (BucketScale Scale, Footprint[] Footprints) Survey(FrozenTurn turn)
    {
        var scale = BucketScale.Of(turn, tracker.Beam.Bunches.Select(bunch => bunch.MatchedTo).OfType<Ring>().Distinct().Select(ring => new FrozenTurn(new(ring))));
        return (scale, [.. Footprints(scale).DefaultIfEmpty(new(new(SmoothLine.Gaussian(scale.Start + scale.Period / 2, 0), 0, 0)))]);
    }

    private IEnumerable<Footprint> Footprints(BucketScale scale)
    {
        var beam = tracker.Beam;
        if (beam.Bunches.Any(bunch => bunch.Distribution is CoastingBeam))
        {
            return [new(new(new(0, [(0, tracker.Cycle.State.RevolutionPeriod)], _ => 1), 1, 0), Coasting: true)];
        }

        return Enumerable.Range(0, beam.Bunches.Count).SelectMany(bunch => scale.Group(beam.ParticlesOf(bunch).Select(particle => particle.DeltaT))
            .Select(place => new Footprint(new(place.Line, place.Count * beam.DepositWeightOf(bunch), 0))));
    }
}
