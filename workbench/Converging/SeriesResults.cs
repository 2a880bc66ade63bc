using Blond.Workbench.Reproducing;

namespace Blond.Workbench.Converging;

/// <summary>The completed runs of one study.</summary>
/// <param name="reference">The run of the study as it is.</param>
internal sealed class SeriesResults(StoredResults reference)
{
    /// <summary>In the order in which they are run and shown.</summary>
    public static Variation[] Variations { get; } = [Variation.FinerBins, Variation.MoreParticles, Variation.OtherSeed];

    public StoredResults Reference => reference;

    public SettingsUsed Used => reference.Varied!.SettingsUsed;

    public OrderedDictionary<Variation, StoredResults> Varied { get; } = [];

    public IEnumerable<Variation> Failed => Variations.Where(variation => HasEffect(variation) && !Varied.ContainsKey(variation));

    /// <summary>False if the first run shows that the variation would change nothing.</summary>
    public bool HasEffect(Variation variation) => variation switch
    {
        Variation.FinerBins => Used.Bins,
        Variation.MoreParticles => Used.DrawnParticles || Used.Mesh,
        _ => Used.Simulations,
    };
}
