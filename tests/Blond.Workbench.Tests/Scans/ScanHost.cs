using System.Collections.Concurrent;
using System.Diagnostics;

namespace Blond.Workbench.Tests;

/// <summary>Runs code as a study in this process, into the folder "out", as a made-up version of the tool.</summary>
internal sealed record ScanHost(Workspace Workspace)
{
    /// <summary>Another one changes every fingerprint. Null is for code outside a study, as in the REPL.</summary>
    public string? Version { get; init; } = "version";

    /// <summary>Null for a run of its own.</summary>
    public Origin? Origin { get; init; }

    public bool Reuse { get; init; }

    public bool Resumes { get; init; }

    public int Threads { get; init; } = 2;

    public Dictionary<string, string> Settings { get; init; } = [];

    public CancellationToken Cancellation { get; init; }

    /// <summary>The notes and warnings of the latest run.</summary>
    public ConcurrentQueue<string> Said { get; } = [];

    /// <summary>The cells of a table, to compare two by.</summary>
    public static string Cells(Table table) => string.Join('\n', table.Columns.Select(column => $"{column} {column.Kind}: {string.Join('|', table.Text(column.Name))}"));

    public T Run<T>(Func<T> script)
    {
        Said.Clear();
        using var folder = new ResultsFolder(Workspace.PathOf("out")) { GoesOn = Resumes };
        var run = new StudyRun(new(Settings, [new("*", null)]), new Display(Said), folder, [SourceFile.Of(Workspace.PathOf("study.csx"), [])])
        {
            Name = "study",
            Arguments = [],
            Launched = Stopwatch.GetTimestamp(),
            ScanSettings = new() { Origin = Version is null ? null : Origin ?? Origin.Unique(), Version = Version ?? "", Reuse = Reuse },
        };
        using var context = new RunContext { Observer = run, Threads = Threads, Cancellation = Cancellation, BaseDirectory = Workspace.Folder, FileRead = run.FileRead, Store = run.Checkpoints }.Enter();
        try
        {
            var result = script();
            run.ScriptEnded();
            return result;
        }
        finally
        {
            run.Finish(new(StudyStatus.Completed));
        }
    }

    private sealed class Display(ConcurrentQueue<string> said) : IStudyDisplay
    {
        public void Note(string text) => said.Enqueue(text);

        public void Warn(Warning warning) => said.Enqueue(warning.ToString());

        public void Advance(TrackedSimulation simulation, SimulationLog all) => said.Enqueue("progress of a simulation");
    }
}
