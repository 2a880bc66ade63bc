namespace Blond.Plots.Tests;

public class RecordPlotTests
{
    private static readonly Bunch Bunch = new() { Intensity = 1e11, Macroparticles = 3000, Distribution = Distribution.BiGaussian(0.2.ns) };

    [Fact]
    public void An_animation_is_bounded_and_ends_with_the_beam_as_it_is()
    {
        var simulation = new Simulation(Presets.LhcInjection, Bunch);
        var (particles, separatrices) = (simulation.Record(Probe.Particles()), simulation.Record(Probe.Separatrix));
        simulation.Run(130);
        var figure = Plot.Animation(particles, separatrices);
        var last = figure.Frames[^1].Series;

        Assert.Equal(120, figure.Frames.Count);
        Assert.StartsWith("turn 130,", figure.Frames[^1].Label, StringComparison.Ordinal);
        Assert.Equal(2500, last.SkipLast(1).Sum(series => series.X.Length));
        Assert.Subset(simulation.Beam.DeltaT.Zip(simulation.Beam.DeltaE).ToHashSet(), last.SkipLast(1).SelectMany(series => series.X.Zip(series.Y)).ToHashSet());
        Assert.Equal(1, last[^1].Y[24] / Bucket.Of(simulation).Height, 1e-6);
        Assert.InRange(PlotlyChart.Json(figure).Length, 1e6, 4e6);
        Assert.Empty(Plot.Animation(particles, from: 1.us).Series);
        Assert.Throws<InputException>(() => Plot.Overlay(figure, figure));
        Assert.Throws<InputException>(() => Plot.Animation(simulation.Measure(Probe.Statistics)));
    }

    [Fact]
    public void Programs_show_what_was_programmed_without_noise_and_leave_out_what_is_zero()
    {
        var design = 9 / Presets.PsInjection.At(0).RevolutionPeriod;
        var ring = Presets.PsInjection.WithRf(new RfSystem(9, Curve.Of(time => 1e7 * time)) { Frequency = design + 100, Noise = Noise.Band(0.5, 1, 0.1) });
        var figure = Plot.Programs(ring, until: 10.ms, from: 1.ms);

        Assert.Equal(["voltage", "Δf"], figure.Panels.Skip(1).Select(panel => panel.Y.Name));
        Series[] lines = [.. figure.Panels.Select(panel => Assert.Single(panel.Series))];
        Assert.Equal(1.ms, lines[0].X[0], 3.us);
        Assert.Equal(10.ms, lines[0].X[^1], 3.us);
        Assert.Equal(lines[1].X.Select(time => 1e7 * time), lines[1].Y);
        Assert.All(lines[2].Y, offset => Assert.Equal(100, offset, 1e-6));
        Assert.Throws<InputException>(() => Plot.Programs(ring, until: 0));
    }

    [Fact]
    public void The_harmonics_of_a_waveform_are_summed_to_its_peak()
    {
        var ring = Presets.PsbInjection.WithRf(RfSystem.Waveform(4.kV, turn => Math.Pow(double.SinPi(2 * turn + 0.5), 23), 24));
        Assert.All(Plot.Programs(ring, until: 10.us).Panels[1].Series[^1].Y, peak => Assert.Equal(4.kV, peak, 1e-3));
    }

    [Fact]
    public void The_synchrotron_frequency_falls_with_amplitude_like_that_of_a_pendulum()
    {
        var (line, state) = (Plot.SynchrotronFrequency(Presets.LhcInjection).Series[0], Presets.LhcInjection.At(0));
        var small = Math.Sqrt(35640 * state.SlipFactor * 6.MV / (Math.Tau * state.Beta * state.Momentum)) / state.RevolutionPeriod;

        // The frequency of a pendulum is the arithmetic-geometric mean of 1 and cos(φ/2).
        static double Mean(double a, double b) => a - b < 1e-14 ? a : Mean((a + b) / 2, Math.Sqrt(a * b));
        Assert.All(line.X.Zip(line.Y), point => Assert.Equal(Mean(1, double.CosPi(35640 * point.First / state.RevolutionPeriod)), point.Second / small, 1e-6));
        Assert.Equal(2, Plot.SynchrotronFrequency(new Simulation(Presets.LhcInjection.WithImpedances(new Resonator(25.kOhm, 1.GHz, 1)), Bunch)).Series.Count);
    }

    [Fact]
    public void A_recorded_signal_has_a_spectrum_for_each_system()
    {
        RfSystem Shaken(double frequency) => new(35640, 3.MV) { Modulation = new(0.01, frequency) };
        var simulation = new Simulation(Presets.LhcInjection.WithRf(Shaken(100), Shaken(300)), Bunch with { Macroparticles = 1 });
        var rf = simulation.Record(Probe.Rf);
        simulation.Run(2000);
        var lines = Plot.Spectrum(rf, "phase").Series;

        Assert.Equal([100, 300], lines.Select(line => 10 * Math.Round(line.X[line.Y.Index().MaxBy(point => point.Item).Index] / 10)));
        Assert.All(lines, line => Assert.Equal(0.01, line.Y.Max(), 4e-4));
        Assert.InRange(lines[0].X[^1], 600, 700);
    }
}
