using System.Reflection;
using System.Runtime.ExceptionServices;

namespace Blond;

/// <summary>A point while it runs. It stands between the point's simulations and the study, and notes what the point reads, saves and is warned of.</summary>
internal sealed class PointRun(ScanRun scan, ScanPoint point, MemoryGate.Seat seat) : IRunObserver, IScanOwner
{
    private readonly Lock gate = new();
    private readonly StudyWarnings warnings = new();
    private readonly List<PointFile> inputs = [], tables = [];
    private readonly List<PointParameter> parameters = [];
    private readonly UnsavedRecordings recordings = new();
    private bool restsOnVouched;
    private TableFiles? tableFiles;
    private Exception? storageFailure;
    private long turnsAsked, turnsEnded, turnsOfPresentRun;

    public StudyScans Study => scan.Owner.Study;

    public ScanNames Names { get; } = new();

    public IEnumerable<string> EarlierFolders => scan.Store?.Earlier.Select(folder => Path.Combine(folder, point.Hash)) ?? [];

    /// <summary>The turns that its runs were asked for so far, and have made.</summary>
    public (long Asked, long Done) Turns => (turnsAsked, turnsEnded + turnsOfPresentRun);

    /// <summary>What the point threw.</summary>
    public Exception? Error { get; private set; }

    /// <summary>The recordings that it had not saved when it failed.</summary>
    public IReadOnlyList<RescuedRecording> Rescued { get; private set; } = [];

    private StudySession? Session => Study.Session;

    /// <summary>Runs the point on this thread. Throws what must end the whole scan: an interruption, or a failure to store.</summary>
    /// <param name="outer">The scan's context.</param>
    /// <param name="isRefused">Says whether one of its checkpoints has been refused.</param>
    /// <returns>Null if one has, so that the point must start anew.</returns>
    public PointResult? Run(RunContext outer, Func<bool> isRefused)
    {
        RemoveStaleTables();
        OrderedDictionary<string, string?>? row = null;
        try
        {
            using var context = Context(outer).Enter();
            row = point.Compute();
        }
        catch (Exception error) when (scan.RanksOfPoint is null || isRefused())
        {
            Error = error;
        }
        catch
        {
            // Among ranks an error may be one's alone, and then only the host can end them all.
            Rescue();
            throw;
        }

        if (isRefused())
        {
            return null;
        }

        if (Error is not null || outer.Cancellation.IsCancellationRequested)
        {
            Rescue();
        }

        // Checked after a return too: a point that catches everything would store what it made of half a run.
        outer.Cancellation.ThrowIfCancellationRequested();
        var causes = Causes(Error).ToArray();
        if ((storageFailure ?? causes.FirstOrDefault(cause => StorageFailure.EndsScan(cause) || cause.InnerException is BeamOutOfReach || (cause is InputException && Session?.Parameters.Refused == true))) is { } fatal)
        {
            ExceptionDispatchInfo.Throw(fatal);
        }

        var first = causes.FirstOrDefault(cause => cause is not (AggregateException or TargetInvocationException or TypeInitializationException));
        lock (gate)
        {
            return new()
            {
                Hash = point.Hash,
                Seed = point.Seed,
                Vouched = restsOnVouched,
                Row = row,
                Error = Error is null ? null : scan.Shareable.Text(first is null ? Error.Message : Words(first)),
                TryAgain = causes.Any(cause => cause is IOException or UnauthorizedAccessException or OutOfMemoryException),
                Warnings = [.. warnings.Listed.Keys.Select(scan.Shareable.Of)],
                Inputs = [.. inputs.Distinct()],
                Parameters = [.. parameters.Distinct()],
                Tables = [.. tables.Distinct()],
            };
        }
    }

    public string OpenFolder() => Path.Combine(scan.Store?.Folder ?? "", point.Hash);

