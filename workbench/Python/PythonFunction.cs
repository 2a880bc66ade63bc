namespace Blond.Workbench.Python;

/// <summary>Writes a Python function whose one statement forwards its arguments.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Statement">What its body begins with, such as <c>return call</c>.</param>
/// <param name="Before">What the body passes before the function's own arguments.</param>
internal sealed record PythonFunction(string Name, string Statement, params string[] Before)
{
    /// <summary>The longest line, without the indentation inside a method.</summary>
    private const int Width = 112;

    public bool IsStatic { get; init; }

    /// <summary>What the body passes after the function's own arguments.</summary>
    public string[] After { get; init; } = [];

    public static IEnumerable<string> Indented(IEnumerable<string> lines) =>
        lines.Select(line => line.Length == 0 ? "" : $"    {line}");

    /// <summary>Several overloads are declared apart, and one function chooses among them when it is called.</summary>
    public string[] Lines(params Signature[] overloads)
    {
        if (overloads is [var only])
        {
            var body = Bracketed(Statement, [.. Before, .. only.Arguments, .. After], "");
            return [.. Declaration(only), .. Indented(body)];
        }

        List<string> declarations = [];
        List<string> paragraphs = [];
        foreach (var overload in overloads)
        {
            declarations.AddRange(["@overload", .. Declaration(overload), ""]);
            paragraphs.AddRange([$"{Name}({string.Join(", ", overload.Parameters)})", .. overload.Paragraphs]);
        }

        var result = overloads[0].Result == "None" ? "None" : "Any";
        var any = new Signature(["*args: Any", "**kwargs: Any"], ["*args", "**kwargs"], result, [.. paragraphs]);
        return [.. declarations, .. Lines(any)];
    }

    /// <summary>The items between brackets: on one line if they fit, and else a line each.</summary>
    private static string[] Bracketed(string before, string[] items, string after)
    {
        var line = $"{before}({string.Join(", ", items)}){after}";
        if (line.Length <= Width)
        {
            return [line];
        }

        return [$"{before}(", .. Indented(items.Select(item => $"{item},")), $"){after}"];
    }

    private string[] Declaration(Signature signature)
    {
        string[] decorators = IsStatic ? ["@staticmethod"] : [];
        string[] parameters = IsStatic ? signature.Parameters : ["self", .. signature.Parameters];
        var heading = Bracketed($"def {Name}", parameters, $" -> {signature.Result}:");
        return [.. decorators, .. heading, .. Indented(Docstrings.Of(signature.Paragraphs))];
    }
}
