using System.Collections.Concurrent;

namespace Blond;

/// <summary>One call of <c>Scan</c> or <c>Threshold</c>: finds the points that are stored, and computes and stores the others.</summary>
internal sealed partial class ScanRun : IDisposable
{
    private readonly ConcurrentDictionary<string, PointResult> results = [];
    private readonly OrderedDictionary<string, ScanPoint> planned = [];
    private readonly RowShape rowShape;
    private readonly string folderName;
    private readonly string? commonFolder;
    private readonly Reach reach;
    private readonly SharedStateWatch sharedState;
    private PointResult? latestStored;

    /// <param name="name">As given in the script.</param>
    /// <param name="rowShape">That of a point's result.</param>
    /// <param name="function">What the script gave to compute a point.</param>
    /// <param name="commonFolder">Stands for the owner's folder, if several jobs share the points.</param>
    /// <param name="points">The points, if they hold values that their columns do not show.</param>
    public ScanRun(string name, RowShape rowShape, Delegate function, string? commonFolder = null, Array? points = null)
    {
        Name = name;
        this.rowShape = rowShape;
        this.commonFolder = commonFolder;
        Owner = StudyScans.Current;
        Progress = new ScanProgress(name);
        Ranks = RunContext.Current.Ranks;
        Hashes = new FileHashes(RunContext.Current, Owner.Study.Session is { } session ? session.FileRead : null);

        var watch = new ReachWatch();
        UsersPart[] privateValues = points is null ? [] : [new UsersPart("points", points)];
        watch.Update(IsRepeatable ? [new UsersPart("the scan's function", function), .. privateValues] : []);
        reach = watch.Latest;
        sharedState = new SharedStateWatch(watch);
        var facts = new Fingerprint(reach.Fingerprint.Facts);
        facts.Set("the tool's version", new Fact(Settings.Version));
        facts.Set("the engine", new Fact(Settings.Engine));
        Fingerprint = ScanFingerprint.Of(facts, Settings.Origin ?? Origin.Unique());
        var parent = commonFolder ?? Owner.OpenFolder();

        // This is also where each rank waits for the first to move earlier results aside.
        if (Ranks is not null)
        {
            RankAgreement.Require(Ranks, facts, $"points of \"{name}\"");
        }

        folderName = IsRepeatable ? Owner.Names.Fixed(parent, name, stores: !Settings.IsRehearsal) : Owner.Names.Fresh(parent, name);

        // No rank takes that name before all have found it free.
        Ranks?.Max([0]);
        var earlier = IsRepeatable && !Settings.IsRehearsal ? Owner.EarlierFolders.Except([parent]) : [];
        Store = Settings.IsRehearsal ? null
            : new ScanStore(Path.Combine(parent, folderName), [.. earlier.Select(folder => Path.Combine(folder, folderName)).Where(ScanPlan.IsIn)]);
        if (Owner is StudyScans study)
        {
            study.Add(new(name, folderName, Fingerprint.Hash, Progress));
            study.Session?.ShowProgress(Progress, hasEnded: false);
        }

        if (Blond.Fingerprint.Join(facts.Unknowns) is { } unknown)
        {
            WarnNotReusable(unknown);
        }
    }

    public string Name { get; }

    public IScanOwner Owner { get; }

    /// <summary>Whether it runs in a study, whose next run can find its points.</summary>
    public bool IsRepeatable => Settings.Origin is not null;

    public ScanFingerprint Fingerprint { get; }

    public Shareable Shareable { get; } = new(InputFile.Resolve("."));

    /// <summary>Null if nothing is stored.</summary>
    public ScanStore? Store { get; }

    public FileHashes Hashes { get; }

    public ScanProgress Progress { get; }

    public IReadOnlyDictionary<string, PointResult> Results => results;

    /// <summary>What the point that failed last threw, if it ran here.</summary>
    public Exception? LastError { get; private set; }

    public ScanSettings Settings => Owner.Study.Settings;

    // A scan inside a point has no notes and no progress of its own.
    private StudySession? OwnSession => (Owner as StudyScans)?.Session;

    /// <summary>Adds points to the list from which <c>status</c> tells what is missing.</summary>
    public void Plan(IEnumerable<ScanPoint> points) => Storing(() =>
    {
        foreach (var point in points)
        {
            planned.TryAdd(point.Hash, point);
        }

        if (Store is not null && Ranks is not { Rank: > 0 })
        {
            ScanPlan.Write(Store.Folder, Name, Fingerprint.Hash, Settings.Reuse, planned.Values);
        }
    });

