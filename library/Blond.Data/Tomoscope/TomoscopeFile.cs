namespace Blond;

/// <summary>Reads an input file of the tomoscope: its header, and the frames that follow it or lie in a file that it names.</summary>
internal sealed class TomoscopeFile
{
    private const int LatestFirstEntry = 60;

    private readonly Source source;
    private readonly Notation notation;
    private readonly Dictionary<string, (double Value, int Line)> entries = [];
    private readonly string dataFile;
    private readonly int lastLineOfHeader;

    private TomoscopeFile(Source source, int firstLine, char? decimalMark)
    {
        this.source = source;
        notation = new Notation(decimalMark ?? '.', Grouped: false);
        var above = Line.Of(source.Lines.First(firstLine), 0).SkipWhile(line => !IsLabel(line, TomoscopeHeader.DataFileLabel));
        dataFile = above.Skip(1).FirstOrDefault() is { Number: > 0, IsComment: false } name ? name.Text.Trim() : TomoscopeHeader.DataFollows;

        using var lines = Line.Of(source.Lines, firstLine - 1).GetEnumerator();
        foreach (var (entry, _, label) in TomoscopeHeader.Entries)
        {
            var line = NextValue(lines, label.Split("\n! ").Last(part => !part.StartsWith("at the", StringComparison.Ordinal)));
            entries[entry] = (NumberIn(source, line, line.Text.Trim()), line.Number);
            lastLineOfHeader = line.Number;
        }
    }

    /// <summary>The header's numbers, as a table of one row.</summary>
    public Table Header => new(TomoscopeHeader.Entries.Select(entry => Column.Numbers(entry.Name, entry.Unit, [entries[entry.Name].Value])));

    /// <summary>Null for a text of another kind.</summary>
    public static TomoscopeFile? Parse(Source source, char? decimalMark)
    {
        var top = Line.Of(source.Lines.First(Math.Min(LatestFirstEntry, source.Lines.Count)), 0);
        var first = top.FirstOrDefault(line => IsLabel(line, TomoscopeHeader.Entries[0].Label));
        return first.Number > 0 ? new TomoscopeFile(source, first.Number, decimalMark) : null;
    }

    /// <summary>The frames and the samples that the header does not tell to ignore.</summary>
    public RawFrames Frames()
    {
        var frames = Whole("frames", least: 1, most: int.MaxValue);
        var samples = Whole("samples", least: 2, most: int.MaxValue);
        var skipped = Whole("frames_ignored", least: 0, most: frames - 1);
        var before = Whole("samples_ignored_before", least: 0, most: samples - 2);
        var after = Whole("samples_ignored_after", least: 0, most: samples - before - 2);
        var every = Whole("turns_between_frames", least: 1, most: int.MaxValue);
        var step = Positive("step");

        var all = AllSamples(frames, samples);
        var kept = Enumerable.Range(skipped, frames - skipped).ToArray();
        var signals = Array.ConvertAll(kept, frame => all.GetRange(frame * samples + before, samples - before - after).ToArray());
        var reference = signals[Whole("bunch_reference_frame", least: 1, most: kept.Length) - 1];
        double[] times = [.. Enumerable.Range(before, reference.Length).Select(sample => sample * step)];
        var machineReference = skipped + Whole("machine_reference_frame", least: 1, most: kept.Length) - 1;
        return new RawFrames(source, times, signals)
        {
            Turns = Array.ConvertAll(kept, frame => (long)frame * every),
            Clock = Clock(frames, every, machineReference)[skipped..],

            // As in the tomoscope, the start of the reference frame is taken to hold no beam.
            Baseline = reference.Take(Math.Max(reference.Length / 20, 1)).Average(),
        };
    }

    private static bool IsLabel(Line line, string label) =>
        line.IsComment && line.Text.StartsWith(label.TrimEnd(' ', '='), StringComparison.OrdinalIgnoreCase);

