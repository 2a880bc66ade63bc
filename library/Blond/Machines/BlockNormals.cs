using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The random numbers of one <see cref="ParticleBlock"/>.</summary>
/// <remarks>The first request for a draw makes that draw's numbers for the whole block, which vectors do far faster than one by one.</remarks>
/// <param name="fill">What makes the numbers.</param>
internal sealed unsafe class BlockNormals(BlockNormals.Filler fill)
{
    private const int DrawsPerPassage = 256;

    /// <summary>The numbers of each draw, in pinned arrays.</summary>
    private readonly double[]?[] storage = new double[DrawsPerPassage][];

    private Rows rows;

    /// <summary>One more than the highest draw that has been filled.</summary>
    private int drawsInUse;

    private KeyedRandom random;
    private long firstInBunch;
    private int particles;
    private long passage;

    /// <summary>Writes the numbers of <see cref="KeyedRandom.GroupedNormal"/> for consecutive particles of one block.</summary>
    public delegate void Filler(KeyedRandom random, long firstInBunch, long draw, Span<double> numbers);

    /// <summary>The number of one particle of the block.</summary>
    /// <remarks>This becomes part of the user's loop, so it needs only one register and one comparison.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(int index, int draw) =>
        (uint)draw < DrawsPerPassage && (uint)index < (uint)rows[draw].Count ? rows[draw].Numbers[index] : Fill(index, draw);

    /// <summary>Forgets the numbers so far, and serves other particles or another passage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Begin(KeyedRandom random, long firstInBunch, int particles, long passage)
    {
        rows[..drawsInUse].Clear();
        drawsInUse = 0;
        this.random = random;
        this.firstInBunch = firstInBunch;
        this.particles = particles;
        this.passage = passage;
    }

    private static InputException NoSuchDraw(int draw) => new(
        Invariant($"An element asks for random number {draw} of a particle, ") +
        Invariant($"but each passage has only the numbers 0 to {DrawsPerPassage - 1}. Use fewer."));

    private InputException NoSuchParticle(int index) => new(
        Invariant($"An element asks for a random number of particle {index}, but its block has the particles 0 to {particles - 1}. ") +
        "Give the index in the block's spans.");

    /// <summary>Makes the row of a draw, and gives its number for one particle of the block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private double Fill(int index, int draw)
    {
        if (draw is < 0 or >= DrawsPerPassage)
        {
            throw NoSuchDraw(draw);
        }

        if (index < 0 || index >= particles)
        {
            throw NoSuchParticle(index);
        }

        ref var numbers = ref storage[draw];
        if (numbers is null || numbers.Length < particles)
        {
            numbers = GC.AllocateUninitializedArray<double>(particles, pinned: true);
        }

        fill(random, firstInBunch, passage * DrawsPerPassage + draw, numbers.AsSpan(0, particles));
        rows[draw] = new Row { Numbers = (double*)Unsafe.AsPointer(ref numbers[0]), Count = particles };
        drawsInUse = Math.Max(drawsInUse, draw + 1);
        return numbers[index];
    }

    [InlineArray(DrawsPerPassage)]
    private struct Rows
    {
        private Row first;
    }

    private struct Row
    {
        public double* Numbers;

        /// <summary>How many particles have their number: all of the block, or none.</summary>
        public int Count;
    }
}
