namespace Blond.Tests;

public class VaryingSourceTests
{
    private static readonly Resonator Ringing = new(1.kOhm, 3.3.MHz, 30);
    private static readonly Bunch Cloud = Scenes.Cloud(2000, _ => 0.5.us, 0.05.us, 0.3.MeV, 1e12);
    private static readonly SimulationOptions Bins = new() { Grid = Grid.PerBucket(128) };

    private static readonly Dictionary<string, IImpedance> Kinds = new()
    {
        ["phasor"] = Ringing,
        ["semi-analytic"] = Ringing with { Solver = Solver.SemiAnalytic },
        ["time domain"] = Ringing with { Solver = Solver.TimeDomain() },
        ["frequency domain"] = Ringing with { Solver = Solver.FrequencyDomain() },
        ["periodic"] = Ringing with { Solver = Solver.Periodic },
        ["tuned"] = new TunedResonator(1.kOhm, 3, 30, 0.2.MHz),
        ["space charge"] = new SpaceCharge(0.01),
        ["table"] = new ImpedanceTable([0, 5.MHz, 60.MHz], [0, 300, 0], [0, 100, 0]),
        ["wake table"] = new WakeTable([0, 0.2.us], [1e9, 0]),
        ["a user's wake"] = new Decaying(),
    };

    public static TheoryData<string> Names => [.. Kinds.Keys];

