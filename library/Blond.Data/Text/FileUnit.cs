using System.Text.RegularExpressions;

namespace Blond;

/// <summary>A unit that a file may be in: Factor × 10^Exponent of the library's unit <paramref name="Base"/>.</summary>
internal sealed partial record FileUnit(string Base, int Exponent = 0, double Factor = 1)
{
    private static readonly (string Symbol, int Exponent)[] Prefixes =
        [("f", -15), ("p", -12), ("n", -9), ("u", -6), ("m", -3), ("c", -2), ("", 0), ("k", 3), ("M", 6), ("G", 9), ("T", 12)];

    private static readonly Dictionary<string, FileUnit> Exact = [];
    private static readonly Dictionary<string, FileUnit?> AnyCase = new(StringComparer.OrdinalIgnoreCase);

    private readonly double powerOfTen = double.Exp10(Math.Abs(Exponent));

    static FileUnit()
    {
        // A unit is known in any letter case only with the prefixes that occur in this field: MHZ is never millihertz, but mv may be either.
        Add("s", ["s", "sec"], "fpnum");
        Add("s", ["second", "seconds"]);
        Add("m", ["m"], "numck");
        Add("Hz", ["Hz"], "kMGT", exactOnly: "m");
        Add("Hz", ["rad/s"], factor: 1 / Math.Tau);
        Add("Ω", ["Ohm", "Ohms", "Ω"], "umkMG");
        Add("V", ["V", "Volt", "Volts"], "umkMG");
        Add("eV", ["eV"], "kMGT", exactOnly: "m");
        Add("eV/c", ["eV/c"], "kMGT");
        Add("eV s", ["eVs", "eV.s"], "um");
        Add("rad", ["rad", "radian", "radians"], "um");
        Add("rad", ["deg", "degree", "degrees", "°"], factor: Math.PI / 180);
        Add("A", ["A"], "umk");
        Add("W", ["W"], "mkM");
        Add("T", ["Tesla"]);
        Add("T", ["Gauss"], "k", exponent: -4);
        Add("", ["1", "-"]);
        Add("", ["%"], exponent: -2);
        foreach (var (symbol, exponent) in Prefixes.Where(prefix => prefix.Symbol is "p" or "n" or ""))
        {
            Add("V/C", [$"V/{symbol}C"], "kM", exponent: -exponent);
        }

        // Exact only, since t is the time in p(t).
        (Exact["T"], Exact["mT"], Exact["G"], Exact["Mohm"]) = (new("T"), new("T", -3), new("T", -4), new("Ω", 6));
    }

    /// <summary>Converts in place of the factor and the exponent, for a unit from <see cref="OfSuffix"/>.</summary>
    private Func<double, double>? Suffix { get; init; }

    /// <summary>Any unit that a script can write, such as nC or nH; null for other text. Its base is not known.</summary>
    /// <remarks>It serves a curve, which may be of any quantity. In a heading such as Z_H these letters are not taken for a unit.</remarks>
    public static FileUnit? OfSuffix(string text) =>
        UnitSuffixes.Find(Tidy(text)) is { } suffix ? new FileUnit(Base: "") { Suffix = suffix } : null;

    /// <summary>Null if the unit is unknown, or if its letter case leaves it open.</summary>
    public static FileUnit? Parse(string text) => Exact.GetValueOrDefault(Tidy(text)) ?? AnyCase.GetValueOrDefault(Tidy(text));

    /// <summary>Whether the letter case leaves open if it is milli or mega.</summary>
    public static bool IsAmbiguous(string text) => Parse(text) is null && AnyCase.ContainsKey(Tidy(text));

    /// <summary>Whether it is an impedance or a wake per metre of offset.</summary>
    public static bool IsTransverse(string text) => PerMetre().IsMatch(Tidy(text));

    /// <summary>Whether the text is a unit at all, even one that cannot be used.</summary>
    public static bool IsUnit(string text) =>
        Parse(text) is not null || IsAmbiguous(text) || IsTransverse(text) || HasLostSign(text)
        || text.Equals("dB", StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether it is one unit over another, such as 1/ms or kV/rad.</summary>
    public static bool IsQuotient(string text) => text.Split('/') is { Length: > 1 } parts && parts.All(IsUnit);

    /// <summary>Small units divide, as the suffixes do, so that 265 in ms equals <c>265.ms</c>.</summary>
    public double ToBase(double value)
    {
        if (Suffix is not null)
        {
            return Suffix(value);
        }

        return Exponent < 0 ? value * Factor / powerOfTen : value * Factor * powerOfTen;
    }

    // It must be seen as a unit to be refused as one. Otherwise it would pass for part of the name, and its numbers would stay unconverted.
    private static bool HasLostSign(string text) =>
        TextDecoding.HasUndecodable(text) && "µ°Ω".Any(sign => IsUnit(text.Replace(TextDecoding.Undecodable, sign)));

    // The micro sign and the ohm sign each have a Greek twin.
    private static string Tidy(string text) =>
        string.Concat(text.Where(letter => !char.IsWhiteSpace(letter)).Select(letter => letter switch { '\u00B5' or '\u03BC' or '\u039C' => 'u', '\u2126' or 'ω' => 'Ω', _ => letter }));

    private static void Add(string baseUnit, string[] spellings, string prefixes = "", string exactOnly = "", int exponent = 0, double factor = 1)
    {
        foreach (var (symbol, power) in Prefixes.Where(prefix => (prefixes + exactOnly).Contains(prefix.Symbol, StringComparison.Ordinal)))
        {
            var unit = new FileUnit(baseUnit, exponent + power, factor);
            foreach (var text in spellings.Select(spelling => symbol + spelling))
            {
                Exact[text] = unit;
                if (prefixes.Contains(symbol, StringComparison.Ordinal))
                {
                    AnyCase[text] = AnyCase.GetValueOrDefault(text, unit) == unit ? unit : null;
                }
            }
        }
    }

    [GeneratedRegex(@"^[kmg]?(?:(?:ohms?|Ω)/|V/\(?[pn]?C[/.*·]?)[cm]?m(?:\^?2|²)?\)?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex PerMetre();
}
