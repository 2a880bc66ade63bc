using System.Globalization;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>Finds the frames in a matrix of numbers, from the arguments of <see cref="Read.Profiles"/>.</summary>
internal sealed partial record FrameLayout(double? Step, int? Samples, bool Transposed, FileColumn TurnColumn, FileColumn TimeColumn, string? TimeUnit)
{
    /// <summary>Fewer numbers may rise evenly by chance, as a digitiser's counts on the flank of a bunch do.</summary>
    private const int FewestOfAnAxis = 5;

    [GeneratedRegex(@"^(?:n_?)?turns?(?:[ _]?(?:number|no\.?))?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TurnName { get; }

    [GeneratedRegex(@"^(?:frame|trace|sample|bin|segment)s?(?:[ _]?(?:number|no\.?|index))?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex CounterName { get; }

    [GeneratedRegex("^(?<stem>[^0-9]*)(?<number>[0-9]{1,9})$")]
    private static partial Regex NumberedName { get; }

    /// <summary>From the arrays of an HDF5 or NumPy file.</summary>
    public RawFrames Of(StoredArray[] arrays, string? dataset, Source source)
    {
        if (TurnColumn.IsGiven || TimeColumn.IsGiven)
        {
            throw source.Refuse("holds arrays, whose numbers are all taken as samples. Give step and every in place of columns.");
        }

        // A matrix often comes with lists of its turns and times, or of settings.
        var chosen = ArrayTable.Chosen(arrays, dataset, source);
        var matrices = Array.FindAll(chosen, array => array.Shape.Count(length => length > 1) > 1);
        if ((matrices.Length > 0 ? matrices : chosen) is not [{ IsComplex: false } array] || array.Shape.Count(length => length != 1) > 2)
        {
            throw source.Refuse(
                $"holds {ArrayTable.List(chosen)}, but profiles are one real array of frames × samples. Name or save one, as in " +
                $"dataset: \"{Source.Printable((matrices.Length > 0 ? matrices : chosen)[0].Name)}\".");
        }

        Require.AtMost((long)Math.Min(array.Numbers, 1e18), FileLimits.Numbers, $"The count of numbers in {source.Path}", "Save fewer frames.");
        var width = (int)array.Shape.LastOrDefault(length => length > 1, 1);
        var numbers = array.Read();
        Require.AllFinite(numbers, $"The samples in {source.Path}");
        double[][] rows = [.. numbers.Chunk(width)];
        return Evenly(source, matrices.Length == 0 ? CutUp(numbers, source) : Oriented(source, Transposed ? Transpose(rows) : rows));
    }

    /// <summary>From a table with a frame in each row, a frame in each column, or all frames in one column.</summary>
    public RawFrames Of(DataFile file)
    {
        var source = file.Source;
        var turnColumn = file.Find(TurnColumn, "turnColumn", "the turn", [], heading => heading.Is(TurnName));
        var timeColumn = file.Find(TimeColumn, "timeColumn", "the time", [turnColumn], heading => heading.Is(Role.Time));
        bool IsLabel(int column) => column == turnColumn || column == timeColumn || IsCounter(file, column);
        int[] ofSamples = [.. file.NumberColumns.Where(column => !IsLabel(column))];
        RequireAdjacent(file, ofSamples, IsLabel);
        RequireNamesInOrder(file, ofSamples);
        var columns = Array.ConvertAll(ofSamples, column => file.Numbers(column, new FileUnit("")));
        if (Transposed || columns.Length == 1)
        {
            ProfileReader.RequireEverySample(file);
        }

        if (columns.Length == 1 && !Transposed)
        {
            return Evenly(source, CutUp(columns[0], source));
        }

        RefuseAxisAmongSamples(file, columns, ofSamples[0]);
        var times = timeColumn is { } time ? file.Numbers(time, file.Unit(time, TimeUnit, "timeUnit", Transposed ? "ns" : "ms", "s")) : null;
        if (times is not null)
        {
            Require.Rising(times, $"The times in {source.Path}", "s");
        }

        if (Transposed)
        {
            return times is null ? Evenly(source, Oriented(source, columns))
                : Step is null ? new RawFrames(source, times, Oriented(source, columns))
                : throw source.Refuse($"has the times of its samples in {file.Describe(timeColumn!.Value)}. Leave out step.");
        }

        if (times is [var first, var second, ..] && (Step is null || second - first < Step * (columns.Length - 1)))
        {
            throw source.Refuse(
                $"has times in {file.Describe(timeColumn!.Value)}. If they are those of the samples, and each column is a frame, give " +
                "transposed: true and no step. If they are those of the frames, give a step at which the frames do not overlap.");
        }

        var turns = turnColumn is { } turn ? Turns(file, turn) : null;
        if (turns is null && times is null)
        {
            ProfileReader.RequireEverySample(file);
        }

        return Evenly(source, Oriented(source, Transpose(columns))) with { Turns = turns, Clock = times };
    }

    private static bool IsCounter(DataFile file, int column) =>
        file.Headings[column].IsCorner || (column == 0 && file.Headings[column].Is(CounterName));

    private static double[][] Transpose(double[][] rows) =>
        [.. Enumerable.Range(0, rows[0].Length).Select(column => Array.ConvertAll(rows, row => row[column]))];

    // A column that is passed over would move all later samples.
    private static void RequireAdjacent(DataFile file, int[] ofSamples, Func<int, bool> isLabel)
    {
        if (ofSamples.Length == 0)
        {
            throw file.Source.Refuse("has no column of samples. Give a row of numbers for each frame.");
        }

        var between = Enumerable.Range(ofSamples[0], ofSamples[^1] - ofSamples[0]);
        foreach (var column in between.Except(ofSamples).Where(column => !isLabel(column)))
        {
            throw file.Source.Refuse($"has text or nothing in {file.Describe(column)}, among its samples. Fill it in, or delete it.");
        }
    }

    // Sorting the columns by the alphabet puts s10 before s2.
    private static void RequireNamesInOrder(DataFile file, int[] ofSamples)
    {
        var names = Array.ConvertAll(ofSamples, column => NumberedName.Match(file.Headings[column].Name).Groups);
        if (!names.All(name => name[0].Success && name["stem"].Value == names[0]["stem"].Value))
        {
            return;
        }

        var numbers = Array.ConvertAll(names, name => int.Parse(name["number"].Value, CultureInfo.InvariantCulture));
        var place = Enumerable.Range(1, numbers.Length - 1).FirstOrDefault(i => numbers[i] < numbers[i - 1]);
        if (place > 0)
        {
            throw file.Source.Refuse(
                $"has {file.Describe(ofSamples[place])} after {file.Describe(ofSamples[place - 1])}, but its columns are read " +
                "from left to right. Sort them by their numbers.");
        }
    }

    private static long[] Turns(DataFile file, int column)
    {
        var turns = file.Numbers(column, new FileUnit(""));
        for (var row = 0; row < turns.Length; row++)
        {
            if (!double.IsInteger(turns[row]) || (row > 0 && turns[row] <= turns[row - 1]))
            {
                throw file.Source.RefuseLine(
                    file.Rows[row].Line, $"has the turn {Format.Plain(turns[row])}.", "Give whole numbers that rise from row to row.");
            }
        }

        return Array.ConvertAll(turns, turn => (long)turn);
    }

    // Times that were printed with few digits rise only roughly evenly.
    private static bool IsAxis(double[] values)
    {
        var step = (values[^1] - values[0]) / (values.Length - 1);
        var steps = values.Zip(values.Skip(1), (before, after) => after - before);
        return values.Length >= FewestOfAnAxis && step > 0 && steps.All(one => Math.Abs(one - step) < 0.1 * step);
    }

    private void RefuseAxisAmongSamples(DataFile file, double[][] columns, int firstColumn)
    {
        if (IsAxis(columns[0]))
        {
            var asTurns = Transposed ? "" : Invariant($"turnColumn: {firstColumn + 1}, or with ");
            throw file.Source.Refuse(Invariant(
                $"has numbers in {file.Describe(firstColumn)} that rise evenly, as turns or times do. ") +
                Invariant($"Name it with {asTurns}timeColumn: {firstColumn + 1}."));
        }

        if (IsAxis(Array.ConvertAll(columns, column => column[0])))
        {
            var line = file.Rows[0].Line;
            throw file.Source.RefuseLine(line, "rises evenly, as turns or times do, and is no profile.", Invariant($"Add skipLines: {line}."));
        }
    }

    private double[][] CutUp(double[] numbers, Source source)
    {
        if (Samples is not { } samples || numbers.Length % samples != 0)
        {
            throw source.Refuse(
                $"has {Format.Count(numbers.Length, "sample")} in one series. Give the length of a frame with samples: a number that " +
                "divides them. Read a single profile with Read.Profile.");
        }

        return [.. numbers.Chunk(samples)];
    }

    private double[][] Oriented(Source source, double[][] frames) => Samples is null || Samples == frames[0].Length ? frames : throw source.Refuse(
        Invariant($"has {Format.Count(frames.Length, "frame")} of {frames[0].Length} samples, but samples is {Samples}. ") +
        $"Leave that out, or {(Transposed ? "leave out" : "add")} transposed: true.");

    private RawFrames Evenly(Source source, double[][] frames)
    {
        var step = Step ?? throw source.Refuse("does not give the time between its samples. Add it, as in step: 25.ps.");
        return new RawFrames(source, [.. Enumerable.Range(0, frames[0].Length).Select(sample => sample * step)], frames);
    }
}
