namespace Blond;

/// <summary>
/// A part of the beam control. It looks at the beam once a turn and shifts the frequency of every RF system;
/// the outputs of all parts in <see cref="Ring.Loops"/> add.
/// </summary>
/// <remarks>
/// Derive from it to make your own. The simulation owns the state, so start, sampling, delay and checkpoints need no code.
/// What is measured at turn n first acts in the kick of turn n + 1.
/// </remarks>
public abstract record BeamLoop
{
    private const int LongestDelay = 1_000_000;

    /// <summary>The first turn in which it measures. Before that its output is 0.</summary>
    public long StartTurn { get; init; }

    /// <summary>The whole turns by which its output is held back, beyond the one that every loop takes.</summary>
    public int Delay { get; init; }

    /// <summary>The time in s between its updates, over which it holds its output. By default it updates in every turn.</summary>
    public double? SamplingPeriod { get; init; }

    /// <summary>
    /// The harmonic at which it measures the beam's phase or length. By default that is the one that holds the beam.
    /// While the curve passes from one of the ring's harmonics to another, the nearest counts.
    /// </summary>
    /// <remarks>Its phases and frequencies still count in the main RF system, the ring's first.</remarks>
    public Curve? Harmonic { get; init; }

    /// <summary>How many numbers it remembers between updates. They start as zeros.</summary>
    public virtual int StateSize => 0;

    /// <summary>A word for it in columns, such as "phase".</summary>
    internal virtual string Word => GetType().Name;

    /// <summary>Its name in a sentence, such as "phase loop".</summary>
    internal string Title => IsBuiltIn ? $"{Word} loop" : $"loop {Word}";

    internal bool IsBuiltIn => GetType().Assembly == typeof(BeamLoop).Assembly;

    /// <summary>The unit of its error; null if it reports none.</summary>
    internal virtual string? ErrorUnit => null;

    internal virtual LoopSight Sight => LoopSight.Profile;

    internal IEnumerable<Curve> Curves => Harmonic is { } harmonic ? OwnCurves.Append(harmonic) : OwnCurves;

    private protected virtual IEnumerable<Curve> OwnCurves => [];

    /// <summary>A system without voltage whose phase is the noise and the modulation on its set point, if it has any.</summary>
    internal virtual RfSystem? Excitation => null;

    /// <summary>
    /// The offset in Hz that this part gives to the frequency of the main RF system.
    /// Other systems follow in proportion to their harmonic.
    /// </summary>
    /// <param name="beam">The beam as it arrives at the main station.</param>
    /// <param name="state"><see cref="StateSize"/> numbers, as the last update left them.</param>
    public abstract double Update(BeamSignals beam, Span<double> state);

    /// <summary>Called in the turns between the updates of a sampled part.</summary>
    internal virtual void Observe(BeamSignals beam, Span<double> state)
    {
    }

    internal virtual void Validate()
    {
        Require.NotNegative(StartTurn, $"The start turn of the {Title}");
        Require.NotNegative(Delay, $"The delay of the {Title}");
        Require.NotNegative(StateSize, $"The state size of the {Title}");
        Require.Positive(SamplingPeriod ?? 1, $"The sampling period of the {Title}", "s");
        if (Delay > LongestDelay)
        {
            throw new InputException(
                $"The delay of the {Title} is {Format.Count(Delay, "turn")}, " +
                $"and the limit is {Format.Count(LongestDelay, "turn")}. To switch it on later, use StartTurn.");
        }

        foreach (var curve in OwnCurves.Where(curve => curve.IsConstant))
        {
            Require.Finite(curve.At(0), $"A gain or set point of the {Title}");
        }
    }

    /// <summary>A heading, the settings that are not null, and the timing, in one line.</summary>
    private protected string Describe(string heading, params string?[] settings)
    {
        string?[] parts =
        [
            .. settings,
            Harmonic is { } harmonic ? $"harmonic {harmonic}" : null,
            StartTurn == 0 ? null : Invariant($"from turn {StartTurn}"),
            Delay == 0 ? null : $"delayed by {Format.Count(Delay, "turn")}",
            SamplingPeriod is { } period ? $"sampled every {Format.Quantity(period, "s")}" : null,
        ];
        return $"{heading}: " + string.Join(", ", parts.OfType<string>());
    }
}

/// <summary>What a loop needs of the particles in a turn. Each includes those before it.</summary>
internal enum LoopSight
{
    Nothing,
    Moments,
    Profile,
}
