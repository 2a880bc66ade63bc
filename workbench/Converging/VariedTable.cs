using Blond.Workbench.Reproducing;

namespace Blond.Workbench.Converging;

/// <summary>One saved table from all runs, and the comparison of its columns.</summary>
internal sealed class VariedTable
{
    private readonly string file;
    private readonly SettingsUsed used;
    private readonly Dictionary<Variation, MatchedRows> matches = [];

    /// <param name="file">Its name in the verdict.</param>
    /// <param name="reference">From the study as it is.</param>
    /// <param name="varied">From each varied run that has saved it.</param>
    /// <param name="used">What the study's simulations had.</param>
    public VariedTable(string file, Table reference, OrderedDictionary<Variation, Table> varied, SettingsUsed used)
    {
        this.file = file;
        this.used = used;
        Reference = reference;
        Varied = varied;
        Layout = TableLayout.Of(reference, varied.Values);
    }

    public Table Reference { get; }

    public OrderedDictionary<Variation, Table> Varied { get; }

    public TableLayout Layout { get; }

    public bool IsSearch => ThresholdChange.IsSearch(Reference) && Varied.Values.All(ThresholdChange.IsSearch);

    public bool IsMinimization => MinimumChange.IsSearch(Reference) && Varied.Values.All(MinimumChange.IsSearch);

    public static VariedTable Read(string file, SeriesResults runs)
    {
        Table From(StoredResults run) => TableComparison.ReadSaved(Path.Combine(run.Folder, file));
        var withTable = runs.Varied.Where(run => run.Value.Tables.Contains(file));
        var varied = withTable.Select(run => KeyValuePair.Create(run.Key, From(run.Value)));
        return new VariedTable(file, From(runs.Reference), new OrderedDictionary<Variation, Table>(varied), runs.Used);
    }

    public IReadOnlyList<ColumnVerdict> Judge()
    {
        if (IsMinimization)
        {
            return [.. MinimumChange.Of(file, Reference, Varied)];
        }

        if (ReasonToLeaveOut() is { } reason)
        {
            return [ColumnVerdict.LeftOut(file, Convergence.WholeTable, reason)];
        }

        if (IsSearch)
        {
            return [ThresholdChange.Of(file, Reference, Varied)];
        }

        List<ColumnVerdict> verdicts = [.. Reference.Columns.Select(Judge)];
        var unmatched = Varied.Keys.ToDictionary(variation => variation, variation => Match(variation).UnmatchedShare);
        if (unmatched.Values.Any(share => share > 0))
        {
            verdicts.Add(new ColumnVerdict(file, "(rows)", unmatched, "the share of the rows that only one run has"));
        }

        return verdicts;
    }

    public MatchedRows Match(Variation variation)
    {
        if (!matches.TryGetValue(variation, out var match))
        {
            match = MatchedRows.Of(Reference, Varied[variation], Layout);
            matches[variation] = match;
        }

        return match;
    }

    /// <summary>The varied run's numbers on the matched rows, without the differences that mean nothing.</summary>
    public double[] ComparableValues(Variation variation, Column column)
    {
        var match = Match(variation);
        var values = match.Varied[column.Name];
        if (variation == Variation.MoreParticles && CountsParticles(column))
        {
            return Array.ConvertAll(values, count => count / VariedSettings.ParticleFactor);
        }

        if (column.Unit != "rad")
        {
            return values;
        }

        // Phases that are a whole turn apart are the same. That of a mode counts by how far it moves the bunches.
        var reference = match.Reference[column.Name];
        var amplitudes = ColumnScale.IsOfModes(Reference, column.Name) ? match.Reference["amplitude"] : null;
        var fullAmplitude = Math.Max(amplitudes?.DefaultIfEmpty().Max() ?? 0, used.Length);
        for (var row = 0; row < values.Length; row++)
        {
            var weight = amplitudes is null || fullAmplitude == 0 ? 1 : amplitudes[row] / fullAmplitude;
            var difference = values[row] - reference[row];
            values[row] = double.IsFinite(difference) ? reference[row] + weight * Math.IEEERemainder(difference, Math.Tau) : values[row];
        }

        return values;
    }

    /// <summary>Null if the varied run lacks the column, or has text in place of numbers.</summary>
    public ColumnDifference? Difference(Variation variation, Column column)
    {
        var match = Match(variation);
        var isText = column.Kind == ColumnKind.Text;
        if (!match.Varied.Has(column.Name) || isText == TableLayout.HasNumbers(match.Varied, column.Name))
        {
            return null;
        }

        var reference = isText ? match.Reference.Find(column.Name) : Column.Numbers(column.Name, values: match.Reference[column.Name]);
        var varied = isText ? match.Varied.Find(column.Name) : Column.Numbers(column.Name, values: ComparableValues(variation, column));
        return ColumnDifference.Of(reference, varied, match.Count);
    }

