using Blond.Workbench.Reproducing;

namespace Blond.Workbench.Converging;

/// <summary>What the changes of a column are measured against.</summary>
/// <param name="Value">In the column's unit.</param>
/// <param name="Remark">Says what it is, unless it is the column's largest value.</param>
internal readonly record struct ColumnScale(double Value, string Remark = "")
{
    /// <summary>A column that new particles change by this share of its largest value holds nothing but noise.</summary>
    private const double NoiseShare = 0.25;

    /// <summary>The least scale of losses, as a share of a bunch, so that one lost macroparticle decides nothing.</summary>
    private const double LeastLossShare = 0.01;

    /// <param name="table">From the study as it is.</param>
    /// <param name="column">One of its columns of numbers.</param>
    /// <param name="layout">Of that table.</param>
    /// <param name="sizes">Of the study's bunches.</param>
    /// <param name="noise">The largest change of the column with other particles, in its unit.</param>
    public static ColumnScale Of(Table table, Column column, TableLayout layout, SettingsUsed sizes, double noise)
    {
        var name = column.Name;
        var largest = new ColumnScale(Largest(table, name));
        if (SizeForPosition(table, name, sizes) is { Value: > 0 } size)
        {
            // The value of a position says where its bucket is, and so is no measure of its accuracy.
            return Larger(size, new ColumnScale(HalfSwing(table, name, layout), "against its swing"));
        }

        if (name is "lost" or "outside_bucket" || name.StartsWith("lost_", StringComparison.Ordinal))
        {
            var isCount = table.Has("outside_bucket");
            return Larger(largest, new ColumnScale(isCount ? LeastLossShare * sizes.Intensity : 0, "against 1% of a bunch"));
        }

        if (name.EndsWith("_i", StringComparison.Ordinal) || name.EndsWith("_q", StringComparison.Ordinal))
        {
            var partner = name[..^1] + (name[^1] == 'i' ? 'q' : 'i');
            return Larger(largest, new ColumnScale(Largest(table, partner), $"against {partner}"));
        }

        var isNoise = double.IsFinite(noise) && noise > NoiseShare * largest.Value;
        var isDisplacement = name is "radial_offset" or "beam_phase" or "phase_offset" || IsOfModes(table, name);
        return isNoise || isDisplacement ? Larger(largest, SizeIn(column, sizes)) : largest;
    }

    /// <summary>Whether it is the amplitude or the phase in a table of <see cref="Probe.CoupledBunch"/>.</summary>
    public static bool IsOfModes(Table table, string name) =>
        name is "amplitude" or "phase" && table.Has("mode") && table.Has("phase") && TableLayout.HasNumbers(table, "amplitude");

    private static ColumnScale Larger(ColumnScale first, ColumnScale second) => second.Value > first.Value ? second : first;

    private static double Largest(Table table, string name) =>
        table.Has(name) ? ColumnDifference.LargestValue(table.Find(name), (int)table.RowCount) : 0;

    /// <summary>The bunch's size from the same table, or else from the start of the run. Null unless the column is a centroid.</summary>
    private static ColumnScale? SizeForPosition(Table table, string name, SettingsUsed sizes)
    {
        ColumnScale From(double atStart, string what, params string[] columns) => columns.FirstOrDefault(table.Has) is { } column
            ? new ColumnScale(Largest(table, column), $"against {column}")
            : new ColumnScale(atStart, $"against the {what}");

        return name switch
        {
            "mean_dt" or "position" or "gaussian_position" or "binomial_position"
                when table.Find(name).Unit == "s" || name == "mean_dt" =>
                From(sizes.Length, "bunch length", "sigma_dt", "rms"),
            "mean_dE" => From(sizes.EnergySpread, "energy spread", "sigma_dE"),
            _ => null,
        };
    }

    private static ColumnScale SizeIn(Column column, SettingsUsed sizes) => column.Unit switch
    {
        "s" => new ColumnScale(sizes.Length, "against the bunch length"),
        "eV" => new ColumnScale(sizes.EnergySpread, "against the energy spread"),
        "rad" => new ColumnScale(sizes.PhaseSpread, "against the bunch length in phase"),
        "Hz" => new ColumnScale(sizes.FrequencySpread, "against the bunch's spread in frequency"),
        _ => new ColumnScale(column.Name == "radial_offset" ? sizes.RadialSpread : 0, "against the bunch's radial spread"),
    };

    /// <summary>Half the range that the column covers for one bunch or bucket, for the one that moves most.</summary>
    private static double HalfSwing(Table table, string name, TableLayout layout)
    {
        var values = table[name];
        string[] things = [.. layout.Keys.Except(["turn"])];
        var rows = Enumerable.Range(0, values.Length).Where(row => double.IsFinite(values[row]));
        var byThing = rows.GroupBy(row => MatchedRows.KeyOf(table, things, row), row => values[row]);
        return byThing.Select(thing => (thing.Max() - thing.Min()) / 2).DefaultIfEmpty().Max();
    }
}
