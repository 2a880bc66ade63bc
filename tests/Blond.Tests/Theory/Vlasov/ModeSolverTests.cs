using MathNet.Numerics.LinearAlgebra;

namespace Blond.Tests.Vlasov;

public class ModeSolverTests
{
    private static readonly Ring Lhc = Presets.LhcInjection, Ring = Lhc.WithImpedances(new Resonator(24.899.kOhm, 4.GHz, 1));
    private static readonly Bunch Bunch = new() { Intensity = 2e11, Distribution = Distribution.Binomial(2, BunchSize.FullLength(1.0325.ns)) };
    private static readonly ModeOptions Coarse = new() { Orbits = 24, Azimuthal = 3 };

    [Fact]
    public void Doubling_the_mesh_hardly_moves_the_threshold() =>
        Close.Relative(Modes.LandauThreshold(Ring, Bunch, new() { Orbits = 96, Azimuthal = 12 }), Modes.LandauThreshold(Ring, Bunch), 0.02);

    [Theory]
    [InlineData(0.07)]
    [InlineData(-0.07)]
    public void The_mode_leaves_the_band_at_the_threshold_on_the_side_that_the_reactance_gives(double reactance)
    {
        // A short bunch, since a capacitive impedance above transition reaches its threshold only when it distorts the well strongly.
        var (ring, options) = (Lhc.WithImpedances(new ConstantZOverN(reactance)), Coarse with { MaxFrequency = 4.GHz });
        var bunch = Bunch with { Distribution = Distribution.Binomial(1, BunchSize.FullLength(0.8.ns)) };
        var threshold = Modes.LandauThreshold(ring, bunch, options);
        ModeSolution At(double share) => Modes.Solve(ring, bunch with { Intensity = share * threshold }, options);

        Close.Absolute(1, At(1).Gain, 1e-5);
        Assert.Null(At(0.99).Dipole);
        var above = At(1.01);
        Assert.True(reactance > 0 ? above.Dipole!.Frequency > above.IncoherentMax : above.Dipole!.Frequency < above.IncoherentMin);
    }

    [Fact]
    public void The_threshold_does_not_depend_on_the_intensity_given_the_bucket_or_the_stations()
    {
        var expected = Modes.LandauThreshold(Ring, Bunch, Coarse);
        var half = new Station { Rf = [new(35640, 3.MV)], Impedances = [new Resonator(24.899.kOhm / 2, 4.GHz, 1)] };

        Assert.Equal(expected, Modes.LandauThreshold(Ring, Bunch with { Intensity = 0 }, Coarse));
        Close.Relative(expected, Modes.LandauThreshold(Ring, Bunch with { Bucket = 35000 }, Coarse), 1e-5);
        Close.Relative(expected, Modes.LandauThreshold(Ring with { Stations = [half, half] }, Bunch, Coarse), 1e-5);
    }

    [Fact]
    public void The_turn_picks_the_voltage()
    {
        var rising = Ring.WithRf(new RfSystem(35640, Curve.Linear([0, 0.1], [6.MV, 12.MV])));
        Close.Relative(Modes.LandauThreshold(Ring.WithRf(new RfSystem(35640, 12.MV)), Bunch, Coarse), Modes.LandauThreshold(rising, Bunch, Coarse with { Turn = 2000 }), 1e-9);
    }

    [Fact]
    public void Without_impedance_the_modes_are_the_harmonics_of_a_pendulum()
    {
        var solution = Modes.Solve(Lhc, Bunch, Coarse);
        var (orbits, profile) = (solution.Orbits["frequency"], solution.Profile);
        static double Mean(double a, double b) => Math.Abs(a - b) < 1e-14 ? a : Mean((a + b) / 2, Math.Sqrt(a * b));

        // Gauss's arithmetic-geometric mean gives the frequency at an amplitude, which is 1.3 rad at the rim.
        Close.Relative(55.0874333503106 * Mean(1, Math.Cos(Math.PI * 35640 * 1.0325.ns / Lhc.At(0).RevolutionPeriod / 2)), solution.IncoherentMin, 1e-8);
        Close.ToPeak([.. Enumerable.Range(1, 3).SelectMany(m => orbits.Select(frequency => m * frequency)).Order()], solution.Spectrum["frequency"], 1e-12);
        Assert.Equal((0, null, 0), (solution.Gain, solution.Dipole, solution.Spectrum["discrete"].Sum()));
        Close.Relative(1, profile["density"].Sum() * (profile["dt"][1] - profile["dt"][0]), 1e-6);
        Close.Relative(solution.Emittance, solution.Orbits["area"][^1], 0.05);
    }

