using System.Text;
using Blond.Workbench.Scripts;

namespace Blond.Workbench.Notebooks;

/// <summary>A notebook as a study: every cell in order, in a fresh kernel, into the report and the executed notebook.</summary>
internal sealed class NotebookStudy : IStudyCode
{
    private readonly Notebook notebook;
    private readonly ExecutedNotebook executed;
    private readonly ICellEngine engine;
    private readonly CellSurvey survey;

    // What has been printed, and is not in the report yet.
    private readonly StringBuilder printed = new();

    public NotebookStudy(SourceFile file, bool optimised)
    {
        notebook = Notebook.Read(file);
        executed = new ExecutedNotebook(notebook);
        Path = file.Path;
        engine = ICellEngine.Start(Folder, optimised);
        var codeCells = notebook.Cells.Where(cell => cell.IsCode);
        survey = engine.Survey(codeCells.Select(cell => (cell.Source, Name(cell))));
        Sources = [file, .. survey.Loaded];
    }

    public string Path { get; }

    public IReadOnlyList<SourceFile> Sources { get; }

    // A cell that does not compile is told of before the run, since the cells before it may run for hours.
    public IReadOnlyList<string> Warnings =>
        survey.Error is { } error ? [$"The run will end at a cell that does not compile: {error.Split('\n')[0]}"] : [];

    public int Scans => survey.Scans;

    private string Folder => System.IO.Path.GetDirectoryName(Path)!;

    public IReadOnlyList<ParameterCall> ParameterCalls()
    {
        List<ParameterCall> calls = [.. survey.Parameters.Select(site => site.ToCall(script: null))];
        if (survey.Error is not null)
        {
            // Nothing is known of the cells after one that does not compile, so they may read any parameter.
            calls.Add(new ParameterCall(ParameterCall.Computed.ToString(), null));
        }

        return calls;
    }

    public void Run()
    {
        var session = (StudySession)RunContext.Current.Observer!;
        var refusal = survey.LostWrite ?? (session is StudyCheck ? survey.Error : null);
        if (refusal is not null)
        {
            throw new CellException(new StudyOutcome(StudyStatus.Refused, refusal));
        }

        var output = Console.Out;
        var errors = Console.Error;
        session.ExecutedNotebook = executed.Write;
        session.Presenter = shown => Present(shown, session, output, isResult: false);
        Console.SetOut(new TextSink(text => Print("stdout", text, output)));
        Console.SetError(new TextSink(text => Print("stderr", text, errors)));
        try
        {
            foreach (var cell in notebook.Cells.Where(cell => !string.IsNullOrWhiteSpace(cell.Source)))
            {
                if (cell.IsCode)
                {
                    Execute(cell, session, output);
                }
                else if (cell.Kind == "markdown")
                {
                    session.Show(new Markdown(cell.Source) { Image = address => CellImages.Find(cell, Folder, address) });
                }
            }
        }
        finally
        {
            Console.SetOut(output);
            Console.SetError(errors);
        }
    }

    public StudyOutcome Describe(Exception thrown) =>
        thrown is CellException failed ? failed.Outcome : engine.Describe(thrown, Path);

    private string Name(Cell cell) => Invariant($"{System.IO.Path.GetFileName(Path)}, cell {cell.Number}");

    private void Execute(Cell cell, StudySession session, TextWriter output)
    {
        executed.Begin(cell);
        session.ShowCode(cell.Source);
        var (outcome, value) = engine.Execute(cell.Source, Name(cell), RunContext.Current);
        ReportPrinted(session);
        if (outcome.Status == StudyStatus.Interrupted)
        {
            throw new OperationCanceledException();
        }

        if (outcome.Status != StudyStatus.Completed)
        {
            throw new CellException(outcome);
        }

        if (value is not null)
        {
            var shown = ShownValue.Of(value);
            Present(shown, session, output, isResult: true);
            session.Show(shown);
        }
    }

    private void Print(string stream, string text, TextWriter console)
    {
        console.Write(text);

        // Notes and warnings name files by this machine's paths, which must not be in a notebook that is shared with the results.
        var shareable = stream == "stderr" ? new Shareable(Folder).Text(text) : text;
        var wasKept = executed.Print(stream, shareable);
        if (wasKept && stream == "stdout")
        {
            lock (printed)
            {
                printed.Append(text);
            }
        }
    }

    private void Present(object shown, StudySession session, TextWriter console, bool isResult)
    {
        ReportPrinted(session);
        executed.Show(shown, isResult);

        // Every other write goes through Console.Out, and so locks it before the real console. The same order here
        // prevents a deadlock.
        lock (Console.Out)
        {
            console.WriteLine(shown);
        }
    }

    private void ReportPrinted(StudySession session)
    {
        string text;
        lock (printed)
        {
            text = printed.ToString().TrimEnd('\r', '\n');
            printed.Clear();
        }

        if (text.Length > 0)
        {
            session.Show(text);
        }
    }

    private sealed class CellException(StudyOutcome outcome) : Exception(outcome.Error)
    {
        public StudyOutcome Outcome => outcome;
    }
}
