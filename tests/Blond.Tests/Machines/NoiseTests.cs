using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Statistics;

namespace Blond.Tests;

public class NoiseTests
{
    private static readonly Ring Sps = Presets.SpsInjection;
    private static readonly double Revolution = 1 / Sps.At(0).RevolutionPeriod, Synchrotron = Bucket.Of(Sps).SynchrotronFrequency;

    /// <summary>The share of the variance that lies below the middle of the band.</summary>
    [Theory]
    [InlineData(NoiseShape.Flat, 0.5)]
    [InlineData(NoiseShape.Linear, 0.25)]
    [InlineData(NoiseShape.Exponential, 9.0 / 99)]
    public void A_band_has_the_variance_and_the_spectrum_asked_for(NoiseShape shape, double lowerHalf)
    {
        var phases = Series(With(Noise.Band(0.5, 1.5, 0.02, shape)), 1 << 20)[0];
        var share = PowerBetween(phases, Revolution);

        // The series holds some 16,000 independent frequencies, so each figure has a statistical error near 1%.
        Close.Relative(0.02, phases.Sigma(), 0.02);
        Close.Absolute(lowerHalf, share(0, Synchrotron), 0.015);
        Assert.InRange(share(0.45 * Synchrotron, 1.55 * Synchrotron), 0.998, 1);
    }

    [Fact]
    public void A_users_spectrum_gives_its_integral_as_variance()
    {
        var phases = Series(With(Noise.Spectrum(frequency => 1e-8 * Math.Exp(-frequency / 1.kHz), resolution: 20)), 1 << 19)[0];

        Close.Relative(1e-8 * 1.kHz, phases.Variance(), 0.03);
        Close.Absolute(1 - Math.Exp(-1), PowerBetween(phases, Revolution)(0, 1.kHz), 0.015);
    }

    [Fact]
    public void The_band_follows_the_synchrotron_frequency_at_a_constant_rms_and_never_jumps()
    {
        const int turns = 1 << 18;
        var voltage = Curve.Linear([turns / Revolution, 2 * turns / Revolution], [4.5.MV, 4.5.MV / 4]);
        var phases = Series(Sps.WithRf(new RfSystem(4620, voltage) { Noise = Noise.Band(0.8, 1.2, 0.02) }), 3 * turns + 8192)[0];
        var (early, late) = (phases[..turns], phases[^turns..]);

        Assert.InRange(PowerBetween(early, Revolution)(0.77 * Synchrotron, 1.23 * Synchrotron), 0.995, 1);
        Assert.InRange(PowerBetween(late, Revolution)(0.385 * Synchrotron, 0.615 * Synchrotron), 0.99, 1);
        Close.Relative(0.02, late.Sigma(), 0.07);

        // A step is at most the highest frequency times the largest amplitude; a jump between blocks would be ten times that.
        Assert.InRange(phases.Zip(phases.Skip(1), (a, b) => Math.Abs(b - a)).Max(), 0, Math.Tau * 1.2 * Synchrotron / Revolution * phases.Max(Math.Abs));
    }

    [Fact]
    public void A_noise_that_is_switched_on_after_a_capture_finds_the_band_of_that_time_and_one_that_is_on_during_it_warns()
    {
        Ring Capture(double start, Curve gain) => Sps.WithRf(new RfSystem(4620, Curve.Smooth([0, 0.05], [start, 4.5.MV])) { Noise = Noise.Band(0.8, 1.2, 0.02) with { Gain = gain } });
        var phases = Series(Capture(0, Curve.Linear([0.1, 0.11], [0, 1])), 8192 + (1 << 16))[0][8192..];

        Assert.InRange(PowerBetween(phases, Revolution)(0.75 * Synchrotron, 1.25 * Synchrotron), 0.99, 1);
        Assert.Equal("noise-off-band", Assert.Single(new Simulation(Capture(5.kV, 1), Samples.Given([0], [0])).After(4096).Warnings).Code);
    }

    [Fact]
    public void The_band_is_that_of_one_bucket_in_slip_stacking_and_follows_a_knob_that_is_set_before_the_first_turn()
    {
        var system = new RfSystem(4620, 4.5.MV) { FrequencyOffset = 2.kHz };
        var stacked = Series(Sps.WithRf(system with { Noise = Noise.Band(0.9, 1.1, 0.02) }, system with { FrequencyOffset = -2.kHz }), 1 << 16)[0];
        var plain = Series(Sps.WithRf(system), 1 << 16)[0];
        Assert.InRange(PowerBetween([.. stacked.Zip(plain, (noisy, slip) => noisy - slip)], Revolution)(0.85 * Synchrotron, 1.15 * Synchrotron), 0.99, 1);

        var turned = new Simulation(Sps.WithRf(new RfSystem(4620, Curve.Knob("voltage", 1.MV)) { Noise = Noise.Band(0.9, 1.1, 0.02) }), Samples.Given([2.ns], [0]));
        turned.Set("voltage", 4.5.MV);
        Samples.SameBeam(new Simulation(With(Noise.Band(0.9, 1.1, 0.02)), Samples.Given([2.ns], [0])).After(100), turned.After(100));
    }

    [Fact]
    public void A_program_that_fails_beyond_the_run_does_no_harm_and_an_empty_spectrum_warns()
    {
        double[] voltages = [4.5.MV, 4.5.MV];
        var brief = Sps.WithRf(new RfSystem(4620, Curve.Of(time => voltages[(int)(time / 1.ms)])) { Noise = Noise.Band(0.9, 1.1, 0.02) });

        Assert.Equal(50, new Simulation(brief, Samples.LhcBunch(10)).After(50).Turn);
        Assert.Equal("noise-empty", Assert.Single(new Simulation(With(Noise.Spectrum(frequency => frequency > Revolution ? 1e-6 : 0, 10)), Samples.LhcBunch(10)).Warnings).Code);
    }

