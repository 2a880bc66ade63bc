using static Blond.Tests.TwoBeamCases;

namespace Blond.Tests;

public sealed class TwoBeamPhysicsTests
{
    /// <summary>The kicks in keV are those of the passages 0, 1 and 10, for the first and the second beam in turn.</summary>
    /// <remarks>
    /// With the wake Re(A exp(λt)), z = exp(λT), G_n = (1 − zⁿ)/(1 − z), B = A exp(λ²σ²) and the loss factor k, they are
    /// −e[N₁k + Re B(N₁z + P N₂ exp(λ(T − d)))G_n] and −e[N₂k + Re B(N₂z G_n + P N₁ exp(λd) G_(n+1))].
    /// </remarks>
    [Theory]
    [InlineData(1, new[] { -227.1, 20.5, -92.7, -18.1, -161.4, 20.8 })]
    [InlineData(-1, new[] { -227.1, -424.3, -315.0, -344.3, -109.2, -261.3 })]
    public void Two_still_bunches_get_the_kicks_of_the_closed_form(int parity, double[] kicks)
    {
        var beams = StillBunches(parity);
        var first = beams.First.Record(Probe.Statistics);
        var second = beams.Second.Record(Probe.Statistics);

        beams.Run(11);

        double Kick(Table statistics, int passage) => (statistics["mean_dE"][passage + 1] - statistics["mean_dE"][passage]) / 1.keV;
        int[] passages = [0, 1, 10];
        var measured = passages.SelectMany(passage => new[] { Kick(first, passage), Kick(second, passage) });
        Assert.All(kicks.Zip(measured), pair => Close.Absolute(pair.First, pair.Second, 0.5));
    }

    [Fact]
    public void The_power_that_a_beam_loses_includes_the_field_of_the_other()
    {
        var beams = StillBunches(parity: -1).After(10);

        double Power(double kick, double intensity) => kick.keV * intensity * Constants.ElementaryCharge / beams.First.State.RevolutionPeriod;
        Close.Relative(Power(109.2, 2.7e12), beams.First.Measure(Probe.Power.At(1))["power"][0], 0.005);
        Close.Relative(Power(261.3, 2.4e12), beams.Second.Measure(Probe.Power.At(1))["power"][0], 0.005);
    }

    /// <summary>Trains, an odd RF system, a partial parity, a tuned and a scaled mode, and strays between the windows.</summary>
    [Fact]
    public void Tracking_on_bins_agrees_with_point_charges_that_pass_in_the_order_of_time()
    {
        var period = RingWith().At(0).RevolutionPeriod;
        var modes = new[] { EvenMode with { Parity = -0.6 }, new Resonator(1.MOhm, 530.4.MHz, 3e4) { Parity = 1 }, EvenMode with { Frequency = 611.MHz } };
        var ring = RingWith(
            modes[0],
            new TunedResonator(1.MOhm, harmonic: 5000, 3e4, detuning: 530.4.MHz - 5000 / period) { Parity = 1 },
            (IImpedance)(modes[2] with { ShuntImpedance = 1.MOhm }).Scaled(Curve.Of(_ => 2)));
        ring = ring with { Stations = [ring.Stations[0], ring.Stations[1], ring.Stations[2] with { Rf = [new RfSystem(4000, 20.MV) { Parity = -1 }] }] };
        var bare = ring with { Stations = [.. ring.Stations.Select(station => station with { Impedances = [] })] };
        Bunch At(int bucket, double intensity, int strays = 0)
        {
            var between = Enumerable.Range(0, strays).Select(index => (bucket + 3 + index / 3.3) * period / 4000);
            double[] times = [.. Quantiles((bucket + 0.5) * period / 4000, 30.ps, 3000), .. between];
            return Samples.Given(times, new double[times.Length], intensity);
        }

        Bunch[][] bunches = [[At(0, 5e11), At(7, 2e11), At(30, 3e11)], [At(2, 4e11, strays: 30), At(21, 5e11)]];
        var options = new SimulationOptions { Drift = Drift.Linear };
        var beams = new TwoBeams(ring, bunches[0], bunches[1], options);
        var points = new PointCharges(beams, bunches, modes);
        var without = new TwoBeams(bare, bunches[0], bunches[1], options).After(4);

        beams.Run(4);
        points.Run(4);

        double[] Effect(IEnumerable<double> energies, Simulation other) => [.. energies.Zip(other.Beam.DeltaE, (with, bareEnergy) => with - bareEnergy)];
        Close.ToPeak(Effect(points.Energies[0], without.First), Effect(beams.First.Beam.DeltaE, without.First), 0.005);
        var (expected, tracked) = (Effect(points.Energies[1], without.Second), Effect(beams.Second.Beam.DeltaE, without.Second));
        Close.ToPeak([.. expected[..3000], .. expected[3030..]], [.. tracked[..3000], .. tracked[3030..]], 0.005);

        // Between the strays' coarse bins of width w, a straight line misses a wave by (ωw)²/12, which is 4% at 700 MHz.
        Close.ToPeak(expected[3000..3030], tracked[3000..3030], 0.04);
        Assert.True(beams.Second.Tracker.State.Stations[0].Grid.ShareOutside > 0);
    }

