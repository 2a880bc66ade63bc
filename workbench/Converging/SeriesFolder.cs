using Blond.Workbench.Commands;

namespace Blond.Workbench.Converging;

/// <summary>The file <c>converge.json</c>: how far the runs of one command have come.</summary>
/// <param name="Format">Says what file this is.</param>
/// <param name="FormatVersion">The version of that format.</param>
/// <param name="Request">The hash of the script, its settings, the engine and the tool's version.</param>
/// <param name="Finished">The runs that have completed.</param>
/// <param name="Begun">The run that was started last.</param>
/// <param name="IsJudged">Whether the verdict has been written.</param>
internal sealed record SeriesProgress(
    string Format, int FormatVersion, string Request, Variation[] Finished, Variation? Begun, bool IsJudged)
{
    public static StoredHeading Known { get; } = new("blond-converge", 1);

    public static SeriesProgress Start(string request) =>
        new(Known.Format, Known.FormatVersion, request, Finished: [], Begun: null, IsJudged: false);
}

/// <summary>The folder of <c>converge</c>: a results folder for each run, the progress, and the verdict.</summary>
internal sealed class SeriesFolder(string path)
{
    // A script may change the working directory.
    private readonly string fullPath = Path.GetFullPath(path);

    public string Report => Path.Combine(fullPath, ResultsFolder.ReportName);

    public string Verdict => Path.Combine(fullPath, "convergence.parquet");

    private string Progress => Path.Combine(fullPath, "converge.json");

    public static string NameOf(Variation variation) => variation switch
    {
        Variation.FinerBins => "finer-bins",
        Variation.MoreParticles => "more-particles",
        Variation.OtherSeed => "other-seed",
        _ => "as-it-is",
    };

    public string ResultsOf(Variation variation) => Path.Combine(fullPath, NameOf(variation));

    /// <summary>Takes the checkpoints and figures that a run would write beside its script.</summary>
    public DivertedFiles FilesOf(Variation variation) => new(Path.Combine(fullPath, "files", NameOf(variation)));

    public bool Holds(string file) =>
        file.StartsWith(Path.TrimEndingDirectorySeparator(fullPath) + Path.DirectorySeparatorChar, StringComparison.Ordinal);

    /// <summary>Null if there is none, or if it is damaged. A folder with other results is refused.</summary>
    public SeriesProgress? ReadProgress()
    {
        string[] ownNames = [Report, Verdict, Path.Combine(fullPath, "files"), Path.Combine(fullPath, Manifest.FileName)];
        if (!File.Exists(Progress) && ownNames.FirstOrDefault(Path.Exists) is { } foreign)
        {
            throw new InputException(
                $"The folder {path} holds a \"{Path.GetFileName(foreign)}\" that converge did not write. " +
                "Name another folder with --out.");
        }

        return StoredJson.Read<SeriesProgress>(Progress, SeriesProgress.Known) is { Finished: not null } progress ? progress : null;
    }

    public void Write(SeriesProgress progress) => StoredJson.Write(Progress, progress);

    /// <summary>For a run that is about to replace results on which the verdict rests.</summary>
    public void RemoveVerdict()
    {
        BusyFile.Retry(() => File.Delete(Report));
        BusyFile.Retry(() => File.Delete(Verdict));
    }
}
