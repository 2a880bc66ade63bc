namespace Blond;

/// <summary>Decides whether a <see cref="SurvivorPacking{T}"/> pays. The answer changes no result.</summary>
/// <remarks>It counts what packing has lately saved, or would have, in units of one pass over all slots.</remarks>
internal sealed class PackingAccount
{
    /// <summary>About what it costs to pack and to unpack.</summary>
    private const double CostOfPacking = 3;

    /// <summary>What a look at the particles in their own slots costs: for any slot, and more for a live one.</summary>
    private const double CostOfLook = 0.2, CostOfLiveLook = 1;

    /// <summary>Particles are packed, or packed again, only when this share of the slots in use is lost.</summary>
    private const double LeastGain = 0.1;

    private double saved;
    private double lostWhenPacked;

    /// <summary>Whether packing has come to cost more than it saves.</summary>
    public bool IsSpent => saved == 0;

    /// <summary>Notes so many passes that packed particles can take, and says whether to pack them first.</summary>
    public bool NotePasses(int passes, double lostShare, bool isPacked)
    {
        saved = Math.Min(saved + passes * lostShare, 2 * CostOfPacking);
        var lostBefore = isPacked ? lostWhenPacked : 0;
        if (saved < CostOfPacking || lostShare - lostBefore <= LeastGain * (1 - lostBefore))
        {
            return false;
        }

        lostWhenPacked = lostShare;
        return true;
    }

    /// <summary>Notes that all particles have been needed in their own slots, as for their moments.</summary>
    public void NoteLook(double lostShare) => saved = Math.Max(0, saved - CostOfLook - CostOfLiveLook * (1 - lostShare));

    /// <summary>Notes work that packed particles cannot take.</summary>
    public void Clear() => saved = 0;
}
