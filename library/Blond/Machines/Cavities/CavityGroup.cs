namespace Blond;

/// <summary>Identical cavities, each with its generator and loops. One of them is simulated.</summary>
public sealed record CavityGroup
{
    /// <summary>Makes a group of <paramref name="count"/> cavities.</summary>
    public CavityGroup(Cavity cavity, int count = 1)
    {
        Cavity = cavity;
        Count = count;
        Validate();
    }

    /// <summary>One of its cavities.</summary>
    public Cavity Cavity { get; init; }

    /// <summary>How many there are.</summary>
    public int Count { get; init; }

    /// <summary>
    /// The loops, whose currents add. Without any, the generator gives what holds the set point when there is no beam.
    /// </summary>
    public IReadOnlyList<CavityLoop> Loops { get; init => field = new ValueList<CavityLoop>(value); } = ValueList<CavityLoop>.Empty;

    /// <summary>The group's share of the system's voltage. The groups without one divide the rest by their counts.</summary>
    public double? Share { get; init; }

    /// <summary>The greatest forward (klystron) power per cavity, in W. At the limit the current keeps its phase.</summary>
    public double? PowerLimit { get; init; }

    /// <summary>The factor by which the transmitter errs; 1 by default.</summary>
    public double TransmitterGain { get; init; } = 1;

    /// <inheritdoc/>
    public override string ToString()
    {
        var share = Share is null ? "" : $"; {Format.Percent(Share.Value)} of the voltage";
        var limit = PowerLimit is null ? "" : $"; at most {Format.Quantity(PowerLimit.Value, "W")} each";
        var gain = TransmitterGain == 1 ? "" : $"; transmitter gain {Format.Plain(TransmitterGain)}";
        var heading = Invariant($"{Count} × {Cavity}{share}{limit}{gain}");
        return Format.Tree(heading, Loops.Select(loop => loop?.ToString() ?? "null"));
    }

    internal void Validate()
    {
        Require.Given(Cavity, "The cavity of a group");
        Require.Positive(Count, "The number of cavities in a group");
        Require.NotNegative(Share ?? 0, "The share of a group of cavities");
        Require.Positive(PowerLimit ?? 1, "The power limit of a cavity", "W");
        Require.NotNegative(TransmitterGain, "The gain of a transmitter");
        foreach (var loop in Loops)
        {
            Require.Given(loop, "A loop of a group of cavities").Validate(Cavity);
        }
    }
}
