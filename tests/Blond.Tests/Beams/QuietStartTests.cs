using MathNet.Numerics.Distributions;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Statistics;

namespace Blond.Tests;

public class QuietStartTests
{
    private static readonly Ring Lhc = Presets.LhcInjection;

    private static readonly Dictionary<string, Distribution> Bunched = new()
    {
        ["binomial"] = Distribution.Binomial(1.5, BunchSize.FullLength(1.2.ns)),
        ["in action"] = Distribution.Gaussian(BunchSize.Rms(0.2.ns), inAction: true),
        ["user's"] = Distribution.Of(x => 1 - x * x, BunchSize.Rms(0.2.ns)),
        ["bi-Gaussian"] = Distribution.BiGaussian(0.2.ns),
        ["bi-Gaussian inside the bucket"] = Distribution.BiGaussian(0.2.ns, insideBucket: true),
        ["tomogram"] = Distribution.FromDensity([1.1.ns, 1.3.ns], [-50.MeV, 0, 50.MeV], new double[,] { { 1, 3, 2 }, { 2, 4, 1 } }),
    };

    public static TheoryData<string> Names => [.. Bunched.Keys];

    /// <summary>This defines a (0, m, 2)-net, which is what Sobol's first two dimensions are and what scrambling must keep.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(3 * 1024)]
    [InlineData(1L << 39)]
    public void A_block_of_1024_points_has_one_in_each_binary_rectangle_of_that_area(long first)
    {
        var sobol = new SobolPoints(seed: 5, bunch: 2);
        var points = Enumerable.Range(0, 1024).Select(i => sobol.At(first + i)).ToArray();

        for (var columns = 1; columns <= 1024; columns *= 2)
        {
            var rows = 1024 / columns;
            Assert.Distinct(points.Select(point => ((int)(point.First * columns), (int)(point.Second * rows))));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void By_default_the_centroid_of_a_bunch_has_a_tenth_of_the_random_error(string name)
    {
        const int count = 3001;
        var bunch = new Bunch { Intensity = 0, Macroparticles = count, Distribution = Bunched[name] };
        var beams = Enumerable.Range(1, 6).Select(seed => new Simulation(Lhc, bunch, new() { Seed = seed }).Beam).ToArray();

        Assert.InRange(beams.Select(beam => beam.DeltaT.Mean()).Sigma() / beams[0].DeltaT.Sigma(), 1e-7, 0.1 / Math.Sqrt(count));
        Assert.InRange(beams.Select(beam => beam.DeltaE.Mean()).Sigma() / beams[0].DeltaE.Sigma(), 1e-7, 0.1 / Math.Sqrt(count));
    }

    [Fact]
    public void A_coasting_beam_starts_at_random_unless_it_is_asked_to_be_quiet()
    {
        var coasting = Samples.LhcBunch(4096) with { Distribution = Distribution.Coasting(100.keV) };
        var ring = Presets.PsbInjection.WithRf();
        var period = ring.At(0).RevolutionPeriod;
        double Scatter(Bunch beam) =>
            new Simulation(ring, beam).Beam.DeltaT.CountBy(time => (int)(time / period * 256)).Select(bin => (double)bin.Value).Sigma();

        // The counts of 256 bins are Poisson's about 16, and their scatter is known to 1/√512.
        Close.Relative(4, Scatter(coasting), 0.15);
        Assert.Equal(0, Scatter(coasting with { QuietStart = true }));
    }

    /// <summary>A fixed even set would never reach beyond the 1/2n quantile, in however many bunches.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(100)]
    public void Small_bunches_together_have_the_moments_and_the_tails_of_their_distribution(int count)
    {
        const int total = 140_000;
        var points = Enumerable.Range(0, total / count)
            .Select(bunch => new SobolPoints(seed: 1, bunch))
            .SelectMany(sobol => Enumerable.Range(0, count).Select(i => sobol.At(i)))
            .Select(point => (X: Normal.InvCDF(0, 1, point.First), Y: Normal.InvCDF(0, 1, point.Second)))
            .ToArray();

        // Four standard errors of a random sample, from the variance of each quantity.
        void Expect(double mean, double variance, Func<(double X, double Y), double> quantity) =>
            Close.Absolute(mean, points.Average(quantity), 4 * Math.Sqrt(variance / total));

        var beyondThree = Normal.CDF(0, 1, -3);
        var outsideCircle = Math.Exp(-3.5 * 3.5 / 2);
        Expect(0, 1, point => point.X);
        Expect(0, 1, point => point.X * point.Y);
        Expect(1, 2, point => point.Y * point.Y);
        Expect(3, 96, point => Math.Pow(point.X, 4));
        Expect(beyondThree, beyondThree, point => point.X > 3 ? 1 : 0);
        Expect(beyondThree, beyondThree, point => point.Y < -3 ? 1 : 0);
        Expect(outsideCircle, outsideCircle, point => double.Hypot(point.X, point.Y) > 3.5 ? 1 : 0);
    }

    /// <summary>What remains of the noise must seed every coupled-bunch mode alike, and favour none.</summary>
    [Fact]
    public void The_errors_of_the_bunches_of_a_train_are_independent()
    {
        const int bunches = 256, spacing = 10;
        var bunch = new Bunch { Intensity = 0, Macroparticles = 300, Distribution = Distribution.BiGaussian(0.2.ns) };
        var statistics = new Simulation(Lhc, bunch.Train(bunches, spacing)).Measure(Probe.Statistics);
        var centre = Bucket.Of(Lhc).Center;
        var distance = spacing * Lhc.At(0).RevolutionPeriod / 35640;
        Complex[] modes = [.. statistics["mean_dt"].Select((time, index) => new Complex(time - centre - index * distance, 0))];
        Fourier.Forward(modes);
        var powers = Array.ConvertAll(modes, mode => mode.Magnitude * mode.Magnitude);

        // Of 128 exponential numbers, the largest is over 12 times their mean in one case of 1000. Equal errors would give 256.
        Assert.InRange(powers.Max() / powers.Average(), 2, 12);
    }

    /// <summary>Filamentation turns each wave of phase space into a line of the profile. A lattice has waves of the power n.</summary>
    [Theory]
    [InlineData(1000)]
    [InlineData(4096)]
    public void Waves_in_phase_space_are_as_weak_as_with_a_coin_for_each_digit_and_near_the_shot_noise(int count)
    {
        var seeds = Enumerable.Range(1, 24);
        var fast = seeds.Average(seed => HighestWave(Enumerable.Range(0, count).Select(i => (long)i).Select(new SobolPoints(seed, 0).At)));
        var plain = seeds.Average(seed => HighestWave(PlainPoints(seed, count)));

        // The highest power scatters by a third, so the ratio of two means of 24 does by 10%.
        Assert.InRange(fast / plain, 0.7, 1.3);

        // For random points it is the largest of 8192 exponential numbers, which is 9.6 on average.
        Assert.InRange(fast, 0, 2.5 * 9.6);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(64)]
    [InlineData(100)]
    [InlineData(255)]
    public void Every_kth_particle_is_a_fair_sample(int step)
    {
        const int taken = 4000, side = 8;
        var sobol = new SobolPoints(seed: 1, bunch: 0);
        var cells = Enumerable.Range(0, taken)
            .Select(i => sobol.At(i * step))
            .CountBy(point => ((int)(side * point.First), (int)(side * point.Second)))
            .ToArray();

        // With 63 degrees of freedom, χ² of a random sample exceeds 110 in one case of 4000.
        const double expected = (double)taken / (side * side);
        Assert.Equal(side * side, cells.Length);
        Assert.InRange(cells.Sum(cell => Math.Pow(cell.Value - expected, 2) / expected), 0, 110);
    }

    [Fact]
    public void A_particle_does_not_depend_on_the_threads_or_on_the_block_in_which_it_is_made()
    {
        var bunch = Samples.LhcBunch(70_001);
        var alone = new Simulation(Lhc, bunch, new() { Engine = Engine.Cpu with { Threads = 1 } });
        Samples.SameBeam(alone, new Simulation(Lhc, bunch, new() { Engine = Engine.Cpu with { Threads = 3 } }));

        var (times, energies) = (new double[77], new double[77]);
        Samples.Inject(Lhc, grid: null, bunch).Bunches[0].Open()(65_500, times, energies);
        Samples.SameBits(alone.Beam.DeltaT[65_500..65_577], times);
        Samples.SameBits(alone.Beam.DeltaE[65_500..65_577], energies);
    }

    /// <summary>The samples are unbiased, so their scatter between seeds is their error. 100 turns are 1.5 synchrotron periods.</summary>
    [Fact]
    public void An_SPS_centroid_errs_by_under_half_a_percent_of_its_offset_where_a_random_start_errs_by_a_third()
    {
        var ring = Presets.SpsInjection;
        var distribution = Distribution.Binomial(1.5, BunchSize.Emittance(0.35.eVs));
        var bunch = new Bunch { Intensity = 0, Macroparticles = 10_000, PhaseOffset = 1.deg, Distribution = distribution };
        var offset = ring.At(0).RevolutionPeriod / 4620 / 360;
        double[] Centroid(Bunch tracked, int seed)
        {
            var simulation = new Simulation(ring, tracked, new() { Seed = seed });
            var statistics = simulation.Record(Probe.Statistics, every: 10);
            simulation.Run(100);
            return statistics["mean_dt"];
        }

        double Error(Bunch tracked)
        {
            var runs = Enumerable.Range(1, 8).Select(seed => Centroid(tracked, seed)).ToArray();
            var variances = Enumerable.Range(0, runs[0].Length).Select(row => runs.Select(run => run[row]).Variance());
            return Math.Sqrt(variances.Average()) / offset;
        }

        // A random sample errs by σ/√n, and σ is 0.57 ns, or 41°.
        Assert.InRange(Error(bunch with { QuietStart = false }), 0.2, 0.7);
        Assert.InRange(Error(bunch), 0, 0.005);
    }

    /// <summary>Sobol's points from their direction numbers, to seven digits, with a coin for each digit and all digits before it.</summary>
    private static IEnumerable<(double First, double Second)> PlainPoints(int seed, int count)
    {
        const int digits = 7;
        var random = new Random(seed);
        int[] Coins() => [.. Enumerable.Range(0, 1 << digits).Select(_ => random.Next(2))];
        double Scrambled(int bits, int[] coins)
        {
            var fraction = 0.0;
            for (var digit = 0; digit < digits; digit++)
            {
                var coin = coins[(1 << digit) + bits % (1 << digit)];
                fraction += Math.ScaleB(((bits >> digit) & 1) ^ coin, -digit - 1);
            }

            return fraction;
        }

        var (firstCoins, secondCoins) = (Coins(), Coins());
        for (var point = 0; point < count; point++)
        {
            var second = 0;
            for (int rest = point, direction = 1; rest != 0; rest >>= 1, direction ^= direction << 1)
            {
                second ^= (rest & 1) * direction;
            }

            yield return (Scrambled(point, firstCoins), Scrambled(second, secondCoins));
        }
    }

    /// <summary>The largest |Σ exp(2πi(jx + ky))|²/n of n points, for up to 64 periods along each side.</summary>
    private static double HighestWave(IEnumerable<(double First, double Second)> points)
    {
        const int side = 128;
        var rows = Enumerable.Range(0, side).Select(_ => new Complex[side]).ToArray();
        var count = 0;
        foreach (var (first, second) in points)
        {
            rows[(int)(first * side)][(int)(second * side)] += 1;
            count++;
        }

        Array.ForEach(rows, row => Fourier.Forward(row, FourierOptions.NoScaling));
        var highest = 0.0;
        for (var k = 0; k <= side / 2; k++)
        {
            var column = Array.ConvertAll(rows, row => row[k]);
            Fourier.Forward(column, FourierOptions.NoScaling);

            // The wave without any period is the count itself.
            highest = Math.Max(highest, column.Skip(k == 0 ? 1 : 0).Max(wave => wave.Magnitude));
        }

        return highest * highest / count;
    }
}
