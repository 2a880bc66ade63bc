using System.Text.Json;

namespace Blond.Tests;

/// <summary>Builds rings, loops and beams from the inputs of the loops' reference cases, and the rigid bunch that linear theory speaks of.</summary>
internal static class LoopCases
{
    public static Ring RingOf(JsonElement inputs) => new()
    {
        Species = new("test", inputs.Number("mass_eV"), inputs.Number("charge_e")),
        Circumference = inputs.Number("circumference_m"),
        Optics = Optics.FromGammaTransition(inputs.Number("gamma_transition")),
        Ramp = Ramp.Momentum(Curve.PerTurn(Enumerable.Range(0, inputs.Integer("turns") + 2).Select(turn => inputs.Number("momentum_eV_c") + turn * inputs.Number("momentum_step_eV_c")))),
        Stations = [new() { Rf = [.. inputs.Numbers("harmonics").Select((h, i) => new RfSystem((int)h, inputs.Numbers("voltage_V")[i], inputs.Numbers("rf_phase_rad")[i]))] }],
        Loops = inputs.Has("loops") ? [.. inputs.Items("loops").Select(loop => LoopOf(loop, inputs.Integer("turns")))] : [],
    };

    /// <summary>Each bunch is a sunflower spiral that fills an ellipse.</summary>
    public static Bunch[] BunchesOf(JsonElement inputs) => [.. inputs.Items("bunches").Select(bunch =>
    {
        var count = inputs.Integer("particles_per_bunch");
        var points = Enumerable.Range(0, count).Select(i => Complex.FromPolarCoordinates(Math.Sqrt((i + 0.5) / count), i * Math.PI * (3 - Math.Sqrt(5))));
        return Samples.Given(
            points.Select(point => bunch.Number("centre_dt_s") + bunch.Number("radius_dt_s") * point.Real),
            points.Select(point => bunch.Number("centre_dE_eV") + bunch.Number("radius_dE_eV") * point.Imaginary),
            inputs.Number("total_intensity", 0) / inputs.Items("bunches").Length);
    })];

    /// <summary>One particle in bucket 0, late by a phase in rad and high by an energy in eV, on bins so fine that they hardly shift its phase.</summary>
    public static Simulation Rigid(Ring ring, double phase = 0, double energy = 0)
    {
        var bucket = Bucket.Of(ring);
        var omega = Math.Tau * ring.Stations.SelectMany(station => station.Rf).First().Harmonic / ring.At(0).RevolutionPeriod;
        return new(ring, Samples.Given([bucket.Center + phase / omega], [energy]), new() { Grid = Grid.PerBucket(256), Drift = Drift.Linear });
    }

    public static Table Recorded(this Simulation simulation, long turns, IProbe? probe = null)
    {
        var table = simulation.Record(probe ?? Probe.Loops);
        simulation.Run(turns);
        return table;
    }

    public static Ring With(this Ring ring, params BeamLoop[] loops) => ring with { Loops = loops };

    private static BeamLoop LoopOf(JsonElement loop, int turns) => PartOf(loop, turns) with
    {
        StartTurn = (long)loop.Number("start_turn", 0),
        SamplingPeriod = loop.Has("sampling_period_s") ? loop.Number("sampling_period_s") : null,
    };

    // The cases give frequencies in rad/s.
    private static BeamLoop PartOf(JsonElement loop, int turns) => loop.GetProperty("part").GetString() switch
    {
        "phase" => new PhaseLoop(loop.Number("gain_per_s"))
        {
            SetPoint = Curve.PerTurn(Enumerable.Range(0, turns + 1).Select(turn => loop.Number("set_point_amplitude", 0) * Math.Sin(Math.Tau * turn / loop.Number("set_point_period_turns", 1)))),
            Window = loop.Has("window_start_s") || loop.Has("window_rate_per_s")
                ? new(loop.Number("window_start_s", double.NegativeInfinity), loop.Number("window_end_s", double.PositiveInfinity), loop.Number("window_rate_per_s", 0))
                : null,
            Filter = loop.Has("filter_b0") ? new(loop.Number("filter_b0"), loop.Number("filter_b1"), loop.Number("filter_a1")) : null,
        },
        "frequency" => new FrequencyLoop(loop.Number("gain")) { SetPoint = loop.Number("set_point", 0) / Math.Tau },
        "synchro" => new SynchroLoop(loop.Number("gain_per_s")) { SetPoint = loop.Number("set_point", 0), Filter = loop.Has("filter") ? SynchroFilter.Lhc : null },
        _ => new RadialLoop(loop.Number("gain_rad_s") / Math.Tau) { IntegralGain = loop.Number("integral_gain_rad_s2", 0) / Math.Tau, FromFrequency = loop.Has("from_frequency") },
    };
}
