using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>
/// A = Z T Zᵀ by Francis's QR iteration with two shifts. Z is orthogonal, and T is upper triangular but for a 2 × 2 block on its
/// diagonal for each pair of complex eigenvalues.
/// </summary>
internal sealed class SchurForm
{
    /// <summary>The relative distance between doubles.</summary>
    public const double Precision = 1.0 / (1L << 52);

    private const int SweepsBeforeOddShifts = 10, MostSweeps = 300;

    private readonly RowMatrix t;
    private readonly PendingReflections pending;

    /// <summary>The reflections of the present sweep, by their first row.</summary>
    private readonly Reflection[] chain;

    /// <param name="matrix">Square, with entries whose squares are within the range of doubles. It becomes T.</param>
    /// <exception cref="InputException">The iteration does not converge, as for a matrix that is not finite.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SchurForm(RowMatrix matrix)
    {
        t = matrix;
        chain = new Reflection[matrix.Rows];
        Basis = HessenbergForm.Reduce(matrix);
        pending = new PendingReflections(matrix, Basis);
        Eigenvalues = new Complex[matrix.Rows];
        var sweeps = 0;
        for (var last = matrix.Rows - 1; last >= 0;)
        {
            var first = StartOfBlock(last);
            if (first < last - 1)
            {
                Host.StopIfCancelled();
                Sweep(first, last, ++sweeps);
                continue;
            }

            Eigenvalues[last] = t[last, last];
            if (first < last)
            {
                SolvePair(first);
            }

            (last, sweeps) = (first - 1, 0);
        }

        pending.Apply();
    }

    /// <summary>T.</summary>
    public RowMatrix Triangle => t;

    /// <summary>Zᵀ, so that each row is a Schur vector.</summary>
    public RowMatrix Basis { get; }

    /// <summary>In the order of T's diagonal. Of a complex pair, the one with the positive imaginary part comes first.</summary>
    public Complex[] Eigenvalues { get; }

    /// <summary>The first row of the block that ends at this one. A negligible entry below the diagonal parts it from the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int StartOfBlock(int last)
    {
        for (var row = last; row > 0; row--)
        {
            var neighbours = Math.Abs(t[row - 1, row - 1]) + Math.Abs(t[row, row]);
            if (neighbours == 0)
            {
                neighbours = (row > 1 ? Math.Abs(t[row - 1, row - 2]) : 0) + (row < last ? Math.Abs(t[row + 1, row]) : 0);
            }

            if (Math.Abs(t[row, row - 1]) <= Precision * neighbours)
            {
                t[row, row - 1] = 0;
                return row;
            }
        }

        return 0;
    }

    /// <summary>One QR step on a block: the shifts make a bulge below the subdiagonal, and reflections chase it down and out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(int first, int last, int sweeps)
    {
        chain[first] = FirstReflection(first, last, sweeps);

        // The columns from this one on have had none of the sweep's reflections. They catch up a strip at a time, ahead of the bulge.
        var reached = RowMatrix.WholeStrips(first + 3);
        for (var k = first; k < last; k++)
        {
            var bottom = Math.Min(k + 2, last);
            if (bottom == reached)
            {
                Reflection.MixRowsOfStrip(chain.AsSpan(first..k), t, first, reached);
                reached += RowMatrix.StripColumns;
            }

            var image = 0.0;
            if (k > first)
            {
                chain[k] = Reflection.Clearing(t[k, k - 1], t[k + 1, k - 1], bottom > k + 1 ? t[bottom, k - 1] : 0, out image);
            }

            chain[k].MixRows(t, k, fromColumn: k, endColumn: reached);
            chain[k].MixColumns(t, k, fromRow: k & -Reflection.BandRows, endRow: Math.Min(k + 3, last) + 1);
            if (k > first)
            {
                t[k, k - 1] = image;
                t[k + 1, k - 1] = 0;
                t[bottom, k - 1] = 0;
            }
        }

        // The chase never reads the rows above the bulge, so their columns are mixed now, which is quicker a band at a time.
        var final = last - 1;
        for (var row = 0; row + Reflection.BandRows < final; row += Reflection.BandRows)
        {
            var start = Math.Max(first, row + Reflection.BandRows);
            Reflection.MixColumnsOfBand(chain.AsSpan(start..final), t, start, row);
        }

        chain[final].MixColumns(t, final, fromRow: 0, endRow: final & -Reflection.BandRows);
        pending.Add(chain.AsSpan(first..last), first, fromColumn: reached);
    }

    /// <summary>The reflection for the first column of (H − s₁)(H − s₂). The shifts are the eigenvalues of the block's last corner.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Reflection FirstReflection(int first, int last, int sweeps)
    {
        if (sweeps > MostSweeps)
        {
            throw new InputException(Invariant(
                $"The eigenvalues of a matrix of {t.Rows} rows were not found in {MostSweeps} steps. Check that all input is finite."));
        }

        var (upper, lower) = (t[last - 1, last - 1], t[last, last]);
        var coupling = t[last - 1, last] * t[last, last - 1];
        if (sweeps % SweepsBeforeOddShifts == 0)
        {
            // The usual shifts can go round in a circle, as they do for a permutation.
            var size = Math.Abs(t[last, last - 1]) + Math.Abs(t[last - 1, last - 2]);
            upper = lower += 0.75 * size;
            coupling = -0.4375 * size * size;
        }

        // Differences come first, so that eigenvalues which lie close together keep their digits.
        var (fromUpper, fromLower) = (t[first, first] - upper, t[first, first] - lower);
        var below = t[first + 1, first];
        var x = fromUpper * fromLower - coupling + t[first, first + 1] * below;
        var y = below * (fromUpper + (t[first + 1, first + 1] - lower));
        return Reflection.Clearing(x, y, below * t[first + 2, first + 1], out _);
    }

    /// <summary>Finds the eigenvalues of a 2 × 2 block on the diagonal, and makes it triangular if they are real.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolvePair(int first)
    {
        var last = first + 1;
        var halfGap = (t[first, first] - t[last, last]) / 2;
        var discriminant = halfGap * halfGap + t[first, last] * t[last, first];
        var root = Math.Sqrt(Math.Abs(discriminant));
        if (discriminant < 0)
        {
            Eigenvalues[first] = new(t[last, last] + halfGap, root);
            Eigenvalues[last] = Complex.Conjugate(Eigenvalues[first]);
            return;
        }

        // An eigenvector of the block is reflected onto the first axis.
        var reflection = Reflection.Clearing(halfGap + Math.CopySign(root, halfGap), t[last, first], 0, out _);
        var reached = RowMatrix.WholeStrips(last + 1);
        reflection.MixRows(t, first, fromColumn: first, endColumn: reached);
        reflection.MixColumns(t, first, fromRow: 0, endRow: last + 1);
        pending.Add([reflection], first, fromColumn: reached);
        t[last, first] = 0;
        Eigenvalues[first] = t[first, first];
        Eigenvalues[last] = t[last, last];
    }
}