    [Fact]
    public void A_tuned_and_scaled_resonator_keeps_its_unscaled_field_from_turn_to_turn()
    {
        var bare = Presets.PsbInjection.WithRf();
        var source = new TunedResonator(100.kOhm, 0, 1000, Curve.PerTurn([100.MHz, 100.1.MHz, 100.2.MHz])).Scaled(Curve.PerTurn([0, 0.5, 1]));
        var ring = bare.WithImpedances(source) with { Circumference = bare.At(0).Beta * Constants.SpeedOfLight * 1.us, Optics = Optics.FromGammaTransition(bare.At(0).Gamma) };
        var simulation = new Simulation(ring, Samples.Given([5.ps], [0], 1e12), new() { Grid = Grid.Uniform(-1.ns, 1.ns, 200), Drift = Drift.Linear });
        double[] energies = [0, .. Enumerable.Range(0, 3).Select(_ => simulation.After(1).Beam.DeltaE[0])];

        // From the closed form of the wake, summed over the passages.
        Close.ToPeak([0, -5492, -5654], [.. energies.Zip(energies.Skip(1), (before, after) => after - before)], 0.01);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_factor_multiplies_the_voltage_whether_it_is_constant_or_turned_on_late(string name)
    {
        // The beam is too weak to move itself, so all three rings have had the same profiles.
        var weak = Cloud with { Intensity = 1 };
        Simulation Run(IImpedance source) => new Simulation(Presets.PsbInjection.WithImpedances(source), weak, Bins).After(5);
        var late = Run(Kinds[name].Scaled(Curve.Knob("factor", 0)));
        late.Set("factor", -3);
        double[] expected = [.. Run(Kinds[name]).InducedVoltage["voltage"].Select(volts => -3 * volts)];

        Close.ToPeak(expected, Run(Kinds[name].Scaled(-3)).InducedVoltage["voltage"], 1e-8);
        Close.ToPeak(expected, late.InducedVoltage["voltage"], 1e-8);
        Assert.Equal(Kinds[name] is IWake, Kinds[name].Scaled(Curve.Knob("factor", 0)) is IWake);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_source_that_changes_goes_on_from_a_checkpoint(string name) => StateTests.AssertGoesOn(
        () => new(Presets.PsbInjection.WithImpedances(Kinds[name].Scaled(Curve.Of(time => 1 + 1e4 * time)), new TunedResonator(1.kOhm, 2, 50, Curve.Of(time => 1e9 * time))), Cloud, Bins),
        before: 7,
        after: 7);

    [Fact]
    public void Each_source_takes_the_power_that_it_would_take_alone_from_the_same_beam()
    {
        IImpedance[] all = [.. Kinds.Values, Ringing with { Solver = Solver.Music }, Ringing.Scaled(Curve.Of(time => 1 + 1e5 * time)), Ringing with { Quality = 0.3 }];
        Simulation Run(params IImpedance[] sources) => new Simulation(Presets.PsbInjection.WithImpedances(sources), Cloud with { Intensity = 1 }, Bins).After(6);
        double PowerOf(Simulation simulation) => -Constants.ElementaryCharge / 128 * simulation.Profile["density"].Zip(simulation.InducedVoltage["voltage"], (share, volts) => share * volts).Sum();

        // Sources that share a convolution also share the longest memory that any of them needs, which may add a thousandth.
        Close.ToPeak([.. all.Select(source => PowerOf(Run(source)))], Run(all).Measure(Probe.Power)["power"], 2e-3);
        Close.Relative(PowerOf(Run(all)), Run(all).Measure(Probe.Power)["power"].Sum(), 1e-9);
    }

    [Fact]
    public void A_recording_of_the_power_changes_nothing_and_equals_single_measurements()
    {
        Simulation Make() => new(Presets.PsbInjection with { Stations = [Presets.PsbInjection.Stations[0], new() { Impedances = [Kinds["time domain"], Ringing] }] }, Cloud, Bins);
        var (recorded, plain) = (Make(), Make().After(12));
        var powers = recorded.Record(Probe.Power.At(1), every: 3);

        Samples.SameBeam(plain, recorded.After(12));
        Close.ToPeak(plain.Measure(Probe.Power.At(1))["power"], powers.Where("turn", 12)["power"], 1e-12);
        Close.Refused(() => plain.Measure(Probe.Power), "no impedance");
    }

    [Fact]
    public void A_Gaussian_loses_the_power_of_its_loss_factor()
    {
        var bunch = new Bunch { Intensity = 1e10, Distribution = Distribution.BiGaussian(0.3.ns) };

        Close.Relative(0.1741, new Simulation(Presets.SpsInjection.WithImpedances(new Resonator(10.kOhm, 1.GHz, 1)), bunch).Measure(Probe.Power)["power"][0], 0.01);
    }

    [Fact]
    public void Theory_reads_a_changing_source_at_turn_0()
    {
        var (ring, bunch) = (Presets.PsInjection, new Bunch { Intensity = 4e12, Distribution = Distribution.Gaussian(BunchSize.Rms(3.ns)) });
        var changing = new TunedResonator(20.kOhm, 2, 5000, Curve.Of(time => 800 + 1e6 * time)).Scaled(Curve.Of(time => 2 + time));
        var still = new Resonator(40.kOhm, 2 / ring.At(0).RevolutionPeriod + 800, 5000);

        Samples.SameTable(Modes.CoupledBunch(ring.WithImpedances(still), bunch), Modes.CoupledBunch(ring.WithImpedances(changing), bunch));
        Assert.Equal(Wakefield.LossFactor(still, 3.ns), Wakefield.LossFactor(changing, 3.ns, ring.At(0)));
        Close.Refused(() => changing.Impedance(1.MHz), "ring.At(turn)");
    }

    [Fact]
    public void What_cannot_be_solved_is_refused_and_a_notch_is_no_active_source()
    {
        Simulation Make(params IImpedance[] sources) => new(Presets.PsbInjection.WithImpedances(sources), Cloud, Bins);

        Close.Refused(() => new TunedResonator(1, 1, 0.5), "0.5");
        Close.Refused(() => Make(new TunedResonator(1, 1, 10, -2.MHz)), "must be positive");
        Close.Refused(() => Make((Ringing with { Solver = Solver.Music }).Scaled(Curve.Knob("factor", 1))), "Solver.Music");
        Close.Refused(() => Ringing.Scaled(double.NaN), "factor");
        Assert.DoesNotContain(Make(Ringing, (Ringing with { Quality = 300 }).Scaled(-0.9)).Warnings, warning => warning.Code == "active-source");
        Assert.Contains(Make(Ringing, (Ringing with { Quality = 300 }).Scaled(-1.1)).Warnings, warning => warning.Code == "active-source");
    }

    private sealed record Decaying : IWake
    {
        public Complex Impedance(double frequency) => 1e9 / new Complex(1e7, Math.Tau * frequency);

        public double Wake(double time) => time < 0 ? 0 : 1e9 * Math.Exp(-1e7 * time);
    }
}
