using Blond.Workbench.Notebooks;
using PrettyPrompt;
using PrettyPrompt.Completion;
using PrettyPrompt.Consoles;
using PrettyPrompt.Documents;
using PrettyPrompt.Highlighting;

namespace Blond.Workbench.Repl;

/// <summary>What the editor asks about C#. Only Tab waits for the compiler to warm up.</summary>
internal sealed class EditorCallbacks(WarmingEngine engine, Keyboard keyboard) : PromptCallbacks
{
    private const string Indent = "    ";

    private static readonly ConsoleKeyInfo Tab = new('\t', ConsoleKey.Tab, shift: false, alt: false, control: false);

    // The editor opens its list of completions on this key.
    private static readonly ConsoleKeyInfo ControlSpace = new(' ', ConsoleKey.Spacebar, shift: false, alt: false, control: true);

    private bool isListOpen;

    // Whether the last key moved through the list of completions.
    private bool isChoosing;
    private (IReadOnlyList<OverloadItem> Items, int Argument) overloads = ([], 0);

    protected override IEnumerable<(KeyPressPattern Pattern, KeyPressCallbackAsync Callback)> GetKeyPressCallbacks() =>
        [(new KeyPressPattern(ConsoleModifiers.Control, ConsoleKey.D), EndIfEmpty)];

    protected override Task<IReadOnlyCollection<FormatSpan>> HighlightCallbackAsync(string text, CancellationToken cancellationToken) =>
        Task.FromResult<IReadOnlyCollection<FormatSpan>>([.. Colours.Of(text)]);

    protected override Task<KeyPress> TransformKeyPressAsync(
        string text, int caret, KeyPress keyPress, CancellationToken cancellationToken) =>
        Task.FromResult(Transform(text, caret, keyPress));

    protected override Task CompletionWindowOpenedAsync(string text, int caret, CancellationToken cancellationToken)
    {
        isListOpen = true;
        return Task.CompletedTask;
    }

    protected override Task CompletionWindowClosedAsync(string text, int caret, CancellationToken cancellationToken)
    {
        isListOpen = false;
        return Task.CompletedTask;
    }

    // A closing bracket that begins a line goes back to the level of the line that opened it.
    protected override Task<(string Text, int Caret)> FormatInput(
        string text, int caret, KeyPress keyPress, CancellationToken cancellationToken)
    {
        var line = text[..caret].Split('\n')[^1];
        var hasTypedBracket = keyPress.PastedText is null && keyPress.ConsoleKeyInfo.KeyChar is '}' or ']';
        if (!hasTypedBracket || line.TrimStart(' ') is not ("}" or "]"))
        {
            return Task.FromResult((text, caret));
        }

        var spaces = line.Length - 1;
        var spacesWanted = Indent.Length * Colours.OpenBrackets(text[..caret]);
        var surplus = Math.Max(spaces - spacesWanted, 0);
        return Task.FromResult((text.Remove(caret - line.Length, surplus), caret - surplus));
    }

    protected override Task<bool> ShouldOpenCompletionWindowAsync(
        string text, int caret, KeyPress keyPress, CancellationToken cancellationToken)
    {
        var isTypingCode = keyPress.PastedText is null && caret > 0 && !text.StartsWith('#');
        var mayOpen = engine.Ready is not null && !keyboard.IsAhead && isTypingCode;
        return Task.FromResult(mayOpen && (BeginsName(text, caret - 1) || OpensString(text, caret - 1)));
    }

    // A column's name may hold spaces and signs, so it replaces all that follows the opening quote.
    protected override async Task<TextSpan> GetSpanToReplaceByCompletionAsync(string text, int caret, CancellationToken cancellationToken)
    {
        var word = await base.GetSpanToReplaceByCompletionAsync(text, caret, cancellationToken);
        return ColumnCompletion.OpenString(text[..caret]) is { } literal ? TextSpan.FromBounds(literal.SpanStart + 1, word.End) : word;
    }

    protected override Task<IReadOnlyList<CompletionItem>> GetCompletionItemsAsync(
        string text, int caret, TextSpan spanToBeReplaced, CancellationToken cancellationToken)
    {
        var cells = engine.Wait();
        var (start, items) = cells.Complete(text, caret);
        Task<FormattedString> Meaning(Completion item)
        {
            var completed = text[..start] + item.Text;
            var meaning = keyboard.IsAhead || item.Kind == ColumnCompletion.Kind ? null : cells.Inspect(completed, completed.Length - 1);
            return Task.FromResult<FormattedString>(meaning ?? "");
        }

        var offered = items
            .Where(item => item.IsName)
            .Select(item => new CompletionItem(item.Text, getExtendedDescription: _ => Meaning(item)));
        return Task.FromResult<IReadOnlyList<CompletionItem>>([.. offered]);
    }

