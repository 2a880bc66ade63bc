using System.Diagnostics;
using System.Runtime;
using System.Text.Json.Nodes;

namespace Blond.Workbench.Benchmarks;

/// <summary>One timed run of a <see cref="WideWorkload"/>.</summary>
/// <param name="Workload">What was run.</param>
/// <param name="Settings">How it was run.</param>
/// <param name="Size">In the workload's unit.</param>
/// <param name="Particles">As in <see cref="PreparedWork"/>.</param>
/// <param name="Seconds">On the clock.</param>
/// <param name="CpuSeconds">Of all threads together.</param>
/// <param name="AllocatedBytes">By all threads, recorded rows included.</param>
internal sealed record WideTiming(
    WideWorkload Workload, BenchSettings Settings, int Size, long? Particles, double Seconds, double CpuSeconds, long AllocatedBytes)
{
    public static string Header => $"{"case",-18}{"size",22}{"particles",11}{"seconds",10}{"ns per particle-turn",22}{"over plain",12}";

    /// <summary>One thread is judged by its CPU time, which other programs disturb less.</summary>
    private double JudgedSeconds => Timing.IsOneCpuThread(Settings.Threads) ? CpuSeconds : Seconds;

    private double? NanosecondsPerParticleTurn => 1e9 * JudgedSeconds / Size / Particles;

    public static WideTiming Fastest(WideWorkload workload, BenchSettings settings)
    {
        var size = (int)Math.Clamp(Math.Ceiling(workload.Size * settings.Scale), 1, int.MaxValue);
        var timings = Enumerable.Range(0, settings.Repeats).Select(_ => Once(workload, settings, size));
        return timings.MinBy(timing => timing.JudgedSeconds)!;
    }

    public string ToJson(WideTiming plain)
    {
        var engine = (RunContext.Current.Engine ?? Engine.Cpu).Create(Settings.Threads, Settings.SinglePrecision);
        var row = new JsonObject
        {
            ["case"] = Workload.Name,
            ["backend"] = Timing.BackendOf(engine),
            ["threads"] = Settings.Threads,
            ["seconds"] = Seconds,
            ["cpu_seconds"] = CpuSeconds,
            ["allocated_bytes"] = AllocatedBytes,
        };
        if (Particles is null)
        {
            row["size"] = Size;
            row["unit"] = Workload.Unit;
        }
        else
        {
            row["particles"] = Particles;
            row["turns"] = Size;
            row["ns_per_particle_turn"] = NanosecondsPerParticleTurn;
        }

        // A run can be shorter than a tick of the CPU's clock, and JSON has no infinity.
        row["over_plain"] = double.IsFinite(Over(plain)) ? Over(plain) : null;
        return row.ToJsonString();
    }

    public string ToLine(WideTiming plain)
    {
        var size = Invariant($"{Size:N0} {Workload.Unit}");
        var ratio = Particles is null ? Invariant($"{Over(plain):N0}") : Invariant($"{Over(plain):F2}");
        return Invariant($"{Workload.Name,-18}{size,22}{Particles,11:N0}{JudgedSeconds,10:F3}{NanosecondsPerParticleTurn,22:F2}{ratio,12}");
    }

    private static WideTiming Once(WideWorkload workload, BenchSettings settings, int size)
    {
        var options = new SimulationOptions { SinglePrecision = settings.SinglePrecision };
        using var work = workload.Prepare(size, options);
        if (work.Particles is null)
        {
            // Compiling is not to be timed. A smaller call does it, since the library may remember the answer to this one.
            using var smaller = workload.Prepare(Math.Max(1, size / 5), options);
            smaller.Run();
        }

        WaitForCompiler();
        GC.Collect();

        // This exchange only makes the ranks start their clocks together.
        RunContext.Current.Ranks?.Max([0]);
        var bytesBefore = GC.GetTotalAllocatedBytes(precise: true);
        var cpuStart = Environment.CpuUsage.TotalTime;
        var start = Stopwatch.GetTimestamp();
        work.Run();
        var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        var cpuSeconds = (Environment.CpuUsage.TotalTime - cpuStart).TotalSeconds;
        var bytes = GC.GetTotalAllocatedBytes(precise: true) - bytesBefore;
        return new WideTiming(workload, settings, size, work.Particles, seconds, cpuSeconds, bytes);
    }

    /// <summary>The runtime optimises in the background, and the process's CPU time would count that.</summary>
    private static void WaitForCompiler()
    {
        const int mostPauses = 40;
        var compiled = -1L;
        for (var pause = 0; pause < mostPauses && compiled != JitInfo.GetCompiledMethodCount(); pause++)
        {
            compiled = JitInfo.GetCompiledMethodCount();
            Thread.Sleep(TimeSpan.FromMilliseconds(50));
        }
    }

    /// <summary>Tracking is compared particle for particle, and a call with one whole plain turn.</summary>
    private double Over(WideTiming plain) =>
        NanosecondsPerParticleTurn / plain.NanosecondsPerParticleTurn ?? JudgedSeconds / (plain.JudgedSeconds / plain.Size);
}