    [Fact]
    public void A_short_electron_bunch_has_the_Haissinski_profile_that_tracking_starts_from()
    {
        var ring = new Ring
        {
            Species = Species.Electron,
            Circumference = 500,
            Ramp = Ramp.Momentum(3.GeV),
            Optics = Optics.FromGammaTransition(40),
            Radiation = Radiation.Isomagnetic(bendingRadius: 8),
            Stations = [new() { Rf = [new(832, 3.MV)], Impedances = [new Resonator(2.kOhm, 15.GHz, 1)] }],
        };
        var bunch = new Bunch { Intensity = 1e10, Distribution = Distribution.Haissinski };
        var (solution, binned) = (Modes.Solve(ring, bunch, Coarse), Samples.Inject(ring, Grid.PerBucket(8192), bunch).Bunches[0].Matched!.Line);

        Close.Relative(binned.Sigma, solution.SigmaT, 1e-3);
        Close.Absolute(binned.Mean, solution.MeanDeltaT, 1e-3 * binned.Sigma);
        Assert.InRange(solution.SigmaT / Modes.Solve(ring, bunch with { Intensity = 0 }, Coarse).SigmaT, 1.02, 2);
        Close.Absolute(1, solution.Spectrum["residual"].Sum(), 0.01);
    }

    [Fact]
    public void Growing_modes_add_up_to_the_motion_that_the_equation_gives_step_by_step()
    {
        const int turns = 15_000;
        var (ring, bunch) = (Lhc.WithImpedances(new Resonator(9.3.kOhm, 1.5.GHz, 1)), Bunch with { Intensity = 1e12 });
        var problem = new VlasovProblem(ring, bunch, Coarse);
        var stationary = problem.Stationary(bunch.Intensity);
        var (solution, matrix) = (Modes.Solve(ring, bunch, Coarse), new VlasovMatrix(problem, stationary, problem.Mesh(stationary, Coarse.Orbits), Coarse.Azimuthal));
        Assert.InRange(solution.Spectrum["growth_rate"].Max() * turns * ring.At(0).RevolutionPeriod, 1, 30);

        // Leapfrog on x″ = −(D + C)x, which needs no eigenvector.
        double Harmonic(int unknown, Func<double, double> function) =>
            matrix.Orbit(unknown).Points.Sum(point => point.Share * Math.Cos(matrix.Azimuthal(unknown) * point.Angle) * function(point.X));
        var step = matrix.Dense(matrix.Size).ToMathNet() * Math.Pow(matrix.Mesh.Max * ring.At(0).RevolutionPeriod, 2);
        var x = CreateVector.Dense(matrix.Size, i => -2 * matrix.Slope(i) * Harmonic(i, stationary.Matched.Well.Potential.Slope));
        var seen = CreateVector.Dense(matrix.Size, i => matrix.Orbit(i).Area * Harmonic(i, position => position));
        var (change, expected) = (0 * x, new double[turns + 1]);
        for (var state = 0; state <= turns; state++)
        {
            expected[state] = seen * x;
            change -= step * x;
            x += change;
        }

        // The two starts differ by (ΩT)²/8, which is 1e-4 for the dipole and 1e-3 for the sextupole.
        Close.ToPeak(expected, solution.Centroid(turns), 2e-3);
    }

    [Fact]
    public void Coarse_lines_give_the_integral_of_a_wake_that_outlasts_them()
    {
        var resonator = new Resonator(1e6, 1.GHz, 300);
        var lines = ImpedanceLines.Of(new(new Cycle(Lhc.WithImpedances(resonator))), 100.GHz, []).Within(1.ns);
        double Sum(double delay) => lines.Weights.Select((weight, k) => (weight * Complex.FromPolarCoordinates(1, Math.Tau * k * delay / lines.Period)).Real).Sum();
        double[] delays = [-0.4.ns, 0.1.ns, 0.3.ns, 0.6.ns, 0.8.ns];

        // The cut at 100 GHz rounds the step of the wake.
        Close.ToPeak([.. delays.Select(delay => delay < 0 ? 0 : Quadrature.Order64.Integrate(resonator.Wake, 0, delay))], [.. delays.Select(delay => Sum(delay) - Sum(-0.2.ns))], 2e-3);
    }

    [Fact]
    public void Arnoldi_finds_the_largest_real_eigenvalue_beside_larger_negative_and_complex_ones()
    {
        const int size = 150;
        var random = new Random(1);
        var (blocks, basis) = (CreateMatrix.DenseDiagonal(size, size, i => (i % 2 == 0 ? 3.0 : -20.0) / (1 + i)), CreateMatrix.Dense(size, size, (i, j) => (i == j ? 10 : 0) + random.NextDouble() - 0.5));
        (blocks[0, 0], blocks[0, 1], blocks[1, 0], blocks[1, 1]) = (5, 1, -1, 5);
        var matrix = basis * blocks * basis.Inverse();
        double[] left = [.. Enumerable.Range(0, size).Select(i => i % 3 - 0.5)];
        double[] right = [.. Enumerable.Range(0, size).Select(i => i % 4 + 1.0)];

        // The rows and columns beyond the diagonals must not count.
        var middle = CreateMatrix.Dense(size + 5, size + 5, (i, j) => i < size && j < size ? matrix[i, j] / (left[i] * right[j]) : 7);
        Close.Relative(1, Krylov.LargestRealEigenvalue(left, middle.ToRows(), right), 1e-9);
    }

