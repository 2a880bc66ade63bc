using System.Text.Json.Nodes;

namespace Blond;

/// <summary>Says how a study stands, from its results folder. It only reads, so it may look while the study runs.</summary>
internal static class FolderStatus
{
    /// <param name="folder">A results folder.</param>
    /// <param name="mostListed">How many of a scan's failed points to name, and how many of its missing points.</param>
    public static IEnumerable<string> Lines(string folder, int mostListed)
    {
        var manifest = ReadManifest(folder);
        var scanNames = Directory.Exists(folder) ? ScanPlan.FoldersIn(folder).ToArray() : [];
        if (manifest is null && scanNames.Length == 0)
        {
            throw new InputException($"{folder} is not the results folder of a study. Name one, such as results/<study>.");
        }

        var (jobStates, schedulerError) = AskScheduler(folder);
        var hasJobs = jobStates.Count > 0;
        if (manifest is not null)
        {
            var status = DescribeStatus(manifest["status"]?.ToString(), hasJobs);
            yield return $"Study {manifest["study"]}: {status}";
            if (!hasJobs && manifest["error"] is JsonObject error)
            {
                yield return $"{error["message"]}";
            }
        }

        var jobsFolder = Path.Combine(folder, Submission.FolderName);
        if (Submission.IsIn(jobsFolder))
        {
            yield return $"Jobs: {DescribeJobs(jobStates, schedulerError)}. Their logs are in {jobsFolder}.";
        }

        foreach (var name in scanNames)
        {
            yield return DescribeScan(Path.Combine(folder, name), mostListed);
        }
    }

    /// <summary>Null if the folder has no manifest that can be read.</summary>
    private static JsonNode? ReadManifest(string folder)
    {
        var path = Path.Combine(folder, Manifest.FileName);
        var run = Manifest.Read(path);
        if (run is null)
        {
            return null;
        }

        if (run.FormatVersion > Manifest.FormatVersion)
        {
            throw Manifest.TooNew(folder, run);
        }

        return JsonNode.Parse(File.ReadAllText(path));
    }

    private static (IReadOnlyList<string> JobStates, string? Error) AskScheduler(string folder)
    {
        try
        {
            return (Submission.JobsLeft(folder), null);
        }
        catch (InputException error)
        {
            return ([], error.Message);
        }
    }

    private static string? DescribeStatus(string? status, bool hasJobs)
    {
        if (hasJobs && status != "completed")
        {
            return "not finished";
        }

        return status == "running" ? "not finished; still running, or killed" : status;
    }

    private static string DescribeJobs(IReadOnlyList<string> states, string? schedulerError)
    {
        if (schedulerError is not null)
        {
            return $"not known, since {schedulerError.TrimEnd('.')}";
        }

        if (states.Count == 0)
        {
            return "none known to the scheduler";
        }

        var counts = states.CountBy(state => state).Select(count => Invariant($"{count.Value} {count.Key}"));
        return string.Join(", ", counts);
    }

    private static string DescribeScan(string scanFolder, int mostListed)
    {
        var plan = ScanPlan.Read(scanFolder);
        if (plan is null)
        {
            return $"{scanFolder}: its list of points is damaged. The next run writes it again.";
        }

        var stored = StoredResults(scanFolder, plan);
        List<string> failed = [];
        List<string> missing = [];
        foreach (var (hash, cells) in plan.Points)
        {
            if (!stored.TryGetValue(hash, out var result))
            {
                missing.Add($"missing: {ScanPoint.Describe(cells)}");
            }
            else if (result.Error is not null)
            {
                failed.Add($"failed: {ScanPoint.Describe(cells)}: {result.Error}");
            }
        }

        var done = plan.Points.Count - failed.Count - missing.Count;
        var heading = Invariant($"Scan \"{plan.Name}\": {done:N0} done, {failed.Count:N0} failed, {missing.Count:N0} missing");
        return Format.Tree(heading, [.. Shortened(failed, mostListed), .. Shortened(missing, mostListed)]);
    }

    /// <summary>By a point's hash, its latest result.</summary>
    /// <remarks>Results of the plan's own fingerprint go before those that <c>--reuse</c> allows.</remarks>
    private static Dictionary<string, PointResult> StoredResults(string scanFolder, ScanPlan plan)
    {
        var journals = Journal.AllIn(scanFolder).ToArray();
        var ownJournals = journals.Where(journal => journal.Heading.Hash == plan.Fingerprint);
        var results = ownJournals.SelectMany(journal => journal.Results.Value).ToList();
        if (plan.Reuse)
        {
            var otherJournals = journals.Where(journal => journal.Heading.Hash != plan.Fingerprint);
            var otherResults = otherJournals.SelectMany(journal => journal.Results.Value);
            results.AddRange(otherResults.Where(result => result.Error is null));
        }

        return results.DistinctBy(result => result.Hash).ToDictionary(result => result.Hash);
    }

    private static List<string> Shortened(List<string> lines, int mostListed)
    {
        if (lines.Count <= mostListed)
        {
            return lines;
        }

        return [.. lines[..mostListed], Invariant($"and {lines.Count - mostListed:N0} more, which --all lists")];
    }
}
