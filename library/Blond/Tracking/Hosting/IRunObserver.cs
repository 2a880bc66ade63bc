namespace Blond;

/// <summary>What a host is told. Calls come on the thread that runs the simulation, and never change its results.</summary>
internal interface IRunObserver
{
    void Warned(Warning warning);

    /// <summary>The hash of the value that an input has in this run.</summary>
    /// <remarks>The input then counts as read, also if only stored work has read it.</remarks>
    string Consult(StudyInput input) => "";

    /// <summary>A simulation is about to make its particles. The host may wait until there is memory for them.</summary>
    /// <returns>The threads to use; null for <see cref="RunContext.Threads"/>.</returns>
    int? Admit(long macroparticles) => null;

    /// <summary>A simulation has its particles, and has chosen its grid and solvers.</summary>
    void Created(SimulationSummary simulation)
    {
    }

    /// <summary>A simulation with a <see cref="Variation"/> has got bunches or bins.</summary>
    void Used(SettingsUsed settings)
    {
    }

    /// <summary>A table has begun to be recorded.</summary>
    void Recording(Table table, RecordingLabel label)
    {
    }

    /// <summary>A run of <paramref name="turns"/> has passed its checks.</summary>
    /// <remarks>If the host calls <paramref name="estimate"/>, a few turns of a copy of the simulation are timed.</remarks>
    void RunStarting(SimulationSummary simulation, long turns, Func<RunEstimate> estimate)
    {
    }

    /// <summary>The present run has made <paramref name="turnsDone"/>.</summary>
    /// <remarks>It is called about ten times a second, and must allocate nothing.</remarks>
    void Advanced(SimulationSummary simulation, long turnsDone)
    {
    }

    /// <summary>The run ended, also by an error, a cancellation or <c>Stop</c>.</summary>
    void RunEnded(SimulationSummary simulation, long turnsDone, TimeSpan elapsed)
    {
    }
}

/// <summary>The facts about one simulation that go into a manifest.</summary>
/// <remarks>Each simulation has one instance, by which a host tells it from the others.</remarks>
/// <param name="seed">The seed of its random numbers.</param>
/// <param name="engine">Such as "cpu, 512-bit vectors".</param>
/// <param name="threads">The most threads that it uses.</param>
internal sealed class SimulationSummary(long seed, string engine, int threads)
{
    public long Seed => seed;

    public string Engine => engine;

    public int Threads => threads;

    /// <summary>Grows when bunches are injected.</summary>
    public int Bunches { get; set; }

    /// <summary>Grows when bunches are injected. It is 0 for densities.</summary>
    public long Macroparticles { get; set; }

    /// <summary>What is tracked, such as "1,000 macroparticles".</summary>
    public string Contents => Macroparticles > 0 ? Format.Count(Macroparticles, "macroparticle") : Format.Count(Bunches, "mesh", "meshes");

    /// <summary>The grid and the solvers that were chosen, a line each; empty without impedance.</summary>
    public IReadOnlyList<string> Numerics { get; set; } = [];
}

/// <summary>What a recorded table is. It refers to no simulation, so that it can be kept as long as the table.</summary>
/// <param name="Simulation">Such as "Simulation 2".</param>
/// <param name="Probe">A word for a file's name, such as "statistics".</param>
/// <param name="PartFiles">The files that hold its first rows. The list grows with the table.</param>
internal sealed record RecordingLabel(string Simulation, string Probe, IReadOnlyList<string> PartFiles);
