using System.Text.Json.Nodes;

namespace Blond;

/// <summary>Says how a study stands, from its results folder. It only reads, so it may look while the study runs.</summary>
internal static class FolderStatus
{
    /// <param name="folder">A results folder.</param>
    /// <param name="mostListed">The failed points to name, and the missing ones.</param>
    public static IEnumerable<string> Lines(string folder, int mostListed)
    {
        var manifest = Manifest.Read(Path.Combine(folder, Manifest.FileName)) switch
        {
            null => null,
            { FormatVersion: > Manifest.FormatVersion } later => throw Manifest.TooNew(folder, later),
            _ => JsonNode.Parse(File.ReadAllText(Path.Combine(folder, Manifest.FileName))),
        };
        var scans = (Directory.Exists(folder) ? ScanPlan.FoldersIn(folder) : []).Select(name => Path.Combine(folder, name)).ToArray();
        if (manifest is null && scans.Length == 0)
        {
            throw new InputException($"{folder} is not the results folder of a study. Name one, such as results/<study>.");
        }

        var (jobs, silence) = AskScheduler(folder);
        if (manifest is not null)
        {
            var status = manifest["status"]?.ToString();
            yield return $"Study {manifest["study"]}: {(jobs.Count > 0 && status != "completed" ? "not finished" : status == "running" ? "not finished; still running, or killed" : status)}";
            if (jobs.Count == 0 && manifest["error"] is JsonObject error)
            {
                yield return $"{error["message"]}";
            }
        }

        if (Submission.IsIn(Path.Combine(folder, Submission.FolderName)))
        {
            var states = silence is not null ? $"not known, since {silence.TrimEnd('.')}"
                : jobs.Count == 0 ? "none known to the scheduler" : string.Join(", ", jobs.CountBy(state => state).Select(count => Invariant($"{count.Value} {count.Key}")));
            yield return $"Jobs: {states}. Their logs are in {Path.Combine(folder, Submission.FolderName)}.";
        }

        foreach (var scan in scans)
        {
            yield return ScanPlan.Read(scan) is { } plan ? Describe(scan, plan, mostListed) : $"{scan}: its list of points is damaged. The next run writes it again.";
        }
    }

    private static (IReadOnlyList<string> Jobs, string? Silence) AskScheduler(string folder)
    {
        try
        {
            return (Submission.JobsLeft(folder), null);
        }
        catch (InputException silence)
        {
            return ([], silence.Message);
        }
    }

    private static string Describe(string folder, ScanPlan plan, int mostListed)
    {
        var stored = Journal.AllIn(folder).OrderBy(journal => journal.Heading.Hash != plan.Fingerprint)
            .SelectMany(journal => journal.Heading.Hash == plan.Fingerprint ? journal.Results.Value : plan.Reuse ? journal.Results.Value.Where(result => result.Error is null) : [])
            .DistinctBy(result => result.Hash).ToDictionary(result => result.Hash);
        string[] failed = [.. plan.Points.Where(point => stored.GetValueOrDefault(point.Key)?.Error is not null).Select(point => $"failed: {ScanPoint.Describe(point.Value)}: {stored[point.Key].Error}")];
        string[] missing = [.. plan.Points.Where(point => !stored.ContainsKey(point.Key)).Select(point => $"missing: {ScanPoint.Describe(point.Value)}")];
        IEnumerable<string> Some(string[] lines) => lines.Length <= mostListed ? lines : [.. lines[..mostListed], Invariant($"and {lines.Length - mostListed:N0} more, which --all lists")];
        return Format.Tree(
            Invariant($"Scan \"{plan.Name}\": {plan.Points.Count - failed.Length - missing.Length:N0} done, {failed.Length:N0} failed, {missing.Length:N0} missing"),
            Some(failed).Concat(Some(missing)));
    }
}
