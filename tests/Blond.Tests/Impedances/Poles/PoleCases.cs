namespace Blond.Tests.Poles;

/// <summary>What the tests of tables and walls share.</summary>
internal static class PoleCases
{
    /// <summary>The sum of resonators up to a frequency in Hz, with rows a fiftieth of a half-width apart at each peak.</summary>
    public static ImpedanceTable Sampled(double end, params Resonator[] modes)
    {
        var even = Enumerable.Range(0, 4001).Select(row => row * end / 4000);
        var offsets = Enumerable.Range(-700, 1401).Select(row => Math.Sinh(row / 50.0));
        var close = modes.SelectMany(mode => offsets.Select(offset => mode.Frequency * (1 + offset / (2 * mode.Quality))));
        var rows = even.Union(close.Where(frequency => frequency > 0 && frequency < end)).Order();
        return Tabulated(rows, frequency => modes.Aggregate(Complex.Zero, (sum, mode) => sum + mode.Impedance(frequency)));
    }

    public static ImpedanceTable Tabulated(IEnumerable<double> frequencies, Func<double, Complex> impedance)
    {
        double[] rows = [.. frequencies];
        var values = Array.ConvertAll(rows, frequency => impedance(frequency));
        return new ImpedanceTable(rows, values.Select(value => value.Real), values.Select(value => value.Imaginary));
    }

    public static ImpedanceTable WithImaginaryTimes(this ImpedanceTable table, double factor) =>
        new(table.Frequencies, table.Real, table.Imaginary.Select(value => factor * value));

    /// <summary>Gaussians of 1 nC each, at times in s. On a closed grid they wrap around.</summary>
    public static double[] Gaussians(BinGrid grid, double sigma, params double[] means)
    {
        var turn = grid.Layout.Closed ? grid.Layout.Span * grid.Width : double.PositiveInfinity;
        double Density(double offset) => Math.Exp(-Math.Pow(offset / sigma, 2) / 2) / (Math.Sqrt(Math.Tau) * sigma);
        double Total(double time) => means.Sum(mean => Density(Math.IEEERemainder(time - mean, turn)));
        return Array.ConvertAll(grid.Centres(), time => 1e-9 * grid.Width * Total(time));
    }

    /// <summary>The steady voltage in V at a time after the centre of a Gaussian of 1 nC, as a sum over the harmonics.</summary>
    public static double SteadyVoltage(Func<double, Complex> impedance, double period, double sigma, double time)
    {
        var sum = impedance(0).Real;
        for (var harmonic = 1; harmonic < 1.2 * period / sigma; harmonic++)
        {
            var omega = Math.Tau * harmonic / period;
            sum += 2 * (impedance(harmonic / period) * Complex.Exp(new Complex(-Math.Pow(omega * sigma, 2) / 2, omega * time))).Real;
        }

        return -1e-9 / period * sum;
    }

    /// <summary>The steady voltage in V at the centres of the bins, of Gaussians of 1 nC at times in s.</summary>
    public static double[] SteadyVoltages(Func<double, Complex> impedance, Passage passage, double sigma, params double[] means)
    {
        double Total(double time) => means.Sum(mean => SteadyVoltage(impedance, passage.SincePrevious, sigma, time - mean));
        return Array.ConvertAll(passage.Grid.Centres(), Total);
    }

    /// <summary>
    /// The solvers of a default grid. They pass Z times sinc³ · (1 + (7/6) sin²), which is 1 + (2πfd)²/6: that undoes the blur of
    /// a deposit and a kick, which these tests leave out.
    /// </summary>
    public static StationWakes Sharpened(Passage passage, double[] charge, params IImpedance[] sources)
    {
        var least = 0.01 * charge.Max();
        var trial = new ConvolutionTrial(passage, charge, Array.ConvertAll(charge, value => value > least));
        return new StationWakes(new WakeModel(sources, passage, trial, sharpens: true));
    }

    /// <summary>An impedance as <see cref="Sharpened"/> solvers pass it, on bins of a width in s.</summary>
    public static Func<double, Complex> OnBins(IImpedance source, double width) => frequency =>
    {
        var sin = Math.Sin(Math.PI * frequency * width);
        var sinc = frequency == 0 ? 1 : sin / (Math.PI * frequency * width);
        return source.Impedance(frequency) * Math.Pow(sinc, 3) * (1 + 7.0 / 6 * sin * sin);
    };
}
