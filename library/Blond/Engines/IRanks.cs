using System.Text;

namespace Blond;

/// <summary>The processes that run one script together, as one of them sees them. Every rank must make the same calls in the same order, and all get the same answer.</summary>
internal interface IRanks
{
    /// <summary>This one's number, from 0. Rank 0 writes the results.</summary>
    int Rank { get; }

    int Count { get; }

    /// <summary>This one's number among the ranks on its machine, by which it chooses a device.</summary>
    int RankOnMachine { get; }

    /// <summary>How many share this one's machine, itself included.</summary>
    int CountOnMachine { get; }

    /// <summary>Replaces each value by its sum over the ranks.</summary>
    void Sum(Span<long> values);

    /// <summary>Replaces each value by its highest among the ranks: the way to agree on whatever depends on a clock or a signal.</summary>
    void Max(Span<long> values);

    /// <summary>Replaces the values by those of rank 0.</summary>
    void Broadcast(Span<long> values);

    /// <summary>What all ranks give, joined in their order.</summary>
    T[] Gather<T>(ReadOnlySpan<T> values) where T : unmanaged;

    /// <summary>The text of the first rank that gives one; null if none does.</summary>
    string? FirstText(string? text)
    {
        Span<long> first = [text is null ? -Count : -Rank];
        Max(first);
        return -first[0] == Count ? null : Encoding.UTF8.GetString(Gather<byte>(-first[0] == Rank ? Encoding.UTF8.GetBytes(text!) : []));
    }

    /// <summary>An engine for the whole beam, of which <paramref name="engine"/> holds this rank's share.</summary>
    IEngine Share(LocalEngine engine);
}
