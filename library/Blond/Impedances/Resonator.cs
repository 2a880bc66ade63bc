namespace Blond;

/// <summary>One resonant mode: Z(f) = R/(1 + jQ(f/f_r − f_r/f)). Any Q above zero is allowed.</summary>
/// <remarks>
/// It stands for a higher-order mode (HOM) of a cavity or, with Q near 1, for a broad-band impedance. Its multi-turn wake
/// is kept by default. Fields go as exp(+jωt), so Im Z is positive below the resonance.
/// </remarks>
public sealed record Resonator : ISmoothedWake, IValidated
{
    private const double DecayTimesToVanish = 32;

    /// <summary>Makes a resonator from R in Ω, f_r in Hz and Q.</summary>
    public Resonator(double shuntImpedance, double frequency, double quality)
    {
        (ShuntImpedance, Frequency, Quality) = (shuntImpedance, frequency, quality);
        Validate();
    }

    /// <summary>The shunt impedance R in Ω, by the circuit definition (half the linac value).</summary>
    public double ShuntImpedance { get; init; }

    /// <summary>f_r in Hz, not rad/s.</summary>
    public double Frequency { get; init; }

    /// <summary>The loaded quality factor Q, a pure number.</summary>
    public double Quality { get; init; }

    /// <inheritdoc/>
    public Solver? Solver { get; init; }

    /// <summary>For <c>TwoBeams</c>: +1 if the mode's field is even about the centre of the cavity, and −1 if it is odd.</summary>
    /// <remarks>
    /// The other beam acts like Parity times as many particles of a beam's own. Values in between describe cavities whose phases
    /// partly cancel, and 0 a mode that the beams do not share. It may be left unset only if the mode dies before the other beam comes.
    /// </remarks>
    public double? Parity { get; init; }

    (double Start, double End) ISmoothedWake.Extent => (0, DecayTimesToVanish * DecayTime);

    /// <summary>The time in s in which the slowest part of the wake falls by e.</summary>
    internal double DecayTime => Modes.Max(mode => -1 / mode.Rate.Real);

    /// <summary>One oscillating term above Q = ½, and two decaying ones below.</summary>
    internal ResonantMode[] Modes => ModesIn(stackalloc ResonantMode[2]).ToArray();

    /// <summary>Z in Ω at <paramref name="frequency"/> in Hz, of either sign.</summary>
    public Complex Impedance(double frequency)
    {
        Validate();

        // Multiplied through by f·f_r, because every FFT grid holds f = 0, where f_r/f is infinite.
        var product = frequency * Frequency;
        return ShuntImpedance * product / new Complex(product, Quality * (frequency - Frequency) * (frequency + Frequency));
    }

    /// <inheritdoc/>
    public double Wake(double time)
    {
        Validate();
        var sum = 0.0;
        foreach (var mode in ModesIn(stackalloc ResonantMode[2]))
        {
            sum += time < 0 ? 0 : (mode.Amplitude * Complex.Exp(mode.Rate * time)).Real;
        }

        return time == 0 ? sum / 2 : sum;
    }

    /// <inheritdoc/>
    public override string ToString() =>
        $"Resonator: R = {Format.Quantity(ShuntImpedance, "Ω")}, f_r = {Format.Quantity(Frequency, "Hz")}, Q = {Format.Plain(Quality)}" +
        DescribeParity(Parity);

    void ISmoothedWake.AddTaps(double firstLag, double width, Span<double> taps)
    {
        const int exactEvery = 256;
        foreach (var mode in ModesIn(stackalloc ResonantMode[2]))
        {
            var i = (int)Math.Clamp(Math.Ceiling(-1.5 - firstLag), 0, taps.Length);
            for (; i < taps.Length && firstLag + i < 1.5; i++)
            {
                taps[i] += mode.Smoothed(firstLag + i, width);
            }

            var end = (int)Math.Clamp(2.5 - DecayTimesToVanish / (mode.Rate.Real * width) - firstLag, 0, taps.Length);
            var (step, phasor) = (Complex.Exp(mode.Rate * width), Complex.Zero);
            for (var count = 0; i < end; i++, count++)
            {
                phasor = count % exactEvery == 0 ? mode.FarSmoothed(firstLag + i, width) : phasor * step;
                taps[i] += phasor.Real;
            }
        }
    }

    void IValidated.Validate() => Validate();

    internal static string DescribeParity(double? parity) => parity is { } given ? $", parity {Format.Plain(given)}" : "";

    internal static void ValidateParity(double? parity)
    {
        if (parity is { } given && !(Math.Abs(given) <= 1))
        {
            throw new InputException($"The parity of a resonator is {Format.Plain(given)}, but must lie from −1 to 1. " +
                "Give 1 for a field that is even about the centre of the cavity, or −1 for an odd one.");
        }
    }

    /// <summary>Writes the modes into room for two. A ramp asks for them often.</summary>
    private Span<ResonantMode> ModesIn(Span<ResonantMode> room)
    {
        // At Q = ½ the two terms merge into t·e^{−αt}; a step of 1e-9 aside stays clear of that at no visible cost.
        var q = Math.Abs(Quality - 0.5) < 1e-9 ? 0.5 + 1e-9 : Quality;
        if (q > 0.5)
        {
            room[0] = ResonantMode.Ringing(ShuntImpedance, Frequency, q);
            return room[..1];
        }

        var omega = Math.Tau * Frequency;
        var alpha = omega / (2 * q);
        var kappa = alpha * Math.Sqrt((1 - 2 * q) * (2 * q + 1));
        var (fast, slow) = (-(alpha + kappa), -omega * omega / (alpha + kappa));
        (room[0], room[1]) = (new(-alpha * ShuntImpedance * fast / kappa, fast), new(alpha * ShuntImpedance * slow / kappa, slow));
        return room;
    }

    private void Validate()
    {
        Require.Finite(ShuntImpedance, "The shunt impedance of a resonator", "Ω");
        Require.Positive(Frequency, "The frequency of a resonator", "Hz");
        Require.Positive(Quality, "The quality factor Q of a resonator");
        ValidateParity(Parity);
    }
}
