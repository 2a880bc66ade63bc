namespace Blond;

/// <summary>Compares a resuming simulation with the one that wrote its checkpoint, call by call, and refuses what has changed.</summary>
/// <remarks>Among ranks the first decides for all. It wrote the checkpoint, and the others' actions may differ from its own.</remarks>
internal sealed class ResumeCheck
{
    private readonly ISimulationFolder folder;
    private readonly Dependencies dependencies;
    private readonly IRanks? ranks;
    private readonly string file;
    private readonly Origin? storedOrigin;
    private readonly Strictness strictness;
    private readonly Fingerprint stored;
    private readonly List<string> vouched = [];

    /// <summary>Checks what is known before the first call.</summary>
    /// <exception cref="InputException">The simulation is another one.</exception>
    public ResumeCheck(ISimulationFolder folder, Dependencies dependencies, IRanks? ranks, StoredDescription description, Checkpoint checkpoint, ResumePoint point)
    {
        this.folder = folder;
        this.dependencies = dependencies;
        this.ranks = ranks;
        file = checkpoint.Name;
        storedOrigin = point.Origin;
        stored = new Fingerprint(point.AtStart.Facts);
        if (storedOrigin is null)
        {
            var present = description.Until(checkpoint.Head.Time);
            ChangedPaths = StoredDescription.ChangedPaths(present, checkpoint.Description);
            Judge([.. ChangedPaths.Select(path => $"{path} {present.Facts[path].Against(checkpoint.Description.Facts[path])}")]);
            return;
        }

        strictness = Strictness.Between(folder.Origin, storedOrigin);
        ChangedPaths = [.. description.Described.Values.NamesThatDiffer(stored, strictness)];
        List<string> differences = [.. dependencies.AtStart.Differences(stored, strictness), .. Unknowns(dependencies.AtStart)];
        differences.AddRange(point.Inputs.Where(read => dependencies.Consult(read.Input) != read.Hash).Select(read => $"{read.Input} has changed"));
        if (point.Vouched.Length > 0 && differences.Count == 0)
        {
            differences.Add($"an earlier run went on with --reuse although {point.Vouched}");
            vouched.Add(point.Vouched);
        }

        Judge(differences);
    }

    /// <summary>The values of the ring, the bunches and the options that differ, as <c>--reuse</c> allows.</summary>
    public IReadOnlyList<string> ChangedPaths { get; }

    /// <summary>The first difference that <c>--reuse</c> has let pass; null if there was none.</summary>
    public string? Vouched => vouched.FirstOrDefault();

    /// <summary>Whether the checkpoint has no fingerprint, so that state which it lacks shows only once the run has gone on.</summary>
    public bool IsOfFormat1 => storedOrigin is null;

    /// <param name="call">As the script makes it now.</param>
    /// <param name="earlier">As it is stored.</param>
    /// <param name="argument">What the call hands over, if anything.</param>
    public void Compare(Call call, Call earlier, DescribedValues? argument)
    {
        if (IsOfFormat1)
        {
            var isComparable = call.HasDescription && argument is { Parts.Count: 0 };
            if (isComparable && !(earlier.Arguments with { Number = StoredDescription.DigestInFormat1(argument!) }).MatchesWithinRounding(earlier.Arguments))
            {
                Judge([$"{call} has other arguments"]);
            }
        }
        else if (argument is not null || dependencies.HasCode)
        {
            var (now, then) = (call.Facts ?? new Fingerprint(), earlier.Facts ?? new Fingerprint());
            stored.Update(then);
            Judge([.. dependencies.Present.Differences(stored, strictness, among: [.. now.Facts.Keys.Union(then.Facts.Keys)]), .. Unknowns(now)]);
        }
    }

    /// <summary>For the last call, when all the code that takes part is known.</summary>
    public void Finish()
    {
        if (IsOfFormat1 && dependencies.HasCode)
        {
            var assigned = dependencies.VariablesAssigned.Select(name => $"its code assigns to {name}, which that checkpoint does not hold");
            Judge([.. folder.SourceDifferences(), .. dependencies.Present.Unknowns, .. assigned]);
        }

        if (Vouched is not null)
        {
            folder.Vouch($"{folder.Title} goes on from {file}, as --reuse allows, although {string.Join("; ", vouched.Distinct())}.");
            dependencies.History.AddUnknown("--reuse has vouched for a checkpoint", "track it from its start");
        }
    }

    // The jobs of one submission are one run, which is stopped and started again.
    private IEnumerable<string> Unknowns(Fingerprint facts) => storedOrigin!.Run == folder.Origin.Run ? [] : facts.Unknowns;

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
