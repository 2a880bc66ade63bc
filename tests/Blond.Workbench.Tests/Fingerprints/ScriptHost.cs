using System.Collections.Concurrent;
using System.Diagnostics;
using Blond.Workbench.Format1;
using Blond.Workbench.Scripts;

namespace Blond.Workbench.Tests;

/// <summary>How a script has ended in <see cref="ScriptHost"/>.</summary>
/// <param name="Outcome">As the tool would report it.</param>
/// <param name="Shown">What it gave to <c>Show</c>.</param>
/// <param name="Said">The notes, the warnings and the error.</param>
/// <param name="Turns">The turns that it tracked.</param>
/// <param name="Computed">The points of its scans that it computed.</param>
internal sealed record Ended(StudyOutcome Outcome, string Shown, string Said, long Turns, int Computed)
{
    public Ended Expect(StudyStatus status, params string[] texts)
    {
        Assert.True(Outcome.Status == status, $"It has ended as {Outcome.Status}:\n{Said}\n{Outcome.Stack}");
        Assert.All(texts, text => Assert.True(Said.Contains(text, StringComparison.Ordinal), $"\"{text}\" is missing from:\n{Said}"));
        return this;
    }

    public Ended Completed(params string[] texts) => Expect(StudyStatus.Completed, texts);
}

/// <summary>Compiles a script and runs it as a study in this process, which is several times quicker than starting the tool.</summary>
internal sealed record ScriptHost(Workspace Workspace)
{
    private static readonly ConcurrentDictionary<(string Path, string Text, bool Debug), CompiledScript> Compiled = [];

    public string Folder { get; init; } = "out";

    public bool Resumes { get; init; }

    public bool Reuse { get; init; }

    public bool Debug { get; init; }

    public int Threads { get; init; } = 1;

    /// <summary>The name of a submission; null for a run of its own.</summary>
    public string? Submission { get; init; }

    public string Arithmetic { get; init; } = "this machine";

    /// <summary>The two sides of a text in which each edit is marked as «old|new».</summary>
    public static (string Old, string New) Sides(string text)
    {
        string Side(int side) => string.Concat(text.Split('«', '»').Select((part, index) => index % 2 == 0 ? part : part.Split('|')[side]));
        return (Side(0), Side(1));
    }

    public Ended Run(string text, params string[] settings)
    {
        var file = SourceFile.Read(Workspace.PathOf(Workspace.Write("study.csx", text)));
        var compiled = Compiled.GetOrAdd((file.Path, text, Debug), _ => ScriptCompiler.Compile(file, optimised: !Debug));

        // Loaded anew, so that its static fields start as in a new process.
        var script = new CompiledScript { Image = compiled.Image, Sources = compiled.Sources, Parameters = compiled.Parameters, Scans = 0, Warnings = [], IsOptimised = !Debug };
        var parameters = new ParameterSet(Commands.StudyOptions.Settings(settings), script.ParameterCalls());
        var (said, shown) = (new Display(), new ConcurrentQueue<string>());
        using var folder = new ResultsFolder(Workspace.PathOf(Folder)) { GoesOn = Resumes };
        var run = new StudyRun(parameters, said, folder, script.Sources)
        {
            Name = "study",
            Arguments = [],
            Launched = Stopwatch.GetTimestamp(),
            Presenter = value => shown.Enqueue(value.ToString()!),
            ScanSettings = new()
            {
                Origin = new(Submission ?? Origin.NewName(), file.Sha256, Arithmetic),
                Reuse = Reuse,
                CompareSource = new SourceComparison(script.Sources, parameters).Differences,
            },
        };

        var outcome = new StudyOutcome(StudyStatus.Completed);
        using (new RunContext { Observer = run, Threads = Threads, BaseDirectory = Workspace.Folder, FileRead = run.FileRead, Store = run.Checkpoints }.Enter())
        {
            try
            {
                script.Run();
                run.ScriptEnded();
            }
            catch (Exception error)
            {
                outcome = script.Describe(error);
            }
        }

        run.Finish(run.Judge(outcome));
        return new(run.Outcome, string.Join('\n', shown), string.Join('\n', said.Lines.Append(run.Outcome.Error)), run.Simulations.Turns, run.Scans.Begun.Sum(scan => scan.Progress.Computed));
    }

    private sealed class Display : IStudyDisplay
    {
        public ConcurrentQueue<string> Lines { get; } = [];

        public void Note(string text) => Lines.Enqueue(text);

        public void Warn(Warning warning) => Lines.Enqueue(warning.ToString());

        public void Advance(TrackedSimulation simulation, SimulationLog all)
        {
        }
    }
}
