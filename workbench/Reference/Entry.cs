using Microsoft.CodeAnalysis;

namespace Blond.Workbench.Reference;

internal enum EntryKind
{
    Type,
    Constructor,
    Member,
    Warning,
}

/// <summary>A public name, or a warning's code, with its documentation. Each overload has an entry of its own.</summary>
/// <param name="Kind">What the name stands for.</param>
/// <param name="Owner">The type that it is, or that a script reaches it through. Empty for a warning.</param>
/// <param name="Word">The name without its owner, such as "Ring", "Line" or "wake-cut". A constructor has its type's name.</param>
/// <param name="Comment">Its documentation.</param>
/// <param name="Usage">How a script writes it, with its parameters and its type. Worked out only for what is shown.</param>
/// <param name="Symbol">Its declaration. Null for a warning.</param>
internal sealed record Entry(EntryKind Kind, string Owner, string Word, Comment Comment, Lazy<string> Usage, ISymbol? Symbol = null)
{
    /// <summary>The names of its parameters.</summary>
    public IReadOnlyList<string> Parameters { get; init; } = [];

    /// <summary>Such as "Ring", "Plot.Line" or "wake-cut".</summary>
    public string Name => Kind == EntryKind.Member ? $"{Owner}.{Word}" : Word;
}

/// <summary>A documentation comment. Each text is one line of plain text, with code between backticks.</summary>
/// <param name="Summary">What the name means; the cause of a warning.</param>
/// <param name="Remarks">What else there is to know; the cure of a warning. May be empty.</param>
/// <param name="Details">The parameters, the result and the refusals, each beginning with what it is about.</param>
internal sealed record Comment(string Summary, string Remarks, IReadOnlyList<string> Details)
{
    /// <summary>The summary and the remarks as one paragraph.</summary>
    public string Paragraph => $"{Summary} {Remarks}".Trim();
}
