using static Blond.Tests.StabilityCases;

namespace Blond.Tests;

/// <summary>The expected values are those of a separate solver, written in Python from the same equations.</summary>
public class StabilityValueTests
{
    [Fact]
    public void Mode_1_of_MAX_IV_grows_slowly_in_the_flat_well_and_no_other_mode_does()
    {
        var (modes, warnings) = Heard(() => Modes.Stability(Tuned(MaxIv, 0.4, 176), Fill(0.4, 176)));

        AssertGrows(modes, 1, 374.0, 5.59);
        Assert.Equal(Enumerable.Range(0, 176).Select(mode => mode == 1 ? 1.0 : 0), modes["roots"]);
        Assert.Equal(0, modes["growth_rate"][175]);
        Assert.True(double.IsNaN(modes["frequency"][175]));
        Assert.InRange(modes["uncertainty"][1], 1e-3, 0.02 * 374);
        Assert.Empty(warnings);
        AssertGrows(Modes.Stability(Tuned(MaxIv, 0.36, 176), Fill(0.36, 176)), 1, 74.4, 4.79);
    }

    /// <summary>Sacherer's formula, less the damping rate, gives 309.3 /s.</summary>
    [Fact]
    public void A_higher_order_mode_drives_a_dipole()
    {
        var modes = Modes.Stability(MaxIv.WithImpedances(HigherOrderMode(100.kOhm)), Fill(0.25, 22));

        AssertGrows(modes, 5, 309.5, 925.1, rateShare: 0.002, frequencyShare: 0.001);
        Assert.InRange(modes["dipole_share"][5], 0.99, 1);
    }

    /// <summary>The rate without radiation, less the damping rate, would be 89 /s.</summary>
    [Fact]
    public void In_a_flat_well_radiation_damps_more_than_its_own_rate()
    {
        var ring = MaxIv.WithImpedances(Passive with { Detuning = 60_911 }, HigherOrderMode(10.kOhm));

        AssertGrows(Modes.Stability(ring, Fill(0.25, 22)), 5, 72.1, 154.6);
    }

    [Fact]
    public void The_two_halves_of_a_bunch_in_a_double_well_swing_against_each_other()
    {
        var modes = Modes.Stability(Tuned(MaxIv, 0.12, 22, 350.kV), Fill(0.12, 22));

        AssertGrows(modes, 0, 599, 976.8);
        Assert.InRange(modes["dipole_share"][0], 0, 0.1);
    }

    /// <summary>Robinson's equation for rigid bunches gives 82.8 and 2131 /s. The second mode does not swing.</summary>
    [Theory]
    [InlineData(10_000, 0.3, 82.6, 1124.5)]
    [InlineData(-13_572, 0.7, 2126, 0)]
    public void Main_cavities_held_at_their_voltage_give_both_of_Robinsons_instabilities(double detuning, double current, double rate, double frequency) =>
        AssertGrows(Modes.Stability(MaxIvCavities.With(detuning, new PiFeedback(0, 1)), Fill(current, 176)), 0, rate, frequency, rateShare: 0.005);

    [Fact]
    public void Main_cavities_speed_up_mode_1_and_add_a_mode_0()
    {
        var modes = Modes.Stability(Tuned(MaxIvCavities.With(-15_720, new PiFeedback(0, 10)), 0.4, 176), Fill(0.4, 176));

        AssertGrows(modes, 1, 432.6, 5.25);
        AssertGrows(modes, 0, 232.3, 546.9);
    }

    [LongFact]
    public void Mode_1_of_MAX_IV_starts_at_345_mA_and_with_the_main_cavities_at_334_mA()
    {
        var threshold = Modes.InstabilityThreshold(current => (Tuned(MaxIv, current, 176), Fill(current, 176)), 0.32, 0.38);
        double RateWithMain(double current)
        {
            var main = MaxIvCavities.With(-15_720 * current / 0.4, new PiFeedback(0, 10));
            return Modes.Stability(Tuned(main, current, 176), Fill(current, 176))["growth_rate"][1];
        }

        Close.Relative(0.3446, threshold.Value, 0.01);
        Assert.InRange(threshold.Uncertainty, 1e-4, 0.015 * 0.3446);
        Assert.Equal(0, RateWithMain(0.99 * 0.334));
        Assert.True(RateWithMain(1.01 * 0.334) > 0);
    }

