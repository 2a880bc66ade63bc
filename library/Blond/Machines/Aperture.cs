namespace Blond;

/// <summary>
/// A rule by which particles are lost, as at a collimator. Rules act at the end of a turn; a lost particle reads NaN and
/// counts in nothing afterwards.
/// </summary>
public abstract record Aperture
{
    private protected Aperture()
    {
    }

    internal virtual IEnumerable<Curve> Curves => [];

    /// <summary>
    /// Loses particles whose Δt is below <paramref name="min"/> or above <paramref name="max"/>, in s. Either may be infinite.
    /// </summary>
    public static Aperture Time(Curve min, Curve max) => new Cut(InEnergy: false, min, max);

    /// <summary>
    /// Loses particles whose ΔE is below <paramref name="min"/> or above <paramref name="max"/>, in eV. Either may be infinite.
    /// </summary>
    public static Aperture Energy(Curve min, Curve max) => new Cut(InEnergy: true, min, max);

    /// <summary>
    /// Loses particles that are in no bucket, after every turn whose number is a multiple of <paramref name="every"/>.
    /// The buckets include the induced voltage.
    /// </summary>
    public static Aperture Separatrix(long every = 1)
    {
        Require.Positive(every, "The number of turns between tests of the separatrix");
        return new SeparatrixAperture(every);
    }
}

/// <summary>The aperture of <see cref="Aperture.Time"/> and <see cref="Aperture.Energy"/>.</summary>
internal sealed record Cut(bool InEnergy, Curve Min, Curve Max) : Aperture
{
    internal override IEnumerable<Curve> Curves => [Min, Max];

    private string Name => InEnergy ? "energy" : "time";

    private string Unit => InEnergy ? "eV" : "s";

    public (double Min, double Max) At(in Instant instant)
    {
        var (min, max) = (Min.At(instant), Max.At(instant));
        if (!(min <= max))
        {
            throw Empty(min, max, instant);
        }

        return (min, max);
    }

    public override string ToString() => $"Aperture in {Name}: from {Min.Describe(Unit)} to {Max.Describe(Unit)}";

    private InputException Empty(double min, double max, in Instant instant) => new InputException(
        $"The aperture in {Name} runs from {Format.Quantity(min, Unit)} to {Format.Quantity(max, Unit)} at {instant}, " +
        "so nothing could pass. Give the lower end first.");
}

internal sealed record SeparatrixAperture(long Every) : Aperture
{
    public override string ToString() => "Aperture: the separatrix" + (Every == 1 ? "" : $", every {Format.Count(Every, "turn")}");
}
