using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>What a profile shows in each of its windows: how much charge, how long its bunches are, and where it is dense.</summary>
/// <remarks>
/// Lengths come from the autocorrelation C_k = ΣQ_iQ_(i+k), which for a Gaussian falls as exp(−k²d²/4σ²).
/// Unlike the rms length, it is not misled by a bunch that has split, or by a halo. Nothing is allocated while the windows stay.
/// </remarks>
internal sealed class WindowReading(Beam beam)
{
    /// <summary>
    /// The shares of the dense weight that open bins and that keep them. They differ, so that no window comes and goes by turns.
    /// </summary>
    public const double ToOpen = 1.5, ToKeep = 0.5;

    /// <summary>A bunch is unresolved below 0.75 times this many bins in its rms length.</summary>
    public const int ResolvedLag = 8;

    /// <summary>With this many macroparticles in a bin, bins cost less than treating each particle as a stray.</summary>
    private const double CrowdedParticles = 4;

    /// <summary>A block of fewer macroparticles than this is not dense, unless it is most of its window.</summary>
    private const double FewParticles = 4;

    /// <summary>A block is dense if it holds this share of the highest.</summary>
    private const double DenseShare = 0.02;

    /// <summary>A core is a run of blocks that hold this share of the highest.</summary>
    private const double CoreShare = 0.1;

    /// <summary>A window with fewer macroparticles than this has no length to measure.</summary>
    private const double FewestToMeasure = 32;

    /// <summary>A bunch with under this share of the weight of another in its window does not show beside it.</summary>
    private const double FaintShare = 0.1;

    private const int ShortestBlock = 4;

    private BeamProfile profile = null!;
    private Window[] windows = [];
    private double[] weights = [];
    private double[] squares = [];

    /// <summary>What else is asked about each window in every turn. Threads find it while they have its bins in their caches.</summary>
    private Details[] details = [];

    /// <summary>The homes that <see cref="particleWeights"/> and <see cref="bunchWeights"/> were found for.</summary>
    private Home[] homes = [];

    /// <summary>For each window, the weight of the heaviest macroparticle that is at home there; zero if it is no bunch's home.</summary>
    private double[] particleWeights = [];

    /// <summary>For each window, the weight of the heaviest bunch that is at home there.</summary>
    private double[] bunchWeights = [];

    // The largest weight of any window, and the largest typical weight of a bin.
    private double heaviest;
    private double densest;

    /// <summary>The weight in each window.</summary>
    public ReadOnlySpan<double> Weights => weights;

