using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Consecutive macroparticles of one bunch. A lost one reads NaN, and must stay so.</summary>
public readonly ref struct ParticleBlock
{
    private readonly BlockNormals normals;
    private readonly Action<int> countLoss;

    internal ParticleBlock(
        Span<double> deltaT, Span<double> deltaE, in RingState ring, int bunch, long firstId, BlockNormals normals, Action<int> countLoss)
    {
        DeltaT = deltaT;
        DeltaE = deltaE;
        Ring = ring;
        Bunch = bunch;
        FirstId = firstId;
        this.normals = normals;
        this.countLoss = countLoss;
    }

    /// <summary>The arrival times Δt in s.</summary>
    public Span<double> DeltaT { get; }

    /// <summary>The energies ΔE in eV.</summary>
    public Span<double> DeltaE { get; }

    /// <summary>The design particle at the start of this turn.</summary>
    public RingState Ring { get; }

    /// <summary>The number of turns made before this one.</summary>
    public long Turn => Ring.Turn;

    /// <summary>The number of the bunch.</summary>
    public int Bunch { get; }

    /// <summary>The index in the whole beam of the block's first particle.</summary>
    public long FirstId { get; }

    /// <summary>
    /// Loses particle <paramref name="index"/> of the block, unless it is lost already. It counts in the column <c>lost_element</c>.
    /// </summary>
    public void Lose(int index)
    {
        if (!double.IsNaN(DeltaT[index]))
        {
            DeltaT[index] = double.NaN;
            DeltaE[index] = double.NaN;
            countLoss(Bunch);
        }
    }

    /// <summary>
    /// A standard normal number for particle <paramref name="index"/> of the block, the same on every engine and any number of threads.
    /// Each element and turn has its own. It has the seven digits of a float, and lies within 6.8 of zero.
    /// </summary>
    /// <param name="index">The particle's index in the spans.</param>
    /// <param name="draw">From 0 to 255, for several independent numbers in one passage.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Normal(int index, int draw = 0) => normals.At(index, draw);
}
