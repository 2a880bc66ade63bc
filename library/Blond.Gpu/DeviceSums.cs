using System.Runtime.CompilerServices;
using ILGPU;
using ILGPU.Runtime;

namespace Blond.Gpu;

/// <summary>The whole numbers that a launch adds up, which come back in one copy: the counts of losses, and then the deposit.</summary>
/// <remarks>
/// Clearing them would cost a call to the driver in every turn. So they run on, wrapping round when they overflow,
/// and the host subtracts what it saw last.
/// </remarks>
internal sealed class DeviceSums(OpenDevice device, AcceleratorStream stream)
{
    private const int CausesOfLoss = 2;

    private readonly Mirror<long> totals = new(device, stream, "The grid's bins");
    private long[] seen = [];
    private int lossWords;
    private int wordsPerBin;
    private ulong? commonWeight;

    public ArrayView<long> Losses => totals.View;

    public SharesView Shares => new(totals.View.SubView(lossWords), wordsPerBin);

    /// <summary>Makes room for the sums of the next launch.</summary>
    public void Prepare(int bunches, int bins, DepositWeights weights)
    {
        commonWeight = weights.Common;
        wordsPerBin = commonWeight is null ? SharesView.WeightedWords : 1;
        lossWords = CausesOfLoss * bunches;
        var words = lossWords + wordsPerBin * bins;
        totals.Resize(words);
        if (seen.Length != totals.View.Length)
        {
            seen = new long[totals.View.Length];
            totals.Clear();
        }
    }

    public void Download() => totals.Download();

    /// <summary>Hands on what the launch has added, once the download has ended.</summary>
    public void Collect(LossCounts losses, Memory<UInt128> shares, int threads)
    {
        var lost = Added(0, lossWords);
        for (var i = 0; i < lost.Length; i++)
        {
            if (lost[i] > 0)
            {
                losses.Count(i / CausesOfLoss, (LossCause)(i % CausesOfLoss), lost[i]);
            }
        }

        TeamPlace.Share(BinTeam.MembersFor(shares.Length, threads), (Sums: this, shares), static (job, place) =>
            job.Sums.Collect(job.shares.Span, place));
    }

    private static UInt128 Join(ReadOnlySpan<long> words) =>
        new UInt128(upper: (ulong)words[2], lower: (ulong)words[0]) + ((UInt128)(ulong)words[1] << 32);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Collect(Span<UInt128> allShares, TeamPlace place)
    {
        var (from, to) = place.RunOf(allShares.Length, BinShare.Granule);
        var shares = allShares[from..to];
        var deposit = Added(lossWords + wordsPerBin * from, wordsPerBin * shares.Length);
        for (var bin = 0; bin < shares.Length; bin++)
        {
            shares[bin] = commonWeight is { } weight
                ? Math.BigMul((ulong)deposit[bin], weight)
                : Join(deposit.Slice(wordsPerBin * bin, wordsPerBin));
        }
    }

    /// <summary>What the launch has added to some words. It must be asked once for each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<long> Added(int first, int count)
    {
        var words = totals.Host.Slice(first, count);
        var before = seen.AsSpan(first, count);
        for (var i = 0; i < words.Length; i++)
        {
            var total = words[i];
            words[i] = unchecked(total - before[i]);
            before[i] = total;
        }

        return words;
    }
}
