namespace Blond;

/// <summary>Says what makes the particles leave their device often enough to slow a run.</summary>
internal sealed class CopyChecks
{
    /// <summary>A copy in so many turns costs little beside them.</summary>
    private const int RareTurns = 100;

    private readonly IBeamView view;
    private readonly WarningLog warnings;
    private long readBefore;
    private long? latestTurn;

    private CopyChecks(IBeamView view, WarningLog warnings)
    {
        this.view = view;
        this.warnings = warnings;
    }

    /// <summary>Judges the ring. Null if the particles are on the host.</summary>
    public static CopyChecks? Start(IBeamView view, WarningLog warnings)
    {
        var checks = view.Beam.IsOnDevice ? new CopyChecks(view, warnings) : null;
        checks?.JudgeRing();
        return checks;
    }

    /// <summary>Before the recorders and callbacks of a turn.</summary>
    public void BeforeLooks() => readBefore = view.Beam.ParticlesRead;

    /// <summary>After them. What they have read is counted, so the user's own are judged too.</summary>
    public void AfterLooks()
    {
        var turn = view.Cycle.State.Turn;
        var ranks = view.Beam.Ranks?.Count ?? 1;
        if (2 * ranks * (view.Beam.ParticlesRead - readBefore) < view.Beam.Count)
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
        var ring = view.Cycle.Ring;
        if (ring.Stations.Any(station => station.Elements.Count > 0))
        {
            Warn("An element of your own", "and back whenever they pass it", "The CPU engine may be faster.");
        }

        if (ring.Stations.SelectMany(station => station.Impedances).Any(source => WakeModel.SolverOf(source) == Solver.Music))
        {
            Warn("The MuSiC solver", "and back in every turn", "A solver on bins leaves them there.");
        }

        if (ring.Apertures.Any(aperture => aperture is SeparatrixAperture { Every: < RareTurns }))
        {
            Warn("The separatrix aperture", "for each test", Invariant($"Test every {RareTurns} turns or more, or use an aperture in time or energy."));
        }
    }

    private void Warn(string cause, string when, string remedy) =>
        warnings.Add(new("particles-copied", $"{cause} runs on the host, so all particles are copied from the device {when}, which is slow. {remedy}", view.Cycle.State.Turn), cause);
}
