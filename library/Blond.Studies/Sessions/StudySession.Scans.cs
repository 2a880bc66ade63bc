namespace Blond;

// What scans and checkpoints need of a session.
internal abstract partial class StudySession
{
    /// <summary>The scan whose progress is displayed; null while no scan runs.</summary>
    private ScanProgress? scanShown;
    private FileHashes? fileHashes;
    private bool hasPrintedNumericsOfScan;

    public ScanSettings ScanSettings { get; init; } = new();

    public StudyScans Scans => LazyInitializer.EnsureInitialized(ref field, () => new StudyScans(this));

    /// <summary>Makes the folder for tables ready to be written, and gives its path.</summary>
    public virtual string OpenFolder() => TableFiles.DefaultFolder;

    /// <inheritdoc cref="ParameterSet.Recall"/>
    public void Recall(string name, Parameter? known)
    {
        lock (Gate)
        {
            Parameters.Recall(name, known);
        }
    }

    public string Consult(StudyInput input)
    {
        if (!input.IsFile)
        {
            Recall(input.Name, known: null);
            return Digest.Of(Parameters.Setting(input.Name));
        }

        var hashes = LazyInitializer.EnsureInitialized(ref fileHashes, () => new FileHashes(RunContext.Current, FileRead));
        var file = hashes.Describe(input.Name);
        hashes.Report(file);
        return file.Sha256;
    }

    /// <summary>Takes note of what a point had recorded when it failed.</summary>
    public virtual void AddRescued(IReadOnlyList<RescuedRecording> rescued)
    {
    }

    /// <summary>How the study has ended, given how its script has ended.</summary>
    /// <remarks>A scan without a single result makes the study a failure, whatever the script did afterwards.</remarks>
    public StudyOutcome Judge(StudyOutcome ofScript)
    {
        var failure = Scans.TotalFailure;
        if (failure is null || ofScript.Status == StudyStatus.Interrupted)
        {
            return ofScript;
        }

        return new StudyOutcome(StudyStatus.Failed, $"{failure}\n{ofScript.Error}".TrimEnd(), ofScript.Stack);
    }

    public void Note(string text)
    {
        lock (Gate)
        {
            Display.Note(text);
        }
    }

    /// <summary>Shows a scan's progress in place of that of its simulations, until the scan has ended.</summary>
    public void ShowProgress(ScanProgress scan, bool hasEnded)
    {
        lock (Gate)
        {
            if (hasEnded)
            {
                scanShown = null;
                hasPrintedNumericsOfScan = false;
                return;
            }

            scanShown = scan;
            if (scan.Points > 0)
            {
                Display.Advance(scan);
            }
        }
    }

    /// <param name="resumes">Whether what an earlier run has left is to be used.</param>
    /// <param name="results">The folder with the study's manifest.</param>
    /// <param name="prepare">Called before anything is written.</param>
    protected CheckpointHost HostOfCheckpoints(bool resumes, string results, Action prepare) => new(resumes, prepare, Note, Warned)
    {
        Origin = ScanSettings.Origin ?? Origin.Unique(),
        Reuses = ScanSettings.Reuse,
        SourceDifferences = () => DifferencesFromFormat1(results),
    };

    /// <summary>How this run's script differs from the script that left checkpoints of format 1 in these results.</summary>
    private IReadOnlyList<string> DifferencesFromFormat1(string results)
    {
        if (Format1Record.Of(results) is not { } record)
        {
            return ["the script that wrote it is not stored with it"];
        }

        return ScanSettings.CompareSource(record, StoredWorkKind.Checkpoint);
    }

    private void DrawProgress(TrackedSimulation simulation)
    {
        if (scanShown is null)
        {
            Display.Advance(simulation, Simulations);
        }
        else
        {
            Display.Advance(scanShown);
        }
    }
}
