using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>Reads the unit at the end of a user's label.</summary>
internal static partial class LabelUnit
{
    private static readonly string[] Degrees = ["deg", "degree", "degrees", "°"];

    /// <summary>The power of ten in a unit such as "1e11 protons", if the numbers plainly have not been divided by it yet.</summary>
    public static double? PowerOfTenIn(string unit, double largest)
    {
        // This form turns raised digits into plain ones.
        var found = PowerOfTen().Match(Labels.Plain(unit).Normalize(NormalizationForm.FormKC).Replace('−', '-'));
        if (!found.Success || largest is >= 1e-4 and < 1e5)
        {
            return null;
        }

        var power = double.Parse($"1e{found.Groups["exponent"].Value}", CultureInfo.InvariantCulture);
        return largest / power is >= 0.01 and < 1000 ? power : null;
    }

    /// <summary>How many of <paramref name="baseUnit"/> make one <paramref name="unit"/>; null if it is no multiple.</summary>
    public static double? ScaleOf(string unit, string baseUnit)
    {
        List<(string Unit, double Scale)> multiples = baseUnit == "rad" ? [.. Degrees.Select(name => (name, Math.PI / 180))] : [];
        var denominator = baseUnit.IndexOf('/', StringComparison.Ordinal) + 1;
        if (baseUnit == "m")
        {
            multiples.Add(("cm", 0.01));
        }

        for (var power = -15; power <= 12; power += 3)
        {
            var (scale, prefix) = Format.Prefix(2 * Math.Pow(10, power));
            multiples.Add((prefix + baseUnit, scale));
            if (denominator > 0)
            {
                multiples.Add((baseUnit.Insert(denominator, prefix), 1 / scale));
            }
        }

        var wanted = Spelling(Labels.Plain(unit));
        return multiples.Where(multiple => Spelling(multiple.Unit) == wanted).Select(multiple => (double?)multiple.Scale).FirstOrDefault();
    }

    // Micro is typed as u, as the Greek letter or as the micro sign.
    private static string Spelling(string unit)
    {
        var joined = string.Concat(unit.Where(letter => !char.IsWhiteSpace(letter) && letter is not ('·' or '⋅')));
        return Reciprocal().Replace(joined, "1/${unit}")
            .Replace("Ohm", "Ω", StringComparison.OrdinalIgnoreCase)
            .Replace('\u03bc', 'u')
            .Replace('\u00b5', 'u');
    }

    [GeneratedRegex(@"^(?<unit>\p{L}+)(\^?[-−]1|⁻¹)$")]
    private static partial Regex Reciprocal();

    // As in "1e11", "10^11" and "×10¹¹ protons". TeX has lost its caret by now.
    [GeneratedRegex(@"^[x×]?\s*(1[eE]|10\^?)(?<exponent>[-+]?[0-9]+)")]
    private static partial Regex PowerOfTen();
}
