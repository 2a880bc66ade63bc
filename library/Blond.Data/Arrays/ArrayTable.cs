namespace Blond;

/// <summary>Sets the arrays of a file side by side, as the columns of a table.</summary>
internal static class ArrayTable
{
    private const int MostListed = 12;

    /// <summary>BLonD's files state no units. These are the ones that it uses for these names.</summary>
    private static readonly (string Unit, string[] Names)[] BlondUnits =
    [
        ("s", ["dt", "mean_dt", "sigma_dt", "std_dt", "bunch_length", "fwhm_bunch_length", "fwhm_bunch_position"]),
        ("eV", ["dE", "mean_dE", "sigma_dE", "std_dE"]),
        ("eV s", ["epsn_rms_l"]),
    ];

    /// <param name="all">The file's arrays.</param>
    /// <param name="dataset">The array, or the group of arrays, that the user asked for; by default all.</param>
    /// <param name="source">Words the refusals.</param>
    public static Table Of(StoredArray[] all, string? dataset, Source source)
    {
        var chosen = Chosen(all, dataset, source);

        // An empty array beside full ones, such as a list of losses, is no column of theirs.
        chosen = Array.FindAll(chosen, array => array.Shape[0] > 0) is { Length: > 0 } filled ? filled : chosen;
        if (chosen.Any(array => array.Shape.Length > 2 || array.Shape[0] != chosen[0].Shape[0]))
        {
            throw source.Refuse($"holds {List(chosen)}, which make no single table. " +
                (chosen.Length > 1 ? $"Name an array or a group, as in dataset: \"{Source.Printable(chosen[0].Name)}\"." : "Save it with one or two axes."));
        }

        // No table of a beam or a machine has so few rows and so many columns: it is np.array([times, values]).
        var seriesInRows = chosen is [{ Shape: [> 0 and <= 4, > 16] }];
        var (numbers, width) = (chosen.Sum(array => array.Numbers), seriesInRows ? chosen[0].Shape[0] : chosen.Sum(array => array.Shape is [_, var columns] ? (double)columns : 1));
        if (numbers > FileLimits.Numbers || width > FileLimits.Columns)
        {
            throw source.Refuse($"holds {Format.Plain(numbers)} numbers in {Format.Plain(width)} columns, and the limits are {Format.Plain(FileLimits.Numbers)} and {Format.Plain(FileLimits.Columns)}. " +
                "Name a part of it with dataset, or save a smaller file.");
        }

        var lastNames = chosen.CountBy(LastName).ToDictionary();
        Column[] made = [.. chosen.SelectMany(array => Columns(array, lastNames[LastName(array)] == 1 ? LastName(array) : array.Name, seriesInRows))];
        return made.CountBy(column => column.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice
            ? throw source.Refuse($"gives two columns the name \"{Source.Printable(twice)}\". Name one array with dataset.")
            : new(made);
    }

    /// <summary>The arrays that <paramref name="dataset"/> names, of which there is at least one.</summary>
    public static StoredArray[] Chosen(StoredArray[] all, string? dataset, Source source)
    {
        var wanted = dataset?.Trim('/') ?? "";
        StoredArray[] chosen = [.. all.Where(array => array.Shape.Length > 0 && (wanted.Length == 0 || array.Name == wanted || array.Name.StartsWith(wanted + "/", StringComparison.Ordinal)))];
        if (chosen.Length == 0)
        {
            throw source.Refuse(wanted.Length == 0 ? "holds no array of numbers. Check that it was closed after writing." : $"has nothing for dataset: \"{dataset}\". It holds {List(all)}.");
        }

        return chosen;
    }

    private static string LastName(StoredArray array) => array.Name[(array.Name.LastIndexOf('/') + 1)..];

    public static string List(StoredArray[] arrays) => string.Join(", ", arrays.Take(MostListed)) + (arrays.Length > MostListed ? Invariant($" and {arrays.Length - MostListed} more") : "");

    private static IEnumerable<Column> Columns(StoredArray array, string name, bool seriesInRows)
    {
        var (length, across) = ((int)array.Shape[0], array.Shape is [_, var second] ? (int)second : 1);
        var (rows, series, rowStep, seriesStep) = seriesInRows ? (across, length, 1, across) : (length, across, across, 1);
        var stated = array.Unit.Length > 0 ? array.Unit : BlondUnits.FirstOrDefault(known => known.Names.Contains(LastName(array))).Unit ?? "";
        var values = array.Read();
        string[] parts = array.IsComplex ? ["_real", "_imaginary"] : [""];
        return from index in Enumerable.Range(0, series)
               from part in Enumerable.Range(0, parts.Length)
               let label = name.Length == 0 ? Invariant($"column{index + 1}") : series == 1 ? name : Invariant($"{name}_{index + 1}")
               let cells = Enumerable.Range(0, rows).Select(row => values[(row * rowStep + index * seriesStep) * parts.Length + part])
               select Column.Numbers(label + parts[part], stated, cells);
    }
}
