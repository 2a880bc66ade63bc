namespace Blond;

/// <summary>The elements of one station in one turn.</summary>
/// <param name="elements">The user's.</param>
/// <param name="firstIndex">How many elements the stations before have, so that each gets random numbers of its own.</param>
/// <param name="losses">Where the particles that they lose are counted.</param>
internal sealed class ElementCalls(IElement[] elements, int firstIndex, LossCounts losses)
{
    private readonly Action<int> countLoss = bunch => losses.Count(bunch, LossCause.Element);

    public RingState Ring { get; set; }

    public void Apply(Pass pass, bool again, ParticleRange particles)
    {
        using var knobs = new PresentKnobs(Ring.Instant.Knobs);
        for (var i = 0; i < elements.Length; i++)
        {
            var random = new KeyedRandom(pass.Seed, RandomPurpose.FirstElement + (uint)(firstIndex + i), particles.Bunch);
            elements[i].Apply(new(particles.DeltaT, particles.DeltaE, Ring, random, particles.FirstId, particles.FirstInBunch, 2 * Ring.Turn + (again ? 1 : 0), countLoss));
        }
    }
}
