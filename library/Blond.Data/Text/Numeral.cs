using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using csFastFloat;

namespace Blond;

/// <summary>Numbers as programs and people write them, in every locale alike.</summary>
internal static partial class Numeral
{
    /// <summary>Whether a cell is a number under either decimal mark; NaN and infinity count.</summary>
    public static bool IsNumber(string cell) => Parse(cell, new('.', Grouped: true)) is not null || Parse(cell, new(',', Grouped: true)) is not null;

    public static bool IsComplex(string cell) => cell.AsSpan().ContainsAny("ijIJ") && IsNumber(cell) && ComplexNumber().IsMatch(cell);

    /// <summary>Whether the comma may just as well group thousands, as in 1,250.</summary>
    public static bool MayGroupThousands(string cell) => CommaBeforeThreeDigits().IsMatch(cell);

    /// <summary>A real number, or a complex one as MATLAB (a+bi) and NumPy ((a+bj)) write it. Null for anything else.</summary>
    public static Complex? Parse(string cell, Notation notation)
    {
        if (cell.Length > FileLimits.CellLength)
        {
            return null;
        }

        if (Real(cell, notation) is { } real)
        {
            return real;
        }

        if (!cell.AsSpan().ContainsAny("ijIJ"))
        {
            return null;
        }

        var parts = ComplexNumber().Match(cell).Groups;
        return parts[0].Success && Real(parts["re"].Success ? parts["re"].Value : "0", notation) is { } re && Real(parts["im"].Value, notation) is { } im
            ? new Complex(re, parts["sign"].Value is "-" or "−" ? -im : im)
            : null;
    }

    /// <summary>
    /// Reads the finite number that a text starts with, if it is written plainly as in -1.5e3, and gives the count of its characters.
    /// Gives 0 for any other start. It agrees with <see cref="Parse"/>, and is several times as fast.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int ReadPlain(ReadOnlySpan<char> text, char decimalMark, out double value)
    {
        var isNumber = FastDoubleParser.TryParseDouble(text, out var length, out value, NumberStyles.Float, decimalMark);
        return isNumber && length <= FileLimits.CellLength && double.IsFinite(value) ? length : 0;
    }

    /// <summary>NaN unless the whole cell is a number for <see cref="ReadPlain"/>.</summary>
    public static double PlainOrNaN(string cell, char decimalMark) =>
        cell.Length > 0 && ReadPlain(cell, decimalMark, out var value) == cell.Length ? value : double.NaN;

    private static double? Real(string cell, Notation notation)
    {
        if (notation.DecimalMark == '.' && Invariant(cell) is { } plain)
        {
            return plain;
        }

        var (text, other) = (cell.Replace('−', '-'), notation.DecimalMark == '.' ? ',' : '.');
        if (notation.Grouped && Thousands().Match(text) is { Success: true } grouped && grouped.Groups[1].Value[0] != notation.DecimalMark)
        {
            text = text.Replace(grouped.Groups[1].Value, "", StringComparison.Ordinal);
        }

        return text.Contains(other, StringComparison.Ordinal) ? null : text.ToUpperInvariant() switch
        {
            "INF" or "+INF" or "∞" => double.PositiveInfinity,
            "-INF" or "-∞" or "'-INFINITY" => double.NegativeInfinity,
            _ => Invariant(FortranExponent().Replace(text.Replace(',', '.'), "e")),
        };
    }

    private static double? Invariant(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null;

    // The real part ends before a sign that does not follow an exponent's letter.
    [GeneratedRegex(@"^\(?\s*(?:(?<re>[-+−]?[\d.,]+(?:[eEdD][-+−]?\d+)?)\s*(?=[-+−]))?\+?(?<sign>[-+−])?\s*(?<im>[\d.,]+(?:[eEdD][-+−]?\d+)?)[ijIJ]\s*\)?$")]
    private static partial Regex ComplexNumber();

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2}([,. '’\u00A0\u202F])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?$")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"^[-+−]?[1-9]\d{0,2},\d{3}$")]
    private static partial Regex CommaBeforeThreeDigits();

    // 1.5D+03; and 1.5-103, where a third digit has pushed the letter out.
    [GeneratedRegex(@"(?<=[\d.])[dD](?=[-+]?\d+$)|(?<=\.\d+)(?=[-+]\d{3}$)")]
    private static partial Regex FortranExponent();
}

/// <summary>How a file writes its numbers. Marks between thousands are accepted only if the user has named the decimal mark.</summary>
internal readonly record struct Notation(char DecimalMark, bool Grouped);
