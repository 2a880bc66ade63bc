namespace Blond;

/// <summary>
/// How the profile of the beam is turned into the induced voltage of one source. Set it only to override the default, which
/// keeps the multi-turn wake where it matters.
/// </summary>
public sealed record Solver
{
    internal const int MostTurns = 100_000;

    private Solver(SolverKind kind, int? turns = null, double? resolution = null)
    {
        const string turnsKept = "The number of earlier turns that a solver keeps";
        Require.NotNegative(turns ?? 0, turnsKept);
        Require.AtMost(turns ?? 0, MostTurns, turnsKept, "Give a wake that lasts longer as resonators, whose memory is unlimited.");
        Require.Positive(resolution ?? 1, "The frequency resolution of a solver", "Hz");
        Kind = kind;
        Turns = turns;
        Resolution = resolution;
    }

    /// <summary>
    /// For resonators: an exact recursion over the bins, with the whole multi-turn wake, at a cost that does not depend on Q.
    /// </summary>
    public static Solver Phasor { get; } = new(SolverKind.Phasor);

    /// <summary>For a constant Z/n and space charge: the central difference of the profile.</summary>
    public static Solver Derivative { get; } = new(SolverKind.Derivative);

    /// <summary>For resonators: particle by particle, without bins (MuSiC). Serial and slow, so meant as a cross-check.</summary>
    public static Solver Music { get; } = new(SolverKind.Music);

    /// <summary>
    /// Z at the revolution harmonics only: the steady state of a beam that never changes.
    /// It gives no Robinson or coupled-bunch growth.
    /// </summary>
    public static Solver Periodic { get; } = new(SolverKind.Periodic);

    /// <summary>For resonators: the exact voltage of a current that is linear between the bin centres.</summary>
    public static Solver SemiAnalytic { get; } = new(SolverKind.SemiAnalytic);

    /// <summary>The default for a resistive wall: its poles, in the recursion of the phasor.</summary>
    internal static Solver WallPoles { get; } = new(SolverKind.WallPoles);

    /// <summary>The default for an impedance table: fitted poles, and the remainder at the revolution harmonics.</summary>
    internal static Solver TablePoles { get; } = new(SolverKind.TablePoles);

    internal SolverKind Kind { get; }

    internal int? Turns { get; }

    internal double? Resolution { get; }

    /// <summary>For any source with a wake: convolution with the wake, averaged over the bins.</summary>
    /// <param name="turns">The number of earlier turns kept for the multi-turn wake; by default as many as matter.</param>
    public static Solver TimeDomain(int? turns = null) => new(SolverKind.TimeDomain, turns);

    /// <summary>For any source: the product of Z and the beam's spectrum.</summary>
    /// <param name="resolution">The largest frequency step allowed, in Hz; by default refined until the voltage settles.</param>
    /// <param name="turns">The number of earlier turns kept for the multi-turn wake; by default as many as matter.</param>
    public static Solver FrequencyDomain(double? resolution = null, int? turns = null) =>
        new(SolverKind.FrequencyDomain, turns, resolution);

    /// <inheritdoc/>
    public override string ToString()
    {
        if (Kind is not (SolverKind.TimeDomain or SolverKind.FrequencyDomain))
        {
            return $"Solver.{Kind}";
        }

        string?[] arguments =
        [
            Resolution is { } step ? $"resolution: {Format.Plain(step)}" : null,
            Turns is { } kept ? Invariant($"turns: {kept}") : null,
        ];
        return $"Solver.{Kind}({string.Join(", ", arguments.OfType<string>())})";
    }
}

internal enum SolverKind
{
    Phasor,
    SemiAnalytic,
    Music,
    Derivative,
    TimeDomain,
    FrequencyDomain,
    Periodic,
    WallPoles,
    TablePoles,
}
