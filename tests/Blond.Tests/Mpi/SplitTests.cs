using CsCheck;

namespace Blond.Tests;

/// <summary>Who holds which blocks, and the sums that must not depend on it.</summary>
public class SplitTests
{
    private static readonly Split Halves = Split.Of(1000, [1, 1]);

    [Fact]
    public void A_rank_at_half_speed_is_left_a_third_of_the_blocks_once_that_has_lasted()
    {
        var balancer = new Balancer(2, Balancing.On);

        Assert.False(balancer.Review(Halves, [100, 200]));
        Assert.True(balancer.Review(Halves, [100, 200]));
        Assert.Equal(new(667, 1000), Split.Of(1000, balancer.Speeds)[1]);
    }

    [Theory]
    [InlineData(100, 104, 100, 104)]
    [InlineData(100, 300, 100, 100)]
    [InlineData(100, 300, 200, 100)]
    public void Small_or_passing_differences_move_nothing(long first, long second, long firstLater, long secondLater)
    {
        var balancer = new Balancer(2, Balancing.On);

        Assert.False(balancer.Review(Halves, [first, second]) | balancer.Review(Halves, [firstLater, secondLater]));
    }

    [Fact]
    public void Moments_of_parts_join_to_the_bits_of_the_whole() => Seeded.ForAll(Gen.Select(Gen.Double[-1, 1].Array[1, 200], Gen.Double[0.01, 1].Array[1, 9]), input =>
    {
        var (values, speeds) = input;
        var (whole, joined, split) = (new MomentTree(), new MomentTree(), Split.Of(values.Length, speeds));
        for (var rank = 0; rank < speeds.Length; rank++)
        {
            var part = new MomentTree();
            for (var block = (int)split[rank].From; block < split[rank].To; block++)
            {
                Assert.Equal(rank, split.HolderOf(block));
                var node = new MomentNode(block / 77, block % 77, 1, Moments.Of(values[block], 1 / (3 + values[block])));
                part.Add(node);
                whole.Add(node);
            }

            Array.ForEach(part.Nodes.ToArray(), joined.Add);
        }

        Moments[] expected = new Moments[3], actual = new Moments[3];
        whole.Total(expected);
        joined.Total(actual);
        Assert.Equal(expected, actual);
        Assert.Equal(values.Length, actual.Sum(bunch => bunch.Count));
        Assert.Equal(values.Take(77).Average(), actual[0].MeanT, 1e-14);
    });

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(0.7, 1, 2)]
    [InlineData(0.7, 500_000_000_000, 2)]
    [InlineData(0.7, 1L << 48, 3)]
    public void A_bin_that_holds_the_whole_beam_is_summed_exactly(double secondWeight, long particlesEach, int wordsPerBin)
    {
        var (weights, map) = (new DepositWeights([1, secondWeight]), new BlockMap());
        map.Add(3 * particlesEach);
        map.Add(particlesEach);
        UInt128 Share(int bunch) => Math.BigMul(weights[bunch], (ulong)particlesEach) << DepositWeights.FractionBits;

        var ends = ThreadRanks.Start(4, ranks =>
        {
            UInt128[] shares = [Share(ranks.Rank / 3), Share(ranks.Rank / 3) - weights[ranks.Rank / 3]];
            var sum = new ShareSum(weights, map, ranks.Count);
            using var meeting = ranks.Meet(Errand.Sum);
            sum.Sum(meeting.Transport, shares);
            return (shares[0], shares[1], ((ThreadRanks)meeting.Transport).WordsInLastSum / shares.Length);
        });

        var total = 3 * Share(0) + Share(1);
        Assert.All(ends, end => Assert.Equal((total, total - 3 * weights[0] - weights[1], wordsPerBin), end.Result));
    }
}
