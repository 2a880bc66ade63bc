using ILGPU;

namespace Blond.Gpu;

/// <summary>The deposit as a kernel sees it; see <see cref="DepositWeights"/>.</summary>
/// <param name="Words">The sums of all bins.</param>
/// <param name="WordsPerBin">One if all bunches have the same weight, which the host then applies; otherwise three.</param>
internal readonly record struct SharesView(ArrayView<long> Words, int WordsPerBin)
{
    /// <summary>A weighted share has up to 85 bits. It is summed in three words, each counting 2³² times the one before.</summary>
    public const int WeightedWords = 3;

    /// <summary>Adds a share of up to 33 bits, with a weight of up to 52, to the bin of an index. −1 is no bin.</summary>
    public void Add(int index, long share, long weight)
    {
        if (index < 0)
        {
            return;
        }

        if (WordsPerBin == 1)
        {
            AddWord(index, share);
            return;
        }

        const long low = uint.MaxValue;
        var lowest = (share & low) * (weight & low);
        var middle = (share >> 32) * (weight & low) + (share & low) * (weight >> 32) + ((lowest >> 32) & low);
        AddWord(WeightedWords * index, lowest & low);
        AddWord(WeightedWords * index + 1, middle & low);
        AddWord(WeightedWords * index + 2, (middle >> 32) + (share >> 32) * (weight >> 32));
    }

    private void AddWord(int word, long value)
    {
        if (value != 0)
        {
            Atomic.Add(ref Words[word], value);
        }
    }
}