    /// <summary>More modes than one vector holds, and windows of uneven lengths.</summary>
    [Fact]
    public void Guests_of_a_solver_give_the_plain_sum_of_the_modes_and_leave_no_history()
    {
        ResonantMode[] modes = [.. Enumerable.Range(1, 6).Select(m => ResonantMode.Ringing(1.MOhm, m * 400.MHz, quality: Math.Pow(6, m)))];
        var grid = new BinGrid(new BinLayout([(0, 5), (20, 57), (100, 132), (200, 251)]), Origin: 1.ns, Width: 10.ps);
        var passage = new Passage(grid, RingWith().At(0), SincePrevious: 5.ns);
        var times = grid.Centres();
        double[] charge = [.. times.Select(time => 1e-9 * (2 + Math.Sin(time / 70.ps)))];
        Complex[] guests = [.. modes.Select((_, m) => Complex.FromPolarCoordinates(1.MV, m))];
        var (host, alone) = (PhasorSolver.Of(modes), PhasorSolver.Of(modes));
        double[] NextVoltage(PhasorSolver solver)
        {
            var voltage = new double[times.Length];
            solver.AddVoltage(passage, charge, voltage);
            solver.Commit();
            return voltage;
        }

        foreach (var (m, guest) in guests.Index())
        {
            host.AddGuest(m, guest, time: 0.3.ns);
        }

        double LossAt(double time) => modes.Zip(guests, (mode, guest) => (guest * Complex.Exp(mode.Rate * (time - 0.3.ns))).Real).Sum();
        Close.ToPeak([.. NextVoltage(alone).Zip(times, (own, time) => own - LossAt(time))], NextVoltage(host), 1e-12);
        Close.ToPeak(NextVoltage(alone), NextVoltage(host), 1e-11);
    }

    /// <summary>
    /// The mode dies within a turn, so that one beam would hold its voltage, or convolve it with a table. The second beam comes
    /// a bucket or six after the first: before or after its coarse bins begin. It has no charge, and two of its particles are strays.
    /// </summary>
    [Theory]
    [InlineData(1, false, 1)]
    [InlineData(6, false, 4)]
    [InlineData(6, true, 1)]
    public void A_short_lived_mode_reaches_the_other_beam_at_every_turn(int bucket, bool withTable, int renewEvery)
    {
        var mode = new Resonator(1.MOhm, 300.MHz, 30) { Parity = -1 };
        IImpedance[] sources = withTable ? [mode, new WakeTable([0, 1.ns], [1, 0])] : [mode];
        var ring = RingWith() with { Stations = [new Station { Rf = [new RfSystem(4000, 1.MV)], Impedances = sources }] };
        var period = ring.At(0).RevolutionPeriod / 4000;
        double[] times = [.. Quantiles((bucket + 0.5) * period, 30.ps, 3000), (bucket + 0.1) * period, (bucket + 0.9) * period];
        var source = Samples.Given(Quantiles(0.5 * period, 30.ps, 1000), Enumerable.Repeat(20.MeV, 1000), 5e11);
        var witness = Samples.Given(times, new double[times.Length], intensity: 0);
        var beams = new TwoBeams(ring, [source], [witness], new() { RenewWakesEvery = renewEvery });

        for (var turn = 0; turn < 3; turn++)
        {
            var (leading, following, before) = (beams.First.Beam.DeltaT, beams.Second.Beam.DeltaT, beams.Second.Beam.DeltaE);
            beams.Run(1);

            double WakeKick(double time) => 5e11 * Constants.ElementaryCharge * leading.Average(early => mode.Wake(time - early));
            int[] chosen = [0, 1500, 2999, 3000, 3001];
            var after = beams.Second.Beam.DeltaE;
            double[] kicks = [.. chosen.Select(i => after[i] - before[i] - 1.MeV * Math.Sin(Math.Tau * following[i] / period))];
            Close.ToPeak([.. chosen.Select(i => WakeKick(following[i]))], kicks, 0.01);
        }

        var (ofFirst, ofSecond) = (beams.First.Tracker.State.Stations[0].Grid, beams.Second.Tracker.State.Stations[0].Grid);
        Assert.True(ofSecond.ShareOutside > 0);
        Assert.Equal(bucket == 1, SharedModes.StartOf(ofSecond.HaloBins!.Value) < SharedModes.EndOf(ofFirst.Bins));
    }

