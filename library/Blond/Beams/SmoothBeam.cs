namespace Blond;

/// <summary>Smooth bunches on a grid.</summary>
internal sealed class SmoothBeam
{
    private const double CoreShare = 0.01;

    public SmoothBeam(IReadOnlyList<Lump> lumps, BinGrid grid, RingState ring, Species species, int threads = 1)
    {
        (Lumps, Passage, ParticleCharge) = (lumps, new(grid, ring, ring.RevolutionPeriod), species.Charge * Constants.ElementaryCharge);
        (Charge, Core) = (new double[grid.Layout.Bins], new bool[grid.Layout.Bins]);
        var own = new double[grid.Layout.Bins];
        Lump[] charged = [.. lumps.Where(lump => lump.Intensity > 0)];
        List<int> bins = [];
        foreach (var (index, shares) in BinShares.OfEach(charged.Length, threads, i => charged[i].Spread(grid)))
        {
            shares.AddTo(own, charged[index].Intensity);
            bins.Clear();
            bins.AddRange(BinsOf(charged[index]));
            MoveIn(own, bins);
        }
    }

    public IReadOnlyList<Lump> Lumps { get; }

    /// <summary>A passage at a constant period.</summary>
    public Passage Passage { get; }

    /// <summary>Of one real particle, in C.</summary>
    public double ParticleCharge { get; }

    /// <summary>In each bin, in C.</summary>
    public double[] Charge { get; }

    /// <summary>The bins that hold 1% or more of their bunch's highest. Voltages are judged there.</summary>
    public bool[] Core { get; }

    public ConvolutionTrial Trial => new(Passage, Charge, Core);

    /// <summary>The indices of the bins that a bunch can reach.</summary>
    public IEnumerable<int> BinsOf(Lump lump)
    {
        var grid = Passage.Grid;
        var (first, last) = grid.BinsBetween(lump.Support.From, lump.Support.To);
        for (var bin = first - 1; bin <= last + 2; bin++)
        {
            if (grid.Layout.IndexOf(bin) is >= 0 and var index)
            {
                yield return index;
            }
        }
    }

    /// <summary>Adds one bunch's particles in these bins to the beam, and leaves zeros in their place.</summary>
    private void MoveIn(double[] particles, List<int> bins)
    {
        var least = 0.0;
        foreach (var bin in bins)
        {
            least = Math.Max(least, CoreShare * particles[bin]);
        }

        foreach (var bin in bins)
        {
            Charge[bin] += ParticleCharge * particles[bin];
            Core[bin] |= least > 0 && particles[bin] >= least;
            particles[bin] = 0;
        }
    }
}