    public T Param<T>(string name, T defaultValue)
    {
        var value = Session is null ? defaultValue : Session.Param(name, defaultValue);
        var type = Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T);
        string? Text(T? cell) => cell is null ? null : scan.Shareable.Setting(ParameterText.Write(cell));
        AddParameter(name, setting => new PointParameter(name, type.IsEnum ? TypeCode.String : Type.GetTypeCode(type), Text(value), Text(defaultValue), setting));
        return value;
    }

    public string Consult(StudyInput input)
    {
        if (input.IsFile)
        {
            Read(input);
        }
        else
        {
            AddParameter(input.Name, setting => new PointParameter(input.Name, TypeCode.Empty, null, null, setting));
        }

        return Session?.Consult(input) ?? "";
    }

    public void Recording(Table table, RecordingLabel label) => recordings.Add(table, label);

    public void Save(string name, Table table) => Save(files =>
    {
        var saved = files.Write(name, table);
        recordings.Saved(table);
        return (saved.File, saved.Warning);
    });

    public void Save(string name, FigureFile figure) => Save(files => files.Write(name, figure));

    public void Include(string scanFolderName, PointResult result)
    {
        lock (gate)
        {
            restsOnVouched |= result.Vouched;
            inputs.AddRange(result.Inputs);
            parameters.AddRange(result.Parameters);
            tables.AddRange(result.Tables.Select(table => table with { Path = $"{scanFolderName}/{result.Hash}/{table.Path}" }));
        }
    }

    public void Warned(Warning warning)
    {
        WarnedOfInner(warning);
        Session?.Warned(warning);
    }

    /// <summary>Stores a warning with this point and with those around it, without telling the study.</summary>
    public void WarnedOfInner(Warning warning)
    {
        lock (gate)
        {
            warnings.Add(warning);
        }

        (scan.Owner as PointRun)?.WarnedOfInner(warning);
    }

    public int? Admit(long macroparticles) => seat.Admit(macroparticles);

    public void Created(SimulationSummary simulation) => Session?.Created(simulation);

    public void RunStarting(SimulationSummary simulation, long turns, Func<RunEstimate> estimate)
    {
        turnsAsked += turns;
        Session?.RunStarting(simulation, turns, estimate);
    }

    public void Advanced(SimulationSummary simulation, long turnsDone)
    {
        turnsOfPresentRun = turnsDone;
        Session?.Advanced(simulation, turnsDone);
    }

    public void RunEnded(SimulationSummary simulation, long turnsDone, TimeSpan elapsed)
    {
        (turnsEnded, turnsOfPresentRun) = (turnsEnded + turnsDone, 0);
        Session?.RunEnded(simulation, turnsDone, elapsed);
    }

    private static IEnumerable<Exception> Causes(Exception? error) => error is null ? [] : Causes(error.InnerException).Prepend(error);

    private static string Words(Exception error) => error is InputException or TrackingException ? error.Message : $"{error.GetType().Name}: {error.Message}";

    // The one place where a point's context is made.
    private RunContext Context(RunContext outer) => outer with
    {
        Observer = this,
        Seed = point.Seed,
        Threads = seat.Threads,
        Ranks = scan.RanksOfPoint,
        IsOnOneRank = scan.RanksOfPoint is null,
        FileRead = null,
        InputRead = Read,
    };

    private void Save(Func<TableFiles, (string File, Warning? Warning)> write)
    {
        if (!scan.Stores)
        {
            return;
        }

        (string File, Warning? Warning) saved;
        lock (gate)
        {
            try
            {
                saved = write(tableFiles ??= new(OpenFolder()));
                tables.Add(new(saved.File, SourceFile.Read(Path.Combine(OpenFolder(), saved.File), mostBytesKept: 0).Sha256));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                throw storageFailure = StorageFailure.Of(scan.Name, error);
            }
        }

        if (saved.Warning is { } renamed)
        {
            Warned(renamed);
        }
    }

    private void Rescue()
    {
        if (scan.Stores)
        {
            Rescued = recordings.Rescue(new TableFiles(OpenFolder()));
            Session?.AddRescued(Rescued);
        }
    }

    private void AddParameter(string name, Func<string?, PointParameter> describe)
    {
        lock (gate)
        {
            if (!parameters.Exists(parameter => parameter.Name == name))
            {
                parameters.Add(describe(scan.Shareable.Setting(Session?.Parameters.Setting(name))));
            }
        }
    }

    private void Read(StudyInput input)
    {
        if (!input.IsFile)
        {
            return;
        }

        var file = scan.Hashes.Describe(input.Name);
        scan.Hashes.Report(file);
        lock (gate)
        {
            inputs.Add(file);
        }
    }

    // Those of an attempt that was killed, or whose input has changed since.
    private void RemoveStaleTables()
    {
        if (scan.Stores && Directory.Exists(OpenFolder()))
        {
            Directory.GetFiles(OpenFolder()).Where(TableFiles.IsTableOrFigure).ToList().ForEach(File.Delete);
            foreach (var parts in Directory.GetDirectories(OpenFolder(), $"{UnsavedRecordings.Prefix}*{ParquetParts.Extension}"))
            {
                Directory.Delete(parts, recursive: true);
            }
        }
    }
}
