namespace Blond.Workbench.Repl;

/// <summary>What is particular to help in the REPL.</summary>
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

        #help WORD                searches names, documentation and warnings: #help Resonator, #help multi-turn wake
        #load "file.csx"          runs a script, and keeps its variables
        #r "file.dll"             adds a library; so does #r "nuget: Name, 1.2.3"
        #exit                     leaves; so does Ctrl+D

        Tab                       completes a name, or a table's column in quotes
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
}
