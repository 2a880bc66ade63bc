namespace Blond;

/// <summary>A distribution in the well that the bunch's own loss to beamstrahlung has moved, if the ring has any.</summary>
/// <param name="Shape">What is matched in that well.</param>
/// <param name="Intensity">The particles of the bunch.</param>
internal sealed record CollidingDistribution(MatchedDistribution Shape, double Intensity) : MatchedDistribution
{
    /// <summary>The loss moves the well, which changes the length and so the loss by a thousandth of that.</summary>
    private const int Rounds = 2;

    public override SmoothLine Try(Well well) => Shape.Try(Moved(well));

    public override MatchedBunch Match(Well well, ICollection<Warning> warnings) => Shape.Match(Moved(well), warnings);

    public override string ToString() => Shape.ToString();

    private Well Moved(Well well)
    {
        var moved = well;
        for (var round = 0; well.Turn.Ring.Beamstrahlung is not null && round < Rounds; round++)
        {
            moved = well.WithCollisions(Intensity, Shape.Try(moved).Sigma);
        }

        return moved;
    }
}
