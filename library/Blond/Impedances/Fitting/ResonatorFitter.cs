using MathNet.Numerics.LinearAlgebra;

namespace Blond;

/// <summary>Adds the resonator that lowers the weighted squares most, refines all by bounded least squares, and repeats.</summary>
/// <remarks>No resonance may be narrower than the rows are apart, or it could hide any height between two of them. MathNet's minimisers take only fixed bounds, and this one moves with the frequency.</remarks>
internal sealed class ResonatorFitter
{
    private const double HighestPhase = 6, GoodResidual = 0.05, ExactResidual = 1e-12;
    private const int MostResonators = 200, Steps = 50;

    // A candidate is judged by at most so many rows, within so many of its widths.
    private const int RowsJudged = 2048, WidthsJudged = 200;

    private readonly double[] frequencies, weights;
    private readonly Complex[] values;
    private readonly bool isWeighted;

    public ResonatorFitter(ImpedanceTable table, double sigma)
    {
        Require.NotNegative(sigma, "The rms bunch length of a fit", "s");
        frequencies = [.. Require.Given(table, "The table to be fitted").Frequencies.Where(frequency => frequency > 0 && Math.Tau * frequency * sigma < HighestPhase)];
        (weights, isWeighted) = (Array.ConvertAll(frequencies, frequency => Math.Exp(-Math.Pow(Math.Tau * frequency * sigma, 2) / 2)), sigma > 0);
        values = [.. frequencies.Select((frequency, i) => weights[i] * table.Impedance(frequency))];
        if (frequencies.Length < 2 || Squares(values) == 0)
        {
            throw new InputException($"The table has {Format.Count(values.Count(value => value != 0), "row")} with an impedance to fit" +
                (isWeighted ? $" below {Format.Quantity(HighestPhase / (Math.Tau * sigma), "Hz", 3)}, where the bunch's spectrum ends. Give sigma in s, as in 0.3.ns." : ". Give more."));
        }
    }

    public ResonatorFit Fit(int count)
    {
        if (count < 1 || count > Math.Min(MostResonators, 2 * frequencies.Length / 3))
        {
            throw new InputException(Invariant($"{count} resonators cannot be fitted to {Format.Count(frequencies.Length, "row")}. Ask for 1 to {Math.Min(MostResonators, 2 * frequencies.Length / 3)}."));
        }

        Peak[] peaks = [];
        double Residual() => Math.Sqrt(Squares(Miss(peaks)) / Squares(values));
        while (peaks.Length < count && Residual() > ExactResidual && BestAddition(Miss(peaks)) is { } added)
        {
            Host.StopIfCancelled();
            peaks = Refine([.. peaks, added]);
        }

        var fit = new ResonatorFit(peaks.OrderBy(peak => peak.Frequency).Select(peak => new Resonator(peak.Height, peak.Frequency, peak.Frequency / peak.Width)), Residual());
        if (fit.Residual > GoodResidual)
        {
            Host.Warn(new Warning("fit-poor", $"{Format.Count(peaks.Length, "resonator")} leave a residual of {Format.Percent(fit.Residual)} of the table. " +
                (peaks.Length < count ? "No further one helps: check the table's signs, or use it as it is." : $"Ask for more{(isWeighted ? "" : ", give the bunch length as sigma")}, or use the table as it is.")));
        }

        return fit;
    }

    private static double Squares(Complex[] values) => values.Sum(value => value.Real * value.Real + value.Imaginary * value.Imaginary);

    private Complex[] Miss(Peak[] peaks)
    {
        Complex[] miss = [.. values];
        foreach (var peak in peaks)
        {
            for (var i = 0; i < miss.Length; i++)
            {
                miss[i] -= weights[i] * peak.Height * peak.Shape(frequencies[i]);
            }
        }

        return miss;
    }

    private int RowAt(double frequency) => Interpolation.Segment(frequencies, frequency);

    private double Spacing(double frequency) => frequencies[RowAt(frequency) + 1] - frequencies[RowAt(frequency)];

    private Peak? BestAddition(Complex[] miss)
    {
        (Peak? Peak, double Gain) best = (null, 0);
        for (var quality = 0.5; frequencies.Any(frequency => frequency / quality >= Spacing(frequency)); quality *= 2)
        {
            var tried = 0.0;
            foreach (var frequency in frequencies)
            {
                // Candidates much closer than their width are all alike.
                if (frequency / quality >= Spacing(frequency) && frequency - tried >= frequency / quality / 16)
                {
                    var candidate = Judge(new(1, tried = frequency, frequency / quality), miss);
                    best = candidate.Peak.Height > 0 && candidate.Gain > best.Gain ? candidate : best;
                }
            }
        }

        return best.Peak;
    }

