using Blond.Tests.Sources;
using static Blond.Tests.Solvers.SolverCases;

namespace Blond.Tests.Solvers;

public class SolverBehaviourTests
{
    private const double Sigma = 3e-10;

    private static readonly Resonator Broad = new(1e4, 5e8, 1), Lasting = new(1e4, 5.03e8, 300);

    [Theory]
    [InlineData("phasor", 7)]
    [InlineData("time", 7)]
    [InlineData("semi-analytic", 6)]
    [InlineData("frequency", 4)]
    [InlineData("periodic", 4)]
    [InlineData("derivative", 8)]
    public void The_error_of_the_kick_is_a_known_multiple_of_the_squared_bin_width(string solver, int twentyFourths)
    {
        // Deposit and kick filter Z by sinc⁴(fd), and the solver by sinc³, sinc², not at all, or sinc(2fd). Each sinc adds d²V″/24.
        const double inductance = 1e-7, period = 1e-7;
        IImpedance source = solver == "derivative" ? new ConstantZOverN(inductance * Math.Tau / period) : Broad with { Solver = Named(solver) };
        Complex Impedance(double frequency) => solver == "derivative" ? new(0, Math.Tau * frequency * inductance) : Broad.Impedance(frequency);
        (double Error, double Predicted) Measure(int binsPerSigma)
        {
            var (width, passage) = (Sigma / binsPerSigma, PassageOn(OneWindow(16 * binsPerSigma), Sigma / binsPerSigma, period, origin: -8 * Sigma));
            var charge = new double[passage.Grid.Layout.Bins];
            for (var i = 0; i < 64 * charge.Length; i++)
            {
                var time = (i + 0.5) * width / 64 - 8 * Sigma;
                passage.Grid.Deposit(charge, time, Math.Exp(-time * time / (2 * Sigma * Sigma)) * width / (64 * Sigma * Math.Sqrt(Math.Tau)));
            }

            // The kick is averaged over a bin's worth of particles, which is what a beam feels.
            var voltage = FirstPass(passage, charge, source);
            double[] cells = [.. Enumerable.Range(-3 * binsPerSigma, 6 * binsPerSigma).Select(i => i * width)];
            double Mean(double cell, Func<double, double> function) => (function(cell - width / Math.Sqrt(12)) + function(cell + width / Math.Sqrt(12))) / 2;
            return (
                cells.Max(cell => Math.Abs(Mean(cell, time => passage.Grid.Interpolate(voltage, time) - Exact(Impedance, time, 0)))),
                twentyFourths / 24.0 * width * width * cells.Max(cell => Math.Abs(Exact(Impedance, cell, 2))));
        }

        var (coarse, fine) = (Measure(8), Measure(16));
        Close.Absolute(2, Math.Log2(coarse.Error / fine.Error), 0.03);
        Close.Relative(fine.Predicted, fine.Error, 0.02);
    }

    [Fact]
    public void Music_converges_as_the_inverse_of_the_number_of_quiet_particles()
    {
        static double Error(int count)
        {
            var (times, voltages) = (Quantiles(0, Sigma, count), new double[count]);
            new MusicSolver([Broad]).Pass(times, [.. times.Select(_ => 1.0 / count)], 1, voltages);
            return Enumerable.Range(1, 9).Select(tenth => tenth * count / 10).Max(i => Math.Abs(voltages[i] - Exact(Broad.Impedance, times[i], 0)));
        }

        // The tails, where the particles are sparse, spoil the order of the midpoint rule; their error falls a little faster than 1/N.
        var (coarse, fine) = (Error(500), Error(8000));
        Assert.InRange(Math.Log(coarse / fine, 16), 1, 1.3);
        Assert.InRange(fine / Math.Abs(Exact(Broad.Impedance, 0, 0)), 0, 1e-4);
    }

