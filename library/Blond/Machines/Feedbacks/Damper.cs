using MathNet.Numerics.LinearAlgebra;

namespace Blond;

/// <summary>A bunch-by-bunch damper with a FIR filter: each bucket gets the voltage u_n = g Σ c_k x_{n−d−kD}, from its own centroids x of earlier turns.</summary>
/// <remarks>The history of a bucket starts filled with its first reading.</remarks>
public sealed record Damper : BunchFeedback, IValidated
{
    private const int MostTurns = 1_000_000;

    /// <summary>Makes one from its taps c_k in V/s, which must sum to zero.</summary>
    public Damper(IEnumerable<double> taps)
    {
        Taps = new ValueList<double>(taps);
        ((IValidated)this).Validate();
    }

    /// <summary>c_k in V/s, the latest reading first.</summary>
    public IReadOnlyList<double> Taps { get; init => field = new ValueList<double>(value); }

    /// <summary>d, the turns from a reading to the first tap; 1 by default.</summary>
    public int Delay { get; init; } = 1;

    /// <summary>D, the turns between two taps; 1 by default.</summary>
    public int Stride { get; init; } = 1;

    /// <summary>g, a pure number; 1 by default. Use it to switch the damper on and off.</summary>
    public Curve Gain { get; init; } = 1;

    /// <summary>The most voltage of either sign, in V; none by default.</summary>
    public double? VoltageLimit { get; init; }

    private int Memory => Delay + (Taps.Count - 1) * Stride + 1;

    /// <summary>The taps of least norm that damp a ring's bunches at a given rate at turn 0, and leave their frequency alone. They span about one synchrotron period.</summary>
    /// <param name="ring">Its impedance is ignored.</param>
    /// <param name="rate">Of the amplitude, in 1/s.</param>
    /// <param name="taps">How many; three or more.</param>
    /// <param name="delay">In turns.</param>
    /// <param name="frequency">The bunches' frequency in Hz; by default f_s0. A flat well needs it.</param>
    public static Damper Design(Ring ring, double rate, int taps = 8, int delay = 1, double? frequency = null)
    {
        Require.Positive(rate, "The rate of a damper", "/s");
        Require.AtMost(taps, MostTurns, "The number of taps of a damper", "Give fewer; they are spread over a synchrotron period.");
        Require.AtMost(delay, MostTurns, "The delay of a damper", "Give it in turns.");
        if (taps < 3)
        {
            throw new InputException($"A damper cannot be designed with {Format.Count(taps, "tap")}: its gain, its phase and a sum of zero take three. Give 3 or more.");
        }

        var turn = new FrozenTurn(new Cycle(Require.Given(ring, "The ring")));
        var period = turn.State.RevolutionPeriod;
        var tune = Well.Bare(turn, 0).DipoleFrequency(frequency) * period;
        if (rate * period > 1)
        {
            throw new InputException($"A damper cannot reach {Format.Plain(rate, "/s", 4)}, which is faster than a turn. Give a rate in 1/s below about {Format.Plain(tune / period / 2, digits: 3)}.");
        }

        var shape = new Damper([1, -1]) { Delay = delay, Stride = (int)Math.Clamp(Math.Round(1 / (tune * taps)), 1, MostTurns) };
        var exponent = new Complex(-rate * period, 2 * Math.Asin(Math.PI * tune));
        var wanted = (Complex.Pow(2 * Complex.Sinh(exponent / 2), 2) + Math.Pow(Math.Tau * tune, 2)) / Coupling(turn);
        var rows = CreateMatrix.Dense(3, taps, (row, k) => Complex.Exp(-exponent * (delay + (double)k * shape.Stride)) is var z && row == 0 ? 1 : row == 1 ? z.Real : z.Imaginary);
        var damper = shape with { Taps = [.. rows.TransposeThisAndMultiply(rows.TransposeAndMultiply(rows).Solve(CreateVector.Dense([0, wanted.Real, wanted.Imaginary])))] };
        ((IValidated)damper).Validate();
        if (rate > tune / period / 2)
        {
            Host.Warn(new Warning("damper-too-fast", $"The damper's rate of {Format.Plain(rate, "/s", 4)} is more than half the frequency of {Format.Quantity(tune / period, "Hz", 4)}, " +
                "so another of its modes may be slower, or grow. Lower it, or check by tracking."));
        }

        return damper;
    }

