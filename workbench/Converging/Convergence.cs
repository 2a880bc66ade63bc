using Blond.Workbench.Reproducing;

namespace Blond.Workbench.Converging;

/// <summary>The verdict on every column of every table of a study.</summary>
internal sealed class Convergence
{
    public const string WholeTable = "(table)";

    public Convergence(SeriesResults runs, double tolerance)
    {
        Runs = runs;
        Tolerance = tolerance;
        var files = runs.Varied.Values.Prepend(runs.Reference).SelectMany(run => run.Tables).Distinct();
        Columns = runs.Varied.Count == 0 ? [] : [.. files.SelectMany(Judge)];
    }

    public SeriesResults Runs { get; }

    public double Tolerance { get; }

    public IReadOnlyList<ColumnVerdict> Columns { get; }

    /// <summary>The columns that were not left out.</summary>
    public IEnumerable<ColumnVerdict> Compared => Columns.Where(column => column.Changes.Count > 0);

    public IEnumerable<ColumnVerdict> Exceeding => Columns.Where(column => column.Largest > Tolerance);

    /// <summary>A study that tracks nothing passes. One whose tables are all left out has shown nothing, and does not.</summary>
    public bool Passes => !Runs.Failed.Any() && !Exceeding.Any() && (Compared.Any() || !Runs.Used.Simulations);

    /// <summary>The setting that a variation changes, in one word.</summary>
    public string SettingOf(Variation variation) => variation switch
    {
        Variation.FinerBins => "bins",
        Variation.MoreParticles => Runs.Used is { Mesh: true, DrawnParticles: false } ? "mesh" : "particles",
        _ => "seed",
    };

    public Variation? LimitOf(ColumnVerdict column) => column.Limit(Runs.Used, Tolerance);

    /// <summary>The setting that limits a column; empty if it has not changed.</summary>
    public string LimitingSetting(ColumnVerdict column) => LimitOf(column) is { } limit ? SettingOf(limit) : "";

    /// <summary>The verdict as it is saved. A change is NaN where no run was compared.</summary>
    public Table ToTable()
    {
        Column Changes(string name, Variation variation) =>
            Column.Numbers(name, "", Columns.Select(column => column.Changes.GetValueOrDefault(variation, double.NaN)));

        return new Table(
            Column.Texts("table", Columns.Select(column => column.File)),
            Column.Texts("column", Columns.Select(column => column.Column)),
            Changes("bins", Variation.FinerBins),
            Changes("particles", Variation.MoreParticles),
            Changes("seed", Variation.OtherSeed),
            Column.Texts("limit", Columns.Select(LimitingSetting)),
            Column.Flags("exceeds", Columns.Select(column => column.Largest > Tolerance)),
            Column.Numbers("scale", "", Columns.Select(column => column.Scale)),
            Column.Texts("unit", Columns.Select(column => column.Unit)),
            Column.Texts("remark", Columns.Select(column => column.Remark)))
        {
            Description = $"The change of each column as a share of its scale, for a tolerance of {Format.Plain(Tolerance)}.",
        };
    }

    private List<ColumnVerdict> Judge(string file)
    {
        var isInReference = Runs.Reference.Tables.Contains(file);
        var disagrees = Runs.Varied.ToDictionary(run => run.Key, run => run.Value.Tables.Contains(file) != isInReference);
        List<ColumnVerdict> verdicts = [];
        if (disagrees.ContainsValue(true))
        {
            // Runs may try other points, as a search does. The table of the scan itself shows that.
            var isOfPoint = file.Contains('/', StringComparison.Ordinal);
            var changes = disagrees.ToDictionary(run => run.Key, run => run.Value ? double.PositiveInfinity : 0);
            verdicts.Add(isOfPoint
                ? ColumnVerdict.LeftOut(file, WholeTable, "where a run does not have this point")
                : new ColumnVerdict(file, WholeTable, changes, "not saved by every run"));
        }

        if (isInReference && disagrees.ContainsValue(false))
        {
            try
            {
                verdicts.AddRange(VariedTable.Read(file, Runs).Judge());
            }
            catch (InputException)
            {
                verdicts.Add(ByBytes(file));
            }
        }

        return verdicts;
    }

    /// <summary>For a file that cannot be read in some run, as a CSV file without rows cannot.</summary>
    private ColumnVerdict ByBytes(string file)
    {
        string? HashIn(StoredResults run) => FileHashes.Compute(Path.Combine(run.Folder, file));
        double Change(StoredResults run) => HashIn(run) == HashIn(Runs.Reference) ? 0 : double.PositiveInfinity;
        var changes = Runs.Varied.ToDictionary(run => run.Key, run => Change(run.Value));
        return new ColumnVerdict(file, WholeTable, changes, "by its bytes, since it cannot be read in every run");
    }
}
