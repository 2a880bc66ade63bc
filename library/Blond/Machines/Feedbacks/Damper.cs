using MathNet.Numerics.LinearAlgebra;

namespace Blond;

/// <summary>
/// A bunch-by-bunch damper with a FIR filter: each bucket gets the voltage u_n = g Σ c_k x_{n−d−kD},
/// from its own centroids x of earlier turns.
/// </summary>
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

    /// <summary>How many readings of a bucket it keeps: from the present one back to that of the last tap.</summary>
    internal int Memory => Delay + (Taps.Count - 1) * Stride + 1;

    /// <summary>
    /// The taps of least norm that damp a ring's bunches at a given rate at turn 0, and leave their frequency alone.
    /// They span about one synchrotron period.
    /// </summary>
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
            throw new InputException(
                $"A damper cannot be designed with {Format.Count(taps, "tap")}: its gain, its phase and a sum of zero take three. " +
                "Give 3 or more.");
        }

        var turn = new FrozenTurn(new Cycle(Require.Given(ring, "The ring")));
        var period = turn.State.RevolutionPeriod;
        var tune = Well.Bare(turn, 0).DipoleFrequency(frequency) * period;
        var highestSafeRate = tune / period / 2;
        if (rate * period > 1)
        {
            throw new InputException(
                $"A damper cannot reach {Format.Plain(rate, "/s", 4)}, which is faster than a turn. " +
                $"Give a rate in 1/s below about {Format.Plain(highestSafeRate, digits: 3)}.");
        }

        // The taps would have to make up for all the damping within the delay, by a factor that no double holds.
        const double mostDampingTimes = 300;
        if (rate * period * delay > mostDampingTimes)
        {
            throw new InputException(
                $"A damper cannot reach {Format.Plain(rate, "/s", 4)} with a delay of {Format.Count(delay, "turn")}. Shorten the delay.");
        }

        // A bunch shall move as zⁿ with z = exp(exponent). The equation at Coupling gives the H(z) that makes it do so.
        var exponent = new Complex(-rate * period, 2 * Math.Asin(Math.PI * tune));
        var wantedFilter = (Complex.Pow(2 * Complex.Sinh(exponent / 2), 2) + Math.Pow(Math.Tau * tune, 2)) / Coupling(turn);
        var stride = (int)Math.Clamp(Math.Round(1 / (tune * taps)), 1, MostTurns);

        // The constructor would judge the taps before it knows the delay and the stride, so they are put in afterwards.
        var timing = new Damper([1, -1]) { Delay = delay, Stride = stride };
        var damper = timing with { Taps = timing.TapsOfLeastNorm(taps, exponent, wantedFilter) };
        ((IValidated)damper).Validate();
        if (rate > highestSafeRate)
        {
            Host.Warn(new Warning(
                WarningCode.DamperTooFast,
                $"The damper's rate of {Format.Plain(rate, "/s", 4)} is more than half the frequency of " +
                $"{Format.Quantity(tune / period, "Hz", 4)}, so another of its modes may be slower, or grow. " +
                "Lower it, or check by tracking."));
        }

        return damper;
    }

    /// <inheritdoc/>
    public override int StateSize(int buckets) => checked(buckets * (Memory + 1));

    /// <inheritdoc/>
    public override void Update(RingState ring, ReadOnlySpan<double> centroids, Span<double> state, Span<double> volts)
    {
        var taps = ((ValueList<double>)Taps).Span;
        var gain = Gain.FiniteAt(ring.Instant, "The gain of a damper");
        var limit = VoltageLimit ?? double.PositiveInfinity;
        var memory = Memory;
        var now = (int)(ring.Turn % memory);
        for (var bucket = 0; bucket < centroids.Length; bucket++)
        {
            // A bucket's state is a circular buffer of its readings, followed by its first reading. The buffer holds distances
            // from that first reading: far down the ring, Δt itself would drown them in what the taps fail to cancel.
            var readings = state.Slice(bucket * (memory + 1), memory + 1);
            ref var firstReading = ref readings[memory];
            if (firstReading == 0)
            {
                // Zero stands for a bucket that has not been read yet, so a reading of zero is kept as the smallest number.
                firstReading = centroids[bucket] == 0 ? double.Epsilon : centroids[bucket];
            }

            readings[now] = centroids[bucket] - firstReading;
            var sum = 0.0;
            var at = now - Delay;
            foreach (var tap in taps)
            {
                if (at < 0)
                {
                    at += memory;
                }

                sum += tap * readings[at];
                at -= Stride;
            }

            volts[bucket] = Math.Clamp(gain * sum, -limit, limit);
        }
    }

    /// <inheritdoc/>
    public override string ToString()
    {
        var taps = $"{Format.Count(Taps.Count, "tap")} of up to {Format.Plain(Taps.Max(Math.Abs), "V/s", 4)}";
        var limit = VoltageLimit is null ? "" : $", at most {Format.Quantity(VoltageLimit.Value, "V")}";
        return Invariant($"Damper: {taps}, delay {Delay}, stride {Stride}, gain {Gain}{limit}");
    }

    void IValidated.Validate()
    {
        Require.AllFinite(((ValueList<double>)Taps).Span, "The taps of a damper");
        Require.Positive(Taps.Count, "The number of taps of a damper");
        Require.NotNegative(Delay, "The delay of a damper", "turns");
        Require.Positive(Stride, "The stride of a damper", "turns");
        Require.Positive(VoltageLimit ?? 1, "The voltage limit of a damper", "V");
        if (Math.Abs(Taps.Sum()) > 1e-6 * Taps.Sum(Math.Abs))
        {
            throw new InputException(
                $"The taps of a damper sum to {Format.Plain(Taps.Sum(), "V/s")}, so it would kick a bunch that is at rest. " +
                "Take their mean from each.");
        }

        var turnsBack = Delay + (Taps.Count - 1.0) * Stride;
        if (turnsBack > MostTurns)
        {
            throw new InputException(
                Invariant($"A damper reaches back {turnsBack:N0} turns, and the limit is {MostTurns:N0}. ") +
                "Give its delay and stride in turns, and its frequency in Hz.");
        }
    }

    /// <summary>qTη/(β²E) in s/V, of z − 2 + 1/z + (2πQ_s)² = qTηH(z)/(β²E).</summary>
    internal static double Coupling(FrozenTurn turn) => turn.Ring.Species.Charge * turn.State.DriftPerEnergy;

    /// <summary>H(z) in V/s at unit gain, given ln z.</summary>
    internal Complex Filter(Complex exponent) =>
        Taps.Select((tap, k) => tap * Complex.Exp(-exponent * (Delay + k * Stride))).Aggregate(Complex.Add);

    /// <summary>In 1/s and to first order, for bunches of a frequency in Hz.</summary>
    internal double DampingRate(FrozenTurn turn, double frequency, double gain)
    {
        var period = turn.State.RevolutionPeriod;
        var advance = 2 * Math.Asin(Math.PI * frequency * period);
        var filter = Filter(new Complex(0, advance));
        return -gain * Coupling(turn) * filter.Imaginary / (2 * period * Math.Sin(advance));
    }

    /// <summary>Taps for this delay and stride that sum to zero, and give the wanted H(z) in V/s at ln z = exponent.</summary>
    private double[] TapsOfLeastNorm(int count, Complex exponent, Complex wantedFilter)
    {
        // Three linear conditions A c = b: on the sum of the taps, on Re H and on Im H.
        var conditions = CreateMatrix.Dense<double>(3, count);
        for (var k = 0; k < count; k++)
        {
            var weight = Complex.Exp(-exponent * (Delay + (double)k * Stride));
            conditions[0, k] = 1;
            conditions[1, k] = weight.Real;
            conditions[2, k] = weight.Imaginary;
        }

        var wanted = CreateVector.Dense([0, wantedFilter.Real, wantedFilter.Imaginary]);

        // The solution of least norm is c = Aᵀ (A Aᵀ)⁻¹ b.
        var multipliers = conditions.TransposeAndMultiply(conditions).Solve(wanted);
        return [.. conditions.TransposeThisAndMultiply(multipliers)];
    }
}
