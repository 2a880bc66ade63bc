namespace Blond;

/// <summary>What the parts of a station add up for one passage: voltages in V at the centres of the bins.</summary>
/// <remarks>A particle of charge q gains qV. While the number of bins stays the same, nothing is allocated.</remarks>
/// <param name="threads">The most threads that may work on the bins.</param>
internal sealed class BinFields(int threads = 1)
{
    private double[] induced = [];
    private double[] applied = [];
    private double[] unbinned = [];
    private bool hasApplied;
    private bool hasUnbinned;

    /// <summary>What the beam induces. It kicks the particles, and probes, buckets and separatrices include it.</summary>
    /// <remarks>The wakes are always the first part and overwrite it. Every other part adds to it.</remarks>
    public Span<double> Induced => induced;

    /// <summary>What kicks the particles without being induced voltage, as that of a damper.</summary>
    public Span<double> Applied => Use(ref applied, ref hasApplied);

    /// <summary>Induced voltage that probes show, but that its part gives to each particle by itself.</summary>
    public Span<double> Unbinned => Use(ref unbinned, ref hasUnbinned);

    /// <summary>The same passage on the coarse bins of the strays; null if the station has none.</summary>
    public HaloFields? Halo { get; private set; }

    /// <summary>Begins a passage.</summary>
    /// <param name="bins">The bins of the windows.</param>
    /// <param name="charge">The charge on those, in C.</param>
    /// <param name="haloBins">The coarse bins, if there are any.</param>
    /// <param name="strays">The weights on those.</param>
    /// <param name="chargePerWeight">In C.</param>
    public void Reset(BinGrid bins, ReadOnlySpan<double> charge, BinGrid? haloBins, ReadOnlySpan<double> strays, double chargePerWeight)
    {
        if (induced.Length != charge.Length)
        {
            induced = new double[charge.Length];
        }

        if (haloBins is { } coarse)
        {
            Halo ??= new HaloFields();
            Halo.Reset(coarse, strays, chargePerWeight, bins, charge, threads);
        }

        hasApplied = false;
        hasUnbinned = false;
    }

    /// <summary>The voltage for the table that kicks.</summary>
    /// <remarks>To be called once, after all parts and before <see cref="FinishInduced"/>.</remarks>
    public ReadOnlySpan<double> FinishKick()
    {
        if (!hasApplied)
        {
            return induced;
        }

        Spans.Add(induced, applied);
        return applied;
    }

    /// <summary>The whole induced voltage, valid until the next passage.</summary>
    public double[] FinishInduced()
    {
        if (hasUnbinned)
        {
            Spans.Add(unbinned, induced);
            hasUnbinned = false;
        }

        return induced;
    }

    /// <summary>Saves or restores the induced voltage of a finished passage.</summary>
    public void Keep(StateStream state) => state.KeepResizing(ref induced);

    /// <summary>Saves or restores the halo of a finished passage that had one.</summary>
    public void KeepHalo(StateStream state)
    {
        Halo ??= new HaloFields();
        Halo.Keep(state);
    }

    // Most stations have no use for Applied and Unbinned, so each is cleared only when a part first asks for it.
    private double[] Use(ref double[] voltage, ref bool isInUse)
    {
        if (!isInUse)
        {
            Array.Resize(ref voltage, induced.Length);
            Array.Clear(voltage);
            isInUse = true;
        }

        return voltage;
    }
}
