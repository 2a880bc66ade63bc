using static Blond.Tests.TwoBeamCases;

namespace Blond.Tests;

public sealed class TwoBeamRunTests
{
    private static readonly Ring Shared = RingWith(EvenMode, new Resonator(5.kOhm, 5.GHz, 1));

    private static readonly Bunch Unmatched = Matched with { Distribution = Distribution.BiGaussian(30.ps), PhaseOffset = 0.05 };

    [Fact]
    public void Checkpoints_threads_and_recorders_change_no_bit()
    {
        var ring = Shared with { Species = Species.Antimuon with { Lifetime = 20.us }, Apertures = [Aperture.Separatrix(every: 4)] };
        TwoBeams Make(int threads) => new(ring, [Unmatched], [Unmatched with { Bucket = 2 }], new() { Engine = Engine.Cpu with { Threads = threads } });
        TwoBeams unbroken = Make(1), stopped = Make(3), resumed = Make(2);
        stopped.Second.Record(Probe.Power.At(1));
        stopped.First.Record(Probe.Losses);
        foreach (var beams in new[] { unbroken, stopped })
        {
            beams.After(3).Second.Inject(Unmatched with { Bucket = 9 });
        }

        StateTests.Load(resumed.First, StateTests.Saved(stopped.After(6).Second));

        SameBeams(unbroken.After(15), stopped.After(9));
        SameBeams(unbroken, resumed.After(9));
        Samples.SameTable(unbroken.Second.Measure(Probe.Statistics), resumed.Second.Measure(Probe.Statistics));
    }

    [Fact]
    public void Threads_that_share_the_bins_of_long_trains_give_the_same_bits()
    {
        var train = (Unmatched with { Macroparticles = 40, Intensity = 1e10 }).Train(40, spacing: 3);
        TwoBeams Tracked(int threads) =>
            new TwoBeams(RingWith(EvenMode), train, train, new() { Grid = Grid.PerBucket(200), Engine = Engine.Cpu with { Threads = threads } }).After(3);

        SameBeams(Tracked(1), Tracked(3));
    }

    [Fact]
    public void Ranks_give_the_bits_of_one_process() => ThreadRanks.SameBits(2, () =>
    {
        var beams = new TwoBeams(Shared, [Unmatched], [Unmatched]).After(6);
        return [beams.First.Measure(Probe.Particles()), beams.Second.Measure(Probe.Particles()), beams.Second.Measure(Probe.Power.At(1))];
    });

    [Theory]
    [InlineData("gpu")]
    [InlineData("floats")]
    [InlineData("continuum")]
    public void Every_engine_gives_the_second_beam_the_field_of_the_first(string engine)
    {
        var options = engine switch
        {
            "gpu" => new SimulationOptions { Engine = Engine.GpuEmulated },
            "floats" => new SimulationOptions { SinglePrecision = true },
            _ => new SimulationOptions { Engine = Engine.Continuum },
        };

        // The second beam has no charge, so all that it gets beyond the RF comes from the first.
        double Effect(SimulationOptions chosen)
        {
            double EnergyAt(double parity)
            {
                var ring = RingWith(EvenMode with { ShuntImpedance = 20.MOhm, Parity = parity });
                var beams = new TwoBeams(ring, [Unmatched], [Unmatched with { Intensity = 0 }], chosen).After(3);
                return beams.Second.Measure(Probe.Statistics)["mean_dE"][0];
            }

            return EnergyAt(1) - EnergyAt(0);
        }

        var expected = Effect(new SimulationOptions { Engine = Engine.Scalar });
        Assert.True(Math.Abs(expected) > 10.keV);
        Close.Relative(expected, Effect(options), 0.005);
    }

    [Fact]
    public void The_beams_share_knobs_and_stops_but_no_random_numbers()
    {
        var ring = RingWith() with { Stations = [new Station { Rf = [new RfSystem(4000, Curve.Knob("voltage", 40.MV))] }] };
        var bunch = Matched with { MatchedTo = ring.WithRf(new RfSystem(4000, 30.MV)), QuietStart = false };
        var beams = new TwoBeams(ring, [bunch], [bunch]);
        Assert.NotEqual(beams.First.Beam.DeltaE, beams.Second.Beam.DeltaE);
        beams.Second.Every(3, second => second.Set("voltage", 50.MV));
        beams.Second.Every(5, second => second.Stop());

        beams.Run(100);

        Assert.Equal((5, 5, 50.MV), (beams.First.Turn, beams.Second.Turn, beams.First.Get("voltage")));
        Assert.Equal(Species.Electron, beams.Second.Beam.Bunches[0].MatchedTo!.Species);
    }

