namespace Blond;

/// <summary>Where the particles are now, bucket by bucket.</summary>
/// <remarks>A grid needs this to find a beam that may have gone anywhere.</remarks>
internal sealed class BeamSurvey
{
    private const long SampleOfMesh = 8192;

    public BeamSurvey(Beam beam, FrozenTurn turn)
    {
        var otherRings = beam.Bunches.Select(bunch => bunch.MatchedTo).OfType<Ring>().Distinct();
        Scale = BucketScale.Of(turn, otherRings.Select(ring => new FrozenTurn(new Cycle(ring))));

        // A beam that has lost every particle still gets a window.
        var point = SmoothLine.Gaussian(Scale.Start + Scale.Period / 2, 0);
        Footprints = [.. FootprintsOf(beam, turn, Scale).DefaultIfEmpty(new Footprint(new Lump(point, 0, 0)))];
    }

    public BucketScale Scale { get; }

    public Footprint[] Footprints { get; }

    /// <summary>Gives a grid windows on the particles.</summary>
    /// <remarks>A beam that has spread around a large ring gets windows only where most of it is.</remarks>
    public void Cover(FollowingGrid grid)
    {
        var binsLeft = GridChoice.MostGrownBins - grid.Pattern.Layout.Bins;
        var mostWindows = Math.Max(1, binsLeft / (grid.Pattern.BinsPerBucket ?? 1));
        grid.Cover(Scale, Footprints.OrderByDescending(part => part.Lump.Intensity).Take(mostWindows));
    }

    private static IEnumerable<Footprint> FootprintsOf(Beam beam, FrozenTurn turn, BucketScale scale)
    {
        if (beam.Bunches.Any(bunch => bunch.Distribution is CoastingBeam))
        {
            var wholeTurn = new SmoothLine(0, [(0, turn.State.RevolutionPeriod)], _ => 1);
            return [new Footprint(new Lump(wholeTurn, 1, 0), Coasting: true)];
        }

        return from bunch in Enumerable.Range(0, beam.Bunches.Count)
               let count = beam.Meshes is null ? beam.CountOf(bunch) : SampleOfMesh
               let weight = beam.DepositWeightOf(bunch) * ((double)beam.CountOf(bunch) / count)
               from place in scale.Group(beam.FirstParticlesOf(bunch, count).Select(particle => particle.DeltaT))
               select new Footprint(new Lump(place.Line, place.Count * weight, 0));
    }
}
