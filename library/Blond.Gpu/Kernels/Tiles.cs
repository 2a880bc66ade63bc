using ILGPU;

namespace Blond.Gpu;

/// <summary>The tiles of a deposit that one group of threads sums in its shared memory, one after another.</summary>
/// <remarks>
/// Tile n holds the bins whose indices run from n · <see cref="Bins"/> on. Each tile after the first costs a reading of the group's times,
/// so one that holds few of its particles is left out. Those particles add to the device's memory directly.
/// </remarks>
/// <param name="First">The number of the first candidate.</param>
/// <param name="Chosen">A bit for each candidate.</param>
internal readonly record struct Tiles(int First, int Chosen)
{
    public const int Bins = 1 << IndexBits;

    /// <summary>How many consecutive tiles a group chooses from.</summary>
    public const int Candidates = 31;

    /// <summary>How many of a group's particles vote for the tiles that they are in.</summary>
    public const int Voters = 256;

    private const int IndexBits = 12;
    private const int FewestVotes = Voters / 16;

    /// <summary>The tile of a bin's index; −1 for −1.</summary>
    public static int Of(int index) => index >> IndexBits;

    /// <summary>The candidates with enough votes, which are counted from <paramref name="firstVote"/> on. At least one is chosen.</summary>
    public static Tiles Elect(int first, ArrayView<int> votes, int firstVote)
    {
        var chosen = 0;
        for (var candidate = 0; candidate < Candidates; candidate++)
        {
            chosen |= votes[firstVote + candidate] >= FewestVotes ? 1 << candidate : 0;
        }

        return new Tiles(first, chosen == 0 ? 1 : chosen);
    }

    public bool Contains(int tile) => tile >= First && tile < First + Candidates && ((Chosen >> (tile - First)) & 1) != 0;

    /// <summary>The first chosen tile from this one on; −1 if there is none.</summary>
    public int From(int tile)
    {
        for (var candidate = tile - First; candidate < Candidates && Chosen >> candidate != 0; candidate++)
        {
            if (((Chosen >> candidate) & 1) != 0)
            {
                return First + candidate;
            }
        }

        return -1;
    }
}
