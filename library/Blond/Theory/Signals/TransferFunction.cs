namespace Blond;

/// <summary>The complex gain H(f) of a pick-up, a cable, a filter or an oscilloscope, for an <see cref="Instrument"/>.</summary>
/// <remarks>Signals go as exp(+jωt), so a delay τ is exp(−jωτ).</remarks>
public sealed class TransferFunction
{
    private const int HighestOrder = 20;

    private readonly Func<double, Complex> gain;
    private readonly string description;

    private TransferFunction(string description, Func<double, Complex> gain)
    {
        this.description = description;
        this.gain = gain;
    }

    /// <summary>Your own formula for H, against the frequency in Hz from 0 upwards.</summary>
    public static TransferFunction Of(Func<double, Complex> gain) => new("a formula", Require.Given(gain, "The formula of a transfer function"));

    /// <summary>A measured response. Magnitude and phase are linear between the rows.</summary>
    /// <param name="frequencies">Rising, in Hz. Below the first the magnitude holds, and after the last it is zero.</param>
    /// <param name="magnitudes">|H| as a factor on amplitudes, not in dB.</param>
    /// <param name="phases">In rad, wrapped or not, with steps under π; by default 0. Below the first row the phase goes linearly to 0.</param>
    public static TransferFunction FromTable(IEnumerable<double> frequencies, IEnumerable<double> magnitudes, IEnumerable<double>? phases = null)
    {
        const string owner = "A transfer function";
        double[] nodes = [.. Require.Given(frequencies, "The list of frequencies")];
        double[] moduli = [.. Require.Given(magnitudes, "The list of magnitudes")];
        double[] angles = [.. phases ?? new double[nodes.Length]];
        Require.SameCount(nodes.Length, "frequencies", moduli.Length, "magnitudes", owner);
        Require.SameCount(nodes.Length, "frequencies", angles.Length, "phases", owner);
        if (nodes.Length < 2)
        {
            throw new InputException($"{owner} has {Format.Count(nodes.Length, "row")}, too few to interpolate. Give at least two.");
        }

        Require.Rising(nodes, "The frequencies of a transfer function", "Hz");
        Require.NotNegative(nodes[0], "The first frequency of a transfer function", "Hz");
        Require.AllFinite(moduli, "The magnitudes of a transfer function");
        Require.AllFinite(angles, "The phases of a transfer function");
        if (moduli.Min() < 0)
        {
            throw new InputException(
                $"{owner} has the magnitude {Format.Plain(moduli.Min())}, which is negative. Convert decibels with Math.Pow(10, dB / 20).");
        }

        for (var i = 1; i < angles.Length; i++)
        {
            angles[i] = angles[i - 1] + Math.IEEERemainder(angles[i] - angles[i - 1], Math.Tau);
        }

        // A measurement that starts above 0 Hz may have wrapped already. Its first slope tells how often.
        var phaseAtZero = angles[0] - nodes[0] * (angles[1] - angles[0]) / (nodes[1] - nodes[0]);
        var firstPhase = angles[0] - Math.Tau * Math.Round(phaseAtZero / Math.Tau);
        Complex Gain(double frequency) => frequency < nodes[0]
            ? Complex.FromPolarCoordinates(moduli[0], firstPhase * frequency / nodes[0])
            : Complex.FromPolarCoordinates(
                Interpolation.LinearOrZero(nodes, moduli, frequency), Interpolation.LinearOrZero(nodes, angles, frequency));
        return new TransferFunction($"a table of {Format.Count(nodes.Length, "row")} up to {Format.Quantity(nodes[^1], "Hz")}", Gain);
    }

    /// <summary>A Butterworth filter, with |H|² = 1/(1 + (f/f_c)^(2 order)). The first order is an RC circuit.</summary>
    /// <param name="cutoff">f_c in Hz, where the gain is −3 dB.</param>
    /// <param name="order">The number of poles.</param>
    public static TransferFunction LowPass(double cutoff, int order = 1)
    {
        Require.Positive(cutoff, "The cutoff of a low-pass filter", "Hz");
        Require.Positive(order, "The order of a low-pass filter");
        Require.AtMost(order, HighestOrder, "The order of a low-pass filter", "Give the number of its poles.");

        // In units of 2π f_c, the poles lie evenly on the left half of the unit circle.
        Complex[] poles = [.. Enumerable.Range(0, order).Select(k => Complex.FromPolarCoordinates(1, Math.PI * (2 * k + order + 1) / (2 * order)))];
        Complex Gain(double frequency)
        {
            var denominator = Complex.One;
            foreach (var pole in poles)
            {
                denominator *= new Complex(0, frequency / cutoff) - pole;
            }

            return 1 / denominator;
        }

        return new TransferFunction(Invariant($"a low-pass of order {order} at {Format.Quantity(cutoff, "Hz")}"), Gain);
    }

    /// <summary>H = jf/(f_c + jf): the droop of a wall-current monitor or a capacitive pick-up.</summary>
    /// <param name="cutoff">f_c in Hz, where the gain is −3 dB.</param>
    public static TransferFunction HighPass(double cutoff)
    {
        Require.Positive(cutoff, "The cutoff of a high-pass filter", "Hz");
        return new($"a high-pass at {Format.Quantity(cutoff, "Hz")}", frequency => new Complex(0, frequency) / new Complex(cutoff, frequency));
    }

    /// <summary>An oscilloscope with a Gaussian response and no delay. It smears a bunch by σ = √(ln 2)/(2π bandwidth).</summary>
    /// <param name="bandwidth">In Hz, where the gain is −3 dB.</param>
    public static TransferFunction Gaussian(double bandwidth)
    {
        Require.Positive(bandwidth, "The bandwidth of a Gaussian response", "Hz");
        return new($"a Gaussian of {Format.Quantity(bandwidth, "Hz")}", frequency => double.Exp2(-0.5 * Math.Pow(frequency / bandwidth, 2)));
    }

    /// <summary>A coaxial cable with the skin effect, without its transit time: H = exp(−(1 + j) a √(f/f₀)). It gives a bunch a long tail.</summary>
    /// <param name="decibels">The loss of the whole cable at f₀, in dB. That is 8.686 a.</param>
    /// <param name="frequency">f₀ in Hz.</param>
    public static TransferFunction Cable(double decibels, double frequency)
    {
        Require.NotNegative(decibels, "The loss of a cable", "dB");
        Require.Positive(frequency, "The frequency at which a cable's loss is given", "Hz");
        var nepers = decibels * Math.Log(10) / 20;
        return new(
            $"a cable that loses {Format.Plain(decibels, "dB")} at {Format.Quantity(frequency, "Hz")}",
            at => Complex.Exp(new Complex(-1, -1) * (nepers * Math.Sqrt(at / frequency))));
    }

    /// <summary>H at a frequency in Hz, of either sign.</summary>
    public Complex At(double frequency) => frequency < 0 ? Complex.Conjugate(gain(-frequency)) : gain(frequency);

    /// <inheritdoc/>
    public override string ToString() => $"Transfer function: {description}";
}
