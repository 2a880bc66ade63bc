namespace Blond;

/// <summary>Runs the points of <see cref="Study.Scan{TPoint, TResult}"/>.</summary>
internal static class Scanner
{
    /// <summary>The column of a point that is a single value.</summary>
    public const string PointName = "value";

    /// <summary>The column of a result that is a single value.</summary>
    public const string ResultName = "result";

    /// <summary>Completes the points, and saves and returns their table.</summary>
    /// <param name="name">As given in the script.</param>
    /// <param name="given">The points.</param>
    /// <param name="rowShape">The shape of a point's result.</param>
    /// <param name="function">The user's own function, from which the fingerprint starts.</param>
    /// <param name="run">Calls that function.</param>
    public static Table Scan<TPoint>(
        string name, IEnumerable<TPoint> given, RowShape rowShape, Delegate function, Func<TPoint, object?> run)
    {
        var pointShape = new RowShape(typeof(TPoint), PointName, $"A point of the scan \"{name}\"");
        var layout = new ScanTable(name, pointShape, rowShape);
        var values = given.ToArray();
        List<ScanPoint> points = [];
        foreach (var (index, value) in values.Index())
        {
            var cells = pointShape.Cells(CheckedPoint(value, name, index));
            points.Add(new ScanPoint(cells, Compute: () => rowShape.Cells(CheckedResult(run(value)))));
        }

        var distinct = points.DistinctBy(point => point.Hash).ToArray();

        // A scan inside a point is never shared among jobs.
        var share = StudyScans.Current is StudyScans owner ? owner.Settings.Share : null;
        var pointsToFingerprint = pointShape.HasPrivateValues ? values : null;
        using var scan = new ScanRun(name, rowShape, function, commonFolder: share?.Results, pointsToFingerprint);
        scan.Plan(distinct);
        try
        {
            if (share is not null)
            {
                CompleteShare(scan, share, distinct);
            }
            else if (scan.Ranks is { } ranks)
            {
                scan.CompleteShared(ranks, distinct);
            }

            scan.Progress.Points = distinct.Length;
            scan.Complete(distinct);
        }
        catch (OperationCanceledException) when (!scan.IsRepeatable && scan.Results.Count > 0)
        {
            // No later run will take the finished points from the journal, so they are saved as a table.
            scan.Owner.Save($"{name}-unfinished", layout.Of(points, scan.Results));
            throw;
        }

        scan.Conclude("point");
        var table = layout.Of(points, scan.Results);
        scan.Owner.Save(name, table);
        if (scan.Owner is StudyScans study && distinct.Length > 0 && scan.Progress.Failed == distinct.Length)
        {
            var first = distinct[0];
            var firstError = scan.Results[first.Hash].Error;
            study.TotalFailure ??= $"error: Every point of the scan \"{name}\" failed. The first, at {first}: {firstError}";
        }

        return table;
    }

    /// <summary>Completes the points that fall to this process, and then ends the script.</summary>
    private static void CompleteShare(ScanRun scan, PointShare share, ScanPoint[] points)
    {
        var ownPoints = points.Where((_, index) => index % share.Count == share.Index).ToArray();
        scan.Progress.Points = ownPoints.Length;
        scan.Complete(ownPoints);
        scan.Conclude("point");
        share.Stored();
    }

    private static object CheckedPoint<TPoint>(TPoint point, string name, int index)
    {
        if (point is null)
        {
            throw new InputException(Invariant($"Point {index} of the scan \"{name}\" is null. Leave it out, or give it values."));
        }

        // A derived record has values that the declared type does not show, and two such points would pass for one.
        if (!typeof(TPoint).IsValueType && point.GetType() != typeof(TPoint))
        {
            throw new InputException(
                Invariant($"Point {index} of the scan \"{name}\" is a {point.GetType().Name} in a list of {typeof(TPoint).Name}. ") +
                "Give all points one type.");
        }

        return point;
    }

    private static object CheckedResult(object? result) =>
        result ?? throw new InputException("The point returned null. Return a row, or throw an error that says why there is none.");
}
