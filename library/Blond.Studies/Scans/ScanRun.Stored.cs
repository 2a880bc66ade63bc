namespace Blond;

// Decides which stored points count.
internal sealed partial class ScanRun
{
    // By the path of a journal, the answers that Objection and ChangedByPoints have given.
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

    /// <summary>Takes the missing points that have this run's fingerprint or, if the user vouches, any fingerprint.</summary>
    private void Take(ScanStore store, HashSet<string> missing, bool vouches)
    {
        foreach (var (folder, journals) in store.Sources())
        {
            if (missing.Count == 0)
            {
                return;
            }

            foreach (var journal in journals)
            {
                if (!vouches && Objection(folder, journals, journal) is not null)
                {
                    continue;
                }

                foreach (var result in journal.Results.Value)
                {
                    if (missing.Contains(result.Hash) && IsUsable(folder, result, vouches))
                    {
                        missing.Remove(result.Hash);
                        var marked = result with { Changes = ChangedByPoints(journals, journal) };
                        TakeOver(store, folder, journal.Heading, marked, vouches);
                    }
                }
            }
        }
    }

    private bool IsUsable(string folder, PointResult result, bool vouches)
    {
        // A failed point is not taken from other code, since the change of the code may be the remedy for its error.
        var isWanted = vouches ? result.Row is not null : !result.Vouched;
        return isWanted && Fits(result) && ChangedInput(result) is null && ScanStore.HasTables(folder, result);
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
        if (objections.TryGetValue(journal.Path, out var objection))
        {
            return objection;
        }

        var stored = journal.Heading;
        var isOfFormat1 = stored.Facts is null || stored.Origin is null;
        var differences = isOfFormat1 ? DifferencesOfFormat1(folder, stored) : Fingerprint.Differences(stored);
        objection = Blond.Fingerprint.Join(differences);

        var isOfOtherRun = stored.Origin?.Run != Settings.Origin?.Run;
        if (objection is null && isOfOtherRun && ChangedByPoints(journals, journal) is { } variable)
        {
            objection = $"its points change {variable}";
        }

        objections[journal.Path] = objection;
        return objection;
    }

    /// <summary>A variable that points with this journal's fingerprint were seen to change; null if there is none.</summary>
    private string? ChangedByPoints(StoredJournal[] journals, StoredJournal journal)
    {
        if (changedVariables.TryGetValue(journal.Path, out var variable))
        {
            return variable;
        }

        var journalsAlike = journals.Where(other => other.Heading.Hash == journal.Heading.Hash);
        var resultsAlike = journalsAlike.SelectMany(other => other.Results.Value);
        variable = resultsAlike.FirstOrDefault(result => result.Changes is not null)?.Changes;
        changedVariables[journal.Path] = variable;
        return variable;
    }

    private List<string> DifferencesOfFormat1(string folder, ScanFingerprint stored)
    {
        var record = Format1Record.Of(Path.GetDirectoryName(folder)!);
        if (record is null || !record.Scans.Contains(stored.Hash))
        {
            return ["the script that computed them is not stored with them"];
        }

        return
        [
            .. ToolDifferences(record),
            .. Settings.CompareSource(record, StoredWorkKind.Scan),
            .. Fingerprint.Facts!.Unknowns,
            .. reach.VariablesAssigned.Select(variable => $"its points assign to {variable}"),
        ];
    }

    private IEnumerable<string> ToolDifferences(Format1Record record)
    {
        // Work of release 1.0.0 is accepted here. If the script uses something whose results have been corrected since,
        // ScanSettings.CompareSource finds that.
        if (record.Release != "1.0.0")
        {
            yield return $"the tool's version is {Settings.Version}, but was {record.Release}";
        }

        if (record.Engine != Settings.Engine)
        {
            yield return $"the engine is {Settings.Engine}, but was {record.Engine}";
        }
    }

    /// <summary>Whether a stored result has the planned seed, and either this scan's columns or an error that would recur.</summary>
    private bool Fits(PointResult result)
    {
        var outcomeFits = result.Row is null ? !result.TryAgain : rowShape.Fits(result.Row);
        return outcomeFits && result.Seed == planned[result.Hash].Seed;
    }

    /// <summary>Names a file or a parameter that the point read, and that is no longer the same; null if there is none.</summary>
    private string? ChangedInput(PointResult result)
    {
        foreach (var file in result.Inputs)
        {
            if (!Hashes.IsUnchanged(file))
            {
                return $"the file {file.Path} has changed";
            }
        }

        foreach (var parameter in result.Parameters)
        {
            // A full path is stored relative to the script's folder, but format 1 kept it as it was given.
            var setting = Owner.Study.Session?.Parameters.Setting(parameter.Name);
            var isSame = setting == parameter.Setting || Shareable.Setting(setting) == parameter.Setting;
            if (!isSame)
            {
                return $"the parameter {parameter.Name} has changed";
            }
        }

        return null;
    }

    /// <summary>Says why the latest run that had some of the missing points is of no use for them.</summary>
    private void ExplainMissing(ScanStore store, HashSet<string> missing, StudySession session)
    {
        foreach (var (folder, journals) in store.Sources())
        {
            var passedOver = PassedOver(folder, journals, missing).DistinctBy(point => point.Hash).ToArray();
            if (passedOver.Length > 0)
            {
                var first = passedOver[0];
                var points = Format.Count(passedOver.Length, "stored point");
                var advice = first.CanBeVouchedFor ? " If you are sure that the physics is the same, --reuse keeps them." : "";
                session.Note($"\"{Name}\" has {points} to be computed again, since {first.Reason}.{advice}");
                return;
            }
        }
    }

    /// <summary>The missing points that have a row in these journals, each with the reason why that row was not taken.</summary>
    private IEnumerable<(string Hash, string Reason, bool CanBeVouchedFor)> PassedOver(
        string folder, StoredJournal[] journals, HashSet<string> missing)
    {
        foreach (var journal in journals)
        {
            foreach (var result in journal.Results.Value)
            {
                if (!missing.Contains(result.Hash) || !Fits(result) || result.Row is null)
                {
                    continue;
                }

                if (ChangedInput(result) is { } changedInput)
                {
                    yield return (result.Hash, changedInput, CanBeVouchedFor: false);
                }
                else if (Objection(folder, journals, journal) is { } objection)
                {
                    yield return (result.Hash, objection, CanBeVouchedFor: true);
                }
                else if (result.Vouched)
                {
                    yield return (result.Hash, "--reuse had vouched for work that they rest on", CanBeVouchedFor: true);
                }
            }
        }
    }
}
