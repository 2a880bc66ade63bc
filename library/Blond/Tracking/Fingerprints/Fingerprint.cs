namespace Blond;

/// <summary>How strictly two fingerprints are compared.</summary>
/// <param name="AllowsRounding">Whether numbers may differ in their last digits.</param>
/// <param name="HasSameSource">Whether both come from one source text, which <c>--debug</c> compiles into other code.</param>
internal readonly record struct Strictness(bool AllowsRounding, bool HasSameSource)
{
    public static Strictness Between(Origin present, Origin stored) =>
        new(present.Arithmetic != stored.Arithmetic, present.Source == stored.Source);

    public bool Accepts(Fact present, Fact stored)
    {
        if (present == stored || present.Kind != stored.Kind)
        {
            return present == stored;
        }

        return present.Kind switch
        {
            FactKind.Code => present.Hash == stored.Hash || (HasSameSource && present.Number == stored.Number),
            FactKind.Numbers => AllowsRounding && present.MatchesWithinRounding(stored),
            _ => AllowsRounding && present.Hash == stored.Hash && present.MatchesWithinRounding(stored),
        };
    }
}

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
    public string Hash => Fact.HashOf(facts.SelectMany(entry => new[]
    {
        entry.Key,
        entry.Value.Text,
        entry.Value.Hash,
        entry.Value.Kind == FactKind.Code ? null : Invariant($"{entry.Value.Number}"),
    }));

    /// <summary>The first few of some phrases, for a message; null if there are none.</summary>
    public static string? Join(IEnumerable<string> phrases)
    {
        string[] all = [.. phrases.Distinct()];
        var rest = all.Length > MostNamed ? $"; and {Format.Count(all.Length - MostNamed, "more difference")}" : "";
        return all.Length == 0 ? null : string.Join("; ", all.Take(MostNamed)) + rest;
    }

    public static string Phrase(KeyValuePair<string, Fact> unknown) => $"{unknown.Key} ({unknown.Value.Text})";

    public static Fingerprint Kept(StateStream state, Fingerprint? fingerprint) => new(state.KeptList(
        [.. fingerprint?.facts ?? []],
        (KeyValuePair<string, Fact> entry) => new(state.Kept(entry.Key ?? ""), entry.Value.KeptWhole(state))));

    public void Set(string name, Fact fact) => facts[name] = fact;

    /// <summary>Takes the other's facts, in place of those with the same names.</summary>
    public void Update(Fingerprint other)
    {
        foreach (var (name, fact) in other.facts)
        {
            facts[name] = fact;
        }
    }

    /// <summary>The facts that <paramref name="earlier"/> lacks, or has otherwise.</summary>
    public Fingerprint Since(Fingerprint earlier) =>
        new(facts.Where(entry => !earlier.facts.TryGetValue(entry.Key, out var before) || before != entry.Value));

    /// <summary>The names under which both have a fact, and not the same.</summary>
    public IEnumerable<string> NamesThatDiffer(Fingerprint stored, Strictness strictness, IEnumerable<string>? among = null) =>
        from name in among ?? facts.Keys
        where facts.ContainsKey(name) && stored.facts.ContainsKey(name) && !strictness.Accepts(facts[name], stored.facts[name])
        select name;

    /// <summary>A phrase for each way in which this differs from a stored one.</summary>
    /// <remarks>
    /// A fact that only this one has is no difference: it lies below a count, a type or code that differs, or a later version has added it.
    /// One that only the stored one has is a difference, so that renaming a value cannot switch its comparison off.
    /// </remarks>
    /// <param name="stored">The other one.</param>
    /// <param name="strictness">What counts as equal.</param>
    /// <param name="among">The names to compare; by default all.</param>
    public List<string> Differences(Fingerprint stored, Strictness strictness, IReadOnlyCollection<string>? among = null)
    {
        List<string> found = [.. NamesThatDiffer(stored, strictness, among).Select(name => $"{name} {facts[name].Against(stored.facts[name])}")];
        if (found.Count == 0 && !(strictness.HasSameSource && !strictness.AllowsRounding))
        {
            var gone = (among ?? stored.facts.Keys).Where(name => stored.facts.ContainsKey(name) && !facts.ContainsKey(name));
            found.AddRange(gone.Select(name => $"{name} is no longer there"));
        }

        return found;
    }
}
