namespace Blond;

/// <summary>A wake given at rising delays. It is linear between them and zero outside, and may start before t = 0.</summary>
/// <remarks>A first row at t = 0 holds w(0⁺), not its half: the library halves it where a charge meets its own wake.</remarks>
public sealed record WakeTable : ISmoothedWake, IIntegrableWake
{
    private readonly ValueList<double> times, values;

    /// <summary>Makes a table from delays in s and the wake in V/C, positive where a charge loses energy.</summary>
    public WakeTable(IEnumerable<double> times, IEnumerable<double> values)
    {
        (this.times, this.values) = (new(times), new(values));
        Require.SameCount(Times.Count, "times", Values.Count, "values", "A wake table");
        if (Times.Count < 2)
        {
            throw new InputException($"A wake table has {Format.Count(Times.Count, "row")}, too few to interpolate. Give at least two.");
        }

        Require.Rising(this.times.Span, "The times of a wake table", "s");
        Require.AllFinite(this.values.Span, "The values of a wake table");
    }

    /// <summary>The nodes in s behind the source.</summary>
    public IReadOnlyList<double> Times => times;

    /// <summary>w in V/C at the nodes.</summary>
    public IReadOnlyList<double> Values => values;

    /// <inheritdoc/>
    public Solver? Solver { get; init; }

    (double Start, double End) ISmoothedWake.Extent => (times[0], times[^1]);

    /// <summary>Z in Ω at <paramref name="frequency"/> in Hz, of either sign: the exact transform of the straight pieces.</summary>
    public Complex Impedance(double frequency) => StraightPieces.Transform(times.Span, values.Span, frequency);

    /// <inheritdoc/>
    public double Wake(double time) => Interpolation.LinearOrZero(times.Span, values.Span, time) * (time == times[0] || time == times[^1] ? 0.5 : 1);

    /// <inheritdoc/>
    public override string ToString() =>
        $"Wake table: {Format.Count(times.Count, "row")} from {Format.Quantity(times[0], "s")} to {Format.Quantity(times[^1], "s")}, " +
        $"largest |w| {Format.Plain(values.Max(Math.Abs), "V/C")}";

    void ISmoothedWake.AddTaps(double firstLag, double width, Span<double> taps) =>
        WakeTaps.AddFromMoments(((IIntegrableWake)this).Moments, (times[0], times[^1]), firstLag, width, taps);

    WakeMoments IIntegrableWake.Moments(double from, double to) => WakeMoments.OfTable(times.Span, values.Span, from, to);
}
