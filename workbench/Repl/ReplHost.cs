using System.Runtime.ExceptionServices;
using Blond.Workbench.Commands;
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
        // A thread that an input has started would take the process with it, and every variable.
        ExceptionHandling.SetUnhandledExceptionHandler(error =>
        {
            Console.Error.WriteLine($"error on another thread: {error.GetType().Name}: {error.Message}");
            Remember(StudyStatus.Failed);
            return true;
        });
        using var interrupts = new Interrupts();
        if (!Console.IsInputRedirected)
        {
            Console.WriteLine($"Blond.Workbench {Manifest.ToolVersion.Split('+')[0]}: C# with the library loaded. #help explains, and Ctrl+D leaves.");
        }

        // After the line above, a cursor in the top row is that of a terminal which does not say where it is.
        using IInput input = Editor.CanDraw && Console.CursorTop > 0 ? new Editor(engine) : new PlainInput();
        while (input.Read()?.Trim() is { } text && text is not ("#exit" or "#quit" or "exit" or "quit" or "exit()" or "quit()"))
        {
            if (text.Length > 0)
            {
                Answer(text, interrupts);
            }
        }

        // A person has seen each error and gone on. A pipeline has only the exit code.
        return Console.IsInputRedirected ? firstFailure : ExitCode.Done;
    }

    private static string Red(string text) =>
        Console.IsErrorRedirected || !Editor.CanDraw || Variables.Get("NO_COLOR") is not null ? text : $"\e[31m{text}\e[0m";

    private void Remember(StudyStatus status) => Interlocked.CompareExchange(ref firstFailure, ExitCode.Of(status), ExitCode.Done);

    private void Answer(string text, Interrupts interrupts)
    {
        if (Help.Topic(text) is { } topic)
        {
            Console.WriteLine(topic.Length == 0 ? Help.Overview : Help.On(topic, engine.Wait()));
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
            var own = context with { Observer = session, Cancellation = cancellation };
            var result = cells.Execute(code, Invariant($"input {++inputs}"), own);
            return result.Value is null || result.Outcome.Status != StudyStatus.Completed ? result.Outcome : Print(result.Value, own, present);
        }
        finally
        {
            interrupts.End();
        }
    }

    // Printing runs the user's code too: a query is worked out only now, and may track.
    private static StudyOutcome Print(object value, RunContext own, Action<object> present)
    {
        using var entered = own.Enter();
        try
        {
            present(ShownValue.Of(value));
            return new(StudyStatus.Completed);
        }
        catch (Exception error)
        {
            return error is OperationCanceledException && own.Cancellation.IsCancellationRequested ? new(StudyStatus.Interrupted)
                : new(StudyStatus.Failed, $"error: {(error is InputException ? "" : $"The value could not be printed. {error.GetType().Name}: ")}{error.Message}");
        }
    }

    private Action<object> Presenter()
    {
        var figures = 0;
        return shown => Console.WriteLine(shown is Figure figure ? $"{figure}\n{plots.Show(figure, Interlocked.Increment(ref figures))}" : shown.ToString());
    }
}
