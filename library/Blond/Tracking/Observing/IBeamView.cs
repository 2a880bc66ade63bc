namespace Blond;

/// <summary>A simulation between two turns, as probes, checks and plots see it.</summary>
/// <remarks>Nothing that is asked here changes a later turn.</remarks>
internal interface IBeamView
{
    /// <summary>The ring's programs at the present turn.</summary>
    Cycle Cycle { get; }

    /// <summary>The particles.</summary>
    Beam Beam { get; }

    bool IsPeriodic { get; }

    /// <summary>Whether the stations have the default grid, whose bins are sharpened.</summary>
    bool SharpensBins { get; }

    /// <summary>Where each bunch was matched.</summary>
    RestPoints RestPoints { get; }

    /// <summary>The numbers of the stations that work on bins.</summary>
    IReadOnlyList<int> CollectiveStations { get; }

    /// <summary>The beam loops; null if the ring has none.</summary>
    BeamControl? Loops { get; }

    /// <summary>The present turn, held still.</summary>
    FrozenTurn Freeze();

    /// <summary>The moments of each bunch, valid until the next call.</summary>
    ReadOnlySpan<Moments> Moments();

    /// <summary>The transverse emittances of a bunch; NaN if it has none.</summary>
    Emittances EmittancesOf(int bunch);

    /// <summary>The width in s of the bins at one of the <see cref="CollectiveStations"/>.</summary>
    double BinWidth(int station);

    /// <summary>The profile at a station: now for the first, and at the latest passage for a later one.</summary>
    BeamProfile Profile(int station);

    /// <summary>
    /// The voltage that a station's <see cref="Profile"/> induces, on that station's own bins, valid until the next look at that station.
    /// </summary>
    BinnedVoltage Voltage(int station);

    /// <summary>The induced voltages of all stations, which shape the buckets; none for a beam without intensity.</summary>
    BinnedVoltage[] Voltages();

    /// <summary>The charges of a station's <see cref="Profile"/>, and its wakes' voltage if that beam had always passed.</summary>
    /// <remarks>The station must have impedance.</remarks>
    PassageLook SteadyWakes(int station);

    /// <summary>The power in W that each impedance of a station takes from the beam in the coming turn.</summary>
    double[] Powers(int station);

    /// <summary>The controller of an RF system after the turn just tracked; null if the system has none.</summary>
    /// <param name="station">The number of the system's station.</param>
    /// <param name="system">Its index in that station.</param>
    RegulatedSystem? Controller(int station, int system);

    /// <summary>The beam's phase as the first phase loop reads it, in rad of the main system, and the harmonic listened to.</summary>
    /// <param name="windowed">Whether the beam is seen through the window of the first phase loop.</param>
    (double Phase, int Harmonic) BeamPhase(bool windowed);

    /// <summary>For each bunch, the live macroparticles that are in no bucket, valid until the next call.</summary>
    ReadOnlySpan<long> CountOutsideBuckets();

    /// <summary>The same, by bunch and then by the RF period in which they are.</summary>
    (int Bunch, long Bucket, long Count)[] CountOutsideBuckets(PresentBuckets by);
}
