namespace Blond;

/// <summary>Says what makes the particles leave their device often enough to slow a run.</summary>
internal sealed class CopyChecks
{
    /// <summary>One copy in so many turns costs little beside the tracking.</summary>
    private const int RareTurns = 100;

    private readonly IBeamView view;
    private readonly WarningLog warnings;
    private long readBefore;

    /// <summary>The latest turn in which recorders or callbacks copied most of the beam.</summary>
    private long? latestCopy;

    private CopyChecks(IBeamView view, WarningLog warnings)
    {
        this.view = view;
        this.warnings = warnings;
    }

    /// <summary>Judges the ring. Null if the particles are on the host.</summary>
    public static CopyChecks? Start(IBeamView view, WarningLog warnings)
    {
        if (!view.Beam.IsOnDevice)
        {
            return null;
        }

        var checks = new CopyChecks(view, warnings);
        checks.JudgeRing();
        return checks;
    }

    /// <summary>Before the recorders and callbacks of a turn.</summary>
    public void BeforeLooks() => readBefore = view.Beam.ParticlesRead;

    /// <summary>After the recorders and callbacks. It counts the particles that they read, so it judges a user's own too.</summary>
    public void AfterLooks()
    {
        var turn = view.Cycle.State.Turn;
        var ranks = view.Beam.Ranks?.Count ?? 1;
        var readByAllRanks = ranks * (view.Beam.ParticlesRead - readBefore);
        if (2 * readByAllRanks < view.Beam.Count)
        {
            return;
        }

        var turnsSinceCopy = turn - latestCopy;
        if (turnsSinceCopy is > 0 and < RareTurns)
        {
            var remedy = Invariant($"Let it look every {RareTurns} turns or more. ") +
                "Probe.Shape, Probe.Buckets and Probe.Particles copy them; Probe.Statistics and Probe.Profile do not.";
            Warn("A probe or an action of Every", "each time that it looks at them", remedy);
        }

        latestCopy = turn;
    }

    private void JudgeRing()
    {
        var ring = view.Cycle.Ring;
        if (ring.Stations.Any(station => station.Elements.Count > 0))
        {
            Warn("An element of your own", "and back whenever they pass it", "The CPU engine may be faster.");
        }

        var sources = ring.Stations.SelectMany(station => station.Impedances);
        if (sources.Any(source => WakeModel.SolverOf(source) == Solver.Music))
        {
            Warn("The MuSiC solver", "and back in every turn", "A solver on bins leaves them there.");
        }

        if (ring.Apertures.Any(aperture => aperture is SeparatrixAperture { Every: < RareTurns }))
        {
            var remedy = Invariant($"Test every {RareTurns} turns or more, or use an aperture in time or energy.");
            Warn("The separatrix aperture", "for each test", remedy);
        }
    }

    private void Warn(string cause, string when, string remedy)
    {
        var message = $"{cause} runs on the host, so all particles are copied from the device {when}, which is slow. {remedy}";
        warnings.Add(new Warning(WarningCode.ParticlesCopied, message, view.Cycle.State.Turn), cause);
    }
}
