namespace Blond.Data.Tests;

/// <summary>Lattices from the public repositories of Sirepo, pysdds and tune-spread-sps, which keep their own licences and so are not in this one.</summary>
/// <remarks>The expected rates were computed apart from this library. They agree with JSPEC's and elegant's to a few percent.</remarks>
public class SampleLatticeTests : FileTests
{
    private const string Variable = NeedsFactAttribute.SampleFiles;
    private const string Booster = "ring-lattice.Booster.tfs", Spear = "spear3.twi";
    private const double Rounding = 1e-6, OfRates = 0.004, OfEquilibria = 0.01, OfTracking = 0.02;

    [NeedsFact(Variable)]
    public void The_files_of_MAD_X_read_to_their_values()
    {
        Check(Sample(Booster), 555, [938.2796e6, 1, 7.944786e9, 272.30572, 0.01016996, 1.793741, 5.969735]);
        Check(Sample("twiss_PSB"), 484, [938.272046e6, 1, 0.5708302e9, 157.08, 0.05810194, 6.002227, 1.683612]);
        Assert.Null(Sample(Booster).Radiation);
        Assert.Empty(Warnings);
        Refused(() => Scattering.Of(Sample("twiss_PSB"), Given(1e11, Transverse.Normalized(1.um, 1.um), 3.ns, 1.MeV)), "DPX");
    }

    [NeedsFact(Variable)]
    public void The_files_of_elegant_read_to_their_values_and_give_its_own_results()
    {
        var ring = Sample(Spear);
        Check(ring, 767, [Species.Electron.Mass, -1, 2.999999e9, 234.12596, 0.001142947, 10.10829, 0.4734048]);
        Assert.Empty(Warnings);
        var radiated = Equilibrium.Of(ring.WithRf(new RfSystem(372, 3.MV)));
        var transverse = ring.Radiation!.TransverseAt(ring, ring.At(0));
        AllClose(
            [912.027e3, 9.72834e-4, 18.0885e-9, 4.19838e-3, 5.13774e-3, 2.89245e-3],
            [radiated.EnergyLoss, radiated.SigmaE / ring.At(0).Energy, transverse.NaturalEmittance, 1 / transverse.RateX, 1 / transverse.RateY, radiated.DampingTime],
            1e-5);

        Check(Sample("twiss_binary"), 174, [Species.Electron.Mass, -1, 0.09999998e9, 39.96606, 0.0720234, 0.6743016, 2.495227]);
        Assert.Equal("no-radiation", Assert.Single(Warnings).Code);
    }

    [NeedsFact(Variable)]
    public void Protons_have_their_rates_below_and_above_transition()
    {
        var ring = Sample(Booster);
        Table At(double sigmaE) => Scattering.Of(ring, Given(1e11, Transverse.Normalized(1.um, 1.um), 3.ns, sigmaE));
        CheckRates(At(2.MeV), [4.3938e-3, -1.4923e-4, 1.17625e-2], 20.200);
        CheckRates(At(16.MeV), [1.00261e-3, 1.3034e-4, -2.712e-6], 20.276);

        var fast = ring with { Species = Species.Proton, Ramp = Ramp.KineticEnergy(100.GeV), Scattering = new() { CoulombLog = 20.2 } };
        var (beta, momentum) = (fast.At(0).Beta, fast.At(0).Momentum);
        var bunch = Given(0.98e10, Transverse.Normalized(0.5.um, 0.1.um), 10.36584.mm / (beta * Constants.SpeedOfLight), 8e-4 * beta * momentum);
        CheckRates(Scattering.Of(fast, bunch), [3.00035e-2, 1.92667e-4, 6.93321e-4], 20.2);
    }

    [NeedsFact(Variable)]
    public void Electrons_have_their_rates_and_lifetimes()
    {
        Table Of(string file, double vertical)
        {
            var ring = Sample(file);
            var bunch = Given(1e10, Transverse.Geometric(18.nm, vertical), 5.mm / Constants.SpeedOfLight, 1e-3 * ring.At(0).Momentum);
            return Scattering.Of(ring, bunch, acceptance: 0.02);
        }

        var (spear, small) = (Of(Spear, 18e-12), Of("twiss_binary", 18.nm));
        CheckRates(spear, [0.19986, 2.4162e-3, 0.35299], 20.168);
        Close(24_929, spear["touschek_lifetime", 0], OfRates);
        AllClose([1250.4, 91.13, 16.263, 343.1], Cells(small, "rate_x", "rate_z", "coulomb_log", "touschek_lifetime"), OfRates);
        Assert.Equal(-0.0765, small["rate_y", 0], 0.002);
    }

