using System.Collections.Concurrent;

namespace Blond;

// Under mpirun the ranks share a scan's points, and the particles of each trial of a threshold. Results travel as messages, since a shared file system may be slow to show them.
internal sealed partial class ScanRun
{
    private readonly ConcurrentDictionary<string, bool> computed = [];

    /// <summary>Null without mpirun, and inside a point that one rank runs alone.</summary>
    public IRanks? Ranks { get; }

    /// <summary>Set while all ranks run the same point together. Then only the first stores it.</summary>
    public IRanks? RanksOfPoint { get; private set; }

    /// <summary>Whether this process writes the files of the points that it runs.</summary>
    public bool Stores => Store is not null && RanksOfPoint is not { Rank: > 0 };

    /// <summary>Completes every so-manyth point here, and takes the others from the other ranks.</summary>
    public void CompleteShared(IRanks ranks, IReadOnlyList<ScanPoint> points)
    {
        RequireAlike(ranks, points);
        ScanPoint[] own = [.. points.Where((_, index) => index % ranks.Count == ranks.Rank)];
        Progress.Points = own.Length;
        Complete(own);
        Progress.Points = points.Count;
        Exchange(ranks, own);
    }

    /// <summary>Completes one point on all ranks, with its particles shared among them.</summary>
    public void CompleteTogether(IRanks ranks, ScanPoint point) => Storing(() =>
    {
        RequireAlike(ranks, [point]);
        if (ranks.Rank == 0 && Store is not null && !results.ContainsKey(point.Hash))
        {
            TakeStored(Store, [point.Hash]);
        }

        Exchange(ranks, ranks.Rank == 0 && results.ContainsKey(point.Hash) ? [point] : []);
        if (!results.ContainsKey(point.Hash))
        {
            RanksOfPoint = ranks;
            PointWorkers.Run([point], oneAtATime: true, Compute);
            Store?.Sync();
        }
    });

    private void RequireAlike(IRanks ranks, IEnumerable<ScanPoint> points)
    {
        var digest = BitConverter.ToInt64(Convert.FromHexString(Digest.Of(points.Select(point => point.Hash))));
        if (ranks.Gather([digest]).Any(other => other != digest))
        {
            throw new InputException($"The ranks have different points for \"{Name}\". Look for values that depend on the clock, an unseeded Random or a file that differs between the nodes.");
        }
    }

    private void Exchange(IRanks ranks, ScanPoint[] own)
    {
        byte[] lines = [.. own.Select(point => results[point.Hash]).SelectMany(result => StoredJson.Bytes(new Sent(result, computed.ContainsKey(result.Hash))).Append((byte)'\n'))];
        var all = ranks.Gather<byte>(lines);
        foreach (var line in new ReadOnlySpan<byte>(all).Split((byte)'\n'))
        {
            if (StoredJson.Parse<Sent>(all.AsSpan(line)) is { } sent && !results.ContainsKey(sent.Result.Hash))
            {
                Adopt(sent.Result);
                Progress.CountAsComputed(sent.IsComputed ? 1 : 0);
            }
        }
    }

    private sealed record Sent(PointResult Result, bool IsComputed);
}
