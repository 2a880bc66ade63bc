using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Blond.Workbench.Benchmarks;

/// <summary>
/// Turns of a cavity controller, from a frozen profile to the voltage on its bins. There are no particles, and so it runs on
/// one thread.
/// </summary>
/// <param name="Name">As given to <c>--case</c>.</param>
/// <param name="Describe">
/// Gives a ring whose first RF system has a controller. It is a function, since every start of the tool lists the workloads,
/// and must not pay for their rings.
/// </param>
/// <param name="Bunches">How many Gaussian bunches there are.</param>
/// <param name="Spacing">Between bunches, in buckets. The grid has as many buckets to spare at each end.</param>
/// <param name="Intensity">Of each bunch.</param>
/// <param name="Sigma">The bunches' rms length in s.</param>
internal sealed record CavityWorkload(string Name, Func<Ring> Describe, int Bunches, int Spacing, double Intensity, double Sigma)
{
    private const int Turns = 1000;
    private const int FirstBucket = 1000;
    private const int BinsPerBucket = 32;

    public static IReadOnlyList<CavityWorkload> All { get; } =
    [
        new("sps-cavities", () => Presets.SpsInjection.WithController(Presets.SpsCavities), 72, 5, 1.2e11, 0.6.ns),
        new("lhc-cavities", () => Presets.LhcInjection.WithController(Presets.LhcCavities), 144, 10, 1.15e11, 0.25.ns),
    ];

    /// <summary>The fastest of several runs by CPU time, after one that is not timed and lets the runtime optimise.</summary>
    public CavityTiming Fastest(int repeats, double scale)
    {
        var turns = (int)Math.Ceiling(Turns * scale);
        Once(turns);
        var timings = Enumerable.Range(0, repeats).Select(_ => Once(turns));
        return timings.MinBy(timing => timing.CpuSeconds)!;
    }

    private CavityTiming Once(int turns)
    {
        var ring = Describe();
        var cycle = new Cycle(ring);
        var carrier = Carrier.Of(cycle, 0, 0, cycle.Rf(0)[0]);
        var period = Math.Tau / carrier.AngularFrequency;
        var layout = new BinLayout([(0, (Bunches + 2) * Spacing * BinsPerBucket)]);
        var grid = new BinGrid(layout, (FirstBucket - Spacing) * period, period / BinsPerBucket);
        var system = new RegulatedSystem(ring.Stations[0].Rf[0], carrier, origin: 0);
        var charge = Charges(grid, period);
        var voltage = new double[layout.Bins];
        system.Pass(carrier, grid, charge, voltage);

        var start = Stopwatch.GetTimestamp();
        var cpuStart = Environment.CpuUsage.TotalTime;
        var bytesBefore = GC.GetAllocatedBytesForCurrentThread();
        for (var turn = 0; turn < turns; turn++)
        {
            Array.Clear(voltage);
            system.Pass(carrier, grid, charge, voltage);
        }

        var allocatedBytes = GC.GetAllocatedBytesForCurrentThread() - bytesBefore;
        var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        var cpuSeconds = (Environment.CpuUsage.TotalTime - cpuStart).TotalSeconds;
        var amplitudeError = system.Envelope.ToArray().Max(error => Math.Abs((1 + error / carrier.SetPoint).Magnitude - 1));
        return new CavityTiming(Name, voltage.Length, turns, seconds, cpuSeconds, allocatedBytes, amplitudeError);
    }

    private double[] Charges(BinGrid grid, double period)
    {
        // Every bunch stands alike on the bins and has died away within a spacing, so one shape of two spacings serves all.
        var binsPerSpacing = Spacing * BinsPerBucket;
        var firstCentre = (FirstBucket + 0.5) * period;
        var shape = new double[2 * binsPerSpacing];
        for (var bin = 0; bin < shape.Length; bin++)
        {
            shape[bin] = Math.Exp(-0.5 * Math.Pow((grid.Centre(bin) - firstCentre) / Sigma, 2));
        }

        var scale = Intensity * Constants.ElementaryCharge / shape.Sum();
        var charge = new double[grid.Layout.Bins];
        for (var bunch = 0; bunch < Bunches; bunch++)
        {
            for (var bin = 0; bin < shape.Length; bin++)
            {
                charge[bunch * binsPerSpacing + bin] += scale * shape[bin];
            }
        }

        return charge;
    }
}

/// <summary>
/// One timed run of a controller. The largest relative error of the amplitude in its last turn shows what work was done.
/// </summary>
internal sealed record CavityTiming(
    string Case, int Bins, int Turns, double Seconds, double CpuSeconds, long AllocatedBytes, double AmplitudeError)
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

    public override string ToString()
    {
        var perTurn = Invariant($"{1e6 * Seconds / Turns:F0} µs a turn");
        return Invariant($"{Case,-18}{"none",11}{Turns,9:N0}{Seconds,10:F3}{perTurn,22}");
    }
}