    /// <summary>At station 0 the buckets alone keep the beams apart, so they act as one beam that holds both.</summary>
    [Theory]
    [InlineData(0, 40)]
    [InlineData(40, 0)]
    public void At_one_station_with_an_even_mode_two_beams_are_one_beam(int firstBucket, int secondBucket)
    {
        var ring = RingWith() with { Stations = [new Station { Rf = [new RfSystem(4000, 40.MV)], Impedances = [EvenMode with { ShuntImpedance = 40.MOhm }] }] };
        Bunch[] bunches = [Matched with { Bucket = firstBucket }, Matched with { Bucket = secondBucket, Intensity = 3e11 }];
        var one = new Simulation(ring, bunches).After(30);

        var two = new TwoBeams(ring, [bunches[0]], [bunches[1]]).After(30);

        // The beams draw other particles than the one beam does, which leaves a hundredth of the length.
        var expected = one.Measure(Probe.Statistics)["mean_dt"];
        Close.Absolute(expected[0], two.First.Measure(Probe.Statistics)["mean_dt"][0], 0.3.ps);
        Close.Absolute(expected[1], two.Second.Measure(Probe.Statistics)["mean_dt"][0], 0.3.ps);
        foreach (var (beam, time) in new[] { two.First, two.Second }.Zip(expected))
        {
            var sign = beam.Ring.Species.Charge;
            Close.Relative(one.View.Voltage(0).At(time), sign * beam.View.Voltage(0).At(time), 0.005);
        }
    }

    [Fact]
    public void Beams_that_are_matched_to_each_other_stay_where_they_start()
    {
        // Half-way between two revolution harmonics, a strong mode shifts the bunches without making them unstable.
        var ring = RingWith(new Resonator(400.MOhm, 700.065.MHz, 1e5) { Parity = -1 });
        var beams = new TwoBeams(ring, [Matched], [Matched with { Intensity = 0 }, Matched with { Bucket = 3, Intensity = 8e11 }]);
        var first = beams.First.Record(Probe.Statistics);
        var second = beams.Second.Record(Probe.Statistics);

        beams.Run(60);

        var alone = new Simulation(ring, Matched).Measure(Probe.Statistics)["mean_dt"][0];
        var shift = Math.Abs(first["mean_dt"][0] - alone);
        Assert.True(shift > 5.ps, $"The other beam shifts the bunch by only {shift} s.");
        Table[] each = [first, second.Where("bunch", 0), second.Where("bunch", 1)];
        Assert.All(each, bunch => Assert.InRange(bunch["mean_dt"].Max() - bunch["mean_dt"].Min(), 0, 0.1 * shift));
    }

    [Fact]
    public void Beams_that_share_no_mode_are_two_simulations()
    {
        var ring = RingWith(EvenMode with { Parity = 0 }, new Resonator(5.kOhm, 5.GHz, 1));
        var bunch = Samples.Given(Quantiles(1.25.ns, 30.ps, 600), new double[600], 5e11);

        var beams = new TwoBeams(ring, [bunch], [bunch]).After(20);

        Samples.SameBeam(new Simulation(ring, bunch).After(20), beams.First);
        Close.ToPeak(new Simulation(ring.Reversed(), bunch).After(20).Beam.DeltaE, beams.Second.Beam.DeltaE, 1e-9);
    }

    [Fact]
    public void In_a_ramp_the_second_beam_keeps_the_clock_of_the_first()
    {
        var ring = RingWith() with { Species = Species.Proton, Ramp = Ramp.TotalEnergy(Curve.Linear([0, 1.ms], [2.GeV, 3.GeV])) };
        var particle = Samples.Given([0], [0]);

        var beams = new TwoBeams(ring, [particle], [particle]).After(50);

        Assert.Equal(ring.At(50).Time, beams.Second.State.Time);
        Assert.NotEqual(ring.At(50).Time, ring.Reversed().At(50).Time);
    }

