using System.Text.RegularExpressions;

namespace Blond.Workbench.Reference;

/// <summary>What <c>blond-ws help</c> and <c>#help</c> answer, as plain text.</summary>
internal static partial class HelpText
{
    private const int MostDescribed = 10;
    private const int MostNamed = 25;
    private const int MostSuggested = 3;

    /// <param name="command">How help is called where the text is shown, such as "#help".</param>
    public static string Overview(string command)
    {
        var subjects = Subject.All.Select(subject => Item(subject.Title, Names(subject.Types)));
        return $"""
            {command} WORD searches all names, their documentation and the warnings. Try:

              {command} Resonator
              {command} multi-turn wake
              {command} too-few-particles

            {string.Join('\n', subjects)}
            """;
    }

    /// <summary>Explains a name in full, or else lists the entries that have the words.</summary>
    /// <param name="topic">A name, a warning's code, or any words.</param>
    /// <param name="explainOther">Explains a name that is not ours, such as a variable's. It gives null for an unknown name.</param>
    public static string On(string topic, Func<string, string?>? explainOther = null)
    {
        // A name may be copied with its quotes or its brackets, and a unit with its dot.
        topic = topic.Trim(' ', '"', '\'', '`', '.', ':', ';', '?', '(', ')');
        var named = Search.Named(topic);
        var found = Search.WithAllWords(topic);

        // A variable that is called "ring" goes before the type Ring.
        var isSpelledAsOurs = named.Any(entry => entry.Name == topic || entry.Word == topic);
        var explanation = isSpelledAsOurs ? null : explainOther?.Invoke(topic);
        if (explanation is not null)
        {
            return Paragraphs(explanation, List("See also", found));
        }

        if (named.Length > 0)
        {
            var name = named[0].Name;
            var others = found.Where(entry => entry.Name != name && entry.Owner != name);
            return Paragraphs(Explain(named), List("See also", [.. others]));
        }

        return found.Length > 0 ? Matches(found) : NoMatch(topic);
    }

    private static string Explain(Entry[] overloads)
    {
        if (overloads[0] is { Kind: EntryKind.Warning } warning)
        {
            return Item(warning.Usage.Value, warning.Comment.Summary, $"Cure: {warning.Comment.Remarks}");
        }

        if (overloads[0] is { Kind: EntryKind.Type } type)
        {
            var members = Catalogue.MembersOf(type).Select(member => Item(member.Usage.Value, member.Comment.Summary));
            var constructorDetails = overloads.Skip(1).SelectMany(constructor => constructor.Comment.Details);
            return Paragraphs(Item(type.Usage.Value, [type.Comment.Paragraph, .. constructorDetails]), string.Join('\n', members));
        }

        return string.Join('\n', overloads.Select(entry => Item(entry.Usage.Value, [entry.Comment.Paragraph, .. entry.Comment.Details])));
    }

    private static string Matches(Entry[] found)
    {
        // The members that implement one interface share their text.
        var groups = found.GroupBy(entry => entry.Comment.Paragraph).ToArray();
        var described = groups.Take(MostDescribed).Select(group => Item(Heading(group), group.Key));
        Entry[] rest = [.. groups.Skip(MostDescribed).SelectMany(group => group)];
        return Paragraphs(string.Join('\n', described), List("Further matches", rest));
    }

    private static string NoMatch(string topic)
    {
        var partial = Search.WithAnyWord(topic);
        if (partial.Length > 0)
        {
            return Paragraphs($"Nothing has all the words of \"{topic}\". These have some of them:", Matches(partial));
        }

        var similar = Search.SimilarWords(topic).Take(MostSuggested).ToArray();
        var advice = similar.Length > 0
            ? $"Similar words: {string.Join(", ", similar)}."
            : "Try another word, or the start of a word. The command blond-ws help lists the subjects.";
        return $"No name, documentation or warning has \"{topic}\". {advice}";
    }

    private static string List(string heading, Entry[] entries)
    {
        var more = entries.Length > MostNamed ? Invariant($", and {entries.Length - MostNamed} more") : "";
        return entries.Length == 0 ? "" : Item(heading, Names(entries.Take(MostNamed)) + more);
    }

    private static string Heading(IEnumerable<Entry> entries) =>
        entries.First() is { Kind: EntryKind.Warning } warning ? warning.Usage.Value : Names(entries);

    private static string Names(IEnumerable<Entry> entries) => string.Join(", ", entries.Select(entry => entry.Name));

    private static string Item(string heading, params IEnumerable<string> texts) =>
        Format.Tree(heading, texts.Select(text => string.Join('\n', Line().Matches(text).Select(line => line.Value))));

    private static string Paragraphs(params string[] texts) => string.Join("\n\n", texts.Where(text => text.Length > 0));

    // As many whole words as fit into 96 columns, or else one longer word.
    [GeneratedRegex(@"\S.{0,95}(?=\s|$)|\S+")]
    private static partial Regex Line();
}
