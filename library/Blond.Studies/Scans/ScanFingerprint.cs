namespace Blond;

/// <summary>What the points of a scan depend on beside their own values: the first line of a journal.</summary>
/// <param name="Hash">Names the fingerprint in <c>scan.json</c> and in the manifest.</param>
/// <param name="Origin">The run that took it; null in format 1.</param>
/// <param name="Facts">Null in format 1, which kept the hash alone.</param>
internal sealed record ScanFingerprint(string Hash, Origin? Origin, Fingerprint? Facts)
{
    public static ScanFingerprint Of(Fingerprint facts, Origin origin)
    {
        // An input that cannot be known counts as the same only within one run, so then the run is a part of the hash.
        var run = facts.Unknowns.Any() ? origin.Run : null;
        return new ScanFingerprint(Digest.Of(facts.Hash, run), origin, facts);
    }

    /// <summary>A phrase for each reason not to take the points of a stored fingerprint, which must not be of format 1.</summary>
    public List<string> Differences(ScanFingerprint stored)
    {
        if (stored.Hash == Hash)
        {
            return [];
        }

        var isOfThisRun = stored.Origin!.Run == Origin!.Run;
        var unknowns = isOfThisRun ? [] : Facts!.Unknowns;
        var differences = Facts!.Differences(stored.Facts!, Strictness.Between(Origin, stored.Origin));
        return [.. differences, .. unknowns];
    }
}
