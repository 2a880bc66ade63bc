namespace Blond;

/// <summary>Keeps the <see cref="Reach"/> of some of the user's functions and objects up to date, and tells what changes in it.</summary>
/// <param name="own">See <see cref="Reach(IEnumerable{UsersPart}, History)"/>.</param>
internal sealed class ReachWatch(History? own = null)
{
    private readonly List<UsersPart> parts = [];

    public IReadOnlyList<UsersPart> Parts => parts;

    /// <summary>As it was at the latest <see cref="Update"/>.</summary>
    public Reach Latest { get; private set; } = new([]);

    /// <summary>Takes in more parts, looks again, and returns the facts that are new or changed; null if there are none.</summary>
    public Fingerprint? Update(params IReadOnlyList<UsersPart> added)
    {
        if (added.Count == 0 && !Latest.MayHaveChanged())
        {
            return null;
        }

        parts.AddRange(added);
        var earlier = Latest;
        Latest = new Reach(parts, own);
        return Changes(earlier, Latest);
    }

    /// <summary>What <see cref="Update"/> would return now. It changes nothing.</summary>
    public Fingerprint? Peek() => Latest.MayHaveChanged() ? Changes(Latest, new Reach(parts, own)) : null;

    private static Fingerprint? Changes(Reach earlier, Reach later)
    {
        var changes = later.Fingerprint.Since(earlier.Fingerprint);
        return changes.Facts.Count > 0 ? changes : null;
    }
}