    /// <inheritdoc/>
    public override int StateSize(int buckets) => checked(buckets * (Memory + 1));

    /// <inheritdoc/>
    public override void Update(RingState ring, ReadOnlySpan<double> centroids, Span<double> state, Span<double> volts)
    {
        var taps = ((ValueList<double>)Taps).Span;
        var (gain, limit, memory) = (Gain.FiniteAt(ring.Instant, "The gain of a damper"), VoltageLimit ?? double.PositiveInfinity, Memory);
        var now = (int)(ring.Turn % memory);
        for (var bucket = 0; bucket < centroids.Length; bucket++)
        {
            // The first reading, and then the others as distances from it: far down the ring, Δt itself would drown them in what the taps fail to cancel.
            var own = state.Slice(bucket * (memory + 1), memory + 1);
            own[memory] = own[memory] == 0 ? (centroids[bucket] == 0 ? double.Epsilon : centroids[bucket]) : own[memory];
            own[now] = centroids[bucket] - own[memory];
            var (sum, at) = (0.0, now - Delay);
            foreach (var tap in taps)
            {
                at += at < 0 ? memory : 0;
                (sum, at) = (sum + tap * own[at], at - Stride);
            }

            volts[bucket] = Math.Clamp(gain * sum, -limit, limit);
        }
    }

    /// <inheritdoc/>
    public override string ToString() => Invariant($"Damper: {Format.Count(Taps.Count, "tap")} of up to {Format.Plain(Taps.Max(Math.Abs), "V/s", 4)}, delay {Delay}, stride {Stride}, gain {Gain}") +
        (VoltageLimit is { } limit ? $", at most {Format.Quantity(limit, "V")}" : "");

    void IValidated.Validate()
    {
        Require.AllFinite(((ValueList<double>)Taps).Span, "The taps of a damper");
        Require.Positive(Taps.Count, "The number of taps of a damper");
        Require.NotNegative(Delay, "The delay of a damper", "turns");
        Require.Positive(Stride, "The stride of a damper", "turns");
        Require.Positive(VoltageLimit ?? 1, "The voltage limit of a damper", "V");
        if (Math.Abs(Taps.Sum()) > 1e-6 * Taps.Sum(Math.Abs))
        {
            throw new InputException($"The taps of a damper sum to {Format.Plain(Taps.Sum(), "V/s")}, so it would kick a bunch that is at rest. Take their mean from each.");
        }

        if (Delay + (Taps.Count - 1.0) * Stride > MostTurns)
        {
            throw new InputException(Invariant($"A damper reaches back {Delay + (Taps.Count - 1.0) * Stride:N0} turns, and the limit is {MostTurns:N0}. Give its delay and stride in turns, and its frequency in Hz."));
        }
    }

    /// <summary>qTη/(β²E) in s/V, of z − 2 + 1/z + (2πQ_s)² = qTηH(z)/(β²E).</summary>
    internal static double Coupling(FrozenTurn turn) => turn.Ring.Species.Charge * turn.State.RevolutionPeriod * turn.State.SlipFactor / (turn.State.Beta * turn.State.Momentum);

    /// <summary>H(z) in V/s at unit gain, given ln z.</summary>
    internal Complex Filter(Complex exponent) => Taps.Select((tap, k) => tap * Complex.Exp(-exponent * (Delay + k * Stride))).Aggregate(Complex.Add);

    /// <summary>In 1/s and to first order, for bunches of a frequency in Hz.</summary>
    internal double DampingRate(FrozenTurn turn, double frequency, double gain)
    {
        var advance = 2 * Math.Asin(Math.PI * frequency * turn.State.RevolutionPeriod);
        return -gain * Coupling(turn) * Filter(new(0, advance)).Imaginary / (2 * turn.State.RevolutionPeriod * Math.Sin(advance));
    }
}