    [NeedsFact(Variable)]
    public void SPEAR3_at_one_GeV_has_its_equilibria_with_one_RF_system_and_in_a_flat_well()
    {
        var ring = Sample(Spear) with { Ramp = Ramp.Momentum(1.GeV), Scattering = new() };
        var bunch = new Bunch { Intensity = 1e10, Distribution = Distribution.Haissinski, Transverse = Transverse.Equilibrium(coupling: 0.01) };
        double[] Of(params RfSystem[] rf) =>
            Cells(Scattering.Of(ring.WithRf(rf), bunch), "emittance_x", "sigma_dE", "effective_length", "acceptance", "touschek_lifetime");

        var main = new RfSystem(372, -1.MV);
        AllClose([9.425.nm, 782.3.keV, 13.51.ps, 0.03836, 23_970], Of(main), OfEquilibria);
        AllClose([6.070.nm, 617.8.keV, 48.08.ps, 0.03617, 50_930], Of(main, new RfSystem(1116, -333.31.kV, 3.17537)), OfEquilibria);
    }

    [NeedsFact(Variable)]
    public void Tracked_protons_grow_as_their_well_decides()
    {
        var ring = Sample(Booster) with { Ramp = Ramp.Momentum(2.GeV), Scattering = new() { CoulombLog = 1e6 } };
        var bunch = new Bunch
        {
            Intensity = 1e11,
            Macroparticles = 20_000,
            Distribution = Distribution.Gaussian(BunchSize.EnergySpread(1.MeV)),
            Transverse = Transverse.Normalized(1.um, 1.um),
        };
        double[] After(Engine engine, params RfSystem[] rf)
        {
            var simulation = new Simulation(ring.WithRf(rf), bunch, new() { Engine = engine });
            simulation.Run(2000);
            return [simulation.Measure(Probe.Statistics)["sigma_dE", 0], simulation.Measure(Probe.Transverse)["emittance_x", 0]];
        }

        foreach (var engine in new[] { Engine.Cpu, Engine.Continuum })
        {
            AllClose([1.257.MeV, 0.986.um], After(engine, new RfSystem(10, 400.kV)), OfTracking);
            AllClose([1.152.MeV, 0.728.um], After(engine, new RfSystem(10, 400.kV), new RfSystem(20, 200.kV, Math.PI)), OfTracking);
        }
    }

    private static Ring Sample(string name) =>
        Read.Ring(Path.GetFullPath(Path.Combine(Environment.GetEnvironmentVariable(Variable)!, "lattices", name)));

    private static Bunch Given(double intensity, Transverse transverse, double length, double sigmaE) =>
        new() { Intensity = intensity, Distribution = Distribution.BiGaussian(length, sigmaE), Transverse = transverse };

    private static double[] Cells(Table table, params string[] columns) => Array.ConvertAll(columns, column => table[column, 0]);

    private static void AllClose(double[] expected, double[] actual, double relative) =>
        Assert.All(expected.Zip(actual), pair => Close(pair.First, pair.Second, relative));

    private static void CheckRates(Table row, double[] rates, double coulombLog)
    {
        AllClose(rates, Cells(row, "rate_x", "rate_y", "rate_z"), OfRates);
        Assert.Equal(coulombLog, row["coulomb_log", 0], 0.001);
    }

    /// <summary>The values are mass, charge, momentum, circumference, α0, the first β_x and the largest |D|.</summary>
    private static void Check(Ring ring, int rows, double[] values)
    {
        var optics = ring.Twiss!.Table;
        Assert.Equal(rows, optics.RowCount);
        double[] read = [ring.Species.Mass, ring.Species.Charge, ring.At(0).Momentum, ring.Circumference, ring.Optics.Alpha0.At(0)];
        AllClose(values, [.. read, optics["beta_x", 0], optics["dispersion_x"].Max(Math.Abs)], Rounding);
    }
}
