namespace Blond;

/// <summary>One RF harmonic. Its kick is ΔE += qV sin(ω Δt + φ), with ω = 2πh/T unless a frequency is given.</summary>
/// <remarks>
/// With φ = 0 and qV &gt; 0, a stationary bunch sits at Δt = 0 below transition and half a period later above it. The RF phase is
/// continuous in time, so off the design frequency it slips against the clock, and keeps that slip when the offset ends.
/// </remarks>
public sealed record RfSystem
{
    /// <summary>Makes a system from its harmonic number, its peak voltage in V and its phase in rad.</summary>
    public RfSystem(int harmonic, Curve voltage, Curve phase = default)
    {
        Harmonic = harmonic;
        Voltage = voltage;
        Phase = phase;
        Validate();
    }

    /// <summary>h, the number of RF periods in a turn.</summary>
    public int Harmonic { get; init; }

    /// <summary>The peak RF voltage V in V, of either sign.</summary>
    public Curve Voltage { get; init; }

    /// <summary>φ in rad.</summary>
    public Curve Phase { get; init; }

    /// <summary>A frequency in Hz that replaces the design value h/T.</summary>
    public Curve? Frequency { get; init; }

    /// <summary>What is added to the frequency, in Hz, as for slip stacking.</summary>
    public Curve FrequencyOffset { get; init; }

    /// <summary>A sinusoidal modulation of the phase.</summary>
    public Modulation? Modulation { get; init; }

    /// <summary>Noise on the phase. Each system draws numbers of its own.</summary>
    public Noise? Noise { get; init; }

    /// <summary>
    /// Noise a on the voltage, which becomes V(1 + a). Its values are relative, where those of phase noise are in rad.
    /// </summary>
    public Noise? AmplitudeNoise { get; init; }

    /// <summary>
    /// The cavities and loops that make its voltage, which is then their set point. Without one the voltage is ideal.
    /// </summary>
    public CavityController? Controller { get; init; }

    /// <summary>For <c>TwoBeams</c>: +1, the default, if its field is even about the centre of the cavity, and −1 if it is odd.</summary>
    /// <remarks>
    /// The first system of a station sets the second beam's delay there: whole RF periods, or for an odd field whole periods and a half.
    /// </remarks>
    public int Parity { get; init; } = 1;

    /// <summary>Whether its own programs leave its amplitude and its phase as they are.</summary>
    internal bool IsSteady => Voltage.IsConstant && Phase.IsConstant && FrequencyOffset == 0
        && Frequency is null && Modulation is null && Noise is null && AmplitudeNoise is null;

    /// <summary>Whether its phase depends on earlier turns.</summary>
    internal bool HasMemory => Frequency is not null || FrequencyOffset != default || Modulation is not null;

    internal IEnumerable<Curve> Curves =>
    [
        Voltage,
        Phase,
        Frequency ?? 0,
        FrequencyOffset,
        .. Modulation?.Curves ?? [],
        .. Noise?.Curves ?? [],
        .. AmplitudeNoise?.Curves ?? [],
        .. Controller?.Curves ?? [],
    ];

    /// <summary>
    /// The harmonics of a barrier V sin(2π(Δt − center)/width), one period wide.
    /// They follow the revolution period, and are tapered to calm the ripple.
    /// </summary>
    /// <param name="voltage">V in V, at which their sum peaks. The barrier repels when qVη is positive.</param>
    /// <param name="center">Δt of its middle, in s.</param>
    /// <param name="width">Its whole width in s.</param>
    /// <param name="harmonics">The highest harmonic used; about three times T/width gives a clean shape.</param>
    public static IReadOnlyList<RfSystem> Barrier(Curve voltage, double center, double width, int harmonics)
    {
        Require.Finite(center, "The centre of a barrier", "s");
        Require.Positive(width, "The width of a barrier", "s");
        Require.Positive(harmonics, "The number of harmonics of a barrier");
        Require.AtMost(
            harmonics, FourierSeries.MostHarmonics, "The number of harmonics of a barrier",
            "About three times the revolution period over the width gives a clean shape.");

        RfSystem SystemOf(int harmonic)
        {
            var amplitude = new Curve(new BarrierAmplitude(harmonic, harmonics, width));
            var phase = new Curve(new BarrierPhase(harmonic, center));
            return new RfSystem(harmonic, voltage * amplitude, phase);
        }

        return new ValueList<RfSystem>(Enumerable.Range(1, harmonics).Select(SystemOf));
    }

    /// <summary>
    /// The harmonics of any voltage that repeats every turn: its Fourier series, cut after <paramref name="harmonics"/> terms.
    /// </summary>
    /// <param name="voltage">The factor in V by which the shape is multiplied.</param>
    /// <param name="shape">A pure number, as a function of Δt/T from 0 to 1. Its mean must be zero.</param>
    /// <param name="harmonics">The highest harmonic used.</param>
    public static IReadOnlyList<RfSystem> Waveform(Curve voltage, Func<double, double> shape, int harmonics)
    {
        var terms = FourierSeries.Of(shape, harmonics);
        return new ValueList<RfSystem>(terms.Select(term => new RfSystem(term.Harmonic, voltage * term.Amplitude, term.Phase)));
    }

    /// <inheritdoc/>
    public override string ToString()
    {
        // A noise describes itself as one on a phase, but on an amplitude it has no unit.
        var amplitudeNoise = AmplitudeNoise?.ToString().Replace(" rad", "", StringComparison.Ordinal);
        string?[] settings =
        [
            Invariant($"RF: h = {Harmonic}, V = {Voltage.Describe("V")}, φ = {Phase.Describe("rad")}"),
            Frequency is { } frequency ? $"f = {frequency.Describe("Hz")}" : null,
            FrequencyOffset == default ? null : $"Δf = {FrequencyOffset.Describe("Hz")}",
            Parity == 1 ? null : "odd",
            Modulation?.ToString(),
            Noise?.ToString(),
            amplitudeNoise is null ? null : $"amplitude {amplitudeNoise}",
        ];
        var heading = string.Join(", ", settings.OfType<string>());
        return Format.Tree(heading, Controller is null ? [] : [Controller.ToString()]);
    }

    internal void Validate()
    {
        Require.Positive(Harmonic, "The harmonic number of an RF system");
        if (Parity is not (1 or -1))
        {
            throw new InputException(Invariant($"The parity of the RF system with h = {Harmonic} is {Parity}. ") +
                "Give 1 for a field that is even about the centre of the cavity, or −1 for an odd one.");
        }

        Controller?.Validate(Harmonic);
        RequireFiniteIfConstant(Voltage, "voltage");
        RequireFiniteIfConstant(Phase, "phase");
        RequireFiniteIfConstant(FrequencyOffset, "frequency offset");
    }

    private void RequireFiniteIfConstant(Curve curve, string name)
    {
        if (curve.IsConstant)
        {
            Require.Finite(curve.At(0), Invariant($"The {name} of the RF system with h = {Harmonic}"));
        }
    }
}
