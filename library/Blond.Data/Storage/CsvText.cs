using System.Buffers;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>
/// How our CSV marks text, so that a spreadsheet finds no formula in it and <see cref="SavedCsv"/> gets it back
/// unchanged.
/// </summary>
internal static partial class CsvText
{
    private static readonly SearchValues<char> FormulaSigns = SearchValues.Create("=+-@\t\r");

    /// <summary>
    /// Puts an apostrophe in front where one is needed and CsvHelper, which guards the signs of a formula, adds none.
    /// </summary>
    public static string WithGuard(string text) => NeedsGuard(text) && !FormulaSigns.Contains(text[0]) ? "'" + text : text;

    public static string WithoutGuard(string cell) => cell.StartsWith('\'') && NeedsGuard(cell) ? cell[1..] : cell;

    /// <summary>
    /// Whether bare text would pass for a number, a flag, a comment or several cells, in a spreadsheet or in our
    /// reader.
    /// </summary>
    public static bool NeedsQuotes(string text) =>
        text.AsSpan().ContainsAny(';', '\t')
        || bool.TryParse(text, out _)
        || CommentSign().IsMatch(text)
        || text.Split([' ', '|'], StringSplitOptions.RemoveEmptyEntries).Any(Numeral.IsNumber);

    /// <summary>
    /// Whether the name of a column without a unit would be parted into a name and a unit, as <c>length_ns</c> would.
    /// </summary>
    public static bool SeemsToHoldUnit(string name) =>
        !name.EndsWith(']') && !name.Contains(',', StringComparison.Ordinal) && Heading.Parse(name).Name != name;

    // A spreadsheet may trim white space and find a formula behind it. "1,5" needs its quotes in any CSV, so they do not mark it as text.
    // Apostrophes of the text's own are looked past: they get one more, and the reader can always take one off.
    private static bool NeedsGuard(string text)
    {
        var rest = text.TrimStart('\'');
        var isNumberWithComma = rest.Contains(',', StringComparison.Ordinal) && Numeral.IsNumber(rest);
        return rest is [var first, ..] && (FormulaSigns.Contains(first) || char.IsWhiteSpace(first) || isNumberWithComma);
    }

    [GeneratedRegex(@"(?:^|\s)(?:[#!%]|//)")]
    private static partial Regex CommentSign();
}
