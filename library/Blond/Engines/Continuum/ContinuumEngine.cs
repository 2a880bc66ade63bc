namespace Blond;

/// <summary>The type of <see cref="Engine.Continuum"/>, which tracks each bunch as a density on a mesh in Δt and ΔE.</summary>
public sealed record ContinuumEngine : Engine
{
    private const int FewestCells = 4;

    /// <summary>Damping smooths a bunch only if it takes fewer turns than this.</summary>
    private const double MostDampingTurns = 1e6;

    /// <summary>
    /// The cells of the mesh in one rms length or energy spread, at least 4. Null means 8 with radiation damping, and 12 without.
    /// Twice as many cost four times as much.
    /// </summary>
    public int? CellsPerSigma { get; init; }

    internal override Engine Physical => this with { Threads = null };

    /// <summary>What <see cref="Finer"/> has multiplied the cells by.</summary>
    private int Refinement { get; init; } = 1;

    /// <inheritdoc/>
    public override string ToString() => "Continuum engine" + (CellsPerSigma is { } cells ? Invariant($", {Refinement * cells} cells per σ") : "");

    internal override long SizeOf(Bunch bunch) => (long)(MeshEngine.BytesPerBunch / MemoryRoom.HostBytesPerParticle);

    internal override Engine Finer() => this with { Refinement = 2 * Refinement };

    /// <summary>The cells per σ for a ring whose damping takes so many turns.</summary>
    internal int CellsFor(double dampingTurns) => Refinement * (CellsPerSigma ?? (dampingTurns < MostDampingTurns ? 8 : 12));

    internal override IEngine Create(int threads, bool singlePrecision)
    {
        if (singlePrecision)
        {
            throw new InputException("Engine.Continuum has no single precision. Leave SinglePrecision out, or use Engine.Cpu.");
        }

        if (CellsPerSigma < FewestCells)
        {
            throw new InputException(Invariant($"CellsPerSigma is {CellsPerSigma}, too few to resolve a bunch. ") +
                Invariant($"Give at least {FewestCells}, or leave it out."));
        }

        return new MeshEngine(this, threads);
    }
}
