namespace Blond;

/// <summary>The arguments of <see cref="Read.Profiles"/>, and what is done with them.</summary>
internal sealed record FramesReader(FrameLayout Layout, int? Every, double? RevolutionPeriod, double? Baseline, bool Inverted)
{
    public Table Read(string path, ReadOptions options)
    {
        Require.Positive(Layout.Step ?? 1, "The step of the profiles", "s");
        Require.Positive(Layout.Samples ?? 1, "The number of samples in a frame");
        Require.Positive(Every ?? 1, "The number of turns between frames");
        Require.Positive(RevolutionPeriod ?? 1, "The revolution period", "s");
        Require.Finite(Baseline ?? 0, "baseline");
        return FileFormats.OpenFrames(
            path, options, (arrays, source) => Scaled(Layout.Of(arrays, options.Dataset, source)), FromTomoscope, FromTable);
    }

    private Table FromTomoscope(TomoscopeFile file)
    {
        var frames = file.Frames();
        RefuseLayout(frames.Source, "is a tomoscope's input file, whose header gives its layout");
        return Scaled(frames);
    }

    private Table FromTable(DataFile file)
    {
        string[] names = [.. file.Headings.Select(heading => heading.Name)];
        if (!names.Contains("dt") || !names.Contains("density"))
        {
            return Scaled(Layout.Of(file));
        }

        RefuseLayout(file.Source, "has a row for each sample, with its dt and density");
        if (Baseline is not null || Inverted)
        {
            throw file.Source.Refuse("holds densities, which are taken as they are. Leave out baseline and inverted.");
        }

        var table = TableReader.Read(file, numbersOnly: true);
        return table.Find("dt").Unit == "s" ? table : throw file.Source.Refuse("gives no unit of time for dt. Head it as in \"dt [ns]\".");
    }

    private void RefuseLayout(Source source, string reason)
    {
        var isDefault = Layout is { Step: null, Samples: null, Transposed: false, TurnColumn.IsGiven: false, TimeColumn.IsGiven: false };
        if (!isDefault || Every is not null || RevolutionPeriod is not null)
        {
            throw source.Refuse($"{reason}. Leave out step, every, revolutionPeriod, samples, transposed and the columns.");
        }
    }

    private Table Scaled(RawFrames frames)
    {
        var (source, times, signals) = frames;
        if (signals.Length == 0 || times.Length < 2)
        {
            throw source.Refuse("has no frame of two samples or more. Give a row of numbers for each frame.");
        }

        if (frames.Turns is not null && Every is not null)
        {
            throw source.Refuse("gives the turn of each frame. Leave out every.");
        }

        if (frames.Clock is not null && RevolutionPeriod is not null)
        {
            throw source.Refuse("gives the time of each frame. Leave out revolutionPeriod.");
        }

        // The first frames may come before the injection, and the last after the extraction.
        var baseline = Baseline ?? frames.Baseline ?? 0;
        var sign = Inverted ? -1 : 1;
        double AreaOf(double[] signal) => Enumerable.Range(1, times.Length - 1)
            .Sum(i => sign * (times[i] - times[i - 1]) * ((signal[i] + signal[i - 1]) / 2 - baseline));
        var tallest = signals.MaxBy(signal => signal.Max() - signal.Min())!;
        var area = signals.Max(AreaOf);
        ProfileReader.CheckPulse(source, tallest, baseline, Inverted, area, isBaselineInDoubt: (Baseline ?? frames.Baseline) is null);

        var turns = frames.Turns ?? [.. Enumerable.Range(0, signals.Length).Select(frame => (long)frame * (Every ?? 1))];
        var clock = frames.Clock ?? (RevolutionPeriod is { } period ? Array.ConvertAll(turns, turn => turn * period) : null);
        IEnumerable<T> ForEachSample<T>(T[] ofFrames) => ofFrames.SelectMany(value => Enumerable.Repeat(value, times.Length));
        Column?[] columns =
        [
            Column.WholeNumbers("turn", "", ForEachSample(turns)),
            clock is null ? null : Column.Numbers("time", "s", ForEachSample(clock)),
            Column.Numbers("dt", "s", signals.SelectMany(_ => times)),
            Column.Numbers("density", "1/s", signals.SelectMany(signal => Array.ConvertAll(signal, value => sign * (value - baseline) / area))),
        ];
        return new Table(columns.OfType<Column>())
        {
            Description = $"The line densities in {Path.GetFileName(source.Path)}. The fullest frame has unit area.",
        };
    }
}
