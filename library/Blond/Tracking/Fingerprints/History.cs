using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>A running hash of all that has gone into a simulation.</summary>
/// <remarks>It stands for the simulation's state in the fingerprint of other work.</remarks>
internal sealed class History
{
    // A recorded table may be kept long after its simulation, so a history refers to nothing that is large.
    private static readonly ConditionalWeakTable<object, Tuple<History, string>> Owners = [];

    private readonly Lock gate = new();

    // Sorted, and kept apart from the steps: a resumed simulation learns of its inputs all at once, and must get the same hash.
    private readonly SortedSet<string> inputs = new(StringComparer.Ordinal);
    private string steps = "";

    /// <summary>How many steps it has had.</summary>
    public long Length { get; private set; }

    public string Hash
    {
        get
        {
            lock (gate)
            {
                return Fact.HashOf([steps, .. inputs]);
            }
        }
    }

    /// <summary>The first input that cannot be known, if the simulation has had any.</summary>
    public KeyValuePair<string, Fact>? Unknown { get; private set; }

    /// <summary>The history behind a simulation, a beam or a recorded table, and the role given to <see cref="StandFor"/>.</summary>
    /// <returns>Null for any other object.</returns>
    public static Tuple<History, string>? Of(object value)
    {
        var canHaveHistory = value is Simulation or TwoBeams or Beam or Table;
        return canHaveHistory && Owners.TryGetValue(value, out var owner) ? owner : null;
    }

    /// <summary>Lets fingerprints know an object by this history. Its role, such as "the beam", is for messages.</summary>
    public void StandFor(object value, string role) => Owners.Add(value, Tuple.Create(this, role));

    /// <param name="step">Such as a call with its arguments.</param>
    /// <param name="facts">What has come into reach with it.</param>
    public void Add(string step, Fingerprint? facts = null)
    {
        lock (gate)
        {
            steps = Fact.HashOf(steps, step, facts?.Hash);
            Length++;
            foreach (var entry in facts?.Facts.Where(entry => entry.Value.IsUnknown) ?? [])
            {
                Unknown ??= entry;
            }
        }
    }

    public void AddInput(StudyInput input, string hash)
    {
        lock (gate)
        {
            inputs.Add($"{input} {hash}");
            Length++;
        }
    }

    public void AddUnknown(string phrase, string remedy)
    {
        var facts = new Fingerprint();
        facts.Set(phrase, new Fact(remedy) { Kind = FactKind.Unknown });
        Add(phrase, facts);
    }
}
