using System.Collections.Concurrent;
using System.Diagnostics;

namespace Blond.Workbench.Tests;

/// <summary>Runs code as a study in this process, into the folder "out", with a made-up hash in place of its code's.</summary>
internal sealed record ScanHost(Workspace Workspace)
{
    /// <summary>Null for code that is not known, as in the REPL.</summary>
    public string? Code { get; init; } = "code";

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
        var run = new StudyRun(new(Settings, [new("*", null)]), new Listener(Said), folder, [SourceFile.Of(Workspace.PathOf("study.csx"), [])])
        {
            Name = "study",
            Arguments = [],
            Launched = Stopwatch.GetTimestamp(),
            ScanSettings = new() { Sites = Code is null ? [] : [new("*", Code, IsScan: true)], Reuse = Reuse },
        };
        using var context = new RunContext { Observer = run, Threads = Threads, Cancellation = Cancellation, BaseDirectory = Workspace.Folder, FileRead = run.FileRead }.Enter();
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

    private sealed class Listener(ConcurrentQueue<string> said) : IStudyDisplay
    {
        public void Note(string text) => said.Enqueue(text);

        public void Warn(Warning warning) => said.Enqueue(warning.ToString());

        public void Advance(TrackedSimulation simulation, SimulationLog all) => said.Enqueue("progress of a simulation");
    }
}
