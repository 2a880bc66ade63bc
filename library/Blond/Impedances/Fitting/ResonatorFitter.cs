using System.Runtime.CompilerServices;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace Blond;

/// <summary>Adds the resonator that lowers the weighted squares most, refines all by bounded least squares, and repeats.</summary>
/// <remarks>No resonance may be narrower than the rows are apart, or it could hide any height between two of them. MathNet's minimisers take only fixed bounds, and this one moves with the frequency.</remarks>
internal sealed class ResonatorFitter
{
    private const double HighestPhase = 6, GoodResidual = 0.05, ExactResidual = 1e-12;
    private const int MostResonators = 200, Steps = 50;

    // Every candidate is judged by the rows within so many of its widths, and the best few then by all rows.
    private const int WidthsJudged = 24, Finalists = 32;

    private readonly double[] frequencies;
    private readonly Misfit whole;
    private readonly bool isWeighted;

    /// <summary>What the peaks so far leave, and what a trial step would.</summary>
    private Misfit misfit, trialMisfit;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ResonatorFitter(ImpedanceTable table, double sigma)
    {
        Require.NotNegative(sigma, "The rms bunch length of a fit", "s");
        var all = Require.Given(table, "The table to be fitted").Frequencies;
        frequencies = [.. all.Where(frequency => frequency > 0 && Math.Tau * frequency * sigma < HighestPhase)];
        isWeighted = sigma > 0;
        var weights = new double[frequencies.Length];
        var values = new Complex[frequencies.Length];
        for (var i = 0; i < frequencies.Length; i++)
        {
            var phase = Math.Tau * frequencies[i] * sigma;
            weights[i] = Math.Exp(-phase * phase / 2);
            values[i] = table.Impedance(frequencies[i]);
        }

        whole = new Misfit(frequencies, weights, values);
        misfit = new Misfit(whole);
        trialMisfit = new Misfit(whole);
        if (frequencies.Length < 2 || whole.Squares == 0)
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
        double Residual() => Math.Sqrt(misfit.Squares / whole.Squares);
        while (peaks.Length < count && Residual() > ExactResidual && BestAddition() is { } added)
        {
            Host.StopIfCancelled();
            peaks = Refine([.. peaks, added]);
        }

        var fit = new ResonatorFit(peaks.OrderBy(peak => peak.Frequency).Select(peak => new Resonator(peak.Height, peak.Frequency, peak.Frequency / peak.Width)), Residual());
        if (fit.Residual > GoodResidual)
        {
            Host.Warn(new Warning(WarningCode.FitPoor, $"{Format.Count(peaks.Length, "resonator")} leave a residual of {Format.Percent(fit.Residual)} of the table. " +
                (peaks.Length < count ? "No further one helps: check the table's signs, or use it as it is." : $"Ask for more{(isWeighted ? "" : ", give the bunch length as sigma")}, or use the table as it is.")));
        }

        return fit;
    }

    private int RowAt(double frequency) => Interpolation.Segment(frequencies, frequency);

    private double Spacing(double frequency) => SpacingAt(RowAt(frequency));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double SpacingAt(int row) =>
        row + 1 < frequencies.Length ? frequencies[row + 1] - frequencies[row] : frequencies[row] - frequencies[row - 1];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Peak? BestAddition()
    {
        var finalists = new PriorityQueue<Peak, double>();
        var quality = 0.5;
        while (AddCandidates(quality, finalists))
        {
            quality *= 2;
        }

        (Peak? Peak, double Gain) best = (null, 0);
        foreach (var (finalist, _) in finalists.UnorderedItems)
        {
            // Between this candidate and its neighbours lie those that the search has stepped over.
            for (var eighths = -2; eighths <= 2; eighths++)
            {
                var frequency = finalist.Frequency + eighths * finalist.Width / 8;
                var (peak, gain) = misfit.Judge(Bounded(finalist with { Frequency = frequency }), 0, frequencies.Length - 1);
                best = peak.Height > 0 && gain > best.Gain ? (peak, gain) : best;
            }
        }

        return best.Peak;
    }

