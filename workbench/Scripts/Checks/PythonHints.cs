using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Blond.Workbench.Scripts;

/// <summary>Recognises a habit of Python behind a compile error, and says how C# writes the same.</summary>
internal static class PythonHints
{
    public const string FloorDivision =
        "In C#, // starts a comment. Write a / b to divide whole numbers, or Math.Floor(a / b) for doubles.";

    private const string Logic = "For Python's and, or and not, write &&, || and !.";
    private const string Loop = "Write for (var i = 0; i < n; i++) { … }, or foreach (var item in items) { … }.";

    // Each pattern is tried on a line that does not parse, with its comment cut off and the insides of its strings taken out.
    private static readonly (string Pattern, string Hint)[] Forms =
    [
        (@"^\s*(import\s+\w|from\s+[\w.]+\s+import\b)",
            "C# has no import, and the library and Math need none. Write using Name; for a namespace, or #load \"file.csx\" for a script."),
        (@"^\s*def\s+\w+\s*\(", "C# has no def. A function starts with the type of its result: double Square(double x) => x * x;"),
        (@"\belif\b", "C# has no elif. Write else if (condition) { … }."),
        (@"\[.*\S\s+for\s+\w+(\s*,\s*\w+)*\s+in\s", "C# has no list comprehension. Write items.Select(x => 2 * x).ToArray()."),
        (@"^\s*for\s*\(?\s*(var\s+)?\w+(\s*,\s*\w+)*\s+in\s", $"This for is Python's. {Loop}"),
        (@"^\s*(if|while|else|try|except)\b[^{;?]*:\s*$|^\s*(if|while)\s+[^(\s]",
            "A condition stands in brackets, and a block in braces with no colon: if (x > 0) { … }."),
        (@"\blambda\b[\w\s,]*:", "C# has no lambda keyword. Write x => 2 * x."),
        (@"[\w)\]""]\s+if\s+[^(\s].*\selse\s", "For Python's a if condition else b, write condition ? a : b."),
        (@"\*\*=", "C# has no ** for a power. Write x = Math.Pow(x, y)."),
        (@"(?<![\w""])[fF]r?(""""|'')", "A string with values in it starts with $ in C#, not with f: $\"x is {x:F3}\"."),
        (@"(?<![\w""])r(""""|'')", "A raw string starts with @ in C#, not with r: @\"C:\\data\"."),
        (@"[\w)\]]\s*\[[^\[\]?""(]*:[^\[\]?""]*\]", "A slice is written with two dots in C#: a[1..3], a[1..] or a[..^1]. It gives a copy."),
        (@"(?<![\w.])\d[\d_]*\.(?![\w.])", "A number cannot end in a point in C#. Write 5.0 for 5."),
        (@"(?<![\w.])\d[\d_.]*j\b", "C# has no imaginary literal. Write new Complex(real, imaginary), or Complex.ImaginaryOne for 1j."),
        (@"^(?!.*\b(is|switch|case)\b)(.*[\w)\]""]\s+(and|or)\s+[\w(!]|.*\bnot\b\s*[\w(])", Logic),
        (@"#\s", "A comment starts with // in C#, not with #."),
    ];

    private static readonly Dictionary<string, string> Names = new()
    {
        ["True"] = "Write true.",
        ["False"] = "Write false.",
        ["None"] = "Write null.",
        ["np"] = "There is no NumPy here. Write Math.Sqrt(x), Math.PI, Linspace(start, end, count), new double[n] or values.Average().",
        ["math"] = "Write Math, with capitals: Math.Sqrt(x), Math.PI.",
        ["plt"] = "There is no Matplotlib here. Write Show(Plot.Line(table, \"x\", \"y\")).",
        ["pi"] = "Write Math.PI.",
    };

    private static readonly Dictionary<string, string> Functions = new()
    {
        ["not"] = Logic,
        ["print"] = "Write Show(value), or Console.WriteLine(value).",
        ["len"] = "Write array.Length, list.Count or table.RowCount.",
        ["range"] = $"{Loop} Enumerable.Range(start, count) gives the numbers.",
        ["str"] = "Write $\"{value}\".",
        ["sum"] = "Write values.Sum().",
        ["min"] = "Write Math.Min(a, b), or values.Min().",
        ["max"] = "Write Math.Max(a, b), or values.Max().",
        ["zip"] = "Write first.Zip(second).",
        ["enumerate"] = "Write foreach (var (index, item) in items.Index()).",
        ["sorted"] = "Write values.Order().",
    };

    private static readonly Dictionary<string, string> Members = new()
    {
        ["append"] = "Write Add, on a List<double> or another list. An array has a fixed length.",
        ["size"] = "Write array.Length, or list.Count.",
        ["shape"] = "Write array.Length, or list.Count.",
        ["mean"] = "Write values.Average().",
        ["sum"] = "Write values.Sum().",
        ["min"] = "Write values.Min().",
        ["max"] = "Write values.Max().",
        ["real"] = "Write Real.",
        ["imag"] = "Write Imaginary.",
    };

    public static string NamedArgument(string name) => $"An argument is named with a colon in C#: write {name}: in place of {name}=.";

