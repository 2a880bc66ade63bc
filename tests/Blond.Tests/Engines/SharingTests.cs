using CsCheck;

namespace Blond.Tests;

public class SharingTests
{
    [Fact]
    public void Every_block_is_dealt_once_whoever_asks_when() => Gen.Select(Gen.Int[0, 900], Gen.Int[1, 12], Gen.Int[1, 9], Gen.Int).ForAll((count, members, least, seed) =>
    {
        var (dealer, random, emptied) = (new BlockDealer(), new Random(seed), new int[members]);
        List<long> dealt = [];
        dealer.Deal(new(40, 40 + count), members, least);
        for (var asking = Enumerable.Range(0, members).ToList(); asking.Count > 0;)
        {
            var member = asking[random.Next(asking.Count)];
            if (!dealer.TryTake(member, ref emptied[member], out var portion))
            {
                asking.Remove(member);
            }

            dealt.AddRange(Enumerable.Range(0, (int)portion.Count).Select(block => portion.From + block));
        }

        Assert.Equal(Enumerable.Range(40, count).Select(block => (long)block), dealt.Order());
    });

    [Fact]
    public void A_member_takes_its_own_share_first_and_then_what_a_slow_one_has_left()
    {
        var (dealer, slow, fast) = (new BlockDealer(), 0, 0);
        List<BlockRange> portions = [];
        dealer.Deal(new(0, 600), members: 2, leastPortion: 8);

        Assert.True(dealer.TryTake(0, ref slow, out var first));
        while (dealer.TryTake(1, ref fast, out var portion))
        {
            portions.Add(portion);
        }

        Assert.Equal((new BlockRange(0, 100), new BlockRange(300, 400), 500), (first, portions[0], portions.Sum(portion => portion.Count)));
        Assert.False(dealer.TryTake(0, ref slow, out _));
    }

    [Fact]
    public void Moments_of_a_run_of_blocks_have_the_bits_of_single_ones() => Gen.Select(Gen.Double[-1, 1].Array[1, 200], Gen.Int[0, 70]).ForAll((values, first) =>
    {
        Moments[] blocks = [.. values.Select(value => value < -0.7 ? default : Moments.Of(value, 1 / (3 + value)))];
        var (single, together) = (new MomentTree(), new MomentTree());
        for (var i = 0; i < blocks.Length; i++)
        {
            single.Add(new(2, first + i, 1, blocks[i]));
        }

        together.Add(2, first, blocks);
        Assert.Equal(single.Nodes.ToArray(), together.Nodes.ToArray());
    });
}
