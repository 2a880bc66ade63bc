using System.Net;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>Text as plotly.js takes it, which reads tags in any text.</summary>
internal static partial class Labels
{
    private const string Superscripts = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹";

    // "$5 or $6" is no equation: the closing sign of one has no digit behind it.
    private const string EquationPattern = @"(?<!\\)\$(?<tex>(?:\\.|[^$\\])+)\$(?![0-9])";

    // plotly.js decodes only a few entities, so a general HTML encoder would show its codes.
    public static string Escaped(string text) => text
        .Replace("&", "&amp;", StringComparison.Ordinal)
        .Replace("<", "&lt;", StringComparison.Ordinal)
        .Replace(">", "&gt;", StringComparison.Ordinal);

    /// <summary>A user's text, with its TeX typeset. An equation that is not understood stays as it was typed.</summary>
    public static string Text(string text) => EquationOrText().Replace(text, part =>
    {
        var tex = part.Groups["tex"];
        var typeset = tex.Success ? TexLabel.Of(WithBackslashes(tex.Value)) : null;
        return typeset ?? Escaped(part.Value == @"\$" ? "$" : part.Value);
    });

    /// <summary>The characters that <see cref="Text"/> shows.</summary>
    public static string Plain(string text) => WebUtility.HtmlDecode(Tag().Replace(Text(text), ""));

    /// <summary>The label of an axis or a line, with the columns of the probes written as on a blackboard.</summary>
    public static string Quantity(string label) => ColumnName().Replace(WithRaisedPowers(Text(label)), name => name.Value switch
    {
        "dt" => "Δt",
        "dE" => "ΔE",
        "mean_dt" => "mean Δt",
        "mean_dE" => "mean ΔE",
        "sigma_dt" => "σ<sub>t</sub>",
        "sigma_dE" => "σ<sub>E</sub>",
        "emittance_rms" => "rms emittance",
        var other => other.Split('_').All(word => word.Length > 2 && word.All(char.IsAsciiLetterLower)) ? other.Replace('_', ' ') : other,
    });

    /// <summary>A title as lines of fewer than so many characters. An equation is never broken.</summary>
    public static string[] Lines(string title, int longestLine)
    {
        List<string> lines = [];
        foreach (var word in Word().Matches(title).Select(match => match.Value))
        {
            if (lines.Count > 0 && Plain(lines[^1]).Length + Plain(word).Length < longestLine)
            {
                lines[^1] += " " + word;
            }
            else
            {
                lines.Add(word);
            }
        }

        return [.. lines.Select(Text)];
    }

    // Few fonts have all the superscript digits.
    private static string WithRaisedPowers(string text) => Power().Replace(text, power =>
    {
        var digits = power.Value.Select(raised => "−0123456789"[Superscripts.IndexOf(raised, StringComparison.Ordinal)]);
        return $"<sup>{string.Concat(digits)}</sup>";
    });

    // In a string without @, C# and Python read the start of \tau, \beta or \nu as a control character.
    private static string WithBackslashes(string tex) => ControlCharacter().Replace(tex, control =>
        @"\" + "abtnvfre"["\a\b\t\n\v\f\r\e".IndexOf(control.Value[0], StringComparison.Ordinal)]);

    [GeneratedRegex(@"[\a\b\t\n\v\f\r\e](?=[a-z])")]
    private static partial Regex ControlCharacter();

    [GeneratedRegex(EquationPattern + @"|\\\$|[&<>]")]
    private static partial Regex EquationOrText();

    [GeneratedRegex($"(?:{EquationPattern}|[^ ])+")]
    private static partial Regex Word();

    [GeneratedRegex($"[{Superscripts}]+")]
    private static partial Regex Power();

    [GeneratedRegex("<[^>]*>")]
    private static partial Regex Tag();

    // Only a whole label, before its unit or its group's value: a name within a user's own words is left alone.
    [GeneratedRegex(@"^\w+(?=$| \[| = |: )")]
    private static partial Regex ColumnName();
}
