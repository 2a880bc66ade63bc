namespace Blond;

/// <summary>What a call of <c>Threshold</c> in a scan's point was given, and what it returned.</summary>
/// <param name="Name">As given in the script.</param>
/// <param name="Low">The low end of its range.</param>
/// <param name="High">The high end of its range.</param>
/// <param name="HoldsAtLow">The condition at the low end.</param>
/// <param name="Value">Infinite if the ends agree, with the sign that is right for a condition which holds above the threshold.</param>
internal sealed record FoundThreshold(string Name, double Low, double High, bool HoldsAtLow, double Value);

/// <summary>Gives a scan's column of thresholds the column of <see cref="Bounds"/>, if some lie beyond their range.</summary>
internal static class ThresholdBounds
{
    /// <param name="columns">The results of the scan.</param>
    /// <param name="points">How each row came about.</param>
    /// <param name="warn">Is told if the points have seen infinities whose sign is wrong, or is only assumed.</param>
    public static List<Column> AddTo(IEnumerable<Column> columns, PointResult[] points, Action<Warning> warn)
    {
        List<Column> all = [.. columns];
        HashSet<string> taken = [];
        var calls = points.Max(point => point.Thresholds?.Count) ?? 0;
        for (var call = 0; call < calls; call++)
        {
            var found = Array.ConvertAll(points, point => point.Row is null ? null : point.Thresholds?.ElementAtOrDefault(call));
            if (found.FirstOrDefault(IsBeyond) is not { } first)
            {
                continue;
            }

            var holdsBelow = HoldsBelow(found, first, warn);
            var candidates = all.Where(column => !taken.Contains(column.Name) && Holds(column, found));
            var own = candidates.OrderBy(column => column.Name != first.Name).FirstOrDefault();
            if (own is null || all.Exists(column => column.Name == Bounds.NameFor(own.Name)))
            {
                continue;
            }

            taken.Add(own.Name);
            var place = all.IndexOf(own);
            all.RemoveAt(place);
            all.InsertRange(place, WithBounds(own, found, holdsBelow));
        }

        return all;
    }

    private static bool IsBeyond(FoundThreshold? threshold) => threshold is not null && double.IsInfinity(threshold.Value);

    /// <summary>Whether each point has put the threshold into this column as it got it.</summary>
    private static bool Holds(Column column, FoundThreshold?[] found) =>
        column.Kind == ColumnKind.Number && found.Index().All(row => row.Item is null || row.Item.Value == column.NumberAt(row.Index));

    /// <summary>Two ends that agree do not tell on which side the flip lies, but the points that have found one do.</summary>
    private static bool HoldsBelow(FoundThreshold?[] found, FoundThreshold beyond, Action<Warning> warn)
    {
        bool[] ways = [.. found.OfType<FoundThreshold>().Where(threshold => !IsBeyond(threshold)).Select(flip => flip.HoldsAtLow).Distinct()];
        if (ways is [true])
        {
            warn(new Warning(
                WarningCode.ThresholdReversed,
                $"The condition of \"{beyond.Name}\" holds below the threshold, so points without a flip got an infinity of the wrong sign. " +
                "A column that holds the threshold unchanged is corrected, but nothing that a point computed from it. Negate the condition."));
        }
        else if (ways is not [false])
        {
            var cause = ways.Length == 0 ? "flips in no point of the scan" : "flips one way in some points, and the other way in others";
            var reading = beyond.HoldsAtLow ? $"below {Format.Plain(beyond.Low)}" : $"above {Format.Plain(beyond.High)}";
            warn(new Warning(
                WarningCode.ThresholdSideAssumed,
                $"The condition of \"{beyond.Name}\" {cause}. Where it is {(beyond.HoldsAtLow ? "true" : "false")} at both ends, " +
                $"the result is \"{reading}\", which is right only for a condition that is true above the threshold. " +
                "If yours is true below, negate it."));
        }

        return ways is [true];
    }

    private static Column[] WithBounds(Column column, FoundThreshold?[] found, bool holdsBelow)
    {
        var values = column.ToNumbers();
        var bounds = new double[values.Length];
        foreach (var (row, threshold) in found.Index())
        {
            bounds[row] = double.NaN;
            if (IsBeyond(threshold))
            {
                values[row] = holdsBelow ? -values[row] : values[row];
                bounds[row] = values[row] > 0 ? threshold!.High : threshold!.Low;
            }
        }

        Column Like(string name, double[] numbers) =>
            new Column<double>(name, column.Unit, ColumnKind.Number, numbers) { IsUnitInferred = column.IsUnitInferred };
        return [Like(column.Name, values), Like(Bounds.NameFor(column.Name), bounds)];
    }
}
