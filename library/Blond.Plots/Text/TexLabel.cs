using System.Xml.Linq;

namespace Blond;

/// <summary>Sets an equation on one line, with the few tags that plotly.js knows: italics, bold, subscripts and superscripts.</summary>
/// <remarks>The result is ordinary text in the figure's font, so it looks alike on a page and in every kind of file.</remarks>
internal static class TexLabel
{
    private const string ThinSpace = "\u2009";
    private const string Relations = "=<>≤≥≠≪≫≈∼≃≲≳≡∝→←↔⇒⇔↦∈";
    private const string Signs = "+−±∓×⋅";

    private static readonly Dictionary<string, string> CombiningAccents = new()
    {
        ["ˆ"] = "\u0302",
        ["˜"] = "\u0303",
        ["¯"] = "\u0304",
        ["‾"] = "\u0305",
        ["˙"] = "\u0307",
        ["¨"] = "\u0308",
        ["→"] = "\u20d7",
    };

    /// <summary>Null if the equation is outside the subset of <see cref="MathMl"/>, or needs several lines.</summary>
    public static string? Of(string tex)
    {
        // XML cannot hold every character that a string can.
        if (!tex.All(System.Xml.XmlConvert.IsXmlChar) || MathMl.Of(tex, display: false) is not { } mathMl)
        {
            return null;
        }

        var equation = XElement.Parse(mathMl, LoadOptions.PreserveWhitespace);
        return equation.Descendants("mtable").Any() ? null : Set(equation);
    }

    private static string Set(XElement element)
    {
        XElement[] parts = [.. element.Elements()];
        return element.Name.LocalName switch
        {
            "mi" => Identifier(element),
            "mo" => Operator(element),
            "mn" or "mtext" => Labels.Escaped(element.Value),
            "mspace" => (string?)element.Attribute("width") switch { "0em" => "", "0.17em" or "0.22em" => ThinSpace, _ => "\u00a0" },
            "mover" when element.Attribute("accent") is not null => Accented(parts[0], CombiningAccents[parts[1].Value]),
            "msub" or "munder" => $"{Set(parts[0])}<sub>{Set(parts[1])}</sub>",
            "msup" or "mover" => Set(parts[0]) + Superscript(parts[1]),
            "msubsup" or "munderover" => Set(parts[0]) + BothScripts(parts[1], parts[2]),
            "mfrac" => Fraction(element, parts[0], parts[1]),
            "msqrt" => Root(element, parts[0], degree: ""),
            "mroot" => Root(element, parts[0], degree: $"<sup>{Set(parts[1])}</sup>"),
            _ => string.Concat(parts.Select(Set)),
        };
    }

    private static string Identifier(XElement letter)
    {
        var text = Labels.Escaped(letter.Value);
        return letter.Attribute("style") is not null ? $"<b>{text}</b>"
            : letter.Attribute("mathvariant") is null ? $"<i>{text}</i>"
            : text;
    }

    // As in TeX, a sign between two terms gets space, but not at the start of a term or within a script.
    private static string Operator(XElement sign)
    {
        var text = Labels.Escaped(sign.Value);
        var isInScript = sign.AncestorsAndSelf().Any(part =>
            part.Parent?.Name.LocalName is "msub" or "msup" or "msubsup" && part.PreviousNode is not null);
        if (isInScript || sign.Value is not [var symbol])
        {
            return text;
        }

        var followsTerm = sign.PreviousNode is XElement previous && (previous.Name != "mo" || previous.Value is ")" or "]" or "|" or "⟩");
        return Relations.Contains(symbol, StringComparison.Ordinal) ? $"\u00a0{text}\u00a0"
            : Signs.Contains(symbol, StringComparison.Ordinal) && followsTerm ? ThinSpace + text + ThinSpace
            : symbol == ',' ? text + ThinSpace
            : text;
    }

    private static string Accented(XElement nucleus, string accent)
    {
        foreach (var symbol in nucleus.DescendantsAndSelf().Where(part => part.Name == "mi" || part.Name == "mn"))
        {
            symbol.Value += accent;
        }

        return Set(nucleus);
    }

    // A prime and a degree sign stand high by themselves.
    private static string Superscript(XElement script) =>
        script.Value == "∘" ? "°"
        : script.Value.All(symbol => symbol == '′') ? script.Value
        : $"<sup>{Set(script)}</sup>";

    // Text can only set one script after the other. A digit's width is known, so a power steps back to stand above the index.
    private static string BothScripts(XElement below, XElement above) => above.Value is [>= '0' and <= '9']
        ? $"<sup><span style=\"letter-spacing:-0.55em\">{above.Value}</span></sup><sub>{Set(below)}</sub>"
        : $"<sub>{Set(below)}</sub>{Superscript(above)}";

    // With a slash, brackets must keep the meaning: (a + b)/(2c), and (1/2)x.
    private static string Fraction(XElement fraction, XElement numerator, XElement denominator)
    {
        var text = $"{Bracketed(numerator, unless: IsProduct)}/{Bracketed(denominator, unless: IsOneSymbol)}";
        var followsDigit = fraction.PreviousNode is XElement { Name.LocalName: "mn" } or XElement { Value: "/" };
        return followsDigit || RunsOn(fraction) ? $"({text})" : text;
    }

    private static string Root(XElement root, XElement radicand, string degree)
    {
        var text = $"{degree}√{Bracketed(radicand, unless: IsOneSymbol)}";
        return IsOneSymbol(radicand) && RunsOn(root) ? $"({text})" : text;
    }

    // Whether a script or a factor follows, which would seem to belong to the last symbol.
    private static bool RunsOn(XElement part)
    {
        var isBase = part.Parent!.Name.LocalName is "msub" or "msup" or "msubsup" && part.PreviousNode is null;
        var next = part.ElementsAfterSelf().FirstOrDefault(other => other.Name != "mspace");
        return isBase || (next is not null && (next.Name != "mo" || next.Value is "(" or "[" or "⟨" or "|" or "∫" or "∑"));
    }

    private static string Bracketed(XElement part, Func<XElement, bool> unless) => unless(part) ? Set(part) : $"({Set(part)})";

    private static bool IsProduct(XElement part) => !part.Elements("mo").Any(sign => (Signs + Relations).Contains(sign.Value, StringComparison.Ordinal));

    // Δt and dt read as one symbol.
    private static bool IsOneSymbol(XElement part) => part.Name != "mrow" ? part.Name != "mfrac" : part.Elements().ToArray() switch
    {
        [var only] => IsOneSymbol(only),
        [{ Value: "Δ" or "d" or "∂" }, var symbol] => IsOneSymbol(symbol),
        _ => false,
    };
}
