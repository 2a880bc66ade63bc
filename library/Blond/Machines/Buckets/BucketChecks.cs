namespace Blond;

/// <summary>Whether the smooth picture of a bucket holds for a ring that kicks and radiates in lumps.</summary>
internal static class BucketChecks
{
    /// <summary>Here the map's frequency and spreads differ from the smooth ones by about 5%.</summary>
    private const double CoarseTunePerKick = 0.1;

    /// <summary>The warnings about a bucket that something is to be put into.</summary>
    /// <exception cref="InputException">The stable point of the smooth motion is unstable in the map.</exception>
    public static IEnumerable<Warning> Of(Well well)
    {
        var warnings = Judge(well);
        if (warnings.Find(warning => warning.Code == Warning.TextOf(WarningCode.MapUnstable)) is { } unstable)
        {
            throw new InputException(unstable.Message);
        }

        if (well.Turn.SlipWarning is { } slipping)
        {
            warnings.Add(slipping);
        }

        return warnings;
    }

    public static List<Warning> Judge(Well well)
    {
        Warning?[] doubts = [well.Turn.Radiation?.Doubt(), JudgeTune(well), JudgeRadiationStep(well)];
        return [.. doubts.OfType<Warning>()];
    }

    private static Warning? JudgeTune(Well well)
    {
        var turn = well.Turn;
        var tune = well.SynchrotronFrequency * turn.State.RevolutionPeriod;
        var rfStations = turn.StationRf.Count(terms => terms.Any(term => term.Amplitude != 0));
        var figures = $"The synchrotron tune is {Format.Plain(tune, digits: 3)} with {Format.Count(rfStations, "RF station")}";
        var remedy = Invariant($"Share the voltage among {Math.Ceiling(tune / CoarseTunePerKick)} or more stations, or lower it.");
        if (Math.Abs(Trace(well)) > 2 + 1e-6 && tune > CoarseTunePerKick)
        {
            var message = $"{figures}, too high for so few: the motion is unstable from turn to turn. {remedy}";
            return new Warning(WarningCode.MapUnstable, message);
        }

        if (tune / rfStations > CoarseTunePerKick)
        {
            var change = Format.Percent(Math.Pow(Math.PI * tune / rfStations, 2) / 2);
            return new Warning(WarningCode.TuneTooHigh, $"{figures}, so the lumped kicks change the motion by about {change}. {remedy}");
        }

        return null;
    }

    private static Warning? JudgeRadiationStep(Well well)
    {
        var turn = well.Turn;
        var height = well.Height;
        var longestArc = Enumerable.Range(0, turn.Ring.Stations.Count).Max(turn.ShareOfArc);
        var lossInArc = longestArc * turn.RadiationLoss;
        if (!(lossInArc > height))
        {
            return null;
        }

        var arcsNeeded = Math.Ceiling(turn.RadiationLoss / height);
        var message = $"One arc radiates {Format.Quantity(lossInArc, "eV", 3)}, " +
            $"more than the bucket's height of {Format.Quantity(height, "eV", 3)}. " +
            Invariant($"Divide the ring into {arcsNeeded} or more arcs with empty stations, new Station().");
        return new Warning(WarningCode.RadiationStepLarge, message);
    }

    /// <summary>The trace of the one-turn matrix at the centre.</summary>
    private static double Trace(Well well)
    {
        var turn = well.Turn;
        var driftPerEnergy = turn.State.DriftPerEnergy;
        var matrix = Matrix2.Identity;
        foreach (var (station, rf) in turn.StationRf.Index())
        {
            var kick = new Matrix2(1, 0, RfTerm.Slope(rf, well.Center), 1);
            var drift = new Matrix2(1, driftPerEnergy * turn.ShareOfArc(station), 0, 1);
            matrix = drift * kick * matrix;
        }

        return matrix.Trace;
    }
}
