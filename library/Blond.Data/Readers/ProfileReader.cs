using System.Text.RegularExpressions;

namespace Blond;

/// <summary>The arguments of <see cref="Read.Profile"/>, and what is done with them.</summary>
internal sealed partial record ProfileReader(double? Step, string? TimeUnit, FileColumn Column, FileColumn TimeColumn, double Baseline, bool Inverted)
{
    private const double BaselineFractionToWarn = 0.02;

    public Table Read(DataFile file)
    {
        Require.Finite(Baseline, "baseline");
        var (times, signal) = Step is { } step ? Evenly(file, step) : Timed(file);
        double[] density = [.. signal.Select(value => Math.Max(Inverted ? Baseline - value : value - Baseline, 0))];
        var area = Enumerable.Range(1, times.Length - 1).Sum(i => (times[i] - times[i - 1]) * (density[i] + density[i - 1]) / 2);
        CheckPulse(file.Source, signal, Baseline, Inverted, area, isBaselineInDoubt: true);
        return new(Blond.Column.Numbers("dt", "s", times), Blond.Column.Numbers("density", "1/s", density.Select(value => value / area)))
        {
            Description = $"The line density in {Path.GetFileName(file.Source.Path)}, with unit area.",
        };
    }

    /// <summary>Refuses a pulse that points the wrong way or has no area, and warns of ends that lie off the baseline.</summary>
    public static void CheckPulse(Source source, double[] signal, double baseline, bool inverted, double area, bool isBaselineInDoubt)
    {
        // The ends of a trace lie outside the bunch, so they show its baseline and which way it points.
        var edge = Math.Max(signal.Length / 20, 1);
        var level = signal.Take(edge).Concat(signal.TakeLast(edge)).Average();
        var (up, down) = (signal.Max() - level, level - signal.Min());
        if (inverted ? up > 2 * down : down > 2 * up)
        {
            throw source.Refuse(
                $"holds a pulse that points {(inverted ? "up" : "down")}, from {Format.Plain(level)} to " +
                $"{Format.Plain(inverted ? signal.Max() : signal.Min())}. {(inverted ? "Leave out" : "Add")} inverted: true.");
        }

        if (area <= 0)
        {
            throw source.Refuse(
                $"has no signal beyond the baseline of {Format.Plain(baseline)}. " +
                $"Its ends lie at {Format.Plain(level)}: give that as baseline, or name another column.");
        }

        var peak = inverted ? baseline - signal.Min() : signal.Max() - baseline;
        if (isBaselineInDoubt && Math.Abs(level - baseline) > BaselineFractionToWarn * peak)
        {
            source.Warn(
                WarningCode.ProfileBaseline,
                $"has its ends at {Format.Plain(level)}, {Format.Percent(Math.Abs(level - baseline) / peak)} of the peak away from the " +
                $"baseline, which changes the bunch's tails. Add baseline: {Format.Plain(level)}, unless the trace ends inside the bunch.");
        }
    }

    /// <summary>Samples are counted, so one that is passed over moves all the later ones.</summary>
    public static void RequireEverySample(DataFile file)
    {
        var (source, rows) = (file.Source, file.Rows);
        if (source.Lines.Count == 0)
        {
            return;
        }

        // Some programs end every line twice.
        var spacing = rows.Count > 2 && rows[^1].Line - rows[0].Line == 2 * (rows.Count - 1) && rows.Index().All(row => row.Item.Line == rows[0].Line + 2 * row.Index) ? 2 : 1;
        Line[] Content(int line) => [.. Line.Of(TextLines.Of(source.Lines.Slice(line - 1)), 0)];
        int[] passed = [.. rows.Zip(rows.Skip(1)).SelectMany(pair => Enumerable.Range(pair.First.Line + spacing, Math.Max(0, pair.Second.Line - pair.First.Line - spacing)))];
        if (Array.Find(passed, line => Content(line) is []) is > 0 and var blank)
        {
            throw source.RefuseLine(blank, "is empty, but it lies among samples that are counted to give their times.", "Fill in the missing sample, or delete the line if none is missing.");
        }

        if (Array.Find(passed, line => Content(line) is [{ IsComment: true }]) is > 0 and var comment)
        {
            source.Warn(WarningCode.ProfileSample, Invariant($"has a comment among its samples, at line {comment}. If it stands for a sample, all later ones come a step early: give it a value."));
        }

        var above = rows[0].Line - spacing;
        var title = file.Remarks.FirstOrDefault(remark => remark.Number == above);
        if (!title.IsComment && LoneNumber().IsMatch(title.Text))
        {
            source.Warn(
                WarningCode.ProfileSample,
                $"has \"{Source.Printable(title.Text)}\" at line {above}, which is read as a title and not as a sample. " +
                $"Make it a plain number if it is one, or else add skipLines: {above}.");
        }
    }

    [GeneratedRegex(@"(?<![\p{L}\d_])\d")]
    private static partial Regex LoneNumber();

    private (double[] Times, double[] Signal) Evenly(DataFile file, double step)
    {
        Require.Positive(step, "The step of a profile", "s");
        if (TimeColumn.IsGiven || TimeUnit is not null)
        {
            throw new InputException($"The times of {file.Source.Path} are given both by step and by a column. Give step, which is in s, or timeColumn and timeUnit.");
        }

        if (!Column.IsGiven && file.NumberColumns.Count > 1)
        {
            throw file.Source.Refuse($"has {file.NumberColumns.Count} columns, but step is for one. Name it with column; or leave out step if the file has times; or add decimalMark: ',' if the commas are decimal marks.");
        }

        var signal = Signal(file, time: null);
        RequireEverySample(file);
        return signal.Length > 1 ? ([.. signal.Select((_, i) => i * step)], signal) : throw file.Source.Refuse("has one sample, too few for a profile. Give a sample on each line.");
    }

    private (double[] Times, double[] Signal) Timed(DataFile file)
    {
        if (file.NumberColumns.Count < 2 && !TimeColumn.IsGiven)
        {
            throw file.Source.Refuse("has a single column, and so no times. Give the time between its samples, as in step: 25.ps.");
        }

        var time = file.Abscissa(TimeColumn, "timeColumn", "the time", [file.Reserved(Column, "column")], heading => heading.Name == "dt", heading => heading.BaseUnit == "s", heading => heading.Is(Role.Time));
        var (times, signal) = (file.Numbers(time, file.Unit(time, TimeUnit, "timeUnit", "ns", "s")), Signal(file, time));
        var kept = Nodes.Rising(file, times, signal, "time", "s");
        return ([.. kept.Select(row => times[row])], [.. kept.Select(row => signal[row])]);
    }

    // The signal's unit drops out when the area is made one.
    private double[] Signal(DataFile file, int? time) =>
        file.Numbers(file.Find(Column, "column", "the signal", [time], heading => heading.Is(Role.Density), _ => true) ?? throw file.Lacks("the signal", "column"), new(""));
}
