using CsCheck;
using static Blond.Tests.Solvers.SolverCases;

namespace Blond.Tests.Solvers;

/// <summary>Every layout of windows, against the plain sum over all bins of all passages.</summary>
public class DirectSumTests
{
    private const double Width = 1e-10;
    private const int Bins = 12, Buckets = 120, Turn = Bins * Buckets, Passages = 7;

    public static TheoryData<string> Patterns => ["single", "pair", "train", "uneven", "closed", "closed with gaps"];

    [Theory]
    [MemberData(nameof(Patterns))]
    public void At_a_constant_period_the_sum_is_exact(string pattern) => Sample(random =>
    {
        // Windows grow, and an open grid's origin moves by whole bins; neither needs a profile to be interpolated.
        var (bins, turns, moves) = (LatticeOf(pattern, random), random.Next(4), random.Next(2) == 0);
        Passage[] passages = [.. Enumerable.Range(0, Passages).Select(_ =>
        {
            bins = Grown(bins, random);
            return PassageOn(bins.Layout, Width, Turn * Width, origin: moves && !pattern.StartsWith("closed", StringComparison.Ordinal) ? random.Next(-9, 9) * Width : 0);
        })];
        var mode = new Resonator(1e4, (0.01 + random.NextDouble()) / Width, Math.Pow(10, 4.5 * random.NextDouble() - 1));
        var start = (random.Next(2) == 0 ? 0 : 1.5 * Turn * random.NextDouble()) * Width;
        var table = new WakeTable([start, start + 3 * Width, start + (4 + 200 * random.NextDouble()) * Width], [2e12, -1e12, 5e11]);
        Compare(passages, random, [mode], mode, Passages, 1e-9);
        Compare(passages, random, [mode with { Solver = Solver.TimeDomain(turns) }], mode, turns, 1e-9);
        Compare(passages, random, [table with { Solver = Solver.TimeDomain(turns + 2) }], table, turns + 2, 1e-9);
    });

    [Theory]
    [MemberData(nameof(Patterns))]
    public void While_period_and_width_change_only_the_second_deposit_errs(string pattern) => Sample(random =>
    {
        // A closed grid's ends overlap by the change of the period, where "a bin apart" has no exact meaning; so that change stays small.
        var (bins, closed) = (LatticeOf(pattern, random), pattern.StartsWith("closed", StringComparison.Ordinal));
        var (rate, follows) = ((random.NextDouble() - 0.5) * (closed ? 2e-5 : Math.Pow(10, -2 - 3 * random.NextDouble())), closed || random.Next(2) == 0);
        Passage[] passages = [.. Enumerable.Range(0, Passages).Select(n =>
        {
            bins = Grown(bins, random);
            var period = Turn * Width * (1 + rate * n);
            return PassageOn(bins.Layout, follows ? period / Turn : Width, period);
        })];
        var mode = new Resonator(1e4, 0.02 / Width, 30 + 200 * random.NextDouble());

        // Cloud in cell filters by at most (ωd)²/8 = 2e-3, and interpolating the taps between two widths adds a twenty-fifth of that.
        // That is a share of each earlier turn's voltage, and three of them may nearly cancel.
        Compare(passages, random, [mode with { Solver = Solver.TimeDomain(3) }], mode, 3, 3 * 2.1e-3);
        if (follows && !closed)
        {
            // The phasor smooths each passage with its own width, and the sum here does too.
            Compare(passages, random, [mode], mode, Passages, 1e-9);
        }
    });

    [Theory]
    [MemberData(nameof(Patterns))]
    public void Taps_from_the_impedance_follow_a_ramp_too(string pattern) => Sample(random =>
    {
        var (layout, rate) = (LatticeOf(pattern, random).Layout, (random.NextDouble() - 0.5) * 2e-5);
        Passage[] passages = [.. Enumerable.Range(0, Passages).Select(n => Turn * Width * (1 + rate * n)).Select(period => PassageOn(layout, period / Turn, period))];
        var pulse = new Pulse(Math.Tau * (0.005 + 0.015 * random.NextDouble()) / Width, 1.5 * Turn * Width, 0.25 * Turn * Width);

        // Its spectrum lies far below half the sampling rate, so its taps are its samples, and again only the second deposit errs.
        Compare(passages, random, [pulse], pulse, 3, 3 * 2.1e-3);
    });

    [Fact]
    public void Each_tiling_is_chosen_where_it_is_cheapest()
    {
        static Tiling Chosen(double wakeBins, params IEnumerable<int> buckets) => new ConvolutionPlan(
            [new WakeTapSource([new WakeTable([0, wakeBins * Width], [1, 0])])], new(new(buckets.Select(bucket => ((long)bucket * Bins, (bucket + 1L) * Bins))), 0, Width), [0], 0, null).Tiling;

        int[] train = [.. Enumerable.Range(0, 200).Select(i => 10 * i)];
        Assert.Equal((200, 1, Bins), Chosen(5, train) is var alone ? (alone.Starts.Length, alone.Slots, alone.Width) : default);
        Assert.Equal((1, 200, Bins), Chosen(1e6, train) is var packed ? (packed.Starts.Length, packed.Slots, packed.Width) : default);
        Assert.Equal((1, 1), Chosen(1e6, Enumerable.Range(0, 200).Select(i => 2 * i + i / 7)) is var dense ? (dense.Starts.Length, dense.Slots) : default);
    }

