namespace Blond;

/// <summary>The transverse optics round a ring, from which scattering is worked out. <c>Read.Ring</c> takes them from a file.</summary>
/// <remarks>Rows hold the values at the ends of elements. Between two rows, β and D follow the cubics that have their slopes.</remarks>
public sealed record Twiss
{
    private const int MostRows = 2_000_000;

    // The places in TwissColumn.All.
    private const int Horizontal = 1, Vertical = 5;

    /// <summary>In the order of <see cref="TwissColumn.All"/>. One that was not given is empty.</summary>
    private readonly ValueList<ValueList<double>> columns;

    /// <summary>Takes the columns of <see cref="Table"/>, in m and with the dispersion per δ.</summary>
    /// <remarks>They may also have the names of MAD-X or elegant, in any case. Vertical dispersion that is left out is zero.</remarks>
    public Twiss(Table table)
        : this(ColumnsOf(Require.Given(table, "The table of a Twiss")), RefuseRow)
    {
    }

    /// <param name="given">In the order of <see cref="TwissColumn.All"/>; empty where there is none.</param>
    /// <param name="refuse">Words the refusal of a row, which counts from 0, from a predicate and a remedy.</param>
    internal Twiss(double[][] given, Func<int, string, string, InputException> refuse)
    {
        RequireSound(given, refuse);
        var all = Array.ConvertAll(given, values => new ValueList<double>(values));
        var zeros = new ValueList<double>(new double[given.Max(values => values.Length)]);
        var (dispersion, slope) = (Vertical + 2, Vertical + 3);
        if (all[dispersion].Concat(all[slope]).All(value => value == 0))
        {
            all[dispersion] = zeros;
            all[slope] = zeros;
        }

        columns = new ValueList<ValueList<double>>(all);
    }

    /// <summary>
    /// The columns <c>s</c>, <c>beta_x</c> and <c>dispersion_x</c> in m, <c>alpha_x</c>, and <c>slope_x</c>, which is D′;
    /// and the same for y. The dispersion is per δ = Δp/p.
    /// </summary>
    public Table Table
    {
        get
        {
            var given = TwissColumn.All.Zip(columns).Where(entry => entry.Second.Count > 0);
            return new Table(given.Select(entry => Column.Numbers(entry.First.Name, entry.First.Unit, entry.Second)))
            {
                Description = "The optics at the ends of the elements.",
            };
        }
    }

    /// <summary>The β by which a file's dispersion per PT was multiplied; null if it was per δ.</summary>
    internal double? FactorOnDispersion { get; init; }

    /// <summary>The first column that scattering needs and that is not there.</summary>
    internal TwissColumn? Missing => TwissColumn.All.Where((_, index) => columns[index].Count == 0).FirstOrDefault();

    internal int Rows => columns.Max(column => column.Count);

    /// <summary>s in m of each row.</summary>
    internal ValueList<double> Positions => columns[0];

    /// <inheritdoc/>
    public bool Equals(Twiss? other) => other is not null && columns.Equals(other.columns);

    /// <inheritdoc/>
    public override int GetHashCode() => columns.GetHashCode();

    /// <inheritdoc/>
    public override string ToString()
    {
        var converted = FactorOnDispersion is { } beta ? $"; the file's, per PT, was multiplied by β = {Format.Plain(beta)}" : "";
        var missing = Missing is { } column ? $"; without {column.Name}" : "";
        return $"Twiss: {Format.Count(Rows, "row")}, dispersion per δ{converted}{missing}";
    }

    /// <summary>The optics in a row, once none is <see cref="Missing"/>.</summary>
    internal (PlaneOptics X, PlaneOptics Y) At(int row) => (PlaneAt(Horizontal, row), PlaneAt(Vertical, row));

    /// <summary>These optics so many times, each a length in m after the one before.</summary>
    internal Twiss Repeated(int periods, double length)
    {
        Require.AtMost((long)periods * Rows, MostRows, "The number of rows in all periods of the optics", "Check periods.");
        double[][] repeated = [.. columns.Select(column => Enumerable.Repeat(column, periods).SelectMany(values => values).ToArray())];
        var positions = repeated[0];
        for (var row = Positions.Count; row < positions.Length; row++)
        {
            // A file rounds its length and its last s differently, so a period may seem to start before the last has ended.
            positions[row] = Math.Max(positions[row - 1], positions[row] + row / Positions.Count * length);
        }

        return new Twiss(repeated, RefuseRow) { FactorOnDispersion = FactorOnDispersion };
    }

    private static InputException RefuseRow(int row, string predicate, string remedy) =>
        new(Invariant($"Row {row} of the optics {predicate} {remedy}"));

    private static double[][] ColumnsOf(Table table)
    {
        double[] ValuesOf(TwissColumn wanted) => table.Columns.FirstOrDefault(column => wanted.IsCalled(column.Name))?.ToNumbers() ?? [];
        double[][] found = [.. TwissColumn.All.Select(ValuesOf)];
        if (found.All(values => values.Length == 0))
        {
            var names = string.Join(", ", TwissColumn.All.Select(column => column.Name));
            throw new InputException($"The table has no rows of optics. Give it the columns {names}.");
        }

        return found;
    }

    private static void RequireSound(double[][] given, Func<int, string, string, InputException> refuse)
    {
        foreach (var (column, values) in TwissColumn.All.Zip(given))
        {
            Require.AllFinite(values, $"The values of {column.Name}");
            for (var row = 0; row < values.Length; row++)
            {
                if (column.IsBeta && values[row] <= 0)
                {
                    var predicate = $"has {column.Name} = {Format.Plain(values[row], "m")}, but β must be positive.";
                    throw refuse(row, predicate, "Write the optics of a stable ring.");
                }

                if (column == TwissColumn.Position && row > 0 && values[row] < values[row - 1])
                {
                    var predicate = Invariant($"has s = {values[row]} m after {values[row - 1]} m, but s must not fall.");
                    throw refuse(row, predicate, "Give the rows in the order in which the beam meets them.");
                }
            }
        }
    }

    private PlaneOptics PlaneAt(int first, int row) =>
        new(columns[first][row], columns[first + 1][row], columns[first + 2][row], columns[first + 3][row]);
}
