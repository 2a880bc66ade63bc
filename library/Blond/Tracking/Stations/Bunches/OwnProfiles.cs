using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Finds the profile of each bunch by itself, as the share of its live particles at each node of a <see cref="ScatterTable"/>.</summary>
/// <remarks>
/// A bunch that stands apart from the others is cut out of the station's profile, which costs nothing for each particle.
/// One that overlaps another, or that the station's bins do not hold or resolve, is counted on bins of its own.
/// </remarks>
internal sealed class OwnProfiles(Beam beam, ScatterTable table)
{
    /// <summary>How many rms lengths are taken on each side of a bunch.</summary>
    private const double Reach = 6;

    private const double FewestBinsPerSigma = 4;

    /// <summary>A profile that lacks a tenth of its bunch is off by about a hundredth in ∫λ².</summary>
    private const double LeastShareHeld = 0.9;

    /// <summary>The most that other bunches may have added to a stretch of the station's profile, as a share of its own bunch.</summary>
    private const double MostForeignShare = 0.01;

    private readonly BunchHistograms histograms = new(beam);
    private readonly List<(int Bunch, Request Whole, Request? AtHome)> counted = [];

    // The bunches that scatter, in the order of their means.
    private int[] order = [];
    private double[] means = [];

    private double[] selfShares = [];
    private double? period;

    /// <summary>What the macroparticles of a bunch add to the sum of its squared shares by meeting themselves.</summary>
    public double SelfShare(int bunch) => selfShares[bunch];

    /// <param name="profile">That of the whole beam.</param>
    /// <param name="moments">Those of each bunch.</param>
    /// <param name="turn">The period in s, if the ring is periodic.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(BeamProfile profile, ReadOnlySpan<Moments> moments, double? turn)
    {
        period = turn;
        table.Clear(moments.Length, turn);
        histograms.Clear();
        counted.Clear();
        var count = Order(moments);
        for (var place = 0; place < count; place++)
        {
            var (bunch, mean) = (order[place], means[place]);
            var reach = Math.Min(Reach * moments[bunch].SigmaT, period / 2 ?? double.PositiveInfinity);
            var from = Math.Max(mean - reach, place > 0 ? (means[place - 1] + mean) / 2 : double.NegativeInfinity);
            var to = Math.Min(mean + reach, place + 1 < count ? (mean + means[place + 1]) / 2 : double.PositiveInfinity);
            if (!TryCutOut(bunch, moments[bunch], profile, from, to, isAlone: count == 1))
            {
                AskForCount(bunch, moments[bunch], profile, reach);
            }
        }

        if (counted.Count == 0)
        {
            return;
        }

        histograms.Count(period ?? 0);
        foreach (var (bunch, whole, atHome) in counted)
        {
            var particles = moments[bunch].Count;
            Enter(bunch, atHome is { } home && Held(home) >= LeastShareHeld * particles ? home : whole, particles);
        }
    }

    /// <summary>Copies the bins from the number <paramref name="first"/> on, and leaves the gaps between windows as they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Copy(BeamProfile profile, long first, double factor, Span<double> shares)
    {
        var layout = profile.Grid.Layout;
        var end = first + shares.Length;
        if (first < layout.Start || end > layout.Start + layout.Span)
        {
            // The stretch wraps around the turn.
            for (var bin = 0; bin < shares.Length; bin++)
            {
                shares[bin] = factor * layout.ValueAt(profile.Weights, first + bin);
            }

            return;
        }

        for (var index = layout.WindowAt(first); index < layout.Windows.Length && layout.Windows[index].Start < end; index++)
        {
            var (start, offset, bins) = layout.Windows[index].Within(first, end);
            if (bins > 0)
            {
                Spans.Scale(profile.Weights.AsSpan(offset, bins), factor, 0, shares.Slice((int)(start - first), bins));
            }
        }
    }

    /// <summary>A range of bins without the gaps at its ends.</summary>
    private static (long First, long End) Trimmed(BinLayout layout, long first, long end)
    {
        var index = layout.WindowAt(first);
        index += first >= layout.Windows[index].End && index + 1 < layout.Windows.Length ? 1 : 0;
        return (Math.Max(first, layout.Windows[index].Start), Math.Min(end, layout.Windows[layout.WindowAt(end - 1)].End));
    }

    /// <summary>So many bins cost no more than the bunch's particles.</summary>
    private int MostBins(int bunch) => (int)Math.Clamp(beam.Bunches[bunch].Macroparticles, 1 << 12, 1 << 20);

