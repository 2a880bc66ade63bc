namespace Blond;

/// <summary>A curve that is not a constant.</summary>
internal abstract record CurveNode
{
    public virtual IEnumerable<CurveNode> Parts => [this];

    public static string Value(double value, string unit) => unit is "" or "rad" or "/s" ? Format.Plain(value, unit) : Format.Quantity(value, unit);

    public abstract double At(in Instant instant);

    public abstract string Describe(string unit);
}

internal sealed record FunctionNode(Func<double, double> Function) : CurveNode
{
    public override double At(in Instant instant)
    {
        using var knobs = new PresentKnobs(instant.Knobs);
        return Function(instant.Time);
    }

    public override string Describe(string unit) => "a function of time";
}

internal sealed record KnobNode(string Name, double Initial) : CurveNode
{
    public override double At(in Instant instant) => instant.Knobs?.GetValueOrDefault(Name, Initial) ?? Initial;

    public override string Describe(string unit) => $"knob \"{Name}\", at first {Value(Initial, unit)}";
}

internal sealed record CombinedNode(Curve Left, char Operation, Curve Right) : CurveNode
{
    public override IEnumerable<CurveNode> Parts => Left.Parts.Concat(Right.Parts);

    public override double At(in Instant instant) => Operation switch
    {
        '+' => Left.At(instant) + Right.At(instant),
        '-' => Left.At(instant) - Right.At(instant),
        '*' => Left.At(instant) * Right.At(instant),
        _ => Left.At(instant) / Right.At(instant),
    };

    public override string Describe(string unit) => $"({Left}) {Operation} ({Right})";
}

internal sealed record PerTurnNode : CurveNode
{
    private readonly string maker;

    /// <param name="values">One for each turn.</param>
    /// <param name="maker">What the user called to make it.</param>
    public PerTurnNode(ValueList<double> values, string maker)
    {
        Require.Positive(values.Count, $"The number of values of {maker}");
        Require.AllFinite(values.Span, $"The values of {maker}");
        (Values, this.maker) = (values, maker);
    }

    public ValueList<double> Values { get; }

    public override double At(in Instant instant)
    {
        var turn = instant.Turn ?? throw new InputException("A per-turn curve has no value at a time, only at a turn. Use Curve.Linear, or ask the ring with ring.At(turn).");

        // N values drive N turns. Probes and plots of the state after the last see the last value.
        RequireTurn(turn - 1);
        return Values[(int)Math.Min(turn, Values.Count - 1)];
    }

    public void RequireTurn(long turn)
    {
        if (turn >= Values.Count)
        {
            throw new InputException(Invariant(
                $"{maker} has {Format.Count(Values.Count, "value")}, but turn {turn} is needed. Give {turn + 1} values (turn 0 counts), or run fewer turns."));
        }
    }

    public override string Describe(string unit) => $"{Value(Values[0], unit)} to {Value(Values[^1], unit)} in {Format.Count(Values.Count, "value")}, one a turn";
}
