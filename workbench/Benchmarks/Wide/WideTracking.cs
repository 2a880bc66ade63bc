namespace Blond.Workbench.Benchmarks;

/// <summary>The simulations whose turns <c>bench --wide</c> times.</summary>
/// <remarks>Bunches start at random, as those of the standard workloads do.</remarks>
internal static class WideTracking
{
    /// <summary>The LHC at injection, with its broad-band impedance as one resonator.</summary>
    public static Ring Lhc => Presets.LhcInjection.WithImpedances(new Resonator(31.kOhm, 5.GHz, quality: 1));

    private static Ring SpsWithModes => Presets.SpsInjection.WithImpedances(Resonators(100, from: 350.MHz, to: 2.8.GHz));

    private static Ring LightSource => new()
    {
        Species = Species.Electron,
        Circumference = 240,
        Ramp = Ramp.TotalEnergy(2.GeV),
        Optics = new Optics(alpha0: 7e-4),
        Radiation = Radiation.FromParameters(350.keV, 5.ms, 8e-4),
        Stations = [new Station { Rf = [new RfSystem(400, 1.5.MV)] }],
    };

    public static Bunch LhcBunch(int particles) => new()
    {
        Intensity = 1.15e11,
        Macroparticles = particles,
        Distribution = Distribution.Binomial(1.5, BunchSize.FullLength(1.2.ns)),
        QuietStart = false,
    };

    /// <summary>Modes of 3 to 12 kΩ and quality factors of 30 to 180, evenly spread between two frequencies in Hz.</summary>
    public static IImpedance[] Resonators(int count, double from, double to)
    {
        IImpedance Mode(int index) => new Resonator(
            shuntImpedance: 3.kOhm * (1 + index % 4),
            frequency: double.Lerp(from, to, (index + 0.5) / count),
            quality: 30 * (1 + index % 6));
        return [.. Enumerable.Range(0, count).Select(Mode)];
    }

    public static Simulation Plain(SimulationOptions options) => new(Lhc, LhcBunch(200_000), options);

    /// <summary>Many RF systems without wakes: a barrier of 64 harmonics.</summary>
    public static Simulation Barrier(SimulationOptions options)
    {
        var period = Presets.PsInjection.At(0).RevolutionPeriod;
        var ring = Presets.PsInjection.WithRf(RfSystem.Barrier(-5.kV, center: period / 3, width: 300.ns, harmonics: 64));
        return new Simulation(ring, Coasting(sigmaE: 300.keV), options);
    }

    /// <summary>A tenth of the beam lies in a bucket that the named grid does not cover.</summary>
    public static Simulation OutsideGrid(SimulationOptions options)
    {
        var bucket = Lhc.At(0).RevolutionPeriod / 35640;
        var source = new Simulation(Presets.LhcInjection, LhcBunch(200_000)).Beam;
        var times = source.DeltaT.Select((time, index) => index % 10 == 0 ? time + 3 * bucket : time);
        var bunch = new Bunch { Intensity = 1.15e11, Distribution = Distribution.Particles(times, source.DeltaE) };
        return new Simulation(Lhc, bunch, options with { Grid = Grid.Uniform(0, bucket, 128) });
    }

    /// <summary>A coasting beam whose energies reach far beyond the bucket of a weak RF.</summary>
    public static Simulation WideCoasting(SimulationOptions options)
    {
        var ring = Presets.PsbInjection.WithRf(new RfSystem(1, 50, Math.PI));
        return new Simulation(ring, Coasting(sigmaE: 1.5.MeV), options);
    }

    /// <summary>An aperture leaves about a tenth of the particles.</summary>
    public static Simulation MostlyLost(SimulationOptions options)
    {
        var ring = Lhc with { Apertures = [Aperture.Energy(-53.MeV, 53.MeV)] };
        return new Simulation(ring, LhcBunch(200_000), options);
    }

