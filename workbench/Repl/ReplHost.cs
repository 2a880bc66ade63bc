using System.Runtime.ExceptionServices;
using Blond.Workbench.Commands;
using Blond.Workbench.Notebooks;
using Blond.Workbench.Terminal;

namespace Blond.Workbench.Repl;

/// <summary><c>blond-ws</c> with no study: reads C#, runs it and prints its value, until the input ends.</summary>
/// <param name="context">The threads and the engine that the command line asks for.</param>
/// <param name="optimised">False for <c>--debug</c>.</param>
/// <param name="quiet">Whether to leave out progress and notes.</param>
internal sealed class ReplHost(RunContext context, bool optimised, bool quiet)
{
    private readonly WarmingEngine engine = new(optimised);
    private readonly PlotWindows plots = new(mayOpen: !Console.IsInputRedirected);
    private int inputs;
    private int firstFailure = ExitCode.Done;

    public int Run()
    {
        // An exception on a thread that an input has started would otherwise end the process, and lose every variable.
        ExceptionHandling.SetUnhandledExceptionHandler(error =>
        {
            Console.Error.WriteLine($"error on another thread: {error.GetType().Name}: {error.Message}");
            Remember(StudyStatus.Failed);
            return true;
        });
        using var interrupts = new Interrupts();
        if (!Console.IsInputRedirected)
        {
            var version = Manifest.ToolVersion.Split('+')[0];
            Console.WriteLine($"Blond.Workbench {version}: C# with the library loaded. #help explains, and Ctrl+D leaves.");
        }

        // The greeting has moved the cursor down. If it still seems to be in the top row, the terminal does not report where
        // its cursor is, and the editor cannot work.
        using IInput input = Editor.CanDraw && Console.CursorTop > 0 ? new Editor(engine) : new PlainInput();
        while (input.Read()?.Trim() is { } text && !IsExit(text))
        {
            if (text.Length > 0)
            {
                Answer(text, interrupts);
            }
        }

        // A person has seen each error and gone on. A pipeline has only the exit code.
        return Console.IsInputRedirected ? firstFailure : ExitCode.Done;
    }

    private static bool IsExit(string text) => text is "#exit" or "#quit" or "exit" or "quit" or "exit()" or "quit()";

    private static string Red(string text)
    {
        var mayColour = !Console.IsErrorRedirected && Editor.CanDraw && Variables.Get("NO_COLOR") is null;
        return mayColour ? $"\e[31m{text}\e[0m" : text;
    }

    /// <summary>Keeps the exit code of the first input that did not complete.</summary>
    private void Remember(StudyStatus status) => Interlocked.CompareExchange(ref firstFailure, ExitCode.Of(status), ExitCode.Done);

    private void Answer(string text, Interrupts interrupts)
    {
        if (Help.Topic(text) is { } topic)
        {
            Console.WriteLine(topic.Length == 0 ? Help.Overview : CellHelp.On(topic, engine.Wait()));
            return;
        }

        var outcome = Evaluate(InputSyntax.WithSemicolon(text), interrupts);
        Remember(outcome.Status);
        if (outcome.Error is { } error)
        {
            Console.Error.WriteLine(Red(error));
        }

        if (outcome.Status == StudyStatus.Interrupted)
        {
            Console.Error.WriteLine("\nInterrupted. Every variable is kept, and Run goes on from the turn that was reached.");
        }
    }

    private StudyOutcome Evaluate(string code, Interrupts interrupts)
    {
        var cancellation = interrupts.Begin();
        try
        {
            var cells = engine.Wait();
            using var display = new ConsoleDisplay(quiet);
            var present = Presenter();
            var session = new InteractiveSession(display) { Presenter = present };
            var inputContext = context with { Observer = session, Cancellation = cancellation };
            inputs++;
            var (outcome, value) = cells.Execute(code, Invariant($"input {inputs}"), inputContext);
            if (value is null || outcome.Status != StudyStatus.Completed)
            {
                return outcome;
            }

            return Print(value, inputContext, present);
        }
        finally
        {
            interrupts.End();
        }
    }

    // Printing runs the user's code too: a query is worked out only now, and may track.
    private static StudyOutcome Print(object value, RunContext inputContext, Action<object> present)
    {
        using var entered = inputContext.Enter();
        try
        {
            present(ShownValue.Of(value));
            return new StudyOutcome(StudyStatus.Completed);
        }
        catch (OperationCanceledException) when (inputContext.Cancellation.IsCancellationRequested)
        {
            return new StudyOutcome(StudyStatus.Interrupted);
        }
        catch (InputException refusal)
        {
            return new StudyOutcome(StudyStatus.Failed, $"error: {refusal.Message}");
        }
        catch (Exception error)
        {
            var message = $"error: The value could not be printed. {error.GetType().Name}: {error.Message}";
            return new StudyOutcome(StudyStatus.Failed, message);
        }
    }

    /// <summary>Gives what prints the values of one input, and counts that input's figures.</summary>
    private Action<object> Presenter()
    {
        var figures = 0;
        return shown =>
        {
            var text = shown.ToString();
            if (shown is Figure figure)
            {
                text += "\n" + plots.Show(figure, Interlocked.Increment(ref figures));
            }

            Console.WriteLine(text);
        };
    }
}
