using System.Numerics;

namespace Blond.Workbench.Benchmarks;

/// <summary>The calls without tracking that <c>bench --wide</c> times.</summary>
internal static class WideCalls
{
    /// <summary>The sum of some sources at evenly spaced frequencies, up to one in Hz.</summary>
    public static ImpedanceTable TableOf(IImpedance[] sources, double highestFrequency, int rows)
    {
        Complex SumAt(double frequency) => sources.Aggregate(Complex.Zero, (sum, source) => sum + source.Impedance(frequency));
        double[] frequencies = [.. Enumerable.Range(1, rows).Select(row => highestFrequency * row / rows)];
        var values = Array.ConvertAll(frequencies, SumAt);
        return new ImpedanceTable(frequencies, values.Select(value => value.Real), values.Select(value => value.Imaginary));
    }

    /// <summary>Three columns of numbers with ten digits each.</summary>
    public static PreparedWork ReadText(int rows)
    {
        var path = Path.Combine(Path.GetTempPath(), $"blond-bench-{Guid.NewGuid():N}.txt");
        File.WriteAllLines(path, Enumerable.Range(1, rows).Select(row => Invariant($"{2.5e3 * row:E9} {Math.Cos(row):E9} {Math.Sin(row):E9}")));
        return new PreparedWork(() => Read.Table(path)) { CleanUp = () => File.Delete(path) };
    }

    public static PreparedWork SolveModes(int orbits)
    {
        var mesh = new ModeOptions { Orbits = Math.Max(8, orbits), Azimuthal = Math.Clamp(orbits / 8, 2, 12) };
        return new PreparedWork(() => _ = Modes.Solve(WideTracking.Lhc, WideTracking.LhcBunch(1000), mesh).Spectrum);
    }

    /// <summary>Fits as many resonators as a table of 10,000 rows holds.</summary>
    public static PreparedWork FitResonators(int count)
    {
        var table = TableOf(WideTracking.Resonators(count, from: 200.MHz, to: 3.6.GHz), highestFrequency: 4.GHz, rows: 10_000);
        return new PreparedWork(() => Wakefield.FitResonators(table, count));
    }

    /// <summary>Matches LHC bunches of few particles to their own induced voltage.</summary>
    public static PreparedWork MatchRing(int bunches, SimulationOptions options)
    {
        const int spacing = 10, places = 35640 / spacing;
        var train = WideTracking.LhcBunch(100).Train(Math.Min(bunches, places), spacing);
        return new PreparedWork(() => _ = new Simulation(WideTracking.Lhc, train, options));
    }

    public static PreparedWork RingAt(int turn)
    {
        var ring = Ramping(turn);
        return new PreparedWork(() => ring.At(turn));
    }

    public static PreparedWork PlotPrograms(int turns)
    {
        var ring = Ramping(turns);
        return new PreparedWork(() => Plot.Programs(ring, until: DurationOf(turns)));
    }

    public static PreparedWork PlotWakeTable(int rows)
    {
        var mode = new Resonator(20.kOhm, 900.MHz, quality: 15);
        double[] times = [.. Enumerable.Range(0, rows + 1).Select(row => 50.ns * row / rows)];
        var table = new WakeTable(times, times.Select(mode.Wake));
        return new PreparedWork(() => Plot.Impedance(table, from: 0, to: 3.GHz));
    }

    /// <summary>The time in s that so many turns of the LHC take.</summary>
    private static double DurationOf(int turns) => turns * Presets.LhcInjection.At(0).RevolutionPeriod;

    /// <summary>An LHC that gains 450 keV in each of so many turns.</summary>
    private static Ring Ramping(int turns) => Presets.LhcInjection with
    {
        Ramp = Ramp.Momentum(Curve.Linear([0, DurationOf(turns)], [450.GeV, 450.GeV + turns * 450.keV])),
    };
}
