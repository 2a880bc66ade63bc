namespace Blond;

public static partial class Plot
{
    /// <summary>The momentum, and each RF system's voltage, phase and frequency offset Δf, against time. A panel that would be all zero is left out.</summary>
    /// <param name="ring">The ring. Knobs have their initial values; slip, modulation and noise are not in the phase.</param>
    /// <param name="until">The last time on the ring's clock, in s.</param>
    /// <param name="from">The first time in s; by default the ring's start.</param>
    /// <param name="title">The text above the plot.</param>
    public static Figure Programs(Ring ring, double until, double? from = null, string? title = null) =>
        ProgramsView.Draw(Require.Given(ring, "The ring of a plot"), from ?? ring.StartTime, until, title);

    /// <summary>The area, height, synchrotron frequency and synchronous phase of <c>Bucket.Over(ring, times)</c>, in panels over one time axis. The times are in s.</summary>
    public static Figure Buckets(Ring ring, IEnumerable<double> times, string? title = null)
    {
        var buckets = Bucket.Over(ring, times);
        string[] columns = ["area", "height", "synchrotron_frequency", "synchronous_phase"];
        Axis[] axes = [new("area", "eV s"), new("height", "eV"), new("$f_{s0}$", "Hz"), new("$φ_s$", "rad")];
        var panels = axes.Zip(columns, (axis, column) => new Panel(new("time", "s"), axis, [new PointSeries("", buckets["time"], buckets[column])]));
        return new(title ?? "The bucket", panels);
    }

    /// <summary>The synchrotron frequency against amplitude, which is half the distance between an orbit's turning points, in bucket 0 of the RF alone.</summary>
    /// <exception cref="InputException">The RF makes no bucket at that turn.</exception>
    public static Figure SynchrotronFrequency(Ring ring, long turn = 0, string? title = null) =>
        OfOrbits(title ?? Invariant($"Synchrotron frequency at turn {turn:N0}"), [(Bucket.Of(ring, turn).Well, "", PointStyle.Line)]);

    /// <summary>The synchrotron frequency against amplitude in a bunch's bucket: of the RF alone and, if the ring has impedance, with the induced voltage.</summary>
    /// <exception cref="InputException">The RF makes no bucket at this turn.</exception>
    public static Figure SynchrotronFrequency(Simulation simulation, int bunch = 0, string? title = null)
    {
        var wells = Wells(simulation, bunch);
        return OfOrbits(title ?? AtTurn("Synchrotron frequency", simulation), wells);
    }

    private static Figure OfOrbits(string title, (Well Well, string Name, PointStyle Style)[] wells) => new(title, new("amplitude", "s"), new("synchrotron frequency", "Hz"), wells.Select(entry =>
    {
        var orbits = new Bucket(entry.Well).Orbits;

        // The amplitude jumps where an orbit passes an inner maximum, and no orbit lies in between.
        var (x, y) = (orbits["amplitude"], orbits["frequency"]);
        bool Jumps(int i) => i > 1 && i < x.Length - 1 && x[i] - x[i - 1] > 4 * Math.Max(x[i - 1] - x[i - 2], x[i + 1] - x[i]);
        double[] Broken(double[] values) => [.. values.SelectMany((value, i) => Jumps(i) ? new[] { double.NaN, value } : [value])];
        return new PointSeries(entry.Name, Broken(x), Broken(y), entry.Style);
    }));
}
