namespace Blond;

/// <summary>
/// Whether a reactance makes the beam unstable at every wavelength, so that no width of the bins gives a converged result.
/// </summary>
/// <remarks>That is a capacitance above transition, or an inductance below, with |qIL| over |dΔt/dΔE|σ_E².</remarks>
internal static class NegativeMassCheck
{
    private const int FewestParticles = 32;

    public static void Run(IBeamView view, WarningLog warnings)
    {
        var ring = view.Cycle.Ring;
        var state = view.Cycle.State;
        var inductance = 0.0;
        for (var station = 0; station < ring.Stations.Count; station++)
        {
            var sources = ring.Stations[station].Impedances;
            for (var source = 0; source < sources.Count; source++)
            {
                inductance += (sources[source] as IInductive)?.Inductance(state) ?? 0;
            }
        }

        if (!(inductance * state.SlipFactor < 0))
        {
            return;
        }

        var bunches = view.Moments();
        for (var bunch = 0; bunch < bunches.Length; bunch++)
        {
            // This is the current that a typical particle is in, for a Gaussian bunch and nearly so for a coasting beam.
            var moments = bunches[bunch];
            var charge = ring.Species.Charge * Constants.ElementaryCharge * moments.Count * view.Beam.WeightOf(bunch);
            var current = charge / (2 * Math.Sqrt(Math.PI) * moments.SigmaT);
            var energySpread = moments.Emittance / (Math.PI * moments.SigmaT);
            var excess = Math.Abs(ring.Species.Charge * current * inductance / state.DriftPerEnergy) / (energySpread * energySpread);
            if (moments.Count >= FewestParticles && excess > 1)
            {
                warnings.Add(new Warning(WarningCode.NegativeMass, Message(bunch, excess), state.Turn));
                return;
            }
        }
    }

    private static string Message(int bunch, double excess)
    {
        var factor = double.IsFinite(excess) ? $"{Format.Plain(excess, digits: 2)} times" : "far above";
        return Invariant($"Bunch {bunch} has {factor} the threshold intensity of the negative-mass instability. ") +
            "A constant Z/n makes the shortest ripples grow fastest, so the blow-up depends on the bins, however fine. " +
            "Give the impedance its real cut-off, as a table or a class of your own.";
    }
}
