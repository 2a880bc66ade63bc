namespace Blond;

/// <summary>The share of each bunch that has not decayed. It scales the weights of the macroparticles, and loses none of them.</summary>
/// <remarks>
/// All bunches decay alike, so the engine's weights stay as they are between two injections,
/// and the one factor <see cref="SinceInjection"/> scales a whole profile.
/// </remarks>
/// <param name="losses">The engine's counts of lost macroparticles.</param>
internal sealed class Decay(LossCounts losses)
{
    /// <summary>A share stops falling here. At zero, a profile would have no shape left.</summary>
    private const double LeastShare = 1e-100;

    private static readonly LossCause[] Causes = Enum.GetValues<LossCause>();

    /// <summary>For each bunch, the share that was left at the latest injection of any bunch.</summary>
    private double[] atInjection = [];

    // By bunch and cause: the lost macroparticles that are booked, and the sum of the shares that they had left when they were lost.
    private long[] bookedCounts = [];
    private double[] bookedShares = [];
    private long bookedTotal;

    /// <summary>The share of the particles at the latest injection that has not decayed since.</summary>
    public double SinceInjection { get; private set; } = 1;

    private bool HasBegun => SinceInjection < 1 || Array.Exists(atInjection, share => share < 1);

    /// <summary>The share of a bunch that had not decayed at the latest injection.</summary>
    public double AtInjection(int bunch) => atInjection[bunch];

    /// <summary>The share of a bunch that has not decayed.</summary>
    public double SurvivalOf(int bunch) => Math.Max(atInjection[bunch] * SinceInjection, LeastShare);

    /// <summary>The macroparticles that a bunch has lost by a cause, each counted with the share that it had left then.</summary>
    public double LostBy(int bunch, LossCause cause)
    {
        var entry = Causes.Length * bunch + (int)cause;
        return bookedShares[entry] + (losses[bunch, cause] - bookedCounts[entry]) * SurvivalOf(bunch);
    }

    /// <summary>What has decayed of a bunch that was made with so many macroparticles, in those macroparticles.</summary>
    public double Decayed(int bunch, long macroparticles)
    {
        var gone = macroparticles - (macroparticles - losses[bunch]) * SurvivalOf(bunch);
        foreach (var cause in Causes)
        {
            gone -= LostBy(bunch, cause);
        }

        return gone;
    }

    public void AddBunches(int count)
    {
        atInjection = [.. Enumerable.Range(0, atInjection.Length).Select(SurvivalOf), .. Enumerable.Repeat(1.0, count)];
        SinceInjection = 1;
        Array.Resize(ref bookedCounts, Causes.Length * atInjection.Length);
        Array.Resize(ref bookedShares, bookedCounts.Length);
    }

    /// <summary>The beam flies through an arc of a length in m. Its lifetime at rest is in s.</summary>
    public void Cross(in Arc arc, double length, double lifetime)
    {
        var decayLength = arc.Momentum / arc.Mass * Constants.SpeedOfLight * lifetime;
        SinceInjection = Math.Max(SinceInjection * Math.Exp(-length / decayLength), LeastShare);
    }

    /// <summary>Fixes the weight of the macroparticles that have been lost since the last call, which decay no further.</summary>
    public void BookLosses()
    {
        if (losses.Total == bookedTotal)
        {
            return;
        }

        bookedTotal = losses.Total;
        for (var entry = 0; entry < bookedCounts.Length; entry++)
        {
            var (bunch, cause) = Math.DivRem(entry, Causes.Length);
            bookedShares[entry] = LostBy(bunch, (LossCause)cause);
            bookedCounts[entry] = losses[bunch, (LossCause)cause];
        }
    }

    /// <summary>Saves or restores the shares. A beam of which nothing has decayed stores none.</summary>
    public void Keep(StateArchive archive)
    {
        if (archive.IsRestoring)
        {
            SinceInjection = 1;
            Array.Fill(atInjection, 1);
            Array.Clear(bookedCounts);
            Array.Clear(bookedShares);
            bookedTotal = 0;
        }

        if (archive.IsRestoring || HasBegun)
        {
            archive.Part("decay", Keep);
        }
    }

    private void Keep(StateStream state)
    {
        SinceInjection = state.Kept(SinceInjection);
        state.Keep<double>(atInjection);
        state.Keep<long>(bookedCounts);
        state.Keep<double>(bookedShares);
        state.Keep(ref bookedTotal);
    }
}