    /// <summary>Judges the peaks of one Q, half a width apart, and keeps the best. False if the rows resolve none of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool AddCandidates(double quality, PriorityQueue<Peak, double> finalists)
    {
        var tried = double.NegativeInfinity;
        var (first, last) = (0, 0);
        for (var row = 0; row < frequencies.Length; row++)
        {
            var frequency = frequencies[row];
            var width = frequency / quality;
            if (width < SpacingAt(row) || frequency - tried < Math.Min(width, frequency) / 2)
            {
                continue;
            }

            tried = frequency;
            while (first < row && frequencies[first + 1] < frequency - WidthsJudged * width)
            {
                first++;
            }

            while (last + 1 < frequencies.Length && frequencies[last] < frequency + WidthsJudged * width)
            {
                last++;
            }

            var (peak, gain) = misfit.Judge(new(1, frequency, width), first, last);
            if (peak.Height > 0 && finalists.Count < Finalists)
            {
                finalists.Enqueue(peak, gain);
            }
            else if (peak.Height > 0)
            {
                finalists.EnqueueDequeue(peak, gain);
            }
        }

        return double.IsFinite(tried);
    }

    /// <summary>Levenberg and Marquardt's method, in the logarithms of height, frequency and width.</summary>
    private Peak[] Refine(Peak[] peaks)
    {
        misfit.SetTo(whole, peaks);
        var damping = 1e-3;
        for (var (step, isDone) = (0, false); step < Steps && !isDone; step++)
        {
            var products = misfit.SlopeProducts(peaks);
            HoldPressedWidths(peaks, products);
            for (isDone = true; damping < 1e8; damping *= 5)
            {
                var trial = Stepped(peaks, products, damping);
                trialMisfit.SetTo(whole, trial);
                var share = trialMisfit.Squares / misfit.Squares;
                if (share < 1)
                {
                    isDone = share > 1 - 1e-8;
                    peaks = trial;
                    (misfit, trialMisfit) = (trialMisfit, misfit);
                    damping = Math.Max(damping / 5, 1e-12);
                    break;
                }
            }
        }

        return peaks;
    }

    /// <summary>A width that presses against its bound takes no part in the step, so its slope is cleared.</summary>
    private void HoldPressedWidths(Peak[] peaks, RowMatrix products)
    {
        for (var k = 0; k < peaks.Length; k++)
        {
            var width = 3 * k + 2;
            var isPressed = peaks[k].Width <= Spacing(peaks[k].Frequency) && products[products.Rows - 1, width] < 0;
            for (var other = 0; isPressed && other < products.Rows; other++)
            {
                products[Math.Max(width, other), Math.Min(width, other)] = 0;
            }
        }
    }

    /// <summary>Solves the damped normal equations, from the products of <see cref="Misfit.SlopeProducts"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Peak[] Stepped(Peak[] peaks, RowMatrix products, double damping)
    {
        var count = 3 * peaks.Length;
        var floor = 0.0;
        for (var i = 0; i < count; i++)
        {
            floor = Math.Max(floor, 1e-9 * products[i, i]);
        }

        var normal = new double[count * count];
        for (var i = 0; i < count; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                normal[i * count + j] = normal[j * count + i] = products[i, j];
            }

            normal[i * count + i] += damping * (products[i, i] + floor);
        }

        var move = products.Row(count)[..count].ToArray();
        ManagedLinearAlgebraProvider.Instance.LUSolve(columnsOfB: 1, normal, count, move);
        double Factor(int unknown) => Math.Exp(Math.Clamp(move[unknown], -1, 1));
        var stepped = new Peak[peaks.Length];
        for (var k = 0; k < peaks.Length; k++)
        {
            var (height, frequency, width) = peaks[k];
            stepped[k] = Bounded(new(height * Factor(3 * k), frequency * Factor(3 * k + 1), width * Factor(3 * k + 2)));
        }

        return stepped;
    }

    private Peak Bounded(Peak peak) => peak with { Width = Math.Max(peak.Width, Spacing(peak.Frequency)) };
}
