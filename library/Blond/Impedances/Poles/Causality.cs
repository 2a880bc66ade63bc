namespace Blond;

/// <summary>How much of a table's wake comes before the charge that causes it.</summary>
/// <remarks>The wake is smoothed by a Gaussian. Ahead and behind begin five of its lengths from the source.</remarks>
/// <param name="ShareAhead">The part of ∫w² ahead, over the parts ahead and behind: 0 if causal, and 1 for the other sign of Im Z.</param>
/// <param name="Strength">The square root of the part ahead, over all of ∫w².</param>
internal readonly record struct Causality(double ShareAhead, double Strength)
{
    private const int NearLengths = 5;

    /// <summary>The smoothing leaves 6e-5 of Z at this many cycles in its length.</summary>
    private const double CyclesAtEnd = 0.7;

    /// <summary>The even steps in frequency that resolve the smoothing, and the phase of the near wake.</summary>
    private const int Steps = 1024;

    /// <summary>Whether enough acts ahead to be worth a thought.</summary>
    public bool IsNoticeable => Strength >= 0.01;

    /// <summary>Whether the wake runs backwards, as it does if fields were taken to go as exp(−jωt).</summary>
    public bool IsReversed => ShareAhead > 0.9 && Strength > 0.1;

    /// <summary>Whether so much acts ahead that the table does not say how the voltage builds up.</summary>
    public bool IsDoubtful => ShareAhead > 0.1 && Strength > 0.05;

    /// <summary>Judges a table as a bunch of an rms length in s sees it.</summary>
    public static Causality Of(ImpedanceTable table, double bunchLength)
    {
        var length = Math.Max(bunchLength / 4, CyclesAtEnd / table.Frequencies[^1]);
        var highest = CyclesAtEnd / length;
        var step = highest / Steps;
        var evenNodes = Enumerable.Range(0, Steps + 1).Select(i => i * step);
        double[] nodes = [.. table.Frequencies.Where(frequency => frequency < highest).Union(evenNodes).Order()];
        var smoothed = Array.ConvertAll(nodes, node => table.Impedance(node) * Math.Exp(-Math.Pow(Math.Tau * node * length, 2) / 2));
        smoothed[^1] = 0;

        // By Parseval's theorem, ∫w² over all times before the source is ∫(|Z|² − 2 Im Z · causal Im Z) df, and after it the same with +.
        var relation = new KramersKronig(nodes, Array.ConvertAll(smoothed, value => value.Real));
        var halfOfWhole = 0.0;
        var asymmetry = 0.0;
        var gathered = new Complex[Steps + 2];
        foreach (var (frequency, weight, value) in GaussPoints(nodes, smoothed))
        {
            halfOfWhole += weight * (value.Real * value.Real + value.Imaginary * value.Imaginary);
            asymmetry += value.Imaginary == 0 ? 0 : 2 * weight * value.Imaginary * relation.Imaginary(frequency);

            var index = (int)(frequency / step);
            var fraction = frequency / step - index;
            gathered[index] += (1 - fraction) * weight * value;
            gathered[index + 1] += fraction * weight * value;
        }

        var ahead = halfOfWhole - asymmetry - NearSquare(gathered, step, -NearLengths * length);
        var behind = halfOfWhole + asymmetry - NearSquare(gathered, step, NearLengths * length);
        return ahead > 0 ? new Causality(ahead / (ahead + Math.Max(behind, 0)), Math.Sqrt(ahead / (2 * halfOfWhole))) : default;
    }

    /// <summary>Two points in each segment, which integrate the square of a straight line exactly.</summary>
    private static IEnumerable<(double Frequency, double Weight, Complex Value)> GaussPoints(double[] nodes, Complex[] values)
    {
        double[] shares = [0.5 - Math.Sqrt(3) / 6, 0.5 + Math.Sqrt(3) / 6];
        for (var i = 0; i + 1 < nodes.Length; i++)
        {
            var width = nodes[i + 1] - nodes[i];
            foreach (var share in shares)
            {
                yield return (nodes[i] + share * width, width / 2, values[i] + share * (values[i + 1] - values[i]));
            }
        }
    }

    /// <summary>∫w² between the source and a time in s of either sign, by Simpson's rule.</summary>
    /// <param name="gathered">Z df, gathered at the multiples of the step.</param>
    /// <param name="step">In Hz.</param>
    /// <param name="end">The time.</param>
    private static double NearSquare(Complex[] gathered, double step, double end)
    {
        const int intervals = 80;
        var sum = 0.0;
        for (var i = 0; i <= intervals; i++)
        {
            var rotation = Complex.FromPolarCoordinates(1, Math.Tau * step * end * i / intervals);
            var transform = Complex.Zero;
            for (var k = gathered.Length - 1; k >= 0; k--)
            {
                transform = transform * rotation + gathered[k];
            }

            var wake = 2 * transform.Real;
            var weight = i is 0 or intervals ? 1 : 2 + 2 * (i % 2);
            sum += weight * wake * wake;
        }

        return sum * Math.Abs(end) / (3 * intervals);
    }
}
