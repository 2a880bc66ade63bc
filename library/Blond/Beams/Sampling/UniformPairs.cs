namespace Blond;

/// <summary>The two uniform numbers from which particle i of a bunch is made.</summary>
internal sealed class UniformPairs(Bunch bunch, int index, long seed)
{
    private readonly KeyedRandom random = new(seed, RandomPurpose.Sampling, index);
    private readonly SobolPoints? quiet = bunch.QuietStart ? new SobolPoints(seed, index) : null;

    /// <summary>Random, or for a quiet start one of Sobol's points. A later <paramref name="attempt"/> is always random.</summary>
    public (double First, double Second) Of(long particle, long attempt = 0) =>
        quiet is not null && attempt == 0 ? quiet.At(particle) : random.Uniforms(particle, attempt);
}
