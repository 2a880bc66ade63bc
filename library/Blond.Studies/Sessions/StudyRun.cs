using System.Diagnostics;

namespace Blond;

/// <summary>A session that writes a results folder.</summary>
/// <param name="parameters">The settings.</param>
/// <param name="display">Gets progress, notes and warnings.</param>
/// <param name="folder">Locked already. Its earlier results stay in place until there is something new to write.</param>
/// <param name="code">The script first, then what it loaded.</param>
internal sealed class StudyRun(ParameterSet parameters, IStudyDisplay display, ResultsFolder folder, IReadOnlyList<SourceFile> code)
    : StudySession(parameters, display)
{
    private const int SavesBetweenManifests = 100;

    private readonly TableFiles tableFiles = new(folder.FullPath, folder.Announce);
    private readonly List<SavedTable> tables = [];
    private readonly StudyReport report = new();
    private readonly UnsavedRecordings recordings = new();
    private readonly List<RescuedRecording> rescued = [];
    private bool hasBegun;

    public required string Name { get; init; }

    /// <summary>The command line, without the command.</summary>
    public required IReadOnlyList<string> Arguments { get; init; }

    /// <summary>When the host started, as a <see cref="Stopwatch"/> timestamp.</summary>
    public required long Launched { get; init; }

    /// <summary>Whether it has found checkpoints to go on from.</summary>
    public bool Resumed { get; private set; }

    public override CheckpointFolder Checkpoints => LazyInitializer.EnsureInitialized(ref field, MakeCheckpointFolder);

    public DateTime Started { get; } = DateTime.UtcNow;

    public StudyOutcome Outcome { get; private set; } = new(StudyStatus.Running);

    public IReadOnlyList<SourceFile> Code => code;

    public SourceArchive Sources { get; } = new(code);

    public IReadOnlyList<SavedTable> Tables => tables;

    /// <summary>The full path of the results.</summary>
    public string Folder => folder.FullPath;

    public Shareable Shareable { get; } = new(Path.GetDirectoryName(code[0].Path)!);

    /// <summary>The recordings that were written because the script, or a point, ended before saving them.</summary>
    public IReadOnlyList<RescuedRecording> Rescued => rescued;

    /// <summary>The files of the figures that were saved.</summary>
    public List<string> Figures { get; } = [];

    /// <summary>The files that were saved for the tomoscope.</summary>
    public List<string> TomoscopeFiles { get; } = [];

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(Launched);

    public TimeSpan? BeforeTracking => Simulations.FirstRunStart is { } first ? Stopwatch.GetElapsedTime(Launched, first) : null;

    public override string OpenFolder()
    {
        lock (Gate)
        {
            Begin();
            return folder.FullPath;
        }
    }

    public override void Save(string name, Table table)
    {
        lock (Gate)
        {
            // A thread of the script may outlive it, and by then another run may own the folder.
            if (Outcome.Status != StudyStatus.Running)
            {
                return;
            }

            Begin();
            var saved = tableFiles.Write(name, table);
            tables.Add(saved);
            recordings.Saved(table);
            if (saved.Warning is { } renamed)
            {
                Warned(renamed);
            }

            // The manifest is written now, so that it names the tables even if the run is killed.
            // With thousands of tables, writing it after each would cost more than the tables do.
            if (tables.Count < SavesBetweenManifests || tables.Count % SavesBetweenManifests == 0)
            {
                WriteRecord();
            }
        }
    }

    public override void SaveFigure(string name, FigureFile figure)
    {
        lock (Gate)
        {
            if (Outcome.Status != StudyStatus.Running)
            {
                return;
            }

            Begin();
            var (file, renamed) = tableFiles.Write(name, figure);
            var listed = figure.Extension == TomoscopeWriter.Extension ? TomoscopeFiles : Figures;
            listed.Add(file);
            if (renamed is not null)
            {
                Warned(renamed);
            }

            WriteRecord();
        }
    }

    public override void Show(object value)
    {
        lock (Gate)
        {
            if (!report.Add(value))
            {
                Warned(StudyReport.Full);
            }
        }
    }

    public override void ShowCode(string code)
    {
        lock (Gate)
        {
            report.AddCode(code);
        }
    }

    public override void FileRead(string path)
    {
        lock (Gate)
        {
            Sources.AddInput(path);
        }
    }

    public override void Recording(Table table, RecordingLabel label) => recordings.Add(table, label);

    public override void AddRescued(IReadOnlyList<RescuedRecording> rescued)
    {
        lock (Gate)
        {
            this.rescued.AddRange(rescued);
        }
    }

    public override void RunStarting(SimulationSummary simulation, long turns, Func<RunEstimate> estimate)
    {
        lock (Gate)
        {
            Begin();
            base.RunStarting(simulation, turns, estimate);
        }
    }

    /// <summary>Writes the final manifest and the report, however the script ended.</summary>
    public void Finish(StudyOutcome outcome)
    {
        lock (Gate)
        {
            Outcome = outcome;

            // A mistake on the command line is no result, and no reason to move the earlier results aside.
            // The same holds for a checkpoint that does not fit the script.
            var resumesEarlierRun = folder.GoesOn && folder.Earlier is not null;
            var wasRefusedAtOnce = outcome.Status == StudyStatus.Refused && !hasBegun;
            if (wasRefusedAtOnce && (Parameters.Refused || resumesEarlierRun))
            {
                return;
            }

            foreach (var remainder in Warnings.Remainders)
            {
                Display.Warn(remainder);
            }

            Begin();
            if (outcome.Status != StudyStatus.Completed)
            {
                Outcome = RescueRecordings(outcome);
            }

            WriteFinalFiles();
            if (outcome.Status == StudyStatus.Completed)
            {
                TidyCheckpoints();
            }

            NoteSpeed();
            Display.Note($"Report: {ShortPath.Of(folder.Inside(ResultsFolder.ReportName))}");
        }
    }

    private CheckpointFolder MakeCheckpointFolder()
    {
        var host = HostOfCheckpoints(folder.GoesOn, folder.FullPath, prepare: () => OpenFolder());
        return new CheckpointFolder(folder.Inside(CheckpointFolder.FolderName), host);
    }

    /// <summary>Writes the report and the notebook, and then the manifest, which also tells if writing those has failed.</summary>
    private void WriteFinalFiles()
    {
        try
        {
            report.Write(folder.Inside(ResultsFolder.ReportName), this);
            if (ExecutedNotebook is { } writeNotebook)
            {
                AtomicFile.Write(folder.Inside(ResultsFolder.NotebookName), file => writeNotebook(file, Shareable.Of(Outcome)));
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var message = $"{Outcome.Error}\nerror: The report could not be written: {error.Message}".TrimStart();
            Outcome = new StudyOutcome(StudyStatus.Failed, message, Outcome.Stack);
            throw;
        }
        finally
        {
            WriteRecord();
        }
    }

    private void TidyCheckpoints()
    {
        Checkpoints.Tidy();
        if (!Checkpoints.HasCheckpoints)
        {
            BusyFile.Retry(() => File.Delete(folder.Inside(Format1Record.FileName)));
        }
    }

    private void NoteSpeed()
    {
        if (Simulations.Turns > 0 && Simulations.Elapsed > TimeSpan.Zero)
        {
            var rate = SimulationLog.Rate(Simulations.Turns, Simulations.ParticleTurns, Simulations.Elapsed);
            var turns = Format.Count(Simulations.Turns, "turn");
            Display.Note($"Tracked {turns} in {Durations.Write(Simulations.Elapsed)}, at {rate}.");
        }
    }

    /// <summary>Writes what was recorded and not saved, and returns the outcome with the files' names in its error.</summary>
    private StudyOutcome RescueRecordings(StudyOutcome outcome)
    {
        rescued.InsertRange(0, recordings.Rescue(tableFiles));
        if (UnsavedRecordings.Describe(rescued) is not { } sentence)
        {
            return outcome;
        }

        Display.AddToError(sentence);
        return outcome with { Error = $"{outcome.Error}\n{sentence}".TrimStart() };
    }

    /// <summary>Takes the folder over before the first file is written: moves earlier results aside, and writes a manifest.</summary>
    private void Begin()
    {
        if (hasBegun)
        {
            return;
        }

        var earlierIsUnfinished = folder.Earlier is { IsCompleted: false };
        Resumed = folder.GoesOn && Checkpoints.HasCheckpoints;
        var findsNothing = folder.GoesOn && !Resumed && !ScanPlan.FoldersIn(folder.FullPath).Any();
        if (folder.Earlier is { IsDamaged: true })
        {
            Warned(new Warning(
                WarningCode.ManifestDamaged,
                $"The {Manifest.FileName} of the earlier run cannot be read. It is moved aside with that run's results."));
        }

        if (folder.MoveEarlierAside() is { } aside)
        {
            var checkpointsAside = Path.Combine(aside, CheckpointFolder.FolderName);
            var couldGoOn = earlierIsUnfinished && CheckpointFolder.HasCheckpointsIn(checkpointsAside);
            var advice = couldGoOn ? " That run had not ended: to go on with it, give --resume and that folder as --out." : "";
            Display.Note($"Earlier results were moved to {ShortPath.Of(aside)}.{advice}");
        }

        if (findsNothing)
        {
            Display.Note($"{ShortPath.Of(folder.FullPath)} holds no checkpoint, so each simulation starts from its beginning.");
        }

        hasBegun = true;
        WriteRecord();
    }

    // The manifest comes first: it is what marks the other files as a study's.
    private void WriteRecord()
    {
        var manifest = folder.Inside(Manifest.FileName);
        try
        {
            Manifest.Write(manifest, this);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException
            && Outcome.Status == StudyStatus.Running && Path.Exists(manifest))
        {
            // The older manifest still marks the folder, and the final one will list everything. So the study goes on.
        }

        Sources.WriteTo(folder.FullPath);
    }
}
