namespace Blond;

/// <summary>
/// RF phase noise in rad, as for controlled emittance blow-up, or amplitude noise as a share of the voltage: one value for
/// each turn.
/// </summary>
public abstract record Noise
{
    private protected Noise()
    {
    }

    /// <summary>A factor on the noise, a pure number; 1 by default. Use it to switch the noise on and off.</summary>
    public Curve Gain { get; init; } = 1;

    internal virtual IEnumerable<Curve> Curves => [Gain];

    private protected string GainText => Gain == 1 ? "" : $", times {Gain}";

    /// <summary>Gaussian noise in a band that follows the synchrotron frequency f_s0 through a ramp, at a constant rms.</summary>
    /// <param name="low">The lower edge, in multiples of f_s0.</param>
    /// <param name="high">The upper edge, in multiples of f_s0.</param>
    /// <param name="rms">In rad on a phase; a pure number on an amplitude.</param>
    /// <param name="shape">How the density changes across the band.</param>
    public static Noise Band(double low, double high, double rms, NoiseShape shape = NoiseShape.Flat) =>
        new BandNoise(low, high, rms, shape);

    /// <summary>Gaussian noise of your own spectrum, which stays at the same frequencies through a ramp.</summary>
    /// <param name="density">
    /// The one-sided density in rad²/Hz (1/Hz on an amplitude) as a function of the frequency in Hz. Its integral is the variance.
    /// </param>
    /// <param name="resolution">The width in Hz of its finest detail.</param>
    public static Noise Spectrum(Func<double, double> density, double resolution) => new SpectrumNoise(density, resolution);

    /// <summary>Your own series: entry n is the noise at turn n, in rad on a phase.</summary>
    public static Noise Samples(IEnumerable<double> phases)
    {
        var table = new PerTurnNode(new ValueList<double>(phases), "Noise.Samples");
        return new SampledNoise(new Curve(table));
    }
}

/// <summary>The density of a band of noise, against y, which runs from 0 at its lower edge to 1 at its upper edge.</summary>
public enum NoiseShape
{
    /// <summary>Constant.</summary>
    Flat,

    /// <summary>Proportional to y.</summary>
    Linear,

    /// <summary>Proportional to 100^y.</summary>
    Exponential,
}

internal sealed record SampledNoise(Curve Phases) : Noise
{
    internal override IEnumerable<Curve> Curves => [Gain, Phases];

    public override string ToString() => $"noise from a series, {Phases.Describe("rad")}{GainText}";
}

/// <summary>Noise that is made from a spectrum, a block at a time.</summary>
internal abstract record SpectralNoise : Noise
{
    /// <summary>Whether <see cref="Detail"/> and <see cref="Variances"/> need the synchrotron frequency.</summary>
    public abstract bool FollowsBucket { get; }

    /// <summary>The width in Hz that the blocks must resolve well.</summary>
    public abstract double Detail(double synchrotronFrequency);

    /// <summary>Writes the variance in rad² of each frequency j · step, in Hz.</summary>
    public abstract void Variances(Span<double> variances, double step, double synchrotronFrequency);
}

internal sealed record BandNoise : SpectralNoise
{
    public const int DetailsPerBand = 16;

    private readonly double low, high, rms;
    private readonly NoiseShape shape;

    public BandNoise(double low, double high, double rms, NoiseShape shape)
    {
        Require.NotNegative(low, "The lower edge of a band of noise");
        Require.NotNegative(rms, "The rms of a noise", "rad");
        if (!(high > low && double.IsFinite(high)))
        {
            throw new InputException(
                $"The band of noise from {Format.Plain(low)} to {Format.Plain(high)} is empty. " +
                "Give the lower edge first, both in multiples of the synchrotron frequency.");
        }

        this.low = low;
        this.high = high;
        this.rms = rms;
        this.shape = shape;
    }

    public override bool FollowsBucket => true;

    public bool IsSilent => rms == 0;

    public override double Detail(double synchrotronFrequency) => (high - low) * synchrotronFrequency / DetailsPerBand;

    public override void Variances(Span<double> variances, double step, double synchrotronFrequency)
    {
        // The edges of the band, counted in frequency steps.
        var from = low * synchrotronFrequency / step;
        var to = high * synchrotronFrequency / step;
        if (to >= variances.Length - 1)
        {
            throw new InputException(
                $"The band of noise reaches {Format.Plain(high)} × f_s0 = {Format.Quantity(to * step, "Hz")}, " +
                $"past half the revolution frequency, {Format.Quantity((variances.Length - 1) * step, "Hz")}, " +
                "which one value a turn cannot carry. Give its edges in multiples of f_s0, not in Hz.");
        }

        // A frequency at an edge counts by the part of its step that lies inside, so the band moves smoothly with f_s0.
        variances.Clear();
        var total = 0.0;
        var first = Math.Max(1, (int)Math.Round(from));
        var last = Math.Max(1, to + 0.5);
        for (var j = first; j <= last && j < variances.Length - 1; j++)
        {
            // Frequency 0 carries no noise, so the step of frequency 1 reaches down to it.
            var start = Math.Max(j == 1 ? 0 : j - 0.5, from);
            var end = Math.Min(j + 0.5, to);
            var y = ((start + end) / 2 - from) / (to - from);
            variances[j] = Math.Max(0, end - start) * RelativeDensity(y);
            total += variances[j];
        }

        foreach (ref var variance in variances)
        {
            variance *= rms * rms / total;
        }
    }

    public override string ToString()
    {
        var band = $"from {Format.Plain(low)} to {Format.Plain(high)} f_s0";
        var shapeText = shape == NoiseShape.Flat ? "" : $", {shape}";
        return $"noise of {Format.Plain(rms, "rad")} rms {band}{shapeText}{GainText}";
    }

    /// <summary>At y, which runs from 0 at the lower edge to 1 at the upper edge.</summary>
    private double RelativeDensity(double y) => shape switch
    {
        NoiseShape.Flat => 1,
        NoiseShape.Linear => y,
        _ => Math.Pow(100, y),
    };
}

internal sealed record SpectrumNoise : SpectralNoise
{
    private readonly Func<double, double> density;
    private readonly double resolution;

    public SpectrumNoise(Func<double, double> density, double resolution)
    {
        Require.Positive(resolution, "The resolution of a noise spectrum", "Hz");
        this.density = Require.Given(density, "The density of a noise spectrum");
        this.resolution = resolution;
    }

    public override bool FollowsBucket => false;

    public override double Detail(double synchrotronFrequency) => resolution;

    public override void Variances(Span<double> variances, double step, double synchrotronFrequency)
    {
        for (var j = 1; j < variances.Length - 1; j++)
        {
            var frequency = j * step;
            var value = density(frequency);
            if (value < 0 || !double.IsFinite(value))
            {
                throw new InputException(
                    $"The density of a noise spectrum is {Format.Plain(value, "rad²/Hz")} at {Format.Quantity(frequency, "Hz")}. " +
                    "Make it finite and not negative.");
            }

            variances[j] = value * step;
        }
    }

    public override string ToString() => $"noise of a given spectrum{GainText}";
}
