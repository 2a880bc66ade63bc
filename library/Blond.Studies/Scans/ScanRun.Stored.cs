namespace Blond;

// Decides which stored points count.
internal sealed partial class ScanRun
{
    private readonly Dictionary<string, string?> objections = [];
    private readonly Dictionary<string, string?> changedVariables = [];
    private bool hasExplained;

    /// <summary>Moves the points that are stored from <paramref name="missing"/> to the results.</summary>
    private void TakeStored(ScanStore store, HashSet<string> missing)
    {
        Take(store, missing, vouches: false);
        if (Settings.Reuse)
        {
            Take(store, missing, vouches: true);
        }

        if (missing.Count > 0 && !hasExplained && OwnSession is { } session)
        {
            hasExplained = true;
            ExplainMissing(store, missing, session);
        }
    }

    private void Take(ScanStore store, HashSet<string> missing, bool vouches)
    {
        foreach (var (folder, journals) in store.Sources().TakeWhile(_ => missing.Count > 0))
        {
            foreach (var journal in journals.Where(journal => vouches || Objection(folder, journals, journal) is null))
            {
                foreach (var result in journal.Results.Value.Where(result => missing.Contains(result.Hash)))
                {
                    // Other code may be the very remedy for an error.
                    var isWanted = vouches ? result.Row is not null : !result.Vouched;
                    if (isWanted && Fits(result) && ChangedInput(result) is null && ScanStore.HasTables(folder, result))
                    {
                        missing.Remove(result.Hash);
                        TakeOver(store, folder, journal.Heading, result with { Changes = ChangedByPoints(journals, journal) }, vouches);
                    }
                }
            }
        }
    }

    private void TakeOver(ScanStore store, string folder, ScanFingerprint stored, PointResult result, bool vouches)
    {
        // A point that is vouched for keeps its own fingerprint, and so still counts for the code that made it.
        var fingerprint = vouches ? stored : Fingerprint;
        if (folder != store.Folder || fingerprint.Hash != stored.Hash)
        {
            store.TakeTables(folder, result);
            store.Add(result, fingerprint);
        }

        Adopt(result with { Vouched = vouches });
    }

    /// <summary>Why the points of a journal are not this run's; null if they are.</summary>
    private string? Objection(string folder, StoredJournal[] journals, StoredJournal journal)
    {
        if (!objections.TryGetValue(journal.Path, out var objection))
        {
            var stored = journal.Heading;
            objection = Blond.Fingerprint.Join(stored is { Facts: not null, Origin: not null } ? Fingerprint.Differences(stored) : DifferencesOfFormat1(folder, stored));
            if (objection is null && stored.Origin?.Run != Settings.Origin!.Run && ChangedByPoints(journals, journal) is { } variable)
            {
                objection = $"its points change {variable}";
            }

            objections[journal.Path] = objection;
        }

        return objection;
    }

    private string? ChangedByPoints(StoredJournal[] journals, StoredJournal journal)
    {
        if (!changedVariables.TryGetValue(journal.Path, out var variable))
        {
            var alike = journals.Where(other => other.Heading.Hash == journal.Heading.Hash).SelectMany(other => other.Results.Value);
            changedVariables[journal.Path] = variable = alike.FirstOrDefault(result => result.Changes is not null)?.Changes;
        }

        return variable;
    }

    private List<string> DifferencesOfFormat1(string folder, ScanFingerprint stored)
    {
        if (Format1Record.Of(Path.GetDirectoryName(folder)!) is not { } record || !record.Scans.Contains(stored.Hash))
        {
            return ["the script that computed them is not stored with them"];
        }

        var assigned = reach.VariablesAssigned.Select(variable => $"its points assign to {variable}");
        return [.. OtherTool(record), .. Settings.CompareSource(record, StoredWorkKind.Scan), .. Fingerprint.Facts!.Unknowns, .. assigned];
    }

    private IEnumerable<string> OtherTool(Format1Record record)
    {
        // What has been corrected since this release shows in the script, and is found when that is compared.
        if (record.Release != "1.0.0")
        {
            yield return $"the tool's version is {Settings.Version}, but was {record.Release}";
        }

        if (record.Engine != Settings.Engine)
        {
            yield return $"the engine is {Settings.Engine}, but was {record.Engine}";
        }
    }

    private bool Fits(PointResult result) =>
        (result.Row is { } row ? rowShape.Fits(row) : !result.TryAgain) && result.Seed == planned[result.Hash].Seed;

    /// <summary>Names a file or a parameter that the point read, and that is no longer the same; null if there is none.</summary>
    private string? ChangedInput(PointResult result)
    {
        if (result.Inputs.FirstOrDefault(file => !Hashes.IsUnchanged(file)) is { } changed)
        {
            return $"the file {changed.Path} has changed";
        }

        // Format 1 kept a full path as it was given.
        bool IsSame(PointParameter parameter) => Owner.Study.Session?.Parameters.Setting(parameter.Name) is var setting
            && (setting == parameter.Setting || Shareable.Setting(setting) == parameter.Setting);
        return result.Parameters.FirstOrDefault(parameter => !IsSame(parameter)) is { } other ? $"the parameter {other.Name} has changed" : null;
    }

    /// <summary>Says why the latest run that had some of the missing points is of no use for them.</summary>
    private void ExplainMissing(ScanStore store, HashSet<string> missing, StudySession session)
    {
        foreach (var (folder, journals) in store.Sources())
        {
            var passedOver = (from journal in journals
                              from result in journal.Results.Value
                              where missing.Contains(result.Hash) && Fits(result) && result.Row is not null
                              let input = ChangedInput(result)
                              let reason = input ?? Objection(folder, journals, journal) ?? (result.Vouched ? "--reuse had vouched for work that they rest on" : null)
                              where reason is not null
                              select (result.Hash, Reason: reason, CanBeVouchedFor: input is null)).DistinctBy(point => point.Hash).ToArray();
            if (passedOver.Length > 0)
            {
                var advice = passedOver[0].CanBeVouchedFor ? " If you are sure that the physics is the same, --reuse keeps them." : "";
                session.Note($"\"{Name}\" has {Format.Count(passedOver.Length, "stored point")} to be computed again, since {passedOver[0].Reason}.{advice}");
                return;
            }
        }
    }
}