    private string? ReasonToLeaveOut()
    {
        if (TableLayout.HoldsPoints(Reference))
        {
            var isOutline = Reference.Has("loop") || Reference.Description.Contains("separatri", StringComparison.Ordinal);
            return isOutline ? "the points of a separatrix" : "single particles";
        }

        var hasOtherRows = Layout.Axis is not null || MatchedRows.IsOfBuckets(Reference);
        if (hasOtherRows || !used.DrawnParticles || !Varied.TryGetValue(Variation.MoreParticles, out var withMore))
        {
            return null;
        }

        // Of particles under other names, only their number tells. Lost ones make it differ a little from the factor.
        var growth = RowsPerTurn(withMore) / RowsPerTurn(Reference);
        return Math.Abs(growth - VariedSettings.ParticleFactor) < 1 ? "single particles" : null;
    }

    private static double RowsPerTurn(Table table)
    {
        var clock = Array.Find(["turn", "time"], name => TableLayout.HasNumbers(table, name));
        return (double)table.RowCount / (clock is null ? 1 : table[clock].Distinct().Count());
    }

    /// <summary>Whether the column is a pure number that has grown with the macroparticles.</summary>
    private bool CountsParticles(Column column)
    {
        if (!used.DrawnParticles || column.Unit.Length > 0 || !Varied.ContainsKey(Variation.MoreParticles))
        {
            return false;
        }

        var match = Match(Variation.MoreParticles);
        if (!TableLayout.HasNumbers(match.Varied, column.Name))
        {
            return false;
        }

        // Small counts scatter widely. Fractions come from a script that divides a count by its own number of macroparticles.
        var reference = match.Reference[column.Name];
        var leeway = reference.All(double.IsInteger) ? 2 : 1.2;
        var growth = match.Varied[column.Name].Sum() / reference.Sum() / VariedSettings.ParticleFactor;
        return growth > 1 / leeway && growth < leeway;
    }

    private ColumnVerdict Judge(Column column)
    {
        var name = column.Name;
        if (ScanTable.IsBookkeeping(Reference, name))
        {
            return ColumnVerdict.LeftOut(file, name, "no result of the scan");
        }

        var distances = Varied.Keys.ToDictionary(run => run, run => Difference(run, column)?.Largest ?? double.PositiveInfinity);
        if (column.Kind == ColumnKind.Text)
        {
            return new ColumnVerdict(file, name, distances, distances.Values.Any(distance => distance > 0) ? "another text" : "");
        }

        var noise = Math.Max(distances.GetValueOrDefault(Variation.MoreParticles), distances.GetValueOrDefault(Variation.OtherSeed));
        var scale = column.Kind == ColumnKind.Flag
            ? new ColumnScale(1)
            : ColumnScale.Of(MatchedRows.WithoutStrays(Reference), column, Layout, used, noise);

        // A column of zeros has no scale of its own, and has changed wholly if it has changed at all.
        var divisor = scale.Value > 0 ? scale.Value : distances.Values.Where(double.IsFinite).DefaultIfEmpty().Max();
        var changes = distances.ToDictionary(run => run.Key, run => run.Value == 0 ? 0 : run.Value / divisor);
        string[] remarks = [scale.Remark, .. Remarks(column, changes.Values)];
        return new ColumnVerdict(file, name, changes, string.Join("; ", remarks.Where(remark => remark.Length > 0)))
        {
            Scale = divisor,
            Unit = column.Unit,
            IsCurve = Layout.Axis is not null,
        };
    }

    private IEnumerable<string> Remarks(Column column, IEnumerable<double> changes)
    {
        if (Layout.Axis is { } axis && column.Name != axis && column.Name is not ("turn" or "time"))
        {
            yield return column.Name == CurveMatching.Density ? $"along {axis}, averaged over neighbouring bins" : $"along {axis}";
        }

        if (MatchedRows.IsOfBuckets(Reference) && column.Name == "intensity")
        {
            yield return $"without buckets under {Format.Percent(MatchedRows.LeastBucketShare)} of the fullest";
        }

        if (CountsParticles(column))
        {
            yield return "as a share of the macroparticles";
        }

        if (changes.Any(double.IsInfinity))
        {
            yield return "a value is missing in one run";
        }
    }
}