    /// <summary>Sorts the bunches that scatter, and says how many they are. The others get an empty profile.</summary>
    private int Order(ReadOnlySpan<Moments> moments)
    {
        Array.Resize(ref order, moments.Length);
        Array.Resize(ref means, moments.Length);
        Array.Resize(ref selfShares, moments.Length);
        var count = 0;
        var isSorted = true;
        for (var bunch = 0; bunch < moments.Length; bunch++)
        {
            if (beam.WeightOf(bunch) > 0 && moments[bunch].SigmaT > 0)
            {
                (order[count], means[count]) = (bunch, moments[bunch].MeanT);
                isSorted &= count == 0 || means[count] >= means[count - 1];
                count++;
            }
            else
            {
                table.Add(bunch, nodes: 2, middle: 0, width: 1);
                selfShares[bunch] = 0;
            }
        }

        if (!isSorted)
        {
            Array.Sort(means, order, 0, count);
        }

        return count;
    }

    /// <summary>Takes the station's bins between two times in s, if they hold this bunch and nothing else.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryCutOut(int bunch, in Moments moments, BeamProfile profile, double from, double to, bool isAlone)
    {
        var grid = profile.Grid;
        var first = (long)Math.Round((from - grid.Origin) / grid.Width);
        var end = (long)Math.Round((to - grid.Origin) / grid.Width);
        (first, end) = period is null ? Trimmed(grid.Layout, first, end) : (first, Math.Min(end, first + grid.Layout.Span));
        if (FewestBinsPerSigma * grid.Width > moments.SigmaT || end <= first || end - first > MostBins(bunch))
        {
            return false;
        }

        var nodes = table.Add(bunch, (int)(end - first) + 2, grid.Origin + (first + end) / 2.0 * grid.Width, grid.Width);
        var shares = nodes[1..^1];
        Copy(profile, first, 1 / (moments.Count * beam.DepositWeightOf(bunch)), shares);
        var (held, moment) = Spans.SumAndMoment(shares);
        var mean = grid.Centre(end) + moment / held * grid.Width;
        var isWhole = isAlone ? held > LeastShareHeld : held > 1 - MostForeignShare && Math.Abs(mean - moments.MeanT) < 0.1 * moments.SigmaT;
        if (!isWhole || held > 1 + MostForeignShare)
        {
            table.Withdraw(bunch);
            return false;
        }

        // A particle is shared between two bins, and the squares of its two shares add up to ⅔ on average.
        selfShares[bunch] = 2 / (3 * moments.Count);
        JoinEndsOfTurn(nodes, grid.Width);
        return true;
    }

    private void AskForCount(int bunch, in Moments moments, BeamProfile profile, double reach)
    {
        Request Ask(double from, double to, int count)
        {
            var bins = new Histogram(from, to, count);
            return new Request(histograms.Add(bunch, bins, (from + to) / 2), bins);
        }

        var grid = profile.Grid;
        var needed = Math.Ceiling(2 * reach / Math.Min(grid.Width, moments.SigmaT / BinWidthRule.BinsPerSigma));
        var most = MostBins(bunch);
        var whole = Ask(moments.MeanT - reach, moments.MeanT + reach, (int)Math.Min(needed, most));

        // A few particles far away make the rms length so large that those bins are coarse. The bunch's window may then hold the rest.
        var home = profile.Homes[bunch];
        var start = grid.Origin + home.Start * grid.Width;
        var triesHome = needed > most && home.Bins <= most;
        counted.Add((bunch, whole, triesHome ? Ask(start, start + home.Bins * grid.Width, home.Bins) : null));
    }

    private long Held(Request request)
    {
        var held = 0L;
        foreach (var count in histograms.CountsOf(request.Number)[1..^1])
        {
            held += count;
        }

        return held;
    }

    private void Enter(int bunch, Request request, double particles)
    {
        var bins = request.Bins;
        var counts = histograms.CountsOf(request.Number);
        var nodes = table.Add(bunch, bins.Bins + 2, (bins.Start + bins.End) / 2, bins.Width);
        for (var node = 1; node <= bins.Bins; node++)
        {
            nodes[node] = counts[node] / particles;
        }

        selfShares[bunch] = 1 / particles;
        JoinEndsOfTurn(nodes, bins.Width);
    }

    /// <summary>The first and the last node lie outside the bins. They are empty, unless the bins go all round a periodic ring.</summary>
    private void JoinEndsOfTurn(Span<double> nodes, double width)
    {
        if ((nodes.Length - 1.5) * width > period)
        {
            (nodes[0], nodes[^1]) = (nodes[^2], nodes[1]);
        }
    }

    private readonly record struct Request(int Number, Histogram Bins);
}
