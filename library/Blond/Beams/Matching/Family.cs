namespace Blond;

/// <summary>A distribution that is made stationary in a well.</summary>
internal abstract record MatchedDistribution : Distribution
{
    /// <summary>This distribution as one bunch has it. Only an equilibrium depends on the bunch.</summary>
    public virtual MatchedDistribution For(Bunch bunch) => this;

    /// <summary>The line density in a well that is not yet final. What cannot be met there is approximated, not refused.</summary>
    public abstract SmoothLine Try(Well well);

    /// <exception cref="InputException">The distribution does not fit the well.</exception>
    public abstract MatchedBunch Match(Well well, ICollection<Warning> warnings);
}

/// <summary>A density of X/X0, where the scale X0 is solved for to meet a size.</summary>
internal abstract record Family : MatchedDistribution
{
    /// <summary>The size is solved for to rounding. This only tells a solution from a jump, and bears the small steps that a density with an edge makes in a quadrature.</summary>
    private const double SizeTolerance = 1e-4;

    protected Family(BunchSize size, bool inAction) => (Size, InAction) = (Require.Given(size, "The size of a distribution"), inAction);

    public BunchSize Size { get; }

    public bool InAction { get; }

    protected abstract string Name { get; }

    /// <summary>The largest H0, in depths of the well.</summary>
    protected virtual double LargestScale => 1;

    public sealed override SmoothLine Try(Well well) => Solve(well).Line;

    public override MatchedBunch Match(Well well, ICollection<Warning> warnings)
    {
        var bunch = Solve(well);
        var reached = bunch.Size(Size.Kind);
        if (Math.Abs(reached / Size.Value - 1) <= SizeTolerance)
        {
            return bunch;
        }

        throw new InputException(bunch.Scale >= (1 - 1e-9) * LargestScale * well.Depth && reached < Size.Value
            ? $"The bunch's {Size.Name} of {Size.Show(Size.Value)} is larger than its bucket allows: at most {Size.Show(reached)}. " +
                (Size.Kind is SizeKind.FullLength or SizeKind.Rms or SizeKind.Fwhm && Size.Value > 1e4 * reached ? "Times are in s, as in 1.2.ns."
                    : well.IsAlphaBucket ? "The slip factor changes its sign at the bucket's rim, so more voltage will not help. Make the bunch smaller, or move away from transition."
                    : "Make the bunch smaller, or raise the RF voltage.")
            : $"No bunch has the {Size.Name} of {Size.Show(Size.Value)} in this well, since the size jumps where the bunch spills into a second minimum. " +
                $"Use {Size.Show(reached)}, or an emittance; or, to fill one minimum alone, MatchedTo the ring without the harmonic that joins them.");
    }

    public sealed override string ToString() => $"{Name}{(InAction ? " in action" : "")}, {Size}";

    /// <summary>F for the scale H0 in eV. <paramref name="areas"/> is given for a family in action.</summary>
    protected abstract LevelDensity Density(Well well, double scale, AreaTable? areas);

    /// <summary>A density of X/X0 that ends at X0, or is negligible beyond <paramref name="end"/>.</summary>
    protected static GeneralDensity Bounded(Func<double, double> shape, int panels, Well well, double scale, AreaTable? areas, double end = 1)
    {
        var area = areas?.At(scale);

        // Rounding can leave the area at level 0 above that of a tiny bunch, whose top is then 0.
        var top = end == 1 || areas is null ? end * scale : Roots.Nearest(level => areas.At(level) / area!.Value - end, 0, scale);
        return new(level => (areas?.At(level) / area ?? level / scale) is < 1 and var ratio ? shape(Math.Max(0, ratio)) : 0, top, well.Turn.Kinetic, panels);
    }

    private MatchedBunch Solve(Well well)
    {
        var areas = InAction ? new AreaTable(well) : null;

        // Lengths grow about as √H0, and areas as H0. The last factor lets a Gaussian's H0 go far beyond the separatrix.
        MatchedBunch At(double s)
        {
            var scale = well.Depth * s * s / (1 - s * s * (1 - 1 / LargestScale));
            return new(well, Density(well, scale, areas), scale);
        }

        var power = Size.Kind == SizeKind.Emittance ? 0.5 : 1;
        double Excess(double s) => s == 0 ? -1 : Math.Pow(At(s).Size(Size.Kind) / Size.Value, power) - 1;

        // A size that the bucket cannot hold ends at the largest bunch, whose size Match names in its refusal.
        return At(Math.Max(1e-9, Roots.Nearest(Excess, 0, 1, 1e-14)));
    }
}
