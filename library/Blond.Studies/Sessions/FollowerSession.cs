namespace Blond;

/// <summary>The session of a rank other than the first, or of a job with a share of a scan.</summary>
/// <remarks>It runs the same script, and leaves the tables, the report and the manifest to rank 0 or to the last job.</remarks>
/// <param name="parameters">The settings.</param>
/// <param name="display">Gets notes and warnings.</param>
/// <param name="folder">Where its scans store their points. The session itself does not lock this folder.</param>
internal sealed class FollowerSession(ParameterSet parameters, IStudyDisplay display, string folder)
    : StudySession(parameters, display)
{
    /// <summary>Whether the checkpoints in its folder are to be used.</summary>
    public bool Resumes { get; init; } = true;

    public override CheckpointFolder Checkpoints => LazyInitializer.EnsureInitialized(ref field, MakeCheckpointFolder);

    public override string OpenFolder() => Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));

    public override void Save(string name, Table table)
    {
    }

    public override void Show(object value)
    {
    }

    public override void FileRead(string path)
    {
    }

    private CheckpointFolder MakeCheckpointFolder()
    {
        var results = ScanSettings.Share?.Results ?? OpenFolder();
        var host = HostOfCheckpoints(Resumes, results, prepare: () => { });
        return new CheckpointFolder(Path.Combine(OpenFolder(), CheckpointFolder.FolderName), host);
    }
}