    /// <summary>Whether any bunch <see cref="IsFaint"/>.</summary>
    public bool HasFaintBunch { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(BeamProfile filled)
    {
        profile = filled;
        windows = filled.Grid.Layout.Windows;
        Array.Resize(ref weights, windows.Length);
        Array.Resize(ref squares, windows.Length);
        Array.Resize(ref details, windows.Length);
        if (particleWeights.Length != windows.Length || !Home.AreSame(homes, filled.Homes))
        {
            ReadHomes();
        }

        BinTeam.Of(filled.Grid.Layout, beam.Engine.Threads).Run(this, [], [], static (reading, share, _, _) => reading.Read(share));
        heaviest = 0;
        densest = 0;
        for (var window = 0; window < windows.Length; window++)
        {
            heaviest = Math.Max(heaviest, weights[window]);
            densest = Math.Max(densest, Density(window));
        }
    }

    public bool IsHome(int window) => particleWeights[window] > 0;

    /// <summary>Whether the profile does not show a bunch, which has no intensity or shares its window with a far stronger one.</summary>
    public bool IsFaint(int bunch) => beam.DepositWeightOfAll(bunch) <= FaintShare * bunchWeights[profile.Homes[bunch].Window];

    /// <summary>Whether a point of this weight would change the length that is read in a window.</summary>
    public bool ShowsPoint(int window, double weight) => weight * weight > 0.01 * squares[window];

    /// <summary>The weight of a macroparticle in a window.</summary>
    public double ParticleWeight(int window) => IsHome(window) ? particleWeights[window] : beam.HeaviestWeight;

    /// <summary>Whether the bunches of a window are shorter than 0.75 times so many bins, beyond what noise could feign.</summary>
    public bool IsShorterThan(int window, int lag) => lag == ResolvedLag ? details[window].IsUnresolved : FindsShorterThan(window, lag);

    /// <summary>
    /// The rms length in bins of the bunches of all windows together, and the weight of the strongest; null for too few particles.
    /// </summary>
    public (double Length, double BunchWeight)? Bunches()
    {
        if (LengthOf(0, windows.Length) is not { } length)
        {
            return null;
        }

        // The typical weight of a bin in a Gaussian is its whole weight over 2√π σ.
        return (length, Math.Min(heaviest, 2 * Math.Sqrt(Math.PI) * length * densest));
    }

    /// <summary>By how many bins a window must grow at its early or its late end, since the beam is dense there; zero if not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int GrowthAt(int window, bool atEarlyEnd)
    {
        var isEndOfClosedTurn = profile.Grid.Layout.Closed && window == (atEarlyEnd ? 0 : windows.Length - 1);
        if (isEndOfClosedTurn || weights[window] == 0)
        {
            return 0;
        }

        var (_, block, atEarly, atLate) = details[window];
        var atEnd = atEarlyEnd ? atEarly : atLate;
        var isDense = atEnd > 0 && atEnd >= DenseWeight(window, block);
        return isDense ? Math.Max(Math.Max(2 * block, windows[window].Bins / 6), 4 * ShortestBlock) : 0;
    }

    /// <summary>
    /// Marks the bins that the beam needs: each core with half its length on each side, and what is dense with two blocks.
    /// </summary>
    /// <param name="wanted">One for each bin of the profile.</param>
    /// <param name="share"><see cref="ToOpen"/> or <see cref="ToKeep"/>.</param>
    /// <param name="leastAside">The fewest bins on each side of a core.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MarkWanted(Span<bool> wanted, double share, int leastAside)
    {
        for (var window = 0; window < windows.Length; window++)
        {
            if (weights[window] > 0)
            {
                // The block of a window that holds a whole train would be as long as many of its bunches.
                var block = Block(window);
                if (LengthOf(window, window + 1) is { } length)
                {
                    block = Math.Min(block, Math.Max(ShortestBlock, (int)(length / 2)));
                }

                var own = wanted.Slice(windows[window].Offset, windows[window].Bins);
                MarkWanted(window, block, share * DenseWeight(window, block), leastAside, own);
            }
        }
    }

    /// <summary>Reads the whole of each window that starts in a share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Read(BinShare share)
    {
        foreach (var part in share)
        {
            if (part.StartsWindow)
            {
                var window = part.Index;
                var bins = BinsOf(window);
                weights[window] = Spans.Sum(bins);
                squares[window] = Correlation(window, lag: 0);
                var block = weights[window] > 0 ? Block(window) : 0;
                var isUnresolved = FindsShorterThan(window, ResolvedLag);
                details[window] = new Details(isUnresolved, block, Spans.Sum(bins[..block]), Spans.Sum(bins[^block..]));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FindsShorterThan(int window, int lag)
    {
        // Each macroparticle's product with itself is no part of the shape.
        var particle = ParticleWeight(window);
        var limit = 0.64 * (squares[window] - particle * weights[window]) - 4 * particle * Math.Sqrt(squares[window]);

        // Bunches that follow each other at the whole lag show at half of it.
        return limit > 0 && IsHome(window) && (Correlation(window, lag) < limit || Correlation(window, lag / 2) < limit);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadHomes()
    {
        Array.Resize(ref homes, profile.Homes.Length);
        profile.Homes.CopyTo(homes, 0);
        Array.Resize(ref particleWeights, windows.Length);
        Array.Resize(ref bunchWeights, windows.Length);
        Array.Clear(particleWeights);
        Array.Clear(bunchWeights);
        for (var bunch = 0; bunch < profile.Homes.Length; bunch++)
        {
            var home = profile.Homes[bunch].Window;
            particleWeights[home] = Math.Max(particleWeights[home], beam.DepositWeightOf(bunch));
            bunchWeights[home] = Math.Max(bunchWeights[home], beam.DepositWeightOfAll(bunch));
        }

        HasFaintBunch = false;
        for (var bunch = 0; bunch < profile.Homes.Length; bunch++)
        {
            HasFaintBunch |= IsFaint(bunch);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MarkWanted(int window, int block, double dense, int leastAside, Span<bool> wanted)
    {
        var core = Math.Max(dense, CoreShare * HighestBlock(window, block));
        var bins = BinsOf(window);
        var startOfCore = -1;
        for (var start = 0; start < bins.Length + block; start += block)
        {
            var weight = start < bins.Length ? Spans.Sum(bins.Slice(start, Math.Min(block, bins.Length - start))) : 0;
            if (weight >= dense)
            {
                Mark(wanted, start - 2 * block, start + 3 * block);
            }

            if (weight >= core && startOfCore < 0)
            {
                startOfCore = start;
            }
            else if (weight < core && startOfCore >= 0)
            {
                var aside = Math.Max((start - startOfCore) / 2, leastAside);
                Mark(wanted, startOfCore - aside, start + aside);
                startOfCore = -1;
            }
        }
    }

    private static void Mark(Span<bool> wanted, int from, int to) => wanted[Math.Max(from, 0)..Math.Min(to, wanted.Length)].Fill(true);

    private ReadOnlySpan<double> BinsOf(int window) => profile.Weights.AsSpan(windows[window].Offset, windows[window].Bins);

    private double Correlation(int window, int lag)
    {
        var bins = BinsOf(window);
        return lag < bins.Length ? Spans.Dot(bins[lag..], bins) : 0;
    }

    /// <summary>The weight of the bin that a typical particle of a window is in.</summary>
    private double Density(int window) => weights[window] > 0 ? squares[window] / weights[window] : 0;

    /// <summary>An eighth of the bins that a window's charge would fill at its typical density: about half an rms length.</summary>
    private int Block(int window) =>
        (int)Math.Min(Math.Max(ShortestBlock, weights[window] / Density(window) / 8), windows[window].Bins);

    /// <summary>About the weight of the highest block. A window that is no bunch's home is held to that of the whole beam.</summary>
    private double HighestBlock(int window, int block) => IsHome(window)
        ? Math.Min(weights[window], Math.Sqrt(2) * block * Density(window))
        : Math.Min(heaviest, Math.Sqrt(2) * block * densest);

    /// <summary>The weight from which a block needs fine bins.</summary>
    private double DenseWeight(int window, int block)
    {
        var particle = ParticleWeight(window);
        var highest = HighestBlock(window, block);
        var notable = Math.Max(DenseShare * highest, Math.Min(FewParticles * particle, highest / 2));
        return Math.Min(notable, CrowdedParticles * block * particle);
    }

    /// <summary>The rms length in bins of the bunches in a range of windows; null for too few particles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double? LengthOf(int first, int end)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        double Pooled(int lag)
        {
            var sum = 0.0;
            for (var window = first; window < end; window++)
            {
                sum += weights[window] >= FewestToMeasure * ParticleWeight(window) ? Correlation(window, lag) : 0;
            }

            return sum;
        }

        // A macroparticle lies in two bins, so from a lag of two on it has no product with itself.
        const int nearLag = 2;
        var near = Pooled(nearLag);
        if (near == 0)
        {
            return null;
        }

        for (var lag = 4 * nearLag; ; lag *= 2)
        {
            var ratio = Pooled(lag) / near;
            if (ratio < 0.85)
            {
                return Math.Sqrt((1.0 * lag * lag - nearLag * nearLag) / (-4 * Math.Log(Math.Max(ratio, 1e-9))));
            }
        }
    }

    /// <summary>Whether a window's bunches have too few bins; the bins in its blocks; and the weights of its first and its last block.</summary>
    private readonly record struct Details(bool IsUnresolved, int Block, double AtEarlyEnd, double AtLateEnd);
}
