namespace Blond;

/// <summary>A ring's impedance as lines at k/Period, which give the integral of its wake: G(t) = Re Σ Weights[k] exp(2πjkt/Period) + Resistance · t.</summary>
/// <remarks>
/// Each source is sampled as finely as its wake needs, down to the revolution harmonics. Only short delays matter, and for those
/// exp(2πjft) is smooth in f, so every sample is shared among a few coarse lines by Lagrange's weights. A narrow peak then costs no more than a broad one.
/// </remarks>
internal sealed class ImpedanceLines
{
    /// <summary>The period over the longest delay. With the <see cref="LineStencil"/>, the error is 1e-3 at that delay, and 1e-7 at half of it.</summary>
    public const int Oversampling = 4;

    private const int MostLines = 1 << 16;
    private const long MostSamples = 1 << 26, MostSamplesWithoutExtent = 1 << 22;

    /// <summary>Lines without any impedance yet, for delays in s and frequencies in Hz up to these.</summary>
    public ImpedanceLines(double longestDelay, double maxFrequency)
    {
        Period = Oversampling * longestDelay;
        if (maxFrequency * Period > MostLines)
        {
            throw new InputException($"The impedance up to {Format.Quantity(maxFrequency, "Hz", 4)} is too fine for the mode solver in a bucket of {Format.Quantity(longestDelay, "s", 4)}. " +
                $"Set MaxFrequency in ModeOptions to at most {Format.Quantity(MostLines / Period, "Hz", 2)}.");
        }

        Weights = new Complex[(int)(maxFrequency * Period) + LineStencil.Size / 2 + 2];
    }

    /// <summary>In s.</summary>
    public double Period { get; }

    /// <summary>In V s/C. The first is a constant potential, which has no effect.</summary>
    public Complex[] Weights { get; }

    /// <summary>What Z(0) adds to the wake, in V/C.</summary>
    public double Resistance { get; private set; }

    /// <summary>The frequency in Hz of the last line.</summary>
    public double Highest => (Weights.Length - 1) / Period;

    /// <summary>All sources of all stations up to a frequency in Hz, for delays within a bucket.</summary>
    public static ImpedanceLines Of(FrozenTurn turn, double maxFrequency, ICollection<Warning> warnings)
    {
        var lines = new ImpedanceLines(turn.RfPeriod, maxFrequency);
        foreach (var source in turn.Sources)
        {
            var highest = source is ImpedanceTable table ? Math.Min(maxFrequency, table.Frequencies[^1]) : maxFrequency;
            lines.Add(new ImpedanceSampler(source, turn.State).At, SamplingPeriod(source, turn, highest, warnings), highest);
        }

        return lines;
    }

    /// <summary>Adds an impedance in Ω up to a frequency in Hz, sampled as if its wake came again after a period in s.</summary>
    public void Add(Func<double, Complex> impedanceAt, double period, double highest)
    {
        Resistance += impedanceAt(0).Real / period;
        for (long k = 1; k <= highest * period; k++)
        {
            var impedance = impedanceAt(k / period);
            Add(k / period, new Complex(impedance.Imaginary, -impedance.Real) / (Math.PI * k));
        }
    }

    /// <summary>Adds a single passage's wake r exp(pt), which must come with its conjugate.</summary>
    /// <remarks>G is cut off after half a period, where no delay reaches. Its Fourier series is then exact for any p.</remarks>
    public void Add(WakeMode mode)
    {
        for (var k = 1; k < Weights.Length; k++)
        {
            var halfTurns = new Complex(0, -Math.PI * k);
            Weights[k] += mode.Residue / mode.Pole * (Phi.First(mode.Pole * Period / 2 + halfTurns) - Phi.First(halfTurns));
        }
    }

    /// <summary>κ ∬f_k(x) G(offset + x − x′) g_l(x′), for real functions without a mean. Row n of their spectra holds line n.</summary>
    /// <param name="felt">The spectra of the f_k, on these lines or on the first few of them.</param>
    /// <param name="exciting">Those of the g_l.</param>
    /// <param name="strength">κ.</param>
    /// <param name="offset">In s.</param>
    public ComplexMatrix Between(ComplexMatrix felt, ComplexMatrix exciting, double strength, double offset = 0)
    {
        var sum = new ComplexMatrix(felt.Columns, exciting.Columns);
        for (var line = 1; line < felt.Rows; line++)
        {
            var shift = Complex.FromPolarCoordinates(strength / 2, Math.Tau * line * offset / Period);
            sum.AddOuter(shift * Weights[line], felt.Row(line), exciting.Row(line));
        }

        // The lines at negative frequencies.
        sum.Add(1, sum.Conjugate());
        return sum;
    }

    /// <summary>Fewer lines that give the same G for delays up to this one, in s.</summary>
    public ImpedanceLines Within(double longestDelay)
    {
        if (Oversampling * longestDelay > 0.75 * Period)
        {
            return this;
        }

        var fewer = new ImpedanceLines(longestDelay, Highest) { Resistance = Resistance };
        for (var k = 1; k < Weights.Length; k++)
        {
            fewer.Add(k / Period, Weights[k]);
        }

        return fewer;
    }

    /// <summary>The inverse of the step in frequency. It outlasts the wake, or else it is a turn, so that earlier turns count.</summary>
    private static double SamplingPeriod(IImpedance source, FrozenTurn turn, double highest, ICollection<Warning> warnings)
    {
        var revolution = turn.State.RevolutionPeriod;
        var extent = source switch
        {
            ISmoothedWake wake => Math.Max(wake.Extent.End, -wake.Extent.Start),

            // A reactance has no wake to outlast. This puts its last line within a thousandth of the cut.
            IInductive => 1000 / highest,
            _ => double.PositiveInfinity,
        };
        var period = Math.Min(revolution, 2 * turn.RfPeriod + extent);
        if (double.IsFinite(extent) || period * highest <= MostSamplesWithoutExtent)
        {
            return period * highest <= MostSamples ? period : throw new InputException(
                $"The wake of {source.GetType().Name} lasts {Format.Quantity(period, "s", 3)}, which takes {Format.Plain(period * highest, digits: 2)} lines up to {Format.Quantity(highest, "Hz", 4)}. " +
                $"Set MaxFrequency in ModeOptions to at most {Format.Quantity(MostSamples / period, "Hz", 2)}, or leave out that source.");
        }

        period = MostSamplesWithoutExtent / highest;
        warnings.Add(new(WarningCode.ModesImpedanceSampled, $"The mode solver reads {source.GetType().Name} every {Format.Quantity(1 / period, "Hz", 3)}, not at every revolution harmonic, " +
            "so it misjudges any narrower peak. If there is one, give it as a Resonator, or lower MaxFrequency."));
        return period;
    }

    private void Add(double frequency, Complex weight)
    {
        Span<double> shares = stackalloc double[LineStencil.Size];
        var first = LineStencil.Share(frequency * Period, shares);
        for (var i = 0; i < shares.Length; i++)
        {
            // Under the real part, a line at a negative frequency is the conjugate at the positive one.
            Weights[Math.Abs(first + i)] += shares[i] * (first + i < 0 ? Complex.Conjugate(weight) : weight);
        }
    }
}
