namespace Blond.Tests;

public class BinShareTests
{
    private const double Width = 0.1;

    /// <summary>The line is a parabola from 0.2 to 2.6, so that it reaches into the gap between the windows and beyond the last.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_smooth_line_falls_into_the_bins_as_many_small_particles_do(bool hasHalo)
    {
        const int particles = 200_000;
        var grid = new BinGrid(new([(0, 9), (14, 22)]), 0.03, Width);
        BinGrid? halo = hasHalo ? new BinGrid(new([(-2, 6)]), 0, 10 * Width) : null;
        var line = new SmoothLine(1.4, [(-1.2, 1.2)], x => 1.44 - x * x);
        var expected = new double[grid.Layout.Bins + 8];
        for (var i = 0; i < particles; i++)
        {
            var time = 0.2 + 2.4 * (i + 0.5) / particles;
            var isInHalo = hasHalo && !grid.Holds(time);
            (isInHalo ? halo!.Value : grid).Deposit(expected.AsSpan(isInHalo ? grid.Layout.Bins : 0), time, 3 * line.At(time) * 2.4 / particles);
        }

        var actual = new double[expected.Length];
        line.Spread(grid).AddTo(actual, 3, halo);

        // The windows' ends fall between two particles. The quadrature does not stop at the centres of the halo's bins.
        Close.ToPeak(expected[..grid.Layout.Bins], actual[..grid.Layout.Bins], 1e-4);
        Close.Absolute(expected.Sum(), actual.Sum(), 1e-4);
        Assert.All(expected.Zip(actual), pair => Close.Absolute(pair.First, pair.Second, 1e-3));
    }

    [Fact]
    public void A_train_longer_than_one_batch_is_matched_to_the_same_bits_on_any_number_of_threads()
    {
        var ring = Presets.LhcInjection.WithImpedances(new Resonator(100.kOhm, 629.MHz, 500));
        var distribution = Distribution.Binomial(1.5, BunchSize.FullLength(1.2.ns));
        var bunch = new Bunch { Intensity = 0, Macroparticles = 4, Distribution = distribution };
        Bunch[] train =
        [
            .. Enumerable.Range(0, 270).Select(i => bunch with { Intensity = 1e10 * (2 + Math.Sin(i)), Bucket = 10 * i }),
        ];
        double[] MatchedOn(int threads)
        {
            var injection = new Injection(new FrozenTurn(new Cycle(ring)), train, grid: null, seed: 1, threads: threads);
            return [.. injection.Bunches.Select(start => start.Matched!.Line.Mean), .. injection.SmoothBeam().Charge];
        }

        Assert.Equal(MatchedOn(1), MatchedOn(3));
    }
}
