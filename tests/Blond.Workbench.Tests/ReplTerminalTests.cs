using System.Text.RegularExpressions;

namespace Blond.Workbench.Tests;

/// <summary>The REPL as a user meets it. One sitting has all the steps, since starting the compiler is most of the cost.</summary>
public sealed class ReplTerminalTests : IDisposable
{
    private const string Enter = "\r", Tab = "\t", Up = "\eOA", Down = "\eOB", Backspace = "\x7f", ControlC = "\x03", ControlD = "\x04";

    private readonly Workspace workspace = new();
    private PseudoTerminal terminal = null!;

    public void Dispose()
    {
        terminal?.Dispose();
        workspace.Dispose();
    }

    [TerminalFact]
    public void A_sitting_at_a_terminal_is_edited_interrupted_and_remembered()
    {
        Start();
        Keys_typed_while_the_compiler_warms_up_are_all_obeyed();
        Names_are_completed_and_explained_with_their_units();
        Columns_are_completed_in_quotes();
        An_input_runs_once_its_last_line_is_there();
        An_error_keeps_the_variables();
        Control_C_stops_a_run_that_then_goes_on_as_if_it_never_had();
        A_plot_goes_to_the_browser();
        Assert.Equal("42", Answer("6 * 7" + Enter));
        Leave();

        Start();
        terminal.Send(Up);
        terminal.WaitUntil(screen => screen.BeforeCursor == "> 6 * 7");
        terminal.Send(ControlC);
        terminal.WaitUntil(screen => screen.BeforeCursor == "> ");
        Leave();
    }

    [TerminalFact]
    public void A_study_on_a_terminal_has_a_bar_that_gives_way_to_its_output()
    {
        terminal = new(workspace.Tool(workspace.Write("study.csx", """
            var simulation = new Simulation(Presets.LhcInjection, new Bunch { Intensity = 0, Macroparticles = 1000, Distribution = Distribution.BiGaussian(0.1.ns) });
            simulation.Every(1000, s => { if (File.Exists("seen")) { Console.WriteLine("Enough."); s.Stop(); } });
            simulation.Run(1_000_000_000_000);
            """)));
        terminal.WaitUntil(screen => screen.Received.Contains(" left", StringComparison.Ordinal));
        workspace.Write("seen", "");

        terminal.WaitUntil(screen => Regex.IsMatch(screen.Received, @"(?:\r|\e\[[0-9]*K)Enough\."));
        Assert.Equal(0, terminal.Finish().ExitCode);
    }

    private void Keys_typed_while_the_compiler_warms_up_are_all_obeyed()
    {
        Assert.Equal("4.5e11", Answer($"var energy = 4500{Backspace}.GeV; energy{Enter}"));
        Assert.Matches(@"\e\[[0-9;]*94[0-9;]*mvar", terminal.Received);
    }

    private void Names_are_completed_and_explained_with_their_units()
    {
        Assert.Equal("26658.883", Answer($"Presets.LhcI{Tab}.Circ{Tab}{Enter}"));
        Sees("new Resonator(", "double shuntImpedance", "R in Ω, f_r in Hz");
        Sees("1, 2, 3).", "ShuntImpedance", "f_r in Hz, not rad/s.");
        Sees(Down + Down + Down, "The loaded quality factor");
        Sees(Enter, "3).Quality");
        Assert.Equal("3", Answer(Enter));
    }

    private void Columns_are_completed_in_quotes()
    {
        Answer($"var modes = Table.From([new {{ rate = 2 }}]).With(\"Re Z\", [3]).With(\"Re Y\", [4]){Enter}");
        Assert.Equal("[2]", Answer($"modes[\"ra{Tab}\"]{Enter}"));
        Sees("modes[\"", "│ Re Y");
        Assert.Equal("[4]", Answer($"Re Y{Tab}\"]{Enter}"));
    }

