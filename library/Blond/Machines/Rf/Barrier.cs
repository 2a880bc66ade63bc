using MathNet.Numerics;

namespace Blond;

/// <summary>A curve that follows the revolution period.</summary>
internal abstract record PeriodNode : CurveNode
{
    public sealed override double At(in Instant instant)
    {
        if (!(instant.Period > 0))
        {
            throw new InputException(
                "The harmonics of a barrier follow the revolution period, so they have no value at a time alone. " +
                "Record them with Probe.Rf.");
        }

        return At(instant.Period);
    }

    protected abstract double At(double period);
}

/// <summary>The amplitude of one harmonic of a sine barrier that peaks at 1.</summary>
internal sealed record BarrierAmplitude(int Harmonic, int Highest, double Width) : PeriodNode
{
    public override string Describe(string unit) => $"its share of a barrier {Format.Quantity(Width, "s")} wide";

    protected override double At(double period)
    {
        if (!(Width <= period))
        {
            throw new InputException(
                $"A barrier is {Format.Quantity(Width, "s")} wide, but a turn has only {Format.Quantity(period, "s")}. " +
                "Give its width in s, as in 200.ns.");
        }

        return BarrierSeries.Amplitudes(Highest, Width / period)[Harmonic - 1];
    }
}

/// <summary>The phase of one harmonic of a barrier whose middle is at Δt = Center, in s.</summary>
internal sealed record BarrierPhase(int Harmonic, double Center) : PeriodNode
{
    public override string Describe(string unit) => $"that of a barrier at {Format.Quantity(Center, "s")}";

    protected override double At(double period) => -Math.Tau * Harmonic * Center / period;
}

/// <summary>The sine series of one period of a sine, with Lanczos's taper, scaled so that it peaks at 1.</summary>
internal static class BarrierSeries
{
    private const int SeriesKept = 8;

    /// <summary>
    /// The latest series, newest last. They are kept since each harmonic asks for its own amplitude, and the peak depends on all.
    /// </summary>
    [ThreadStatic]
    private static List<(double Share, double[] Amplitudes)>? latest;

    /// <summary>For the harmonics from 1 to <paramref name="highest"/>, of a barrier that fills a share of the turn.</summary>
    public static double[] Amplitudes(int highest, double share)
    {
        latest ??= [];
        foreach (var known in latest)
        {
            if (known.Share == share && known.Amplitudes.Length == highest)
            {
                return known.Amplitudes;
            }
        }

        // The array of the oldest series is used again, so that a ramp allocates nothing.
        double[] amplitudes = [];
        if (latest.Count == SeriesKept)
        {
            amplitudes = latest[0].Amplitudes;
            latest.RemoveAt(0);
        }

        Array.Resize(ref amplitudes, highest);
        for (var harmonic = 1; harmonic <= highest; harmonic++)
        {
            var untapered = share * (Trig.Sinc(1 - harmonic * share) - Trig.Sinc(1 + harmonic * share));
            amplitudes[harmonic - 1] = untapered * Trig.Sinc(harmonic / (highest + 1.0));
        }

        Spans.Scale(amplitudes, 1 / Peak(amplitudes, share), 0, amplitudes);
        latest.Add((share, amplitudes));
        return amplitudes;
    }

    /// <summary>The highest value of the series, by Newton's method.</summary>
    private static double Peak(double[] amplitudes, double share)
    {
        const int mostSteps = 30;

        // A well resolved barrier peaks a quarter of its width from the centre.
        // Any other peaks where the highest harmonics put it.
        var angle = Math.Min(Math.PI / 2, double.Hypot(Math.PI * share / 2, 2.5 / (amplitudes.Length + 1)));
        var longestStep = angle / 4;
        var value = 0.0;
        for (var step = 0; step < mostSteps; step++)
        {
            (value, var slope, var curvature) = Sum(amplitudes, angle);
            var change = curvature < 0
                ? Math.Clamp(-slope / curvature, -longestStep, longestStep)
                : Math.CopySign(longestStep, slope);
            if (Math.Abs(change) < 1e-7 * angle)
            {
                return value + slope * change / 2;
            }

            angle += change;
        }

        return value;
    }

    /// <summary>The series and its first two derivatives, at an angle in rad of the first harmonic.</summary>
    private static (double Value, double Slope, double Curvature) Sum(double[] amplitudes, double angle)
    {
        var rotation = Complex.FromPolarCoordinates(1, angle);
        var phasor = Complex.One;
        double value = 0, slope = 0, curvature = 0;
        for (var harmonic = 1; harmonic <= amplitudes.Length; harmonic++)
        {
            phasor *= rotation;
            var term = amplitudes[harmonic - 1] * phasor;
            value += term.Imaginary;
            slope += harmonic * term.Real;
            curvature -= harmonic * harmonic * term.Imaginary;
        }

        return (value, slope, curvature);
    }
}
