namespace Blond.Workbench.Repl;

/// <summary>Reads lines until they make a whole input, from a pipe or from a terminal that the editor cannot draw on.</summary>
internal sealed class PlainInput : IInput
{
    private readonly TextReader lines = Console.IsInputRedirected ? new StreamReader(Console.OpenStandardInput()) : Console.In;

    // A line that was read to see whether an input goes on, and that begins the next input instead.
    private string? ahead;

    // So that Console.ReadLine in an input gets the next line, which would otherwise lie in our buffer.
    public PlainInput() => Console.SetIn(lines);

    public string? Read()
    {
        var text = Next("> ");
        while (text is not null)
        {
            var state = InputSyntax.StateOf(text);
            var line = MayNeedMore(state) ? Next(". ") : null;
            if (line is null)
            {
                break;
            }

            if (state != InputState.Incomplete && !InputSyntax.Continues(state, line))
            {
                ahead = line;
                break;
            }

            text += "\n" + line;
        }

        return text;
    }

    public void Dispose()
    {
    }

    private static bool MayNeedMore(InputState state) => state switch
    {
        InputState.Complete => false,

        // A file may break a declaration anywhere. A person who has typed one expects it to run.
        InputState.Unclosed => Console.IsInputRedirected,
        _ => true,
    };

    private string? Next(string prompt)
    {
        if (ahead is null && !Console.IsInputRedirected)
        {
            Console.Error.Write(prompt);
        }

        var line = ahead ?? lines.ReadLine();
        ahead = null;
        return line;
    }
}
