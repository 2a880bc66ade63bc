namespace Blond;

/// <summary>All that can reach a piece of work: its descriptions, the code that it can call, and the values that this code reads.</summary>
/// <remarks>Each fact has a name by which a message can say what changed, such as <c>Ring.Stations[0].Rf[0].Voltage</c>.</remarks>
internal sealed class Fingerprint(IEnumerable<KeyValuePair<string, Fact>> initial)
{
    private const int MostNamed = 5;

    private readonly OrderedDictionary<string, Fact> facts = new(initial);

    public Fingerprint() : this([])
    {
    }

    public IReadOnlyDictionary<string, Fact> Facts => facts;

    /// <summary>A phrase for each input that cannot be known, with its remedy.</summary>
    public IEnumerable<string> Unknowns => facts.Where(entry => entry.Value.IsUnknown).Select(Phrase);

    /// <summary>Equal for two fingerprints exactly if they are equal in the strictest sense.</summary>
    public string Hash => Fact.HashOf(facts.SelectMany(TextsToHash));

    /// <summary>The first few of some phrases, for a message; null if there are none.</summary>
    public static string? Join(IEnumerable<string> phrases)
    {
        string[] all = [.. phrases.Distinct()];
        if (all.Length == 0)
        {
            return null;
        }

        var named = string.Join("; ", all.Take(MostNamed));
        return all.Length > MostNamed ? $"{named}; and {Format.Count(all.Length - MostNamed, "more difference")}" : named;
    }

    /// <summary>An unknown input for a message: its name, and its remedy in brackets.</summary>
    public static string Phrase(KeyValuePair<string, Fact> unknown) => $"{unknown.Key} ({unknown.Value.Text})";

    /// <summary>Saves or restores all of a fingerprint.</summary>
    public static Fingerprint Kept(StateStream state, Fingerprint? fingerprint) =>
        KeptEach(state, fingerprint, fact => fact.KeptWhole(state));

    /// <summary>Saves or restores the facts without their kinds and hashes, as a checkpoint's description has them.</summary>
    public static Fingerprint KeptTextsAndNumbers(StateStream state, Fingerprint fingerprint) =>
        KeptEach(state, fingerprint, fact => fact.Kept(state));

    public void Set(string name, Fact fact) => facts[name] = fact;

    /// <summary>Takes the other's facts, in place of those with the same names.</summary>
    public void Update(Fingerprint other)
    {
        foreach (var (name, fact) in other.facts)
        {
            facts[name] = fact;
        }
    }

    /// <summary>The facts that <paramref name="earlier"/> lacks, or has with another value.</summary>
    public Fingerprint Since(Fingerprint earlier)
    {
        var changes = new Fingerprint();
        foreach (var (name, fact) in facts)
        {
            if (!earlier.facts.TryGetValue(name, out var before) || before != fact)
            {
                changes.Set(name, fact);
            }
        }

        return changes;
    }

    /// <summary>The names under which both have a fact, and not the same.</summary>
    public IEnumerable<string> NamesThatDiffer(Fingerprint stored, Strictness strictness, IEnumerable<string>? among = null)
    {
        var names = among ?? facts.Keys;
        var inBoth = names.Where(name => facts.ContainsKey(name) && stored.facts.ContainsKey(name));
        return inBoth.Where(name => !strictness.Accepts(facts[name], stored.facts[name]));
    }

    /// <summary>A phrase for each way in which this differs from a stored one.</summary>
    /// <remarks>
    /// A fact that the stored fingerprint lacks is no difference. Either a later version of the library has added it,
    /// or it lies below a count, a type or code that differs and is reported itself.
    /// A fact that only the stored fingerprint has is a difference, so that renaming a value cannot switch its comparison off.
    /// </remarks>
    /// <param name="stored">The other one.</param>
    /// <param name="strictness">What counts as equal.</param>
    /// <param name="among">The names to compare; by default all.</param>
    public List<string> Differences(Fingerprint stored, Strictness strictness, IReadOnlyCollection<string>? among = null)
    {
        var differing = NamesThatDiffer(stored, strictness, among);
        List<string> found = [.. differing.Select(name => $"{name} {facts[name].Against(stored.facts[name])}")];

        // With one source text and one version of the tool, nothing can have been renamed.
        var hasSameSourceAndTool = strictness.HasSameSource && !strictness.AllowsRounding;
        if (found.Count == 0 && !hasSameSourceAndTool)
        {
            var names = among ?? stored.facts.Keys;
            var gone = names.Where(name => stored.facts.ContainsKey(name) && !facts.ContainsKey(name));
            found.AddRange(gone.Select(name => $"{name} is no longer there"));
        }

        return found;
    }

    private static string?[] TextsToHash(KeyValuePair<string, Fact> entry)
    {
        var (name, fact) = entry;

        // The number of code is only its place in the source file, which an edit elsewhere can change.
        var number = fact.Kind == FactKind.Code ? null : Invariant($"{fact.Number}");
        return [name, fact.Text, fact.Hash, number];
    }

    private static Fingerprint KeptEach(StateStream state, Fingerprint? fingerprint, Func<Fact, Fact> keptFact)
    {
        KeyValuePair<string, Fact> KeptEntry(KeyValuePair<string, Fact> entry)
        {
            var name = state.Kept(entry.Key ?? "");
            var fact = keptFact(entry.Value);
            return KeyValuePair.Create(name, fact);
        }

        KeyValuePair<string, Fact>[] entries = [.. fingerprint?.facts ?? []];
        return new Fingerprint(state.KeptList(entries, KeptEntry));
    }
}
