namespace Blond;

/// <summary>One unit that a header gives for both parts of a complex quantity, as in <c>Re(Z) Im(Z) [kOhm]</c>.</summary>
internal static class SharedUnit
{
    /// <summary>Gives a real or imaginary part without a unit that of the other part beside it.</summary>
    public static Heading[] Spread(Heading[] headings)
    {
        Heading[] spread = [.. headings];
        for (var left = 0; left + 1 < spread.Length; left++)
        {
            var right = left + 1;
            if (!AreBothParts(spread[left], spread[right]))
            {
                continue;
            }

            var unit = spread[right].Unit.Length > 0 ? spread[right].Unit : spread[left].Unit;
            spread[right] = spread[right] with { Unit = unit };
            spread[left] = spread[left].Unit.Length > 0 ? spread[left] : spread[left] with { Unit = unit };

            // The right one is spoken for, and makes no pair with the column after it.
            left++;
        }

        return spread;
    }

    /// <summary>Whether a header's cell is a unit and nothing else, such as <c>[kOhm]</c>, <c>(kOhm)</c> or <c>kOhm</c>.</summary>
    public static bool StandsAlone(string cell) => cell.Length > 1 && FileUnit.IsUnit(Bare(cell));

    /// <summary>Joins such a cell at the end of a header to the name of the real or imaginary part before it.</summary>
    public static string[] Attach(string[] cells) =>
        cells is [.. var others, var name, var unit] && StandsAlone(unit) && Heading.Parse(name) is { Unit: "" } part && IsPart(part)
            ? [.. others, $"{name} [{Bare(unit)}]"]
            : cells;

    private static string Bare(string cell) =>
        cell.StartsWith("in ", StringComparison.Ordinal) ? cell[3..] : cell.Trim('[', ']', '(', ')', '/', ' ');

    private static bool IsPart(Heading heading) => heading.Is(Role.Real) || heading.Is(Role.Imaginary);

    private static bool AreBothParts(Heading left, Heading right)
    {
        var areParts = (left.Is(Role.Real) && right.Is(Role.Imaginary)) || (left.Is(Role.Imaginary) && right.Is(Role.Real));

        // R and X are a resistance and a reactance only in ohm. In "r, x [mm]" they are a radius and a position.
        var areLetters = left.Name.Length == 1 || right.Name.Length == 1;
        return areParts && (!areLetters || left.BaseUnit == "Ω" || right.BaseUnit == "Ω");
    }
}