    /// <summary>A light source with 400 short bunches, one in each bucket.</summary>
    public static Simulation ElectronTrain(SimulationOptions options)
    {
        var ring = LightSource.WithImpedances(new Resonator(1.5.kOhm, 18.GHz, quality: 1), new Resonator(8.kOhm, 1.35.GHz, quality: 12_000));
        var bunch = new Bunch
        {
            Intensity = 1.2e9,
            Macroparticles = 2000,
            Distribution = Distribution.Haissinski,
            MatchedTo = LightSource,
            QuietStart = false,
        };
        return new Simulation(ring, bunch.Train(400, spacing: 1), options);
    }

    /// <summary>One bunch of that light source, with radiation and a wake, and with scattering on 800 rows of optics or without.</summary>
    public static Simulation ElectronBunch(Scattering? scattering, SimulationOptions options)
    {
        static object Row(int row)
        {
            const double wavenumber = Math.Tau / 12;
            var (sin, cos) = Math.SinCos(wavenumber * 0.3 * row);
            return new
            {
                s = 0.3 * row,
                beta_x = 6 + 4 * cos,
                alpha_x = 2 * wavenumber * sin,
                dispersion_x = 0.06 + 0.04 * cos,
                slope_x = -0.04 * wavenumber * sin,
                beta_y = 6 - 4 * cos,
                alpha_y = -2 * wavenumber * sin,
            };
        }

        var ring = LightSource.WithImpedances(new Resonator(1.5.kOhm, 18.GHz, quality: 1)) with
        {
            Radiation = LightSource.Radiation! with { I5 = 1e-4 },
            Twiss = new Twiss(Table.From(Enumerable.Range(0, 800).Select(Row))),
            Scattering = scattering,
        };
        var bunch = new Bunch
        {
            Intensity = 3e9,
            Macroparticles = 200_000,
            Distribution = Distribution.Haissinski,
            Transverse = Transverse.Equilibrium(coupling: 0.01),
            QuietStart = false,
        };
        return new Simulation(ring, bunch, options);
    }

    /// <summary>An SPS batch that is too long for its buckets, so that some of it drifts away.</summary>
    public static Simulation UncapturedBatch(SimulationOptions options)
    {
        var bunch = new Bunch
        {
            Intensity = 4e10,
            Macroparticles = 5000,
            Distribution = Distribution.BiGaussian(0.95.ns, 28.MeV),
            QuietStart = false,
        };
        return new Simulation(SpsWithModes, bunch.Train(72, spacing: 5), options);
    }

    /// <summary>A table whose wake lasts for hundreds of turns, while the revolution period changes.</summary>
    public static Simulation TableInRamp(SimulationOptions options)
    {
        var table = WideCalls.TableOf([new Resonator(1.5.kOhm, 4.1.MHz, quality: 350)], highestFrequency: 50.MHz, rows: 25_000);
        var ramp = Ramp.KineticEnergy(Curve.Linear([0, 0.6], [160.MeV, 700.MeV]));
        var bunch = new Bunch
        {
            Intensity = 2e11,
            Macroparticles = 100_000,
            Distribution = Distribution.Binomial(1, BunchSize.Emittance(0.7.eVs)),
            QuietStart = false,
        };
        return new Simulation(Presets.PsbInjection.WithImpedances(table) with { Ramp = ramp }, bunch, options);
    }

    public static Simulation WallTrain(SimulationOptions options) =>
        LongTrain([new ResistiveWall(radius: 18.mm, length: 26_659, conductivity: 4e9)], particles: 1000, options);

    /// <summary>Most of the work is on the bins, since each bunch has few particles.</summary>
    public static Simulation ResonatorTrain(SimulationOptions options) =>
        LongTrain(Resonators(20, from: 500.MHz, to: 2.5.GHz), particles: 300, options);

