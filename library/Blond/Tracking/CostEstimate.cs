using System.Diagnostics;

namespace Blond;

/// <summary>What a run will cost, from a few turns of a copy of its simulation.</summary>
internal static class CostEstimate
{
    private const double MostParticlesTimed = 4e6, BytesPerParticle = 16.5, BytesPerBin = 160, BytesOfRuntime = 100e6;
    private static readonly TimeSpan Trial = TimeSpan.FromSeconds(0.6);

    public static RunEstimate Of(Simulation simulation, long turns)
    {
        using var silence = (RunContext.Current with { Observer = null, Store = null }).Enter();
        var share = Math.Min(1, MostParticlesTimed / simulation.Beam.Count);
        var described = simulation.Beam.Bunches.Where(bunch => !StoredBeam.IsRestored(bunch));
        var copy = new Simulation(simulation.Ring, described.Select(bunch => bunch with { Macroparticles = (long)Math.Ceiling(share * bunch.Macroparticles) }), simulation.Options);

        // A batch may pay for compiling, or for a block of noise, so each is twice the one before and the fastest counts.
        var (secondsPerTurn, trialStart) = (double.PositiveInfinity, Stopwatch.GetTimestamp());
        for (long batch = 1; copy.Turn < turns && (batch <= 4 || Stopwatch.GetElapsedTime(trialStart) < Trial); batch *= 2)
        {
            var (count, start) = (Math.Min(batch, turns - copy.Turn), Stopwatch.GetTimestamp());
            copy.Run(count);
            secondsPerTurn = Math.Min(secondsPerTurn, Stopwatch.GetElapsedTime(start).TotalSeconds / count * simulation.Beam.Count / copy.Beam.Count);
            trialStart = batch == 1 ? Stopwatch.GetTimestamp() : trialStart;
        }

        var bins = simulation.Tracker.Stations.Sum(station => (double)station.Grid.Lattice.Layout.Bins);
        return new(
            $"{simulation.Ring}\n{SimulationText.Beam(simulation)}",
            TimeSpan.FromSeconds(turns == 0 ? 0 : Math.Min(secondsPerTurn * turns, 1e11)),
            (long)(BytesOfRuntime + BytesPerParticle * (simulation.Options.SinglePrecision ? 0.5 : 1) * simulation.Beam.Count + BytesPerBin * bins + simulation.Recorders.Bytes(turns)));
    }
}
