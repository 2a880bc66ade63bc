using static Blond.Tests.MaxIvCavities;

namespace Blond.Tests;

/// <summary>The main cavities of MAX IV, held at their voltage: matching, powers, and Robinson's instability.</summary>
public class ActiveCavityTests
{
    private static readonly TunedResonator Passive = new(5.5.MOhm, 3 * Harmonic, 20_800, 85.kHz);

    [Fact]
    public void The_powers_of_a_full_ring_at_the_optimum_detuning_are_those_of_the_circuit()
    {
        const double current = 0.3, voltage = 200e3;
        var bunch = Bunch(current, 22);
        var detuning = Tuning.OptimumDetuning(Bare, bunch, 22, Count * ShuntImpedance / UnloadedQuality);
        var row = new Simulation(With(detuning, new PiFeedback(0, 10)), bunch.Train(22, 8)).Measure(Probe.Cavities);
        var wall = voltage * voltage / (2 * ShuntImpedance);
        var beam = current * 363.8e3 / Count;
        var forward = wall * Math.Pow(1 + Coupling + beam / wall, 2) / (4 * Coupling);

        // The voltage swings by 0.2% between two bunches.
        Close.Relative(voltage, row["voltage"][0], 1e-9);
        Close.Relative(wall, row["power_wall"][0], 1e-4);
        Close.Relative(forward, row["power_mean"][0], 1e-3);
        Close.Relative(forward - wall - beam, row["power_reflected"][0], 1e-2);
    }

    [Fact]
    public void The_load_of_a_travelling_wave_gets_what_an_accelerated_beam_leaves()
    {
        const double gain = 1e6, intensity = 2e12;
        var state = Presets.SpsInjection.At(0);
        var ramp = Ramp.TotalEnergy(Curve.Linear([0, 1], [state.Energy, state.Energy + gain / state.RevolutionPeriod]));
        var ring = Presets.SpsInjection.WithController(Presets.SpsCavities) with { Ramp = ramp };
        var bunch = new Bunch { Intensity = intensity / 4, Macroparticles = 64, Distribution = Distribution.Binomial(1.5, BunchSize.Rms(0.3.ns)) };
        var rows = new Simulation(ring, bunch.Train(4, 5)).Measure(Probe.Cavities);
        var taken = ring.Stations[0].Rf[0].Controller!.Groups.Select(
            (group, row) => group.Count * (rows["power_mean"][row] - rows["power_reflected"][row]));

        Close.Relative(intensity * Constants.ElementaryCharge * gain / state.RevolutionPeriod, taken.Sum(), 0.01);
        Assert.Equal([0, 0], rows["power_wall"]);
    }

    [Theory]
    [InlineData(1, 11)]
    [InlineData(11, 8)]
    [InlineData(16, 44)]
    public void One_bunch_of_an_even_fill_is_matched_like_all_of_them_together(int bucketsPerSample, int count)
    {
        // Without an integrator the beam moves the voltage.
        var ring = With(-4.kHz, new PiFeedback(1, 0));
        ring = ring.WithController(ring.Stations[0].Rf[0].Controller! with { BucketsPerSample = bucketsPerSample });
        var bunch = Bunch(0.1, count);
        var one = new EvenFill(ring, bunch, count).Match();
        var all = Matching.Of(ring, bunch.Train(count, Harmonic / count));
        var shift = all["position"][0] - Matching.Of(Bare, bunch)["position"][0];

        Assert.True(Math.Abs(shift) > 50.ps);
        Close.Absolute(all["position"][0], one.Mean, 1e-3 * Math.Abs(shift));
        Close.Relative(all["sigma_dt"][0], one.Sigma, 1e-3);
    }

    [LongFact]
    public void A_gap_spreads_the_bunches_further_with_the_main_cavities_and_tracking_stays_there()
    {
        var train = Bunch(0.3, 165, macroparticles: 512).Train(165, 1);
        var ring = With(-11_790, new PiFeedback(0, 124)).WithImpedances(Passive);
        static double Span(double[] positions)
        {
            double[] inBuckets = [.. positions.Select((position, bucket) => position - bucket / Frequency)];
            return inBuckets.Max() - inBuckets.Min();
        }

        // An independent model of the stationary beam gives both figures, and pycolleff the first too.
        Close.Relative(250.9.ps, Span(Matching.Of(Bare.WithImpedances(Passive), train)["position"]), 0.015);
        Close.Relative(387.3.ps, Span(Matching.Of(ring, train)["position"]), 0.015);

        // The mean is over 3.5 ms, in which a start from the ideal RF loses the beam.
        var simulation = new Simulation(ring, train, Samples.On(Samples.VectorWidths.Max()));
        var statistics = simulation.Record(Probe.Statistics, every: 50);
        simulation.Run(2000);
        var records = statistics["mean_dt"].Chunk(165).ToArray();
        Close.Relative(387.3.ps, Span([.. Enumerable.Range(0, 165).Select(bunch => records.Average(row => row[bunch]))]), 0.015);
    }

    [LongTheory]
    [InlineData(10e3, 0, 1, 0)]
    [InlineData(-10e3, 0, 10, 0)]
    [InlineData(10e3, 1, 5e3, 300)]
    public void Robinson_s_mode_has_the_rate_and_the_frequency_of_the_closed_loop(double detuning, double gain, double rate, int lag)
    {
        const double current = 0.3;
        const int bunches = 11;
        var delay = lag / Frequency;
        var ring = With(detuning, new PiFeedback(gain, rate, delay)) with { Radiation = Bare.Radiation! with { QuantumExcitation = false } };
        var bunch = Bunch(current, bunches, macroparticles: 256) with { PhaseOffset = 0.003 };
        var simulation = new Simulation(ring, bunch.Train(bunches, Harmonic / bunches), Samples.On(128));
        var centre = simulation.Record(Probe.Of(running => new { energy = running.Beam.DeltaE.Mean() }), every: 20, from: 500);
        simulation.Run(5000);

        var expected = RobinsonRoot(current, s => Count * Resistance * HalfBandwidth
            / (s + new Complex(HalfBandwidth, -Math.Tau * detuning) + HalfBandwidth * (gain + rate / s) * Complex.Exp(-s * delay)));
        Close.Relative(expected.Real, Analysis.GrowthRate(centre["time"], centre["energy"]), 0.02);
        Close.Relative(expected.Imaginary / Math.Tau, Analysis.Frequency(centre["time"], centre["energy"]), 0.01);
    }

    /// <summary>The root s in 1/s of rigid bunches, for an impedance in Ω at s from the carrier, which is zero at the carrier itself.</summary>
    private static Complex RobinsonRoot(double current, Func<Complex, Complex> impedance)
    {
        var state = Bare.At(0);
        var equilibrium = Equilibrium.Of(Bare);
        var omega = Math.Tau * Frequency;
        var synchrotron = Math.Tau * Bucket.Of(Bare).SynchrotronFrequency;
        var damping = 1 / equilibrium.DampingTime;
        var strength = state.SlipFactor * current * omega * Math.Exp(-Math.Pow(omega * equilibrium.SigmaT, 2))
            / (state.Energy * state.RevolutionPeriod);

        var root = new Complex(0, synchrotron);
        for (var step = 0; step < 200; step++)
        {
            var sidebands = impedance(root) - Complex.Conjugate(impedance(Complex.Conjugate(root)));
            var squared = synchrotron * synchrotron - damping * damping - Complex.ImaginaryOne * strength * sidebands;
            root = Complex.ImaginaryOne * Complex.Sqrt(squared) - damping;
        }

        return root;
    }
}
