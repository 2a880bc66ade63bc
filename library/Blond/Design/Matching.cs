namespace Blond;

/// <summary>The smooth beam that a simulation would start from, without particles. It turns one size of a bunch into the others.</summary>
public static class Matching
{
    /// <inheritdoc cref="Of(Ring, IEnumerable{Bunch}, Grid?)"/>
    public static Table Of(Ring ring, Bunch bunch, Grid? grid = null) => Of(ring, [bunch], grid);

    /// <summary>Matches bunches at turn 0, with the voltage that they induce in impedances and controlled cavities. Their offsets are left out.</summary>
    /// <returns>
    /// A row per <c>bunch</c>: <c>position</c> (the mean Δt), <c>sigma_dt</c>, <c>fwhm</c>, <c>full_length</c> (NaN for a Gaussian) and <c>effective_length</c> in s, <c>sigma_dE</c> in eV,
    /// <c>emittance</c> in eV s, and <c>filling</c>, √(H/H_sep) of the orbit that holds that emittance.
    /// </returns>
    public static Table Of(Ring ring, IEnumerable<Bunch> bunches, Grid? grid = null)
    {
        Bunch[] all = [.. Require.Given(bunches, "The list of bunches").Select(RequireMatched)];
        var injection = new Injection(new(new Cycle(Require.Given(ring, "The ring"))), all, grid, seed: 1, threads: Host.Threads);
        var starts = injection.Bunches;
        Host.Warn(injection.Warnings.DistinctBy(warning => warning.Code));
        Column Of(string name, string unit, Func<MatchedBunch, double> value) => Column.Numbers(name, unit, starts.Select(start => value(start.Matched!)));
        return new(
            Column.WholeNumbers("bunch", "", starts.Select((_, i) => (long)i)),
            Of("position", "s", bunch => bunch.Line.Mean),
            Of("sigma_dt", "s", bunch => bunch.Line.Sigma),
            Of("sigma_dE", "eV", bunch => bunch.EnergySpread),
            Of("fwhm", "s", bunch => bunch.Fwhm),
            Column.Numbers("full_length", "s", starts.Select(start => start.Bunch.Distribution is GaussianFamily or RadiationEquilibrium ? double.NaN : start.Matched!.Size(SizeKind.FullLength))),
            Of("effective_length", "s", bunch => bunch.Line.EffectiveLength),
            Of("emittance", "eV s", bunch => bunch.Scale <= bunch.Well.Depth ? bunch.Size(SizeKind.Emittance) : double.NaN),
            Of("filling", "", bunch => Math.Sqrt(bunch.Scale / bunch.Well.Depth)))
        {
            Description = "The smooth matched bunches.",
        };
    }

    internal static Bunch RequireMatched(Bunch bunch)
    {
        Require.Given(bunch, "A bunch").Validate();
        return bunch.Distribution is MatchedDistribution ? bunch
            : throw new InputException($"The distribution ({bunch.Distribution}) is not a matched one, so it has no stationary shape. Use Distribution.Binomial, Gaussian, Waterbag, Haissinski, Of or FromLineDensity.");
    }
}
