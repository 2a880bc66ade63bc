using System.Text.RegularExpressions;

namespace Blond;

/// <summary>The names under which quantities appear in headers.</summary>
internal static partial class Role
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    [GeneratedRegex(@"^(?:f_?(?:r|res|0)?$|freq)|\bfrequency\b", AnyCase)]
    public static partial Regex Frequency { get; }

    [GeneratedRegex(@"^(?:[dΔ]?t|tau|delay|c_?time)$|(?<![a-z])time(?![a-z])", AnyCase)]
    public static partial Regex Time { get; }

    [GeneratedRegex(@"^[sz]$|\b(?:distance|position)\b", AnyCase)]
    public static partial Regex Distance { get; }

    [GeneratedRegex(@"(?<![a-z])z?re(?:al)?(?:z[a-z]*)?(?![a-z])|^(?:r|zr|resistance)$", AnyCase)]
    public static partial Regex Real { get; }

    [GeneratedRegex(@"(?<![a-z])z?im(?:ag(?:inary)?)?(?:z[a-z]*)?(?![a-z])|^(?:x|zi|reactance)$", AnyCase)]
    public static partial Regex Imaginary { get; }

    [GeneratedRegex(@"\|.+\||(?<![a-z])z?(?:abs|mag|magnitude|mod|modulus|ampl|amplitude)z?(?![a-z])", AnyCase)]
    public static partial Regex Magnitude { get; }

    [GeneratedRegex(@"(?<![a-z])z?(?:phase|phi|arg|angle)z?(?![a-z])", AnyCase)]
    public static partial Regex Phase { get; }

    [GeneratedRegex(@"^w_?(?:z|l|long)?(?:\(\w\))?$|\bwake|^longitudinal$", AnyCase)]
    public static partial Regex Wake { get; }

    [GeneratedRegex(@"^q[ _-]?(?:0|l|loaded|factor)?$|\bquality", AnyCase)]
    public static partial Regex Quality { get; }

    [GeneratedRegex(@"^r[ _]?(?:s|sh|shunt)?$|^shunt", AnyCase)]
    public static partial Regex ShuntImpedance { get; }

    [GeneratedRegex(@"^r(?:s|sh)?[ _]?(?:/|over|upon|o)[ _]?q", AnyCase)]
    public static partial Regex ROverQ { get; }

    [GeneratedRegex(@"^(?:line[ _])?density$", AnyCase)]
    public static partial Regex Density { get; }

    /// <summary>The end of Z/n, Re(Z)/n and Z_over_n.</summary>
    [GeneratedRegex(@"(?:/\s*|over[ _-]?|(?<![a-z])(?:by|per)[ _-])(?:n|harmonic)(?![a-z])|(?<![a-z])zn(?![a-z])", AnyCase)]
    public static partial Regex PerHarmonic { get; }

    /// <summary>
    /// Z/n in a sentence, in symbols or in words. Not where its value is stated, as in "Z/n = 0.1 Ohm", which may be
    /// said of any table.
    /// </summary>
    [GeneratedRegex(
        @"(?:(?<![a-z])(?:re|im|real|imag|abs)?z(?:_?\{?(?:l|long\w*|z|eff|tot\w*|par\w*|\\parallel|\|\||//|∥|‖)\}?)?" +
        @"(?: ?\(\w{1,5}\))?|impedances?(?: z)?)[)\]}|]{0,2},?" +
        @"[ _-]{0,3}(?:/|÷|over|per|by|(?:divided|normali[sz]ed)[ ](?:by|to|with))[ _-]{0,3}(?:the[ ])?" +
        @"(?:[nhp]|(?:revolution[ ])?harmonic|mode[ ]number|\((?:f|w|ω|omega) ?/ ?(?:f|w|ω|omega)_?(?:0|rev)\))(?![a-z])" +
        @"(?![)|]?(?:_?eff)? ?(?:[=:≈~]|is|of) ?[-+]?j?[\d.,]+(?:e[-+]?\d+)?j? ?m?(?:ohm|Ω))", AnyCase)]
    public static partial Regex PerHarmonicInTitle { get; }

    [GeneratedRegex(@"\|z\w*\||abs ?\(z|(?<![a-z])(?:magnitude|modulus|absolute value)(?![a-z])", AnyCase)]
    public static partial Regex MagnitudeInTitle { get; }

    /// <summary>A wake potential, by its name or by the bunch that drove it.</summary>
    [GeneratedRegex(
        @"potential|(?<![a-z])w(?:ake)?[ _]?pot(?![a-z])|bunch[ _]length|(?:gaussian|drive|driving|[cmu]m|[pn]s) bunch" +
        @"|(?:sigma|σ)\w* ?[=:] ?[\d.]+ ?(?:[cmuµ]m|[fpn]s)\b", AnyCase)]
    public static partial Regex Potential { get; }

    /// <summary>What a list of resonators may give beside them: Im Z/f, Z/n, an inductance or a capacitance.</summary>
    [GeneratedRegex(
        @"(?<![a-z])(?:im|imag|re)?[ _(]?[zx](?:_?(?:l|im|imag))?\)?[ _]?(?:/|over|by|per)[ _]?(?:f|freq\w*|n|w|ω|omega)(?![a-z])" +
        @"|induct|capacit|reactance|(?:ohm|Ω) ?(?:/ ?[kmg]?hz|[.* ]s\b)|(?-i:[\[(/_][pnuµμm]?[HF](?![A-Za-z]))", AnyCase)]
    public static partial Regex Broadband { get; }

    [GeneratedRegex(@"^(?:count|quantity|qty|multiplicity|n|num|number|(?:n|no\.?|num|number)[ _]?(?:of[ _].*|elem.*|cav.*))$", AnyCase)]
    public static partial Regex Multiplicity { get; }

    /// <summary>The names that pandas gives its index, in a CSV file that it has read and written again, or in Parquet.</summary>
    [GeneratedRegex(@"^(?:Unnamed: \d+(?:\.\d+)?|index|level_\d+|__index_level_\d+__)$", AnyCase)]
    public static partial Regex RowIndex { get; }

    /// <summary>As IW2D (Zxdip), HEADTAIL (dipole_x) and CST (X [Re]) name them.</summary>
    [GeneratedRegex(@"[xy][ _]?(?:dip|quad|cst)|(?<![a-z])(?:dipol|quadrupol)(?:ar|e_[xy])|transverse|(?<![a-z])[zw]_?[xy](?![a-z])|^[xy]\b.*\[(?:re|im)", AnyCase)]
    public static partial Regex Transverse { get; }

    public static bool IsKnown(Heading heading) => new[] { Frequency, Time, Distance, Real, Imaginary, Magnitude, Phase, Wake, Quality, ShuntImpedance }.Any(heading.Is);
}
