namespace Blond;

/// <summary>One passage of the beam through a station.</summary>
/// <param name="Grid">The bins.</param>
/// <param name="Ring">The state of the ring at the start of the turn.</param>
/// <param name="SincePrevious">The time in s since the design particle last passed.</param>
/// <param name="Threads">The most threads that may work on the bins. Their number changes no result.</param>
internal readonly record struct Passage(BinGrid Grid, RingState Ring, double SincePrevious, int Threads = 1)
{
    public BinTeam Team => BinTeam.Of(Grid.Layout, Threads);
}

/// <summary>Charges that feel the voltage of a passage, and the energy that they get from each of some sources.</summary>
internal readonly ref struct Witness(ReadOnlySpan<double> charge, ReadOnlySpan<IImpedance?> sources, Span<double> gains)
{
    /// <summary>In C, for each bin.</summary>
    public ReadOnlySpan<double> Charge { get; } = charge;

    /// <summary>A solver finds its own among them by reference.</summary>
    public ReadOnlySpan<IImpedance?> Sources { get; } = sources;

    /// <summary>In J, for each source.</summary>
    public Span<double> Gains { get; } = gains;
}

/// <summary>
/// Turns the charge in the bins into a voltage, and remembers earlier passages. While the grid stays, it allocates nothing.
/// </summary>
internal interface IWakeSolver
{
    /// <summary>
    /// Adds V_ind in V at the bin centres, for the charges in C. The history stays as it was, so a probe may ask too.
    /// </summary>
    void AddVoltage(in Passage passage, ReadOnlySpan<double> charge, Span<double> voltage);

    /// <summary>Whether anything of this passage may still act on the next.</summary>
    bool Remembers(in Passage passage);

    /// <summary>Makes the passage that was solved last part of the history.</summary>
    void Commit();

    /// <summary>Replaces the history by that of a beam which has always passed like this.</summary>
    void StartSteady(in Passage passage, ReadOnlySpan<double> charge);

    /// <summary>Carries the history over to other windows or another width, which the next passage will have.</summary>
    void Follow(in BinChange change);

    /// <summary>Adds to the gains of a witness what each of its own sources gives, for the charges in C. The history stays.</summary>
    void AddEnergyGains(in Passage passage, ReadOnlySpan<double> charge, in Witness witness);

    /// <summary>Saves or restores the history, and whatever else later voltages depend on.</summary>
    void Keep(StateStream state);
}
