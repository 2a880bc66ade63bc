using System.Text.RegularExpressions;

namespace Blond;

/// <summary>What a header says about one column: its whole text, and that text parted into a name and a unit. Any of them may be empty.</summary>
internal sealed partial record Heading(string Text, string Name, string Unit)
{
    public static Heading None { get; } = new("", "", "");

    /// <summary>The library's unit for this column; null if the header gives none that is known.</summary>
    public string? BaseUnit => FileUnit.Parse(Unit)?.Base;

    /// <summary>Whether it comes from a line of plain words, which may be a title and no header.</summary>
    public bool MayBeTitle { get; init; }

    /// <summary>Whether the file declares the column to be text, even if it is all digits.</summary>
    public bool IsText { get; init; }

    /// <summary>Whether it is the empty first cell of a header, which is where pandas and R put their row numbers.</summary>
    public bool IsCorner { get; init; }

    /// <summary>Reads <c>f [Hz]</c>, <c>fr(GHz)</c>, <c>Frequency / GHz</c>, <c>time in ms</c>, <c>f_GHz</c> and <c>Z [Re / Ohm]</c>.</summary>
    public static Heading Parse(string text)
    {
        if (text.Length > FileLimits.CellLength)
        {
            return new(text, text[..FileLimits.CellLength], "");
        }

        if (PartInBrackets().Match(text) is { Success: true } part)
        {
            return new(text, $"{part.Groups["name"].Value} [{part.Groups["part"].Value}]".Trim(), part.Groups["unit"].Value.Trim());
        }

        // Square brackets always hold a unit. Round ones may hold an argument, as in Re(Z) and p(t).
        if (InBrackets().Match(text) is { Success: true } bracket && (text[^1] == ']' || IsUnit(bracket.Groups["unit"].Value)))
        {
            return new(text, bracket.Groups["name"].Value.TrimEnd(' ', '/', '_'), bracket.Groups["unit"].Value.Trim());
        }

        if (IsQuotient("", "", text))
        {
            return new(text, text, "");
        }

        foreach (Match link in Link().Matches(text))
        {
            var (name, unit) = (text[..link.Index], text[(link.Index + link.Length)..]);

            // A single letter after an underscore is more often a subscript, as in R_s and phi_s.
            var subscript = link.Value is "_" or " " && unit.Length == 1 && unit != "V" && !Role.Time.IsMatch(name);
            if (name.Length > 0 && !subscript && FileUnit.Parse(unit) is not { Base: "" } && (IsUnit(unit) || IsQuotient(name, link.Value.Trim(), unit)))
            {
                return new(text, name, unit);
            }
        }

        return new(text, text, "");
    }

    public bool Is(Regex role) => role.IsMatch(Name);

    // Outside square brackets, PS is the machine.
    private static bool IsUnit(string text) => text != "PS" && FileUnit.IsUnit(text);

    // Tells a unit with a slash, as in "rate in 1/ms", from a symbol over its unit, as in "R_s/Ohm", "f_1/MHz" and "Distance s/mm".
    private static bool IsQuotient(string name, string link, string unit)
    {
        if (link is "in" or "In" or "IN" && unit.Split('/') is [_, .., var last] && FileUnit.IsUnit(last) && !unit.Contains(' ', StringComparison.Ordinal))
        {
            return true;
        }

        var parts = unit.Split('/', StringSplitOptions.TrimEntries);
        var isRateOrGradient = FileUnit.Parse(parts[^1])?.Base is "s" or "m" && name.Length > 0 && !Role.Time.IsMatch(name) && !Role.Distance.IsMatch(name);
        return FileUnit.IsQuotient(unit) && (link is not ("" or "_" or ",") || (FileUnit.Parse(parts[0])?.Base != "s" && (parts[0].Length > 1 || isRateOrGradient)));
    }

    [GeneratedRegex(@"^(?<name>.*?)\s*\[(?<part>re(?:al)?|im(?:ag(?:inary)?)?|mag(?:nitude)?|abs|phase)(?: part)?\s*(?:/(?<unit>[^\]]*))?\]$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex PartInBrackets();

    [GeneratedRegex(@"^(?<name>.*?)(?:\[(?<unit>[^\[\]]*)\]|\((?<unit>(?:[^()]|\([^()]*\))*)\))$")]
    private static partial Regex InBrackets();

    [GeneratedRegex(@"\s*/\s*|\s+(?:in|IN|In)\s+|,\s*|_| ")]
    private static partial Regex Link();
}