    [Theory]
    [InlineData("phasor", false)]
    [InlineData("phasor", true)]
    [InlineData("semi-analytic", true)]
    [InlineData("time", false)]
    [InlineData("time", true)]
    [InlineData("frequency", false)]
    [InlineData("frequency", true)]
    public void A_steady_start_is_the_end_of_many_passages(string solver, bool closed)
    {
        var (passage, charge) = Train(closed, 1e-7);
        var source = Lasting with { Solver = Named(solver) };
        var (steady, real) = (WakesOf(passage, charge, source), WakesOf(passage, charge, source));
        var expected = Enumerable.Range(0, 60).Select(_ => real.Pass(passage, charge)).ToArray()[^1];
        Close.ToPeak(expected, steady.StartSteady(passage, charge), 1e-11);
        steady.Commit();
        Close.ToPeak(expected, steady.Pass(passage, charge), 1e-11);

        // The default memory leaves out under 1e-3 of one passage's peak, and the periodic solver is that state too.
        Close.ToPeak(FirstPass(passage, charge, Lasting with { Solver = Solver.Periodic }), expected, 1e-2);
    }

    [Theory]
    [InlineData("phasor")]
    [InlineData("time")]
    [InlineData("frequency")]
    [InlineData("periodic")]
    [InlineData("music")]
    public void Probes_change_no_bit_during_a_ramp(string solver)
    {
        var station = new Station { Impedances = [new Resonator(2e3, 3.3e6, 30) { Solver = Named(solver) }, new Switched(5)] };
        var ring = Presets.PsbInjection with { Ramp = Ramp.Momentum(Curve.Linear([0, 1e-2], [0.57e9, 0.6e9])), Stations = [station with { Rf = [new(1, 8e3, Math.PI)] }, station] };
        double[] Track(bool probed)
        {
            var simulation = new Simulation(ring, new Bunch { Intensity = 1e11, Macroparticles = 200, Distribution = Distribution.Gaussian(BunchSize.Rms(60e-9)) });
            foreach (var probe in probed ? new[] { Probe.InducedVoltage, Probe.InducedVoltage.At(1) } : [])
            {
                simulation.Record(probe, every: 3);
            }

            simulation.Run(40);
            return simulation.Beam.DeltaE;
        }

        Assert.Equal(Track(probed: false), Track(probed: true));
    }

    [Fact]
    public void A_source_follows_the_state_of_the_ring()
    {
        double[] times = Quantiles(6 * Sigma, Sigma, 2000), periods = [1e-6, 0.9e-6, 0.8e-6, 0.7e-6];
        double[][] Kicks(IImpedance source) => Frozen(FrozenRing(periods, [new() { Impedances = [source] }]), Grid.Uniform(0, 12 * Sigma, 256), At(1e11, times)) is var simulation
            ? [.. periods.Select(_ => simulation.Kicks())] : [];

        // Nothing moves, so each turn's kick is the first one's, times the change of the impedance.
        var ring = FrozenRing(periods, [new()]);
        double SpaceChargeFactor(int turn) => ring.At(turn) is var state ? state.RevolutionPeriod / (state.Beta * state.Gamma * state.Gamma) : 0;
        (IImpedance, Func<int, double>)[] cases =
        [
            (new SpaceCharge(2), SpaceChargeFactor), (new SpaceCharge(2) { Solver = Solver.FrequencyDomain() }, SpaceChargeFactor),
            (new ConstantZOverN(Curve.PerTurn([5, 5, -2, 7, 7])), turn => periods[turn] * new[] { 5, 5, -2, 7 }[turn]), (new Switched(2), turn => turn < 2 ? 1 : 3),
        ];
        foreach (var (source, factor) in cases)
        {
            var kicks = Kicks(source);
            Assert.All(Enumerable.Range(1, 3), turn => Close.ToPeak([.. kicks[0].Select(kick => kick * factor(turn) / factor(0))], kicks[turn], 1e-7));
        }
    }

    [Fact]
    public void A_change_of_a_source_reaches_every_solver_that_shares_it()
    {
        var (passage, charge) = Train(closed: false, 1e-7);
        var run = WakesOf(passage, charge, new Switched(1));
        var before = run.Pass(passage, charge);
        var later = passage with { Ring = Presets.PsbInjection.At(1) };
        new StationWakes(run.Model).Voltage(later, charge);
        Close.ToPeak([.. before.Select(value => 3 * value)], run.Pass(later, charge), 1e-12);
    }

