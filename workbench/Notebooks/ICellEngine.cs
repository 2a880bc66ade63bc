namespace Blond.Workbench.Notebooks;

/// <summary>How a cell ended.</summary>
/// <param name="Outcome">Completed, interrupted, or an error with its cell and line, ready to print.</param>
/// <param name="Value">The value of a last expression with no semicolon; otherwise null.</param>
internal sealed record CellResult(StudyOutcome Outcome, object? Value = null);

/// <summary>A name that may be typed at the cursor.</summary>
/// <param name="Text">What to insert.</param>
/// <param name="Kind">Such as "Method", "Property", "Class", "Keyword" or "Column".</param>
/// <remarks>For its documentation, insert it and <see cref="ICellEngine.Inspect"/> it.</remarks>
internal sealed record Completion(string Text, string Kind)
{
    /// <summary>False for the operators and conversions that the compiler offers among the members.</summary>
    public bool IsName => Kind == ColumnCompletion.Kind
        || (Kind != "Operator" && Text is [var first, ..] && (char.IsLetter(first) || first is '_' or '@'));

    public bool IsOfEveryObject => Text is "Equals" or "GetHashCode" or "GetType" or "ReferenceEquals" or "ToString";
}

/// <summary>
/// The names that begin as the word before the cursor does, in upper or lower case, the likeliest first. The one that is chosen
/// replaces the code from <paramref name="Start"/> to the cursor.
/// </summary>
internal sealed record Completions(int Start, IReadOnlyList<Completion> Items);

/// <summary>One overload of a call, as plain text.</summary>
internal sealed record Signature(
    string Label, string Documentation, IReadOnlyList<(string Label, string Documentation)> Parameters);

/// <summary>The overloads of the call around the cursor; none outside a call.</summary>
internal sealed record SignatureHelp(IReadOnlyList<Signature> Overloads, int ActiveOverload, int ActiveParameter);

/// <summary>
/// Runs C# cell by cell, each cell seeing the variables of those before. It is all that the REPL and notebooks know of
/// .NET Interactive.
/// </summary>
/// <remarks>
/// Any thread may call, and calls wait for each other unless they say otherwise. A position is an index into the code.
/// </remarks>
internal interface ICellEngine : IDisposable
{
    /// <inheritdoc cref="InteractiveEngine(string, bool)"/>
    static ICellEngine Start(string folder, bool optimised) => new InteractiveEngine(folder, optimised);

    /// <summary>Never throws for a fault of the code. What the code prints goes to <see cref="Console"/>.</summary>
    /// <param name="code">As in a script. Lines <c>#help WORD</c> are answered once the rest has run.</param>
    /// <param name="name">What errors call it, such as "cell 3".</param>
    /// <param name="context">
    /// Its observer gets the compiler's warnings too. Cancelling ends a run at the end of a turn, and keeps every variable.
    /// </param>
    CellResult Execute(string code, string name, RunContext context);

    /// <summary>Compiles cells as they would run next, and runs none.</summary>
    CellSurvey Survey(IEnumerable<(string Code, string Name)> cells);

    /// <summary>Tells what a cell's code threw elsewhere, as on a thread of its own. It waits for no other call.</summary>
    /// <param name="thrown">The exception.</param>
    /// <param name="path">What to name if no cell is on its stack.</param>
    StudyOutcome Describe(Exception thrown, string path);

    Completions Complete(string code, int position);

    /// <summary>The declaration and documentation of the name at the position, as plain text; null if there is none.</summary>
    string? Inspect(string code, int position);

    SignatureHelp Signatures(string code, int position);

    /// <summary>False if more lines must follow, as after an open brace. It waits for no other call.</summary>
    bool IsComplete(string code);
}
