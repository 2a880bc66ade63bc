using System.Text;

namespace Blond.Workbench.Repl;

/// <summary>
/// Hands the editor one key at a time, or one escape sequence, and tells a paste by the marks that the terminal puts around it.
/// </summary>
/// <remarks>
/// By itself the editor takes any four waiting keys for a paste, and so loses an Enter or a Backspace that was typed while
/// the compiler was busy.
/// </remarks>
internal sealed class Keyboard
{
    // These ask the terminal to begin and to end putting PasteStart and PasteEnd around each paste.
    public const string MarkPastes = "\e[?2004h";
    public const string EndMarking = "\e[?2004l";

    private const string PasteStart = "\e[200~";
    private const string PasteEnd = "\e[201~";
    private const char ControlC = '\x03';

    // The keys of an escape sequence that the editor has yet to read.
    private readonly Queue<ConsoleKeyInfo> sequence = [];

    // A key that was read to see what follows an Escape, and that belongs to no sequence.
    private ConsoleKeyInfo? ahead;
    private string? pasted;

    /// <summary>The key that stands for a paste, whose text is <see cref="TakePaste"/>.</summary>
    public static ConsoleKeyInfo Paste { get; } = new('\0', ConsoleKey.Insert, shift: true, alt: false, control: false);

    /// <summary>Whether the next key belongs to the one before. Windows marks no pastes, so there all waiting keys do.</summary>
    public bool GoesOn => sequence.Count > 0 || (OperatingSystem.IsWindows() && IsAhead);

    /// <summary>Whether the user is ahead of the editor.</summary>
    public bool IsAhead => ahead is not null || Console.KeyAvailable;

    public string? TakePaste() => Interlocked.Exchange(ref pasted, null);

    public ConsoleKeyInfo Read()
    {
        if (sequence.TryDequeue(out var rest))
        {
            return rest;
        }

        var key = Next();
        if (OperatingSystem.IsWindows())
        {
            return key;
        }

        // An Enter that was typed during a run arrives as a line feed.
        if (key.KeyChar == '\n')
        {
            return Enter(alt: false);
        }

        return key.KeyChar == '\e' && IsAhead ? AfterEscape(key) : key;
    }

    private static ConsoleKeyInfo Enter(bool alt) => new('\r', ConsoleKey.Enter, shift: false, alt, control: false);

    private static bool EndsWith(StringBuilder text, string end) =>
        text.Length >= end.Length && text.ToString(text.Length - end.Length, end.Length) == end;

    private ConsoleKeyInfo Next()
    {
        var key = ahead ?? Console.ReadKey(intercept: true);
        ahead = null;
        return key;
    }

    // Only sequences that .NET does not know arrive here. It has turned the others, such as those of the arrows, into keys.
    private ConsoleKeyInfo AfterEscape(ConsoleKeyInfo escape)
    {
        var second = Next();
        if (second.Key == ConsoleKey.Enter)
        {
            return Enter(alt: true);
        }

        if (second.KeyChar != '[')
        {
            ahead = second;
            return escape;
        }

        sequence.Enqueue(second);
        while (IsAhead)
        {
            var key = Next();
            sequence.Enqueue(key);

            // The parameters of a sequence are characters from ' ' to '?', and any other character ends it.
            if (key.KeyChar is < ' ' or > '?')
            {
                break;
            }
        }

        if ("\e" + string.Concat(sequence.Select(key => key.KeyChar)) != PasteStart)
        {
            return escape;
        }

        sequence.Clear();
        pasted = ReadPaste();
        return Paste;
    }

    // Ctrl+C ends a paste whose last mark has been lost.
    private string ReadPaste()
    {
        var text = new StringBuilder();
        for (var key = Next(); key.KeyChar != ControlC; key = Next())
        {
            // .NET reads an Escape and the character after it as that character with Alt.
            if (key.Modifiers.HasFlag(ConsoleModifiers.Alt))
            {
                text.Append('\e');
            }

            text.Append(key.KeyChar);
            if (key.KeyChar == PasteEnd[^1] && EndsWith(text, PasteEnd))
            {
                text.Length -= PasteEnd.Length;
                break;
            }
        }

        return text.ToString().ReplaceLineEndings("\n");
    }
}
