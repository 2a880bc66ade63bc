using System.Globalization;
using System.Text;

namespace Blond;

/// <summary>Lays profiles and their ring out as an input file of the tomoscope.</summary>
internal static class TomoscopeWriter
{
    public const string Extension = ".dat";

    /// <summary>The tomoscope's own files start with so many lines of notes, which the tomography ignores.</summary>
    private const int NoteLines = 8;

    public static byte[] Write(Table profiles, Ring ring, double intensity, double? synchronousTime)
    {
        Require.Given(ring, "The ring of a tomoscope's file");
        Require.Positive(intensity, "The intensity of a tomoscope's file");
        var frames = OnCommonSamples(profiles);
        var times = frames[0].Frame.Times;
        var step = (times[^1] - times[0]) / (times.Length - 1);
        var every = TurnsBetween([.. frames.Select(frame => frame.Turn)]);
        if (synchronousTime is { } given && !(given >= times[0] && given <= times[^1]))
        {
            throw new InputException(
                $"The synchronous time of {Format.Quantity(given, "s")} lies outside the profiles, which run from " +
                $"{Format.Quantity(times[0], "s")} to {Format.Quantity(times[^1], "s")}. Give the bucket's centre in s.");
        }

        Dictionary<string, double> values = new()
        {
            ["frames"] = frames.Length,
            ["samples"] = times.Length,
            ["step"] = step,
            ["turns_between_frames"] = every,
            ["rebin"] = 1,

            // The lower bound of a profile is the edge of its first bin.
            ["synchronous_sample"] = (synchronousTime - times[0]) / step + 0.5 ?? -1,
            ["max_energy"] = -1,
            ["first_reconstruction"] = 1,
            ["last_reconstruction"] = 1,
            ["reconstruction_step"] = 1,
            ["iterations"] = 20,
            ["root_of_test_particles"] = 4,
            ["bunch_reference_frame"] = 1,
            ["machine_reference_frame"] = 1,
            ["sensitivity"] = 1,
        };
        AddMachine(values, ring, frames[0].Turn);

        var text = new StringBuilder(Header(values));
        var charge = intensity * Math.Abs(ring.Species.Charge) * Constants.ElementaryCharge;
        foreach (var density in frames.SelectMany(frame => frame.Frame.Density))
        {
            text.Append(CultureInfo.InvariantCulture, $"{charge * density}\n");
        }

        return Encoding.ASCII.GetBytes(text.ToString());
    }

    private static string Header(Dictionary<string, double> values)
    {
        var text = new StringBuilder("Simulated by Blond; the samples are the beam current in A\n");
        text.Insert(text.Length, "0\n", NoteLines - 1);
        text.Append(CultureInfo.InvariantCulture, $"! Version 2\n!\n! Data Format:\n! {TomoscopeHeader.DataFileLabel}\n");
        text.Append(TomoscopeHeader.DataFollows).Append("\n! Directory in which to write all output =\n./\n");
        foreach (var (name, _, label) in TomoscopeHeader.Entries)
        {
            text.Append(CultureInfo.InvariantCulture, $"! {label}\n{values.GetValueOrDefault(name)}\n");
        }

        return text.ToString();
    }

    /// <summary>The frames as they are if they share even samples, and else resampled at their finest step.</summary>
    private static (long Turn, ProfileFrame Frame)[] OnCommonSamples(Table profiles)
    {
        var frames = ProfileFrame.AllOf(profiles);
        var first = frames[0];
        var isEven = Math.Abs((first.Times[^1] - first.Times[0]) / first.Step - (first.Times.Length - 1)) < 0.01;
        if (!isEven || !frames.TrueForAll(frame => frame.Times.AsSpan().SequenceEqual(first.Times)))
        {
            profiles = new Instrument { SampleRate = 1 / frames.Min(frame => frame.Step) }.See(profiles);
            frames = ProfileFrame.AllOf(profiles);
        }

        return [.. frames.Select(frame => ((long)profiles["turn", frame.FirstRow], frame))];
    }

    private static long TurnsBetween(long[] turns)
    {
        var steps = turns.Zip(turns.Skip(1), (before, after) => after - before).DefaultIfEmpty(1).Distinct().ToArray();
        return steps is [> 0 and var only] ? only : throw new InputException(
            $"The profiles lie {string.Join(" and ", steps.Take(2))} turns apart, but the tomoscope needs one positive step. " +
            "Keep evenly spaced turns, with Where.");
    }

    private static void AddMachine(Dictionary<string, double> values, Ring ring, long turn)
    {
        var cycle = Cycle.At(ring, turn);
        var state = cycle.State;
        var period = state.RevolutionPeriod;
        var systems = PhasorsByHarmonic(cycle);
        var energyGain = cycle.EnergyGain;
        var later = systems;
        if (cycle.HasNext)
        {
            cycle.Advance();
            later = PhasorsByHarmonic(cycle);
        }

        int[] harmonics = [.. systems.Keys.Where(harmonic => systems[harmonic] != 0 || later[harmonic] != 0).Order()];
        if (harmonics.Length is 0 or > 2 || !(state.Alpha0 > 0))
        {
            throw new InputException(Invariant(
                $"At turn {turn} the ring has voltage at {Format.Count(harmonics.Length, "harmonic")} and α0 = {Format.Plain(state.Alpha0)}, ") +
                "but the tomoscope knows one or two harmonics, and a positive α0. Give a ring with the main systems, by WithRf.");
        }

        var (main, second) = (harmonics[0], harmonics[^1]);
        values["harmonic"] = main;
        values["voltage"] = systems[main].Magnitude;
        values["voltage_rate"] = (later[main].Magnitude - systems[main].Magnitude) / period;
        values["harmonic_ratio"] = (double)second / main;
        if (second != main)
        {
            // The tomoscope's voltage is V1 sin φ + V2 sin r(φ − φ12).
            values["second_voltage"] = systems[second].Magnitude;
            values["second_voltage_rate"] = (later[second].Magnitude - systems[second].Magnitude) / period;
            values["phase_difference"] = systems[main].Phase - systems[second].Phase * main / second;
        }

        // Only the product of the field and the bending radius matters, so a ring without such a radius gets its mean radius.
        var radius = ring.Circumference / Math.Tau;
        var bendingRadius = ring.Ramp.BendingRadius ?? radius;
        var charge = Math.Abs(ring.Species.Charge);
        var momentumPerTesla = charge * Constants.SpeedOfLight * bendingRadius;
        values["field"] = state.Momentum / momentumPerTesla;
        values["field_rate"] = energyGain / (state.Beta * period * momentumPerTesla);
        values["radius"] = radius;
        values["bending_radius"] = bendingRadius;
        values["gamma_transition"] = 1 / Math.Sqrt(state.Alpha0);
        values["mass"] = ring.Species.Mass;
        values["charge"] = charge;
    }

    /// <summary>The voltage in V at each harmonic, summed over the stations, as a positive charge would need it.</summary>
    private static Dictionary<int, Complex> PhasorsByHarmonic(Cycle cycle)
    {
        Dictionary<int, Complex> phasors = [];
        foreach (var (index, station) in cycle.Ring.Stations.Index())
        {
            foreach (var (system, term) in station.Rf.Zip(cycle.Rf(index)))
            {
                var phasor = Complex.FromPolarCoordinates(term.Amplitude / Math.Abs(cycle.Ring.Species.Charge), term.Phase);
                phasors[system.Harmonic] = phasors.GetValueOrDefault(system.Harmonic) + phasor;
            }
        }

        return phasors;
    }
}
