namespace Blond.Tests;

/// <summary>Small simulations that between them take every path through an engine.</summary>
internal static class Scenes
{
    private static readonly Resonator Broad = new(40.kOhm, 2.GHz, 1), Narrow = new(200.kOhm, 401.MHz, 5000);

    private static readonly Dictionary<string, Func<SimulationOptions, Simulation>> All = new()
    {
        ["ramp without wakes"] = options => new(
            Presets.LhcInjection with { Ramp = Ramp.Momentum(Curve.Linear([0, 1], [450.GeV, 455.GeV])) }, Samples.LhcBunch(26_001), options),
        ["twelve harmonics that rise"] = options => new(
            Presets.PsbInjection.WithRf([.. Enumerable.Range(1, 12).Select(h => new RfSystem(h, Curve.Linear([0, 1.ms], [1.kV, 9.kV]), h))]),
            Cloud(26_001, _ => 0.5.us, 0.6.us, 2.MeV, 2e12),
            options with { Periodic = true }),
        ["most of the beam lost"] = options => new(
            Presets.LhcInjection.WithImpedances(Broad) with { Apertures = [Aperture.Energy(-60.MeV, 60.MeV)] },
            Cloud(26_001, _ => 1.25.ns, 0.3.ns, 150.MeV, 1e11),
            options),
        ["fused sweep"] = options => new(Presets.LhcInjection.WithImpedances(Broad), Samples.LhcBunch(26_001) with { PhaseOffset = 0.2 }, options with { Drift = Drift.Linear }),
        ["unequal bunches in windows"] = options => new(
            Presets.LhcInjection.WithImpedances(Broad, Narrow),
            [Samples.LhcBunch(9000), Samples.LhcBunch(33, 2e9) with { Bucket = 1 }, Samples.LhcBunch(17_777, 3e11) with { Bucket = 35_000 }, Samples.LhcBunch(1, 0) with { Bucket = 90 }],
            options),
        ["one bunch over many windows"] = options => new(
            Presets.LhcInjection.WithImpedances(Narrow), Cloud(26_001, i => (1.25 + i % 3 * 24.9508).ns, 0.9.ns, 200.MeV, 3e11), options),
        ["beam beyond the grid and the drift's range"] = options => new(
            Presets.PsbInjection.WithImpedances(new Resonator(2.kOhm, 3.3.MHz, 30)), Cloud(26_001, _ => 0.5.us, 0.6.us, 9.MeV, 2e12), options with { Grid = Grid.Uniform(0.2.us, 0.7.us, 101) }),
        ["closed grid in a ramp"] = options => new(
            (Presets.PsbInjection with { Ramp = Ramp.KineticEnergy(Curve.Linear([0, 0.1], [160.MeV, 300.MeV])) }).WithImpedances(new SpaceCharge(2), new Resonator(2.kOhm, 3.3.MHz, 30)),
            Cloud(26_001, _ => 0.5.us, 0.8.us, 1.MeV, 2e12),
            options with { Grid = Grid.PerBucket(64) }),
        ["bins too coarse for the RF"] = options => new(
            Presets.SpsInjection.WithRf(new RfSystem(4620, 4.5.MV), new RfSystem(18480, 0.45.MV, Math.PI)).WithImpedances(new Resonator(1.MOhm, 200.MHz, 50)),
            Cloud(26_001, _ => 2.5.ns, 1.4.ns, 60.MeV, 1e11),
            options with { Grid = Grid.PerBucket(16) }),
        ["impedance at two of four stations"] = options => new(
            Presets.LhcInjection with { Stations = [new() { Rf = [new(35640, 3.MV)] }, new() { Impedances = [Broad] }, new(), new() { Rf = [new(35640, 3.MV)], Impedances = [Narrow] }] },
            Samples.LhcBunch(26_001),
            options),
        ["radiation in eight arcs"] = options => new(
            Presets.FccEeTop, (Samples.LhcBunch(13_001) with { Distribution = Distribution.Haissinski }).Train(2, 1000), options with { Seed = -77 }),
        ["radiation with wakes"] = options => new(
            Presets.FccEeTop with { Stations = [Presets.FccEeTop.Stations[0] with { Impedances = [new Resonator(20.kOhm, 20.GHz, 1)] }, .. Presets.FccEeTop.Stations.Skip(1)] },
            Samples.LhcBunch(26_001) with { Distribution = Distribution.Haissinski },
            options),
        ["periodic ring with wakes and an element"] = options => new(
            Presets.PsbInjection with
            {
                Ramp = Ramp.KineticEnergy(Curve.Linear([0, 0.1], [160.MeV, 300.MeV])),
                Stations = [Presets.PsbInjection.Stations[0] with { Impedances = [new SpaceCharge(2)], Elements = [new Heater(300)] }],
            },
            Cloud(26_001, _ => 0.5.us, 0.6.us, 5.MeV, 2e12),
            options with { Periodic = true, Grid = Grid.PerBucket(64) }),
        ["periodic ring in the fused sweep"] = options => new(
            (Presets.PsbInjection with { Ramp = Ramp.KineticEnergy(Curve.Linear([0, 0.1], [160.MeV, 300.MeV])) }).WithImpedances(new SpaceCharge(2)),
            Cloud(26_001, _ => 0.5.us, 0.6.us, 5.MeV, 2e12),
            options with { Periodic = true, Grid = Grid.PerBucket(64) }),
        ["all three apertures"] = options => new(
            Presets.LhcInjection.WithImpedances(Broad) with { Apertures = [Aperture.Time(0.3.ns, 9.ns), Aperture.Energy(-330.MeV, double.PositiveInfinity), Aperture.Separatrix(every: 5)] },
            Cloud(26_001, _ => 1.25.ns, 0.9.ns, 350.MeV, 1e11),
            options),
        ["noise and a frequency offset"] = options => new(
            Presets.SpsInjection.WithRf(new RfSystem(4620, 4.5.MV) { FrequencyOffset = 900, Noise = Noise.Band(0.5, 1.1, 0.02) }).WithImpedances(new Resonator(10.kOhm, 400.MHz, 3)),
            Samples.LhcBunch(26_001),
            options),
        ["beam loops with wakes"] = options => new(
            Presets.LhcInjection.WithImpedances(Broad) with { Loops = Presets.LhcLoops }, Samples.LhcBunch(26_001) with { PhaseOffset = 0.3 }, options),
        ["beam loops with noise at a later station"] = options => new(
            Presets.SpsInjection with
            {
                Stations = [new() { Impedances = [Broad] }, new() { Rf = [new(4620, 4.5.MV)] }, new() { Rf = [new(18480, 0.45.MV, Math.PI)] }],
                Loops = [new PhaseLoop(3000) { Noise = Noise.Band(0.2, 3, 0.05), Delay = 1 }, Presets.SpsLoops[1], new BunchLengthLoop(2.ns) { UpdateTurns = 5 }],
            },
            Samples.LhcBunch(26_001) with { EnergyOffset = 10.MeV },
            options),
        ["sampled beam loops without wakes"] = options => new(
            Presets.PsbInjection with { Loops = [.. Presets.PsbLoops.Select(loop => loop with { StartTurn = 4 })] }, Cloud(26_001, _ => 0.6.us, 0.25.us, 0.5.MeV, 2e12), options),
        ["beam loops with a cavity controller"] = options => new(
            Presets.SpsInjection.WithRf(new RfSystem(4620, 4.5.MV) { Controller = Presets.SpsCavities, FrequencyOffset = 90 }, new RfSystem(18480, 0.45.MV, Math.PI)) with { Loops = Presets.SpsLoops },
            (Samples.LhcBunch(8667, 3e11) with { PhaseOffset = 0.3 }).Train(3, 5),
            options),
        ["a damper, changing sources, diffusion and amplitude noise"] = options => new(
            Presets.SpsInjection with
            {
                Diffusion = new(20, Curve.Of(time => 2e15 + 1e18 * time)),
                Stations =
                [
                    new()
                    {
                        Rf = [new(4620, 4.5.MV) { AmplitudeNoise = Noise.Band(1, 3, 0.01) }],
                        Impedances = [new TunedResonator(100.kOhm, 4620, 5000, Curve.Of(time => 1e8 * time)), Broad.Scaled(Curve.Of(time => 1e3 * time))],
                        Feedbacks = [new Damper([-1e15, 1e15]) { Stride = 2 }],
                    },
                ],
            },
            (Samples.LhcBunch(8667) with { PhaseOffset = 0.3 }).Train(3, 5),
            options),
        ["scattering of overlapping, hot and empty bunches"] = options => new(
            Lattices.Protons(coulombLog: 1e4),
            [
                Lattices.ProtonBunch(4000) with { Bucket = 1 },
                Lattices.ProtonBunch(2500) with { Bucket = 1, PhaseOffset = 0.2 },
                Lattices.ProtonBunch(10_001, sigmaE: 4.MeV) with { Bucket = 2, Transverse = Transverse.Normalized(0.05.um, 0.05.um) },
                Lattices.ProtonBunch(40) with { Bucket = 2, Intensity = 0 },
            ],
            options with { Periodic = true }),
        ["scattering and beamstrahlung with wakes"] = options => new(
            Lattices.Collider with
            {
                Scattering = new Scattering { CoulombLog = 1e6 },
                Stations = [Lattices.Collider.Stations[0] with { Impedances = [new Resonator(10.kOhm, 3.GHz, 1)] }, new()],
            },
            [Lattices.ColliderBunch(6501), Lattices.ColliderBunch(6501) with { Intensity = 5e10, Bucket = 9000 }],
            options),
        ["bins that get finer"] = options => new(
            Presets.PsInjection.WithRf(new RfSystem(9, 3.MV)).WithImpedances(new Resonator(5.kOhm, 300.MHz, 1), new Resonator(2.kOhm, 12.MHz, 100)),
            Cloud(26_001, _ => 0, 20.ns, 5.MeV, 1e10),
            options),
        ["strays in a halo"] = options => new(
            Presets.SpsInjection.WithImpedances(Broad, new Resonator(3.MOhm, 200.3.MHz, 150)),
            [
                Cloud(26_001, i => (2.5 + (i % 20 == 0 ? 0.003 * i : 0)).ns, 0.4.ns, 250.MeV, 1e11),
                Cloud(3000, _ => 52.5.ns, 0.4.ns, 20.MeV, 5e10),
            ],
            options),
        ["windows that grow"] = options => new(
            Presets.SpsInjection.WithRf().WithImpedances(new Resonator(10.kOhm, 400.MHz, 3)),
            Samples.LhcBunch(26_001) with { MatchedTo = Presets.SpsInjection, Distribution = Distribution.Waterbag(BunchSize.FullLength(3.ns)) },
            options),
    };

    public static IEnumerable<string> Names => All.Keys;

    public static Simulation Make(string name, SimulationOptions options) => All[name](options);

    /// <summary>Particles spread evenly over rectangles.</summary>
    public static Bunch Cloud(int count, Func<int, double> centre, double halfLength, double halfHeight, double intensity)
    {
        var random = new Random(7);
        return Samples.Given(
            Enumerable.Range(0, count).Select(i => centre(i) + halfLength * (2 * random.NextDouble() - 1)),
            Enumerable.Range(0, count).Select(_ => halfHeight * (2 * random.NextDouble() - 1)),
            intensity);
    }

    /// <summary>Random kicks of an rms in eV.</summary>
    internal sealed record Heater(double Rms) : IElement
    {
        public void Apply(ParticleBlock block)
        {
            for (var i = 0; i < block.DeltaE.Length; i++)
            {
                block.DeltaE[i] += Rms * block.Normal(i);
            }
        }
    }
}
