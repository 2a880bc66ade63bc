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
        executed = new(notebook);
        Path = file.Path;
        engine = ICellEngine.Start(Folder, optimised);
        survey = engine.Survey(notebook.Cells.Where(cell => cell.IsCode).Select(cell => (cell.Source, Name(cell))));
        Sources = [file, .. survey.Loaded];
    }

    public string Path { get; }

    public IReadOnlyList<SourceFile> Sources { get; }

    // Told at once, since the cells before it may run for hours.
    public IReadOnlyList<string> Warnings => survey.Error is { } error ? [$"The run will end at a cell that does not compile: {error.Split('\n')[0]}"] : [];

    public int Scans => survey.Scans;

    private string Folder => System.IO.Path.GetDirectoryName(Path)!;

    // Nothing is known of the cells after one that does not compile.
    public IReadOnlyList<ParameterCall> ParameterCalls() =>
        [.. survey.Parameters.Select(site => site.ToCall(script: null)), .. survey.Error is null ? [] : new ParameterCall[] { new(ParameterCall.Computed.ToString(), null) }];

    public void Run()
    {
        var session = (StudySession)RunContext.Current.Observer!;
        var refusal = survey.LostWrite ?? (session is StudyCheck ? survey.Error : null);
        if (refusal is not null)
        {
            throw new CellException(new(StudyStatus.Refused, refusal));
        }

        var (output, errors) = (Console.Out, Console.Error);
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

    public StudyOutcome Describe(Exception thrown) => (thrown as CellException)?.Outcome ?? engine.Describe(thrown, Path);

    private string Name(Cell cell) => Invariant($"{System.IO.Path.GetFileName(Path)}, cell {cell.Number}");

    private void Execute(Cell cell, StudySession session, TextWriter output)
    {
        executed.Begin(cell);
        session.ShowCode(cell.Source);
        var (outcome, value) = engine.Execute(cell.Source, Name(cell), RunContext.Current);
        ReportPrinted(session);
        if (outcome.Status != StudyStatus.Completed)
        {
            throw outcome.Status == StudyStatus.Interrupted ? new OperationCanceledException() : new CellException(outcome);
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

        // Notes and warnings name files, and the executed notebook is shared with the results.
        if (executed.Print(stream, stream == "stderr" ? new Shareable(Folder).Text(text) : text) && stream == "stdout")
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

        // Every other write takes this lock before the console's own.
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