    [LongFact]
    public void MAX_IV_is_stable_at_300_mA_with_a_gap_and_its_main_cavities()
    {
        var ring = MaxIvCavities.With(-11_790, new PiFeedback(0, 124)).WithImpedances(Passive with { Detuning = 85.kHz });
        var train = MaxIvCavities.Bunch(0.3, 165).Train(165, spacing: 1);

        var (modes, warnings) = Heard(() => Modes.Stability(ring, train, new ModeOptions { Orbits = 24, Azimuthal = 4 }));

        Assert.Equal(new double[165], modes["roots"]);
        Assert.Empty(warnings);
    }

    /// <summary>A share above zero shortens the bunches, and one below lengthens them. The validation has the batch with one RF.</summary>
    [LongTheory]
    [InlineData(0.1, 44.5, 280.6)]
    [InlineData(-0.1, 69.2, 229.5)]
    public void A_fourth_harmonic_slows_the_growth_of_an_SPS_batch(double share, double rate, double frequency) =>
        AssertGrows(Modes.Stability(Sps(share, 8.MOhm, 1e5), SpsBatch), 51, rate, frequency, rateShare: 0.03, frequencyShare: 0.002);

    [LongFact]
    public void With_one_RF_a_quadrupole_grows_beside_the_dipole_of_an_SPS_batch()
    {
        var problem = new StabilityProblem(Sps(0, 8.MOhm, 1e5), SpsBatch, new ModeOptions());

        var roots = problem.Roots(problem.FirstMesh, earlier: null)[51].ToArray();

        Assert.Equal(2, roots.Length);
        Close.Relative(101.3, roots[0].Rate.Real, 0.03);
        Close.Relative(53.8, roots[1].Rate.Real, 0.03);
    }

    [LongFact]
    public void An_SPS_batch_is_stable_in_a_double_well() => Assert.Equal(new double[72], Modes.Stability(Sps(-0.3, 8.MOhm, 1e5), SpsBatch)["roots"]);

    [LongTheory]
    [InlineData(400e3, false)]
    [InlineData(600e3, true)]
    public void A_wake_that_dies_in_the_gap_makes_no_root_but_amplifies_along_the_batch(double shuntImpedance, bool warns)
    {
        var coarse = new ModeOptions { Orbits = 24, Azimuthal = 4 };

        var (modes, warnings) = Heard(() => Modes.Stability(Sps(0, shuntImpedance, 5000), SpsBatch, coarse));

        Assert.Equal(new double[72], modes["roots"]);
        Assert.Equal(warns, warnings.Contains("train-amplifies"));
    }

    /// <summary>Bane, Cai and Stupakov found S = 0.50 for coherent radiation in free space. Six or nine functions invent growth at 0.3.</summary>
    [LongFact]
    public void Coherent_radiation_makes_a_bunch_unstable_from_a_strength_of_one_half()
    {
        const double circumference = 110.4, radius = 5.559, spread = 4.7e-4, length = 1e-3, tune = 0.01, energy = 1.3e9;
        var compaction = Math.Tau * tune * length / (circumference * spread);
        var ring = new Ring
        {
            Species = Species.Electron,
            Circumference = circumference,
            Ramp = Ramp.TotalEnergy(energy),
            Optics = new Optics(compaction),
            Radiation = Radiation.FromParameters(80.keV, 160 * circumference / (Constants.SpeedOfLight * tune), spread),
            Stations = [new Station { Rf = [new RfSystem(184, Math.Tau * tune * tune * energy / (184 * compaction))] }],
        }.WithImpedances(new CoherentRadiation(radius));
        const double electronRadius = 2.81794e-15;
        var perStrength = Math.Tau * tune * ring.At(0).Gamma * spread * Math.Pow(length, 4.0 / 3) / (electronRadius * Math.Cbrt(radius));
        double Roots(double strength) =>
            Modes.Stability(ring, new Bunch { Intensity = strength * perStrength, Distribution = Distribution.Haissinski })["roots"][0];

        Assert.Equal(0, Roots(0.3));
        Assert.Equal(0, Roots(0.97 * 0.5));
        Assert.True(Roots(1.03 * 0.5) > 0);
    }

    private static IReadOnlyList<Bunch> SpsBatch =>
        new Bunch { Intensity = 2.3e11, Distribution = Distribution.Binomial(2, BunchSize.FullLength(1.6.ns)) }.Train(72, spacing: 5);

    private static Ring Sps(double share, double shuntImpedance, double quality)
    {
        var top = Presets.SpsInjection with { Ramp = Ramp.Momentum(450.GeV) };
        var fourth = new RfSystem(4 * 4620, Math.Abs(share) * 7.MV, share > 0 ? Math.PI : 0);
        var mode = new Resonator(shuntImpedance, 14_515 / top.At(0).RevolutionPeriod, quality);
        return top.WithRf(new RfSystem(4620, 7.MV), fourth).WithImpedances(mode);
    }
}
