namespace Blond;

/// <summary>Chooses the points of <see cref="Study.Scan{TPoint, TResult}"/> and <see cref="Study.Threshold"/>.</summary>
internal static class Scanner
{
    private const string PointName = "value", ResultName = "holds";

    public static Table Scan<TPoint>(string name, IEnumerable<TPoint> given, RowShape rowShape, Delegate function, Func<TPoint, object?> run)
    {
        var pointShape = new RowShape(typeof(TPoint), PointName, $"A point of the scan \"{name}\"");
        var layout = new ScanTable(name, pointShape, rowShape);
        TPoint[] values = [.. given];
        ScanPoint[] points = [.. values.Select((point, index) => new ScanPoint(
            pointShape.Cells(Checked(point, name, index)),
            () => rowShape.Cells(run(point) ?? throw new InputException("The point returned null. Return a row, or throw an error that says why there is none."))))];
        ScanPoint[] distinct = [.. points.DistinctBy(point => point.Hash)];

        var commonFolder = StudyScans.Current is StudyScans { Settings.Share: { } common } ? common.Results : null;
        using var scan = new ScanRun(name, rowShape, function, commonFolder, pointShape.HasPrivateValues ? values : null);
        scan.Plan(distinct);
        try
        {
            if (scan is { Owner: StudyScans, Settings.Share: { } share })
            {
                ScanPoint[] own = [.. distinct.Where((_, index) => index % share.Count == share.Index)];
                scan.Progress.Points = own.Length;
                scan.Complete(own);
                scan.Conclude("point");
                share.Stored();
            }
            else if (scan.Ranks is { } ranks)
            {
                scan.CompleteShared(ranks, distinct);
            }

            scan.Progress.Points = distinct.Length;
            scan.Complete(distinct);
        }
        catch (OperationCanceledException) when (scan is { IsRepeatable: false, Results.Count: > 0 })
        {
            // No later run will take these from the journal.
            scan.Owner.Save($"{name}-unfinished", layout.Of(points, scan.Results));
            throw;
        }

        scan.Conclude("point");
        var table = layout.Of(points, scan.Results);
        scan.Owner.Save(name, table);
        if (scan.Owner is StudyScans study && distinct.Length > 0 && scan.Progress.Failed == distinct.Length)
        {
            study.TotalFailure ??= $"error: Every point of the scan \"{name}\" failed. The first, at {distinct[0]}: {scan.Results[distinct[0].Hash].Error}";
        }

        return table;
    }

    public static double Threshold(string name, double low, double high, double tolerance, Func<double, bool> condition)
    {
        RowShape pointShape = new(typeof(double), PointName, ""), rowShape = new(typeof(bool), ResultName, "");
        using var scan = new ScanRun(name, rowShape, condition);
        scan.Progress.Points = 2 + (int)Math.Clamp(Math.Ceiling(Math.Log2((high - low) / tolerance)), 0, 2100);
        List<ScanPoint> trials = [];
        void SaveTrials() => scan.Owner.Save(name, new ScanTable(name, pointShape, rowShape).Of(trials, scan.Results));
        bool Holds(double value)
        {
            var trial = new ScanPoint(pointShape.Cells(value), () => rowShape.Cells(condition(value))) { SharedSeed = RunContext.Current.Seed ?? 1 };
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
                throw new InputException($"The threshold \"{name}\" cannot be found, since its trial at {Format.Plain(value)} failed: {result.Error}", scan.LastError);
            }

            return bool.Parse(result.Row[ResultName]!);
        }

        var atLow = Holds(low);
        if (Holds(high) == atLow)
        {
            SaveTrials();
            throw new InputException($"The condition of the threshold \"{name}\" is {(atLow ? "true" : "false")} both at {Format.Plain(low)} and at {Format.Plain(high)}. Widen the range until it flips.");
        }

        var middle = low / 2 + high / 2;
        for (; high - low > tolerance && low < middle && middle < high; middle = low / 2 + high / 2)
        {
            (low, high) = Holds(middle) == atLow ? (middle, high) : (low, middle);
        }

        scan.Conclude("trial");
        SaveTrials();
        return middle;
    }

    // A derived record has values that the declared type does not show, and two such points would pass for one.
    private static object Checked<TPoint>(TPoint point, string name, int index) =>
        point is null ? throw new InputException(Invariant($"Point {index} of the scan \"{name}\" is null. Leave it out, or give it values."))
        : typeof(TPoint).IsValueType || point.GetType() == typeof(TPoint) ? point
        : throw new InputException(Invariant($"Point {index} of the scan \"{name}\" is a {point.GetType().Name} in a list of {typeof(TPoint).Name}. Give all points one type."));
}
