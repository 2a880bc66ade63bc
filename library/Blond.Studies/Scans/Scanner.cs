namespace Blond;

/// <summary>Chooses the points of <see cref="Study.Scan{TPoint, TResult}"/> and <see cref="Study.Threshold"/>.</summary>
internal static class Scanner
{
    /// <summary>The column of a point that is a single value.</summary>
    public const string PointName = "value";

    /// <summary>The column of a result that is a single value.</summary>
    public const string ResultName = "result";

    /// <summary>The column that says whether the condition of a threshold holds.</summary>
    public const string ConditionName = "holds";

    /// <summary>About as often as any range of doubles can be halved.</summary>
    private const int MostBisections = 2100;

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

    public static double Threshold(string name, double low, double high, double tolerance, Func<double, bool> condition)
    {
        var pointShape = new RowShape(typeof(double), PointName, what: "");
        var rowShape = new RowShape(typeof(bool), ConditionName, what: "");
        using var scan = new ScanRun(name, rowShape, condition);

        // The two ends are trials too.
        var bisections = Math.Ceiling(Math.Log2((high - low) / tolerance));
        scan.Progress.Points = 2 + (int)Math.Clamp(bisections, 0, MostBisections);
        List<ScanPoint> trials = [];

        void SaveTrials()
        {
            var layout = new ScanTable(name, pointShape, rowShape);
            scan.Owner.Save(name, layout.Of(trials, scan.Results));
        }

        bool Holds(double value)
        {
            var trial = new ScanPoint(pointShape.Cells(value), Compute: () => rowShape.Cells(condition(value)))
            {
                SharedSeed = RunContext.Current.Seed ?? 1,
            };
            trials.Add(trial);
            scan.Plan([trial]);
            if (scan.Ranks is { } ranks)
            {
                scan.CompleteTogether(ranks, trial);
            }

            scan.Complete([trial]);
            var result = scan.Results[trial.Hash];
            if (result.Row is null)
            {
                SaveTrials();
                throw new InputException(
                    $"The threshold \"{name}\" cannot be found, since its trial at {Format.Plain(value)} failed: {result.Error}",
                    scan.LastError);
            }

            return bool.Parse(result.Row[ConditionName]!);
        }

        var holdsAtLow = Holds(low);
        var holdsAtHigh = Holds(high);
        if (holdsAtHigh == holdsAtLow)
        {
            SaveTrials();
            throw new InputException(
                $"The condition of the threshold \"{name}\" is {(holdsAtLow ? "true" : "false")} " +
                $"both at {Format.Plain(low)} and at {Format.Plain(high)}. Widen the range until it flips.");
        }

        // The search also ends when no double is left between the two ends.
        var middle = low / 2 + high / 2;
        while (high - low > tolerance && low < middle && middle < high)
        {
            if (Holds(middle) == holdsAtLow)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }

            middle = low / 2 + high / 2;
        }

        scan.Conclude("trial");
        SaveTrials();
        return middle;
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
