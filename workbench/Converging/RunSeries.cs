using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Blond.Workbench.Commands;
using Blond.Workbench.Reproducing;
using Blond.Workbench.Scripts;

namespace Blond.Workbench.Converging;

/// <summary>Runs a study once for each variation, and goes on where an earlier command was stopped.</summary>
/// <param name="folder">Where the runs go.</param>
/// <param name="request">The study, for the first run.</param>
/// <param name="readAgain">Loads the study anew. Each run needs its own copy, since a script has static variables.</param>
internal sealed class RunSeries(SeriesFolder folder, StudyRequest request, Func<StudyRequest> readAgain)
{
    private SeriesProgress progress = SeriesProgress.Start("");

    public bool Resume { get; init; }

    public bool Reuse { get; init; }

    public SeriesFolder Folder => folder;

    /// <summary>Set once <see cref="RunAll"/> has succeeded.</summary>
    public SeriesResults? Results { get; private set; }

    /// <summary>Gives an exit code. A varied run that fails does not end the series, and is left to the verdict.</summary>
    public int RunAll()
    {
        // All copies are loaded now, so that the user may edit the script while the runs go on.
        var requests = SeriesResults.Variations.ToDictionary(variation => variation, _ => readAgain());
        var earlier = folder.ReadProgress();
        progress = CanGoOn(earlier) ? earlier : SeriesProgress.Start(HashOfRequest());

        var manifest = Path.Combine(folder.ResultsOf(Variation.AsItIs), Manifest.FileName);
        var earlierManifest = FileHashes.Compute(manifest);
        var exitCode = Complete(Variation.AsItIs, request);
        if (exitCode != ExitCode.Done)
        {
            // A mistyped setting is refused before it replaces anything, and must not cost the runs that are finished.
            if (earlier is not null && FileHashes.Compute(manifest) == earlierManifest)
            {
                folder.Write(earlier);
            }

            return exitCode;
        }

        var results = new SeriesResults(StoredResults.Read(folder.ResultsOf(Variation.AsItIs)));
        if (results.Reference.Tables.Count == 0)
        {
            throw new InputException("The study saves no table, so there is nothing to compare. Have it Save what it finds.");
        }

        foreach (var variation in SeriesResults.Variations.Where(results.HasEffect))
        {
            exitCode = Complete(variation, requests[variation]);
            if (exitCode == ExitCode.Interrupted || ScriptRunner.HasScriptExited)
            {
                return exitCode;
            }

            if (exitCode == ExitCode.Done)
            {
                results.Varied.Add(variation, StoredResults.Read(folder.ResultsOf(variation)));
            }
        }

        Results = results;
        return ExitCode.Done;
    }

    public void MarkJudged() => Record(progress with { IsJudged = true });

    public void Note(string text)
    {
        if (!request.Quiet)
        {
            Console.Error.WriteLine(text);
        }
    }

    private string HashOfRequest()
    {
        var parameters = request.Parameters;
        var settings = parameters.NamesSet.Order(StringComparer.Ordinal).Select(name => $"{name}={parameters.Setting(name)}");
        var sources = request.Script.Sources.Select(file => file.Sha256);
        return Digest.Of([Manifest.ToolVersion, EngineOption.Chosen, request.Script.Path, .. sources, .. settings]);
    }

    private bool CanGoOn([NotNullWhen(true)] SeriesProgress? earlier)
    {
        if (earlier is null || (earlier.IsJudged && !Resume))
        {
            return false;
        }

        if (earlier.Request == HashOfRequest() && earlier.Finished.All(IsCurrent))
        {
            return true;
        }

        Note("The study, its settings, its inputs or its stored runs have changed, so every run is made again.");
        return false;
    }

    /// <summary>Whether the results of a finished run are still there, and the files that it read are still the same.</summary>
    private bool IsCurrent(Variation variation)
    {
        var path = folder.ResultsOf(variation);
        if (Manifest.Read(Path.Combine(path, Manifest.FileName)) is not { IsCompleted: true })
        {
            return false;
        }

        var scriptFolder = Path.GetDirectoryName(request.Script.Path)!;
        bool IsUnchanged(ArchivedFile file)
        {
            var fullPath = Path.GetFullPath(file.Path, scriptFolder);
            return folder.Holds(fullPath) || FileHashes.Compute(fullPath) == file.Sha256;
        }

        var run = StoredResults.Read(path);
        var hasTables = run.Tables.All(table => File.Exists(Path.Combine(path, table)));
        return run.Varied?.Variation == variation && hasTables && run.Sources.All(IsUnchanged);
    }

    private int Complete(Variation variation, StudyRequest study)
    {
        var phrase = StoredVariation.Phrase(variation);
        if (progress.Finished.Contains(variation))
        {
            Note($"The study has run {phrase} already.");
            return ExitCode.Done;
        }

        var wasStopped = progress.Begun == variation;
        Note($"{(wasStopped ? "Going on with" : "Running")} the study {phrase}.");
        Record(progress with { Begun = variation, IsJudged = false });
        folder.RemoveVerdict();
        var exitCode = Run(variation, study, resume: wasStopped || Resume);

        // Some checkpoints are taken only with --reuse. The user has not asked for them, so that is no reason to stop.
        if (exitCode == ExitCode.Refused && wasStopped && !Resume && !ScriptRunner.HasScriptExited)
        {
            Note($"Running the study {phrase} from its beginning.");
            exitCode = Run(variation, readAgain(), resume: false);
        }

        if (exitCode == ExitCode.Done)
        {
            Record(progress with { Finished = [.. progress.Finished, variation], Begun = null });
        }
        else if (exitCode != ExitCode.Interrupted)
        {
            Record(progress with { Begun = null });
        }

        return exitCode;
    }

    private int Run(Variation variation, StudyRequest study, bool resume)
    {
        var files = folder.FilesOf(variation);
        if (!resume)
        {
            files.Delete();
        }

        using var context = (RunContext.Current with { Variation = variation, Diverted = files }).Enter();
        var workingDirectory = Environment.CurrentDirectory;
        var exitCode = RunCommand.Run(study, part: null, folder.ResultsOf(variation), Reuse, resume, Stopwatch.GetTimestamp());
        Environment.CurrentDirectory = workingDirectory;
        if (ScriptRunner.HasScriptExited)
        {
            Console.Error.WriteLine("error: The script calls Environment.Exit, so converge cannot run it again. End it with return.");
            return ExitCode.Refused;
        }

        return exitCode;
    }

    private void Record(SeriesProgress present)
    {
        progress = present;
        folder.Write(progress);
    }
}
