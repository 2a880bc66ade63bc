using System.Reflection;
using System.Runtime.ExceptionServices;

namespace Blond;

/// <summary>A point while it runs.</summary>
/// <remarks>It stands between the point's simulations and the study, and notes what the point reads, saves and is warned of.</remarks>
internal sealed class PointRun(ScanRun scan, ScanPoint point, MemoryGate.Seat seat) : IRunObserver, IScanOwner
{
    private readonly Lock gate = new();
    private readonly StudyWarnings warnings = new();
    private readonly List<PointFile> inputs = [];
    private readonly List<PointFile> tables = [];
    private readonly List<PointParameter> parameters = [];
    private readonly List<FoundThreshold> thresholds = [];
    private readonly UnsavedRecordings recordings = new();
    private bool restsOnVouched;
    private SettingsUsed? settingsUsed;
    private TableFiles? tableFiles;
    private Exception? storageFailure;
    private long turnsAsked;
    private long turnsOfEndedRuns;
    private long turnsOfPresentRun;

    public StudyScans Study => scan.Owner.Study;

    public ScanNames Names { get; } = new();

    public IEnumerable<string> EarlierFolders => scan.Store?.Earlier.Select(folder => Path.Combine(folder, point.Hash)) ?? [];

    /// <summary>The turns that its runs were asked for so far, and have made.</summary>
    public (long Asked, long Done) Turns => (turnsAsked, turnsOfEndedRuns + turnsOfPresentRun);

    /// <summary>Whether it belongs to a search, and not to a scan.</summary>
    public bool IsTrial => point.SharedSeed is not null;

    /// <summary>What the point threw.</summary>
    public Exception? Error { get; private set; }

    /// <summary>The recordings that it had not saved when it failed.</summary>
    public IReadOnlyList<RescuedRecording> Rescued { get; private set; } = [];

    private StudySession? Session => Study.Session;

    /// <summary>Runs the point on this thread. Throws what must end the whole scan: an interruption, or a failure to store.</summary>
    /// <param name="outer">The scan's context.</param>
    /// <param name="isRefused">Says whether one of its checkpoints has been refused.</param>
    /// <returns>Null if a checkpoint has been refused, so that the point must start anew.</returns>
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
            // While the ranks run this point together, an error may strike one rank alone. Then only the host can end them all.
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

        // This is checked even if the point has returned a row: a point that catches every exception
        // would otherwise store what it made of half a run.
        outer.Cancellation.ThrowIfCancellationRequested();
        var causes = Causes(Error);
        var fatal = storageFailure ?? causes.Find(EndsScan);
        if (fatal is not null)
        {
            ExceptionDispatchInfo.Throw(fatal);
        }

