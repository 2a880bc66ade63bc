using MathNet.Numerics.Interpolation;

namespace Blond.Workbench.Converging;

/// <summary>Matches tables whose rows are bins, such as profiles, voltages and spectra.</summary>
/// <remarks>Two curves are compared at the points of the coarser one, wherever both have bins.</remarks>
internal static class CurveMatching
{
    public const string Density = "density";

    private const int MostBinsAveraged = 16;

    public static MatchedRows Match(Table reference, Table varied, TableLayout layout)
    {
        var referenceCurves = CurvesOf(reference, layout);
        var variedCurves = CurvesOf(varied, layout);
        var comparable = MatchedRows.Pairs(referenceCurves, variedCurves)
            .Select(pair => Overlap.Of(pair.Reference, pair.Varied))
            .Where(overlap => overlap.OnReference.Length > 0)
            .ToArray();

        List<Column> referenceColumns = [];
        List<Column> variedColumns = [];
        foreach (var column in reference.Columns.Where(column => varied.Has(column.Name)))
        {
            var other = varied.Find(column.Name);
            if (column.Kind == ColumnKind.Text || other.Kind == ColumnKind.Text)
            {
                // A text labels a whole curve.
                var curveOfRow = comparable.SelectMany(overlap => overlap.OnReference.Select(_ => overlap));
                referenceColumns.Add(column.Take(curveOfRow.Select(overlap => overlap.Reference.FirstRow)));
                variedColumns.Add(other.Take(curveOfRow.Select(overlap => overlap.Varied.FirstRow)));
                continue;
            }

            var (referenceValues, variedValues) = Sample(column, other, comparable);
            referenceColumns.Add(Column.Numbers(column.Name, column.Unit, referenceValues));
            variedColumns.Add(Column.Numbers(column.Name, other.Unit, column.Name == layout.Axis ? referenceValues : variedValues));
        }

        var unmatchedShare = 1 - (double)comparable.Length / Math.Max(referenceCurves.Count, variedCurves.Count);
        return new MatchedRows(new Table(referenceColumns), new Table(variedColumns), unmatchedShare);
    }

    /// <summary>A curve ends where the turn changes, or where the axis does not rise.</summary>
    private static List<(string Key, Stretch Curve)> CurvesOf(Table table, TableLayout layout)
    {
        var axis = table[layout.Axis!];
        var keys = Array.ConvertAll(layout.Keys, key => table[key]);
        List<(string, Stretch)> curves = [];
        var first = 0;
        for (var row = 1; row <= axis.Length; row++)
        {
            if (row == axis.Length || !(axis[row] > axis[row - 1]) || keys.Any(key => key[row] != key[first]))
            {
                curves.Add((MatchedRows.KeyOf(table, layout.Keys, first), new Stretch(first, axis[first..row])));
                first = row;
            }
        }

        return curves;
    }

    private static (List<double> Reference, List<double> Varied) Sample(Column reference, Column varied, Overlap[] overlaps)
    {
        var referenceCells = reference.ToNumbers();
        var variedCells = varied.ToNumbers();
        List<double> referenceValues = [];
        List<double> variedValues = [];
        foreach (var overlap in overlaps)
        {
            var first = overlap.Reference.ValuesAt(overlap.OnReference, referenceCells);
            var second = overlap.Varied.ValuesAt(overlap.OnVaried, variedCells);
            referenceValues.AddRange(first);
            variedValues.AddRange(reference.Name == Density ? WithAveragedDifference(first, second) : second);
        }

        return (referenceValues, variedValues);
    }

    /// <summary>
    /// The varied density, with its difference from the reference averaged over half the width of the highest peak.
    /// The shot noise of single bins grows as the bins get finer, and would hide whether the shape has changed.
    /// </summary>
    private static double[] WithAveragedDifference(double[] reference, double[] varied)
    {
        var highest = reference.Max();
        var peak = Math.Max(0, Array.IndexOf(reference, highest));
        var binsAfter = reference.Skip(peak).TakeWhile(density => density > highest / 2).Count();
        var binsBefore = reference.Take(peak).Reverse().TakeWhile(density => density > highest / 2).Count();
        var reach = Math.Min((binsBefore + binsAfter) / 2, MostBinsAveraged) / 2;

        var averaged = new double[reference.Length];
        for (var bin = 0; bin < averaged.Length; bin++)
        {
            var near = Math.Max(0, bin - reach)..Math.Min(averaged.Length, bin + reach + 1);
            var difference = Spans.Sum(varied.AsSpan(near)) - Spans.Sum(reference.AsSpan(near));
            averaged[bin] = reference[bin] + difference / varied.AsSpan(near).Length;
        }

        return averaged;
    }

    /// <summary>The rows of one curve, and their rising places on the axis.</summary>
    private sealed record Stretch(int FirstRow, double[] Points)
    {
        /// <summary>The width of a bin. Longer steps are gaps between windows.</summary>
        public double Step { get; } = Points.Zip(Points.Skip(1), (point, next) => next - point).DefaultIfEmpty().Min();

        public bool Covers(double point)
        {
            var index = Array.BinarySearch(Points, point);
            var next = ~index;
            return index >= 0 || (next > 0 && next < Points.Length && Points[next] - Points[next - 1] < 1.5 * Step);
        }

        /// <summary>Straight lines would not do: they miss a wave of twenty bins by 1% of its amplitude.</summary>
        public double[] ValuesAt(double[] places, double[] column)
        {
            var values = column[FirstRow..(FirstRow + Points.Length)];
            var spline = new Lazy<CubicSpline>(() => CubicSpline.InterpolateNaturalSorted(Points, values));
            double At(double place)
            {
                var index = Array.BinarySearch(Points, place);
                return index >= 0 ? values[index] : spline.Value.Interpolate(place);
            }

            return Array.ConvertAll(places, At);
        }
    }

    /// <summary>Two curves, and for each the places at which it is compared with the other.</summary>
    private sealed record Overlap(Stretch Reference, Stretch Varied, double[] OnReference, double[] OnVaried)
    {
        public static Overlap Of(Stretch reference, Stretch varied)
        {
            // The same bins differ a little if a loop has moved the RF.
            var areSameBins = reference.Points.Length == varied.Points.Length
                && reference.Points.Zip(varied.Points).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-3 * reference.Step);
            if (areSameBins)
            {
                return new Overlap(reference, varied, reference.Points, varied.Points);
            }

            var (coarser, finer) = varied.Step > 1.1 * reference.Step ? (varied, reference) : (reference, varied);
            double[] places = [.. coarser.Points.Where(finer.Covers)];
            return new Overlap(reference, varied, places, places);
        }
    }
}
