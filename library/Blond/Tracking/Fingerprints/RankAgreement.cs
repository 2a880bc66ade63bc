namespace Blond;

/// <summary>Makes sure that the ranks which share a beam all describe the same simulation.</summary>
/// <remarks>Actions and probes may differ between ranks, as when only one writes a log. They reach the beam only through <c>Set</c>, <c>SetCoordinates</c> and <c>Inject</c>.</remarks>
internal sealed class RankAgreement
{
    private const string Remedy = "Look for a value that comes from the clock, an unseeded Random, the environment, or a file that differs between the nodes.";

    // The nodes of a cluster may round the last digits differently.
    private static readonly Strictness BetweenNodes = new(AllowsRounding: true, HasSameSource: false);

    private readonly IRanks ranks;
    private readonly ReachWatch watch;

    public RankAgreement(IRanks ranks, DescribedValues description, History? own)
    {
        this.ranks = ranks;
        watch = new ReachWatch(own);
        RequireSame(description);
    }

    /// <summary>Refuses, on every rank, fingerprints that are not the same on all.</summary>
    /// <param name="ranks">All must call it.</param>
    /// <param name="fingerprint">This rank's.</param>
    /// <param name="subject">What it is the fingerprint of, such as "beams".</param>
    public static void Require(IRanks ranks, Fingerprint fingerprint, string subject)
    {
        var hash = Convert.ToInt64(fingerprint.Hash[..15], fromBase: 16);
        Span<long> extremes = [hash, -hash];
        ranks.Max(extremes);
        if (extremes[0] == -extremes[1])
        {
            return;
        }

        using var written = new MemoryStream();
        Fingerprint.Kept(new StateStream(written, isRestoring: false), fingerprint);
        using var received = new MemoryStream(ranks.Gather<byte>(ranks.Rank == 0 ? written.ToArray() : []));
        var ofFirst = Fingerprint.Kept(new StateStream(received, isRestoring: true), null);

        var onlyHere = fingerprint.Facts.Keys.Except(ofFirst.Facts.Keys).Select(name => $"{name} is new");
        var differences = Fingerprint.Join(fingerprint.Differences(ofFirst, BetweenNodes)) ?? Fingerprint.Join(onlyHere);
        if (ranks.FirstText(differences is null ? null : Invariant($"On rank {ranks.Rank}, compared with rank 0: {differences}")) is { } found)
        {
            throw new InputException($"The ranks describe different {subject}. {found}. {Remedy}");
        }
    }

    /// <summary>For the ring and the bunches, and for bunches or coordinates that are given later.</summary>
    public void RequireSame(DescribedValues description)
    {
        var facts = new Fingerprint(description.Values.Facts);
        facts.Update(watch.Update(description.Parts) ?? new Fingerprint());
        Require(ranks, facts, "simulations");

        // An element may draw for each particle, but a curve or a distribution must give every rank the same.
        var common = new Reach(description.Parts.Where(part => part.Value is not IElement));
        foreach (var chance in common.Fingerprint.Facts.Where(entry => entry.Value.Kind == FactKind.Chance))
        {
            throw new InputException($"The ranks would describe different simulations, since {Fingerprint.Phrase(chance)}.");
        }
    }

    /// <summary>For the variables that the script has changed since the last run.</summary>
    public void BeforeRun()
    {
        if (watch.Parts.Count > 0)
        {
            Require(ranks, watch.Update() ?? new Fingerprint(), "simulations");
        }
    }

    /// <summary>What an element has counted during the run is this rank's own.</summary>
    public void AfterRun() => watch.Update();

    /// <summary>An action may turn a knob in every turn, so this allocates nothing unless it refuses.</summary>
    public void RequireSameKnob(string name, double value)
    {
        var letters = 0L;
        foreach (var letter in name)
        {
            letters = (31 * letters + letter) % int.MaxValue;
        }

        var bits = BitConverter.DoubleToInt64Bits(value);
        Span<long> extremes = [bits, ~bits, letters, ~letters];
        ranks.Max(extremes);
        if (extremes[0] != ~extremes[1] || extremes[2] != ~extremes[3])
        {
            Require(ranks, new Fingerprint([KeyValuePair.Create($"the value for Set(\"{name}\")", new Fact("", value))]), "simulations");
        }
    }
}
