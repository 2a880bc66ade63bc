namespace Blond;

/// <summary>The quantity along an axis or a colour bar.</summary>
internal sealed record Axis(string Name, string Unit, bool Log = false)
{
    /// <summary>The part to show, in the library's units; null for all the data.</summary>
    public (double Low, double High)? Range { get; init; }

    /// <summary>The lower end that the user has asked for, in the library's units. It overrules <see cref="Range"/>.</summary>
    public double? From { get; init; }

    /// <summary>The upper end that the user has asked for.</summary>
    public double? To { get; init; }

    /// <summary>See <see cref="Column.IsUnitInferred"/>.</summary>
    public bool IsUnitInferred { get; init; }

    /// <summary>The user's text in place of <see cref="Name"/>.</summary>
    public string? Label { get; init; }

    /// <summary>If <see cref="Label"/> ends in a unit: how many of <see cref="Unit"/> make one of those.</summary>
    public double? LabelScale { get; init; }

    /// <summary>The values at which a dashed line crosses the panel, in the library's units.</summary>
    public double[] Marks { get; init; } = [];

    /// <summary>Whether another axis of this name shows the same quantity. Any scan may have a "value" and a "result".</summary>
    public bool HasTellingName => Name is not ("value" or "result");

    /// <summary>One axis for several, with all that the user has asked of any. Where two wishes differ, the later axis has its way.</summary>
    public static Axis Shared(Axis[] axes)
    {
        var labelled = axes.LastOrDefault(axis => axis.Label is not null);
        var log = axes.Any(axis => axis.Log);
        double? Possible(double? end) => log && end <= 0 ? null : end;
        var limited = axes.LastOrDefault(axis => (axis.From ?? axis.To) is not null);
        var isFramed = axes.All(axis => axis.Range is not null);
        return new Axis(axes[0].Name, axes.Select(axis => axis.Unit).FirstOrDefault(unit => unit.Length > 0, ""), log)
        {
            Range = isFramed ? (axes.Min(axis => axis.Range!.Value.Low), axes.Max(axis => axis.Range!.Value.High)) : null,
            From = Possible(limited?.From),
            To = Possible(limited?.To),
            Label = labelled?.Label,
            LabelScale = labelled?.LabelScale,
            Marks = [.. axes.SelectMany(axis => axis.Marks).Distinct()],
        };
    }

    public static Axis Of(Column column, bool log = false) => new(column.Name, column.Unit, log) { IsUnitInferred = column.IsUnitInferred };

    public static void RequireRange(double from, double to, string unit, bool log = false)
    {
        Require.Finite(from, "The start of a plot's range", unit);
        Require.Finite(to, "The end of a plot's range", unit);
        if (to <= from)
        {
            throw new InputException($"A plot from {Format.Quantity(from, unit)} to {Format.Quantity(to, unit)} is empty. Give an end above the start.");
        }

        if (log && from <= 0)
        {
            throw new InputException($"A logarithmic axis cannot start at {Format.Quantity(from, unit)}. Start above zero, or leave out logX.");
        }
    }

    /// <summary>Whether two panels can share this axis. The unit alone does not tell, since time and Δt are both in s.</summary>
    public bool ShowsSameAs(Axis other)
    {
        var mayLackUnit = HasTellingName || other.HasTellingName;
        var unitsAgree = Unit == other.Unit || (mayLackUnit && (Unit.Length == 0 || other.Unit.Length == 0));
        var labelsAgree = Label is null || other.Label is null || Label == other.Label;
        var isSameQuantity = Labels.Quantity(Name) == Labels.Quantity(other.Name) || (Label ?? Name) == (other.Label ?? other.Name);
        return unitsAgree && labelsAgree && isSameQuantity;
    }

    /// <summary>Where a value lies along the axis, up to scale; not finite if it cannot be drawn.</summary>
    public double Position(double value) => Log ? Math.Log10(value) : value;

    /// <summary>The unit that suits these values, as a label such as "dt [ns]" and the number to divide them by.</summary>
    public (string Label, double Scale) Fit(IEnumerable<double> values)
    {
        if (LabelScale is { } chosen)
        {
            return (Label!, chosen);
        }

        var largest = values.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
        var (scale, prefix) = Format.Prefix(largest);
        var (unit, divisor) = Unit switch
        {
            // Powers of ten read best in the plain unit.
            _ when Log => (Unit, 1),
            "eV" or "eV/c" or "V" or "Hz" or "Ω" or "A" or "W" or "C" or "m" => (prefix + Unit, scale),
            "s" when scale < 1 => (prefix + Unit, scale),
            "rad" or "eV s" when largest < 0.01 => (prefix + Unit, scale),
            "V/C" when largest >= 1e10 => ("V/pC", 1e12),
            _ when largest >= 1e8 && Unit.EndsWith("/s", StringComparison.Ordinal) => (Unit[..^1] + "ns", 1e9),
            _ when largest >= 1e5 && Unit.EndsWith("/s", StringComparison.Ordinal) => (Unit[..^1] + "µs", 1e6),

            // Or else each tick would carry the power.
            _ when largest is >= 1e5 or (> 1e-300 and < 1e-4) && (int)Math.Floor(Math.Log10(largest)) is var power => ($"10{Raised(power)} {(Unit.StartsWith("1/", StringComparison.Ordinal) ? Unit[1..] : Unit)}".TrimEnd(), Math.Pow(10, power)),
            _ => (Unit, 1),
        };
        return ((this with { Unit = unit }).ToString(), divisor);
    }

    public override string ToString() => Unit.Length == 0 || LabelScale is not null ? Label ?? Name : $"{Label ?? Name} [{Unit}]".TrimStart();

    private static string Raised(int power) => string.Concat(Invariant($"{power}").Select(digit => digit == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit - '0']));
}
