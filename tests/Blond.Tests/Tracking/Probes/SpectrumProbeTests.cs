namespace Blond.Tests;

public class SpectrumProbeTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(64)]
    [InlineData(85)]
    [InlineData(86)]
    public void A_transform_of_any_length_is_the_plain_sum_each_time_that_it_is_used(int length)
    {
        var transform = new AmplitudeTransform(length);
        var amplitudes = new double[transform.Frequencies];
        foreach (var phase in new[] { 1, 2 })
        {
            double[] samples = [.. Enumerable.Range(0, length).Select(j => Math.Sin(phase + j * j))];
            samples.CopyTo(transform.Begin());
            transform.Finish(amplitudes);

            double Sum(int k, Func<double, double> wave) => samples.Select((sample, j) => sample * wave(2.0 * j * k / length)).Sum();
            Close.ToPeak([.. amplitudes.Select((_, k) => double.Hypot(Sum(k, double.CosPi), Sum(k, double.SinPi)))], amplitudes, 1e-13);
        }
    }

    [Fact]
    public void A_bunch_across_the_end_of_a_periodic_turn_has_its_spectrum_at_the_revolution_harmonics()
    {
        const double sigma = 20e-9;
        const int bins = 900, count = 20_000;
        var period = Presets.PsInjection.At(0).RevolutionPeriod;
        var times = Enumerable.Range(0, count).Select(i => MathNet.Numerics.Distributions.Normal.InvCDF(period, sigma, (i + 0.5) / count) % period);
        var simulation = new Simulation(Presets.PsInjection, Samples.Given(times, new double[count]), new() { Periodic = true, Grid = Grid.PerBucket(bins / 9) });
        var spectrum = simulation.Measure(Probe.Spectrum);

        // The deposit adds a sixth of a bin squared to the variance.
        var variance = sigma * sigma + Math.Pow(period / bins, 2) / 6;
        Close.ToPeak([.. Enumerable.Range(0, bins / 2 + 1).Select(k => k / period)], spectrum["frequency"], 1e-12);
        Close.ToPeak([.. spectrum["frequency"].Select(frequency => Math.Exp(-Math.Pow(Math.Tau * frequency, 2) * variance / 2))], spectrum["amplitude"], 1e-3);
    }
}
