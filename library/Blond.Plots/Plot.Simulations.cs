namespace Blond;

public static partial class Plot
{
    /// <summary>The density of the live particles in Δt and ΔE, with the separatrices as the beam meets them before the first station. They include the induced voltage.</summary>
    /// <param name="simulation">The simulation, at its present turn.</param>
    /// <param name="bunch">The bunch to draw. By default all are drawn; but of a train longer than 32 buckets only the first, unless a range is given.</param>
    /// <param name="from">The earliest Δt to show, in s.</param>
    /// <param name="to">The latest Δt to show, in s.</param>
    /// <param name="title">The text above the plot; by default it gives the turn.</param>
    public static Figure PhaseSpace(Simulation simulation, int? bunch = null, double? from = null, double? to = null, string? title = null)
    {
        var view = new PhaseSpaceView(Require.Given(simulation, "The simulation of a plot"), bunch, from, to);
        var heading = view.Bunch is { } one && simulation.Beam.Bunches.Count > 1 ? Invariant($"Phase space of bunch {one}") : "Phase space";
        return view.Draw(title ?? AtTurn(heading, simulation));
    }

    /// <summary>The line density, and on a second axis the induced voltage if the station has an impedance or a cavity controller.</summary>
    /// <param name="simulation">The simulation, at its present turn.</param>
    /// <param name="from">The earliest Δt to show, in s.</param>
    /// <param name="to">The latest Δt to show, in s.</param>
    /// <param name="station">The station to look at, counted from 0.</param>
    /// <param name="title">The text above the plot; by default it gives the turn.</param>
    public static Figure Profile(Simulation simulation, double? from = null, double? to = null, int station = 0, string? title = null)
    {
        var axis = new Axis("Δt", "s");
        PointSeries Along(StationProbe probe, string column, string name)
        {
            var table = Require.Given(simulation, "The simulation of a plot").Measure(probe.At(station));
            var (times, values) = Within(table["dt"], table[column], from, to, "s");
            return Thinning.Line(new PointSeries(name, times, values).BrokenAtGaps(), axis);
        }

        var density = Along(Probe.Profile, "density", "line density");
        title ??= AtTurn("Profile", simulation);
        return !simulation.Ring.Stations[station].IsCollective ? new(title, axis, new("line density", "1/s"), [density with { Name = "" }])
            : new(title, axis, new("line density", "1/s"), [density, Along(Probe.InducedVoltage, "voltage", "induced voltage") with { OnRight = true }], right: new("induced voltage", "V"));
    }

    /// <summary>The potential well of a bunch's bucket: of the RF alone and, if the ring has impedance, with the induced voltage. Each is zero at its own centre.</summary>
    /// <exception cref="InputException">The RF makes no bucket at this turn.</exception>
    public static Figure PotentialWell(Simulation simulation, int bunch = 0, string? title = null)
    {
        PointSeries[] wells = [.. Wells(simulation, bunch).Select(entry =>
        {
            var table = new Bucket(entry.Well).Potential;
            return new PointSeries(entry.Name, table["dt"], table["potential"], entry.Style);
        })];
        return new(title ?? AtTurn("Potential well", simulation), new("Δt", "s"), new("potential", "eV"), wells);
    }

    /// <summary>The beam's spectrum, and on a second axis Re Z of all the ring's sources, if it has any.</summary>
    /// <param name="simulation">The simulation, at its present turn.</param>
    /// <param name="from">The lowest frequency to show, in Hz.</param>
    /// <param name="to">The highest frequency to show, in Hz; by default twice that at which the spectrum has died away.</param>
    /// <param name="title">The text above the plot; by default it gives the turn.</param>
    /// <param name="logY">Whether the spectrum's axis is logarithmic.</param>
    public static Figure Spectrum(Simulation simulation, double from = 0, double? to = null, string? title = null, bool logY = false)
    {
        var table = Require.Given(simulation, "The simulation of a plot").Measure(Probe.Spectrum);
        var (frequencies, amplitudes, axis) = (table["frequency"], table["amplitude"], new Axis("frequency", "Hz"));

        // N macroparticles leave a noise of 1/√N at every frequency, which is not the beam's.
        var floor = amplitudes[0] * Math.Max(0.03, 4 / Math.Sqrt(simulation.Beam.CountOfAll));
        var last = Array.FindLastIndex(amplitudes, amplitude => amplitude > floor);
        var end = to ?? (last > 0 && 2 * frequencies[last] > from ? Math.Min(2 * frequencies[last], frequencies[^1]) : frequencies[^1]);
        (frequencies, amplitudes) = Within(frequencies, amplitudes, from, end, "Hz");
        var (spectrum, left) = (Thinning.Line(new("beam spectrum", frequencies, amplitudes), axis), new Axis("beam spectrum", "", logY));
        title ??= AtTurn("Spectrum", simulation);
        IImpedance[] sources = [.. simulation.Ring.Stations.SelectMany(station => station.Impedances)];
        if (sources.Length == 0)
        {
            return new(title, axis, left, [spectrum with { Name = "" }]);
        }

        var (nodes, values) = SampleImpedance(sources, from, end, log: false, simulation.State);
        return new(title, axis, left, [spectrum, Thinning.Line(new("Re Z", nodes, [.. values.Select(z => z.Real)]) { OnRight = true }, axis)], right: new("Re Z", "Ω"));
    }

    private static (Well Well, string Name, PointStyle Style)[] Wells(Simulation simulation, int bunch)
    {
        var view = Require.Given(simulation, "The simulation of a plot").View;
        var bare = BucketOfSimulation.BareWell(view, bunch);
        return view.CollectiveStations.Count == 0 ? [(bare, "", PointStyle.Line)]
            : bare.Distorted(view.Voltages()) is { } distorted
                ? [(bare, "RF alone", PointStyle.Dashed), (distorted, "with induced voltage", PointStyle.Line)]
                : [(bare, "RF alone; the induced voltage leaves no well", PointStyle.Dashed)];
    }

    private static string AtTurn(string subject, Simulation simulation) => Invariant($"{subject} at turn {simulation.Turn:N0}");

    private static (double[] X, double[] Y) Within(double[] x, double[] y, double? from, double? to, string unit)
    {
        Axis.RequireRange(from ?? double.MinValue, to ?? double.MaxValue, unit);
        int[] kept = [.. Enumerable.Range(0, x.Length).Where(i => !(x[i] < from || x[i] > to))];
        return ([.. kept.Select(i => x[i])], [.. kept.Select(i => y[i])]);
    }
}
