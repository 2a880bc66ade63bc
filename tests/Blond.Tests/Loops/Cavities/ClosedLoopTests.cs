using static Blond.Tests.MaxIvCavities;

namespace Blond.Tests;

/// <summary>PI feedback, copper cavities, and the impedance that a controller leaves to theory.</summary>
public class ClosedLoopTests
{
    private const double Detuning = -13e3;

    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(0, 1, 0)]
    [InlineData(3, 0, 50)]
    [InlineData(3, 2e4, 0)]
    [InlineData(3, 2e4, 100)]
    [InlineData(0, 1, 1)]
    public void The_impedance_and_the_wake_modes_of_a_PI_loop_are_those_of_its_transfer_function(double gain, double rate, int lag)
    {
        var delay = lag / Frequency;
        var loop = Of(With(Detuning, new PiFeedback(gain, rate, delay)));
        var carrier = new Complex(0, loop.System.Carrier.AngularFrequency);
        var modes = loop.WakeModes()!;
        Assert.True(loop.IsStable);
        Assert.All(modes, mode => Assert.True(mode.Rate.Real < 0));

        foreach (var s in new Complex[] { new(0.3, 1), new(80, 7e3), new(2e3, -9e4), new(0, 4e5) })
        {
            var feedback = HalfBandwidth * (gain + rate / s) * Complex.Exp(-s * delay);
            var expected = Count * Resistance * HalfBandwidth / (s + new Complex(HalfBandwidth, -Math.Tau * Detuning) + feedback);

            // The negative carrier adds the far tail of the open cavity. The cells delay the feedback by half of one.
            var tail = Count * Resistance * HalfBandwidth / (2 * carrier);
            var actual = loop.Impedance((carrier + s) / Complex.ImaginaryOne) - tail;
            Assert.InRange(Complex.Abs(actual / expected - 1), 0, 3e-3);
            var ofModes = modes.Select(mode => mode.Amplitude / 2 / (carrier + s - mode.Rate)).Aggregate(Complex.Add);
            Assert.InRange(Complex.Abs(ofModes / expected - 1), 0, 1e-4);
        }
    }

    [Fact]
    public void Open_cavities_have_the_impedance_of_their_sources_at_any_frequency()
    {
        var copper = Of(With(Detuning));
        var resonator = new Resonator(Count * Resistance, Frequency + Detuning, UnloadedQuality / (1 + Coupling));
        foreach (var frequency in new[] { Frequency, -Frequency + 30.kHz, 0.6 * Frequency, 3 * Frequency })
        {
            Assert.InRange(Complex.Abs(copper.Impedance(Math.Tau * frequency) / resonator.Impedance(frequency) - 1), 0, 1e-3);
        }

        var travelling = Of(Presets.SpsInjection.WithController(new CavityController(new CavityGroup(Cavity.Sps(3), count: 2))));
        var source = new TravellingWaveCavity(2 * 485.20.kOhm, 200.03766667.MHz, 461.92.ns);
        Assert.Null(travelling.WakeModes());
        foreach (var frequency in new[] { 200.1.MHz, -201.MHz, 450.MHz })
        {
            Assert.InRange(Complex.Abs(travelling.Impedance(Math.Tau * frequency) / source.Impedance(frequency) - 1), 0, 1e-3);
        }
    }

    [Theory]
    [InlineData("LHC")]
    [InlineData("SPS")]
    public void The_impedance_off_the_real_axis_continues_that_on_it(string machine)
    {
        var ring = Batches.RingOf(machine == "LHC" ? Presets.LhcCavities : Presets.SpsCavities);
        var loop = Of(ring);
        var line = loop.System.Carrier.AngularFrequency + 3 * Math.Tau / ring.At(0).RevolutionPeriod + 500;

        // The mean of an analytic function around a circle is its value in the middle.
        var mean = Enumerable.Range(0, 16).Select(k => loop.Impedance(line + 100 * Transfer.Phasor(Math.Tau * k / 16)) / 16);
        Assert.InRange(Complex.Abs(mean.Aggregate(Complex.Add) / loop.Impedance(line) - 1), 0, 1e-6);
        Assert.True(Complex.Abs(loop.Impedance(new Complex(line, -100)) / loop.Impedance(line) - 1) > 1e-3);
        Assert.Null(loop.WakeModes());
    }

    [Fact]
    public void A_PI_loop_is_stable_up_to_the_gain_and_the_rate_that_its_delay_allows()
    {
        const double delay = 300 / Frequency;
        bool IsStable(double gain, double rate) => CavityResponse.Of(With(0, new PiFeedback(gain, rate, delay))).IsStable;

        // On tune the loop oscillates where the cavity and the delay turn the phase by π, or by π/2 behind an integrator.
        double Crossing(double phase) => Roots.Between(omega => Math.Atan(omega / HalfBandwidth) + omega * delay - phase, 0, 1e8);
        var mostGain = double.Hypot(1, Crossing(Math.PI) / HalfBandwidth);
        var mostRate = Crossing(Math.PI / 2) * double.Hypot(1, Crossing(Math.PI / 2) / HalfBandwidth);

        Assert.True(IsStable(0.98 * mostGain, 10));
        Assert.False(IsStable(1.02 * mostGain, 10));
        Assert.True(IsStable(0, 0.98 * mostRate));
        Assert.False(IsStable(0, 1.02 * mostRate));
        Assert.True(IsStable(0, 0.01));
        Assert.False(IsStable(-1.1, 0.01));

        var unstable = new Simulation(With(0, new PiFeedback(1.02 * mostGain, 10, delay)), Bunch(0.001, 1));
        Assert.Equal(["cavity-loop-unstable"], unstable.Codes());
    }

    [Fact]
    public void An_integrator_has_an_infinite_gain_and_leaves_no_impedance_at_the_carrier()
    {
        var response = CavityResponse.Of(With(Detuning, new PiFeedback(2, 10)));

        Assert.Equal(double.PositiveInfinity, response.LoopGain(0).Magnitude);
        Assert.Equal(Complex.Zero, response.Impedance(0));
        Assert.EndsWith("; stable", response.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_copper_cavity_without_beam_takes_and_reflects_the_power_of_its_mismatch()
    {
        var row = new Simulation(With(0, new PiFeedback(0, 10)), Bunch(0, 1)).After(1).Measure(Probe.Cavities);
        var wall = 200e3 * 200e3 / (2 * ShuntImpedance);
        var reflection = Math.Pow((Coupling - 1) / (Coupling + 1), 2);

        Close.Relative(wall, row["power_wall"][0], 1e-8);
        Close.Relative(wall / (1 - reflection), row["power_mean"][0], 1e-8);
        Close.Relative(wall * reflection / (1 - reflection), row["power_reflected"][0], 1e-8);
    }

    [Fact]
    public void A_loop_of_the_user_leaves_the_response_unknown_unless_it_is_open()
    {
        var unknown = Of(With(0, new Own()));

        Assert.IsType<Own>(unknown.UnknownLoop);
        Assert.Contains("loop of your own", Assert.Throws<InputException>(() => unknown.Impedance(1e9)).Message, StringComparison.Ordinal);
        Assert.Null(Of(With(0, new Own { Closed = 0 })).UnknownLoop);
    }

    [Fact]
    public void Bad_values_are_refused()
    {
        Assert.Throws<InputException>(() => Cavity.NormalConducting(1e6, 2e4, coupling: 0));
        Assert.Throws<InputException>(() => CavityResponse.Of(With(0, new PiFeedback(1, -10))));
        Assert.Throws<InputException>(() => CavityResponse.Of(With(0, new PiFeedback(1, 10, delay: 650))));
        Assert.Throws<InputException>(() => new CavityController(new CavityGroup(Cavity.Sps(3)) { Loops = [new PiFeedback(1, 10)] }));
    }

    private static ClosedLoop Of(Ring ring) => ClosedLoop.AllOf(new FrozenTurn(new Cycle(ring))).Single();

    private sealed record Own : CavityLoop
    {
        public override Complex Update(in CavitySample sample, Span<Complex> state) => 1e-6 * sample.Error;
    }
}
