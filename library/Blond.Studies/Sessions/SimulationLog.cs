using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>A study's simulations: the first ones singly, and totals of all. Its size does not grow with their number.</summary>
internal sealed class SimulationLog
{
    public const int MostListed = 100;

    private readonly ConditionalWeakTable<SimulationSummary, TrackedSimulation> alive = [];
    private readonly List<TrackedSimulation> listed = [];

    public IReadOnlyList<TrackedSimulation> Listed => listed;

    public long Count { get; private set; }

    public long Runs { get; private set; }

    /// <summary>The runs that have begun and not ended.</summary>
    public int Running { get; private set; }

    public long Turns { get; private set; }

    public double ParticleTurns { get; private set; }

    /// <summary>The sum over the runs that have ended, which exceeds the wall time if they overlapped.</summary>
    public TimeSpan Elapsed { get; private set; }

    /// <summary>When the first run began, as a <see cref="Stopwatch"/> timestamp.</summary>
    public long? FirstRunStart { get; private set; }

    /// <summary>The speed in words. Densities have no particles, and count in turns.</summary>
    public static string Rate(double turns, double particleTurns, TimeSpan time) => particleTurns == 0 && turns > 0
        ? Format.Plain(turns / time.TotalSeconds, "turns/s", digits: 2)
        : Format.Plain(particleTurns / time.TotalSeconds, "particle-turns/s", digits: 2);

    public TrackedSimulation Find(SimulationSummary summary)
    {
        if (!alive.TryGetValue(summary, out var simulation))
        {
            Count++;
            simulation = new TrackedSimulation(number: Count, summary);
            alive.Add(summary, simulation);
            if (listed.Count < MostListed)
            {
                listed.Add(simulation);
            }
        }

        return simulation;
    }

    public void Start(SimulationSummary summary, long turns)
    {
        var simulation = Find(summary);
        simulation.RunTurns = turns;
        simulation.RunTurnsDone = 0;
        simulation.RunStart = Stopwatch.GetTimestamp();
        FirstRunStart ??= simulation.RunStart;
        simulation.Runs++;
        Runs++;
        Running++;
    }

    public TrackedSimulation Advance(SimulationSummary summary, long turnsDone)
    {
        var simulation = Find(summary);
        var added = turnsDone - simulation.RunTurnsDone;
        simulation.RunTurnsDone = turnsDone;
        simulation.Turns += added;
        Turns += added;
        ParticleTurns += (double)added * summary.Macroparticles;
        return simulation;
    }

    public TrackedSimulation End(SimulationSummary summary, long turnsDone, TimeSpan elapsed)
    {
        var simulation = Advance(summary, turnsDone);
        simulation.Elapsed += elapsed;
        Elapsed += elapsed;
        Running--;
        return simulation;
    }
}
