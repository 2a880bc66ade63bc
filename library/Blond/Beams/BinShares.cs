namespace Blond;

/// <summary>How a smooth line density falls into the bins of a grid. All shares add up to 1.</summary>
/// <remarks>Threads share the finding, which is the costly part. The adding keeps its order, so the bits do not depend on them.</remarks>
internal sealed class BinShares(BinGrid grid)
{
    private readonly List<(int Early, int Late, double EarlyMass, double LateMass)> held = [];
    private readonly List<(double Time, double Mass)> strays = [];
    private double total;

    /// <summary>Those of many lines, in order. Only a few are held at a time.</summary>
    public static IEnumerable<(int Index, BinShares Shares)> OfEach(int count, int threads, Func<int, BinShares> spread)
    {
        const int mostAtOnce = 256;
        for (var first = 0; first < count; first += mostAtOnce)
        {
            var batch = new BinShares[Math.Min(mostAtOnce, count - first)];
            Team.For(batch.Length, threads, i => batch[i] = spread(first + i));
            for (var i = 0; i < batch.Length; i++)
            {
                yield return (first + i, batch[i]);
            }
        }
    }

    /// <summary>Takes masses, in any unit, for two neighbouring bins by their indices.</summary>
    public void Hold(int early, int late, double earlyMass, double lateMass)
    {
        total += earlyMass + lateMass;
        if (held is [.., var last] && last.Early == early)
        {
            held[^1] = (early, late, last.EarlyMass + earlyMass, last.LateMass + lateMass);
        }
        else
        {
            held.Add((early, late, earlyMass, lateMass));
        }
    }

    /// <summary>Takes a mass at a Δt in s that the windows do not hold.</summary>
    public void AddStray(double time, double mass)
    {
        total += mass;
        strays.Add((time, mass));
    }

    /// <summary>Adds an amount to the bins.</summary>
    /// <remarks>What the windows do not hold goes to the halo, whose bins follow in the same array. Without one it drops out.</remarks>
    public void AddTo(Span<double> values, double amount, BinGrid? halo = null)
    {
        var factor = amount / total;
        foreach (var (early, late, earlyMass, lateMass) in held)
        {
            values[early] += factor * earlyMass;
            values[late] += factor * lateMass;
        }

        foreach (var (time, mass) in strays)
        {
            (halo ?? grid).Deposit(halo is null ? values : values[grid.Layout.Bins..], time, factor * mass);
        }
    }
}
