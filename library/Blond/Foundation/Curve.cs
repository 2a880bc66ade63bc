using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>A quantity against time, in that quantity's unit. A number converts to a constant curve; the default is zero.</summary>
public readonly record struct Curve
{
    private readonly double constant;
    private readonly CurveNode? node;

    private Curve(double constant) => this.constant = constant;

    internal Curve(CurveNode node) => this.node = node;

    /// <summary>Whether the value is the same at every time and turn.</summary>
    internal bool IsConstant => node is null;

    /// <summary>Null for a constant.</summary>
    internal CurveNode? Node => node;

    /// <summary>The tables, functions and knobs that the curve is made of.</summary>
    internal IEnumerable<CurveNode> Parts => node?.Parts ?? [];

    /// <summary>A constant curve.</summary>
    public static implicit operator Curve(double value) => new(value);

    /// <summary>The sum at each time.</summary>
    public static Curve operator +(Curve left, Curve right) => Combine(left, '+', right);

    /// <summary>The difference at each time.</summary>
    public static Curve operator -(Curve left, Curve right) => Combine(left, '-', right);

    /// <summary>The product at each time.</summary>
    public static Curve operator *(Curve left, Curve right) => Combine(left, '*', right);

    /// <summary>The quotient at each time.</summary>
    public static Curve operator /(Curve left, Curve right) => Combine(left, '/', right);

    /// <summary>The curve with its sign reversed.</summary>
    public static Curve operator -(Curve curve) => Combine(0, '-', curve);

    /// <summary>Straight lines between nodes at rising <paramref name="times"/> in s. The end values hold outside them.</summary>
    public static Curve Linear(IEnumerable<double> times, IEnumerable<double> values) => new(new TableNode(new(times), new(values), smooth: false));

    /// <summary>A monotone cubic (PCHIP) through nodes at rising <paramref name="times"/> in s: it keeps plateaus flat and never overshoots.</summary>
    public static Curve Smooth(IEnumerable<double> times, IEnumerable<double> values) => new(new TableNode(new(times), new(values), smooth: true));

    /// <summary>A smooth change, 3z² − 2z³, from one value to another between two times in s, with a plateau on each side.</summary>
    public static Curve Step(double start, double end, double from, double to)
    {
        Require.Finite(start, "The start of a step", "s");
        Require.Positive(end - start, "The duration of a step (its end minus its start)", "s");
        return Smooth([2 * start - end, start, end, 2 * end - start], [from, from, to, to]);
    }

    /// <summary>A function of the time in s. It must be pure, since it is called ahead of the beam and more than once.</summary>
    public static Curve Of(Func<double, double> function) => new(new FunctionNode(Require.Given(function, "The function of a curve")));

    /// <summary>Entry n is the value at turn n. A ramp of N turns needs N + 1 entries.</summary>
    public static Curve PerTurn(IEnumerable<double> values) => new(new PerTurnNode(new(values), "Curve.PerTurn"));

    /// <summary>A value that a script changes during a run, with <c>simulation.Set(name, value)</c>.</summary>
    public static Curve Knob(string name, double initial)
    {
        Require.Finite(initial, $"The initial value of knob \"{Require.Given(name, "The name of a knob")}\"");
        return new(new KnobNode(name, initial));
    }

    /// <summary>The value at <paramref name="time"/> in s.</summary>
    /// <remarks>In a loop, element, source, function or probe that a simulation calls, a knob gives its present value.
    /// In the script itself it gives its initial one. An action of <c>Every</c> is refused if the two differ.</remarks>
    public double At(double time)
    {
        if (node is null)
        {
            return constant;
        }

        var value = node.At(new Instant(time, Turn: null, PresentKnobs.Values));
        if (PresentKnobs.IsInAction && !value.Equals(node.At(new Instant(time, Turn: null))))
        {
            throw new InputException($"An action of Every reads a curve ({this}) at a time, but a knob in it has been turned. " +
                "For its present value write curve.At(simulation.State); for the initial one, read it before the run.");
        }

        return value;
    }

    /// <inheritdoc/>
    public override string ToString() => Describe("");

    internal double At(in Instant instant) => node is null ? constant : node.At(instant);

    /// <summary>The value, which is refused unless it is finite. <paramref name="what"/> is the subject of the refusal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double FiniteAt(in Instant instant, string what)
    {
        var value = At(instant);
        return double.IsFinite(value) ? value : throw NotFinite(value, instant, what);
    }

    internal string Describe(string unit) => node?.Describe(unit) ?? CurveNode.Value(constant, unit);

    private static InputException NotFinite(double value, in Instant instant, string what) =>
        new($"{what} is {Format.Plain(value)} at {instant}, which is not a finite number. Check the curve or file that it comes from.");

    private static Curve Combine(Curve left, char operation, Curve right)
    {
        var combined = new CombinedNode(left, operation, right);
        return left.IsConstant && right.IsConstant ? combined.At(default) : new Curve(combined);
    }
}

/// <summary>Where a curve is read: the time in s, and the turn, the knobs' values and the revolution period in s where there are any.</summary>
internal readonly record struct Instant(double Time, long? Turn, Dictionary<string, double>? Knobs = null, double Period = 0)
{
    public override string ToString() => Turn is { } turn ? Invariant($"turn {turn} ({Format.Quantity(Time, "s")})") : Format.Quantity(Time, "s");
}
