namespace Blond;

/// <summary>One passage of the beam through a station.</summary>
/// <param name="Grid">The bins.</param>
/// <param name="Ring">The state of the ring at the start of the turn.</param>
/// <param name="SincePrevious">The time in s since the design particle last passed.</param>
internal readonly record struct Passage(BinGrid Grid, RingState Ring, double SincePrevious);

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

    /// <summary>
    /// A solver of one of its sources alone, with a copy of that source's history; null if the source is not its own.
    /// </summary>
    /// <param name="source">Found by reference.</param>
    /// <param name="earlier">What this method gave for that source before, if anything, which may be used again.</param>
    IWakeSolver? Alone(IImpedance source, IWakeSolver? earlier);

    /// <summary>Saves or restores the history, and whatever else later voltages depend on.</summary>
    void Keep(StateStream state);
}