    [Fact]
    public void No_system_block_or_seed_repeats_the_numbers_of_another()
    {
        var system = new RfSystem(4620, 2.25.MV) { Noise = Noise.Band(0.5, 1.5, 0.02) };
        var series = Series(Sps.WithRf(system, system), 1 << 17);

        Assert.InRange(Correlation.Pearson(series[0], series[1]), -0.07, 0.07);
        Assert.InRange(Correlation.Pearson(series[0], Series(Sps.WithRf(system, system), 1 << 17, seed: 2)[0]), -0.07, 0.07);
        Assert.All(new[] { 1024, 2048, 4096, 8192 }, lag => Assert.InRange(Correlation.Pearson(series[0][lag..], series[0][..^lag]), -0.07, 0.07));
    }

    [Fact]
    public void A_short_bunch_diffuses_at_the_rate_of_theory()
    {
        // All particles feel one noise, so a run is one sample: the mean square amplitude is taken over many seeds.
        const int turns = 1000, seeds = 1500;
        var (ring, bucket) = (With(Noise.Band(0.5, 1.5, 1e-3)), Bucket.Of(Sps));
        var omega = Math.Tau * 4620 * Revolution;
        var meanSquare = Enumerable.Range(0, seeds).Average(seed =>
        {
            var beam = new Simulation(ring, Samples.Given([bucket.Center], [0]), new() { Seed = seed }).After(turns).Beam;
            return (Math.Pow(omega * (beam.DeltaT[0] - bucket.Center), 2) + Math.Pow(2 * beam.DeltaE[0] / bucket.Height, 2)) / 2;
        });

        // d(σ_φ²)/dt = ω_s² S/4. Each sample is exponentially distributed, so the mean errs by 1/√seeds = 2.6%.
        Close.Relative(Math.Pow(Math.Tau * Synchrotron, 2) * (1e-6 / Synchrotron) / 4 * turns / Revolution, meanSquare, 0.08);
    }

    [Fact]
    public void A_series_is_added_as_it_is_times_its_gain_and_must_last()
    {
        var ring = With(Noise.Samples([0.1, -0.2, 0.3]) with { Gain = Curve.PerTurn([1, 0, 2]) });

        Assert.Equal([0.1, 0, 0.6], Series(ring, 3)[0]);
        Close.Refused(() => new Simulation(With(Noise.Samples([0.1, 0.2])), Samples.LhcBunch(10)).After(3), "Noise.Samples has 2 values", "Give 3");
    }

    [Fact]
    public void Noise_of_no_amplitude_changes_no_bit() =>
        Samples.SameBeam(new Simulation(Sps, Samples.LhcBunch(10)).After(50), new Simulation(With(Noise.Band(0.5, 1, 0)), Samples.LhcBunch(10)).After(50));

    [Fact]
    public void Noise_of_no_amplitude_needs_no_bucket() => Assert.Equal([0, 0, 0], Series(Sps.WithRf(new RfSystem(4620, 0) { Noise = Noise.Band(0.5, 1, 0) }), 3)[0]);

    [Fact]
    public void A_band_that_is_empty_or_too_high_is_refused()
    {
        Close.Refused(() => Noise.Band(1.1, 0.9, 0.01), "is empty");
        Close.Refused(() => Series(With(Noise.Band(500, 700, 0.01)), 1), "past half the revolution frequency", "not in Hz");
        Close.Refused(() => Series(Sps.WithRf(new RfSystem(4620, 0) { Noise = Noise.Band(0.5, 1, 0.01) }), 1), "is empty", "no bucket");
        Close.Refused(() => Series(Sps.WithRf(new RfSystem(4620, 4.MV) { Noise = Noise.Band(0.5, 1, 0.01) }, new RfSystem(9240, 2.MV)), 1), "is empty", "flat");
        Close.Refused(() => Series(With(Noise.Band(1, 1 + 1e-7, 0.01)), 1), "Widen its band");
        Close.Refused(() => Series(With(Noise.Spectrum(_ => -1, 10)), 1), "not negative");
    }

    private static Ring With(Noise noise) => Sps.WithRf(Sps.Stations[0].Rf[0] with { Noise = noise });

    /// <summary>The phase of each system, turn by turn.</summary>
    private static double[][] Series(Ring ring, int turns, long seed = 1)
    {
        var (cycle, terms) = (new Cycle(ring, seed: seed), new RfTerm[ring.Stations[0].Rf.Count]);
        var series = Array.ConvertAll(terms, _ => new double[turns]);
        for (var turn = 0; turn < turns; turn++, cycle.Advance())
        {
            cycle.Rf(0, terms);
            for (var i = 0; i < terms.Length; i++)
            {
                series[i][turn] = terms[i].Phase;
            }
        }

        return series;
    }

    /// <summary>The share of a series' power between two frequencies in Hz.</summary>
    private static Func<double, double, double> PowerBetween(double[] series, double rate)
    {
        var spectrum = Array.ConvertAll(series, value => new Complex(value, 0));
        Fourier.Forward(spectrum);
        double[] power = [.. spectrum[..(series.Length / 2)].Select(value => value.Magnitude * value.Magnitude)];
        return (from, to) => power[(int)(from / rate * series.Length)..(int)(to / rate * series.Length)].Sum() / power.Sum();
    }
}
