namespace Blond;

/// <summary>A call of <c>Scan</c>, <c>Threshold</c> or <c>Minimize</c> that a host has found in a script.</summary>
/// <param name="Name">The scan's name, with <see cref="ParameterCall.Computed"/> for each part that is known only at run time.</param>
/// <param name="Units">By column, for those columns whose unit the code shows.</param>
internal sealed record ScanSite(string Name, IReadOnlyDictionary<string, string> Units)
{
    /// <summary>The units of a scan's columns. If several calls may have run the scan, a column has a unit only if they agree.</summary>
    public static Dictionary<string, string> UnitsOf(string scanName, IEnumerable<ScanSite> sites)
    {
        ScanSite[] possible = [.. sites.Where(site => new ParameterCall(site.Name, Type: null).MayRead(scanName))];
        var claimed = possible.SelectMany(site => site.Units).Distinct();
        return claimed.Where(unit => possible.All(site => site.Units.Contains(unit))).ToDictionary();
    }
}
