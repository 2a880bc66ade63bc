using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Blond.Workbench.Benchmarks;

/// <summary>Turns of a cavity controller, from a frozen profile to the voltage on its bins. There are no particles, and so it runs on one thread.</summary>
/// <param name="Name">As given to <c>--case</c>.</param>
/// <param name="Describe">Gives a ring whose first RF system has a controller. Every start of the tool lists the workloads, and must not pay for their rings.</param>
/// <param name="Bunches">How many Gaussians there are.</param>
/// <param name="Spacing">In buckets. The grid has as many to spare at each end.</param>
/// <param name="Intensity">Of each.</param>
/// <param name="Sigma">Their rms length in s.</param>
internal sealed record CavityWorkload(string Name, Func<Ring> Describe, int Bunches, int Spacing, double Intensity, double Sigma)
{
    private const int Turns = 1000, FirstBucket = 1000, BinsPerBucket = 32;

    public static IReadOnlyList<CavityWorkload> All { get; } =
    [
        new("sps-cavities", () => Presets.SpsInjection.WithController(Presets.SpsCavities), 72, 5, 1.2e11, 0.6.ns),
        new("lhc-cavities", () => Presets.LhcInjection.WithController(Presets.LhcCavities), 144, 10, 1.15e11, 0.25.ns),
    ];

    /// <summary>The fastest of several runs by CPU time, after one that is not timed and lets the runtime optimise.</summary>
    public CavityTiming Fastest(int repeats, double scale) => Enumerable.Range(0, repeats + 1).Select(_ => Once((int)Math.Ceiling(Turns * scale))).ToArray()[1..].MinBy(timing => timing.CpuSeconds)!;

    private CavityTiming Once(int turns)
    {
        var ring = Describe();
        var (cycle, system) = (new Cycle(ring), ring.Stations[0].Rf[0]);
        var carrier = Carrier.Of(cycle, 0, 0, cycle.Rf(0)[0]);
        var period = Math.Tau / carrier.AngularFrequency;
        var grid = new BinGrid(new([(0, (Bunches + 2) * Spacing * BinsPerBucket)]), (FirstBucket - Spacing) * period, period / BinsPerBucket);
        var (run, charge, voltage) = (new RegulatedSystem(system, carrier, origin: 0), Charges(grid, period), new double[grid.Layout.Bins]);
        run.Pass(carrier, grid, charge, voltage);
        var (start, cpuStart, allocated) = (Stopwatch.GetTimestamp(), Environment.CpuUsage.TotalTime, GC.GetAllocatedBytesForCurrentThread());
        for (var turn = 0; turn < turns; turn++)
        {
            Array.Clear(voltage);
            run.Pass(carrier, grid, charge, voltage);
        }

        var (bytes, seconds, cpuSeconds) = (GC.GetAllocatedBytesForCurrentThread() - allocated, Stopwatch.GetElapsedTime(start).TotalSeconds, (Environment.CpuUsage.TotalTime - cpuStart).TotalSeconds);
        return new(Name, voltage.Length, turns, seconds, cpuSeconds, bytes, run.Envelope.ToArray().Max(error => Math.Abs((1 + error / carrier.SetPoint).Magnitude - 1)));
    }

    private double[] Charges(BinGrid grid, double period)
    {
        // Every bunch stands alike on the bins, and has died away within a spacing.
        var (charge, width) = (new double[grid.Layout.Bins], Spacing * BinsPerBucket);
        double[] shape = [.. Enumerable.Range(0, 2 * width).Select(bin => Math.Exp(-0.5 * Math.Pow((grid.Centre(bin) - (FirstBucket + 0.5) * period) / Sigma, 2)))];
        var scale = Intensity * Constants.ElementaryCharge / shape.Sum();
        for (var i = 0; i < Bunches * shape.Length; i++)
        {
            var (bunch, bin) = Math.DivRem(i, shape.Length);
            charge[bunch * width + bin] += scale * shape[bin];
        }

        return charge;
    }
}

/// <summary>One timed run of a controller. The largest relative error of the amplitude in its last turn shows what work was done.</summary>
internal sealed record CavityTiming(string Case, int Bins, int Turns, double Seconds, double CpuSeconds, long AllocatedBytes, double AmplitudeError)
{
    public string ToJson() => new JsonObject
    {
        ["case"] = Case,
        ["bins"] = Bins,
        ["turns"] = Turns,
        ["seconds"] = Seconds,
        ["cpu_seconds"] = CpuSeconds,
        ["cpu_seconds_per_turn"] = CpuSeconds / Turns,
        ["allocated_bytes"] = AllocatedBytes,
        ["largest_amplitude_error"] = AmplitudeError,
    }.ToJsonString();

    public override string ToString() => Invariant($"{Case,-18}{"none",11}{Turns,9:N0}{Seconds,10:F3}{Invariant($"{1e6 * Seconds / Turns:F0} µs a turn"),22}");
}
