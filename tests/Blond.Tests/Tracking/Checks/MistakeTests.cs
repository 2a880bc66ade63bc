namespace Blond.Tests;

/// <summary>A value in the wrong unit is named, whether the simulation is refused or only wrong.</summary>
public class MistakeTests
{
    private static readonly Ring Lhc = Presets.LhcInjection;
    private static readonly Bunch Matched = new() { Intensity = 1e11, Macroparticles = 2000, Distribution = Distribution.Binomial(2, BunchSize.FullLength(1.2.ns)) };

    private static readonly Dictionary<string, Func<Simulation>> Mistakes = new()
    {
        ["as in 450.GeV"] = () => new(Lhc with { Ramp = Ramp.Momentum(450) }, Matched),
        ["kinetic energy of only 160 eV"] = () => new(Presets.PsbInjection with { Ramp = Ramp.KineticEnergy(160) }, Matched),
        ["as in 938.272.MeV"] = () => new(Lhc with { Species = new("proton", 0.938, 1) }, Matched),
        ["FromGammaTransition(55.76)"] = () => new(Lhc with { Optics = new(55.76) }, Matched),
        ["as in 6.MV"] = () => new(Lhc.WithRf(new RfSystem(35640, 6)), Matched),
        ["write 180.deg"] = () => new(Lhc.WithRf(new RfSystem(35640, 6.MV, 180)), Matched),
        ["write 30.deg"] = () => new(Lhc.WithRf(new RfSystem(35640, 6.MV) { Modulation = new(30, 100) }), Matched),
        ["write -20.deg"] = () => new(Lhc, Matched with { PhaseOffset = -20 }),
        ["ring.IntensityFor(3.mA"] = () => new(Lhc, Matched with { Intensity = 3.mA }),
        ["as in 4.GHz"] = () => new(Lhc.WithImpedances(new Resonator(25.kOhm, 4, 1)), Matched),
        ["as in 1.2.ns"] = () => new(Lhc, Matched with { Distribution = Distribution.Binomial(2, BunchSize.FullLength(1.2)) }),
        ["as in 2.5.ns"] = () => new(Lhc, Matched, new() { Grid = Grid.Uniform(0, 2.5, 64) }),
        ["above transition, a positive qV with the phase 0"] = () => new(Lhc, Matched with { PhaseOffset = Math.PI }),
        ["below transition, a positive qV with the phase π"] = () => new(Presets.PsbInjection.WithRf(new RfSystem(1, 8.kV)), Samples.Given([490.ns, 510.ns], [0, 0], 1e10)),
    };

    public static TheoryData<string> Advice => [.. Mistakes.Keys];

    [Theory]
    [MemberData(nameof(Advice))]
    public void A_likely_slip_is_named(string advice)
    {
        var said = "";
        var refusal = Record.Exception(() => said = string.Join(' ', Mistakes[advice]().Warnings));

        Assert.Contains(advice, refusal is null ? said : Assert.IsType<InputException>(refusal).Message);
    }

    [Fact]
    public void A_slow_ring_a_capture_from_zero_and_a_double_well_are_no_slips()
    {
        var coasting = Matched with { Distribution = Distribution.Coasting(10) };
        var antiprotons = new Ring { Species = Species.Antiproton, Circumference = 30.4, Ramp = Ramp.KineticEnergy(100.keV), Optics = new(0.26), Stations = [new() { Rf = [new(1, 20)] }] };
        Simulation[] sound =
        [
            new(antiprotons, coasting),
            new(Lhc.WithRf(new RfSystem(35640, Curve.Linear([0, 1], [6, 6.MV]), 4 * Math.PI)), coasting),
            new(Lhc.WithRf(new RfSystem(35640, 6.MV), new RfSystem(71280, 4.MV)), Samples.Given([1.24.ns, 1.25.ns], [0, 0], 1e10)),
            new(Lhc, Matched with { PhaseOffset = 1 }),
        ];

        Assert.DoesNotContain(sound.SelectMany(simulation => simulation.Warnings), warning => warning.Code is "likely-slip" or "unstable-phase");
    }
}
