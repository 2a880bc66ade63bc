namespace Blond;

// Runs a point from its checkpoints, which lie in a folder for each attempt: points/<scan>/<point>/<tool and engine>-<fingerprint>.
internal sealed partial class ScanRun
{
    private string ToolTag => Digest.Of(Settings.Version, Settings.Engine)[..6];

    /// <summary>Runs a point, and gives the folder of checkpoints that it has used.</summary>
    private (PointRun Run, PointResult Result, CheckpointFolder? Checkpoints) RunFromCheckpoints(ScanPoint point, RunContext context, MemoryGate.Seat seat)
    {
        CheckpointFolder? FolderOf(string attempt) =>
            (context.Store as CheckpointFolder)?.Within(Path.Combine(folderName, point.Hash, attempt), $"\"{Name}\" at {point}", commonFolder);

        var own = OfFirstRank($"{ToolTag}-{Fingerprint.Hash[..8]}");
        List<string> untried = [.. FolderOf("")?.Attempts() ?? []];
        while (true)
        {
            var attempt = OfFirstRank(ChooseAttempt(own, untried));
            untried.Remove(attempt);
            var checkpoints = FolderOf(attempt);
            var run = new PointRun(this, point, seat);
            Progress.Begin(run);
            var result = run.Run(context with { Store = checkpoints }, isRefused: () => checkpoints?.HasRefused == true);
            if (result is not null)
            {
                var isOfOtherTool = !attempt.StartsWith(ToolTag, StringComparison.Ordinal) && !IsFormat1OfThisTool(attempt);
                return (run, result with { Vouched = result.Vouched || isOfOtherTool || checkpoints?.HasVouched == true }, checkpoints);
            }

            Progress.Abandon(run);
            if (ChooseAttempt(own, untried) == own)
            {
                Owner.Study.Session?.Note($"\"{Name}\" starts anew at {point}. {checkpoints!.Refusal}");
            }

            // The checkpoints of another version of the script stay until the study is complete, in case the change is undone.
            if (attempt == own && RanksOfPoint is not { Rank: > 0 })
            {
                checkpoints!.Discard();
            }

            RanksOfPoint?.Max([0]);
        }
    }

    // Each simulation checks its own fingerprint, so an edit of what the point does after tracking loses no checkpoint.
    private string ChooseAttempt(string own, List<string> stored) => stored.Contains(own) ? own
        : stored.FirstOrDefault(attempt => attempt.StartsWith(ToolTag, StringComparison.Ordinal) || IsFormat1OfThisTool(attempt) || Settings.Reuse) ?? own;

    private bool IsFormat1OfThisTool(string attempt) =>
        !attempt.Contains('-', StringComparison.Ordinal) && Format1Record.Of(commonFolder ?? Owner.Study.OpenFolder()) is { } record && !OtherTool(record).Any();

    private string OfFirstRank(string text) => RanksOfPoint?.FirstText(text) ?? text;
}
