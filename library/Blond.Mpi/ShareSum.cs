using System.Numerics;
using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Sums the 128-bit shares of a deposit over the ranks, exactly, in as few 64-bit words as the beam allows: one a bin if all macroparticles weigh the same.</summary>
internal sealed class ShareSum
{
    private readonly int zeros, limbs, limbBits;
    private long[] words = [];

    public ShareSum(DepositWeights weights, BlockMap map, int ranks)
    {
        var (all, total) = (0UL, UInt128.Zero);
        for (var bunch = 0; bunch < map.Bunches; bunch++)
        {
            (all, total) = (all | weights[bunch], total + Math.BigMul(weights[bunch], (ulong)map.ParticlesOf(bunch)));
        }

        // Every share is a multiple of the weights' common power of two, and none exceeds the whole beam's. The lower words leave room for the carries.
        zeros = all == 0 ? 0 : BitOperations.TrailingZeroCount(all);
        limbBits = 62 - BitOperations.Log2((uint)ranks);
        var bits = 128 - (int)UInt128.LeadingZeroCount(total) + DepositWeights.FractionBits - zeros;
        limbs = 1 + (Math.Max(0, bits - 63) + limbBits - 1) / limbBits;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sum(ITransport transport, Span<UInt128> shares)
    {
        words = words.Length >= limbs * shares.Length ? words : new long[limbs * shares.Length];
        var (top, mask) = (limbs - 1, (1L << limbBits) - 1);
        for (var bin = 0; bin < shares.Length; bin++)
        {
            var share = shares[bin] >> zeros;
            for (var limb = 0; limb < top; limb++, share >>= limbBits)
            {
                words[limbs * bin + limb] = (long)share & mask;
            }

            words[limbs * bin + top] = (long)share;
        }

        transport.Sum(words.AsSpan(0, limbs * shares.Length));
        for (var bin = 0; bin < shares.Length; bin++)
        {
            UInt128 share = (ulong)words[limbs * bin + top];
            for (var limb = top - 1; limb >= 0; limb--)
            {
                share = (share << limbBits) + (ulong)words[limbs * bin + limb];
            }

            shares[bin] = share << zeros;
        }
    }
}
