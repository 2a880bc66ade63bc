namespace Blond;

/// <summary>The trials of a search: points of a scan that are chosen one after another, and share one seed.</summary>
/// <remarks>A search that is run again asks for the same trials in the same order, and finds the earlier ones stored.</remarks>
internal sealed class Trials(string name, RowShape pointShape, RowShape rowShape, Delegate function) : IDisposable
{
    private readonly ScanTable layout = new(name, pointShape, rowShape);
    private readonly OrderedDictionary<string, ScanPoint> made = [];

    public ScanRun Scan { get; } = new(name, rowShape, function);

    /// <summary>The number of distinct trials so far.</summary>
    public int Count => made.Count;

    /// <summary>The result at a point: that of an earlier trial there, or else what <paramref name="compute"/> gives.</summary>
    public PointResult At(object point, Func<object> compute)
    {
        var trial = new ScanPoint(pointShape.Cells(point), Compute: () => rowShape.Cells(compute()))
        {
            SharedSeed = RunContext.Current.Seed ?? 1,
        };
        if (made.TryAdd(trial.Hash, trial))
        {
            Scan.Plan([trial]);
            if (Scan.Ranks is { } ranks)
            {
                Scan.CompleteTogether(ranks, trial);
            }

            Scan.Complete([trial]);
        }

        return Scan.Results[trial.Hash];
    }

    /// <summary>Saves the table of the trials so far, in their order.</summary>
    public void Save(string description = "") =>
        Scan.Owner.Save(name, new Table(layout.Of(made.Values, Scan.Results).Columns) { Description = description });

    public void Dispose() => Scan.Dispose();
}
