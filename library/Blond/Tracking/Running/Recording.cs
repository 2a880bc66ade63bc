namespace Blond;

/// <summary>A table that a probe fills, with the turn and the time in front of each row.</summary>
internal sealed class Recording(Simulation simulation, IProbe probe)
{
    private readonly Column<long> turns = Column.WholeNumbers("turn");
    private readonly Column<double> times = Column.Numbers("time", "s");

    /// <summary>The columns of a built-in probe, and what appends a turn's rows to them; null for a probe of the user's.</summary>
    private (Column[] Columns, Action Append)? builtIn;

    public Simulation Simulation => simulation;

    public IProbe Probe { get; private set; } = Require.Given(probe, "The probe");

    /// <summary>It has no columns until the recording is opened.</summary>
    public Table Table { get; } = new() { Description = (probe as Probe)?.Description ?? "" };

    public IReadOnlyList<Column> Columns => Table.Columns;

    /// <summary>Gives the probe its first look at the simulation. A probe with state is replaced by its copy.</summary>
    public Recording Open(OwnCopies copies, IBeamView view)
    {
        Probe = copies.Of(Probe);
        builtIn = (Probe as Probe)?.Open(view);
        Table.Replace([turns, times, .. builtIn?.Columns ?? []]);
        return this;
    }

    /// <summary>Appends the rows of the present turn.</summary>
    public void Take()
    {
        using var knobs = new PresentKnobs(simulation.KnobValues);
        if (builtIn is not var (columns, append))
        {
            TakeFromUsersProbe();
            return;
        }

        append();
        var added = columns[0].Count - turns.Count;
        NewRows.Of(turns, added).Fill(simulation.Turn);
        NewRows.Of(times, added).Fill(simulation.Time);
    }

    /// <summary>Removes all rows.</summary>
    /// <param name="stored">The columns for a user's probe, whose own are known only from its rows.</param>
    public void Clear(IReadOnlyList<Column> stored)
    {
        Table.Replace(builtIn is null ? stored : Columns);
        foreach (var column in Columns)
        {
            column.Clear();
        }
    }

    private void TakeFromUsersProbe()
    {
        var rows = Require.Given(Probe.Measure(simulation), $"The table of probe {Probe.GetType().Name}");
        var count = (int)rows.RowCount;
        Column[] stamps =
        [
            Column.WholeNumbers("turn", "", Enumerable.Repeat(simulation.Turn, count)),
            Column.Numbers("time", "s", Enumerable.Repeat(simulation.Time, count)),
        ];
        var missingStamps = stamps.Where(stamp => !rows.Has(stamp.Name));
        Table.Append(new Table([.. missingStamps, .. rows.Columns]));
    }
}
