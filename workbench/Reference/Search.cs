using System.Text.RegularExpressions;

namespace Blond.Workbench.Reference;

/// <summary>Finds entries by their names, and by the words of their documentation.</summary>
internal static partial class Search
{
    /// <summary>A shorter word must match in full, or "IBS" and "HOM" would find whatever begins alike.</summary>
    private const int ShortestPrefix = 4;

    private const double LeastLikeness = 0.55;

    private static readonly string[] Fillers = ["a", "an", "and", "do", "for", "how", "i", "in", "is", "of", "the", "to", "what"];

    private static readonly Lazy<Indexed[]> Index = new(() => [.. Catalogue.Entries.Select(entry => new Indexed(entry))]);

    /// <summary>The entries of the one name that the text stands for, such as "ring", "Plot.Line" or "GeV"; otherwise none.</summary>
    public static Entry[] Named(string text)
    {
        Func<Entry, bool>[] rules =
        [
            entry => entry.Name.Equals(text, StringComparison.Ordinal),
            entry => entry.Name.Equals(text, StringComparison.OrdinalIgnoreCase),
            entry => entry.Word.Equals(text, StringComparison.Ordinal),
            entry => entry.Word.Equals(text, StringComparison.OrdinalIgnoreCase),
        ];
        var found = rules.Select(rule => Catalogue.Entries.Where(rule).ToArray()).FirstOrDefault(entries => entries.Length > 0) ?? [];
        return found.DistinctBy(entry => entry.Name).Count() == 1 ? found : [];
    }

    /// <summary>The entries that have all the words of the text, the best first, with one entry for each name.</summary>
    public static Entry[] WithAllWords(string text) => Ranked(Terms(text), needsAll: true);

    /// <summary>The entries that have any word of the text, those with the most words first.</summary>
    public static Entry[] WithAnyWord(string text) => Ranked(Terms(text), needsAll: false);

    /// <summary>Known words that are spelled nearly like a word of the text, the nearest first.</summary>
    public static string[] SimilarWords(string text)
    {
        var pairsOfTerms = Terms(text).Select(LetterPairs).ToArray();
        double Likeness(string word)
        {
            // Dice's coefficient: the share of their pairs of neighbouring letters that two words have in common.
            var own = LetterPairs(word);
            return pairsOfTerms.Select(pairs => 2.0 * pairs.Count(own.Contains) / (pairs.Count + own.Count)).DefaultIfEmpty().Max();
        }

        var known = Index.Value.SelectMany(indexed => indexed.NameWords.Concat(indexed.TextWords)).Distinct();
        return [.. known.Where(word => word.Length > 1 && Likeness(word) >= LeastLikeness).OrderByDescending(Likeness)];
    }

    private static Entry[] Ranked(string[] terms, bool needsAll)
    {
        var ranked = Index.Value
            .Where(indexed => terms.Any(indexed.Mentions) && (!needsAll || terms.All(indexed.Has)))
            .OrderByDescending(indexed => terms.Count(indexed.Has))
            .ThenByDescending(indexed => indexed.Score(terms));
        return [.. ranked.Select(indexed => indexed.Entry).DistinctBy(entry => entry.Name)];
    }

    private static string[] Terms(string text) => [.. Words(text).Except(Fillers).Select(WithoutPlural)];

    private static string WithoutPlural(string word) => word.Length >= ShortestPrefix && word is [.., not 's', 's'] ? word[..^1] : word;

    // Haïssinski is mostly typed without his dots.
    private static IEnumerable<string> Words(string text) =>
        Word().Matches(text).Select(word => word.Value.ToLowerInvariant().Replace('ï', 'i'));

    private static bool Fits(string word, string term) =>
        term.Length >= ShortestPrefix ? word.StartsWith(term, StringComparison.Ordinal) : WithoutPlural(word) == term;

    private static HashSet<(char, char)> LetterPairs(string word) => [.. $" {word}".Zip($"{word} ")];

    [GeneratedRegex(@"[\p{L}\p{Nd}]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex InnerCapital();

    /// <summary>An entry with its words, in lower case.</summary>
    private sealed class Indexed
    {
        private readonly string[] ownerWords;
        private readonly string prose;

        public Indexed(Entry entry)
        {
            Entry = entry;
            NameWords = WordsOfName(entry.Word);
            ownerWords = WordsOfName(entry.Owner);
            var text = string.Join(' ', [entry.Comment.Paragraph, .. entry.Comment.Details, .. entry.Parameters]);
            prose = string.Join(' ', Words(text));

            // "Multi-turn" is also found as "multiturn".
            TextWords = [.. prose.Split(' ').Union(Words(text.Replace("-", "", StringComparison.Ordinal)))];
        }

        public Entry Entry { get; }

        public string[] NameWords { get; }

        public string[] TextWords { get; }

        /// <summary>Whether the entry's own name or text has the term.</summary>
        public bool Mentions(string term) => IsIn(NameWords, term) || IsIn(TextWords, term);

        /// <summary>The owner's name counts too, so that "bucket area" finds Bucket.Area.</summary>
        public bool Has(string term) => Mentions(term) || IsIn(ownerWords, term);

        /// <summary>Names count more than texts, words side by side more than scattered words, and types more than members.</summary>
        public int Score(string[] terms)
        {
            var ofName = 3 * terms.Count(term => IsIn(NameWords, term)) + terms.Count(term => IsIn(ownerWords, term));
            var ofPhrase = prose.Contains(string.Join(' ', terms), StringComparison.Ordinal) ? 2 * terms.Length : 0;
            var ofKind = Entry.Kind switch
            {
                EntryKind.Type => 2,
                EntryKind.Warning => -2,
                _ => 0,
            };
            return ofName + ofPhrase + ofKind;
        }

        private static bool IsIn(string[] words, string term) => words.Any(word => Fits(word, term));

        /// <summary>Makes "spacecharge", "space" and "charge" of "SpaceCharge".</summary>
        private static string[] WordsOfName(string name) => [.. Words($"{name} {InnerCapital().Replace(name, " ")}").Distinct()];
    }
}
