using Blond.Workbench.Notebooks;

namespace Blond.Workbench.Repl;

/// <summary><c>#help</c>, and <c>#help name</c>.</summary>
internal static class Help
{
    public const string Overview = """
        Type C# as in a study. An expression with no semicolon prints its value, and a plot opens in the browser.

          var ring = Presets.LhcInjection
          Bucket.Of(ring)
          var bunch = new Bunch { Intensity = 1e11, Distribution = Distribution.Gaussian(BunchSize.Rms(0.25.ns)) }
          var simulation = new Simulation(ring, bunch)
          simulation.Run(turns: 1000)
          Plot.PhaseSpace(simulation)

        #help Name                what a name means, with its units and members, as in #help Resonator
        #load "file.csx"          runs a script, and keeps its variables
        #r "file.dll"             adds a library; so does #r "nuget: Name, 1.2.3"
        #exit                     leaves; so does Ctrl+D

        Tab                       completes a name
        Enter                     runs the input, or starts a new line if it is unfinished
        Alt+Enter                 starts a new line
        Up, Down                  earlier inputs, of earlier sessions too
        Ctrl+C                    clears the line, or stops a run at the end of a turn and keeps every variable
        """;

    /// <summary>Empty for the overview; null if the input is no call for help.</summary>
    public static string? Topic(string input)
    {
        if (input is "help" or "?" or "#help")
        {
            return "";
        }

        const string command = "#help ";
        return input.StartsWith(command, StringComparison.Ordinal) ? input[command.Length..].Trim() : null;
    }

    /// <summary>Explains a name, by asking the engine about small pieces of code that use it.</summary>
    public static string On(string name, ICellEngine engine)
    {
        var overloads = OverloadsOf($"{name}(", engine);
        if (overloads.Count > 0)
        {
            return Lines(overloads.Select(Describe));
        }

        // As the argument of nameof, a type and a method are names too, and need no brackets.
        var meaning = engine.Inspect($"nameof({name})", "nameof(".Length + name.Length - 1);
        if (meaning is null)
        {
            // A unit is a member of a number.
            return engine.Inspect($"1.{name}", name.Length + 1)
                ?? $"Nothing is called {name}. Give a name as in code, such as Ring, Plot.Line or simulation.Run.";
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

    /// <summary>False for the operators and conversions that the compiler offers among the members.</summary>
    public static bool IsName(Completion item) =>
        item.Kind != "Operator" && item.Text is [var first, ..] && (char.IsLetter(first) || first is '_' or '@');

    public static bool IsOfEveryObject(string member) =>
        member is "Equals" or "GetHashCode" or "GetType" or "ReferenceEquals" or "ToString";

    public static string Describe(Signature call)
    {
        var parameterLines = call.Parameters
            .Where(parameter => parameter.Documentation.Length > 0)
            .Select(parameter => $"{parameter.Label}: {parameter.Documentation}");
        var lines = parameterLines.Prepend(call.Documentation).Where(line => line.Length > 0);
        return Format.Tree(call.Label, lines);
    }

    private static string Lines(IEnumerable<string> parts) => string.Join('\n', parts.Where(part => part.Length > 0));

    private static IReadOnlyList<Signature> OverloadsOf(string openCall, ICellEngine engine) =>
        engine.Signatures(openCall, openCall.Length).Overloads;

    private static IEnumerable<string> Members(string code, ICellEngine engine) => engine.Complete(code, code.Length).Items
        .Where(item => IsName(item) && item.Kind is not ("Keyword" or "ExtensionMethod" or "Snippet"))
        .Select(item => item.Text)
        .Where(member => !IsOfEveryObject(member));
}
