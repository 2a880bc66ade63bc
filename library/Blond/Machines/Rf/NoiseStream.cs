using System.Runtime.InteropServices;
using FftFlat;

namespace Blond;

/// <summary>Band-limited noise for a run of any length, after Tückmantel, in memory that does not grow with it.</summary>
/// <remarks>
/// A block of 2M turns starts every M turns, the first M turns before the noise begins. Each is cut from a series of its own, made for the ring at its centre, and is
/// weighted by half a sine. The squares of overlapping weights sum to 1, so the variance holds and the phase never jumps.
/// </remarks>
/// <param name="noise">The description.</param>
/// <param name="random">This stream's own numbers.</param>
/// <param name="frequenciesAt">f_rev and f_s0 in Hz at a coming turn; f_s0 is null where there is no bucket.</param>
internal sealed class NoiseStream(SpectralNoise noise, KeyedRandom random, Func<long, (double Revolution, double? Synchrotron)> frequenciesAt)
{
    private const int ShortestHalf = 256, LongestHalf = 1 << 22, SeriesPerHalf = 4;

    private RealFourierTransform? transform;
    private double[] variances = [], series = [], current = [], falling = [];
    private double synchrotronFrequency, earlierFrequency;

    public long FirstTurn { get; private set; }

    /// <summary>M, in turns.</summary>
    public int Half => current.Length;

    /// <summary>Begins at the present turn.</summary>
    public NoiseStream Begin(long firstTurn)
    {
        var (revolution, synchrotron) = frequenciesAt(firstTurn);
        synchrotronFrequency = synchrotron ?? 0;
        var needed = revolution / noise.Detail(synchrotronFrequency);
        if (!(needed <= LongestHalf))
        {
            throw new InputException(noise.FollowsBucket && !(synchrotron > 0)
                ? Invariant($"The band of noise is empty: its edges are multiples of the synchrotron frequency, and at turn {firstTurn} ") +
                    (synchrotron is null ? "there is no bucket to give one. Keep its Gain at 0 until the RF voltage is up, or use Noise.Spectrum." : "the well is flat, so that is 0. Use Noise.Spectrum.")
                : $"The noise has details of {Format.Quantity(noise.Detail(synchrotronFrequency), "Hz", 3)}, which would need blocks of {Format.Plain(2 * needed, digits: 3)} turns. " +
                    "Widen its band, or use a Modulation for a single line.");
        }

        var half = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(ShortestHalf, Math.Ceiling(needed)));
        (FirstTurn, variances, current, falling) = (firstTurn, new double[SeriesPerHalf * half / 2 + 1], new double[half], new double[half]);
        AddBlock(0);
        AddBlock(1);
        return this;
    }

    public void Keep(StateStream state)
    {
        (FirstTurn, synchrotronFrequency, earlierFrequency) = (state.Kept(FirstTurn), state.Kept(synchrotronFrequency), state.Kept(earlierFrequency));
        state.KeepResizing(ref variances);
        state.KeepResizing(ref current);
        state.KeepResizing(ref falling);
    }

    /// <summary>The noise in rad at the turn that was reached last.</summary>
    public double At(long turn) => current[(turn - FirstTurn) & (Half - 1)];

    /// <summary>Says so if the noise has no power, or if the synchrotron frequency, in Hz, has moved faster than the blocks can follow.</summary>
    public Warning? Judge(in RingState state, double? present)
    {
        var dominant = ((state.Turn - FirstTurn) & (Half - 1)) < Half / 2 ? earlierFrequency : synchrotronFrequency;
        if (noise.FollowsBucket && present is { } now && Math.Abs(now - dominant) > noise.Detail(now) * BandNoise.DetailsPerBand / 2 && noise.Gain.At(state.Instant) != 0)
        {
            return new("noise-off-band", $"The noise's band was made for a synchrotron frequency of {Format.Quantity(dominant, "Hz", 4)}, but that is now {Format.Quantity(now, "Hz", 4)}: " +
                $"its blocks of {Format.Count(2 * Half, "turn")} cannot follow so fast a change. Widen the band, or keep its Gain at 0 until the RF has settled.", state.Turn);
        }

        return noise.FollowsBucket || variances.AsSpan().ContainsAnyExcept(0) ? null : new(
            "noise-empty",
            $"The noise spectrum is zero at all frequencies up to half the revolution frequency, {Format.Quantity(0.5 / state.RevolutionPeriod, "Hz")}, so there is no noise. " +
            "Give the density as a function of Hz below that, with a resolution finer than its narrowest part.",
            state.Turn);
    }

    /// <summary>To be called at every turn, on arrival: a block is then made at a fixed moment, whatever is asked or set later.</summary>
    public void Reach(long turn)
    {
        if (((turn - FirstTurn) & (Half - 1)) == 0)
        {
            AddBlock((turn - FirstTurn) / Half + 1);
        }
    }

    /// <summary>Block j is centred j · M turns after the first.</summary>
    private void AddBlock(long block)
    {
        if (transform?.Length != SeriesPerHalf * Half)
        {
            (transform, series) = (new(SeriesPerHalf * Half), new double[SeriesPerHalf * Half + 2]);
        }

        // Where the bucket vanishes for a while, as in RF gymnastics, the band stays where it was.
        var (revolution, synchrotron) = frequenciesAt(FirstTurn + block * Half);
        (earlierFrequency, synchrotronFrequency) = (synchrotronFrequency, synchrotron > 0 ? synchrotron.Value : synchrotronFrequency);
        noise.Variances(variances, revolution / transform.Length, synchrotronFrequency);
        var spectrum = MemoryMarshal.Cast<double, Complex>(series.AsSpan());
        for (var j = 0; j < spectrum.Length; j++)
        {
            var (first, second) = variances[j] > 0 ? random.Uniforms(j, block) : (1, 0);
            spectrum[j] = Complex.FromPolarCoordinates(transform.Length * Math.Sqrt(-variances[j] * Math.Log(first) / 2), Math.Tau * second);
        }

        transform.Inverse(spectrum);
        for (var i = 0; i < Half; i++)
        {
            var (sin, cos) = double.SinCosPi((i + 0.5) / (2 * Half));
            (current[i], falling[i]) = (falling[i] + sin * series[i], cos * series[Half + i]);
        }
    }
}