    /// <summary>Afterwards each of these distinct points is in <see cref="Results"/>.</summary>
    public void Complete(IReadOnlyList<ScanPoint> points) => Storing(() =>
    {
        var missing = points.Select(point => point.Hash).Where(hash => !results.ContainsKey(hash)).ToHashSet();
        if (Store is not null)
        {
            TakeStored(Store, missing);
        }

        if (missing.Count > 0)
        {
            try
            {
                PointWorkers.Run([.. points.Where(point => missing.Contains(point.Hash))], Settings.IsRehearsal, Compute);
            }
            catch (OperationCanceledException)
            {
                LookForSharedState();
                throw;
            }
        }

        LookForSharedState();
        Store?.Sync();
    });

    /// <summary>Says what was done, and warns of what makes the table doubtful.</summary>
    public void Conclude(string noun)
    {
        OwnSession?.Note(Invariant($"\"{Name}\": {Format.Count(results.Count, noun)}, of which {Progress.Computed:N0} computed, {Progress.Found:N0} found stored and {Progress.Failed:N0} failed."));
        if (results.Values.Count(result => result.Vouched) is > 0 and var reused)
        {
            Owner.Warned(new("scan-reused", $"\"{Name}\" holds {Format.Count(reused, noun)} computed with other code, inputs, parameters or another version, as --reuse allows. Leave it out to compute them again."));
        }
    }

    public void Dispose()
    {
        OwnSession?.ShowProgress(Progress, hasEnded: true);
        Store?.Dispose();
    }

    private void Adopt(PointResult result)
    {
        foreach (var file in result.Inputs)
        {
            Hashes.Report(file);
        }

        foreach (var warning in result.Warnings)
        {
            Owner.Warned(warning);
        }

        Accept(result, null);
    }

    // The study is warned, and not the point that owns an inner scan, whose row must not depend on what is stored.
    private void WarnNotReusable(string reason) => Owner.Study.Warned(
        new Warning("scan-not-reusable", $"Another run takes the points of \"{Name}\" only if --reuse vouches for them, since {reason}."));

    /// <summary>Makes sure that the journal tells of a variable that the points have changed, also if that shows only after the last of them.</summary>
    private void LookForSharedState()
    {
        if (latestStored is null)
        {
            return;
        }

        sharedState.Look(isLast: true);
        if (sharedState.Changed is { } variable)
        {
            Store!.Add(latestStored with { Changes = variable }, Fingerprint);
            WarnNotReusable($"they change {variable} (hand on everything by the result or by Save)");
        }

        latestStored = null;
    }

    private void Compute(ScanPoint point, RunContext context, MemoryGate.Seat seat)
    {
        var (run, result, checkpoints) = RunFromCheckpoints(point, context, seat);
        if (Stores)
        {
            sharedState.Look(isLast: false);
            result = result with { Changes = sharedState.Changed };
            Store!.Add(result, Fingerprint);
            latestStored = result;
        }

        // Until all ranks have left a shared point, one may still read its recorded rows.
        RanksOfPoint?.Max([0]);
        (result.TryAgain || RanksOfPoint is { Rank: > 0 } ? null : checkpoints)?.Discard();
        computed[result.Hash] = true;
        LastError = run.Error ?? LastError;
        Accept(result, run);
    }

    private void Accept(PointResult result, PointRun? run)
    {
        results[result.Hash] = result;
        Owner.Include(folderName, result);
        Progress.End(result, run);
        OwnSession?.ShowProgress(Progress, hasEnded: false);
        if (result.Error is not null)
        {
            // Finding the line is slow, and only the first few are printed.
            var explained = run?.Error is { } error && Progress.Failed <= StudyWarnings.MostOfOneCode ? Settings.Explain?.Invoke(error) : null;
            var kept = UnsavedRecordings.Describe(run?.Rescued ?? []) is { } sentence ? $"\n{sentence}" : "";
            (Owner as PointRun)?.WarnedOfInner(new("point-failed", $"\"{Name}\" failed at {planned[result.Hash]}: {result.Error}"));
            Owner.Study.Warned(new("point-failed", $"\"{Name}\" failed at {planned[result.Hash]}: {explained ?? result.Error}{kept}"));
        }
    }

    private void Storing(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (error is (IOException and not StorageFailure) or UnauthorizedAccessException)
        {
            throw StorageFailure.Of(Name, error);
        }
    }
}
