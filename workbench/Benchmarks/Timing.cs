using System.Diagnostics;
using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;

namespace Blond.Workbench.Benchmarks;

/// <summary>One timed run of a workload, with the final moments of the whole beam, which show what work was done.</summary>
internal sealed record Timing(
    string Case,
    int Threads,
    double Seconds,
    double CpuSeconds,
    long Particles,
    int Turns,
    (double Mean, double Rms) Time,
    (double Mean, double Rms) Energy)
{
    private static readonly TimeSpan WarmUpTime = TimeSpan.FromSeconds(0.5);

    public static string Header => $"{"case",-18}{"particles",11}{"turns",9}{"seconds",10}{"ns per particle-turn",22}";

    /// <summary>Under mpirun, the macroparticles that each rank held at the end.</summary>
    public long[]? Shares { get; init; }

    /// <summary>Under mpirun, whether the ranks give the bits of one process.</summary>
    public bool? SameBits { get; init; }

    /// <summary>On a GPU or in single precision, how the particles agree with the CPU's in doubles.</summary>
    public EngineCheck? Check { get; init; }

    /// <summary>"cpu" for the CPU engine in doubles, and otherwise the engine's whole name.</summary>
    public string Backend { get; init; } = "cpu";

    private double NanosecondsPerParticleTurn => 1e9 * Seconds / Particles / Turns;

    /// <summary>The fastest of several runs. One thread is judged by its CPU time, which other programs disturb less.</summary>
    public static Timing Fastest(Workload workload, int threads, int repeats, double scale)
    {
        var turns = (int)Math.Ceiling(workload.Turns * scale);
        var setup = workload.Describe(turns);
        var engine = RunContext.Current.Engine ?? Engine.Cpu;
        var options = setup.Options with { Engine = engine with { Threads = threads } };
        Simulation Create() => new(setup.Ring, setup.Bunches, options);

        WarmUp(Create, turns, WarmUpTime * Math.Min(1, 10 * scale));
        var isOneCpuThread = IsOneCpuThread(threads);
        var timings = Enumerable.Range(0, repeats).Select(_ => Once(workload, threads, turns, Create));
        return timings.MinBy(timing => isOneCpuThread ? timing.CpuSeconds : timing.Seconds)!;
    }

    /// <summary>Whether all work is done by one thread of this process, so that its CPU time is the time that it takes.</summary>
    public static bool IsOneCpuThread(int threads) => threads == 1 && RunContext.Current.Ranks is null && RunContext.Current.Engine is null;

    /// <summary>The <see cref="Backend"/> of an engine.</summary>
    public static string BackendOf(IEngine engine) => engine is CpuEngine<double> ? "cpu" : engine.Name;

    public string ToJson()
    {
        var row = new JsonObject
        {
            ["case"] = Case,
            ["backend"] = Backend,
            ["threads"] = Threads,
            ["seconds"] = Seconds,
            ["cpu_seconds"] = CpuSeconds,
            ["particles"] = Particles,
        };
        if (Turns > 0)
        {
            row["turns"] = Turns;
            row["particle_turns_per_s"] = 1e9 / NanosecondsPerParticleTurn;
            row["ns_per_particle_turn"] = NanosecondsPerParticleTurn;
        }

        row["mean_dt_s"] = Time.Mean;
        row["rms_dt_s"] = Time.Rms;
        row["mean_dE_eV"] = Energy.Mean;
        row["rms_dE_eV"] = Energy.Rms;
        if (Shares is not null)
        {
            row["ranks"] = Shares.Length;
            row["particles_per_rank"] = new JsonArray([.. Shares]);
            row["same_bits"] = SameBits;
        }

        if (Check is not null)
        {
            row["deviation"] = double.IsFinite(Check.Deviation) ? Check.Deviation : null;
            row["agrees"] = Check.Passed;
        }

        return row.ToJsonString();
    }

    public override string ToString()
    {
        var line = Invariant($"{Case,-18}{Particles,11:N0}{Turns,9:N0}{Seconds,10:F3}");
        if (Turns > 0)
        {
            line += Invariant($"{NanosecondsPerParticleTurn,22:F3}");
        }

        if (SameBits is { } areSame)
        {
            line += areSame ? "   same bits as one process" : "   OTHER BITS than one process";
        }

        if (Check is not null)
        {
            line += $"   {Check}";
        }

        return line;
    }

    // Compiling is not to be timed, so throw-away simulations run until the runtime has optimised what they use.
    private static void WarmUp(Func<Simulation> create, int turns, TimeSpan duration)
    {
        var trial = create();
        var start = Stopwatch.GetTimestamp();
        while (IsTrueOnAnyRank(Stopwatch.GetElapsedTime(start) < duration))
        {
            trial.Run(Math.Min(turns - trial.Turn, Math.Max(1, turns / 100)));
            trial.Measure(Probe.Statistics);
            if (trial.Turn >= turns)
            {
                trial = create();
            }
        }
    }

    // Ranks must make the same calls on a simulation, whatever their own clocks say.
    private static bool IsTrueOnAnyRank(bool here) => RunContext.Current.Ranks?.Gather([here]).Contains(true) ?? here;

    private static Timing Once(Workload workload, int threads, int turns, Func<Simulation> create)
    {
        // A workload without turns times the making of its simulation instead.
        var simulation = turns > 0 ? create() : null;
        simulation?.Record(Probe.Statistics, workload.StatisticsEvery);
        GC.Collect();

        // This exchange only makes the ranks start their clocks together.
        RunContext.Current.Ranks?.Max([0]);
        var start = Stopwatch.GetTimestamp();
        var cpuStart = Environment.CpuUsage.TotalTime;
        simulation ??= create();
        simulation.Run(turns);
        var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        var cpuSeconds = (Environment.CpuUsage.TotalTime - cpuStart).TotalSeconds;

        var beam = simulation.Beam;
        return new Timing(
            workload.Name, threads, seconds, cpuSeconds, beam.Count, turns, MeanAndRms(beam.DeltaT), MeanAndRms(beam.DeltaE))
        {
            Shares = RankChecks.Shares(simulation),
            Backend = BackendOf(beam.Engine.Local),
        };
    }

    private static (double Mean, double Rms) MeanAndRms(double[] values) =>
        (ArrayStatistics.Mean(values), ArrayStatistics.PopulationStandardDeviation(values));
}
