namespace Blond;

/// <summary>Taps that come from Z by a Fourier sum. They are kept until the bins or the impedance change.</summary>
internal abstract class SpectralTapSource(IReadOnlyList<IImpedance> sources) : TapSource(sources)
{
    private const int WatchedFrequencies = 16;
    private const int ScannedFrequencies = 4096;

    // The sources whose Z depends on the state of the ring, and their summed Z at a few frequencies when the edition last rose.
    private readonly IImpedance[] following = [.. sources.Where(FollowsRing)];
    private (double Frequency, Complex Impedance)[] watched = [];
    private long edition;

    // The taps that Make gave last, and the bin width and the number of lags that they are for.
    private double[] made = [];
    private (double Width, long Length) madeFor;

    public override bool WholeLags => true;

    /// <summary>Whether a source has its own <see cref="IImpedance.Impedance(double, RingState)"/>.</summary>
    public static bool FollowsRing(IImpedance source)
    {
        var methods = source.GetType().GetInterfaceMap(typeof(IImpedance)).TargetMethods;
        return methods.Any(method => method.GetParameters().Length == 2 && method.DeclaringType != typeof(IImpedance));
    }

    public override void Add(in Passage passage, double firstLag, Span<double> taps)
    {
        var (first, last) = Reach(passage.Grid);
        var length = (long)(last - first + 1);
        if ((passage.Grid.Width, length) != madeFor)
        {
            made = Make(passage, made);
            madeFor = (passage.Grid.Width, length);
        }

        var start = (long)firstLag;
        var from = Math.Max(start, (long)first);
        var to = Math.Min(start + taps.Length - 1, (long)last);
        for (var lag = from; lag <= to; lag++)
        {
            taps[(int)(lag - start)] += made[lag < 0 ? lag + length : lag];
        }
    }

    /// <summary>
    /// A source that follows the ring is read at a few frequencies in every turn,
    /// and in full when Z at one of them has moved by a millionth.
    /// </summary>
    public override long Edition(in Passage passage)
    {
        if (following.Length > 0 && watched.Length == 0)
        {
            Watch(0.5 / passage.Grid.Width, passage.Ring);
        }

        var changed = false;
        foreach (var (frequency, then) in watched)
        {
            changed |= Complex.Abs(Sum(following, frequency, passage.Ring) - then) > 1e-6 * Complex.Abs(then);
        }

        if (changed)
        {
            foreach (ref var sample in watched.AsSpan())
            {
                sample.Impedance = Sum(following, sample.Frequency, passage.Ring);
            }

            Discard();
        }

        return edition;
    }

    public override void Keep(StateStream state)
    {
        base.Keep(state);
        state.Keep(ref edition);
        watched = state.KeptList(watched, sample => (state.Kept(sample.Frequency), state.Kept(sample.Impedance)));

        // Taps that follow the ring were made for a turn that has gone. All others come out the same when made again.
        if (following.Length > 0)
        {
            state.Keep(ref madeFor.Width);
            state.Keep(ref madeFor.Length);
            state.KeepResizing(ref made);
        }
        else if (state.IsRestoring)
        {
            madeFor = default;
        }
    }

    /// <summary>Marks the taps made so far as out of date.</summary>
    protected void Discard()
    {
        madeFor = default;
        edition++;
    }

    /// <summary>
    /// The taps of the whole reach, with negative lags wrapped to its end. <paramref name="spare"/> may be used again.
    /// </summary>
    protected abstract double[] Make(in Passage passage, double[] spare);

    /// <summary>Writes the summed Z in Ω at the multiples of <paramref name="step"/> in Hz, as the bins of a passage take it.</summary>
    protected void Sample(double step, in Passage passage, Span<Complex> spectrum)
    {
        var ring = passage.Ring;
        spectrum.Clear();
        for (var i = 0; i < Sources.Count; i++)
        {
            if (Sources[i] is ImpedanceTable table)
            {
                table.AddSamples(step, spectrum);
                continue;
            }

            for (var k = 0; k < spectrum.Length; k++)
            {
                spectrum[k] += Finite(Sources[i], k * step, ring);
            }
        }

        for (var k = 0; AveragesOverSpline && k < spectrum.Length; k++)
        {
            spectrum[k] *= Sharpening.SplineFilter(k * step * passage.Grid.Width);
        }
    }

    private static Complex Sum(IImpedance[] sources, double frequency, in RingState ring)
    {
        var sum = Complex.Zero;
        foreach (var source in sources)
        {
            sum += Finite(source, frequency, ring);
        }

        return sum;
    }

    private static Complex Finite(IImpedance source, double frequency, in RingState ring)
    {
        var impedance = source.Impedance(frequency, ring);
        if (!Complex.IsFinite(impedance))
        {
            throw new InputException(
                $"The impedance of {source.GetType().Name} at {Format.Quantity(frequency, "Hz")} is not a finite number. " +
                "Make it finite at every frequency, 0 Hz included.");
        }

        return impedance;
    }

    /// <summary>Chooses the frequencies to watch, up to <paramref name="highest"/> in Hz, and reads Z there.</summary>
    private void Watch(double highest, RingState ring)
    {
        // The highest peak is among them, since a narrow peak can move by its own width while Z elsewhere hardly changes.
        var scanned = Enumerable.Range(1, ScannedFrequencies).Select(i => highest * i / ScannedFrequencies);
        var peak = scanned.MaxBy(frequency => Complex.Abs(Sum(following, frequency, ring)));
        var spread = Enumerable.Range(1, WatchedFrequencies - 1).Select(i => highest * Math.Pow(0.55, i));
        watched = [.. spread.Append(peak).Select(frequency => (frequency, Sum(following, frequency, ring)))];
    }
}
