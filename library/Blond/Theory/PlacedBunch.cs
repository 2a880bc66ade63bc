namespace Blond;

/// <summary>A bunch in its ring, as <see cref="Scattering"/> needs it without tracking.</summary>
/// <param name="Bunch">Its sizes.</param>
/// <param name="Above">The height of its bucket, as δ; infinite without one.</param>
/// <param name="Below">The same downwards.</param>
internal sealed record PlacedBunch(ScatteredBunch Bunch, double Above, double Below)
{
    /// <summary>Equal for bunches that agree to seven digits.</summary>
    public object Likeness =>
        (Bunch.Intensity, (float)Bunch.Emittances.X, (float)Bunch.Emittances.Y, (float)Bunch.SigmaE, (float)Bunch.Length, (float)Above, (float)Below);

    public static PlacedBunch[] AllOf(FrozenTurn turn, Bunch[] bunches, Grid? grid)
    {
        Require.Positive(bunches.Length, "The number of bunches");
        foreach (var bunch in bunches)
        {
            RequireKnownShape(bunch);
        }

        if (turn.Harmonic == 0 && bunches.All(bunch => bunch.Distribution is UnmatchedDistribution))
        {
            return Array.ConvertAll(bunches, bunch => Place(bunch, turn, start: null));
        }

        var hasWakes = turn.Ring.Stations.Any(station => station.Impedances.Count > 0 || station.HasController);
        var injection = new Injection(turn, hasWakes ? Array.ConvertAll(bunches, Loading) : bunches, grid, seed: 1, threads: Host.Threads);
        Host.Warn(injection.Warnings.DistinctBy(warning => warning.Code));
        return [.. bunches.Zip(injection.Bunches, (bunch, start) => Place(bunch, turn, start))];
    }

    private static void RequireKnownShape(Bunch bunch)
    {
        Require.Given(bunch, "A bunch").Validate();
        Transverse.RequiredOf(bunch);
        if (bunch.Distribution is not (MatchedDistribution or BiGaussianCloud or CoastingBeam))
        {
            throw new InputException($"The distribution ({bunch.Distribution}) has no shape without its particles. " +
                "Use a matched one, or Distribution.BiGaussian with its effective length and its energy spread.");
        }
    }

    /// <summary>A bi-Gaussian gets the bucket that a matched Gaussian of its length has with its induced voltage.</summary>
    private static Bunch Loading(Bunch bunch) => bunch.Distribution is BiGaussianCloud cloud
        ? bunch with { Distribution = Distribution.Gaussian(BunchSize.Rms(cloud.RmsLength)) }
        : bunch;

    private static PlacedBunch Place(Bunch bunch, FrozenTurn turn, BunchStart? start)
    {
        var (sigmaE, length) = bunch.Distribution switch
        {
            BiGaussianCloud cloud => (cloud.GivenSpread ?? cloud.EnergySpread(start?.Bare ?? throw Well.NoBucket(turn)), cloud.RmsLength),
            CoastingBeam beam => (beam.EnergySpread, beam.Length(turn) / (2 * Math.Sqrt(Math.PI))),
            _ => (start!.Matched!.EnergySpread, start.Matched.Line.EffectiveLength),
        };
        Require.Positive(sigmaE, "The energy spread of a bunch that scatters", "eV");
        var emittances = bunch.Transverse!.In(start?.Turn ?? turn, bunch.Intensity, sigmaE, length);
        var sizes = new ScatteredBunch(bunch.Intensity, emittances, sigmaE, length);

        // A bunch that is matched to another ring still has this ring's bucket.
        var well = start is null || start.Turn == turn ? start?.Matched?.Well ?? start?.Bare : Well.TryBare(turn, bunch.Bucket);
        var (low, high) = well is null ? (double.NegativeInfinity, double.PositiveInfinity) : well.Turn.Kinetic.Range(well.Depth);
        var energyPerDelta = turn.State.Beta * turn.State.Momentum;
        return new PlacedBunch(sizes, high / energyPerDelta, -low / energyPerDelta);
    }
}
