using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>What some peaks leave of an impedance table, at each row and with that row's weight.</summary>
internal sealed class Misfit
{
    // The rows of the matrix "table". Its padding has no weight.
    private const int Frequency = 0, Weight = 1, Real = 2, Imaginary = 3;

    private readonly RowMatrix table;

    /// <summary>The misfit of no peaks, from frequencies in Hz and the impedance in Ω.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Misfit(double[] frequencies, double[] weights, Complex[] impedances)
    {
        table = new RowMatrix(4, RowMatrix.Padded(frequencies.Length));
        table.Row(Frequency).Fill(1);
        for (var i = 0; i < frequencies.Length; i++)
        {
            table[Frequency, i] = frequencies[i];
            table[Weight, i] = weights[i];
            table[Real, i] = weights[i] * impedances[i].Real;
            table[Imaginary, i] = weights[i] * impedances[i].Imaginary;
        }
    }

    /// <summary>A copy.</summary>
    public Misfit(Misfit original)
    {
        table = new RowMatrix(original.table.Rows, original.table.Columns);
        for (var row = 0; row < table.Rows; row++)
        {
            original.table.Row(row).CopyTo(table.Row(row));
        }
    }

    /// <summary>In Ω².</summary>
    public double Squares =>
        RowProducts.Dot(table.Vectors(Real), table.Vectors(Real)) + RowProducts.Dot(table.Vectors(Imaginary), table.Vectors(Imaginary));

    /// <summary>Becomes what these peaks leave of another misfit on the same rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetTo(Misfit whole, Peak[] peaks)
    {
        var frequencies = table.Vectors(Frequency);
        for (var i = 0; i < frequencies.Length; i++)
        {
            Vector256<double> real = default, imaginary = default;
            foreach (var peak in peaks)
            {
                var shape = peak.Shape(frequencies[i]);
                real += peak.Height * shape.Real;
                imaginary += peak.Height * shape.Imaginary;
            }

            var weight = table.Vectors(Weight)[i];
            table.Vectors(Real)[i] = whole.table.Vectors(Real)[i] - weight * real;
            table.Vectors(Imaginary)[i] = whole.table.Vectors(Imaginary)[i] - weight * imaginary;
        }
    }

    /// <summary>The peak at its best height for a range of rows, and by how much it lowers their squares, in Ω².</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Peak Peak, double Gain) Judge(Peak peak, int firstRow, int lastRow)
    {
        var frequencies = table.Vectors(Frequency, firstRow)[..(lastRow / RowMatrix.Lanes - firstRow / RowMatrix.Lanes + 1)];
        var weights = table.Vectors(Weight, firstRow)[..frequencies.Length];
        var reals = table.Vectors(Real, firstRow)[..frequencies.Length];
        var imaginaries = table.Vectors(Imaginary, firstRow)[..frequencies.Length];
        Vector256<double> overlaps = default, norms = default;
        for (var i = 0; i < frequencies.Length; i++)
        {
            // The square of the shape's magnitude equals its real part.
            var (real, imaginary) = peak.Shape(frequencies[i]);
            overlaps += weights[i] * (real * reals[i] + imaginary * imaginaries[i]);
            norms += weights[i] * weights[i] * real;
        }

        var overlap = Vector256.Sum(overlaps);
        var height = overlap / Vector256.Sum(norms);
        return (peak with { Height = height }, height * overlap);
    }

    /// <summary>The scalar products of the slopes of the peaks' sum, in the lower triangle. A further row has those with the misfit.</summary>
    /// <remarks>Each peak has three slopes: against the logarithms of its height, its frequency and its width.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowMatrix SlopeProducts(Peak[] peaks)
    {
        // A few rows of the table at a time keep the slopes in the cache. Real and imaginary parts take turns, a vector each.
        const int vectorsAtOnce = 64;
        var count = 3 * peaks.Length;
        var products = new RowMatrix(count + 1, count + 1);
        var slopes = new RowMatrix(count + 1, 2 * vectorsAtOnce * RowMatrix.Lanes);
        var vectors = table.Vectors(Frequency).Length;
        for (var first = 0; first < vectors; first += vectorsAtOnce)
        {
            var length = Math.Min(vectorsAtOnce, vectors - first);
            for (var row = 0; length < vectorsAtOnce && row <= count; row++)
            {
                slopes.Row(row).Clear();
            }

            for (var k = 0; k < peaks.Length; k++)
            {
                FillSlopes(peaks[k], first, length, slopes, 3 * k);
            }

            var misfit = slopes.Vectors(count);
            for (var i = 0; i < length; i++)
            {
                misfit[2 * i] = table.Vectors(Real)[first + i];
                misfit[2 * i + 1] = table.Vectors(Imaginary)[first + i];
            }

            RowProducts.AddAll(slopes, slopes, products);
        }

        return products;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillSlopes(Peak peak, int firstVector, int length, RowMatrix slopes, int firstRow)
    {
        var frequencies = table.Vectors(Frequency).Slice(firstVector, length);
        var weights = table.Vectors(Weight).Slice(firstVector, length);
        var byHeight = slopes.Vectors(firstRow);
        var byFrequency = slopes.Vectors(firstRow + 1);
        var byWidth = slopes.Vectors(firstRow + 2);
        for (var i = 0; i < frequencies.Length; i++)
        {
            // With s = 1/(1 + ix), ds/dx = −i s². And dx/d ln f_r = −2 f_r²/(f · width), and dx/d ln width = −x.
            var (real, imaginary) = peak.Shape(frequencies[i]);
            var height = peak.Height * weights[i];
            var (squareReal, squareImaginary) = (real * real - imaginary * imaginary, 2 * real * imaginary);
            var perFrequency = height * (2 * peak.Frequency * peak.Frequency / peak.Width) / frequencies[i];
            var perWidth = height * -imaginary / real;
            (byHeight[2 * i], byHeight[2 * i + 1]) = (height * real, height * imaginary);
            (byFrequency[2 * i], byFrequency[2 * i + 1]) = (-perFrequency * squareImaginary, perFrequency * squareReal);
            (byWidth[2 * i], byWidth[2 * i + 1]) = (-perWidth * squareImaginary, perWidth * squareReal);
        }
    }
}
