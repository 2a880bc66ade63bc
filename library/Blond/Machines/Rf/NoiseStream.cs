using System.Runtime.InteropServices;
using FftFlat;

namespace Blond;

/// <summary>Band-limited noise for a run of any length, after Tückmantel, in memory that does not grow with it.</summary>
/// <remarks>
/// A block of 2M turns starts every M turns; the first block starts M turns before the noise begins. Each is cut from a series
/// of its own, made for the ring at the block's centre, and is weighted by half a sine. The squares of overlapping weights sum
/// to 1, so the variance holds and the phase never jumps.
/// </remarks>
/// <param name="noise">The description.</param>
/// <param name="random">This stream's own numbers.</param>
/// <param name="frequenciesAt">f_rev and f_s0 in Hz at a coming turn; f_s0 is null where there is no bucket.</param>
internal sealed class NoiseStream(
    SpectralNoise noise, KeyedRandom random, Func<long, (double Revolution, double? Synchrotron)> frequenciesAt)
{
    // The limits of M, and the length of a block's series in units of M.
    private const int ShortestHalf = 256;
    private const int LongestHalf = 1 << 22;
    private const int SeriesPerHalf = 4;

    private RealFourierTransform? transform;
    private double[] variances = [];
    private double[] series = [];

    // The noise of the present M turns, and the second half of the latest block, which waits for the first half of the next.
    private double[] current = [];
    private double[] falling = [];

    // f_s0 in Hz for which the latest block was made, and the block before it.
    private double synchrotronFrequency;
    private double earlierFrequency;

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
            throw Unresolvable(firstTurn, synchrotron, needed);
        }

        var half = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(ShortestHalf, Math.Ceiling(needed)));
        FirstTurn = firstTurn;
        variances = new double[SeriesPerHalf * half / 2 + 1];
        current = new double[half];
        falling = new double[half];
        AddBlock(0);
        AddBlock(1);
        return this;
    }

    public void Keep(StateStream state)
    {
        FirstTurn = state.Kept(FirstTurn);
        state.Keep(ref synchrotronFrequency);
        state.Keep(ref earlierFrequency);
        state.KeepResizing(ref variances);
        state.KeepResizing(ref current);
        state.KeepResizing(ref falling);
    }

    /// <summary>The noise in rad at the turn that was reached last.</summary>
    public double At(long turn) => current[PlaceInHalf(turn)];

    /// <summary>
    /// A warning if the noise has no power, or if the synchrotron frequency, in Hz, has moved faster than the blocks can follow.
    /// </summary>
    public Warning? Judge(in RingState state, double? present) => noise.FollowsBucket ? JudgeBand(state, present) : JudgePower(state);

    /// <summary>
    /// To be called at every turn, on arrival: a block is then made at a fixed moment, whatever is asked or set later.
    /// </summary>
    public void Reach(long turn)
    {
        if (PlaceInHalf(turn) == 0)
        {
            AddBlock((turn - FirstTurn) / Half + 1);
        }
    }

    /// <summary>The turns since the latest block began. M is a power of two, so the mask takes the remainder.</summary>
    private long PlaceInHalf(long turn) => (turn - FirstTurn) & (Half - 1);

    private Warning? JudgeBand(in RingState state, double? present)
    {
        if (present is not { } now)
        {
            return null;
        }

        // Two blocks overlap, and the earlier one has the larger weight in the first half of the overlap.
        var dominant = PlaceInHalf(state.Turn) < Half / 2 ? earlierFrequency : synchrotronFrequency;
        var halfBand = noise.Detail(now) * BandNoise.DetailsPerBand / 2;
        if (Math.Abs(now - dominant) > halfBand && noise.Gain.At(state.Instant) != 0)
        {
            return new Warning(
                WarningCode.NoiseOffBand,
                $"The noise's band was made for a synchrotron frequency of {Format.Quantity(dominant, "Hz", 4)}, " +
                $"but that is now {Format.Quantity(now, "Hz", 4)}: " +
                $"its blocks of {Format.Count(2 * Half, "turn")} cannot follow so fast a change. " +
                "Widen the band, or keep its Gain at 0 until the RF has settled.",
                state.Turn);
        }

        return null;
    }

    private Warning? JudgePower(in RingState state)
    {
        if (variances.AsSpan().ContainsAnyExcept(0))
        {
            return null;
        }

        return new Warning(
            WarningCode.NoiseEmpty,
            "The noise spectrum is zero at all frequencies up to half the revolution frequency, " +
            $"{Format.Quantity(0.5 / state.RevolutionPeriod, "Hz")}, so there is no noise. " +
            "Give the density as a function of Hz below that, with a resolution finer than its narrowest part.",
            state.Turn);
    }

    /// <summary>The refusal of a noise whose details no block is long enough to resolve.</summary>
    private InputException Unresolvable(long turn, double? synchrotron, double neededHalf)
    {
        if (noise.FollowsBucket && !(synchrotron > 0))
        {
            var cause = synchrotron is null
                ? "there is no bucket to give one. Keep its Gain at 0 until the RF voltage is up, or use Noise.Spectrum."
                : "the well is flat, so that is 0. Use Noise.Spectrum.";
            return new InputException(
                Invariant($"The band of noise is empty: its edges are multiples of the synchrotron frequency, and at turn {turn} ") +
                cause);
        }

        return new InputException(
            $"The noise has details of {Format.Quantity(noise.Detail(synchrotronFrequency), "Hz", 3)}, " +
            $"which would need blocks of {Format.Plain(2 * neededHalf, digits: 3)} turns. " +
            "Widen its band, or use a Modulation for a single line.");
    }

    /// <summary>Block j is centred j · M turns after <see cref="FirstTurn"/>.</summary>
    private void AddBlock(long block)
    {
        var length = SeriesPerHalf * Half;
        if (transform?.Length != length)
        {
            transform = new RealFourierTransform(length);
            series = new double[length + 2];
        }

        // Where the bucket vanishes for a while, as in RF gymnastics, the band stays where it was.
        var (revolution, synchrotron) = frequenciesAt(FirstTurn + block * Half);
        earlierFrequency = synchrotronFrequency;
        if (synchrotron > 0)
        {
            synchrotronFrequency = synchrotron.Value;
        }

        // Each frequency gets a Gaussian complex amplitude: a size of Rayleigh's distribution, at a uniform phase.
        noise.Variances(variances, revolution / length, synchrotronFrequency);
        var spectrum = MemoryMarshal.Cast<double, Complex>(series.AsSpan());
        for (var j = 0; j < spectrum.Length; j++)
        {
            var (first, second) = variances[j] > 0 ? random.Uniforms(j, block) : (1, 0);
            var size = length * Math.Sqrt(-variances[j] * Math.Log(first) / 2);
            spectrum[j] = Complex.FromPolarCoordinates(size, Math.Tau * second);
        }

        // The transform works in place, so it leaves its result in the array series.
        transform.Inverse(spectrum);
        for (var i = 0; i < Half; i++)
        {
            var (sin, cos) = double.SinCosPi((i + 0.5) / (2 * Half));
            current[i] = falling[i] + sin * series[i];
            falling[i] = cos * series[Half + i];
        }
    }
}
