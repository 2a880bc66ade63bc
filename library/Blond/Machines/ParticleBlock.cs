namespace Blond;

/// <summary>Consecutive macroparticles of one bunch. A lost one reads NaN, and must stay so.</summary>
public readonly ref struct ParticleBlock
{
    private const int DrawsPerPassage = 256;

    private readonly KeyedRandom random;
    private readonly long firstInBunch;
    private readonly long passage;
    private readonly Action<int> countLoss;

    internal ParticleBlock(
        Span<double> deltaT, Span<double> deltaE, in RingState ring, KeyedRandom random,
        long firstId, long firstInBunch, long passage, Action<int> countLoss)
    {
        DeltaT = deltaT;
        DeltaE = deltaE;
        Ring = ring;
        FirstId = firstId;
        this.random = random;
        this.firstInBunch = firstInBunch;
        this.passage = passage;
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
    public int Bunch => random.Bunch;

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
    /// A standard normal number for particle <paramref name="index"/> of the block, the same on any number of threads.
    /// Each element and turn has its own.
    /// </summary>
    /// <param name="index">The particle's index in the spans.</param>
    /// <param name="draw">From 0 to 255, for several independent numbers in one passage.</param>
    public double Normal(int index, int draw = 0)
    {
        if (draw is < 0 or >= DrawsPerPassage)
        {
            throw new InputException(
                Invariant($"An element asks for random number {draw} of a particle, ") +
                Invariant($"but each passage has only the numbers 0 to {DrawsPerPassage - 1}. Use fewer."));
        }

        var (first, second) = random.Uniforms(firstInBunch + index, passage * DrawsPerPassage + draw);
        return Math.Sqrt(-2 * Math.Log(first)) * double.CosPi(2 * second);
    }
}