        lock (gate)
        {
            return new PointResult
            {
                Hash = point.Hash,
                Seed = point.Seed,
                Vouched = restsOnVouched,
                Row = row,
                Error = Error is null ? null : scan.Shareable.Text(Describe(Error)),
                TryAgain = causes.Exists(IsFaultOfMachine),
                Warnings = [.. warnings.Listed.Keys.Select(scan.Shareable.Of)],
                Inputs = [.. inputs.Distinct()],
                Parameters = [.. parameters.Distinct()],
                Tables = [.. tables.Distinct()],
                SettingsUsed = settingsUsed,
                Thresholds = thresholds.Count == 0 ? null : [.. thresholds],
            };
        }
    }

    public string OpenFolder() => Path.Combine(scan.Store?.Folder ?? "", point.Hash);

    public T Param<T>(string name, T defaultValue)
    {
        var value = Session is null ? defaultValue : Session.Param(name, defaultValue);
        var type = Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T);
        var typeCode = type.IsEnum ? TypeCode.String : Type.GetTypeCode(type);
        AddParameter(name, typeCode, value, defaultValue);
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
            AddParameter(input.Name, TypeCode.Empty, value: null, defaultValue: null);
        }

        return Session?.Consult(input) ?? "";
    }

    public void Found(FoundThreshold threshold)
    {
        lock (gate)
        {
            thresholds.Add(threshold);
        }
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
            settingsUsed = result.SettingsUsed?.Plus(settingsUsed) ?? settingsUsed;
            inputs.AddRange(result.Inputs);
            parameters.AddRange(result.Parameters);
            foreach (var table in result.Tables)
            {
                tables.Add(table with { Path = $"{scanFolderName}/{result.Hash}/{table.Path}" });
            }
        }
    }

    public void Warned(Warning warning)
    {
        KeepWarning(warning);
        Session?.Warned(warning);
    }

    /// <summary>Stores a warning with this point and with any outer points, without telling the study.</summary>
    public void KeepWarning(Warning warning)
    {
        lock (gate)
        {
            warnings.Add(warning);
        }

        if (scan.Owner is PointRun outerPoint)
        {
            outerPoint.KeepWarning(warning);
        }
    }

    public int? Admit(long macroparticles) => seat.Admit(macroparticles);

    public void Created(SimulationSummary simulation) => Session?.Created(simulation);

    public void Used(SettingsUsed settings)
    {
        lock (gate)
        {
            settingsUsed = settings.Plus(settingsUsed);
        }
    }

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
        turnsOfEndedRuns += turnsDone;
        turnsOfPresentRun = 0;
        Session?.RunEnded(simulation, turnsDone, elapsed);
    }

    /// <summary>Whether the disk, the memory or a GPU has failed, so that another run may succeed.</summary>
    /// <remarks>A GPU's errors are known by the name of their library, since naming their type would load that library.</remarks>
    private static bool IsFaultOfMachine(Exception cause) =>
        cause is IOException or UnauthorizedAccessException or OutOfMemoryException || cause.GetType().Assembly.GetName().Name == "ILGPU";

    /// <summary>The error, followed by its inner exceptions.</summary>
    private static List<Exception> Causes(Exception? error)
    {
        List<Exception> causes = [];
        for (var cause = error; cause is not null; cause = cause.InnerException)
        {
            causes.Add(cause);
        }

        return causes;
    }

    private static bool IsWrapper(Exception error) =>
        error is AggregateException or TargetInvocationException or TypeInitializationException;

    private static string Describe(Exception error)
    {
        var cause = Causes(error).Find(candidate => !IsWrapper(candidate));
        return cause switch
        {
            null => error.Message,
            InputException or TrackingException => cause.Message,
            _ => $"{cause.GetType().Name}: {cause.Message}",
        };
    }

    /// <summary>Whether an error ends the whole scan, and not only this point.</summary>
    private bool EndsScan(Exception cause)
    {
        var isRefusedSetting = cause is InputException && Session?.Parameters.Refused == true;
        return StorageFailure.EndsScan(cause) || cause.InnerException is BeamOutOfReach || isRefusedSetting;
    }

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
                tableFiles ??= new TableFiles(OpenFolder());
                saved = write(tableFiles);
                var written = SourceFile.Read(Path.Combine(OpenFolder(), saved.File), mostBytesKept: 0);
                tables.Add(new PointFile(saved.File, written.Sha256));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // The failure is remembered, so that it ends the scan even if the user's code catches it.
                storageFailure = StorageFailure.Of(scan.Name, error);
                throw storageFailure;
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

    private void AddParameter(string name, TypeCode type, object? value, object? defaultValue)
    {
        lock (gate)
        {
            if (!parameters.Exists(parameter => parameter.Name == name))
            {
                var setting = scan.Shareable.Setting(Session?.Parameters.Setting(name));
                parameters.Add(new PointParameter(name, type, StoredText(value), StoredText(defaultValue), setting));
            }
        }
    }

    private string? StoredText(object? value) => value is null ? null : scan.Shareable.Setting(ParameterText.Write(value));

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

    /// <summary>Removes what an earlier run of this point saved. That run was killed, or its input has changed since.</summary>
    private void RemoveStaleTables()
    {
        var folder = OpenFolder();
        if (!scan.Stores || !Directory.Exists(folder))
        {
            return;
        }

        foreach (var file in Directory.GetFiles(folder).Where(TableFiles.IsTableOrFigure))
        {
            BusyFile.Retry(() => File.Delete(file));
        }

        foreach (var folderOfParts in Directory.GetDirectories(folder, $"{UnsavedRecordings.Prefix}*{ParquetParts.Extension}"))
        {
            BusyFile.Retry(() => Directory.Delete(folderOfParts, recursive: true));
        }
    }
}
