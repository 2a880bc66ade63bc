namespace Blond;

/// <summary>Whether the smooth picture of a bucket holds for a ring that kicks and radiates in lumps.</summary>
internal static class BucketChecks
{
    /// <summary>Here the map's frequency and spreads differ from the smooth ones by about 5%.</summary>
    private const double CoarseTunePerKick = 0.1;

    private const string Unstable = "map-unstable";

    /// <summary>The warnings about a bucket that something is to be put into.</summary>
    /// <exception cref="InputException">The stable point of the smooth motion is unstable in the map.</exception>
    public static IEnumerable<Warning> Of(Well well)
    {
        var warnings = Judge(well);
        return warnings.Find(warning => warning.Code == Unstable) is { } unstable ? throw new InputException(unstable.Message)
            : well.Turn.SlipWarning is { } slipping ? [.. warnings, slipping] : warnings;
    }

    public static List<Warning> Judge(Well well)
    {
        var (turn, ring) = (well.Turn, well.Turn.Ring);
        var (tune, kicking) = (well.SynchrotronFrequency * turn.State.RevolutionPeriod, turn.StationRf.Count(terms => terms.Any(term => term.Amplitude != 0)));
        var figures = $"The synchrotron tune is {Format.Plain(tune, digits: 3)} with {Format.Count(kicking, "RF station")}";
        var remedy = Invariant($"Share the voltage among {Math.Ceiling(tune / CoarseTunePerKick)} or more stations, or lower it.");
        List<Warning> warnings = turn.Radiation?.Doubt() is { } doubt ? [doubt] : [];
        if (Math.Abs(Trace(well)) > 2 + 1e-6 && tune > CoarseTunePerKick)
        {
            warnings.Add(new(Unstable, $"{figures}, too high for so few: the motion is unstable from turn to turn. {remedy}"));
        }
        else if (tune / kicking > CoarseTunePerKick)
        {
            warnings.Add(new("tune-too-high", $"{figures}, so the lumped kicks change the motion by about {Format.Percent(Math.Pow(Math.PI * tune / kicking, 2) / 2)}. {remedy}"));
        }

        var (height, longestArc) = (well.Height, Enumerable.Range(0, ring.Stations.Count).Max(k => ring.PositionOf(k + 1) - ring.PositionOf(k)));
        if (longestArc * turn.RadiationLoss > height)
        {
            warnings.Add(new("radiation-step-large", $"One arc radiates {Format.Quantity(longestArc * turn.RadiationLoss, "eV", 3)}, more than the bucket's height of {Format.Quantity(height, "eV", 3)}. " +
                Invariant($"Divide the ring into {Math.Ceiling(turn.RadiationLoss / height)} or more arcs with empty stations, new Station().")));
        }

        return warnings;
    }

    /// <summary>The trace of the one-turn matrix at the centre.</summary>
    private static double Trace(Well well)
    {
        var (turn, ring) = (well.Turn, well.Turn.Ring);
        var driftPerEnergy = turn.State.DriftPerEnergy;
        var matrix = Matrix2.Identity;
        for (var k = 0; k < ring.Stations.Count; k++)
        {
            matrix = new Matrix2(1, driftPerEnergy * (ring.PositionOf(k + 1) - ring.PositionOf(k)), 0, 1) * new Matrix2(1, 0, RfTerm.Slope(turn.StationRf[k], well.Center), 1) * matrix;
        }

        return matrix.Trace;
    }
}
