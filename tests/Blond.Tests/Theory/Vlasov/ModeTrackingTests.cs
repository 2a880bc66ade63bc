namespace Blond.Tests.Vlasov;

/// <summary>The solver and the tracker share no wake code, so their agreement tests both, on descriptions that have no reference case.</summary>
public class ModeTrackingTests
{
    private static readonly Ring Lhc = Presets.LhcInjection, Sps = Presets.SpsInjection;
    private static readonly Resonator Broad = new(10.kOhm, 1.5.GHz, 1);
    private static readonly Distribution Short = Distribution.Binomial(2, BunchSize.FullLength(1.2.ns)), Long = Distribution.Binomial(2, BunchSize.FullLength(2.5.ns));

    private static readonly Dictionary<string, (Ring Ring, Distribution Distribution, double Intensity, double? MaxFrequency)> Setups = new()
    {
        ["Gaussian"] = (Lhc.WithImpedances(Broad), Distribution.Gaussian(BunchSize.Rms(0.17.ns)), 2e11, null),
        ["in action"] = (Lhc.WithImpedances(Broad), Distribution.Binomial(1.5, BunchSize.Emittance(0.5), inAction: true), 4e11, null),
        ["user's density"] = (Lhc.WithImpedances(Broad), Distribution.Of(x => Math.Pow(double.CosPi(x / 2), 2), BunchSize.Rms(0.2.ns)), 4e11, null),
        ["wall"] = (Lhc.WithImpedances(new ResistiveWall(0.02, 26000, 1e7)), Short, 4e11, 6.GHz),
        ["table"] = (Lhc.WithImpedances(Tabulated(Broad, 12.GHz)), Short, 4e11, null),
        ["wake table"] = (Lhc.WithImpedances(new WakeTable([0, 0.2.ns, 0.5.ns], [4e13, -1e13, 0])), Short, 1e12, 12.GHz),
        ["cavity"] = (Sps.WithImpedances(new TravellingWaveCavity(2e6, 801.MHz, 300.ns), new Resonator(80.kOhm, 1.GHz, 1)), Long, 3e11, 8.GHz),
        ["narrow resonator"] = (Lhc.WithImpedances(new Resonator(3e6, 1.2.GHz, 400)), Short, 4e11, null),
        ["space charge below transition"] = (Presets.PsInjection.WithImpedances(new SpaceCharge(2)), Distribution.Binomial(2, BunchSize.FullLength(100.ns)), 4e12, 100.MHz),
        ["ions"] = (Lhc.WithImpedances(Broad) with { Species = new("lead", 193.687e9, 82), Ramp = Ramp.Momentum(82 * 450e9) }, Short, 4e11 / 82, null),
        ["negative charge"] = (Lhc.WithImpedances(Broad) with { Species = new("antiproton", 938.272e6, -1) }, Short, 4e11, null),
        ["second harmonic"] = (Lhc.WithRf(new(35640, 6.MV), new(71280, 1.MV, Math.PI)).WithImpedances(Broad), Short, 8e11, null),
        ["ramp"] = (Lhc.WithImpedances(Broad) with { Ramp = Ramp.Momentum(Curve.Linear([0, 1], [450e9, 453e9])) }, Short, 4e11, null),
    };

    public static TheoryData<string> Names => [.. Setups.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_kicked_bunch_moves_as_its_modes_say(string name)
    {
        var (ring, distribution, intensity, highest) = Setups[name];

        // The thin tails of a Gaussian take more particles to fill.
        var bunch = new Bunch { Intensity = intensity, Distribution = distribution, Macroparticles = distribution is GaussianFamily ? 60_000 : 10_000 };
        var (solution, bare) = (Modes.Solve(ring, bunch, new() { Orbits = 32, MaxFrequency = highest }), Modes.Solve(ring.WithImpedances(), bunch, new() { Azimuthal = 1 }));
        var period = ring.At(0).RevolutionPeriod;
        var turns = (long)(12 / bare.IncoherentMax / period);
        Table Track(int side)
        {
            var simulation = new Simulation(ring, bunch with { PhaseOffset = side * 1.deg }, Samples.On(Samples.VectorWidths.Max()) with { Grid = Grid.PerBucket(256) });
            var statistics = simulation.Record(Probe.Statistics);
            simulation.Run(turns);
            return statistics;
        }

        // The difference of two opposite kicks is free of what moves the bunch without one: the sample's noise, and the drift's term in ΔE².
        var (late, early, offset) = (Track(1), Track(-1), period / ring.Stations[0].Rf[0].Harmonic / 360);
        double[] response = [.. late["mean_dt"].Zip(early["mean_dt"], (first, second) => (first - second) / (2 * offset))];
        double Distance(ModeSolution theory) => response.Zip(theory.Centroid(turns), (tracked, expected) => tracked - expected).Sigma();

        // Without the impedance the prediction is at least ten times as far off.
        Assert.InRange(Distance(solution), 0, 0.005);
        Assert.InRange(Distance(bare), 0.05, 2);
        Close.Relative(solution.SigmaT, late["sigma_dt"][0], 1e-3);
        Close.Absolute(solution.MeanDeltaT + offset, late["mean_dt"][0], 0.02 * offset);
    }

    private static ImpedanceTable Tabulated(Resonator source, double highest)
    {
        double[] frequencies = [.. Enumerable.Range(0, 601).Select(i => highest * i / 600)];
        return new(frequencies, frequencies.Select(f => source.Impedance(f).Real), frequencies.Select(f => source.Impedance(f).Imaginary));
    }
}
