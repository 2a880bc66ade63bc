namespace Blond;

/// <summary>Holds the particles and moves them. It sees plain numbers, never a description. A lost particle keeps its slot and reads NaN.</summary>
internal interface IEngine
{
    /// <summary>For the manifest, such as "cpu, 256-bit vectors".</summary>
    string Name { get; }

    int Threads { get; }

    LossCounts Losses { get; }

    /// <summary>The processes that share the beam, all of which must make every call; null if it is all here.</summary>
    IRanks? Ranks => null;

    /// <summary>The engine that holds this process's particles, which can be read without the other ranks.</summary>
    IEngine Local => this;

    /// <summary>The rank that now holds a particle of a bunch.</summary>
    int HolderOf(int bunch, long particle) => 0;

    /// <summary>Refuses a beam of so many macroparticles in all, if it would not fit in memory.</summary>
    void RequireRoom(double macroparticles);

    /// <summary>Appends bunches. <paramref name="weights"/> says what a macroparticle of each bunch deposits, the earlier bunches included.</summary>
    void Add(IReadOnlyList<IParticleSource> bunches, IReadOnlyList<double> weights);

    /// <summary>Takes every particle through the passes in order. Only the first may have a table, and only the last may deposit.</summary>
    void Run(ReadOnlySpan<Pass> passes);

    /// <summary>Fills a profile from the particles where they are.</summary>
    void Deposit(BeamProfile profile);

    /// <summary>The moments of the live particles of each bunch.</summary>
    /// <param name="bunches">Takes them.</param>
    /// <param name="windows">In a periodic ring, where to count the times. Without it they count as they are.</param>
    void Measure(Span<Moments> bunches, TurnWindows? windows = null);

    /// <summary>Shows every particle to a visitor, which may lose some.</summary>
    void Visit(IParticleVisitor visitor);

    /// <summary>Copies out the coordinates of consecutive particles of a bunch.</summary>
    void Read(int bunch, long first, Span<double> deltaT, Span<double> deltaE);

    /// <summary>The same, exactly as they are stored: single precision counts Δt from an origin, and adding that loses bits.</summary>
    void ReadStored(int bunch, long first, Span<double> deltaT, Span<double> deltaE) => Read(bunch, first, deltaT, deltaE);

    /// <summary>Overwrites consecutive particles of a bunch with what <see cref="ReadStored"/> gave, as a checkpoint is restored. It counts no losses.</summary>
    void Write(int bunch, long first, ReadOnlySpan<double> deltaT, ReadOnlySpan<double> deltaE);

    /// <summary>In single precision, lets the origins of Δt follow their bunches, given the moments of the whole beam. Says whether any moved, which rounds its times anew.</summary>
    bool Recentre(ReadOnlySpan<Moments> bunches) => false;

    /// <summary>Adds an energy in eV to each particle of a bunch.</summary>
    void AddEnergy(int bunch, ReadOnlySpan<double> kicks);
}
