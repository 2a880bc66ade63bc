using System.Globalization;
using System.Text.RegularExpressions;

namespace Blond.Workbench.Commands;

/// <summary>Reads the numbers of <c>submit</c>. A time and a size need their unit, since each scheduler assumes another.</summary>
/// <remarks>Each method gives null for an option that was not given.</remarks>
internal static class JobLimits
{
    private static readonly Dictionary<string, double> TimeUnits = new()
    {
        ["s"] = 1,
        ["m"] = 60,
        ["min"] = 60,
        ["h"] = 3600,
        ["d"] = 86400,
    };

    private static readonly Dictionary<string, double> SizeUnits = new()
    {
        ["m"] = 1 << 20,
        ["mb"] = 1 << 20,
        ["g"] = 1 << 30,
        ["gb"] = 1 << 30,
        ["t"] = 1L << 40,
        ["tb"] = 1L << 40,
    };

    public static int? Count(string option, string? text)
    {
        if (text is null)
        {
            return null;
        }

        if (int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count is > 0 and <= 100_000)
        {
            return count;
        }

        throw new InputException($"{option} {text} is refused. Give a whole number from 1 to 100000.");
    }

    public static long? Seconds(string? text)
    {
        if (text is null)
        {
            return null;
        }

        return Quantity(text, TimeUnits) ?? throw new InputException(
            $"--time {text} is not a time limit. Give a number above zero and its unit, as in 90min, 12h or 2d.");
    }

    public static long? Bytes(string? text)
    {
        if (text is null)
        {
            return null;
        }

        return Quantity(text, SizeUnits) ?? throw new InputException(
            $"--memory {text} is not a size. Give a number above zero and its unit, as in 500M or 4G.");
    }

    /// <summary>Null unless the text is a number above zero, followed by one of these units.</summary>
    private static long? Quantity(string text, Dictionary<string, double> units)
    {
        var match = Regex.Match(text, @"^(?<number>[0-9]{1,6}(?:\.[0-9]+)?) ?(?<unit>[A-Za-z]+)\z");
        if (!match.Success || !units.TryGetValue(match.Groups["unit"].Value.ToLowerInvariant(), out var unit))
        {
            return null;
        }

        var value = unit * double.Parse(match.Groups["number"].Value, CultureInfo.InvariantCulture);
        return value > 0 ? (long)Math.Ceiling(value) : null;
    }
}
