using System.Text.RegularExpressions;

namespace Blond;

/// <summary>What a user asks of an axis. Null leaves that part as it is.</summary>
internal sealed partial record AxisChange(string? Label, double? From, double? To, bool? Log)
{
    private static readonly string[] BaseUnits = ["s", "eV", "eV/c", "eV s", "V", "Hz", "Ω", "A", "W", "C", "m", "rad"];

    /// <summary>A value to add to the <see cref="Axis.Marks"/>.</summary>
    public double? Mark { get; init; }

    /// <summary>Whether the change suits axes of any quantity.</summary>
    public bool IsOnlyOfScale => Label is null && From is null && To is null && Mark is null;

    /// <summary>The changed axis, which shows these values.</summary>
    public Axis Apply(Axis axis, IEnumerable<double> values)
    {
        axis = axis with { From = From ?? axis.From, To = To ?? axis.To, Log = Log ?? axis.Log };
        Axis.RequireRange(axis.From ?? double.MinValue, axis.To ?? double.MaxValue, axis.Unit);
        if (axis.Log && (axis.From ?? axis.To) is <= 0 and { } end)
        {
            throw new InputException(
                $"A logarithmic axis cannot reach {Format.Plain(end, axis.Unit)}. Give a range above zero, or leave out that end.");
        }

        if (Mark is { } mark)
        {
            Require.Finite(mark, "The place of a line in a figure", axis.Unit);
            axis = axis with { Marks = [.. axis.Marks, mark] };
        }

        return Label is null ? axis : Labelled(axis, Label, values);
    }

    // A label that names a unit must stand beside numbers in that unit.
    private static Axis Labelled(Axis axis, string label, IEnumerable<double> values)
    {
        axis = axis with { Label = label, LabelScale = null };
        var ending = EndsInUnit().Match(label);
        if (!ending.Success)
        {
            return axis;
        }

        var unit = ending.Groups["unit"].Value;
        var isSquare = label.EndsWith(']');
        if (axis.Unit.Length == 0)
        {
            // The label is all that is known about these numbers.
            var largest = values.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
            if (LabelUnit.PowerOfTenIn(unit, largest) is { } power)
            {
                return axis with { LabelScale = power };
            }

            RequireConverted(axis.Name, label, unit, largest);
            return isSquare ? axis with { Label = label[..ending.Index], Unit = unit } : axis;
        }

        // In a script, 26.GeV may as well be a momentum.
        var mayBeMomentum = axis is { IsUnitInferred: true, Unit: "eV" };
        if ((LabelUnit.ScaleOf(unit, axis.Unit) ?? (mayBeMomentum ? LabelUnit.ScaleOf(unit, "eV/c") : null)) is { } scale)
        {
            return axis with { LabelScale = scale };
        }

        if (ArbitraryUnits().IsMatch(unit))
        {
            return axis with { LabelScale = 1 };
        }

        // Round brackets may hold any remark, such as "(rms)".
        return !isSquare ? axis : throw new InputException(
            $"The label \"{label}\" names the unit {unit}, but the values are in {axis.Unit}. " +
            $"Name {axis.Unit} with or without a prefix, or leave the brackets out.");
    }

    /// <summary>Refuses a unit beside numbers that plainly are not in it, such as "ps" beside 1.4e-11 or "nC" beside 6e9.</summary>
    private static void RequireConverted(string name, string label, string unit, double largest)
    {
        InputException Refusal(string remedy) => new(
            Invariant($"The label \"{label}\" names the unit {unit}, but the column has no unit, and reaches {largest:G3}. {remedy}"));

        if (largest >= 1e5 && LabelUnit.ScaleOf(unit, "C") is not null)
        {
            throw Refusal("A charge such as 1.nC is a number of particles. For coulombs, multiply it by Constants.ElementaryCharge.");
        }

        foreach (var baseUnit in BaseUnits)
        {
            var scale = LabelUnit.ScaleOf(unit, baseUnit);
            if ((scale > 1 && largest >= 1e4) || (scale < 1 && largest is > 0 and < 1e-3))
            {
                throw Refusal($"Say what its numbers are in, as in table = table.With(\"{name}\", table[\"{name}\"], \"{baseUnit}\").");
            }
        }
    }

    [GeneratedRegex(@"\s*\[(?<unit>[^\[\]]+)\]$|\s*\((?<unit>[^()]+)\)$")]
    private static partial Regex EndsInUnit();

    [GeneratedRegex(@"^(a\. ?u\.?|arb.*)$")]
    private static partial Regex ArbitraryUnits();
}
