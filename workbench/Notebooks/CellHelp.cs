using Blond.Workbench.Reference;
using Microsoft.CodeAnalysis.CSharp;

namespace Blond.Workbench.Notebooks;

/// <summary>Answers <c>#help</c>, which also knows the user's own names and those of .NET.</summary>
internal static class CellHelp
{
    public static string On(string topic, ICellEngine engine) =>
        topic.Length == 0 ? HelpText.Overview("#help") : HelpText.On(topic, name => Explain(name, engine));

    public static string Describe(Signature call)
    {
        var parameterLines = call.Parameters
            .Where(parameter => parameter.Documentation.Length > 0)
            .Select(parameter => $"{parameter.Label}: {parameter.Documentation}");
        var lines = parameterLines.Prepend(call.Documentation).Where(line => line.Length > 0);
        return Format.Tree(call.Label, lines);
    }

    /// <summary>Explains a name by asking the engine about small pieces of code that use it; null if it is unknown.</summary>
    private static string? Explain(string name, ICellEngine engine)
    {
        if (!name.Split('.').All(SyntaxFacts.IsValidIdentifier))
        {
            return null;
        }

        var overloads = OverloadsOf($"{name}(", engine);
        if (overloads.Count > 0)
        {
            return Lines(overloads.Select(Describe));
        }

        // As the argument of nameof, a type and a method are names too, and need no brackets.
        var meaning = engine.Inspect($"nameof({name})", "nameof(".Length + name.Length - 1);
        if (meaning is null)
        {
            return null;
        }

        var constructors = OverloadsOf($"new {name}(", engine);
        List<string> parts = [meaning, .. constructors.Select(Describe)];

        // The members of a number are all the units, which say nothing of this name.
        string[] members = [.. Members($"{name}.", engine).Union(Members($"default({name}).", engine))];
        var isNumber = members.Contains("GeV");
        if (members.Length > 0 && !isNumber)
        {
            parts.Add($"Members: {string.Join(", ", members)}");
        }

        return Lines(parts);
    }

    private static string Lines(IEnumerable<string> parts) => string.Join('\n', parts.Where(part => part.Length > 0));

    private static IReadOnlyList<Signature> OverloadsOf(string openCall, ICellEngine engine) =>
        engine.Signatures(openCall, openCall.Length).Overloads;

    private static IEnumerable<string> Members(string code, ICellEngine engine) => engine.Complete(code, code.Length).Items
        .Where(item => item is { IsName: true, IsOfEveryObject: false, Kind: not ("Keyword" or "ExtensionMethod" or "Snippet") })
        .Select(item => item.Text);
}