    /// <summary>What to say in place of all that the compiler says about a line; null if the line shows no habit.</summary>
    /// <param name="errors">The errors of one line.</param>
    public static string? Replacement(IReadOnlyList<Diagnostic> errors)
    {
        if (errors[0].Location.SourceTree is not { } tree)
        {
            return null;
        }

        var line = tree.GetText().Lines.GetLineFromPosition(errors[0].Location.SourceSpan.Start);
        var tokens = tree.GetRoot().DescendantTokens(line.Span).Where(token => line.Span.Contains(token.Span));
        var doesNotParse = tree.GetDiagnostics()
            .Any(found => found.Severity == DiagnosticSeverity.Error && line.Span.IntersectsWith(found.Location.SourceSpan.Start));
        var form = doesNotParse ? OfForm(line.ToString()) : null;
        return form ?? tokens.Select(OfToken).Concat(errors.Select(OfOperator)).FirstOrDefault(hint => hint is not null);
    }

    /// <summary>What to add to a message that is clear by itself, such as that a name does not exist; null if there is nothing.</summary>
    public static string? Addition(Diagnostic error)
    {
        var node = NodeOf(error);
        var name = node?.GetLastToken().ValueText ?? "";
        return error.Id switch
        {
            "CS0103" when node is not null => OfUnknownName(node, name),
            "CS0117" when node?.Parent is MemberAccessExpressionSyntax access && access.Expression.ToString() == nameof(Math) =>
                OfMath(name),
            "CS0121" when name is nameof(Math.Floor) or nameof(Math.Ceiling) or nameof(Math.Round) =>
                "The argument is a whole number already. If it is a quotient, keep its fraction: (double)a / b.",
            "CS1061" => Members.GetValueOrDefault(name),
            "CS1503" when node is LiteralExpressionSyntax { Token.Value: char } => $"A string stands in double quotes: \"{name}\".",
            "CS9176" => "Name the type: double[] values = [1, 2], or List<double> values = [].",
            "CS0019" when error.GetMessage(CultureInfo.InvariantCulture).Contains("[]'", StringComparison.Ordinal) =>
                "Arrays have no arithmetic. Write a.Select(x => 2 * x).ToArray(), or a.Zip(b, (x, y) => x + y).ToArray().",
            _ => null,
        };
    }

    private static SyntaxNode? NodeOf(Diagnostic error) =>
        error.Location.SourceTree?.GetRoot().FindNode(error.Location.SourceSpan, getInnermostNodeForTie: true);

    private static string? OfUnknownName(SyntaxNode node, string name)
    {
        if (node.Parent is AssignmentExpressionSyntax { OperatorToken.Text: "=" } assignment && assignment.Left == node)
        {
            return assignment.Parent switch
            {
                ArgumentSyntax => NamedArgument(name),
                StatementSyntax => $"Declare a new variable with var: var {name} = …;",
                _ => null,
            };
        }

        return node.Parent is InvocationExpressionSyntax
            ? Functions.GetValueOrDefault(name) ?? OfMath(name)
            : Names.GetValueOrDefault(name == "numpy" ? "np" : name);
    }

    private static string? OfMath(string name) =>
        typeof(Math).GetMembers().FirstOrDefault(member => member.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } found
            ? $"Write Math.{found.Name}."
            : null;

    private static string? OfForm(string line)
    {
        const string StringOrBlockComment = @"""(\\.|[^""\\])*""|'(\\.|[^'\\])*'|/\*.*?\*/";
        var withoutStrings = Regex.Replace(line, StringOrBlockComment, match =>
            match.Value[0] == '/' ? " " : new string(match.Value[0], 2));
        var parts = withoutStrings.Split("//", 2);

        // The line breaks off after a value, and the comment reads as the rest of the statement.
        if (parts is [var before, var comment] && Regex.IsMatch(before, @"[\w)\]]\s*$")
            && Regex.IsMatch(comment, @"^\s*(\d+\s*$|[\w(].*;\s*(//.*)?$|\w+\s*[)\]])"))
        {
            return FloorDivision;
        }

        // The words in a comment of Python are no code either.
        var code = Regex.Replace(parts[0], @"#\s.*", "# ");
        return Forms.FirstOrDefault(form => Regex.IsMatch(code, form.Pattern)).Hint;
    }

    private static string? OfToken(SyntaxToken token) => token.Parent switch
    {
        // C# reads "x**2" as x times what the pointer 2 points to.
        PrefixUnaryExpressionSyntax { OperatorToken.Text: "*", Parent: BinaryExpressionSyntax { OperatorToken.Text: "*" } product } pointer
            when product.Right == pointer =>
            $"C# has no ** for a power. {new PowerText(product.Left, pointer.Operand).Remedy}",

        // At the start of a statement, it reads "x**y" as the declaration of a pointer y.
        PointerTypeSyntax { ElementType: PointerTypeSyntax { ElementType: NameSyntax } } =>
            "C# has no ** for a power. Write Math.Pow(x, y).",
        LiteralExpressionSyntax when token.IsKind(SyntaxKind.CharacterLiteralToken) && token.ContainsDiagnostics
            && token.Text is ['\'', .. var text, '\''] =>
            $"A string stands in double quotes in C#: write \"{text}\".",
        IdentifierNameSyntax { Parent: MemberAccessExpressionSyntax { Expression: LiteralExpressionSyntax } }
            when Regex.IsMatch(token.Text, @"^[eE]\d*$") =>
            "A digit must follow the point of a number in C#. Write 1e9 or 1.0e9 for 1.e9.",
        _ => null,
    };

    private static string? OfOperator(Diagnostic error) =>
        error.Id == "CS0019" && NodeOf(error) is BinaryExpressionSyntax { OperatorToken.Text: "^" } caret
            ? $"In C#, ^ is exclusive or, not a power. {new PowerText(caret.Left, caret.Right).Remedy}"
            : null;
}
