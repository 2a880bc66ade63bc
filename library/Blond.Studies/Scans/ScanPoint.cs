using System.Globalization;

namespace Blond;

/// <summary>One point of a scan, known by its values alone.</summary>
/// <param name="Cells">Its values by name.</param>
/// <param name="Compute">Gives the cells of its result.</param>
internal sealed record ScanPoint(OrderedDictionary<string, string?> Cells, Func<OrderedDictionary<string, string?>> Compute)
{
    // 13 hexadecimal digits are 52 bits, which a column of doubles holds exactly.
    private const int SeedDigits = 13;

    public string Hash { get; } = HashOf(Cells);

    /// <summary>A seed that it has in common with other points, in place of its own.</summary>
    public long? SharedSeed { get; init; }

    public long Seed => SharedSeed ?? long.Parse(Hash.AsSpan(0, SeedDigits), NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    public static string Describe(IReadOnlyDictionary<string, string?> cells) =>
        string.Join(", ", cells.Select(cell => $"{cell.Key} = {cell.Value ?? "null"}"));

    public override string ToString() => Describe(Cells);

    private static string HashOf(OrderedDictionary<string, string?> cells)
    {
        var inOrderOfNames = cells.OrderBy(cell => cell.Key, StringComparer.Ordinal);
        var namesAndValues = inOrderOfNames.SelectMany(cell => new[] { cell.Key, cell.Value });
        return Digest.Of(namesAndValues);
    }
}