    [Fact]
    public void A_users_own_sources_act_like_ours_at_any_station()
    {
        var times = Quantiles(6 * Sigma, Sigma, 2000);
        double[] Kicks(int stationsBefore, IImpedance source)
        {
            var ring = FrozenRing([1e-7], [.. Enumerable.Repeat(new Station(), stationsBefore), new() { Impedances = [source] }]);
            var simulation = Frozen(ring, Grid.Uniform(0, 1e-7 / 32, 128), At(1e11, times));
            simulation.Run(3);
            return simulation.Kicks();
        }

        // The frequency domain lacks the spline's filter, which is 3/24 (ωd)² = 7e-4 here.
        var ours = Kicks(0, Lasting);
        Close.ToPeak(ours, Kicks(2, Lasting), 1e-12);
        Close.ToPeak(ours, Kicks(1, SourceCases.AsUsers(Lasting)), 1e-8);
        Close.ToPeak(ours, Kicks(1, new OwnImpedance(frequency => frequency >= 0 ? Lasting.Impedance(frequency) : double.NaN)), 2e-3);
    }

    [Fact]
    public void The_memory_grows_when_injected_bunches_need_it()
    {
        // The cavity's wake dies long before the first bunch returns, but not between the second bunch and the first.
        var bunch = new Bunch { Intensity = 1e11, Macroparticles = 100, Distribution = Distribution.BiGaussian(4e-10) };
        double[] Track(Solver? solver)
        {
            var simulation = new Simulation(Presets.SpsInjection.WithImpedances(new TravellingWaveCavity(1e6, 2e8, 6e-7) { Solver = solver }), bunch);
            simulation.Run(2);
            simulation.Inject(bunch with { Bucket = 4600 });
            simulation.Run(3);
            Assert.Equal(solver == Solver.TimeDomain(0), simulation.Warnings.Any(warning => warning is { Code: "wake-cut", Turn: 2 }));
            return simulation.Beam.DeltaE;
        }

        var kept = Track(Solver.TimeDomain(1));
        Close.ToPeak(kept, Track(null), 1e-10);
        Assert.InRange(kept.Zip(Track(Solver.TimeDomain(0)), (right, cut) => Math.Abs(right - cut)).Max(), 1e4, 1e6);
    }

    [Theory]
    [InlineData(1, 1 << 20)]
    [InlineData(1e4, 1 << 22)]
    public void Bunches_far_apart_get_the_resolution_that_their_wake_needs(double quality, int length)
    {
        // At Q = 1e4 the wake falls by e in 212,000 bins. With 2²¹ points the second bunch would still reach the first with 2e-4.
        var mode = new Resonator(1e4, 5e8, quality);
        var (passage, charge) = (PassageOn(new([(0, 64), (300_000, 300_064)]), 3e-11, 1e-3), Train(closed: false, 1).Charge[..128]);
        var wakes = WakesOf(passage, charge, new OwnImpedance(mode.Impedance));
        Assert.Equal(length, Assert.IsType<FrequencyTapSource>(Assert.Single(wakes.Model.Convolved).Source).Length(passage.Grid.Layout));

        // The phasor has the spline's filter, 3/24 d²V″, which is about 2e-3 of the peak here.
        Close.ToPeak(FirstPass(passage, charge, mode), wakes.Voltage(passage, charge), 3e-3);
    }

    [Fact]
    public void The_defaults_are_printed()
    {
        IImpedance[] sources = [Broad, new Resonator(1e3, 5e8, 1e6), new SpaceCharge(2), new TravellingWaveCavity(1e5, 2e8, 6e-7), new ResistiveWall(0.02, 100, 5.8e7)];
        var bunch = new Bunch { Intensity = 1e10, Macroparticles = 10, Distribution = Distribution.BiGaussian(2e-10) };
        string Text(params IEnumerable<Bunch> bunches) => new Simulation(Presets.LhcInjection.WithImpedances(sources), bunches).ToString();
        var text = Text(bunch);
        Assert.All(
            [
                "1 × Resonator, 1 × TravellingWaveCavity: time domain, 0 earlier turns", "1 × Resonator: phasor",
                "1 × SpaceCharge: derivative", "1 × ResistiveWall: poles",
            ],
            line => Assert.Contains(line, text, StringComparison.Ordinal));
        Assert.Contains("1 × ResistiveWall: poles", Text(bunch.Train(2, 17_000)), StringComparison.Ordinal);
    }

