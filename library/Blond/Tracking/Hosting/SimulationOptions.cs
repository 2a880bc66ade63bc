namespace Blond;

/// <summary>Numerical choices. Every one has a sound default.</summary>
public sealed record SimulationOptions
{
    /// <summary>
    /// The seed of all random numbers. Null means a fixed one, or in a scan that of the point,
    /// so that a script gives the same results every time.
    /// </summary>
    public long? Seed { get; init; }

    /// <summary>
    /// The bins of the profile and the induced voltage. By default they are chosen from the beam and the impedances.
    /// </summary>
    public Grid? Grid { get; init; }

    /// <summary>The drift equation; exact by default.</summary>
    public Drift Drift { get; init; }

    /// <summary>The user's choice of <see cref="Periodic"/>; null if it is left to the beam.</summary>
    private readonly bool? periodic;

    /// <summary>
    /// Whether Δt wraps around the turn. By default it does if the beam starts coasting. Only for a ring of one station.
    /// </summary>
    public bool Periodic { get => periodic ?? false; init => periodic = value; }

    /// <summary>
    /// Whether particles are kept and moved in 32-bit floats: faster, in half the memory, with seven digits within each bunch.
    /// Profiles, wakes and statistics stay in doubles.
    /// </summary>
    public bool SinglePrecision { get; init; }

    /// <summary>What moves the particles. Null means that of <c>--engine</c>, or else <see cref="Engine.Cpu"/>.</summary>
    public Engine? Engine { get; init; }

    /// <summary>
    /// The turns between two solutions of the wakes that die within a turn; 1 by default.
    /// More is an approximation for many nodes, which spares the profile and its message, and warns.
    /// </summary>
    public int RenewWakesEvery { get; init; } = 1;

    /// <summary>
    /// The wall time in s of tracking between two checkpoints of a study; 600 by default.
    /// With infinity, only a signal causes one.
    /// </summary>
    public double CheckpointEvery { get; init; } = 600;

    /// <summary>The host's variation. Only the copy with which a simulation tracks has one, and no script sees that copy.</summary>
    internal Variation? Variation { get; init; }

    /// <summary>How many times finer than usual the default bins are.</summary>
    internal int Fineness => Variation == Blond.Variation.FinerBins ? 2 : 1;

    /// <summary>Whether <see cref="Periodic"/> has been set, either way.</summary>
    internal bool IsPeriodicChosen => periodic is not null;
}
