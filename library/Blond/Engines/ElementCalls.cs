using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The elements of one station in one turn.</summary>
/// <param name="elements">The user's.</param>
/// <param name="firstIndex">How many elements the stations before have, so that each gets random numbers of its own.</param>
/// <param name="losses">Where the particles that they lose are counted.</param>
internal sealed class ElementCalls(IElement[] elements, int firstIndex, LossCounts losses)
{
    /// <summary>This thread's store of random numbers. It is null while in use, in case an element runs a simulation of its own.</summary>
    [ThreadStatic]
    private static BlockNormals? idleNormals;

    private readonly Action<int> countLoss = bunch => losses.Count(bunch, LossCause.Element);

    public RingState Ring { get; set; }

    /// <param name="pass">The pass of the station.</param>
    /// <param name="again">Whether these particles pass a second time in this turn, as in a periodic ring.</param>
    /// <param name="particles">They must lie within one block.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Pass pass, bool again, ParticleRange particles)
    {
        using var knobs = new PresentKnobs(Ring.Instant.Knobs);

        // Every engine uses the same kernel here, so that an element gets the same numbers on all of them.
        var normals = idleNormals ?? new BlockNormals(NormalKernel.Create(Sweeper<double>.BestVectorBits).Fill);
        idleNormals = null;
        var passage = 2 * Ring.Turn + (again ? 1 : 0);
        for (var i = 0; i < elements.Length; i++)
        {
            var random = new KeyedRandom(pass.Seed, RandomPurpose.FirstElement + (uint)(firstIndex + i), particles.Bunch);
            normals.Begin(random, particles.FirstInBunch, particles.DeltaT.Length, passage);
            var block = new ParticleBlock(particles.DeltaT, particles.DeltaE, Ring, particles.Bunch, particles.FirstId, normals, countLoss);
            elements[i].Apply(block);
        }

        idleNormals = normals;
    }
}
