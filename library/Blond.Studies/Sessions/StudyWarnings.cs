namespace Blond;

/// <summary>A study's warnings.</summary>
/// <remarks>
/// A repeated warning is only counted, and so are all but the first few warnings with one code.
/// Otherwise the warnings of a loop would bury a rare warning.
/// </remarks>
internal sealed class StudyWarnings
{
    public const int MostOfOneCode = 20;

    private readonly OrderedDictionary<Warning, long> listed = [];
    private readonly Dictionary<string, int> listedByCode = [];
    private readonly OrderedDictionary<string, long> unlisted = [];

    /// <summary>Each distinct warning, with the number of times that it was raised.</summary>
    public IReadOnlyDictionary<Warning, long> Listed => listed;

    /// <summary>By code, the number of warnings that were only counted.</summary>
    public IReadOnlyDictionary<string, long> Unlisted => unlisted;

    /// <summary>For each code in <see cref="Unlisted"/>, a warning that says how many there were.</summary>
    public IEnumerable<Warning> Remainders => unlisted.Select(entry => Remainder(code: entry.Key, count: entry.Value));

    /// <summary>Returns whether the warning is new to the list, and so worth printing.</summary>
    public bool Add(Warning warning)
    {
        if (listed.TryGetValue(warning, out var count))
        {
            listed[warning] = count + 1;
            return false;
        }

        var ofThisCode = listedByCode.GetValueOrDefault(warning.Code);
        if (ofThisCode == MostOfOneCode)
        {
            unlisted[warning.Code] = unlisted.GetValueOrDefault(warning.Code) + 1;
            return false;
        }

        listedByCode[warning.Code] = ofThisCode + 1;
        listed.Add(warning, 1);
        return true;
    }

    private static Warning Remainder(string code, long count) =>
        new(code, $"{Format.Count(count, "more warning")} of this kind followed the first {MostOfOneCode}.");
}