    /// <summary>The peak at its best height, and by how much that lowers the squares.</summary>
    private (Peak Peak, double Gain) Judge(Peak peak, Complex[] miss)
    {
        var (first, last) = (RowAt(peak.Frequency - WidthsJudged * peak.Width), RowAt(peak.Frequency + WidthsJudged * peak.Width) + 1);
        var (stride, overlap, norm) = (1 + (last - first) / RowsJudged, 0.0, 0.0);
        for (var i = first; i <= last; i += stride)
        {
            var shape = weights[i] * peak.Shape(frequencies[i]);
            (overlap, norm) = (overlap + shape.Real * miss[i].Real + shape.Imaginary * miss[i].Imaginary, norm + weights[i] * shape.Real);
        }

        return (peak with { Height = overlap / norm }, stride * overlap * overlap / norm);
    }

    /// <summary>Levenberg and Marquardt's method, in the logarithms of height, frequency and width.</summary>
    private Peak[] Refine(Peak[] peaks)
    {
        var (miss, damping) = (Miss(peaks), 1e-3);
        for (var (step, isDone) = (0, false); step < Steps && !isDone; step++)
        {
            var (normal, gradient) = NormalEquations(peaks, miss);
            var floor = 1e-9 * normal.Diagonal().Maximum();
            for (isDone = true; damping < 1e8; damping *= 5)
            {
                var move = (normal + CreateMatrix.DiagonalOfDiagonalVector(damping * (normal.Diagonal() + floor))).Solve(gradient).Map(part => Math.Exp(Math.Clamp(part, -1, 1)));
                Peak[] trial = [.. peaks.Select((peak, k) => Bounded(new(peak.Height * move[3 * k], peak.Frequency * move[3 * k + 1], peak.Width * move[3 * k + 2])))];
                if (Miss(trial) is var left && Squares(left) < Squares(miss))
                {
                    (isDone, peaks, miss, damping) = (Squares(left) > (1 - 1e-8) * Squares(miss), trial, left, Math.Max(damping / 5, 1e-12));
                    break;
                }
            }
        }

        return peaks;
    }

    private Peak Bounded(Peak peak) => peak with { Width = Math.Max(peak.Width, Spacing(peak.Frequency)) };

    private (Matrix<double> Normal, MathNet.Numerics.LinearAlgebra.Vector<double> Gradient) NormalEquations(Peak[] peaks, Complex[] miss)
    {
        static ReadOnlySpan<double> Parts(Complex[] column) => System.Runtime.InteropServices.MemoryMarshal.Cast<Complex, double>(column);
        Complex[][] slopes = [.. Enumerable.Range(0, 3 * peaks.Length).Select(_ => new Complex[miss.Length])];
        foreach (var (k, peak) in peaks.Index())
        {
            for (var i = 0; i < miss.Length; i++)
            {
                var (frequency, shape) = (frequencies[i], peak.Shape(frequencies[i]));
                var value = weights[i] * peak.Height * shape;
                var perDetuning = Complex.ImaginaryOne * value * shape;
                (slopes[3 * k][i], slopes[3 * k + 1][i], slopes[3 * k + 2][i]) = (value, perDetuning * (2 * peak.Frequency * peak.Frequency / (frequency * peak.Width)), perDetuning * peak.Detuning(frequency));
            }

            // A width that presses against its bound takes no part in the step.
            if (peak.Width <= Spacing(peak.Frequency) && Spans.Dot(Parts(slopes[3 * k + 2]), Parts(miss)) < 0)
            {
                Array.Clear(slopes[3 * k + 2]);
            }
        }

        var lower = CreateMatrix.Dense(slopes.Length, slopes.Length, (i, j) => j <= i ? Spans.Dot(Parts(slopes[i]), Parts(slopes[j])) : 0);
        return (lower + lower.StrictlyLowerTriangle().Transpose(), CreateVector.Dense(slopes.Length, i => Spans.Dot(Parts(slopes[i]), Parts(miss))));
    }

    /// <summary>R in Ω, f_r in Hz, and f_r/Q in Hz.</summary>
    private readonly record struct Peak(double Height, double Frequency, double Width)
    {
        public double Detuning(double frequency) => (frequency - Frequency) * (frequency + Frequency) / (frequency * Width);

        public Complex Shape(double frequency)
        {
            var x = Detuning(frequency);
            var real = 1 / (1 + x * x);
            return new(real, -x * real);
        }
    }
}