    /// <summary>72 LHC bunches, with a probe in every turn.</summary>
    public static Simulation ProbedBatch(Probe probe, SimulationOptions options)
    {
        var simulation = Batch(Lhc, options);
        simulation.Record(probe);
        return simulation;
    }

    public static Simulation Power(SimulationOptions options)
    {
        var bunch = new Bunch
        {
            Intensity = 4e10,
            Macroparticles = 5000,
            Distribution = Distribution.Binomial(2, BunchSize.Emittance(0.3.eVs)),
            QuietStart = false,
        };
        var simulation = new Simulation(SpsWithModes, bunch.Train(72, spacing: 5), options);
        simulation.Record(Probe.Power);
        return simulation;
    }

    public static Simulation Separatrix(SimulationOptions options) =>
        Batch(Lhc with { Apertures = [Aperture.Separatrix(every: 1)] }, options);

    public static Simulation ElementNoise(SimulationOptions options)
    {
        var station = Lhc.Stations[0] with { Elements = [new RandomKicks(2.keV)] };
        return new Simulation(Lhc with { Stations = [station] }, LhcBunch(200_000), options);
    }

    public static Simulation OneMuonBeam(SimulationOptions options) => new(MuonRing(), MuonBunch(), options);

    /// <summary>The work of <see cref="OneMuonBeam"/> twice, and that of the shared modes.</summary>
    public static PreparedWork TwoMuonBeams(int turns, SimulationOptions options)
    {
        var beams = new TwoBeams(MuonRing(), [MuonBunch()], [MuonBunch()], options);
        beams.Run(turns);
        return new PreparedWork(() => beams.Run(turns)) { Particles = beams.First.Beam.Count + beams.Second.Beam.Count };
    }

    /// <summary>A muon ring with 32 RF stations. Each has eight modes that ring from turn to turn, and a broad-band impedance.</summary>
    private static Ring MuonRing()
    {
        const int stations = 32;
        IImpedance Mode(int index) => new Resonator(2.MOhm, 1.7.GHz + index * 171.MHz, quality: 1e5) { Parity = index % 2 == 0 ? 1 : -1 };
        var cavities = new Station
        {
            Rf = [new RfSystem(25917, 100.MV)],
            Impedances = [.. Enumerable.Range(0, 8).Select(Mode), new Resonator(300, 10.GHz, quality: 1)],
        };
        return new Ring
        {
            Species = Species.Muon,
            Circumference = 5990,
            Ramp = Ramp.TotalEnergy(300.GeV),
            Optics = new Optics(alpha0: 2.4e-3),
            Stations = [new Station(), .. Enumerable.Range(0, stations).Select(index => cavities with { Position = (index + 0.5) / stations })],
        };
    }

    private static Bunch MuonBunch() =>
        new() { Intensity = 2.4e12, Macroparticles = 100_000, Distribution = Distribution.BiGaussian(30.ps), QuietStart = false };

    private static Bunch Coasting(double sigmaE) =>
        new() { Intensity = 0, Macroparticles = 100_000, Distribution = Distribution.Coasting(sigmaE) };

    private static Simulation Batch(Ring ring, SimulationOptions options) => new(ring, LhcBunch(5000).Train(72, spacing: 10), options);

    /// <summary>1000 LHC bunches. They are matched without the sources, which keeps the preparation short.</summary>
    private static Simulation LongTrain(IImpedance[] sources, int particles, SimulationOptions options)
    {
        var bunch = LhcBunch(particles) with { MatchedTo = Presets.LhcInjection };
        return new Simulation(Presets.LhcInjection.WithImpedances(sources), bunch.Train(1000, spacing: 10), options);
    }

    /// <summary>Gives each particle a random kick of an rms in eV.</summary>
    private sealed class RandomKicks(double rms) : IElement
    {
        public void Apply(ParticleBlock block)
        {
            for (var i = 0; i < block.DeltaE.Length; i++)
            {
                block.DeltaE[i] += rms * block.Normal(i);
            }
        }
    }
}
