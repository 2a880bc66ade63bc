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

    [GeneratedRegex(@"\|.+\||(?<![a-z])z?(?:abs|mag|magnitude|modulus|amplitude)z?(?![a-z])", AnyCase)]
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
    [GeneratedRegex(@"(?:/\s*|over[ _]?)n(?![a-z])", AnyCase)]
    public static partial Regex PerHarmonic { get; }

    /// <summary>As IW2D (Zxdip), HEADTAIL (dipole_x) and CST (X [Re]) name them.</summary>
    [GeneratedRegex(@"[xy][ _]?(?:dip|quad|cst)|(?<![a-z])(?:dipol|quadrupol)(?:ar|e_[xy])|transverse|(?<![a-z])[zw]_?[xy](?![a-z])|^[xy]\b.*\[(?:re|im)", AnyCase)]
    public static partial Regex Transverse { get; }

    public static bool IsKnown(Heading heading) => new[] { Frequency, Time, Distance, Real, Imaginary, Magnitude, Phase, Wake, Quality, ShuntImpedance }.Any(heading.Is);
}
