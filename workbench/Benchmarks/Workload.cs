namespace Blond.Workbench.Benchmarks;

/// <summary>A job to time, built with the public API as a script would build it.</summary>
/// <param name="Name">As given to <c>--case</c>.</param>
/// <param name="Turns">How many are tracked; 0 for a job that times the making of its beam.</param>
/// <param name="Particles">The macroparticles of the whole beam.</param>
/// <param name="Make">Gives the descriptions for a number of turns and of macroparticles.</param>
/// <param name="StatisticsEvery">The turns between rows of statistics.</param>
internal sealed record Workload(string Name, int Turns, int Particles, Func<int, int, Setup> Make, int StatisticsEvery = 100)
{
    private const int SpsBunches = 72;

    public static IReadOnlyList<Workload> All { get; } =
    [
        new("lhc-ramp", Turns: 2000, Particles: 1_000_000, LhcRamp),
        new("lhc-impedance", Turns: 1500, Particles: 1_000_000, (_, particles) => LhcImpedance(particles)),
        new("psb-space-charge", Turns: 2000, Particles: 500_000, (_, particles) => PsbSpaceCharge(particles)),
        new("sps-batch", Turns: 300, Particles: SpsBunches * 56_000, (_, particles) => SpsBatch(particles)),
        new("fcc-radiation", Turns: 150, Particles: 500_000, (_, particles) => FccRadiation(particles)),
        new("small-bunch", Turns: 100_000, Particles: 10_000, (_, particles) => SmallBunch(particles), StatisticsEvery: 1000),
        new("match", Turns: 0, Particles: 1_000_000, (_, particles) => Match(particles)),
    ];

    public bool SinglePrecision { get; init; }

    private static Ring LhcWithResonator => Presets.LhcInjection.WithImpedances(new Resonator(31.kOhm, 5.GHz, quality: 1));

    private static double LhcRevolutionPeriod => Presets.LhcInjection.At(0).RevolutionPeriod;

    public Setup Describe(int turns)
    {
        var setup = Make(turns, Particles);
        return setup with { Options = setup.Options with { SinglePrecision = SinglePrecision } };
    }

    private static Bunch LhcBunch(int count, double intensity, double centre) =>
        new() { Intensity = intensity, Distribution = StartingBeam.Ellipse(0, count, centre, 0.6.ns, 270.MeV) };

    private static SimulationOptions OneLhcBucket(int bins) =>
        new() { Drift = Drift.Linear, Grid = Grid.Uniform(0, LhcRevolutionPeriod / 35640, bins) };

    private static Setup LhcRamp(int turns, int particles)
    {
        var momenta = Enumerable.Range(0, turns + 1).Select(turn => 450.GeV + turn * 485.keV);
        var ring = Presets.LhcInjection with { Ramp = Ramp.Momentum(Curve.PerTurn(momenta)) };
        return new Setup(ring, [LhcBunch(particles, 0, 1.215.ns)], new SimulationOptions());
    }

    private static Setup LhcImpedance(int particles)
    {
        var phaseLoop = new PhaseLoop(gain: 1 / (5 * LhcRevolutionPeriod));
        var ring = LhcWithResonator with { Loops = [phaseLoop, new FrequencyLoop(gain: 0.1)] };
        return new Setup(ring, [LhcBunch(particles, 1.15e11, 1.27.ns)], OneLhcBucket(256));
    }

    private static Setup SmallBunch(int particles) => new(LhcWithResonator, [LhcBunch(particles, 2e10, 1.25.ns)], OneLhcBucket(64));

    private static Setup Match(int particles)
    {
        var bunch = new Bunch
        {
            Intensity = 2.3e11,
            Macroparticles = particles,
            Distribution = Distribution.Binomial(1.5, BunchSize.Emittance(0.5.eVs)),
            QuietStart = false,
        };
        return new Setup(LhcWithResonator, [bunch], OneLhcBucket(256));
    }

    private static Setup PsbSpaceCharge(int particles)
    {
        var ring = (Presets.PsbInjection with { Ramp = Ramp.Momentum(570.83.MeV) })
            .WithRf(new RfSystem(1, 8.kV, Math.PI), new RfSystem(2, 4.kV, Math.PI))
            .WithImpedances(new ConstantZOverN(-530.Ohm), new Resonator(2.kOhm, 3.3.MHz, quality: 30));
        var period = ring.At(0).RevolutionPeriod;
        var bunch = new Bunch { Intensity = 2e12, Distribution = StartingBeam.Ellipse(0, particles, period / 2, 280.ns, 0.7.MeV) };
        return new Setup(ring, [bunch], new SimulationOptions { Grid = Grid.Uniform(0, period, 256) });
    }

    private static Setup FccRadiation(int particles)
    {
        var ring = Presets.FccEeTop with
        {
            Ramp = Ramp.Momentum(120.GeV),
            Radiation = Radiation.Isomagnetic(10_760),
            Stations = [.. Enumerable.Repeat(new Station { Rf = [new RfSystem(130_680, 0.55.GV)] }, 4)],
        };
        var bunch = new Bunch { Intensity = 0, Distribution = StartingBeam.Ellipse(0, particles, 0.895.ns, 20.ps, 200.MeV) };
        return new Setup(ring, [bunch], new SimulationOptions { Drift = Drift.Linear });
    }

    private static Setup SpsBatch(int particles)
    {
        var perBunch = particles / SpsBunches;
        var modes = Enumerable.Range(0, 100)
            .Select(k => new Resonator(2.kOhm * (1 + k % 7), 300.MHz + k * 25.MHz, 20 + 10 * (k % 20)));
        var ring = Presets.SpsInjection
            .WithRf(new RfSystem(4620, 4.5.MV), new RfSystem(18480, 0.45.MV, Math.PI))
            .WithImpedances([.. modes, new TravellingWaveCavity(100.kOhm, 200.222.MHz, 0.62.us)]);
        var bucket = ring.At(0).RevolutionPeriod / 4620;
        var bunches = Enumerable.Range(0, SpsBunches).Select(index => new Bunch
        {
            Intensity = 1.2e11,
            Distribution = StartingBeam.Ellipse((long)index * perBunch, perBunch, (5 * index + 0.5) * bucket, 1.4.ns, 95.MeV),
        });
        var options = new SimulationOptions { Drift = Drift.Linear, Grid = Grid.Uniform(0, 360 * bucket, 360 * 64) };
        return new Setup(ring, [.. bunches], options);
    }
}

/// <summary>The arguments of a simulation.</summary>
internal sealed record Setup(Ring Ring, IReadOnlyList<Bunch> Bunches, SimulationOptions Options);
