using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>How the times of a periodic ring are to be counted: each within half a period of the middle that is given for its bunch.</summary>
/// <param name="Period">In s.</param>
/// <param name="Middles">For each bunch, in s; NaN for one that is not to be measured.</param>
internal readonly record struct TurnWindows(double Period, double[] Middles);

/// <summary>Measures the held particles of any engine in <see cref="TurnWindows"/>. Blocks are summed in a fixed order, so threads and ranks leave no trace.</summary>
internal sealed class WrappedMoments(LocalEngine engine) : ITeamWork
{
    private const int BlocksInPortion = 16;
    private const int Portion = BlocksInPortion * BlockMap.Block;

    private readonly List<BunchPart> portions = [];
    private double[][] buffers = [];
    private Moments[] blocks = [];
    private TurnWindows windows;

    public void Measure(MomentTree sums, TurnWindows wanted)
    {
        windows = wanted;
        portions.Clear();
        for (var bunch = 0; bunch < wanted.Middles.Length; bunch++)
        {
            var part = double.IsNaN(wanted.Middles[bunch]) ? default : engine.Map.PartOf(bunch, engine.Held);
            for (var start = 0L; start < part.Count; start += Portion)
            {
                portions.Add(new BunchPart(bunch, part.First + start, Math.Min(Portion, part.Count - start)));
            }
        }

        if (blocks.Length < portions.Count * BlocksInPortion)
        {
            blocks = new Moments[portions.Count * BlocksInPortion];
        }

        Array.Resize(ref buffers, engine.Threads);
        Team.Run(this, Math.Clamp(portions.Count / 2, 1, engine.Threads));
        for (var index = 0; index < portions.Count; index++)
        {
            var (bunch, first, count) = portions[index];
            sums.Add(bunch, first / BlockMap.Block, blocks.AsSpan(index * BlocksInPortion, (int)BlockMap.BlocksFor(count)));
        }
    }

    void ITeamWork.Execute(int member, int members)
    {
        var buffer = buffers[member] ??= new double[2 * Portion];
        var deltaT = buffer.AsSpan(0, Portion);
        var deltaE = buffer.AsSpan(Portion);
        for (var index = member * portions.Count / members; index < (member + 1L) * portions.Count / members; index++)
        {
            var (bunch, first, count) = portions[index];
            engine.ReadStored(bunch, first, deltaT[..(int)count], deltaE[..(int)count]);
            deltaT[(int)count..].Fill(double.NaN);
            for (var block = 0; block < BlockMap.BlocksFor(count); block++)
            {
                var slots = new Range(block * BlockMap.Block, (block + 1) * BlockMap.Block);
                blocks[index * BlocksInPortion + block] = OfBlock(deltaT[slots], deltaE[slots], engine.Bunches[bunch].Origin, windows.Middles[bunch]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Total(Vector256<double> lanes) => lanes[0] + lanes[1] + (lanes[2] + lanes[3]);

    /// <summary>Four lanes on every processor, which gives the same bits on all. The times count from <paramref name="origin"/> in s.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Moments OfBlock(ReadOnlySpan<double> deltaT, ReadOnlySpan<double> deltaE, double origin, double middle)
    {
        var first = 0;
        while (first < deltaT.Length && !double.IsFinite(deltaT[first]))
        {
            first++;
        }

        if (first == deltaT.Length)
        {
            return default;
        }

        var period = windows.Period;
        var frequency = 1 / period;
        var storedMiddle = Vector256.Create(middle - origin);
        var originT = deltaT[first] - period * Math.Round((deltaT[first] - storedMiddle[0]) * frequency);
        var originE = deltaE[first];
        Vector256<double> count = default, sumT = default, sumE = default, sumTT = default, sumEE = default, sumTE = default;
        for (var i = 0; i < deltaT.Length; i += Vector256<double>.Count)
        {
            var stored = Vector256.Create(deltaT[i..]);
            var isLive = Vector256.IsFinite(stored);
            var turns = Vector256.Round((stored - storedMiddle) * frequency);
            var time = (stored - turns * period - Vector256.Create(originT)) & isLive;
            var energy = (Vector256.Create(deltaE[i..]) - Vector256.Create(originE)) & isLive;
            count += Vector256<double>.One & isLive;
            sumT += time;
            sumE += energy;
            sumTT += time * time;
            sumEE += energy * energy;
            sumTE += time * energy;
        }

        return new Moments(Total(count), origin + originT, originE, Total(sumT), Total(sumE), Total(sumTT), Total(sumEE), Total(sumTE));
    }
}
