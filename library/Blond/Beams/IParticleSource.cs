namespace Blond;

/// <summary>The macroparticles of one bunch. Particle i depends on i alone, so any thread can make any part.</summary>
internal interface IParticleSource
{
    long Count { get; }

    /// <summary>Builds what sampling needs, which may be large, and so is not kept.</summary>
    ParticleWriter Open();

    /// <summary>The bunch for an engine without particles; null if it only holds the place of a stored one.</summary>
    PhaseDensity? Density() => null;
}

/// <summary>Writes Δt in s and ΔE in eV of consecutive particles, starting with particle <paramref name="first"/> of the bunch.</summary>
internal delegate void ParticleWriter(long first, Span<double> deltaT, Span<double> deltaE);
