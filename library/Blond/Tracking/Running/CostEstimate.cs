using System.Diagnostics;

namespace Blond;

/// <summary>What a run will cost, from a few turns of a copy of its simulation.</summary>
internal static class CostEstimate
{
    private const double MostParticlesTimed = 4e6, BytesPerParticle = 16.5, StoredBytesPerParticle = 16, BytesPerBin = 160, BytesOfRuntime = 100e6;
    private const long MostTurnsBetweenTakes = 16;
    private static readonly TimeSpan Trial = TimeSpan.FromSeconds(0.6);

    public static RunEstimate Of(Simulation simulation, long turns)
    {
        using var silence = (RunContext.Current with { Observer = null, Store = null }).Enter();
        var share = Math.Min(1, MostParticlesTimed / simulation.Beam.Count);
        var described = simulation.Beam.Bunches.Where(bunch => !StoredBeam.IsRestored(bunch));
        Bunch[] bunches = [.. described.Select(bunch => bunch with { Macroparticles = (long)Math.Ceiling(share * bunch.Macroparticles) })];
        Simulation Copy() => new(simulation.Ring, bunches, simulation.Options);

        var bare = Copy();
        var scale = (double)simulation.Beam.Count / bare.Beam.Count;
        var secondsPerTurn = turns == 0 ? 0 : SecondsPerStep(bare, turnsPerStep: 1, mostSteps: turns, isDone: () => false);

        List<RecordingEstimate> recordings = [];
        var recordingSeconds = 0.0;
        foreach (var (probe, every, takes) in simulation.Recorders.Coming(turns).Where(recorder => recorder.Takes > 0))
        {
            // Tracked along with the turns between takes, since stopping the engine is part of what a recorder costs.
            var copy = Copy();
            var turnsPerStep = Math.Min(Math.Min(every, turns), MostTurnsBetweenTakes);
            var sample = copy.Record(probe, turnsPerStep, from: turnsPerStep);
            var mostSteps = Math.Min(takes, turns / turnsPerStep);
            var secondsPerStep = SecondsPerStep(copy, turnsPerStep, mostSteps, isDone: () => sample.CellsInMemory > RecordingFiles.MostCells);
            recordingSeconds += takes * Math.Max(0, secondsPerStep - turnsPerStep * secondsPerTurn) * scale;

            var rowsPerTake = share < 1 && probe is ParticlesProbe ? simulation.Measure(probe).RowCount : (double)sample.RowCount / (copy.Turn / turnsPerStep);
            recordings.Add(new RecordingEstimate(sample, rowsPerTake * takes));
        }

        var bins = simulation.Tracker.Bins;
        var particleBytes = BytesPerParticle * (simulation.Options.SinglePrecision ? 0.5 : 1) * simulation.Beam.Count;
        var recordedBytes = recordings.Sum(recording => sizeof(double) * Math.Min(recording.Rows * recording.Sample.Columns.Count, RecordingFiles.MostCells));
        return new RunEstimate(
            $"{simulation.Ring}\n{SimulationText.Beam(simulation.View)}",
            secondsPerTurn * turns * scale,
            recordingSeconds,
            (long)(BytesOfRuntime + particleBytes + BytesPerBin * bins + recordedBytes),
            StoredBytesPerParticle * simulation.Beam.Count,
            recordings);
    }

    // A batch may pay for compiling, or for a block of noise, so each is twice the one before and the fastest counts.
    private static double SecondsPerStep(Simulation copy, long turnsPerStep, long mostSteps, Func<bool> isDone)
    {
        var fastest = double.PositiveInfinity;
        var trialStart = Stopwatch.GetTimestamp();
        var done = 0L;
        for (long batch = 1; done < mostSteps && (batch <= 2 || (!isDone() && (batch <= 4 || Stopwatch.GetElapsedTime(trialStart) < Trial))); batch *= 2)
        {
            var steps = Math.Min(batch, mostSteps - done);
            var start = Stopwatch.GetTimestamp();
            copy.Run(steps * turnsPerStep);
            fastest = Math.Min(fastest, Stopwatch.GetElapsedTime(start).TotalSeconds / steps);
            trialStart = batch == 1 ? Stopwatch.GetTimestamp() : trialStart;
            done += steps;
        }

        return fastest;
    }
}
