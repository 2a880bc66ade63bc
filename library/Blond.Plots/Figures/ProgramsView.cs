using FftFlat;

namespace Blond;

/// <summary>Samples a ring's programs, and stacks them in panels over one time axis.</summary>
internal static class ProgramsView
{
    private const int MostSamples = 2000, MostInLegend = 10, HighestSummed = 256;

    public static Figure Draw(Ring ring, double from, double until, string? title)
    {
        Axis.RequireRange(from, until, "s");

        // The turn that reaches the end is not tracked, and a per-turn program has no entry for it.
        var first = ring.TurnAt(from);
        var turns = Math.Max(ring.TurnAt(until) - first, 1);
        var count = (int)Math.Min(turns, MostSamples);
        RingState[] states = [.. Enumerable.Range(0, count).Select(i => ring.At(first + i * (turns - 1) / Math.Max(count - 1, 1)))];
        double[] times = [.. states.Select(state => state.Time)];
        double[] Along(Curve curve) => [.. states.Select(state => curve.At(state.Instant with { Period = state.RevolutionPeriod }))];
        double[] Offset(RfSystem system) => system.Frequency is not { } frequency ? Along(system.FrequencyOffset)
            : [.. Along(frequency + system.FrequencyOffset).Zip(states, (value, state) => value - system.Harmonic / state.RevolutionPeriod)];

        RfSystem[] systems = [.. ring.Stations.SelectMany(station => station.Rf)];
        var many = systems.Length > MostInLegend;
        string Name(int i) => Invariant($"h = {systems[i].Harmonic}") + (systems.Count(other => other.Harmonic == systems[i].Harmonic) > 1 ? Invariant($" (system {i})") : "");
        double[][] voltages = [.. systems.Select(system => Along(system.Voltage))], phases = [.. systems.Select(system => Along(system.Phase))];
        var time = new Axis("time", "s");
        var momentum = new PointSeries("", times, [.. states.Select(state => state.Momentum)]) { Paint = Palette.Black };
        List<Panel> panels = [new(time, new("momentum", "eV/c"), [momentum])];
        foreach (var (axis, lines) in new (Axis, double[][])[] { (new("voltage", "V"), voltages), (new("phase", "rad"), phases), (new("Δf", "Hz"), [.. systems.Select(Offset)]) })
        {
            if (lines.Any(line => line.Any(value => value != 0)))
            {
                var series = lines.Select((line, i) => new PointSeries(Name(i), times, line)
                {
                    Paint = i,
                    Shade = many ? systems[i].Harmonic : null,
                });
                panels.Add(new(time, axis, [.. series]) { Colour = many ? new("harmonic", "") : null });
            }
        }

        // No single harmonic of a barrier tells its height.
        if (many && panels is [_, { Y.Unit: "V" } voltage, ..] && systems.Max(system => system.Harmonic) <= HighestSummed)
        {
            var peak = new PointSeries("peak of the sum", times, Peaks(systems, voltages, phases)) { Paint = Palette.Black };
            panels[1] = voltage with { Series = [.. voltage.Series, peak] };
        }

        return new(title ?? "Programs", panels);
    }

    private static double[] Peaks(RfSystem[] systems, double[][] voltages, double[][] phases)
    {
        var wave = new Complex[BitOperations.RoundUpToPowerOf2(32 * (uint)systems.Max(system => system.Harmonic))];
        var transform = new FastFourierTransform(wave.Length);
        return [.. voltages[0].Select((_, sample) =>
        {
            Array.Clear(wave);
            for (var i = 0; i < systems.Length; i++)
            {
                wave[systems[i].Harmonic] += Complex.FromPolarCoordinates(voltages[i][sample], phases[i][sample]);
            }

            transform.Forward(wave);
            return wave.Max(value => Math.Abs(value.Imaginary));
        })];
    }
}
