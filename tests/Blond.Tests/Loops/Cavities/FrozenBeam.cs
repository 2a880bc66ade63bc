using System.Text.Json;

namespace Blond.Tests;

/// <summary>A controller and a profile that is the same in every turn, without particles.</summary>
internal sealed class FrozenBeam
{
    public FrozenBeam(RfSystem system, Carrier carrier, BinGrid grid, double[] charge, double origin = 0) =>
        (Carrier, Grid, Charge, Run, Voltage) = (carrier, grid, charge, new(system, carrier, origin), new double[charge.Length]);

    public Carrier Carrier { get; set; }

    public BinGrid Grid { get; }

    public double[] Charge { get; }

    public RegulatedSystem Run { get; }

    /// <summary>What the latest turn added to the ideal voltage.</summary>
    public double[] Voltage { get; }

    public int Turns { get; private set; }

    public static Carrier CarrierOf(double frequency, double voltage, double phase = 0, double slip = 0) => new(Math.Tau * frequency, Math.Tau * frequency, slip, voltage, phase + slip, new(0, 0));

    /// <summary>Gaussians of one charge in C, sampled at the centres of the bins.</summary>
    public static double[] Gaussians(BinGrid grid, IEnumerable<double> centres, double sigma, double charge)
    {
        var (times, sum) = (grid.Centres(), new double[grid.Layout.Bins]);
        foreach (var centre in centres)
        {
            var first = ~Array.BinarySearch(times, centre - 30 * sigma);
            double[] shape = [.. times.Skip(first).TakeWhile(time => time < centre + 30 * sigma).Select(time => Math.Exp(-0.5 * Math.Pow((time - centre) / sigma, 2)))];
            var scale = charge / shape.Sum();
            for (var i = 0; i < shape.Length; i++)
            {
                sum[first + i] += scale * shape[i];
            }
        }

        return sum;
    }

    /// <summary>From the inputs of a reference case. One that has a single group may give it only a share of the voltage.</summary>
    public static FrozenBeam Of(JsonElement inputs)
    {
        var (frequency, beam) = (inputs.Number("rf_frequency_Hz"), inputs.GetProperty("beam"));
        var controller = inputs.Has("groups") ? ControllerOf(inputs) : new(new CavityGroup(Cavity.StandingWave(1, 1))) { BucketsPerSample = inputs.Integer("buckets_per_sample") };
        var voltage = inputs.Number("voltage_V", 1) * (controller.Groups is [{ Share: { } share }] ? share : 1);
        controller = controller.Groups.Count == 1 ? controller.WithGroups(group => group with { Share = null }) : controller;
        var bins = beam.Integer("bins_per_bucket");
        var grid = new BinGrid(new([(0, bins * beam.Integer("grid_buckets"))]), beam.Number("grid_first_bucket") / frequency, 1 / (bins * frequency));
        var centres = Enumerable.Range(0, beam.Integer("bunches")).Select(k => (beam.Number("first_bucket") + k * beam.Number("spacing_buckets") + beam.Number("centre_in_bucket")) / frequency);
        return new(
            new RfSystem(inputs.Integer("harmonic"), voltage) { Controller = controller },
            CarrierOf(frequency, voltage, inputs.Number("rf_phase_rad", 0), inputs.Number("phase_slip_rad", 0)),
            grid,
            Gaussians(grid, centres, beam.Number("sigma_s"), beam.Number("charge_e") * Constants.ElementaryCharge * beam.Number("intensity")),
            inputs.Number("cell_origin_rad", 0));
    }

    /// <summary>The reference cases feed their cavities and loops with the cells' currents alone. <see cref="ArrivalTimeTests"/> has the rest.</summary>
    public static CavityController ControllerOf(JsonElement inputs) => new([.. inputs.Items("groups").Select(GroupOf)])
    {
        BucketsPerSample = inputs.Integer("buckets_per_sample"),
        IgnoresArrivalTimes = true,
    };

    /// <summary>Runs until so many turns have been made.</summary>
    public FrozenBeam After(int turns)
    {
        for (; Turns < turns; Turns++)
        {
            Array.Clear(Voltage);
            Run.Pass(Carrier, Grid, Charge, Voltage);
        }

        return this;
    }

    private static CavityGroup GroupOf(JsonElement group) => new(CavityOf(group.GetProperty("cavity")), group.Integer("count"))
    {
        Share = group.Has("share") ? group.Number("share") : null,
        PowerLimit = group.Has("power_limit_W") ? group.Number("power_limit_W") : null,
        TransmitterGain = group.Number("transmitter_gain", 1),
        Loops = [.. group.Items("loops").Select(LoopOf)],
    };

    private static Cavity CavityOf(JsonElement cavity) => cavity.Has("loaded_q")
        ? Cavity.StandingWave(cavity.Number("r_over_q_ohm"), cavity.Number("loaded_q"), cavity.Number("detuning_Hz"))
        : Cavity.TravellingWave(cavity.Number("length_m"), cavity.Number("series_impedance_ohm_m2"), cavity.Number("group_velocity_c"), cavity.Number("frequency_Hz"));

    private static CavityLoop LoopOf(JsonElement loop) => loop.GetProperty("part").GetString() switch
    {
        "comb" => new CombFeedback(loop.Number("gain"), loop.Number("memory")),
        "feedforward" => new Feedforward(loop.Number("gain")),
        "tuner" => new Tuner(loop.Number("time_constant_s")),
        _ => new DirectFeedback(loop.Number("delay_s"))
        {
            AnalogTime = loop.Number("analog_time_s"),
            DigitalGain = loop.Number("digital_gain"),
            DigitalTime = loop.Number("digital_time_s"),
            DigitalPhase = loop.Number("digital_phase_rad", 0),
            OneTurn = !loop.TryGetProperty("one_turn", out var comb) ? null : new(comb.Number("delay_s"))
            {
                Gain = comb.Number("gain"),
                Memory = comb.Number("memory"),
                CouplingTime = comb.Number("coupling_time_s"),
                Taps = comb.Integer("taps"),
                Bandwidth = comb.Number("bandwidth_Hz"),
            },
        },
    };
}
