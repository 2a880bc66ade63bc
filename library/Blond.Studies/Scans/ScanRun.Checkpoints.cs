namespace Blond;

// Runs a point from its checkpoints. They lie in a folder for each attempt at the point, that is for each version
// of the tool and of the script that has begun it: points/<scan>/<point>/<tool and engine>-<fingerprint>.
internal sealed partial class ScanRun
{
    private string ToolTag => Digest.Of(Settings.Version, Settings.Engine)[..6];

    /// <summary>Runs a point, and gives the folder of checkpoints that it has used.</summary>
    /// <remarks>If a checkpoint is refused, the point starts again from another attempt, and at last from its beginning.</remarks>
    private (PointRun Run, PointResult Result, CheckpointFolder? Checkpoints) RunFromCheckpoints(
        ScanPoint point, RunContext context, MemoryGate.Seat seat)
    {
        var ownAttempt = OfFirstRank($"{ToolTag}-{Fingerprint.Hash[..8]}");
        var folderOfPoint = FolderOfAttempt(point, attempt: "", context);
        var untried = folderOfPoint?.Attempts().ToList() ?? [];
        while (true)
        {
            var attempt = OfFirstRank(ChooseAttempt(ownAttempt, untried));
            untried.Remove(attempt);
            var checkpoints = FolderOfAttempt(point, attempt, context);
            var run = new PointRun(this, point, seat);
            Progress.Begin(run);
            var result = run.Run(context with { Store = checkpoints }, isRefused: () => checkpoints?.HasRefused == true);
            if (result is not null)
            {
                var isOfOtherTool = !IsOfThisTool(attempt);
                var isVouched = result.Vouched || isOfOtherTool || checkpoints?.HasVouched == true;
                return (run, result with { Vouched = isVouched }, checkpoints);
            }

            Progress.Abandon(run);
            if (ChooseAttempt(ownAttempt, untried) == ownAttempt)
            {
                Owner.Study.Session?.Note($"\"{Name}\" starts anew at {point}. {checkpoints!.Refusal}");
            }

            // The checkpoints of another version of the script stay until the study is complete, in case the change is undone.
            if (attempt == ownAttempt && WritesFilesOfPoint)
            {
                checkpoints!.Discard();
            }

            WaitForAll(RanksOfPoint);
        }
    }

    /// <summary>Null if the study keeps no checkpoints.</summary>
    private CheckpointFolder? FolderOfAttempt(ScanPoint point, string attempt, RunContext context)
    {
        if (context.Store is not CheckpointFolder outerFolder)
        {
            return null;
        }

        return outerFolder.Within(Path.Combine(folderName, point.Hash, attempt), $"\"{Name}\" at {point}", commonFolder);
    }

    private string ChooseAttempt(string ownAttempt, List<string> stored)
    {
        if (stored.Contains(ownAttempt))
        {
            return ownAttempt;
        }

        // An attempt of another fingerprint is worth a try, since each simulation checks its own fingerprint.
        // So an edit of what the point does after tracking loses no checkpoint.
        var otherAttempt = stored.FirstOrDefault(attempt => IsOfThisTool(attempt) || Settings.Reuse);
        return otherAttempt ?? ownAttempt;
    }

    private bool IsOfThisTool(string attempt)
    {
        if (attempt.StartsWith(ToolTag, StringComparison.Ordinal))
        {
            return true;
        }

        // An attempt of format 1 has no tag of the tool before a hyphen, so the record of that run must tell.
        var isOfFormat1 = !attempt.Contains('-', StringComparison.Ordinal);
        if (!isOfFormat1)
        {
            return false;
        }

        var record = Format1Record.Of(commonFolder ?? Owner.Study.OpenFolder());
        return record is not null && !ToolDifferences(record).Any();
    }
}
