using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Blond.Tests;

public class InstrumentTests
{
    private const double Centre = 2e-9, Sigma = 0.2e-9;

    private static readonly Table Bunch = Profile(turn: 0, start: 0.5e-9, step: 30e-12, bins: 100, Centre);

    // Its samples fall between the bins, and reach beyond them on both sides.
    private static readonly Instrument Scope = new() { SampleRate = 7.GHz, From = -1.ns, To = 9.ns };

    [Fact]
    public void A_Gaussian_response_adds_its_width_in_quadrature()
    {
        var smear = Math.Sqrt(Math.Log(2)) / (Math.Tau * 500.MHz);

        AssertSees(time => Normal.PDF(Centre, double.Hypot(Sigma, smear), time), TransferFunction.Gaussian(500.MHz));
    }

    [Theory]
    [InlineData(4e8)]
    [InlineData(1e7)]
    [InlineData(1e5)]
    public void An_RC_circuit_gives_an_exponential_tail_that_does_not_wrap_around(double cutoff)
    {
        // A Gaussian convolved with rate · exp(−rate · t). The high-pass is the signal less that.
        var rate = Math.Tau * cutoff;
        double Tail(double time) => rate * Math.Exp(rate * (Centre - time + rate * Sigma * Sigma / 2))
            * Normal.CDF(Centre + rate * Sigma * Sigma, Sigma, time);

        AssertSees(time => Normal.PDF(Centre, Sigma, time) - Tail(time), TransferFunction.HighPass(cutoff));
        if (cutoff > 1e6)
        {
            AssertSees(Tail, TransferFunction.LowPass(cutoff));
        }
    }

    [Fact]
    public void A_cable_has_the_impulse_response_of_the_skin_effect()
    {
        // The inverse Laplace transform of exp(−√(sτ)), for a loss of one neper at 1 GHz.
        var tau = 1 / (Math.PI * 1.GHz);
        double Impulse(double lag) => Math.Sqrt(tau / (4 * Math.PI * lag * lag * lag)) * Math.Exp(-tau / (4 * lag));
        double Convolved(double time) => Enumerable.Range(1, 5000).Sum(i => 2e-12 * Impulse(i * 2e-12) * Normal.PDF(Centre, Sigma, time - i * 2e-12));

        AssertSees(Convolved, TransferFunction.Cable(20 / Math.Log(10), 1.GHz));
    }

    [Fact]
    public void Stages_multiply_and_a_table_with_a_wrapped_phase_delays_the_bunch()
    {
        // The phase has wrapped once before the first row.
        var frequencies = Generate.LinearRange(250e6, 50e6, 8e9);
        var phases = frequencies.Select(frequency => Math.IEEERemainder(-Math.Tau * frequency * 3.ns, Math.Tau));
        var measured = TransferFunction.FromTable(frequencies, frequencies.Select(_ => 0.5), phases);

        AssertSees(time => 1.5 * Normal.PDF(Centre + 3.ns, Sigma, time), measured, TransferFunction.Of(_ => 3));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void A_low_pass_has_Butterworths_magnitude_and_passes_a_constant(int order)
    {
        var filter = TransferFunction.LowPass(1.GHz, order);

        Close.Relative(1 / Math.Sqrt(1 + Math.Pow(1.7, 2 * order)), filter.At(1.7.GHz).Magnitude, 1e-13);
        Close.Absolute(0, (filter.At(0) - 1).Magnitude, 1e-13);
        Assert.True(filter.At(0.1.GHz).Phase < 0);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Frames_on_changing_bins_with_gaps_come_out_on_one_set_of_samples(bool filtered)
    {
        var profiles = Profile(turn: 0, start: 0.5e-9, step: 30e-12, bins: 100, Centre);
        profiles.Append(Profile(turn: 5, start: 0, step: 20e-12, bins: 150, centre: 1.5e-9));
        profiles.Append(Profile(turn: 5, start: 5e-9, step: 20e-12, bins: 150, centre: 6.5e-9));

        var seen = (Scope with { Response = filtered ? [TransferFunction.Of(_ => 1)] : [] }).See(profiles);

        var later = seen.Where("turn", 5);
        Assert.Equal(seen.Where("turn", 0)["dt"], later["dt"]);
        Assert.Equal(71, later.RowCount);
        Close.ToPeak([.. later["dt"].Select(time => Normal.PDF(1.5e-9, Sigma, time) + Normal.PDF(6.5e-9, Sigma, time))], later["density"], 1e-5);
    }

    [Fact]
    public void Noise_has_its_share_of_the_peak_and_follows_the_seed()
    {
        var fast = Scope with { SampleRate = 1000.GHz };
        double[] NoiseOf(long seed) =>
            [.. (fast with { Noise = 0.1, Seed = seed }).See(Bunch)["density"].Zip(fast.See(Bunch)["density"], (noisy, clean) => noisy - clean)];

        // 10,000 samples know their rms to 0.7%.
        Close.Relative(0.1 * Normal.PDF(0, Sigma, 0), NoiseOf(1).Sigma(), 0.025);
        Assert.Equal(NoiseOf(1), NoiseOf(1));
        Assert.NotEqual(NoiseOf(1), NoiseOf(2));
    }

    [Fact]
    public void Slips_are_refused()
    {
        Close.Refused(() => (Scope with { SampleRate = 10 }).See(Bunch), "1 samples", "in Hz");
        Close.Refused(() => (Scope with { To = 9 }).See(Bunch), "at most", "in s");
        Close.Refused(() => (Scope with { To = 1.ms, Response = [TransferFunction.LowPass(1.GHz)] }).See(Bunch), "can filter");
        Close.Refused(() => (Scope with { Response = [TransferFunction.Of(frequency => 1 / frequency)] }).See(Bunch), "not finite at 0 Hz");
        Close.Refused(() => TransferFunction.FromTable([0, 1e9], [0, -3]), "decibels");
        Close.Refused(() => Distribution.FromLineDensity(Bunch, turn: 7), "nearest is at turn 0");
    }

    // The splines through 7 bins per σ are good to 1e-5, and so is the pedestal that is left of a long tail.
    private static void AssertSees(Func<double, double> expected, params TransferFunction[] response)
    {
        var seen = (Scope with { Response = response }).See(Bunch);
        Close.ToPeak([.. seen["dt"].Select(expected)], seen["density"], 3e-5);
    }

    private static Table Profile(long turn, double start, double step, int bins, double centre) => Table.From(
        Enumerable.Range(0, bins).Select(bin => new { turn, dt = start + bin * step, density = Normal.PDF(centre, Sigma, start + bin * step) }));
}
