using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Blond.Tests;

public class SpectraTests
{
    private static readonly Ring Lhc = Presets.LhcInjection;

    [Fact]
    public void The_Schottky_sidebands_of_one_particle_have_the_weights_of_Bessel_functions()
    {
        // The swing of 0.025 rad of RF phase is harmonic, and modulates the 80th RF harmonic by 2 rad.
        var (bucket, harmonic) = (Bucket.Of(Lhc), 80 * 35640);
        var amplitude = 2 * Lhc.At(0).RevolutionPeriod / (Math.Tau * harmonic);
        var particle = new Bunch { Intensity = 1, Macroparticles = 1, Distribution = Distribution.Particles([bucket.Center + amplitude], [0]) };
        var simulation = new Simulation(Lhc, particle);
        var signal = simulation.Record(Probe.Harmonic(harmonic), every: 5);
        simulation.Run(20_000);

        var spectrum = Analysis.Schottky(signal, averages: 3);

        // The kicks make the orbit's true amplitude differ by (π Q_s)²/2 = 1e-4.
        for (var sideband = -4; sideband <= 4; sideband++)
        {
            var line = spectrum.Where("frequency", frequency => Math.Abs(frequency / bucket.SynchrotronFrequency - sideband) < 0.5);
            Close.Absolute(Math.Pow(SpecialFunctions.BesselJ(sideband, 2), 2), Power(line), 3e-4);
        }
    }

    [Fact]
    public void The_Schottky_line_of_a_coasting_beam_has_the_width_of_its_revolution_frequencies()
    {
        const int harmonic = 100_000, particles = 500;
        var (spread, offset) = (100.MeV, 50.MeV);
        var ring = Lhc.WithRf(new RfSystem(35640, 0));
        var beam = new Bunch { Intensity = 1e11, Macroparticles = particles, Distribution = Distribution.Coasting(spread), EnergyOffset = offset };
        var simulation = new Simulation(ring, beam);
        var signal = simulation.Record(Probe.Harmonic(harmonic), every: 5);
        simulation.Run(40_000);

        var spectrum = Analysis.Schottky(signal, averages: 31);

        // Δf = −n f_rev η ΔE/(β²E). The sample's own energies are taken, since 500 particles know their spread only to 3%.
        var state = ring.At(0);
        var perEnergy = -harmonic / state.RevolutionPeriod * state.SlipFactor / (state.Beta * state.Beta * state.Energy);
        var (frequencies, powers) = (spectrum["frequency"], spectrum["power_density"]);
        var mean = frequencies.Zip(powers, (frequency, power) => frequency * power).Sum() / powers.Sum();
        var width = Math.Sqrt(frequencies.Zip(powers, (frequency, power) => Math.Pow(frequency - mean, 2) * power).Sum() / powers.Sum());

        // Particles whose frequencies the record does not resolve interfere, which leaves about 2%.
        Close.Relative(Math.Abs(perEnergy) * simulation.Beam.DeltaE.Sigma(), width, 0.05);
        Close.Absolute(perEnergy * simulation.Beam.DeltaE.Average(), mean, 0.07 * width);
        Close.Relative(1.0 / particles, Power(spectrum), 0.07);
    }

    [Fact]
    public void The_harmonic_is_the_plain_sum_over_the_live_particles_weighted_by_charge()
    {
        var first = new Bunch { Intensity = 1e11, Macroparticles = 1001, Distribution = Distribution.BiGaussian(0.2.ns) };
        var ring = Lhc with { Apertures = [Aperture.Energy(-200.MeV, 200.MeV)] };
        var simulation = new Simulation(ring, [first, first with { Intensity = 3e11, Macroparticles = 502, Bucket = 3 }]);
        simulation.Run(50);

        var measured = simulation.Measure(Probe.Harmonic(50_000));

        var omega = Math.Tau * 50_000 / simulation.State.RevolutionPeriod;
        var particles = simulation.Beam.DeltaT.Zip(simulation.Beam.Bunch).Where(particle => !double.IsNaN(particle.First)).ToArray();
        double Sum(Func<double, double> wave) => particles.Sum(one => wave(-omega * one.First) * (one.Second == 0 ? 0.25 / 1001 : 0.75 / 502));
        Assert.InRange(particles.Length, 1000, 1500);
        Close.Absolute(Sum(Math.Cos), measured["real", 0], 1e-12);
        Close.Absolute(Sum(Math.Sin), measured["imaginary", 0], 1e-12);
    }

    [Fact]
    public void The_peak_detected_spectrum_has_the_power_of_the_quadrupole_motion_and_none_of_the_dipole()
    {
        // The peak goes as 1 + 0.01 cos 2ωt, while the bunch swings by half its σ across the bins.
        const double frequency = 50;
        var rows = from time in Generate.LinearRange(0, 1e-3, 1)
                   let sigma = 1e-9 / (1 + 0.01 * Math.Cos(2 * Math.Tau * frequency * time))
                   from dt in Generate.LinearSpaced(41, -2e-9, 2e-9)
                   select new { time, dt, density = Normal.PDF(0.5e-9 * Math.Sin(Math.Tau * frequency * time), sigma, dt) };

        var spectrum = Analysis.PeakDetected(Table.From(rows), averages: 4);

        // The parabola through bins of σ/10 misses the peak by up to 7e-6, which is 1.4e-3 of this power.
        Close.Relative(0.01 * 0.01 / 2, Power(spectrum.Where("frequency", at => Math.Abs(at - 2 * frequency) < 25)), 2e-3);
        Close.Absolute(0, Power(spectrum.Where("frequency", at => Math.Abs(at - frequency) < 25)), 1e-12);
    }

    [Fact]
    public void A_spectrogram_follows_the_frequency_and_the_amplitude_of_a_chirp()
    {
        // The frequency is 100 Hz + 20 Hz/s · t.
        var times = Generate.LinearRange(0, 1e-3, 5);
        var signal = times.Select(time => 7 + (1 + time) * Math.Sin(Math.Tau * (100 * time + 10 * time * time)));

        var spectrogram = Analysis.Spectrogram(times, signal, window: 0.2, unit: "V");

        var middles = spectrogram["time"].Distinct().ToArray();
        Assert.Equal(49, middles.Length);
        foreach (var time in middles)
        {
            // The rows are 1.95 Hz apart, and a peak between two of them loses up to 4%.
            var stretch = spectrogram.Where("time", time);
            var (frequency, amplitude) = stretch["frequency"].Zip(stretch["amplitude"]).MaxBy(row => row.Second);
            Close.Absolute(100 + 20 * time, frequency, 1);
            Close.Relative(1 + time, amplitude, 0.04);
        }
    }

    [Fact]
    public void Records_that_are_too_short_or_uneven_are_refused()
    {
        var times = Generate.LinearRange(1, 40);
        static Table Signal(IEnumerable<double> at) => Table.From(at.Select(time => new { time, real = 1.0, imaginary = 0.0 }));

        Close.Refused(() => Analysis.Spectrogram(times, times, window: 100), "lasts only 39 s");
        Close.Refused(() => Analysis.Spectrogram(times, times, window: 1e-9), "under 8 samples");
        Close.Refused(() => Analysis.Schottky(Signal(times)), "too few for 15 averages");
        Close.Refused(() => Analysis.Schottky(Signal(times.Append(50)), averages: 1), "one is 10 s");
    }

    private static double Power(Table band) => band["power_density"].Sum() * (band["frequency", 1] - band["frequency", 0]);
}
