using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>What one thread has deposited: for each bin, the sum of share × weight; see <see cref="DepositWeights"/>.</summary>
/// <remarks>A thread's bunches cover only a small part of a long train, so it notes the pages of bins that it has touched.</remarks>
internal sealed class ThreadShares
{
    public const int Page = 1 << PageBits;

    private const int PageBits = 6;

    private bool[] touched = [];

    /// <summary>It may be longer than the grid.</summary>
    public UInt128[] Sums { get; private set; } = [];

    /// <summary>Makes room for so many bins. All sums must be zero.</summary>
    public void Reserve(int bins)
    {
        if (Sums.Length < bins)
        {
            Sums = new UInt128[bins];
            touched = new bool[(bins >> PageBits) + 1];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int index, UInt128 share)
    {
        Sums[index] += share;
        touched[index >> PageBits] = true;
    }

    /// <summary>Adds the sums of some bins to those of another thread, and clears them.</summary>
    /// <param name="total">Takes them.</param>
    /// <param name="from">The first bin of a page.</param>
    /// <param name="to">The same, or the end of the grid.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveTo(ThreadShares total, int from, int to)
    {
        for (var start = from; start < to; start += Page)
        {
            if (touched[start >> PageBits])
            {
                touched[start >> PageBits] = false;
                var own = Sums.AsSpan(start, Math.Min(Page, to - start));
                var target = total.Sums.AsSpan(start, own.Length);
                for (var i = 0; i < own.Length; i++)
                {
                    target[i] += own[i];
                }

                own.Clear();
            }
        }
    }
}
