namespace Blond;

/// <summary>Puts the rows of a function of one variable in order.</summary>
internal static class Nodes
{
    /// <summary>
    /// The rows to keep, by rising <paramref name="x"/>. Equal rows are merged; two values at one x, or two tables, are
    /// refused.
    /// </summary>
    public static int[] Rising<T>(DataFile file, double[] x, T[] y, string quantity, string unit) where T : IEquatable<T>
    {
        var restarts = Restarts(x);
        var kept = new List<int>();
        foreach (var row in Enumerable.Range(0, x.Length).OrderBy(row => x[row]))
        {
            if (kept.Count == 0 || x[row] != x[kept[^1]])
            {
                kept.Add(row);
            }
            else if (!y[row].Equals(y[kept[^1]]))
            {
                var remedy = restarts is [var restart, ..]
                    ? $"The {quantity} starts again at {file.Source.Place(file.Rows[restart].Line)}, so a second table may start there. " +
                        $"{file.SecondTableRemedy(restart)} If it is one table, remove one of the two rows."
                    : "Remove one of them, or export the table with more digits.";
                throw file.Source.RefuseLine(
                    file.Rows[row].Line,
                    $"has another value than {file.Source.Place(file.Rows[kept[^1]].Line)} at the same {quantity}, {Format.Quantity(x[row], unit, digits: 10)}.",
                    remedy);
            }
        }

        if (kept.Count < 2)
        {
            throw file.Source.Refuse($"has only one {quantity}, too few to interpolate. Give at least two rows.");
        }

        // A table that falls throughout is only reversed. Anything else may be a slip of the hand, which sorting would hide.
        var steps = kept.Zip(kept.Skip(1)).ToArray();
        if (steps.Any(step => step.Second < step.First) && steps.Any(step => step.Second > step.First))
        {
            RefuseSeveralTables(file, x, restarts, quantity);
            var line = file.Rows[Enumerable.Range(1, x.Length - 1).First(row => x[row] < x[row - 1])].Line;
            file.Source.Warn(WarningCode.RowsSorted, $"is not in order of {quantity}, first at {file.Source.Place(line)}, and was sorted. Check that line for a slip, or sort the file.");
        }

        return [.. kept];
    }

    /// <summary>The rows at which x turns back, against the direction that most steps take.</summary>
    private static int[] Restarts(double[] x)
    {
        var rows = Enumerable.Range(1, x.Length - 1);
        int[] falls = [.. rows.Where(row => x[row] < x[row - 1])];
        return falls.Length <= rows.Count(row => x[row] > x[row - 1]) ? falls : [.. rows.Where(row => x[row] > x[row - 1])];
    }

    // Blocks on different grids never contradict each other, and sorting would weave them into one wrong curve. They show as
    // runs of rows that cover the same range. Shuffled rows make short runs, and a misplaced row overlaps with one row only.
    // A blank line or a comment before each run leaves less doubt.
    private static void RefuseSeveralTables(DataFile file, double[] x, int[] restarts, string quantity)
    {
        var areSetApart = restarts.All(row => file.Rows[row].Line > file.Rows[row - 1].Line + 1);
        var shortestTable = areSetApart ? 2 : 3;
        var leastOverlap = areSetApart ? 1 : 2;
        int[] bounds = [0, .. restarts, x.Length];
        double[][] runs = [.. bounds.Zip(bounds.Skip(1), (start, end) => x[start..end])];
        if (runs.Any(run => run.Length < shortestTable))
        {
            return;
        }

        static int RowsWithin(double[] run, double[] other) =>
            run.Count(value => value >= Math.Min(other[0], other[^1]) && value <= Math.Max(other[0], other[^1]));
        for (var i = 1; i < runs.Length; i++)
        {
            if (RowsWithin(runs[i], runs[i - 1]) >= leastOverlap && RowsWithin(runs[i - 1], runs[i]) >= leastOverlap)
            {
                throw file.Source.RefuseLine(
                    file.Rows[bounds[i]].Line,
                    $"starts a second table: its {quantity} goes back into the range of the rows before it.",
                    $"{file.SecondTableRemedy(bounds[i])} If the rows are all of one curve, sort them.");
            }
        }
    }
}
