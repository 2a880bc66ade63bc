namespace Blond;

/// <summary>
/// Refuses a list of resonators with a further column that changes its impedance, which resonators alone would leave
/// out.
/// </summary>
internal static class UnreadImpedance
{
    private const string Remedy = "and add resonatorsOnly: true to read the resonators without that column.";

    public static void Refuse(DataFile file, int[] used)
    {
        foreach (var column in file.NumberColumns.Except(used))
        {
            var heading = file.Headings[column];
            if (IsImpedance(file, heading) && Differs(file, column, from: 0))
            {
                throw file.Source.Refuse(
                    $"has a part of its impedance in {file.Describe(column)}, which is no resonator and would be left out. " +
                    "Take it from Read.Table " +
                    $"and make it a source of its own, such as a ConstantZOverN of f_rev times the sum of Im Z/f, {Remedy}");
            }

            if (heading.Is(Role.Multiplicity) && Differs(file, column, from: 1) && !file.CountsRows(column))
            {
                throw file.Source.Refuse(
                    $"may count its elements in {file.Describe(column)}, and that number would be left out. " +
                    $"Multiply each R by it, unless R is the total already, {Remedy}");
            }
        }
    }

    private static bool IsImpedance(DataFile file, Heading heading)
    {
        if (heading.Text.Length == 0 || heading.MayBeTitle)
        {
            // The names may stand in a sentence, which could not be matched to the columns.
            return file.Remarks.Any(line => Role.Broadband.IsMatch(line.Text));
        }

        var isPart = heading.Name.Length > 1 && (heading.Is(Role.Imaginary) || heading.Is(Role.Real));
        var isInductanceOrReactance = (heading.Name is "L" && heading.BaseUnit != "m") || (heading.Name is "X" && heading.BaseUnit == "Ω");
        return Role.Broadband.IsMatch(heading.Text) || isInductanceOrReactance || (isPart && heading.BaseUnit != "Hz");
    }

    private static bool Differs(DataFile file, int column, double from) => file.Rows
        .Select(row => row.Cells[column])
        .Where(Numeral.IsNumber)
        .Any(cell => Numeral.Parse(cell.Replace(',', '.'), new('.', Grouped: false)) != from);
}
