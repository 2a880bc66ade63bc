namespace Blond;

/// <summary>Says what makes the particles leave their device often enough to slow a run.</summary>
internal sealed class CopyChecks
{
    /// <summary>A copy in so many turns costs little beside them.</summary>
    private const int RareTurns = 100;

    private readonly Tracker tracker;
    private readonly LocalEngine engine;
    private long readBefore;
    private long? latestTurn;

    private CopyChecks(Tracker tracker, LocalEngine engine) => (this.tracker, this.engine) = (tracker, engine);

    /// <summary>Judges the ring. Null if the particles are on the host.</summary>
    public static CopyChecks? Start(Tracker tracker)
    {
        var checks = tracker.Beam.Engine.Local is LocalEngine { IsOnDevice: true } engine ? new CopyChecks(tracker, engine) : null;
        checks?.JudgeRing();
        return checks;
    }

    /// <summary>Before the recorders and callbacks of a turn.</summary>
    public void BeforeLooks() => readBefore = engine.ParticlesRead;

    /// <summary>After them. What they have read is counted, so the user's own are judged too.</summary>
    public void AfterLooks()
    {
        var (turn, ranks) = (tracker.Cycle.State.Turn, tracker.Beam.Engine.Ranks?.Count ?? 1);
        if (2 * ranks * (engine.ParticlesRead - readBefore) < engine.Map.Particles)
        {
            return;
        }

        if (turn - latestTurn is > 0 and < RareTurns)
        {
            Warn("A probe or an action of Every", "each time that it looks at them",
                Invariant($"Let it look every {RareTurns} turns or more. Probe.Shape, Probe.Buckets and Probe.Particles copy them; Probe.Statistics and Probe.Profile do not."));
        }

        latestTurn = turn;
    }

    private void JudgeRing()
    {
        var ring = tracker.Cycle.Ring;
        if (ring.Stations.Any(station => station.Elements.Count > 0))
        {
            Warn("An element of your own", "and back whenever they pass it", "The CPU engine may be faster.");
        }

        if (tracker.Stations.Any(station => station.Wakes.Music is not null))
        {
            Warn("The MuSiC solver", "and back in every turn", "A solver on bins leaves them there.");
        }

        if (ring.Apertures.Any(aperture => aperture is SeparatrixAperture { Every: < RareTurns }))
        {
            Warn("The separatrix aperture", "for each test", Invariant($"Test every {RareTurns} turns or more, or use an aperture in time or energy."));
        }
    }

    private void Warn(string cause, string when, string remedy) =>
        tracker.Warnings.Add(new("particles-copied", $"{cause} runs on the host, so all particles are copied from the device {when}, which is slow. {remedy}", tracker.Cycle.State.Turn), cause);
}
