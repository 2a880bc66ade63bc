using System.Globalization;
using System.Text.RegularExpressions;

namespace Blond.Tests;

public sealed class HeldWakeTests
{
    private static readonly Resonator Broad = new(40.kOhm, 2.GHz, 1), Narrow = new(200.kOhm, 401.MHz, 500_000);
    private static readonly Bunch Swinging = Samples.LhcBunch(3000) with { PhaseOffset = 0.3 };
    private static readonly SimulationOptions Exact = new() { Grid = Grid.Uniform(0, 2.5.ns, 64) };

    [Fact]
    public void A_single_turn_wake_is_that_of_the_latest_renewal_and_no_profile_is_made_between()
    {
        var ring = Presets.LhcInjection.WithImpedances(Broad);
        var simulation = new Simulation(ring, Swinging, Exact with { RenewWakesEvery = 4 }).After(8);
        var renewed = new Simulation(ring, Samples.Given(simulation.Beam.DeltaT, simulation.Beam.DeltaE, Swinging.Intensity), Exact).InducedVoltage["voltage"];
        double[] profile = [.. simulation.Tracker.State.Stations[0].Grid.Profile.Weights];

        simulation.Run(3);

        Assert.Equal(profile, simulation.Tracker.State.Stations[0].Grid.Profile.Weights);
        Assert.Equal(renewed, simulation.InducedVoltage["voltage"], (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.NotEqual(renewed, simulation.After(1).InducedVoltage["voltage"], (a, b) => Math.Abs(a - b) < 1);
    }

    [Fact]
    public void The_power_between_renewals_is_that_of_the_present_beam_whatever_else_has_looked()
    {
        var ring = Presets.LhcInjection.WithImpedances(Broad);
        var simulation = new Simulation(ring, Swinging, Exact with { RenewWakesEvery = 8 }).After(7);
        var present = Samples.Given(simulation.Beam.DeltaT, simulation.Beam.DeltaE, Swinging.Intensity);
        var expected = new Simulation(ring, present, Exact).Measure(Probe.Power)["power"][0];

        var alone = simulation.Measure(Probe.Power)["power"][0];
        simulation.Measure(Probe.Profile);
        var afterProfile = simulation.Measure(Probe.Power)["power"][0];

        Assert.Equal(afterProfile, alone);

        // The same particles on the same bins differ by rounding alone.
        Close.Relative(expected, alone, 1e-9);
    }

    [Fact]
    public void A_wake_that_reaches_the_next_turn_is_never_held()
    {
        var ring = Presets.LhcInjection.WithImpedances(Narrow);
        var simulation = new Simulation(ring, Swinging, Exact with { RenewWakesEvery = 4 }).After(10);

        Samples.SameBeam(new Simulation(ring, Swinging, Exact).After(10), simulation);
        Assert.Equal(["wakes-not-held"], simulation.Warnings.Select(warning => warning.Code).Where(code => code.StartsWith("wakes", StringComparison.Ordinal)));
    }

    [Fact]
    public void Beside_a_long_wake_only_the_short_one_is_held()
    {
        // After one turn both beams are the same, so the voltages differ by the change of −L dI/dt alone.
        const double reactance = 0.1;
        var ring = Presets.LhcInjection.WithImpedances(Narrow, new ConstantZOverN(reactance));
        Simulation exact = new(ring, Swinging, Exact), held = new(ring, Swinging, Exact with { RenewWakesEvery = 2 });
        var (before, after) = (exact.Profile["density"], exact.After(1).Profile["density"]);
        var factor = -reactance * exact.State.RevolutionPeriod / Math.Tau * Swinging.Intensity * Constants.ElementaryCharge / (2 * 2.5.ns / 64);

        var difference = held.After(1).InducedVoltage["voltage"].Zip(exact.InducedVoltage["voltage"], (a, b) => a - b).ToArray();

        Assert.True(difference.Max() > 100);
        Assert.All(Enumerable.Range(1, 62), i => Assert.Equal(factor * (before[i + 1] - before[i - 1] - after[i + 1] + after[i - 1]), difference[i], 1e-5));
    }

    // The wake of a parabolic bunch in an inductance is a straight line that lowers the square of the tune above transition, and raises it for a negative one.
    // Held, it lags by (k − 1)/2 turns on average, which gives the centre a growth per turn of (μ₀² − μ²)(k − 1)/4, with μ = 2πQ_s.
    [Theory]
    [InlineData(5, 0.1)]
    [InlineData(9, -0.05)]
    public void The_lag_drives_or_damps_a_dipole_oscillation_as_the_warning_says(int every, double reactance)
    {
        const double length = 0.2e-9, intensity = 2.5e9;
        var ring = Presets.LhcInjection.WithImpedances(new ConstantZOverN(reactance));
        var bunch = new Bunch { Intensity = intensity, Macroparticles = 50_000, PhaseOffset = 0.01, Distribution = Distribution.Binomial(0.5, BunchSize.FullLength(length)) };
        var simulation = new Simulation(ring, bunch, new() { Grid = Grid.Uniform(1.1.ns, 1.4.ns, 64), RenewWakesEvery = every });
        var statistics = simulation.Record(Probe.Statistics, every: 10);

        // Five oscillations. In a longer run the lag also amplifies the noise, which changes the bunch.
        simulation.Run(1000);

        var state = simulation.State;
        var slope = reactance * state.RevolutionPeriod / Math.Tau * 12 * intensity * Constants.ElementaryCharge / Math.Pow(length, 3);
        var expected = state.SlipFactor * state.RevolutionPeriod / (state.Beta * state.Beta * state.Energy) * slope * (every - 1) / 4;
        var told = Regex.Match(Assert.Single(simulation.Warnings, warning => warning.Code == "wakes-held").Message, @"(grow|decay) by a factor e in about (\S+) turns").Groups;

        // The bins round off the parabola's ends, where the slope changes its sign, and so weaken the mean slope by about a bin over the half length.
        Assert.InRange(Analysis.GrowthRate(statistics["turn"], statistics["mean_dt"]) / expected, 0.85, 1.05);
        Assert.InRange((told[1].Value == "grow" ? 1 : -1) / double.Parse(told[2].Value, CultureInfo.InvariantCulture) / expected, 0.85, 1.05);
    }

    [Theory]
    [MemberData(nameof(SceneNames))]
    public void Probes_checkpoints_and_ranks_change_no_bit(string scene)
    {
        Simulation Make() => Scenes.Make(scene, new() { RenewWakesEvery = 7 });
        var watched = Make();
        watched.Record(Probe.Profile);
        watched.Record(Probe.InducedVoltage, every: 2);

        Samples.SameBeam(Make().After(45), watched.After(45));
        StateTests.AssertGoesOn(Make, before: 10, after: 6);
        ThreadRanks.SameBits(2, () => [Make().After(9).Measure(Probe.Particles())]);
    }

    public static TheoryData<string> SceneNames =>
        ["windows that grow", "impedance at two of four stations", "all three apertures", "closed grid in a ramp", .. Scenes.Names.Where(name => name.Contains("beam loops", StringComparison.Ordinal))];

    [Fact]
    public void An_injected_bunch_has_its_wake_at_once()
    {
        var ring = Presets.LhcInjection.WithImpedances(Broad);
        double[] After(int every)
        {
            var simulation = new Simulation(ring, Swinging, new() { RenewWakesEvery = every }).After(1);
            simulation.Inject(Samples.LhcBunch(500) with { Bucket = 100 });
            return simulation.After(1).Beam.DeltaE;
        }

        Assert.Equal(After(1), After(100));
    }

    [Fact]
    public void An_interval_below_one_is_refused() =>
        Assert.Contains("RenewWakesEvery is 0", Assert.Throws<InputException>(() => new Simulation(Presets.LhcInjection, Swinging, new() { RenewWakesEvery = 0 })).Message);
}