    [Fact]
    public void A_solution_prints_with_units()
    {
        var text = Modes.Solve(Ring, Bunch).ToString();
        Assert.All(["2e11 particles", "178.4 ps", "0.3706 eV s", "48.908 Hz to 52.61", "Dipole mode: 53.58", "up to 32 GHz"], part => Assert.Contains(part, text, StringComparison.Ordinal));
    }

    [Fact]
    public void Doubtful_results_carry_warnings()
    {
        static string[] OfThreshold(Ring ring, Bunch bunch, ModeOptions options)
        {
            var search = new ThresholdSearch(new(ring, bunch, options));
            search.Run();
            return [.. search.Warnings.Select(warning => warning.Code)];
        }

        static string[] OfSolution(Ring ring, Bunch bunch) => [.. Modes.Solve(ring, bunch, Coarse).Warnings.Select(warning => warning.Code)];
        var wide = Bunch with { Distribution = Distribution.Gaussian(BunchSize.Rms(0.3.ns)) };

        Assert.Empty(OfThreshold(Ring, Bunch, new()));
        Assert.Contains("threshold-mesh", OfThreshold(Ring, Bunch, new() { Orbits = 8, Azimuthal = 2 }));
        Assert.Contains("threshold-ill-conditioned", OfThreshold(Lhc.WithImpedances(new ConstantZOverN(-0.07)), Bunch, Coarse with { MaxFrequency = 4.GHz }));
        Assert.Contains("modes-bands-overlap", OfThreshold(Ring, wide, Coarse));
        Assert.Contains("modes-bands-overlap", OfSolution(Ring, wide));
        Assert.Contains("modes-mesh", OfSolution(Ring, Bunch with { Intensity = 1e10, Distribution = Distribution.Waterbag(BunchSize.FullLength(1.ns)) }));
        Assert.Contains("modes-edge-inside", OfSolution(Ring.WithRf(new(35640, 6.MV), new(71280, 2.5.MV)), Bunch with { Distribution = Distribution.Binomial(2, BunchSize.FullLength(2.ns)) }));
    }

    [Fact]
    public void What_the_solver_cannot_treat_is_refused()
    {
        var longer = Bunch with { Distribution = Distribution.Binomial(2, BunchSize.FullLength(2.ns)) };
        Close.Refused(() => Modes.Solve(Ring, Bunch with { Distribution = Distribution.BiGaussian(0.2.ns) }), "matched family", "Binomial");
        Close.Refused(() => Modes.Solve(Ring, Bunch with { MatchedTo = Lhc }), "another ring");
        Close.Refused(() => Modes.Solve(Ring, Bunch with { Intensity = double.NaN }), "intensity", "NaN");
        Close.Refused(() => Modes.Solve(Ring, Bunch with { Intensity = 1e15 }, Coarse), "No stationary bunch", "1e15");
        Close.Refused(() => Modes.Solve(Ring, Bunch with { Distribution = Distribution.Binomial(2, BunchSize.FullLength(3.ns)) }, Coarse), "larger than its bucket");
        Close.Refused(() => Modes.Solve(Ring.WithRf(), Bunch), "no RF bucket");
        Close.Refused(() => Modes.Solve(Ring.WithRf(new(35640, 6.MV), new(71280, 4.MV)), longer, Coarse), "second minimum");
        Close.Refused(() => Modes.Solve(Lhc.WithImpedances(new ConstantZOverN(0.07)), Bunch), "ConstantZOverN", "MaxFrequency");
        Close.Refused(() => Modes.Solve(Ring, Bunch, new() { MaxFrequency = 1e15 }), "too fine", "MaxFrequency");
        Close.Refused(() => Modes.Solve(Ring, Bunch, new() { MaxFrequency = -1 }), "highest frequency", "-1 Hz");
        Close.Refused(() => Modes.Solve(Ring, Bunch, new() { Orbits = 2 }), "2 orbits");
        Close.Refused(() => Modes.Solve(Ring, Bunch, new() { Azimuthal = 1000 }), "at most 4096");
        Close.Refused(() => Modes.Solve(Ring, Bunch, new() { Turn = -1 }), "turn", "-1");
        Close.Refused(() => Modes.Solve(Lhc, Bunch, Coarse).Centroid(-1), "turns", "-1");
        Close.Refused(() => Modes.LandauThreshold(Lhc, Bunch, Coarse), "no impedance");
        Close.Refused(() => Modes.LandauThreshold(Ring.WithRf(new(35640, 6.MV), new(71280, 2.5.MV)), longer, Coarse), "inner orbit");
        Close.Refused(() => Modes.LandauThreshold(Ring, Bunch with { Distribution = Distribution.Waterbag(BunchSize.FullLength(1.ns)) }, Coarse), "No threshold", "last gain");
    }

    [Fact]
    public void A_cancelled_study_stops_the_solver()
    {
        using var context = new RunContext { Cancellation = new(canceled: true) }.Enter();
        Assert.Throws<OperationCanceledException>(() => Modes.LandauThreshold(Ring, Bunch, Coarse));
    }
}
