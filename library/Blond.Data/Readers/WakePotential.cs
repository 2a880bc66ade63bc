using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Interpolation;

namespace Blond;

/// <summary>
/// Recovers the wake of a point charge from that of a Gaussian bunch, as far as the bunch has left it in the table.
/// </summary>
/// <remarks>
/// The potential's spectrum is Z G, with G = exp(−ω²σ²/2). Dividing by G would raise the table's rounding without bound, so the spectrum
/// is multiplied by G/(G² + ε²). That gives Z within 0.1% up to ωσ = 2, half of it at ωσ = 3.4, and nothing far above.
/// </remarks>
internal static class WakePotential
{
    /// <summary>ε, the share of the drive bunch's spectrum below which the table is not trusted.</summary>
    private const double SpectrumFloor = 0.003;

    // All of these are in rms lengths of the drive bunch.
    private const double Step = 1.0 / 8, LongestStep = 0.5, LeastReach = 3, Fade = 2, QuietBefore = 5, Lead = 16, Padding = 32;
    private const double LongestTable = 1_000_000;

    /// <summary>Delays from the bunch's centre and σ in s; the potential in V/C, positive for a loss.</summary>
    public static (double[] Times, double[] Values) PointWake(Source source, double[] times, double[] potential, double sigma)
    {
        RequireWholeBunch(source, times, potential, sigma);
        RequireLoss(source, times, potential, sigma);

        // The filter rings ahead of the source for some ten lengths, and the padding keeps that from wrapping round.
        var step = Step * sigma;
        var first = (int)Math.Floor(Math.Min(times[0] / sigma, -Lead) / Step);
        var count = (int)Math.Floor(times[^1] / step) - first + 1;
        var padding = (int)(Padding / Step);
        var spectrum = new Complex[BitOperations.RoundUpToPowerOf2((uint)(count + 2 * padding))];
        var spline = CubicSpline.InterpolateNaturalSorted(times, potential);
        for (var i = 0; i < spectrum.Length; i++)
        {
            // Beyond the table its end values fade out. A jump to zero would ring at the filter's highest gain.
            var time = (first - padding + i) * step;
            var nearest = Math.Clamp(time, times[0], times[^1]);
            spectrum[i] = spline.Interpolate(nearest) * Gaussian((time - nearest) / (Fade * sigma));
        }

        Fourier.Forward(spectrum, FourierOptions.AsymmetricScaling);
        for (var k = 1; k < spectrum.Length; k++)
        {
            var phasePerStep = Math.Tau * Math.Min(k, spectrum.Length - k) / spectrum.Length;
            var drive = Gaussian(phasePerStep / Step);

            // A wake table joins its rows by straight lines, which lowers the spectrum by sinc².
            var sinc = Math.Sin(phasePerStep / 2) / (phasePerStep / 2);
            spectrum[k] *= drive / (drive * drive + SpectrumFloor * SpectrumFloor) / (sinc * sinc);
        }

        Fourier.Inverse(spectrum, FourierOptions.AsymmetricScaling);
        var rows = Enumerable.Range(0, count);
        return ([.. rows.Select(i => (first + i) * step)], [.. rows.Select(i => spectrum[padding + i].Real)]);
    }

    private static double Gaussian(double x) => Math.Exp(-x * x / 2);

    private static void RequireWholeBunch(Source source, double[] times, double[] potential, double sigma)
    {
        var given = $"driveSigma = {Format.Quantity(sigma, "s")}";
        const string checkSigma = "Check that driveSigma is the rms length in s, which is a length in m over c";

        // The margin is for a table that ends at exactly three lengths, with rounded delays.
        if (Math.Min(-times[0], times[^1]) < 0.99 * LeastReach * sigma)
        {
            throw source.Refuse(
                $"runs from {Format.Quantity(times[0], "s")} to {Format.Quantity(times[^1], "s")}, " +
                $"which does not cover ±3 σ of a drive bunch with {given}. " +
                $"{checkSigma}, and that the delays count from the bunch's centre.");
        }

        if (times[^1] - times[0] > LongestTable * sigma)
        {
            throw source.Refuse(
                Invariant($"is longer than the limit of {LongestTable:N0} lengths of a drive bunch with {given}. ") +
                $"{checkSigma}, or end the table earlier with lastLine.");
        }

        var notable = WakeConvention.NotableFraction * potential.Max(Math.Abs);
        if (times.Zip(potential).Any(node => node.First < -QuietBefore * sigma && Math.Abs(node.Second) > notable))
        {
            throw source.Refuse(
                $"has a potential more than 5 σ ahead of a drive bunch with {given}, where that bunch has no charge. " +
                $"{checkSigma}.");
        }

        var central = times.Zip(times.Skip(1)).Where(pair => pair.Second > -sigma && pair.First < sigma);
        var widest = central.Max(pair => pair.Second - pair.First);
        if (0.99 * widest > LongestStep * sigma)
        {
            throw source.Refuse(
                $"has rows {Format.Quantity(widest, "s")} apart, too far to show a drive bunch with {given}. {checkSigma}, " +
                "or export at least two rows per σ.");
        }
    }

    // A passive structure takes energy from the drive bunch. An inductive one takes almost none, so a small gain is rounding.
    private static void RequireLoss(Source source, double[] times, double[] potential, double sigma)
    {
        double loss = 0, size = 0;
        for (var i = 1; i < times.Length; i++)
        {
            var share = (times[i] - times[i - 1]) * Gaussian((times[i] + times[i - 1]) / (2 * sigma)) * (potential[i] + potential[i - 1]);
            loss += share;
            size += Math.Abs(share);
        }

        if (loss < -0.05 * size)
        {
            throw source.Refuse(
                "would give its drive bunch a gain of energy with this lossSign, which no passive structure does. " +
                "Give the other sign.");
        }
    }
}
