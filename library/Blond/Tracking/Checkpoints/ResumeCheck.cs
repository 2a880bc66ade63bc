namespace Blond;

/// <summary>Compares a resuming simulation with the one that wrote its checkpoint, call by call, and refuses what has changed.</summary>
/// <remarks>Rank 0 decides for all ranks. It wrote the checkpoint, and the other ranks' actions may differ from its own.</remarks>
internal sealed class ResumeCheck
{
    private readonly ISimulationFolder folder;
    private readonly Dependencies dependencies;
    private readonly IRanks? ranks;
    private readonly string file;
    private readonly Origin? storedOrigin;
    private readonly Strictness strictness;

    /// <summary>The stored facts, as they stood at the call that was compared last.</summary>
    private readonly Fingerprint storedFacts;

    /// <summary>The differences that <c>--reuse</c> has let pass.</summary>
    private readonly List<string> vouched = [];

    /// <summary>Checks what is known before the first call.</summary>
    /// <exception cref="InputException">The checkpoint belongs to another simulation.</exception>
    public ResumeCheck(
        ISimulationFolder folder,
        Dependencies dependencies,
        IRanks? ranks,
        StoredDescription description,
        Checkpoint checkpoint,
        ResumePoint point)
    {
        this.folder = folder;
        this.dependencies = dependencies;
        this.ranks = ranks;
        file = checkpoint.Name;
        storedOrigin = point.Origin;
        storedFacts = new Fingerprint(point.AtStart.Facts);
        if (storedOrigin is null)
        {
            // Format 1 has no fingerprint, so only the descriptions can be compared.
            var present = description.Until(checkpoint.Head.Time);
            var stored = checkpoint.Description;
            ChangedPaths = StoredDescription.ChangedPaths(present, stored);
            Judge([.. ChangedPaths.Select(path => $"{path} {present.Facts[path].Against(stored.Facts[path])}")]);
            return;
        }

        strictness = Strictness.Between(folder.Origin, storedOrigin);
        ChangedPaths = [.. description.Described.Values.NamesThatDiffer(storedFacts, strictness)];
        CompareStart(point);
    }

    /// <summary>The paths of the values in the ring, the bunches and the options that differ, as <c>--reuse</c> allows.</summary>
    public IReadOnlyList<string> ChangedPaths { get; }

    /// <summary>The first difference that <c>--reuse</c> has let pass; null if there was none.</summary>
    public string? Vouched => vouched.FirstOrDefault();

    /// <summary>Whether the checkpoint has no fingerprint. State that it lacks then shows only once the run has gone on.</summary>
    public bool IsOfFormat1 => storedOrigin is null;

    /// <param name="call">As the script makes it now.</param>
    /// <param name="earlier">As it is stored.</param>
    /// <param name="argument">What the call hands over, if anything.</param>
    public void Compare(Call call, Call earlier, DescribedValues? argument)
    {
        if (IsOfFormat1)
        {
            CompareInFormat1(call, earlier, argument);
            return;
        }

        if (argument is null && !dependencies.HasCode)
        {
            return;
        }

        var newNow = call.Facts ?? new Fingerprint();
        var newThen = earlier.Facts ?? new Fingerprint();
        storedFacts.Update(newThen);
        string[] names = [.. newNow.Facts.Keys.Union(newThen.Facts.Keys)];
        var differences = dependencies.Present.Differences(storedFacts, strictness, among: names);
        differences.AddRange(Unknowns(newNow));
        Judge(differences);
    }

    /// <summary>For the last call, when all the code that takes part is known.</summary>
    public void Finish()
    {
        if (IsOfFormat1 && dependencies.HasCode)
        {
            var assignments = dependencies.VariablesAssigned
                .Select(name => $"its code assigns to {name}, which that checkpoint does not hold");
            Judge([.. folder.SourceDifferences(), .. dependencies.Present.Unknowns, .. assignments]);
        }

        if (Vouched is not null)
        {
            var differences = string.Join("; ", vouched.Distinct());
            folder.Vouch($"{folder.Title} goes on from {file}, as --reuse allows, although {differences}.");
            dependencies.History.AddUnknown("--reuse has vouched for a checkpoint", "track it from its start");
        }
    }

    private void CompareStart(ResumePoint point)
    {
        var differences = dependencies.AtStart.Differences(storedFacts, strictness);
        differences.AddRange(Unknowns(dependencies.AtStart));
        foreach (var (input, storedHash) in point.Inputs)
        {
            if (dependencies.Consult(input) != storedHash)
            {
                differences.Add($"{input} has changed");
            }
        }

        if (point.Vouched.Length > 0 && differences.Count == 0)
        {
            differences.Add($"an earlier run went on with --reuse although {point.Vouched}");
            vouched.Add(point.Vouched);
        }

        Judge(differences);
    }

    /// <summary>Format 1 stored one number for a call's argument, which can be made again only if that has no code of the user's.</summary>
    private void CompareInFormat1(Call call, Call earlier, DescribedValues? argument)
    {
        if (!call.HasDescription || argument is null || argument.Parts.Count > 0)
        {
            return;
        }

        var present = earlier.Arguments with { Number = StoredDescription.DigestInFormat1(argument) };
        if (!present.MatchesWithinRounding(earlier.Arguments))
        {
            Judge([$"{call} has other arguments"]);
        }
    }

    /// <summary>The inputs that cannot be compared, unless this very run wrote the checkpoint.</summary>
    /// <remarks>The jobs of one submission count as one run, which is stopped and started again.</remarks>
    private IEnumerable<string> Unknowns(Fingerprint facts) => storedOrigin!.Run == folder.Origin.Run ? [] : facts.Unknowns;

    /// <summary>Refuses the checkpoint if there are differences, unless <c>--reuse</c> lets them pass.</summary>
    private void Judge(List<string> differences)
    {
        var found = Fingerprint.Join(differences);
        if (ranks is not null)
        {
            found = ranks.FirstText(ranks.Rank == 0 ? found : null);
        }

        if (found is null)
        {
            return;
        }

        if (!folder.Reuses)
        {
            throw folder.Refusal($"{folder.Title} is not the one that {file} holds, or may not be: {found}.", canBeVouchedFor: true);
        }

        vouched.Add(found);
    }
}
