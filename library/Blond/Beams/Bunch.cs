namespace Blond;

/// <summary>One bunch, as an immutable description. A <see cref="Simulation"/> makes its particles.</summary>
public sealed record Bunch
{
    private const int MostBunches = 1_000_000;

    /// <summary>
    /// The number of real particles (ions, not charges). With 0 the bunch induces no voltage. A bunch charge may be written
    /// <c>1.nC</c>, divided by the charge state for ions. For a beam current, see <see cref="Ring.IntensityFor"/>.
    /// </summary>
    public required double Intensity { get; init; }

    /// <summary>How the particles fill phase space.</summary>
    public required Distribution Distribution { get; init; }

    /// <summary>How many particles are tracked; 100,000 by default. A distribution of given particles sets it.</summary>
    public long Macroparticles { get => (Distribution as GivenParticles)?.DeltaT.Count ?? field; init; } = 100_000;

    /// <summary>Which bucket it fills, from 0, in the lowest harmonic that has voltage at injection.</summary>
    public int Bucket { get; init; }

    /// <summary>An injection error in rad of the lowest harmonic that has voltage; positive is late.</summary>
    public double PhaseOffset { get; init; }

    /// <summary>An injection error in eV.</summary>
    public double EnergyOffset { get; init; }

    /// <summary>Another ring to match the bunch to, and to count its bucket in. By default, the ring that tracks it.</summary>
    public Ring? MatchedTo { get; init; }

    /// <summary>Its transverse emittances, which scattering needs; none by default.</summary>
    public Transverse? Transverse { get; init; }

    /// <summary>The distribution of a matched bunch, as this bunch has it.</summary>
    internal MatchedDistribution Matched => new CollidingDistribution(((MatchedDistribution)Distribution).For(this), Intensity);

    /// <summary>The user's choice of <see cref="QuietStart"/>; null if it is left to the distribution.</summary>
    private readonly bool? quietStart;

    /// <summary>
    /// Whether the particles are spread evenly, by Sobol's sequence, and so with far less noise than at random. True by default,
    /// except for a coasting beam and given particles. Set it false to study Schottky noise, or what grows from it.
    /// </summary>
    public bool QuietStart { get => quietStart ?? Distribution is not (CoastingBeam or GivenParticles); init => quietStart = value; }

    /// <summary><paramref name="count"/> bunches like this one, <paramref name="spacing"/> buckets apart, starting in this one's bucket.</summary>
    public IReadOnlyList<Bunch> Train(int count, int spacing)
    {
        Require.Positive(count, "The number of bunches in a train");
        Require.AtMost(count, MostBunches, "The number of bunches in a train", "Give the count of bunches; that of particles is Intensity.");
        Require.Positive(spacing, "The spacing of a train", "buckets");
        return Fill(Enumerable.Range(0, count).Select(i => (int)Math.Min(int.MaxValue, Bucket + (long)i * spacing)));
    }

    /// <summary>A bunch like this one in each of the buckets, for any filling pattern.</summary>
    public IReadOnlyList<Bunch> Fill(params IEnumerable<int> buckets)
    {
        int[] filled = [.. Require.Given(buckets, "The list of buckets").Take(MostBunches + 1)];
        if (filled.Length > MostBunches)
        {
            throw new InputException(Invariant($"The list of buckets to fill is longer than the limit of {MostBunches:N0}. List each bucket once."));
        }

        return new ValueList<Bunch>(filled.Select(bucket => this with { Bucket = bucket }));
    }

    /// <inheritdoc/>
    public override string ToString() => Format.Tree(
        Invariant($"Bunch in bucket {Bucket}: {Format.Plain(Intensity)} particles as {Format.Count(Macroparticles, "macroparticle")}"),
        new[]
        {
            Distribution?.ToString() + (QuietStart ? ", quiet start" : "") + (MatchedTo is null ? "" : ", matched to another ring"),
            PhaseOffset == 0 && EnergyOffset == 0 ? null : $"Offsets: {Format.Plain(PhaseOffset, "rad")}, {Format.Quantity(EnergyOffset, "eV")}",
            Transverse?.ToString(),
        }.OfType<string>());

    /// <summary>This bunch with a random start, unless the user has chosen.</summary>
    internal Bunch WithRandomDefault() => this with { QuietStart = quietStart ?? false };

    internal void Validate()
    {
        Require.Given(Distribution, "The distribution of a bunch");
        Require.NotNegative(Intensity, "The intensity of a bunch");
        Require.Positive(Macroparticles, "The number of macroparticles of a bunch");
        Require.NotNegative(Bucket, "The bucket of a bunch");
        Require.Finite(PhaseOffset, "The phase offset of a bunch", "rad");
        Require.Finite(EnergyOffset, "The energy offset of a bunch", "eV");
    }
}