    // Each value must follow a comment. Otherwise a line that is missing or added would move all later values to other names.
    private Line NextValue(IEnumerator<Line> lines, string label)
    {
        var hasComment = false;
        while (lines.MoveNext())
        {
            var line = lines.Current;
            if (!line.IsComment)
            {
                return hasComment ? line : throw source.RefuseLine(
                    line.Number,
                    $"is a value, but a tomoscope's header has the comment \"! {label}\" there.",
                    "Look above it for a line that is missing or added.");
            }

            hasComment = true;
        }

        throw source.Refuse($"starts as a tomoscope's input file, but ends before \"{label}\". Check that it was saved whole.");
    }

    private double NumberIn(Source file, Line line, string text) =>
        Numeral.Parse(text, notation) is { Imaginary: 0, Real: var number } && double.IsFinite(number) ? number : throw file.RefuseLine(
            line.Number,
            $"has \"{Source.Printable(text)}\" where a finite number is needed.",
            text.Contains(',', StringComparison.Ordinal) ? "Mend it, or add decimalMark: ',' for decimal commas." : "Mend that line.");

    private int Whole(string name, int least, int most)
    {
        var (value, line) = entries[name];
        var range = most == int.MaxValue ? Invariant($"of at least {least}") : Invariant($"from {least} to {most}");
        return double.IsInteger(value) && value >= least && value <= most
            ? (int)value
            : throw source.RefuseLine(line, $"gives {name} as {Format.Plain(value)}.", $"Give a whole number {range}.");
    }

    private double Positive(string name)
    {
        var (value, line) = entries[name];
        return value > 0 ? value : throw source.RefuseLine(line, $"gives {name} as {Format.Plain(value)}.", "Give a number above zero.");
    }

    private List<double> AllSamples(int frames, int samples)
    {
        var data = source;
        var lines = new ContentLines(source.Lines, lastLineOfHeader);
        if (lines.Count == 0 && dataFile != TomoscopeHeader.DataFollows)
        {
            data = TextDecoding.Read(InputFile.Locate(Path.Combine(Path.GetDirectoryName(source.Path)!, dataFile)));
            lines = new ContentLines(data.Lines, skipped: 0);
        }

        var numbers = new List<double>(lines.Count);
        foreach (var line in lines)
        {
            var text = line.Content.Span.Trim();
            if (Numeral.ReadPlain(text, notation.DecimalMark, out var number) == text.Length)
            {
                numbers.Add(number);
                continue;
            }

            var cells = line.Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
            numbers.AddRange(cells.Select(cell => NumberIn(data, line, cell)));
        }

        return numbers.Count == (long)frames * samples ? numbers : throw data.Refuse(
            $"has {Format.Count(numbers.Count, "sample")}, but the header announces {Format.Count(frames, "frame")} of {samples}. " +
            "Check that it was saved whole, or mend those two numbers.");
    }

    /// <summary>The time of each frame in s, from the first. The field is given at the reference frame, and changes linearly.</summary>
    private double[] Clock(int frames, int every, int reference)
    {
        var (field, rate) = (Positive("field"), entries["field_rate"].Value);
        var momentumPerTesla = Math.Abs(entries["charge"].Value) * Constants.SpeedOfLight * Positive("bending_radius");
        var periodOfLight = Math.Tau * Positive("radius") / Constants.SpeedOfLight;
        var mass = Positive("mass");
        double Interval(double time) => every * periodOfLight * double.Hypot(1, mass / (momentumPerTesla * (field + rate * time)));

        // The midpoint rule, away from the reference frame in both directions.
        var times = new double[frames];
        for (var frame = reference + 1; frame < frames; frame++)
        {
            times[frame] = times[frame - 1] + Interval(times[frame - 1] + Interval(times[frame - 1]) / 2);
        }

        for (var frame = reference - 1; frame >= 0; frame--)
        {
            times[frame] = times[frame + 1] - Interval(times[frame + 1] - Interval(times[frame + 1]) / 2);
        }

        return double.IsFinite(times[^1] - times[0])
            ? Array.ConvertAll(times, time => time - times[0])
            : throw source.RefuseLine(entries["charge"].Line, "gives a charge with which the field makes no momentum.", "Mend that line.");
    }
}