    [Fact]
    public void A_turn_allocates_nothing()
    {
        var beams = new TwoBeams(Shared, [Unmatched], [Unmatched], new() { Grid = Grid.PerBucket(64), Engine = Engine.Cpu with { Threads = 1 } }).After(5);

        Assert.InRange(Samples.BytesOf(() => beams.Run(200)) - Samples.BytesOf(() => beams.Run(20)), -1000, 1000);
    }

    [Fact]
    public void A_checkpoint_of_one_beam_is_refused_and_one_of_two_gives_a_simulation_the_first()
    {
        var (one, two) = (new Simulation(Shared, Unmatched), new TwoBeams(Shared, [Unmatched], [Unmatched]).After(2));

        Assert.Contains("holds one beam", Assert.Throws<InputException>(() => StateTests.Load(two.First, StateTests.Saved(one))).Message, StringComparison.Ordinal);
        StateTests.Load(one, StateTests.Saved(two.First));
        Samples.SameBeam(two.First, one);
    }

    [Fact]
    public void What_two_beams_cannot_share_is_refused_with_the_way_out()
    {
        TwoBeams Make(Ring ring, int bunches = 1) => new(ring, Unmatched.Train(bunches, spacing: 1000), [Unmatched]);
        var cavity = Shared.Stations[1];
        Ring With(Station station) => Shared with { Stations = [new Station(), station] };

        Close.Refused(() => Make(With(cavity with { Position = 0.5 })), "overlap", "station 1", "as one beam");
        Close.Refused(() => Make(Shared with { Stations = [cavity with { Position = 0 }] }), "overlap", "station 0");
        Close.Refused(() => Make(With(cavity), bunches: 4), "overlap", "shorten the trains");
        Close.Refused(() => Make(RingWith(EvenMode with { Parity = null })), "still rings", "Parity = 1");
        Close.Refused(() => Make(RingWith(new TunedResonator(1.MOhm, 7005, 1e5))), "still rings");
        Close.Refused(() => Make(RingWith(EvenMode with { Solver = Solver.Music })), "two beams share", "Leave its Solver unset");
        Close.Refused(() => Make(RingWith(EvenMode with { Parity = 2 })), "parity of a resonator is 2");
        Close.Refused(() => Make(With(cavity with { Rf = [cavity.Rf[0] with { Parity = 0 }] })), "parity of the RF system");
        Close.Refused(() => Make(Shared with { Loops = [new PhaseLoop(100)] }), "beam loops");
        Close.Refused(() => Make(With(cavity with { Feedbacks = [new Damper([1, -1])] })), "Station 1 has a bunch feedback");
        Close.Refused(() => Make(With(cavity with { Rf = [cavity.Rf[0] with { Noise = Noise.Spectrum(_ => 1e-9, 100) }] })), "RF noise");
        Close.Refused(() => Make(Shared.WithController(new CavityController(new CavityGroup(Cavity.StandingWave(45, 2e4))))), "cavity controller");
        Close.Refused(() => Make(Shared).Second.After(1), "Call Run on the TwoBeams");
    }

    [Fact]
    public void Beams_that_come_to_overlap_later_are_refused_then()
    {
        var ring = Shared with { Stations = [new Station(), Shared.Stations[1] with { Position = 0.499 }] };
        var injected = new TwoBeams(ring, [Unmatched], [Unmatched]).After(2);
        injected.First.Inject(Unmatched with { Bucket = 20 });
        var times = Quantiles(1.25.ns, 30.ps, 500);
        var leaking = Samples.Given(times, times.Select((_, index) => index % 5 == 0 ? 0.5.GeV + index * 1.MeV : 0), 1e11);

        Close.Refused(() => injected.After(1), "overlap");
        var error = Assert.Throws<TrackingException>(() => new TwoBeams(ring, [leaking], [Unmatched]).Run(100));
        Assert.Contains("An aperture in time", error.Message, StringComparison.Ordinal);
    }
}
