namespace Blond;

/// <summary>A file's path and lines, from which every refusal is worded. A binary file has no lines, and counts rows instead.</summary>
internal sealed record Source(string Path, TextLines Lines)
{
    private const int LinesShown = 6, CharactersShown = 140;

    /// <summary>A binary file.</summary>
    public Source(string path)
        : this(path, TextLines.None)
    {
    }

    /// <summary>A refusal of the whole file, with its first lines. <paramref name="predicate"/> goes on from the file's name, and ends with the remedy.</summary>
    public InputException Refuse(string predicate)
    {
        string[] shown = [.. Enumerable.Range(1, Lines.Count).Where(line => Lines[line - 1].Trim().Length > 0).Take(LinesShown).Select(Quote)];
        return new($"{Path} {predicate}{(shown.Length == 0 ? "" : "\nThe file begins:")}{string.Concat(shown)}");
    }

    /// <summary>A refusal of one line, which is quoted.</summary>
    public InputException RefuseLine(int line, string predicate, string remedy)
    {
        if (Lines.Count == 0)
        {
            return new($"{Path}, {Place(line)}, {predicate} {remedy}");
        }

        var encoding = TextDecoding.HasUndecodable(Lines[line - 1])
            ? $"The line has a character that is not UTF-8. {TextDecoding.Remedy} "
            : "";
        return new($"{Path}, {Place(line)}, {predicate} {encoding}{remedy}".TrimEnd() + Quote(line));
    }

    /// <summary>How to read either of two tables, of which the first ends at <paramref name="lastLine"/>.</summary>
    public static string TwoTablesRemedy(int lastLine) =>
        Invariant($"Read the first table with lastLine: {lastLine}, or what follows it with skipLines: {lastLine}.");

    public string Place(int line) => Invariant($"{(Lines.Count == 0 ? "row" : "line")} {line}");

    /// <summary>Without a host it goes to standard error, since what is read has no list of warnings to look at.</summary>
    public void Warn(WarningCode code, string predicate) =>
        RunContext.Current.WarnOrPrint(new Warning(code, $"{System.IO.Path.GetFileName(Path)} {predicate}"));

    /// <summary>A file's text, made short and harmless for a terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Take(CharactersShown).Select(letter => char.IsControl(letter) && letter != '\t' ? '?' : letter)) + (text.Length > CharactersShown ? "…" : "");

    private string Quote(int line) => Invariant($"\n{line,5} | {Printable(Lines[line - 1].TrimEnd())}");
}