    [Fact]
    public void The_reversed_ring_has_the_antiparticle_the_same_kicks_and_each_offset_in_its_arc()
    {
        var ring = RingWith(EvenMode);
        ring = ring with { Stations = [.. ring.Stations.Select((station, index) => station with { ArcEnergyOffset = index * 1.MeV })] };

        var reversed = ring.Reversed();

        Assert.Equal(Species.Electron, reversed.Species);
        Assert.Equal(Species.Antimuon, (ring with { Species = Species.Muon }).Reversed().Species);
        Assert.Equal([null, 1 - 0.71, 1 - 0.13], reversed.Stations.Select(station => station.Position));
        Assert.Equal([2.MeV, 1.MeV, 0], reversed.Stations.Select(station => station.ArcEnergyOffset.At(0)));
        Assert.Equal(-20.MV, reversed.Stations[1].Rf[0].Voltage.At(0));
    }

    /// <summary>Stable muons at transition and without RF voltage, so that nothing moves in time.</summary>
    private static TwoBeams StillBunches(int parity)
    {
        var mode = new Resonator(15.MOhm, 2.45.GHz, 2e5) { Parity = parity };
        var ring = new Ring
        {
            Species = Species.Muon with { Lifetime = double.PositiveInfinity },
            Circumference = 5990,
            Ramp = Ramp.TotalEnergy(63.GeV),
            Optics = new Optics(alpha0: Math.Pow(Species.Muon.Mass / 63.GeV, 2)),
            Stations = [new Station(), new Station { Position = 0.1, Rf = [new RfSystem(25917, 0)], Impedances = [mode] }],
        };
        Bunch Still(double intensity) => Samples.Given(Quantiles(0.4.ns, 20.ps, 4000), new double[4000], intensity);
        return new TwoBeams(ring, [Still(2.7e12)], [Still(2.4e12)], new SimulationOptions { Drift = Drift.Linear });
    }

    /// <summary>Two beams in <see cref="RingWith"/> without bins: each particle feels the phasors of all that have passed before it.</summary>
    private sealed class PointCharges(TwoBeams start, Bunch[][] bunches, Resonator[] modes)
    {
        // Each is the station and the beam of a passage, and its time in RF periods: 0.13 and 0.71 of 4000, and for the second beam
        // 2960 later and, at the odd cavity, 1680.5 earlier. Each ends with the share of the turn in the arc that has led there.
        private static readonly (int Station, int Beam, double Periods, double Arc)[] Passages =
            [(0, 0, 520, 0.13), (1, 1, 2840 - 1680.5, 0.29), (1, 0, 2840, 0.58), (0, 1, 520 + 2960, 0.58)];

        private readonly RingState design = start.First.State;
        private readonly double[][] times = [start.First.Beam.DeltaT, start.Second.Beam.DeltaT];
        private readonly int[][] bunchOf = [start.First.Beam.Bunch, start.Second.Beam.Bunch];
        private readonly Complex[,,] sums = new Complex[2, 2, modes.Length];
        private readonly double[] latest = new double[2];

        public double[][] Energies { get; } = [start.First.Beam.DeltaE, start.Second.Beam.DeltaE];

        public void Run(int turns)
        {
            for (var turn = 0; turn < turns; turn++)
            {
                foreach (var (station, beam, periods, arc) in Passages)
                {
                    Drift(beam, arc);
                    Kick(station, beam, (turn + periods / 4000) * design.RevolutionPeriod);
                }

                Drift(beam: 0, 0.29);
                Drift(beam: 1, 0.13);
            }
        }

        private void Drift(int beam, double share)
        {
            for (var i = 0; i < times[beam].Length; i++)
            {
                times[beam][i] += share * design.DriftPerEnergy * Energies[beam][i];
            }
        }

        private void Kick(int station, int beam, double arrival)
        {
            foreach (var i in Enumerable.Range(0, times[beam].Length).OrderBy(index => times[beam][index]))
            {
                var bunch = bunches[beam][bunchOf[beam][i]];
                var charge = bunch.Intensity / bunch.Macroparticles * Constants.ElementaryCharge;
                var elapsed = arrival + times[beam][i] - latest[station];
                latest[station] += elapsed;
                Energies[beam][i] += 20.MeV * Math.Sin(Math.Tau * 4000 / design.RevolutionPeriod * times[beam][i]);
                foreach (var (m, mode) in modes.Index())
                {
                    var (amplitude, rate) = mode.Modes[0];
                    var rotation = Complex.Exp(rate * elapsed);
                    sums[station, 0, m] *= rotation;
                    sums[station, 1, m] *= rotation;
                    var felt = sums[station, beam, m] + charge / 2 + mode.Parity!.Value * sums[station, 1 - beam, m];
                    Energies[beam][i] -= (amplitude * felt).Real;
                    sums[station, beam, m] += charge;
                }
            }
        }
    }
}
