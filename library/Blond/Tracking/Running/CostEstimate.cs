using System.Diagnostics;

namespace Blond;

/// <summary>What a run will cost, from a few turns of a copy of its simulation.</summary>
internal static class CostEstimate
{
    private const double MostParticlesTimed = 4e6;
    private const double StoredBytesPerParticle = 16;
    private const double BytesPerBin = 160;
    private const double BytesOfRuntime = 100e6;
    private const long MostTurnsBetweenTakes = 16;
    private static readonly TimeSpan Trial = TimeSpan.FromSeconds(0.6);

    public static RunEstimate Of(Conductor conductor, long turns)
    {
        using var silence = (RunContext.Current with { Observer = null, Store = null }).Enter();
        var trackers = conductor.Beams.All;
        var ring = conductor.Beams.Cycle.Ring;
        var beams = Array.ConvertAll(trackers, tracker => tracker.Beam);
        var hasParticles = beams[0].Meshes is null;
        var size = beams.Sum(beam => hasParticles ? beam.Count : beam.Bunches.Sum(Engine.Continuum.SizeOf));
        var share = hasParticles ? Math.Min(1, MostParticlesTimed / size) : 1;
        Bunch Thinned(Bunch bunch) => bunch with { Macroparticles = (long)Math.Ceiling(share * bunch.Macroparticles) };
        ValueList<Bunch> Described(Beam beam) => new(beam.Bunches.Where(bunch => !StoredBeam.IsRestored(bunch)).Select(Thinned));
        Conductor Copy() => new(ring, Array.ConvertAll(beams, Described), conductor.Options);

        var bare = Copy();
        var scale = (double)beams.Sum(beam => beam.CountOfAll) / bare.Beams.All.Sum(tracker => tracker.Beam.CountOfAll);
        var secondsPerTurn = turns == 0 ? 0 : SecondsPerStep(bare, turnsPerStep: 1, mostSteps: turns, isDone: () => false);

        List<RecordingEstimate> recordings = [];
        var recordingSeconds = 0.0;
        foreach (var (recording, every, takes) in conductor.Recorders.Coming(turns).Where(recorder => recorder.Takes > 0))
        {
            // A recorder is timed together with the turns between its takes, since stopping the engine is part of its cost.
            var (simulation, probe) = (recording.Simulation, recording.Probe);
            var copy = Copy();
            var turnsPerStep = Math.Min(Math.Min(every, turns), MostTurnsBetweenTakes);
            var sample = new Simulation(copy, Array.IndexOf(beams, simulation.Beam)).Record(probe, turnsPerStep, from: turnsPerStep);
            var mostSteps = Math.Min(takes, turns / turnsPerStep);
            bool IsSampleFull() => sample.CellsInMemory > RecordingFiles.MostCells;
            var secondsPerStep = SecondsPerStep(copy, turnsPerStep, mostSteps, IsSampleFull);
            recordingSeconds += takes * Math.Max(0, secondsPerStep - turnsPerStep * secondsPerTurn) * scale;

            // A probe of particles may take fewer rows from the thinned beam than from the real one.
            var takesInSample = copy.Turn / turnsPerStep;
            var rowsPerTake = share < 1 && probe is ParticlesProbe
                ? simulation.Measure(probe).RowCount
                : (double)sample.RowCount / takesInSample;
            recordings.Add(new RecordingEstimate(sample, rowsPerTake * takes));
        }

        var bins = trackers.Sum(tracker => tracker.Bins);
        var particleBytes = MemoryRoom.HostBytesPerParticle * (conductor.Options.SinglePrecision ? 0.5 : 1) * size;
        var recordedBytes = recordings.Sum(BytesInMemory);
        return new RunEstimate(
            string.Join('\n', [$"{ring}", .. trackers.Select(tracker => tracker.Warnings.Heading + SimulationText.Beam(tracker.View))]),
            secondsPerTurn * turns * scale,
            recordingSeconds,
            (long)(BytesOfRuntime + particleBytes + BytesPerBin * bins + recordedBytes),
            StoredBytesPerParticle * size,
            recordings);
    }

    private static double BytesInMemory(RecordingEstimate recording)
    {
        var cells = recording.Rows * recording.Sample.Columns.Count;
        return sizeof(double) * Math.Min(cells, RecordingFiles.MostCells);
    }

    /// <summary>Times batches of steps, each twice as long as the one before.</summary>
    /// <returns>The time of a step in the fastest batch, since a batch may pay for compiling, or for a block of noise.</returns>
    private static double SecondsPerStep(Conductor copy, long turnsPerStep, long mostSteps, Func<bool> isDone)
    {
        var fastest = double.PositiveInfinity;
        var trialStart = Stopwatch.GetTimestamp();
        var done = 0L;
        for (long batch = 1; done < mostSteps; batch *= 2)
        {
            // The first two batches always run, and the third runs however long they took.
            var hasEnough = batch > 2 && isDone();
            var isOutOfTime = batch > 4 && Stopwatch.GetElapsedTime(trialStart) >= Trial;
            if (hasEnough || isOutOfTime)
            {
                break;
            }

            var steps = Math.Min(batch, mostSteps - done);
            var start = Stopwatch.GetTimestamp();
            copy.Run(steps * turnsPerStep);
            fastest = Math.Min(fastest, Stopwatch.GetElapsedTime(start).TotalSeconds / steps);
            done += steps;
            if (batch == 1)
            {
                // The first batch pays for compiling, which must not use up the time of the trial.
                trialStart = Stopwatch.GetTimestamp();
            }
        }

        return fastest;
    }
}
