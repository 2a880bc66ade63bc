namespace Blond;

/// <summary>The transverse emittances with which a bunch starts. They are rms values, without π.</summary>
/// <remarks>In tracking they follow the ramp, the radiation and the scattering, and <c>Probe.Transverse</c> shows them.</remarks>
public sealed record Transverse
{
    /// <summary>Far above any beam's emittance in m, and below most that are given in µm or nm by mistake.</summary>
    private const double MostEmittance = 0.05;

    /// <summary>In m; null for the equilibrium.</summary>
    private readonly double? x, y;
    private readonly bool isNormalized;

    private Transverse(double? x, double? y, bool isNormalized)
    {
        RequireEmittance(x, "The horizontal emittance");
        RequireEmittance(y, "The vertical emittance");
        this.x = x;
        this.y = y;
        this.isNormalized = isNormalized;
    }

    /// <summary>κ. If it is given, the sum of the two emittances is shared after every turn so that ε_y = κε_x.</summary>
    public double? Coupling
    {
        get;
        init
        {
            Require.Positive(value ?? 1, "The coupling of the emittances");
            field = value;
        }
    }

    /// <summary>From ε_x and ε_y in m.</summary>
    public static Transverse Geometric(double x, double y) => new(x, y, isNormalized: false);

    /// <summary>From βγε_x and βγε_y in m.</summary>
    public static Transverse Normalized(double x, double y) => new(x, y, isNormalized: true);

    /// <summary>Those at which the ring's radiation and scattering balance, with ε_y/ε_x as the coupling.</summary>
    public static Transverse Equilibrium(double coupling) => new(x: null, y: null, isNormalized: false) { Coupling = coupling };

    /// <inheritdoc/>
    public override string ToString()
    {
        var sizes = x is null
            ? "in equilibrium"
            : $"{Format.Quantity(x.Value, "m")} and {Format.Quantity(y!.Value, "m")}{(isNormalized ? ", normalized" : "")}";
        return $"Transverse emittances: {sizes}{(Coupling is { } coupling ? $", coupling {Format.Plain(coupling)}" : "")}";
    }

    /// <summary>Those of a bunch, which scattering cannot do without.</summary>
    internal static Transverse RequiredOf(Bunch bunch) => bunch.Transverse ?? throw new InputException(
        "Scattering needs the transverse emittances of every bunch, but one has no Transverse. " +
        "Give it Transverse.Normalized(x, y), Transverse.Geometric(x, y) or Transverse.Equilibrium(coupling).");

    /// <summary>The emittances of a bunch of so many particles, with σ_E in eV and an effective length in s.</summary>
    internal Emittances In(FrozenTurn turn, double intensity, double sigmaE, double length)
    {
        if (x is null)
        {
            return Balanced(turn, new ScatteredBunch(intensity, default, sigmaE, length));
        }

        var divisor = isNormalized ? turn.State.Beta * turn.State.Gamma : 1;
        return new Emittances(x.Value / divisor, y!.Value / divisor);
    }

    private static void RequireEmittance(double? emittance, string what)
    {
        Require.Positive(emittance ?? 1, what, "m");
        if (emittance > MostEmittance)
        {
            throw new InputException($"{what} is {Format.Plain(emittance.Value, "m")}, far more than any ring holds. Give it in m, as 2e-6 for 2 µm.");
        }
    }

    /// <summary>Solves (α_x + κα_y) ε_x = α_x ε0 + (r_x + κr_y) ε_x.</summary>
    private Emittances Balanced(FrozenTurn turn, ScatteredBunch bunch)
    {
        var coupling = Coupling ?? throw new InputException(
            "Transverse.Equilibrium has a Coupling of null, which leaves no vertical emittance. Give a number such as 0.01.");
        var radiation = turn.Radiation ?? throw new InputException(
            "The ring has no radiation, so its transverse emittances have no equilibrium. Use Transverse.Normalized(x, y).");
        var damping = radiation.TransverseAt(turn.Ring, turn.State);
        var dampingOfSum = damping.RateX + coupling * damping.RateY;
        var natural = damping.NaturalEmittance * damping.RateX / dampingOfSum;
        Emittances Grown(double logarithm) => new(natural * Math.Exp(logarithm), coupling * natural * Math.Exp(logarithm));
        if (turn.Ring.Scattering is null || !(bunch.Intensity > 0 && bunch.Length > 0))
        {
            return Grown(0);
        }

        var scattering = new ScatteringRates(turn.Ring);
        double Excess(double logarithm)
        {
            var rates = scattering.At(turn.State, bunch with { Emittances = Grown(logarithm) });
            return Math.Exp(-logarithm) + (rates.X + coupling * rates.Y) / dampingOfSum - 1;
        }

        return Grown(Roots.OfFalling(Excess, start: 0, step: 0.5));
    }
}
