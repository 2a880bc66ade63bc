using Microsoft.CodeAnalysis;

namespace Blond.Workbench.Scripts;

/// <summary>The units of the numbers that the library gives a script.</summary>
internal static class KnownUnits
{
    private const string Prefixes = "fpnumckMGT";

    // A suffix of charge is not among these: it gives a number of particles, which has no unit.
    private static readonly Dictionary<string, string> Suffixes = new()
    {
        ["eV"] = "eV",
        ["eVs"] = "eV s",
        ["V"] = "V",
        ["s"] = "s",
        ["Hz"] = "Hz",
        ["Ohm"] = "Ω",
        ["m"] = "m",
        ["A"] = "A",
        ["W"] = "W",
        ["rad"] = "rad",
        ["deg"] = "rad",
    };

    /// <summary>By name, the columns that have one unit in every table of a probe or a theory.</summary>
    public static IReadOnlyDictionary<string, string> Columns { get; } = ByName(
        ("s", "time dt mean_dt sigma_dt position fwhm full_length revolution_period"),
        ("eV", "dE mean_dE sigma_dE"),
        ("eV s", "emittance_rms"),
        ("Hz", "frequency synchrotron_frequency"),
        ("1/s", "growth_rate rate_with_spread"),
        ("V", "voltage"),
        ("W", "power power_mean power_peak power_reflected power_wall"),
        ("rad", "phase synchronous_phase"));

    /// <summary>By type and name.</summary>
    public static IReadOnlyDictionary<string, string> Properties { get; } = ByName(
        ("s", "Simulation.Time RingState.Time RingState.RevolutionPeriod Bucket.Center Beam.DeltaT"),
        ("eV", "RingState.Energy Bucket.Height Beam.DeltaE"),
        ("eV/c", "RingState.Momentum"),
        ("eV s", "Bucket.Area"),
        ("Hz", "Bucket.SynchrotronFrequency"),
        ("rad", "Bucket.SynchronousPhase"));

    /// <summary>Of one of the library's properties, or of a suffix such as <c>GHz</c>; null for any other.</summary>
    public static string? Of(IPropertySymbol property)
    {
        var name = property.Name;
        if (property.ContainingType.ContainingType?.Name != nameof(Units))
        {
            return Properties.GetValueOrDefault($"{property.ContainingType.Name}.{name}");
        }

        var hasPrefix = Prefixes.Contains(name[0], StringComparison.Ordinal);
        return Suffixes.GetValueOrDefault(name) ?? (hasPrefix ? Suffixes.GetValueOrDefault(name[1..]) : null);
    }

    private static Dictionary<string, string> ByName(params (string Unit, string Names)[] groups) =>
        groups.SelectMany(group => group.Names.Split(' ').Select(name => (name, group.Unit))).ToDictionary();
}