    private void An_input_runs_once_its_last_line_is_there()
    {
        var typed = Answer($"var sum = 0{Enter}", $"foreach (var i in new[] {{ 1, 2, 3 }}){Enter}{{{Enter}sum += i;{Enter}}}{Enter}", $"sum{Enter}");
        Assert.Equal("6", typed);
        Assert.Contains("\n  {\n      sum += i;\n  }\n", terminal.Look(screen => screen.Text()), StringComparison.Ordinal);

        // Typed, the first line would have run by itself.
        Assert.Equal("[10, 20]", Answer($"\e[200~new[] {{ 1, 2 }}\r\t.Select(i => 10 * i)\e[201~{Enter}"));
    }

    private void An_error_keeps_the_variables()
    {
        Assert.Matches(@"^input \d+\(1,7\): error CS0103: The name 'missing'", Answer("sum + missing" + Enter));
        Assert.Matches(@"^input \d+\(1\): error: InvalidOperationException", Answer("sum++; new int[0].First()" + Enter));
        Assert.Equal("7", Answer("sum" + Enter));
    }

    private void Control_C_stops_a_run_that_then_goes_on_as_if_it_never_had()
    {
        workspace.Write("beam.csx", """
            var bunch = new Bunch { Intensity = 1e11, Macroparticles = 100, Distribution = Distribution.BiGaussian(0.2.ns) };
            var (stopped, straight) = (new Simulation(Presets.LhcInjection, bunch), new Simulation(Presets.LhcInjection, bunch));
            stopped.Every(100, s => Console.Write(s.Turn == 100 ? "Under way\n" : ""));
            """);
        Answer("#load \"beam.csx\"" + Enter);
        Sees("var before = 5; stopped.Run(1_000_000_000_000); before = 6;" + Enter, "Under way");
        Answer(ControlC);
        Assert.Contains("Interrupted. Every variable is kept", terminal.Look(screen => screen.Text()), StringComparison.Ordinal);
        Assert.Equal("(5, 50, true)", Answer(
            "var reached = stopped.Turn; stopped.Run(50); straight.Run(reached + 50);" + Enter,
            "(before, stopped.Turn - reached, stopped.Beam.DeltaE.SequenceEqual(straight.Beam.DeltaE))" + Enter));
    }

    private void A_plot_goes_to_the_browser()
    {
        var page = Regex.Match(Answer("Plot.Profile(stopped)" + Enter), "Sent to the browser: (.*)").Groups[1].Value;
        Assert.Contains("class=\"figure\"", File.ReadAllText(page), StringComparison.Ordinal);
        terminal.WaitUntil(_ => File.Exists(workspace.PathOf("opened")));
        Assert.Equal(page, workspace.ReadText("opened"));
    }

    private void Start()
    {
        var browser = workspace.PathOf(workspace.Write("browser", "#!/bin/sh\nprintf %s \"$1\" >opening && mv opening opened\n"));
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(browser, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }

        var start = workspace.Tool("--quiet");
        (start.Environment["BLOND_HISTORY"], start.Environment["BROWSER"], start.Environment["TMPDIR"]) = (workspace.PathOf("history"), browser, workspace.Folder);
        terminal?.Dispose();
        terminal = new(start);
        terminal.WaitUntil(screen => screen.BeforeCursor == "> ");
    }

    private void Leave()
    {
        terminal.Send(ControlD);
        terminal.Finish().Expect(0);
    }

    private void Sees(string keys, params string[] texts)
    {
        terminal.Send(keys);
        terminal.WaitUntil(screen => texts.All(screen.Text().Contains));
    }

    /// <summary>Types each input at a new prompt, and returns what was printed for the last.</summary>
    private string Answer(params string[] inputs)
    {
        var row = 0;
        foreach (var keys in inputs)
        {
            // Not the cursor's row, which lies lower while a list of completions is being drawn or erased.
            row = terminal.Look(screen => Array.FindLastIndex(screen.Text().Split('\n'), line => line.StartsWith('>')));
            terminal.Send(keys);
            terminal.WaitUntil(screen => screen.Row > row && screen.BeforeCursor == "> ");
        }

        return string.Join('\n', terminal.Look(screen => screen.Text(row)).Split('\n')[1..^1].SkipWhile(line => line.StartsWith(' ')));
    }
}
