namespace Blond;

/// <summary>Consecutive particles of one bunch, without padding.</summary>
internal readonly ref struct ParticleRange(Span<double> deltaT, Span<double> deltaE, int bunch, long firstInBunch, long firstId)
{
    public Span<double> DeltaT { get; } = deltaT;

    public Span<double> DeltaE { get; } = deltaE;

    /// <summary>Empty for macroparticles. For the nodes of a mesh, the share of the bunch that each holds.</summary>
    public ReadOnlySpan<double> Shares { get; init; }

    public int Bunch => bunch;

    public long FirstInBunch => firstInBunch;

    /// <summary>The index in the whole beam of the first.</summary>
    public long FirstId => firstId;

    /// <summary>How many macroparticles, or grains of a mesh, one entry counts as.</summary>
    public double CountOf(int entry) => Shares.IsEmpty ? 1 : Mesh.Grains * Shares[entry];
}

/// <summary>Work on every particle between turns. Ranges come side by side and in any order.</summary>
internal interface IParticleVisitor
{
    void Visit(ParticleRange particles);
}
