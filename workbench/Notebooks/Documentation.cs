using System.Text.RegularExpressions;

namespace Blond.Workbench.Notebooks;

/// <summary>Turns the Markdown that .NET Interactive makes of our documentation back into plain text.</summary>
internal static partial class Documentation
{
    public static string Plain(string? markdown)
    {
        var text = (markdown ?? "").ReplaceLineEndings("\n");
        text = Fence().Replace(text, "");
        text = Escaped().Replace(text, "$1");
        text = text.Replace("&nbsp;", " ", StringComparison.Ordinal);
        return BlankLines().Replace(text, "\n").Trim();
    }

    /// <summary>Splits a method's documentation, in which .NET Interactive gives each parameter a line "name: text".</summary>
    public static Signature Signature(string label, string? markdown, string[] parameters)
    {
        const string separator = ": ";
        const string noParameter = "";
        string ParameterOf(string line) =>
            parameters.FirstOrDefault(name => line.StartsWith(name + separator, StringComparison.Ordinal)) ?? noParameter;

        var linesByParameter = Plain(markdown).Split('\n').ToLookup(ParameterOf);
        List<(string Label, string Documentation)> documented = [];
        foreach (var name in parameters)
        {
            var line = linesByParameter[name].FirstOrDefault();
            documented.Add((name, line is null ? "" : line[(name.Length + separator.Length)..]));
        }

        return new Signature(label, string.Join('\n', linesByParameter[noParameter]), documented);
    }

    [GeneratedRegex("^(```.*$|> )", RegexOptions.Multiline)]
    private static partial Regex Fence();

    [GeneratedRegex(@"\\([\p{P}\p{S}])")]
    private static partial Regex Escaped();

    [GeneratedRegex(@"[ ]*\n(\s*\n)*")]
    private static partial Regex BlankLines();
}
