namespace Blond;

/// <summary>The arguments of <see cref="Read.Wake"/>, and what is done with them.</summary>
internal sealed record WakeReader(
    string? TimeUnit, string? Unit, FileColumn Column, FileColumn TimeColumn, double Scale, double? DriveSigma, int? LossSign)
{
    public WakeTable Read(DataFile file)
    {
        CheckArguments(file.Source);

        // elegant's files hold both a distance and a time. A unit that the user names belongs to the column of its kind.
        Func<Heading, bool>[] temporal = [heading => heading.BaseUnit == "s" && !heading.Is(Role.Wake), heading => heading.Is(Role.Time)];
        Func<Heading, bool>[] spatial = [heading => heading.BaseUnit == "m", heading => heading.Is(Role.Distance)];
        var time = file.Abscissa(TimeColumn, "timeColumn", "the delay", [file.Reserved(Column, "column")], FileUnit.Parse(TimeUnit ?? "")?.Base == "m" ? [.. spatial, .. temporal] : [.. temporal, .. spatial]);
        var column = FindWake(file, time);
        if (TimeUnit is null && Unit is null && file.Headings[time].Unit.Length == 0 && file.Headings[column].Unit.Length == 0)
        {
            throw file.Source.Refuse("gives no units. Name those of the delay or distance and of the wake; for a HEADTAIL table they are timeUnit: \"ns\", unit: \"V/pC\".");
        }

        var values = file.Numbers(column, file.Unit(column, Unit, "unit", "V/pC", "V/C"));
        var timeUnit = file.Unit(time, TimeUnit, "timeUnit", "ns", "s", "m");
        double[] times = [.. file.Numbers(time, timeUnit).Select(value => timeUnit.Base == "m" ? value / Constants.SpeedOfLight : value)];
        var kept = Nodes.Rising(file, times, values, "delay", "s");
        times = [.. kept.Select(row => times[row])];
        values = [.. kept.Select(row => (LossSign ?? 1) * values[row])];
        if (DriveSigma is null)
        {
            WakeConvention.RefusePotential(file, column, times, values);
        }

        if (LossSign is null)
        {
            WakeConvention.RefuseGain(file, times, values, Scale);
        }

        if (DriveSigma > 0)
        {
            file.Explain(column, $"with a drive bunch of {Format.Quantity(DriveSigma.Value, "s")} rms taken out");
            (times, values) = WakePotential.PointWake(file.Source, times, values, DriveSigma.Value);
        }

        return new(times, values.Select(value => Scale * value));
    }

    private void CheckArguments(Source source)
    {
        Require.Finite(Scale, "scale");
        Require.NotNegative(DriveSigma ?? 0, "driveSigma", "s");
        if (LossSign is not (null or 1 or -1))
        {
            throw new InputException(Invariant(
                $"lossSign is {LossSign}, which is no sign. Give 1 if the file counts a loss positive, or -1 if negative."));
        }

        if (DriveSigma > 0 && LossSign is null)
        {
            throw source.Refuse(
                "is read as a wake potential, whose sign differs between codes. Add lossSign: -1 if a loss is negative, " +
                "as in CST and ABCI, or else lossSign: 1.");
        }
    }

    private int FindWake(DataFile file, int time)
    {
        if (!Column.IsGiven && file.NumberColumns.Count > 2 && file.Headings.All(heading => heading.Name.Length == 0))
        {
            var other = file.NumberColumns.First(column => column != time);
            throw file.Source.Refuse(
                $"has {file.NumberColumns.Count} columns and no names for them. Name the longitudinal wake, " +
                $"as in {file.ValueExample(other)}. " +
                "A wide HEADTAIL table holds transverse wakes in no fixed order, and may have no longitudinal one.");
        }

        if (!Column.IsGiven && file.NumberColumns.Where(column => column != time).ToArray() is [var first, ..] others && others.All(column => file.Headings[column].IsTransverse()))
        {
            file.RefuseTransverse(first, Unit, "V/C");
        }

        return file.Find(Column, "column", "the wake", [time],
            heading => heading.BaseUnit == "V/C" && !heading.IsTransverse(), heading => heading.Is(Role.Wake) && !heading.IsTransverse(), heading => !heading.Is(Role.Distance) && !heading.Is(Role.Time))
            ?? throw file.Lacks("the wake", "column");
    }
}
