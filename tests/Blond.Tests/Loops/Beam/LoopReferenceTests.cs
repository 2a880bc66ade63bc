using System.Text.Json;

namespace Blond.Tests;

/// <summary>The other code counts a plain histogram where we share by cloud in cell, so these tests put its profile on our bins before each turn. All else is a real simulation.</summary>
public class LoopReferenceTests
{
    private static readonly string[] Names = ["beam-lhc-phase-frequency", "beam-lhc-phase-synchro", "beam-psb-phase-radial", "beam-sps-phase-frequency", "beam-sps-phase-radial"];

    public static TheoryData<string, int> Cases => Names.Aggregate(new TheoryData<string, int>(), (cases, name) =>
    {
        cases.Add(name, 0);
        cases.Add(name, Samples.VectorWidths.Last());
        return cases;
    });

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_loops_steer_as_those_of_another_code(string name, int bits)
    {
        var reference = new ReferenceCase(name);
        var (inputs, ring) = (reference.Inputs, LoopCases.RingOf(reference.Inputs));
        var simulation = new Simulation(ring, LoopCases.BunchesOf(inputs), Samples.On(bits) with { Drift = Drift.Linear, Grid = GridOf(inputs, ring) });
        var (systems, setPoint) = (ring.Stations[0].Rf, ((PhaseLoop)ring.Loops[0]).SetPoint);
        List<(double Error, double Offset, double Slip, double[] Phases, double MeanT, double MeanE)> rows = [];
        for (var turn = 0; turn < inputs.Integer("turns"); turn++)
        {
            var times = simulation.Beam.DeltaT;
            Replace(simulation, (centre, width) => times.Count(time => time >= centre - width / 2 && time < centre + width / 2));
            var error = simulation.Measure(Probe.Loops)["beam_phase"][0] - setPoint.At(simulation.State.Instant);
            var after = simulation.After(1).Measure(Probe.Loops);
            if (turn - inputs.Integer("record_first_turn") is >= 0 and var since && since % inputs.Integer("record_step") == 0)
            {
                rows.Add((error, Math.Tau * after["frequency_offset"][0], after["phase_offset"][0], simulation.Measure(Probe.Rf)["phase"], simulation.Beam.DeltaT.Mean(), simulation.Beam.DeltaE.Mean()));
            }
        }

        reference.Check("phase_error_rad", rows.Select(row => row.Error));
        reference.Check("omega_rf_offset_rad_s", rows.Select(row => row.Offset));
        reference.Check("accumulated_phase_rad", rows.Select(row => row.Slip), 0);
        reference.Check("mean_dt_s", rows.Select(row => row.MeanT));
        reference.Check("mean_dE_eV", rows.Select(row => row.MeanE));
        foreach (var (i, system) in systems.Index())
        {
            reference.Check("accumulated_phase_rad", rows.Select(row => row.Phases[i] - system.Phase.At(0)), i);
        }

        Assert.Empty(simulation.Warnings);
    }

    [Fact]
    public void The_noise_factor_follows_the_bunch_length_as_in_another_code()
    {
        var reference = new ReferenceCase("beam-noise-amplitude-feedback");
        var (inputs, every) = (reference.Inputs, reference.Inputs.Integer("update_turns"));
        var ring = LoopCases.RingOf(inputs).With(new BunchLengthLoop(inputs.Number("target_length_s")) { Gain = inputs.Number("gain_per_s"), Memory = inputs.Number("memory"), UpdateTurns = every });
        var simulation = new Simulation(ring, Samples.Given([Bucket.Of(ring).Center], [0]), new() { Grid = GridOf(inputs, ring) });
        List<(double Length, double Factor, double Previewed)> rows = [];
        while (simulation.Turn < inputs.Integer("turns"))
        {
            var sigma = (inputs.Number("length_mean_s") - inputs.Number("length_swing_s") * Math.Sin(Math.Tau * simulation.Turn / inputs.Number("length_period_turns"))) / 4;
            Replace(simulation, (centre, _) => Math.Exp(-Math.Pow((centre - inputs.Number("centre_s")) / sigma, 2) / 2));
            var previewed = simulation.Measure(Probe.Loops)["noise_factor"][0];
            rows.Add((simulation.After(1).Measure(Probe.LoopParts)["bunch_length"][0], simulation.Measure(Probe.Loops)["noise_factor"][0], previewed));
            simulation.Run(every - 1);
        }

        reference.Check("measured_length_s", rows.Select(row => row.Length));
        reference.Check("amplitude_factor", rows.Select(row => row.Factor));
        reference.Check("amplitude_factor", rows.Select(row => row.Previewed));
    }

    [Theory]
    [InlineData("beam-lhc-phase-synchro")]
    [InlineData("beam-psb-phase-radial")]
    [InlineData("beam-sps-phase-radial")]
    public void A_preset_has_the_gains_of_its_case(string name)
    {
        var ring = LoopCases.RingOf(new ReferenceCase(name).Inputs);
        var preset = name[5..8] switch { "lhc" => Presets.LhcLoops, "psb" => Presets.PsbLoops, _ => Presets.SpsLoops };
        Samples.SameTable(LoopPoles.Of(ring, turn: 1), LoopPoles.Of(ring with { Loops = preset }, turn: 1));
    }

    /// <summary>The case's bins, less any empty ones that would close the grid around the ring and so make its bins follow the period.</summary>
    private static Grid GridOf(JsonElement inputs, Ring ring)
    {
        var profile = inputs.GetProperty("profile");
        var width = (profile.Number("right_s") - profile.Number("left_s")) / profile.Integer("bins");
        var bins = Math.Min(profile.Integer("bins"), (int)(0.95 * ring.At(0).RevolutionPeriod / width));
        return Grid.Uniform(profile.Number("left_s"), profile.Number("left_s") + bins * width, bins);
    }

    private static void Replace(Simulation simulation, Func<double, double, double> weightAt)
    {
        if (simulation.Tracker.State.Loops!.GridInUse is { } grid)
        {
            grid.Update();
            grid.Profile.Grid.Centres().Select(centre => weightAt(centre, grid.Profile.Grid.Width)).ToArray().CopyTo(grid.Profile.Weights, 0);
            simulation.Tracker.State.Loops.AnticipateNoise();
        }
    }
}