    [Fact]
    public void A_solver_that_does_not_suit_its_source_is_refused()
    {
        static void Refused(IImpedance source, params string[] fragments) => Close.Refused(() => Frozen(FrozenRing(1e-6, source), Grid.Uniform(0, 1e-9, 64), At(1e9, 5e-10)), fragments);

        var table = new ImpedanceTable([0, 1e9], [1, 1], [0, 0]);
        Refused(table with { Solver = Solver.Phasor }, "Solver.Phasor needs a resonator", "ImpedanceTable");
        Refused(table with { Solver = Solver.SemiAnalytic }, "needs a resonator");
        Refused(new TravellingWaveCavity(1, 1e9, 1e-7) { Solver = Solver.Music }, "Solver.Music needs a resonator");
        Refused(new SpaceCharge(1) { Solver = Solver.TimeDomain(2) }, "Solver.TimeDomain(turns: 2) needs a source with a wake");
        Refused(Broad with { Solver = Solver.Derivative }, "needs a constant Z/n");
        Refused(Broad with { Solver = Solver.FrequencyDomain(resolution: 1) }, "resolution of 1 Hz", "Ask for");
        Refused(new OwnImpedance(frequency => 1 / frequency), "OwnImpedance at 0 Hz", "not a finite number");
        Close.Refused(() => Frozen(FrozenRing(1e-6, Broad with { Solver = Solver.Music }), null, At(1e9, 0, 2e-6)).Kicks(), "more than the turn");
    }

    [Theory]
    [InlineData("phasor", 0)]
    [InlineData("semi-analytic", 0)]
    [InlineData("time", 0)]
    [InlineData("frequency", 0)]
    [InlineData("periodic", 0)]
    [InlineData("music", 0)]
    [InlineData("phasor", -1e-5)]
    [InlineData("time", -1e-5)]
    [InlineData("frequency", -1e-5)]
    [InlineData("periodic", -1e-5)]
    public void A_turn_allocates_nothing(string solver, double periodStep)
    {
        var (first, charge) = Train(closed: false, 1e-7);
        var wakes = WakesOf(first, charge, Lasting with { Solver = Named(solver) }, new ConstantZOverN(1));
        double[] voltage = new double[charge.Length], times = first.Grid.Centres();
        var turn = 0;
        void Pass(int turns)
        {
            for (var end = turn + turns; turn < end; turn++)
            {
                var scale = 1 + periodStep * turn;
                var passage = PassageOn(first.Grid.Layout, first.Grid.Width * scale, first.SincePrevious * scale);
                wakes.Solve(passage, charge, voltage);
                wakes.AddUnbinned(passage, charge, voltage);
                wakes.Commit();
                wakes.Music?.Pass(times, charge, passage.SincePrevious, voltage);
            }
        }

        // The first turns fill the history.
        Pass(100);
        Assert.Equal(0, Samples.BytesOf(() => Pass(35)));
    }

    /// <summary>The voltage of a unit Gaussian in V/C, or its second derivative, as a Fourier integral by the midpoint rule.</summary>
    private static double Exact(Func<double, Complex> impedance, double time, int derivative)
    {
        const double step = 0.02 / Sigma;
        return -step / Math.PI * Enumerable.Range(0, 400).Select(i => (i + 0.5) * step).Sum(omega =>
            (impedance(omega / Math.Tau) * Complex.Exp(new(-omega * omega * Sigma * Sigma / 2, omega * time))).Real * (derivative == 2 ? -omega * omega : 1));
    }

    /// <summary>Three smooth bunches in a turn of 4096 bins.</summary>
    private static (Passage Passage, double[] Charge) Train(bool closed, double period)
    {
        var layout = new BinLayout(new long[] { 0, 640, closed ? 4032 : 1280 }.Select(start => (start, start + 64)), 4096);
        return (PassageOn(layout, period / 4096, period), [.. Enumerable.Range(0, layout.Bins).Select(i => 1e-9 * Math.Pow(Math.Sin(Math.PI * (i + 0.5) / 64), 4))]);
    }

    /// <summary>A resistance that triples at a turn.</summary>
    private sealed record Switched(long Turn) : IImpedance
    {
        public Complex Impedance(double frequency) => throw new InvalidOperationException("The state should be passed on.");

        public Complex Impedance(double frequency, RingState ring) => ring.Turn < Turn ? 50 : 150;
    }
}
