using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The weights of the bunches as whole numbers, which keep a deposit exact however it is split among threads and ranks.</summary>
/// <remarks>A macroparticle splits 2^<see cref="FractionBits"/> between two bins. A bin's share is the sum of those parts, each times its bunch's weight.</remarks>
internal sealed class DepositWeights
{
    public const int FractionBits = 24;

    private const int WeightBits = 52;

    private readonly ulong[] weights;
    private readonly double weightPerShare;

    public DepositWeights(IReadOnlyList<double> weights)
    {
        var heaviest = weights.DefaultIfEmpty(1).Max();
        this.weights = [.. weights.Select(weight => (ulong)Math.Round(Math.ScaleB(weight / heaviest, WeightBits)))];
        weightPerShare = Math.ScaleB(heaviest, -WeightBits - FractionBits);
        Common = this.weights is [var first, ..] && !this.weights.AsSpan().ContainsAnyExcept(first) ? first : null;
    }

    /// <summary>The weight of every bunch, if all have the same.</summary>
    public ulong? Common { get; }

    public ulong this[int bunch] => weights[bunch];

    /// <summary>Turns shares into the weights of a profile, and clears them for the next deposit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Drain(Memory<UInt128> shares, BeamProfile profile, int threads)
    {
        var members = BinTeam.MembersFor(shares.Length, threads);
        if (members == 1)
        {
            var all = shares.Span;
            Drain(all[..profile.Weights.Length], profile.Weights);
            Drain(all[profile.Weights.Length..], profile.Strays);
            return;
        }

        TeamPlace.Share(members, (Weights: this, shares, profile), static (job, place) =>
            job.Weights.Drain(job.shares.Span, job.profile, place));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Drain(Span<UInt128> shares, BeamProfile profile, TeamPlace place)
    {
        var (from, to) = place.RunOf(profile.Weights.Length, BinShare.Granule);
        Drain(shares[from..to], profile.Weights.AsSpan(from..to));

        (from, to) = place.RunOf(profile.Strays.Length, BinShare.Granule);
        Drain(shares[profile.Weights.Length..][from..to], profile.Strays.AsSpan(from..to));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Drain(Span<UInt128> shares, Span<double> bins)
    {
        // The sums stay below 2¹²⁶, so two signed halves hold them, and those convert in one instruction each.
        const double halfway = 1UL << 63;
        for (var i = 0; i < shares.Length; i++)
        {
            bins[i] = ((long)(shares[i] >> 63) * halfway + ((long)(ulong)shares[i] & long.MaxValue)) * weightPerShare;
        }

        shares.Clear();
    }
}
