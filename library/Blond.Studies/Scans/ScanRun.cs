using System.Collections.Concurrent;

namespace Blond;

/// <summary>
/// One call of <c>Scan</c>, or one search: finds the points that are stored, and computes and stores the others.
/// </summary>
internal sealed partial class ScanRun : IDisposable
{
    private readonly ConcurrentDictionary<string, PointResult> results = [];
    private readonly OrderedDictionary<string, ScanPoint> planned = [];
    private readonly RowShape rowShape;
    private readonly string folderName;
    private readonly string? commonFolder;
    private readonly Reach reach;
    private readonly SharedStateWatch sharedState;

    /// <summary>The last result that was stored since <see cref="LookForSharedState"/> looked; null if there is none.</summary>
    private PointResult? latestStored;

    /// <param name="name">As given in the script.</param>
    /// <param name="rowShape">The shape of a point's result.</param>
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
        watch.Update(PartsToFingerprint(function, points));
        reach = watch.Latest;
        sharedState = new SharedStateWatch(watch);

        var facts = new Fingerprint(reach.Fingerprint.Facts);
        facts.Set("the tool's version", new Fact(Settings.Version));
        facts.Set("the engine", new Fact(Settings.Engine));
        facts.Set("the variation", new Fact(Settings.Variation?.ToString() ?? "none"));
        Fingerprint = ScanFingerprint.Of(facts, Settings.Origin ?? Origin.Unique());

        // The agreement is also where each rank waits for the first rank, whose OpenFolder moves earlier results aside.
        var parent = commonFolder ?? Owner.OpenFolder();
        if (Ranks is not null)
        {
            RankAgreement.Require(Ranks, facts, $"points of \"{name}\"");
        }

        folderName = IsRepeatable
            ? Owner.Names.Fixed(parent, name, stores: !Settings.IsRehearsal)
            : Owner.Names.Fresh(parent, name);

        // No rank may create the scan's folder before all ranks have found its name free.
        WaitForAll(Ranks);
        Store = Settings.IsRehearsal ? null : OpenStore(parent);
        if (Owner is StudyScans study)
        {
            study.Add(new ScanSummary(name, folderName, Fingerprint.Hash, Progress));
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
    public void Plan(IEnumerable<ScanPoint> points) => WithStorageErrors(() =>
    {
        foreach (var point in points)
        {
            planned.TryAdd(point.Hash, point);
        }

        if (Store is not null && IsFirstOrAlone(Ranks))
        {
            ScanPlan.Write(Store.Folder, Name, Fingerprint.Hash, Settings.Reuse, planned.Values);
        }
    });

    /// <summary>Afterwards each of these distinct points is in <see cref="Results"/>.</summary>
    public void Complete(IReadOnlyList<ScanPoint> points) => WithStorageErrors(() =>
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
                var toCompute = points.Where(point => missing.Contains(point.Hash)).ToArray();
                PointWorkers.Run(toCompute, oneAtATime: Settings.IsRehearsal, Compute);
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
        OwnSession?.Note(
            Invariant($"\"{Name}\": {Format.Count(results.Count, noun)}, of which {Progress.Computed:N0} computed, ") +
            Invariant($"{Progress.Found:N0} found stored and {Progress.Failed:N0} failed."));

        var reused = results.Values.Count(result => result.Vouched);
        if (reused > 0)
        {
            Owner.Warned(new Warning(
                WarningCode.ScanReused,
                $"\"{Name}\" holds {Format.Count(reused, noun)} computed with other code, inputs, parameters or another version, " +
                "as --reuse allows. Leave it out to compute them again."));
        }
    }

    public void Dispose()
    {
        OwnSession?.ShowProgress(Progress, hasEnded: true);
        Store?.Dispose();
    }

    /// <summary>Where the fingerprint starts. A scan that no later run can find needs no fingerprint of the user's code.</summary>
    private UsersPart[] PartsToFingerprint(Delegate function, Array? points)
    {
        if (!IsRepeatable)
        {
            return [];
        }

        var functionPart = new UsersPart("the scan's function", function);
        return points is null ? [functionPart] : [functionPart, new UsersPart("points", points)];
    }

    private ScanStore OpenStore(string parent)
    {
        var earlierParents = IsRepeatable ? Owner.EarlierFolders.Except([parent]) : [];
        var earlierScans = earlierParents.Select(folder => Path.Combine(folder, folderName)).Where(ScanPlan.IsIn);
        return new ScanStore(Path.Combine(parent, folderName), [.. earlierScans]);
    }

    /// <summary>Accepts a result that was not computed here, and reports its inputs and warnings as its run would have.</summary>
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

        Accept(result, run: null);
    }

    // The warning goes to the study and not to the owner. The owner may be a point of an outer scan,
    // whose row lists its warnings, and that row must not depend on what is stored.
    private void WarnNotReusable(string reason)
    {
        var message = $"Another run takes the points of \"{Name}\" only if --reuse vouches for them, since {reason}.";
        Owner.Study.Warned(new Warning(WarningCode.ScanNotReusable, message));
    }

    /// <summary>Notes in the journal if the points have changed a variable, also if that shows only after the last point.</summary>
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

        // The recorded rows of a shared point lie with its checkpoints, and a rank may read them until it has left the point.
        WaitForAll(RanksOfPoint);
        if (!result.TryAgain && WritesFilesOfPoint)
        {
            checkpoints?.Discard();
        }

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
            WarnOfFailure(result, run);
        }
    }

    private void WarnOfFailure(PointResult result, PointRun? run)
    {
        // Finding an error's line in the script is slow, and only the first few failures are printed.
        string? errorWithLine = null;
        if (run?.Error is { } error && Progress.Failed <= StudyWarnings.MostOfOneCode)
        {
            errorWithLine = Settings.Explain?.Invoke(error);
        }

        var failure = $"\"{Name}\" failed at {planned[result.Hash]}";
        if (Owner is PointRun outerPoint)
        {
            outerPoint.KeepWarning(new Warning(WarningCode.PointFailed, $"{failure}: {result.Error}"));
        }

        var rescued = UnsavedRecordings.Describe(run?.Rescued ?? []) is { } sentence ? $"\n{sentence}" : "";
        Owner.Study.Warned(new Warning(WarningCode.PointFailed, $"{failure}: {errorWithLine ?? result.Error}{rescued}"));
    }

    /// <summary>Runs the action, and turns an error of the file system into a <see cref="StorageFailure"/>.</summary>
    private void WithStorageErrors(Action action)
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
