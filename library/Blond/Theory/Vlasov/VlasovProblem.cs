using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FftFlat;

namespace Blond;

/// <summary>A stationary bunch of so many particles. <paramref name="Strength"/> is κ = sgn η · q²eN/T, which turns G of <see cref="ImpedanceLines"/> into a potential.</summary>
internal sealed record StationaryBunch(double Intensity, double Strength, MatchedBunch Matched, IReadOnlyList<Warning> Warnings);

/// <summary>A ring and a bunch as the mode solver sees them. It finds the stationary bunch at any intensity.</summary>
/// <remarks>The well comes from the lines that also couple the modes, not from the bins of tracking. So the solver is consistent in itself, and an independent check.</remarks>
internal sealed class VlasovProblem
{
    private const double Tolerance = 1e-10, SmallestIntensityStep = 1.0 / 64, ResonatorReach = 8;
    private const int MostIterations = 120, IterationsWithoutProgress = 20, MostPoints = 1 << 22;

    private readonly Well bare;
    private readonly BinGrid grid;
    private readonly RealFourierTransform transform;
    private readonly List<Warning> warnings = [];

    /// <summary>For each line, the factor that the deposit puts on it, and the linear interpolation of the voltage again.</summary>
    private readonly double[] smoothing;

    /// <summary>The transform works in here: on the points of the grid, or on the lines up to half their number.</summary>
    private readonly double[] scratch;

    /// <summary>The user's bunch, whose intensity a search varies.</summary>
    private readonly Bunch described;

    /// <summary>The last bunch that was found, from which the next search starts.</summary>
    private (double Intensity, double[] Spectrum) known;

    public VlasovProblem(Ring ring, Bunch bunch, ModeOptions options)
    {
        Require.Given(bunch, "The bunch").Validate();
        options.Validate();

        Turn = new(Cycle.At(Require.Given(ring, "The ring"), options.Turn));
        Family = FamilyOf(bunch, ring);
        described = bunch;
        bare = new BunchStart(bunch, 0, Turn, 0).Bare!;
        if (Turn.SlipWarning is { } slipping)
        {
            warnings.Add(slipping);
        }

        var line = bunch.Matched.Try(bare);
        if (new WakeParts(Turn, Turn.BeamPeriod, line.Sigma).RingingForATurn() is { } ringing)
        {
            warnings.Add(new Warning(
                WarningCode.ModesGrow,
                $"The {ringing} rings from turn to turn, and this solver leaves out " +
                "the growth that it may drive. Ask Modes.Stability whether the bunch is unstable."));
        }

        var length = Math.Min(line.Support.To - line.Support.From, 10 * line.Sigma);
        var highest = options.MaxFrequency ?? Turn.Sources.Select(source => Reach(source, length)).DefaultIfEmpty(1 / length).Max();
        (Options, Lines) = (options with { MaxFrequency = highest }, ImpedanceLines.Of(Turn, highest, warnings));

        // The innermost orbit differs from the centre by a few millionths in frequency, so it needs several points of its own.
        var points = Math.Max(16.0 * Lines.Weights.Length, 16 * options.Orbits * Lines.Period / length);
        if (points > MostPoints)
        {
            throw new InputException($"A bunch of {Format.Quantity(length, "s", 3)} is too short for the mode solver in a bucket of {Format.Quantity(Turn.RfPeriod, "s", 3)}. " +
                Invariant($"Use fewer orbits than {options.Orbits}, or a longer bunch."));
        }

        var count = (int)BitOperations.RoundUpToPowerOf2((uint)points);
        (grid, transform) = (new(new([(0, count)]), bare.Center - Lines.Period / 2, Lines.Period / count), new(count));
        smoothing = [.. Enumerable.Range(0, Lines.Weights.Length).Select(k => Math.Pow(MathNet.Numerics.Trig.Sinc((double)k / count), 2))];
        scratch = new double[count + 2];
        known = (0, Spectrum(line));
    }

    public FrozenTurn Turn { get; }

    public MatchedDistribution Family { get; }

    /// <summary>With the highest frequency filled in.</summary>
    public ModeOptions Options { get; }

    public ImpedanceLines Lines { get; }

    /// <exception cref="InputException">There is no stationary bunch of that size.</exception>
    public StationaryBunch Stationary(double intensity)
    {
        var well = bare;
        for (var (start, reached, step) = (known.Intensity, 0.0, 1.0); intensity > 0 && reached < 1;)
        {
            var share = Math.Min(1, reached + step);
            if (Converge(double.Lerp(start, intensity, share)) is { } found)
            {
                (well, reached) = (found, share);
            }
            else if ((step = (share - reached) / 2) * Math.Abs(intensity - start) <= SmallestIntensityStep * Math.Max(known.Intensity, 1e-9 * intensity))
            {
                throw new InputException($"No stationary bunch was found at an intensity of {Format.Plain(intensity, digits: 4)}; the highest reached is " +
                    $"{Format.Plain(known.Intensity, digits: 3)}. Lower the intensity, lengthen the bunch or raise the voltage.");
            }
        }

        List<Warning> doubts = [.. warnings];
        return new(intensity, Strength(Turn, intensity), FamilyAt(intensity).Match(well, doubts), doubts);
    }

