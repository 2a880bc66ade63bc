namespace Blond;

/// <summary>Steers the RF towards the beam, which damps the dipole motion: Δω = −g (φ − set point), with φ the phase of the beam's RF component, positive when late.</summary>
public sealed record PhaseLoop : BeamLoop
{
    private const int PhaseSum = 0, PhaseCount = 1, LastError = 2, LastOutput = 3;

    /// <summary>Makes the loop from its gain g in 1/s.</summary>
    public PhaseLoop(Curve gain) => Gain = gain;

    /// <summary>g in 1/s. Positive is right on both sides of transition, and 4πf_s0 damps fastest.</summary>
    public Curve Gain { get; init; }

    /// <summary>The beam phase that it aims at, in rad of the main system.</summary>
    public Curve SetPoint { get; init; }

    /// <summary>Noise that is added to the set point.</summary>
    public Noise? Noise { get; init; }

    /// <summary>A sinusoid that is added to the set point.</summary>
    public Modulation? Modulation { get; init; }

    /// <summary>Which part of the beam it sees; all of it by default.</summary>
    public PhaseWindow? Window { get; init; }

    /// <summary>A filter on its output; none by default.</summary>
    public PhaseFilter? Filter { get; init; }

    /// <inheritdoc/>
    public override int StateSize => 4;

    internal override string Word => "phase";

    internal override string ErrorUnit => "rad";

    private protected override IEnumerable<Curve> OwnCurves => [Gain, SetPoint, .. Noise?.Curves ?? [], .. Modulation?.Curves ?? []];

    internal override RfSystem? Excitation => Noise is null && Modulation is null ? null : new(1, 0) { Noise = Noise, Modulation = Modulation };

    /// <inheritdoc/>
    public override double Update(BeamSignals beam, Span<double> state)
    {
        Observe(beam, state);
        var (signals, now) = (LoopSignals.Of(beam), beam.Design.Instant);
        var error = signals.Error = state[PhaseSum] / state[PhaseCount] - SetPoint.FiniteAt(now, "The set point of the phase loop") - signals.ExcitationOf(this);
        var (b0, b1, a1) = Filter is { } filter ? (filter.B0, filter.B1, filter.A1) : (1, 0, 0);
        var output = a1 * state[LastOutput] - GainAt(now) * (b0 * error + b1 * state[LastError]);
        (state[PhaseSum], state[PhaseCount], state[LastError], state[LastOutput]) = (0, 0, error, output);
        return output / Math.Tau;
    }

    /// <inheritdoc/>
    public override string ToString() => Describe(
        "Phase loop", $"gain {Gain.Describe("/s")}", SetPoint == default ? null : $"set point {SetPoint.Describe("rad")}", Noise?.ToString(), Modulation?.ToString(), Window?.ToString(), Filter?.ToString());

    /// <summary>g in 1/s.</summary>
    internal double GainAt(in Instant instant) => Gain.FiniteAt(instant, "The gain of the phase loop");

    internal override void Observe(BeamSignals beam, Span<double> state)
    {
        state[PhaseSum] += LoopSignals.Of(beam).PhaseFor(this, steers: GainAt(beam.Design.Instant) != 0);
        state[PhaseCount]++;
    }

    internal override void Validate()
    {
        base.Validate();
        Window?.Validate();
        Filter?.Validate();
    }
}

/// <summary>The weight exp(rate · Δt) from a start to an end, and 0 outside, with which a phase loop sees the beam.</summary>
public sealed record PhaseWindow
{
    /// <summary>Makes a window from its ends in s, which may be infinite, and its rate in 1/s.</summary>
    public PhaseWindow(double start, double end, double rate = 0)
    {
        (Start, End, Rate) = (start, end, rate);
        Validate();
    }

    /// <summary>The earliest Δt in s.</summary>
    public double Start { get; init; }

    /// <summary>The latest Δt in s.</summary>
    public double End { get; init; }

    /// <summary>κ in 1/s. A negative one favours the first bunches.</summary>
    public double Rate { get; init; }

    /// <inheritdoc/>
    public override string ToString() => $"window from {Format.Quantity(Start, "s")} to {Format.Quantity(End, "s")}" + (Rate == 0 ? "" : $" with a rate of {Format.Plain(Rate, "/s")}");

    internal void Validate()
    {
        Require.Finite(Rate, "The rate of a phase window", "/s");
        if (!(Start < End))
        {
            throw new InputException($"The phase loop's {this} is empty. Give its start first, both as values of Δt in s.");
        }
    }
}

/// <summary>The filter u_k = a1 u_{k−1} − g (b0 ε_k + b1 ε_{k−1}) of a phase loop, stepped at each update k.</summary>
public sealed record PhaseFilter
{
    /// <summary>Makes a filter from its coefficients, which are pure numbers.</summary>
    public PhaseFilter(double b0, double b1, double a1)
    {
        (B0, B1, A1) = (b0, b1, a1);
        Validate();
    }

    /// <summary>The weight of the present error.</summary>
    public double B0 { get; init; }

    /// <summary>The weight of the error before.</summary>
    public double B1 { get; init; }

    /// <summary>The weight of the output before.</summary>
    public double A1 { get; init; }

    /// <inheritdoc/>
    public override string ToString() => $"filter b0 = {Format.Plain(B0, digits: 9)}, b1 = {Format.Plain(B1, digits: 9)}, a1 = {Format.Plain(A1, digits: 9)}";

    internal void Validate() => Require.AllFinite([B0, B1, A1], "The coefficients of a phase filter");
}
