using System.Globalization;
using System.Text.RegularExpressions;

namespace Blond.Tests.Checks;

/// <summary>The warning of too few particles gives the heating that tracking then shows, and is silent where there is none.</summary>
public partial class HeatingTests
{
    private const double NaturalSpread = 9e-4 * 2.5e9;

    private static readonly Ring FastRing = new()
    {
        Species = Species.Electron,
        Circumference = 240,
        Ramp = Ramp.TotalEnergy(2.5.GeV),
        Optics = new Optics(alpha0: 1e-2),
        Radiation = Radiation.FromParameters(2.MeV, 1.ms, 9e-4),
        Stations = [new() { Rf = [new(400, 5.MV)], Impedances = [new ConstantZOverN(1)] }],
    };

    private static readonly Bunch Electrons = new() { Intensity = 2e10, Macroparticles = 2000, Distribution = Distribution.Haissinski };

    /// <summary>An inductance cannot raise the energy spread of a smooth beam, so all that is seen is noise.</summary>
    [Fact]
    public void The_false_energy_spread_of_a_damped_bunch_is_foreseen_and_the_advice_removes_it()
    {
        var simulation = new Simulation(FastRing, Electrons);
        var statistics = simulation.Record(Probe.Statistics, every: 20, from: 3000);
        var message = Assert.Single(simulation.After(10_000).Warnings, warning => warning.Code == "too-few-particles").Message;
        var foreseen = double.Parse(Growth().Match(message).Groups[1].Value, CultureInfo.InvariantCulture) / 100;
        var advised = long.Parse(Advice().Match(message).Groups[1].Value.Replace("_", "", StringComparison.Ordinal), CultureInfo.InvariantCulture);

        Assert.InRange(foreseen / (statistics["sigma_dE"].Mean() / NaturalSpread - 1), 1 / 1.5, 1.5);
        Assert.False(Foresees(new Simulation(FastRing, Electrons with { Macroparticles = advised }), 10_000));
        Assert.True(Foresees(new Simulation(FastRing, Electrons with { Macroparticles = advised / 3 }), 10_000));
    }

    [Fact]
    public void The_same_impedance_spread_over_the_ring_neither_heats_nor_warns()
    {
        var station = new Station { Rf = [new(400, 5.MV / 6)], Impedances = [new ConstantZOverN(1.0 / 6)] };
        var simulation = new Simulation(FastRing with { Stations = [.. Enumerable.Repeat(station, 6)] }, Electrons);
        var statistics = simulation.Record(Probe.Statistics, every: 20, from: 3000);

        Assert.DoesNotContain(simulation.After(10_000).Warnings, warning => warning.Code == "too-few-particles");
        Close.Relative(NaturalSpread, statistics["sigma_dE"].Mean(), 0.015);
    }

    [Fact]
    public void Without_damping_the_heating_counts_over_the_turns_that_are_run()
    {
        Simulation Make() => new(Presets.LhcInjection.WithImpedances(new Resonator(75.kOhm, 12.GHz, 1)), Samples.LhcBunch(2000));

        Assert.False(Foresees(Make(), 1000));
        Assert.True(Foresees(Make(), 1_000_000));
    }

    [Theory]
    [InlineData(2, 1e7, true)]
    [InlineData(0.5, 1e7, false)]
    [InlineData(2, 1e4, false)]
    public void The_continuum_engine_is_named_if_it_can_track_the_bunch_at_less_cost(double exponent, double turns, bool isNamed)
    {
        var bunch = Samples.LhcBunch(2000) with { Distribution = Distribution.Binomial(exponent, BunchSize.FullLength(1.2.ns)) };
        var simulation = new Simulation(Presets.LhcInjection.WithImpedances(new Resonator(75.kOhm, 12.GHz, 1)), bunch);

        Assert.True(Foresees(simulation, (long)turns));
        Assert.Equal(isNamed, simulation.Warnings.Any(warning => warning.Message.Contains("Engine.Continuum", StringComparison.Ordinal)));
    }

    [Fact]
    public void Space_charge_and_a_narrow_mode_do_not_heat()
    {
        var booster = new Bunch { Intensity = 1e12, Macroparticles = 5000, Distribution = Distribution.Binomial(1.5, BunchSize.Emittance(0.8.eVs)) };

        Assert.False(Foresees(new Simulation(Presets.PsbInjection.WithImpedances(new SpaceCharge(2)), booster), 100_000));
        Assert.False(Foresees(new Simulation(Presets.LhcInjection.WithImpedances(new Resonator(1e7, 4e8, 1e4)), Samples.LhcBunch()), 100_000));
    }

    /// <summary>Keil and Schnell's threshold for a Gaussian spread is qI|Z/n| = 2π|η|β²E(δp/p)².</summary>
    [Theory]
    [InlineData(8e9, 1.3, true)]
    [InlineData(8e9, 0.7, false)]
    [InlineData(3e9, 10, false)]
    public void Space_charge_above_transition_has_no_converged_bins(double energy, double overThreshold, bool warns)
    {
        var ring = Presets.PsInjection.WithRf().WithImpedances(new ConstantZOverN(-50)) with { Ramp = Ramp.TotalEnergy(energy) };
        var state = ring.At(0);
        var current = Math.Tau * Math.Abs(state.SlipFactor) * 1.MeV * 1.MeV / (state.Beta * state.Momentum) / 50;
        var intensity = overThreshold * current * state.RevolutionPeriod / Constants.ElementaryCharge;
        var simulation = new Simulation(ring, new Bunch { Intensity = intensity, Macroparticles = 10_000, Distribution = Distribution.Coasting(1.MeV) });

        Assert.Equal(warns, simulation.Warnings.Any(warning => warning.Code == "negative-mass"));
    }

    /// <summary>Starts a run of so many turns, and stops it after the first.</summary>
    private static bool Foresees(Simulation simulation, long turns)
    {
        simulation.Every(1, running => running.Stop());
        return simulation.After(turns).Warnings.Any(warning => warning.Code == "too-few-particles");
    }

    [GeneratedRegex(@"about (\S+)%")]
    private static partial Regex Growth();

    [GeneratedRegex(@"Macroparticles = ([\d_]+)")]
    private static partial Regex Advice();
}