    protected override Task<(IReadOnlyList<OverloadItem>, int ArgumentIndex)> GetOverloadsAsync(
        string text, int caret, CancellationToken cancellationToken)
    {
        // The last answer stays while keys are waiting, since nobody reads an answer that the next key replaces at once.
        if (keyboard.IsAhead && overloads.Items.Count > 0)
        {
            return Task.FromResult(overloads);
        }

        var help = engine.Ready?.Signatures(text, caret) ?? new SignatureHelp([], ActiveOverload: 0, ActiveParameter: 0);
        var likeliestFirst = help.Overloads.Index().OrderBy(overload => overload.Index != help.ActiveOverload);
        overloads = ([.. likeliestFirst.Select(overload => ToItem(overload.Item))], help.ActiveParameter);
        return Task.FromResult(overloads);
    }

    // A result makes the editor return, and null lets it go on.
    private static Task<KeyPressCallbackResult?> EndIfEmpty(string text, int caret, CancellationToken cancellationToken) =>
        Task.FromResult(text.Length == 0 ? new KeyPressCallbackResult(text, null) : null);

    /// <summary>Whether the character at the index is a dot, or the first letter of a word.</summary>
    private static bool BeginsName(string text, int index)
    {
        var followsWord = index > 0 && char.IsLetterOrDigit(text[index - 1]);
        return text[index] == '.' || (char.IsLetter(text[index]) && !followsWord);
    }

    private static bool OpensString(string text, int index) =>
        text[index] == '"' && ColumnCompletion.OpenString(text[..(index + 1)]) is not null;

    private static OverloadItem ToItem(Signature call)
    {
        var parameters = call.Parameters.Select(parameter => new OverloadItem.Parameter(parameter.Label, parameter.Documentation));
        return new OverloadItem(call.Label, call.Documentation, "", [.. parameters]);
    }

    // One empty line ends an "if" that has no "else", and two empty lines end any input.
    private static bool NeedsMore(string text)
    {
        var emptyLines = text.Split('\n').Reverse().TakeWhile(string.IsNullOrWhiteSpace).Count();
        return InputSyntax.StateOf(text) switch
        {
            InputState.Incomplete => emptyLines < 2,
            InputState.MayGoOn => emptyLines < 1 && text.Contains('\n', StringComparison.Ordinal),
            _ => false,
        };
    }

    private static KeyPress Inserting(string text) => new(Keyboard.Paste, text);

    private static KeyPress NewLine(string before)
    {
        var indents = Enumerable.Repeat(Indent, Colours.OpenBrackets(before));
        return Inserting("\n" + string.Concat(indents));
    }

    /// <summary>The key that the editor is to act on, in place of the one that was pressed.</summary>
    private KeyPress Transform(string text, int caret, KeyPress keyPress)
    {
        var key = keyPress.ConsoleKeyInfo;
        var hasChosen = isChoosing && isListOpen;
        isChoosing = isListOpen && key.Key is ConsoleKey.UpArrow or ConsoleKey.DownArrow;

        var pasted = keyboard.TakePaste();
        if (!string.IsNullOrEmpty(pasted))
        {
            return Inserting(pasted);
        }

        if (keyPress.PastedText is not null)
        {
            return keyPress;
        }

        return key switch
        {
            { Key: ConsoleKey.Tab, Modifiers: 0 } when caret > 0 && !char.IsWhiteSpace(text[caret - 1]) => Completing(text, caret),
            { Key: ConsoleKey.Enter, Modifiers: ConsoleModifiers.Alt or ConsoleModifiers.Shift } => NewLine(text[..caret]),
            { Key: ConsoleKey.Enter, Modifiers: 0 } when hasChosen => new KeyPress(Tab),
            { Key: ConsoleKey.Enter, Modifiers: 0 } when NeedsMore(text) => NewLine(text[..caret]),
            _ => keyPress,
        };
    }

    // Tab with no list open finishes the only name that fits, or else opens the list.
    private KeyPress Completing(string text, int caret)
    {
        var (start, items) = engine.Wait().Complete(text, caret);
        var typed = text[start..caret];
        if (items is [var only] && only.Text.Length > typed.Length && only.Text.StartsWith(typed, StringComparison.Ordinal))
        {
            return Inserting(only.Text[typed.Length..]);
        }

        return new KeyPress(ControlSpace);
    }
}
