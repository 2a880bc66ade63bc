using System.Collections.Concurrent;

namespace Blond;

// Under mpirun the ranks share a scan's points, and the particles of each trial of a threshold.
// Results travel as messages, since a shared file system may be slow to show one rank's files to another.
internal sealed partial class ScanRun
{
    private const byte EndOfMessage = (byte)'\n';

    /// <summary>Its keys are the hashes of the points that this process has computed, and not found stored.</summary>
    private readonly ConcurrentDictionary<string, bool> computed = [];

    /// <summary>Null without mpirun, and inside a point that one rank runs alone.</summary>
    public IRanks? Ranks { get; }

    /// <summary>Set while all ranks run the same point together. Then only the first stores it.</summary>
    public IRanks? RanksOfPoint { get; private set; }

    /// <summary>Whether this process writes the files of the points that it runs.</summary>
    public bool Stores => Store is not null && WritesFilesOfPoint;

    /// <summary>False on every rank but the first while the ranks run one point together.</summary>
    private bool WritesFilesOfPoint => IsFirstOrAlone(RanksOfPoint);

    /// <summary>Completes this rank's share of the points here, and takes the other points from the other ranks.</summary>
    public void CompleteShared(IRanks ranks, IReadOnlyList<ScanPoint> points)
    {
        RequireAlike(ranks, points);
        var ownPoints = points.Where((_, index) => index % ranks.Count == ranks.Rank).ToArray();
        Progress.Points = ownPoints.Length;
        Complete(ownPoints);
        Progress.Points = points.Count;
        Exchange(ranks, ownPoints);
    }

    /// <summary>Completes one point on all ranks, with its particles shared among them.</summary>
    public void CompleteTogether(IRanks ranks, ScanPoint point) => WithStorageErrors(() =>
    {
        RequireAlike(ranks, [point]);

        // The first rank looks for a stored result, and sends it to the others.
        if (ranks.Rank == 0 && Store is not null && !results.ContainsKey(point.Hash))
        {
            TakeStored(Store, [point.Hash]);
        }

        var sendsResult = ranks.Rank == 0 && results.ContainsKey(point.Hash);
        Exchange(ranks, sendsResult ? [point] : []);
        if (!results.ContainsKey(point.Hash))
        {
            RanksOfPoint = ranks;
            PointWorkers.Run([point], oneAtATime: true, Compute);
            Store?.Sync();
        }
    });

    private static bool IsFirstOrAlone(IRanks? ranks) => ranks is null || ranks.Rank == 0;

    // No rank gets the maximum before all ranks have given their number.
    private static void WaitForAll(IRanks? ranks) => ranks?.Max([0]);

    /// <summary>The first rank's text, while the ranks run one point together; otherwise the text itself.</summary>
    private string OfFirstRank(string text) => RanksOfPoint?.FirstText(text) ?? text;

    private void RequireAlike(IRanks ranks, IEnumerable<ScanPoint> points)
    {
        var digest = Digest.Of(points.Select(point => point.Hash));
        var digestAsNumber = BitConverter.ToInt64(Convert.FromHexString(digest));
        if (ranks.Gather([digestAsNumber]).Any(other => other != digestAsNumber))
        {
            throw new InputException(
                $"The ranks have different points for \"{Name}\". " +
                "Look for values that depend on the clock, an unseeded Random or a file that differs between the nodes.");
        }
    }

    /// <summary>Sends the results of these points to all ranks, and takes the results that the other ranks send.</summary>
    private void Exchange(IRanks ranks, ScanPoint[] ownPoints)
    {
        List<byte> outgoing = [];
        foreach (var point in ownPoints)
        {
            var message = new Message(results[point.Hash], IsComputed: computed.ContainsKey(point.Hash));
            outgoing.AddRange(StoredJson.Bytes(message));
            outgoing.Add(EndOfMessage);
        }

        ReadOnlySpan<byte> incoming = ranks.Gather<byte>(outgoing.ToArray());
        foreach (var range in incoming.Split(EndOfMessage))
        {
            var message = StoredJson.Parse<Message>(incoming[range]);
            if (message is null || results.ContainsKey(message.Result.Hash))
            {
                continue;
            }

            Adopt(message.Result);
            if (message.IsComputed)
            {
                Progress.CountFoundAsComputed();
            }
        }
    }

    private sealed record Message(PointResult Result, bool IsComputed);
}
