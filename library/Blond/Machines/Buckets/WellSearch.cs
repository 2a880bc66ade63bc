namespace Blond;

/// <summary>Finds the buckets of a potential. A bucket's separatrix passes through the lower of the highest maxima on its two sides.</summary>
/// <remarks>If the kinetic term has a lower maximum, the separatrix passes through that one, above or below the centre.</remarks>
internal static class WellSearch
{
    // Two levels this close, relative to the range of the potential, differ by rounding alone.
    private const double SameLevel = 1e-11;

    // A centre exactly on the boundary, as for φ = π/2, must belong to one place whatever the rounding.
    private const double PlaceStart = -0.25 - 1e-9;

    /// <summary>The place that holds Δt in s. Place b runs from b − ¼ to b + ¾ periods of the main harmonic.</summary>
    public static long PlaceOf(FrozenTurn turn, double deltaT) => (long)Math.Floor(deltaT / turn.RfPeriod - PlaceStart);

    /// <summary>The buckets whose centres lie in a place, the lowest first. There are several between barriers, or while a higher harmonic takes over.</summary>
    public static IEnumerable<Well> InPlace(FrozenTurn turn, long place, IEnumerable<BinnedVoltage> voltages) =>
        turn.Rf.Length == 0 || turn.State.SlipFactor == 0 || double.IsNaN(turn.CentreEnergy) ? []
            : Between(turn, place * turn.RfPeriod, PlaceStart * turn.RfPeriod, (PlaceStart + 1) * turn.RfPeriod, turn.RfPeriod, voltages);

    /// <summary>The bucket of the RF alone that Δt in s lies in, or else the nearest; null if there is none.</summary>
    public static Well? Holding(FrozenTurn turn, double deltaT) => turn.Rf.Length == 0 ? null
        : Enumerable.Range(-1, 3).SelectMany(step => InPlace(turn, PlaceOf(turn, deltaT) + step, []))
            .MinBy(well => Math.Max(0, Math.Max(well.Center + well.Left - deltaT, deltaT - well.Center - well.Right)))?.Compartment(deltaT);

    /// <summary>The buckets with a minimum between two values of x = Δt − origin, the lowest first. Rims are looked for within <paramref name="reach"/> in s.</summary>
    public static IEnumerable<Well> Between(FrozenTurn turn, double origin, double from, double to, double reach, IEnumerable<BinnedVoltage> voltages)
    {
        var potential = new Potential(turn, origin, [.. voltages.Select(voltage => new SampledKick(voltage, turn.Ring.Species.Charge, origin + from - reach, origin + to + reach))]);
        var extrema = potential.Extrema(from - reach, to + reach);
        var minima = extrema.FindAll(point => !point.IsMaximum && point.X >= from && point.X < to);
        while (minima.Count > 0 && extrema.TrueForAll(point => double.IsFinite(point.Level)))
        {
            var (lowest, rounding) = (minima.Min(point => point.Level), SameLevel * extrema.Max(point => Math.Abs(point.Level)));
            var centre = minima.First(point => point.Level <= lowest + rounding);
            minima.Remove(centre);
            if (Around(potential, extrema, centre, reach, rounding) is { } well)
            {
                minima.RemoveAll(point => origin + point.X > well.Center + well.Left && origin + point.X < well.Center + well.Right);
                yield return well;
            }
        }
    }

    private static Well? Around(Potential potential, List<Extremum> extrema, Extremum centre, double reach, double rounding)
    {
        double Rim(int side) => extrema.Where(point => point.IsMaximum && side * (point.X - centre.X) > 0 && Math.Abs(point.X - centre.X) <= reach)
            .Select(point => point.Level).DefaultIfEmpty(double.NegativeInfinity).Max();
        var top = Math.Min(Rim(-1), Rim(1));
        if (!(top > centre.Level + rounding))
        {
            return null;
        }

        var landmarks = Landmarks(potential, extrema, centre, top, rounding);

        // In an accelerating double well, a deeper minimum of the same bucket can lie just beyond the range searched.
        var deepest = landmarks.MinBy(point => point.Level);
        var bottom = deepest.Level < centre.Level - rounding ? deepest : centre;
        var limit = potential.Turn.Kinetic.Limit;
        if (top - bottom.Level > limit)
        {
            if (!(limit > rounding))
            {
                return null;
            }

            landmarks = Landmarks(potential, extrema, bottom, bottom.Level + limit, rounding);
        }

        return new(potential.About(potential.Origin + bottom.X), [.. landmarks.Select(point => point with { X = point.X - bottom.X, Level = point.Level - bottom.Level })], reach);
    }

    /// <summary>The places on both sides of a minimum at which the potential first reaches a level, and the extrema between them.</summary>
    private static Extremum[] Landmarks(Potential potential, List<Extremum> extrema, Extremum centre, double top, double rounding)
    {
        var index = extrema.IndexOf(centre);
        var first = extrema.FindLastIndex(index, point => point.Level >= top - rounding);
        var last = extrema.FindIndex(index, point => point.Level >= top - rounding);
        double End(int rim, int inside) =>
            extrema[rim].Level <= top + rounding ? extrema[rim].X : Roots.Between(x => potential.At(x) - top, extrema[rim].X, extrema[inside].X);
        return [new(End(first, first + 1), top, true), .. extrema[(first + 1)..last], new(End(last, last - 1), top, true)];
    }
}