    private static void Sample(Action<Random> check)
    {
        // The seed given to Sample fixes only its first case, so all are drawn here from one generator.
        var generator = new PCG(1, 20);
        for (var i = 0; i < 8; i++)
        {
            check(new(Gen.Int.Generate(generator, null, out _)));
        }
    }

    private static BinPattern LatticeOf(string pattern, Random random)
    {
        var spacing = random.Next(3, 6);
        IEnumerable<long> starts = pattern switch
        {
            "single" => [random.Next(-30, 30)],
            "pair" => [0, random.Next(2, 100) * Bins],
            "train" => Enumerable.Range(0, 100 / spacing).Where(i => i == 0 || random.Next(8) > 0).Select(i => (long)i * spacing * Bins),
            "uneven" => Enumerable.Range(0, 14).Select(_ => (long)random.Next(100 * Bins)),
            "closed" => Enumerable.Range(0, Buckets).Select(i => (long)i * Bins - 5),
            _ => Enumerable.Range(0, 6).Select(_ => (long)random.Next(Buckets) * Bins).Append(0).Append(Turn - Bins),
        };
        return new(new([.. starts.Select(start => (start, start + Bins))], Turn), 0, Turn, 0, Bins);
    }

    private static BinPattern Grown(BinPattern bins, Random random)
    {
        var window = bins.Layout.Windows[random.Next(bins.Layout.Windows.Length)];
        return random.Next(2) == 0 ? bins : bins.With([(window.Start - random.Next(4), window.End + random.Next(4))]);
    }

    private static void Compare(Passage[] passages, Random random, IImpedance[] sources, IWake wake, int turns, double tolerance)
    {
        double[] Charge(BinLayout layout) => [.. Enumerable.Range(0, layout.Bins).Select(_ => 1e-9 * random.NextDouble())];
        double[][] charges = [.. passages.Select(passage => Charge(passage.Grid.Layout))];
        var wakes = WakesOf(passages[0], charges[0], sources);
        var (expected, actual) = (new List<double>(), new List<double>());
        for (var n = 0; n < passages.Length; n++)
        {
            // A probe, with another beam, must leave no trace.
            wakes.Voltage(passages[n], Charge(passages[n].Grid.Layout));
            var voltage = wakes.Pass(passages[n], charges[n]);
            foreach (var bin in Enumerable.Range(0, 5).Select(_ => random.Next(voltage.Length)).Append(0).Append(voltage.Length - 1))
            {
                expected.Add(DirectSum(passages, charges, n, bin, wake, turns));
                actual.Add(voltage[bin]);
            }
        }

        // A short wake that starts late may miss every bin that is compared, so the voltage of one bin's charge sets a floor.
        Close.ToPeak([.. expected, 1e-9 * Math.Abs(wake.Wake(WakeTaps.Extent(wake).Start))], [.. actual, 1e-9 * Math.Abs(wake.Wake(WakeTaps.Extent(wake).Start))], tolerance);
    }

    private static double DirectSum(Passage[] passages, double[][] charges, int now, int bin, IWake wake, int turns)
    {
        var (grid, closed) = (passages[now].Grid, passages[now].Grid.Layout.Closed);
        var time = grid.Centres()[bin];
        double Passage(int n, double delay) => passages[n].Grid.Layout.Windows.Sum(window =>
        {
            var then = passages[n].Grid;
            var taps = new double[window.Bins];
            var least = time + delay - then.Centre(window.End - 1);
            if (wake is not Pulse)
            {
                WakeTaps.Add(wake, least / then.Width, then.Width, taps);
            }

            return taps.Select((tap, i) => -(wake is Pulse ? wake.Wake(least + i * then.Width) : tap) * charges[n][window.Offset + window.Bins - 1 - i]).Sum();
        });

        // On a closed grid the previous turn always acts, and this turn's head stands in for the coming one's.
        var (sum, age) = (closed ? Passage(now, -grid.Layout.Span * grid.Width) : 0, 0.0);
        for (var n = now; n >= Math.Max(0, now - Math.Max(turns, closed ? 1 : 0)); age += passages[n--].SincePrevious)
        {
            sum += Passage(n, age);
        }

        return sum;
    }

    /// <summary>A carrier under a Gaussian, which spans several turns.</summary>
    private sealed record Pulse(double Omega, double Centre, double Sigma) : IWake
    {
        public Solver? Solver => Solver.FrequencyDomain(turns: 3);

        public double Wake(double time) => 1e12 * Math.Exp(-Math.Pow((time - Centre) / Sigma, 2) / 2) * Math.Cos(Omega * (time - Centre));

        public Complex Impedance(double frequency) =>
            1e12 * Sigma * Math.Sqrt(Math.PI / 2) * Complex.Exp(new(-Math.Pow((Math.Tau * frequency - Omega) * Sigma, 2) / 2, -Math.Tau * frequency * Centre));
    }
}
