namespace Blond;

/// <summary>A ring's impedance as lines at k/Period, which give the integral of its wake: G(t) = Re Σ Weights[k] exp(2πjkt/Period) + Resistance · t.</summary>
/// <remarks>
/// Each source is sampled as finely as its wake needs, down to the revolution harmonics. Only short delays matter, and for those
/// exp(2πjft) is smooth in f, so every sample is shared among a few coarse lines by Lagrange's weights. A narrow peak then costs no more than a broad one.
/// </remarks>
internal sealed class ImpedanceLines
{
    /// <summary>The period over the longest delay. With <see cref="Stencil"/> lines, the error is 1e-3 at that delay, and 1e-7 at half of it.</summary>
    public const int Oversampling = 4;

    private const int Stencil = 16, MostLines = 1 << 16;
    private const long MostSamples = 1 << 26, MostSamplesWithoutExtent = 1 << 22;

    private static readonly double[] Denominators =
        [.. Enumerable.Range(0, Stencil).Select(i => 1 / Enumerable.Range(0, Stencil).Where(j => j != i).Aggregate(1.0, (product, j) => product * (i - j)))];

    private ImpedanceLines(double longestDelay, double maxFrequency)
    {
        Period = Oversampling * longestDelay;
        if (maxFrequency * Period > MostLines)
        {
            throw new InputException($"The impedance up to {Format.Quantity(maxFrequency, "Hz", 4)} is too fine for the mode solver in a bucket of {Format.Quantity(longestDelay, "s", 4)}. " +
                $"Set MaxFrequency in ModeOptions to at most {Format.Quantity(MostLines / Period, "Hz", 2)}.");
        }

        Weights = new Complex[(int)(maxFrequency * Period) + Stencil / 2 + 2];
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
            var (sampler, period) = (new ImpedanceSampler(source, turn.State), SamplingPeriod(source, turn, highest, warnings));
            lines.Resistance += sampler.At(0).Real / period;
            for (long k = 1; k <= highest * period; k++)
            {
                var impedance = sampler.At(k / period);
                lines.Add(k / period, new Complex(impedance.Imaginary, -impedance.Real) / (Math.PI * k));
            }
        }

        return lines;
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
        var position = frequency * Period;
        var first = (int)position - Stencil / 2 + 1;
        var x = position - first;
        Span<double> before = stackalloc double[Stencil];
        before[0] = 1;
        for (var i = 1; i < Stencil; i++)
        {
            before[i] = before[i - 1] * (x - (i - 1));
        }

        var after = 1.0;
        for (var i = Stencil - 1; i >= 0; after *= x - i--)
        {
            // Under the real part, a line at a negative frequency is the conjugate at the positive one.
            Weights[Math.Abs(first + i)] += before[i] * after * Denominators[i] * (first + i < 0 ? Complex.Conjugate(weight) : weight);
        }
    }
}
