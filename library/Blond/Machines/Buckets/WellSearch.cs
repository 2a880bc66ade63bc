namespace Blond;

/// <summary>Finds the buckets of a potential.</summary>
/// <remarks>
/// A bucket's separatrix passes through the lower of the highest maxima on its two sides. If the kinetic term has
/// a maximum that is lower still, the separatrix passes through that maximum, above or below the centre.
/// </remarks>
internal static class WellSearch
{
    // Two levels this close, relative to the range of the potential, differ by rounding alone.
    private const double SameLevel = 1e-11;

    // A centre exactly on the boundary, as for φ = π/2, must belong to one place whatever the rounding.
    private const double PlaceStart = -0.25 - 1e-9;

    /// <summary>The place that holds Δt in s. Place b runs from b − ¼ to b + ¾ periods of the main harmonic.</summary>
    public static long PlaceOf(FrozenTurn turn, double deltaT) => (long)Math.Floor(deltaT / turn.RfPeriod - PlaceStart);

    /// <summary>False for a turn without voltage, exactly at transition, or with no energy that keeps pace with the RF.</summary>
    public static bool MayFindAny(FrozenTurn turn) => turn.Rf.Length > 0 && turn.State.SlipFactor != 0 && !double.IsNaN(turn.CentreEnergy);

    /// <summary>The buckets whose centres lie in a place, the lowest first.</summary>
    /// <remarks>There are several between barriers, or while a higher harmonic takes over.</remarks>
    public static IEnumerable<Well> InPlace(FrozenTurn turn, long place, IEnumerable<BinnedVoltage> voltages)
    {
        if (!MayFindAny(turn))
        {
            return [];
        }

        var period = turn.RfPeriod;
        return Between(turn, place * period, PlaceStart * period, (PlaceStart + 1) * period, reach: period, voltages);
    }

    /// <summary>The bucket of the RF alone that Δt in s lies in, or else the nearest; null if there is none.</summary>
    public static Well? Holding(FrozenTurn turn, double deltaT)
    {
        if (turn.Rf.Length == 0)
        {
            return null;
        }

        double DistanceTo(Well well)
        {
            var beforeStart = well.Center + well.Left - deltaT;
            var afterEnd = deltaT - well.Center - well.Right;
            return Math.Max(0, Math.Max(beforeStart, afterEnd));
        }

        var place = PlaceOf(turn, deltaT);
        var nearby = Enumerable.Range(-1, 3).SelectMany(step => InPlace(turn, place + step, []));
        return nearby.MinBy(DistanceTo)?.Compartment(deltaT);
    }

    /// <summary>The buckets with a minimum between two values of x = Δt − origin, the lowest first.</summary>
    /// <remarks>Their rims are looked for within <paramref name="reach"/>, in s, of that minimum.</remarks>
    public static IEnumerable<Well> Between(
        FrozenTurn turn, double origin, double from, double to, double reach, IEnumerable<BinnedVoltage> voltages)
    {
        var charge = turn.Ring.Species.Charge;
        var induced = voltages.Select(voltage => new SampledKick(voltage, charge, origin + from - reach, origin + to + reach));
        return Between(new Potential(turn, origin, [.. induced]), from, to, reach);
    }

    /// <summary>The same in a given potential, from whose origin x counts.</summary>
    public static IEnumerable<Well> Between(Potential potential, double from, double to, double reach)
    {
        var origin = potential.Origin;
        var extrema = potential.Extrema(from - reach, to + reach);
        var minima = extrema.FindAll(point => !point.IsMaximum && point.X >= from && point.X < to);
        if (minima.Count == 0 || !extrema.TrueForAll(point => double.IsFinite(point.Level)))
        {
            yield break;
        }

        var rounding = SameLevel * extrema.Max(point => Math.Abs(point.Level));
        while (minima.Count > 0)
        {
            var lowest = minima.Min(point => point.Level);
            var centre = minima.First(point => point.Level <= lowest + rounding);
            minima.Remove(centre);
            var top = LowerWall(extrema, centre, reach);
            while (Around(potential, extrema, centre, top, reach, rounding) is { } well)
            {
                // The other minima inside this bucket make no buckets of their own.
                minima.RemoveAll(point => well.Covers(origin + point.X));
                yield return well;

                // Where the drift sets the rim, the bucket of a deeper minimum may leave this one out. It is then a pocket behind a hump.
                if (!well.IsLimitedByDrift || well.Covers(origin + centre.X))
                {
                    break;
                }

                var hump = HighestBetween(extrema, centre.X, well.Center - origin);
                top = hump < top - rounding ? hump : double.NegativeInfinity;
            }
        }
    }

    /// <summary>The level in eV of the highest maximum between two values of x; −∞ if there is none.</summary>
    private static double HighestBetween(List<Extremum> extrema, double first, double second)
    {
        var between = extrema.Where(point => point.IsMaximum && point.X >= Math.Min(first, second) && point.X <= Math.Max(first, second));
        return between.Select(point => point.Level).DefaultIfEmpty(double.NegativeInfinity).Max();
    }

    /// <summary>The level in eV up to which U holds particles on both sides of a minimum, within a reach in s.</summary>
    private static double LowerWall(List<Extremum> extrema, Extremum centre, double reach)
    {
        double HighestMaximum(int side)
        {
            var onSide = extrema.Where(point => point.IsMaximum && side * (point.X - centre.X) > 0);
            var withinReach = onSide.Where(point => Math.Abs(point.X - centre.X) <= reach);
            return withinReach.Select(point => point.Level).DefaultIfEmpty(double.NegativeInfinity).Max();
        }

        return Math.Min(HighestMaximum(side: -1), HighestMaximum(side: 1));
    }

    /// <summary>The bucket around a minimum, up to a level in eV; null if it has no depth beyond rounding.</summary>
    private static Well? Around(Potential potential, List<Extremum> extrema, Extremum centre, double top, double reach, double rounding)
    {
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

        var fromBottom = landmarks.Select(point => point with { X = point.X - bottom.X, Level = point.Level - bottom.Level });
        return new Well(potential.About(potential.Origin + bottom.X), [.. fromBottom], reach);
    }

    /// <summary>The points on both sides of a minimum at which U first reaches a level, and the extrema between them.</summary>
    private static Extremum[] Landmarks(Potential potential, List<Extremum> extrema, Extremum centre, double top, double rounding)
    {
        Extremum End(Extremum rim, Extremum inside)
        {
            var isAtTop = rim.Level <= top + rounding;
            var end = isAtTop ? rim.X : Roots.Between(x => potential.At(x) - top, rim.X, inside.X);
            return new Extremum(end, top, IsMaximum: true);
        }

        var index = extrema.IndexOf(centre);
        var first = extrema.FindLastIndex(index, point => point.Level >= top - rounding);
        var last = extrema.FindIndex(index, point => point.Level >= top - rounding);
        var earlyEnd = End(extrema[first], extrema[first + 1]);
        var lateEnd = End(extrema[last], extrema[last - 1]);
        return [earlyEnd, .. extrema[(first + 1)..last], lateEnd];
    }
}