    /// <summary>The orbits of a bunch in a well with one minimum.</summary>
    /// <exception cref="InputException">The well has another minimum within the bunch.</exception>
    public OrbitMesh Mesh(StationaryBunch bunch, int orbits)
    {
        var (well, top) = (bunch.Matched.Well, OrbitMesh.TopOf(bunch.Matched, Family));
        if (well.Pieces(top).Count() != 1)
        {
            throw new InputException(
                $"At an intensity of {Format.Plain(bunch.Intensity, digits: 4)} the potential well has a second minimum within the bunch, " +
                "and this solver treats only one. Lower the voltage of the higher harmonic or the intensity. " +
                "Modes.Stability finds the growing modes in any well.");
        }

        var points = 32 + 2 * Options.Azimuthal + (int)(Math.PI * Options.MaxFrequency!.Value * well.Length(top) / 2);
        return new OrbitMesh(bunch.Matched, top, orbits, points);
    }

    /// <summary>The distribution of a bunch that has modes in a ring.</summary>
    /// <exception cref="InputException">The bunch is not stationary there, or its density in phase space is not known.</exception>
    public static MatchedDistribution FamilyOf(Bunch bunch, Ring ring)
    {
        if (bunch.MatchedTo is { } other && other != ring)
        {
            throw new InputException("The bunch is matched to another ring, so it is not stationary in this one and has no modes. Leave MatchedTo out.");
        }

        // The modes depend on dF/dH, which a measured profile does not fix well enough.
        return bunch.Distribution is MatchedDistribution matched and not MeasuredLineDensity ? matched : throw new InputException(
            $"The mode solver needs a bunch of a matched family, but this one is: {bunch.Distribution}. " +
            "Use Distribution.Binomial, Gaussian, Waterbag, Haissinski or Of.");
    }

    /// <summary>κ of so many particles.</summary>
    public static double Strength(FrozenTurn turn, double intensity) =>
        Math.Sign(turn.State.SlipFactor) * Math.Pow(turn.Ring.Species.Charge, 2) * Constants.ElementaryCharge * intensity / turn.State.RevolutionPeriod;

    /// <summary>The frequency in Hz above which a source no longer matters to a bunch of this length.</summary>
    private static double Reach(IImpedance source, double length) => source switch
    {
        // Below Q = ½ the impedance stays high up to f_r/Q; and a bunch feels the tail of a resonance far below its own spectrum.
        Resonator resonator => ResonatorReach * Math.Max(resonator.Frequency * Math.Max(1, 0.5 / resonator.Quality), 1 / length),
        ImpedanceTable table => table.Frequencies[^1],
        _ => throw new InputException($"The mode solver cannot tell up to which frequency {source.GetType().Name} holds, and the threshold depends on it. " +
            "Give it, as in new ModeOptions { MaxFrequency = 4.GHz }; the cut-off of the beam pipe is a common choice."),
    };

    private MatchedDistribution FamilyAt(double intensity) => (described with { Intensity = intensity }).Matched;

    /// <summary>The well whose bunch makes that same well, or null if the iteration stalls.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Well? Converge(double intensity)
    {
        var (spectrum, mixer, least) = (known.Spectrum, new AndersonMixer(0.5), double.PositiveInfinity);
        for (var (iteration, idle) = (0, 0); iteration < MostIterations && idle < IterationsWithoutProgress; iteration++)
        {
            Host.StopIfCancelled();
            if (bare.Distorted([Voltage(spectrum, intensity)]) is not { } well)
            {
                return null;
            }

            var change = Spectrum(FamilyAt(intensity).Try(well));
            var size = 0.0;
            for (var i = 0; i < change.Length; i++)
            {
                change[i] -= spectrum[i];
                size = Math.Max(size, Math.Abs(change[i]));
            }

            // Far down the ring, the rounding of Δt sets a floor.
            if (size < Tolerance + 1e-15 * Math.Abs(bare.Center) * Lines.Highest)
            {
                known = (intensity, spectrum);
                return well;
            }

            (idle, least) = size < 0.9 * least ? (0, size) : (idle + 1, least);
            spectrum = mixer.Next(spectrum, change);
        }

        return null;
    }

    /// <summary>Λ at every line, as real and imaginary parts in turn, with times counted from the first point of the grid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Spectrum(SmoothLine line)
    {
        Array.Clear(scratch);
        line.Spread(grid).AddTo(scratch, 1);
        var values = transform.Forward(scratch);
        var spectrum = new double[2 * smoothing.Length];
        for (var k = 0; k < smoothing.Length; k++)
        {
            spectrum[2 * k] = values[k].Real / smoothing[k];
            spectrum[2 * k + 1] = values[k].Imaginary / smoothing[k];
        }

        return spectrum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private BinnedVoltage Voltage(double[] spectrum, double intensity)
    {
        // The inverse transform adds each line's conjugate to it, so all but the first are halved.
        Array.Clear(scratch);
        var values = MemoryMarshal.Cast<double, Complex>(scratch.AsSpan());
        values[0] = Lines.Resistance;
        for (var k = 1; k < smoothing.Length; k++)
        {
            var line = new Complex(spectrum[2 * k], spectrum[2 * k + 1]);
            values[k] = new Complex(0, Math.Tau * k / Lines.Period) * Lines.Weights[k] * line / (2 * smoothing[k]);
        }

        var volts = new double[grid.Layout.Bins];
        var scale = -Turn.Ring.Species.Charge * Constants.ElementaryCharge * intensity * volts.Length;
        Spans.Scale(transform.Inverse(values)[..volts.Length], scale, 0, volts);
        return new(0, grid, volts);
    }
}
