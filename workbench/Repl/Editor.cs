using PrettyPrompt;
using PrettyPrompt.Consoles;
using PrettyPrompt.Highlighting;

namespace Blond.Workbench.Repl;

/// <summary>The line editor: several lines, colours, completion and history.</summary>
internal sealed class Editor : IInput
{
    private readonly Prompt prompt;
    private readonly Screen screen;
    private PlainInput? fallback;

    public Editor(WarmingEngine engine)
    {
        var keyboard = new Keyboard();
        screen = new Screen(keyboard);
        var shiftEnter = new KeyPressPattern(ConsoleModifiers.Shift, ConsoleKey.Enter);
        var altEnter = new KeyPressPattern(ConsoleModifiers.Alt, ConsoleKey.Enter);

        // Enter does not commit a completion: it would turn a name that has been typed in full into a longer one.
        var keyBindings = new KeyBindings(
            commitCompletion: new KeyPressPatterns(new KeyPressPattern(ConsoleKey.Tab)),
            newLine: new KeyPressPatterns(shiftEnter, altEnter),
            triggerOverloadList: new KeyPressPatterns(new KeyPressPattern('('), new KeyPressPattern(',')));
        var configuration = new PromptConfiguration(
            keyBindings: keyBindings,
            prompt: new FormattedString("> ", new FormatSpan(0, 1, AnsiColor.Blue)),
            maxCompletionItemsCount: 8);
        prompt = new Prompt(History.Open(), new EditorCallbacks(engine, keyboard), screen, configuration);
    }

    public static bool CanDraw =>
        !Console.IsInputRedirected
        && !Console.IsOutputRedirected
        && Environment.GetEnvironmentVariable("TERM") != "dumb"
        && Console.WindowWidth >= 20
        && Console.WindowHeight >= 3;

    public string? Read()
    {
        if (fallback is not null)
        {
            return fallback.Read();
        }

        try
        {
            // The prompt would be drawn over what Console.Write has left on the line.
            if (Console.CursorLeft > 0)
            {
                Console.WriteLine();
            }

            screen.Write(Keyboard.MarkPastes);
            var result = prompt.ReadLineAsync().GetAwaiter().GetResult();

            // The only key with a callback is Ctrl+D, which ends the input.
            if (result is KeyPressCallbackResult)
            {
                return null;
            }

            return result.IsSuccess ? result.Text : "";
        }
        catch (Exception error)
        {
            // The session goes on without the editor, since ending it would lose every variable.
            Console.Error.WriteLine(
                $"\nThe editor has failed, so lines are read plainly from here on. {error.GetType().Name}: {error.Message}");
            fallback = new PlainInput();
            return "";
        }
        finally
        {
            Console.TreatControlCAsInput = false;
            screen.Write(Keyboard.EndMarking);
        }
    }

    public void Dispose()
    {
        if (fallback is null)
        {
            prompt.DisposeAsync().AsTask().Wait();
        }

        fallback?.Dispose();
    }

    // The editor's console. It keeps the writer that Console.Out was at the start, since WarmingEngine's thread diverts
    // Console.Out for moments, and so may the user's code.
    private sealed class Screen(Keyboard keyboard) : SystemConsole, IConsole
    {
        private readonly TextWriter terminal = Console.Out;

        bool IConsole.KeyAvailable => keyboard.GoesOn;

        public override ConsoleKeyInfo ReadKey(bool intercept) => keyboard.Read();

        public override void Write(ReadOnlySpan<char> value) => terminal.Write(value);

        public override void WriteLine(ReadOnlySpan<char> value) => terminal.WriteLine(value);
    }
}
