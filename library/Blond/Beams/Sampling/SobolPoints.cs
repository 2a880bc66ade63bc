using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The first two dimensions of Sobol's sequence, with Owen's nested scrambling, keyed by seed and bunch.</summary>
/// <remarks>
/// <para>
/// Each point alone is uniform in the unit square, so a sample of any size is unbiased, also in its tails. Together they are even:
/// 2^m points that start at a multiple of 2^m have one point in each binary rectangle of the area 2^−m.
/// </para>
/// <para>
/// The numbers of the points are scrambled too (Burley, 2020). A run of points then stays even, and every k-th point is a fair
/// sample as well. In Sobol's own order, every second point lies in the same half of the square.
/// </para>
/// <para>Here a fraction is held as its binary digits in reverse, with the digit of ½ in the lowest bit.</para>
/// </remarks>
internal sealed class SobolPoints
{
    private readonly NestedScramble ofOrder, ofFirst, ofSecond;

    public SobolPoints(long seed, int bunch)
    {
        var keys = new KeyedRandom(seed, RandomPurpose.QuietStart, bunch);
        ofOrder = new NestedScramble(keys, use: 0);
        ofFirst = new NestedScramble(keys, use: 1);
        ofSecond = new NestedScramble(keys, use: 2);
    }

    /// <summary>Two numbers between 0 and 1, and never equal to either.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double First, double Second) At(long point)
    {
        var number = Reversed(ofOrder.Apply(Reversed((ulong)point)));

        // The digits of the first dimension are the bits of the number itself.
        var first = ofFirst.Apply(number);
        var second = ofSecond.Apply(SecondDimension(number));
        return (KeyedRandom.ToUniform(Reversed(first)), KeyedRandom.ToUniform(Reversed(second)));
    }

    /// <summary>Multiplies by Pascal's triangle modulo 2: digit r sums the bits i of the number for which C(i, r) is odd.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong SecondDimension(ulong bits)
    {
        bits ^= (bits >> 1) & 0x5555555555555555;
        bits ^= (bits >> 2) & 0x3333333333333333;
        bits ^= (bits >> 4) & 0x0F0F0F0F0F0F0F0F;
        bits ^= (bits >> 8) & 0x00FF00FF00FF00FF;
        bits ^= (bits >> 16) & 0x0000FFFF0000FFFF;
        return bits ^ (bits >> 32);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Reversed(ulong bits)
    {
        bits = ((bits >> 1) & 0x5555555555555555) | ((bits & 0x5555555555555555) << 1);
        bits = ((bits >> 2) & 0x3333333333333333) | ((bits & 0x3333333333333333) << 2);
        bits = ((bits >> 4) & 0x0F0F0F0F0F0F0F0F) | ((bits & 0x0F0F0F0F0F0F0F0F) << 4);
        return BinaryPrimitives.ReverseEndianness(bits);
    }

    /// <summary>Flips each bit or not, at random but as a function of all lower bits (Laine and Karras, 2011).</summary>
    /// <remarks>
    /// Products and sums carry only upwards, so they make such a function at far less cost than a hash for each bit.
    /// One round gives every pair of points Owen's joint distribution, and so any mean his variance.
    /// It takes three before no more of a lattice remains, as lines in a spectrum, than with a hash for each bit.
    /// </remarks>
    private readonly struct NestedScramble(KeyedRandom keys, int use)
    {
        private readonly Round first = new(keys, 3 * use), second = new(keys, 3 * use + 1), third = new(keys, 3 * use + 2);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ulong Apply(ulong bits) => third.Apply(second.Apply(first.Apply(bits)));
    }

    /// <summary>Its first factor is odd and its second even, so that both steps can be undone.</summary>
    private readonly struct Round
    {
        private readonly ulong oddFactor, term, evenFactor;

        public Round(KeyedRandom keys, int number)
        {
            var factors = keys.Bits(number, draw: 0);
            oddFactor = factors.First | 1;
            evenFactor = factors.Second << 1;
            term = keys.Bits(number, draw: 1).First;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ulong Apply(ulong bits)
        {
            bits = bits * oddFactor + term;
            return bits ^ (bits * evenFactor);
        }
    }
}
