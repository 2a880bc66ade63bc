namespace Blond;

/// <summary>Makes sure that the ranks which share a beam all describe the same simulation.</summary>
/// <remarks>
/// Actions and probes may differ between ranks, as when only one rank writes a log.
/// They reach the beam only through <c>Set</c>, <c>SetCoordinates</c> and <c>Inject</c>, whose arguments are compared.
/// </remarks>
internal sealed class RankAgreement
{
    private const string Remedy =
        "Look for a value that comes from the clock, an unseeded Random, the environment, or a file that differs between the nodes.";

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
        // The largest of the negated hashes gives the smallest hash, so one exchange shows whether all are equal.
        var hash = Convert.ToInt64(fingerprint.Hash[..15], fromBase: 16);
        Span<long> extremes = [hash, -hash];
        ranks.Max(extremes);
        if (extremes[0] == -extremes[1])
        {
            return;
        }

        // The hashes also differ by rounding, which is allowed. So the facts are compared one by one.
        var ofFirst = OfFirstRank(ranks, fingerprint);
        var onlyHere = fingerprint.Facts.Keys.Except(ofFirst.Facts.Keys).Select(name => $"{name} is new");
        var differences = Fingerprint.Join(fingerprint.Differences(ofFirst, BetweenNodes)) ?? Fingerprint.Join(onlyHere);
        var foundHere = differences is null ? null : Invariant($"On rank {ranks.Rank}, compared with rank 0: {differences}");
        if (ranks.FirstText(foundHere) is { } found)
        {
            throw new InputException($"The ranks describe different {subject}. {found}. {Remedy}");
        }
    }

    /// <summary>Compares the ring and the bunches, or bunches or coordinates that are given later.</summary>
    public void RequireSame(DescribedValues description)
    {
        var facts = new Fingerprint(description.Values.Facts);
        facts.Update(watch.Update(description.Parts) ?? new Fingerprint());
        Require(ranks, facts, "simulations");

        // An element may draw for each particle, but a curve or a distribution must give every rank the same.
        var common = new Reach(description.Parts.Where(part => part.Value is not IElement));
        foreach (var entry in common.Fingerprint.Facts)
        {
            if (entry.Value.Kind == FactKind.Chance)
            {
                throw new InputException($"The ranks would describe different simulations, since {Fingerprint.Phrase(entry)}.");
            }
        }
    }

    /// <summary>Compares the variables that the script has changed since the last run.</summary>
    public void BeforeRun()
    {
        if (watch.Parts.Count > 0)
        {
            Require(ranks, watch.Update() ?? new Fingerprint(), "simulations");
        }
    }

    /// <summary>Passes over what changed during the run. What an element has counted there may differ between ranks.</summary>
    public void AfterRun() => watch.Update();

    /// <summary>Compares the arguments of <c>Set</c>.</summary>
    /// <remarks>An action may turn a knob in every turn, so this allocates nothing while the ranks agree.</remarks>
    public void RequireSameKnob(string name, double value)
    {
        // string.GetHashCode differs from one process to the next.
        var nameHash = 0L;
        foreach (var letter in name)
        {
            nameHash = (31 * nameHash + letter) % int.MaxValue;
        }

        // The largest complement gives the smallest value.
        var bits = BitConverter.DoubleToInt64Bits(value);
        Span<long> extremes = [bits, ~bits, nameHash, ~nameHash];
        ranks.Max(extremes);
        var hasSameValue = extremes[0] == ~extremes[1];
        var hasSameName = extremes[2] == ~extremes[3];
        if (!hasSameValue || !hasSameName)
        {
            var knob = new Fingerprint();
            knob.Set($"the value for Set(\"{name}\")", new Fact("", value));
            Require(ranks, knob, "simulations");
        }
    }

    /// <summary>The fingerprint that rank 0 has, on every rank. All must call it.</summary>
    private static Fingerprint OfFirstRank(IRanks ranks, Fingerprint own)
    {
        using var written = new MemoryStream();
        Fingerprint.Kept(new StateStream(written, isRestoring: false), own);
        var bytes = ranks.Gather<byte>(ranks.Rank == 0 ? written.ToArray() : []);

        using var received = new MemoryStream(bytes);
        return Fingerprint.Kept(new StateStream(received, isRestoring: true), null);
    }
}
