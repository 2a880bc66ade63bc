using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>One thread's <see cref="KeyedRandom.Philox"/> for consecutive counters.</summary>
/// <remarks>A word sits in the low half of a lane, where the multiplier reads it; what gathers in the high half does no harm.</remarks>
internal sealed unsafe class PhiloxKernel<TLanes> where TLanes : unmanaged, IDoubleLanes<TLanes>
{
    /// <summary>A whole number below 2³² added to this stands in the low half of the double.</summary>
    private const double Carrier = 1L << 52;

    /// <summary>What follows the two keys of each round in <see cref="constants"/>: how far each lane's counter is from the first.</summary>
    private const int Distances = 2 * KeyedRandom.Rounds;

    private readonly AlignedBuffer<TLanes> constants = new(Distances + 1);
    private long? keyed;

    public PhiloxKernel()
    {
        // The second vector of a pair fills the gaps, and LowHalves then puts them in order.
        for (var lane = 0; lane < TLanes.Count; lane++)
        {
            ((double*)(constants.Pointer + Distances))[lane] = 2 * lane - lane % 2;
        }
    }

    /// <summary>Writes the first words of all counters to <paramref name="odd"/>, and after them the third; and the second and fourth likewise to <paramref name="even"/>.</summary>
    /// <param name="counter">The first. The others count on in its first word.</param>
    /// <param name="seed">The key.</param>
    /// <param name="count">The number of counters, a multiple of 16.</param>
    /// <param name="odd">Room for twice as many words.</param>
    /// <param name="even">The same.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Draw((uint, uint, uint, uint) counter, long seed, nint count, uint* odd, uint* even)
    {
        if (keyed != seed)
        {
            MakeKeys(seed);
        }

        // Half of the first two rounds is the same for all counters, and takes the place of their keys.
        var keys = constants.Pointer;
        var (low, high) = ((uint)seed, (uint)(seed >>> 32));
        var early = (ulong)counter.Item3 * KeyedRandom.SecondMultiplier;
        var late = (ulong)((uint)(early >> 32) ^ counter.Item2 ^ low) * KeyedRandom.FirstMultiplier;
        keys[0] = Word((uint)late);
        keys[1] = Word(counter.Item4 ^ high);
        keys[2] = Word((uint)early ^ (low + KeyedRandom.FirstKeyStep));
        keys[3] = Word((uint)(late >> 32) ^ (high + KeyedRandom.SecondKeyStep));

        // The ten rounds are written out, for two vectors at once, since each round waits for the one before.
        TLanes first = Word(KeyedRandom.FirstMultiplier), second = Word(KeyedRandom.SecondMultiplier), index = TLanes.All(Carrier + counter.Item1) + keys[Distances];
        TLanes gap = TLanes.All(2), step = TLanes.All(2 * TLanes.Count);
        for (var end = odd + count; odd < end; odd += 2 * TLanes.Count, even += 2 * TLanes.Count, index += step)
        {
            TLanes c = TLanes.MultiplyLowHalves(index, first), g = TLanes.MultiplyLowHalves(index + gap, first);
            TLanes b = TLanes.MultiplyLowHalves(TLanes.HighWord(c) ^ keys[1], second), f = TLanes.MultiplyLowHalves(TLanes.HighWord(g) ^ keys[1], second);
            c ^= keys[3];
            g ^= keys[3];
            TLanes a = TLanes.HighWord(b) ^ keys[2], e = TLanes.HighWord(f) ^ keys[2], d = keys[0], h = d;
            Round(ref a, ref b, ref c, ref d, ref e, ref f, ref g, ref h, first, second, keys, 2);
            Round(ref b, ref c, ref d, ref a, ref f, ref g, ref h, ref e, first, second, keys, 3);
            Round(ref c, ref d, ref a, ref b, ref g, ref h, ref e, ref f, first, second, keys, 4);
            Round(ref d, ref a, ref b, ref c, ref h, ref e, ref f, ref g, first, second, keys, 5);
            Round(ref a, ref b, ref c, ref d, ref e, ref f, ref g, ref h, first, second, keys, 6);
            Round(ref b, ref c, ref d, ref a, ref f, ref g, ref h, ref e, first, second, keys, 7);
            Round(ref c, ref d, ref a, ref b, ref g, ref h, ref e, ref f, first, second, keys, 8);
            Round(ref d, ref a, ref b, ref c, ref h, ref e, ref f, ref g, first, second, keys, 9);
            TLanes.Store((double*)even, TLanes.LowHalves(b, f));
            TLanes.Store((double*)(even + count), TLanes.LowHalves(d, h));
            TLanes.Store((double*)odd, TLanes.LowHalves(a, e));
            TLanes.Store((double*)(odd + count), TLanes.LowHalves(c, g));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Word(uint word) => TLanes.All(BitConverter.UInt64BitsToDouble(word));

    /// <summary>One round for two vectors of counters. It leaves the new words of the first in b, c, d and a, and those of the second likewise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Round(
        ref TLanes a, ref TLanes b, ref TLanes c, ref TLanes d, ref TLanes e, ref TLanes f, ref TLanes g, ref TLanes h, TLanes first, TLanes second, TLanes* keys, int round)
    {
        c = TLanes.MultiplyLowHalves(c, second);
        a = TLanes.MultiplyLowHalves(a, first);
        g = TLanes.MultiplyLowHalves(g, second);
        e = TLanes.MultiplyLowHalves(e, first);
        TLanes low = keys[2 * round], high = keys[2 * round + 1];
        b ^= low;
        d ^= high;
        f ^= low;
        h ^= high;
        b ^= TLanes.HighWord(c);
        d ^= TLanes.HighWord(a);
        f ^= TLanes.HighWord(g);
        h ^= TLanes.HighWord(e);
    }

    private void MakeKeys(long seed)
    {
        for (uint round = 2; round < KeyedRandom.Rounds; round++)
        {
            constants.Pointer[2 * round] = Word((uint)seed + round * KeyedRandom.FirstKeyStep);
            constants.Pointer[2 * round + 1] = Word((uint)(seed >>> 32) + round * KeyedRandom.SecondKeyStep);
        }

        keyed = seed;
    }
}
