using static Blond.Tests.StabilityCases;

namespace Blond.Tests;

/// <summary>The stability solver against closed forms, and its ways against each other.</summary>
public class StabilityTests
{
    private static readonly ModeOptions Coarse = new() { Orbits = 16, Azimuthal = 3 };
    private static readonly Resonator Mode = AtSideband(100.kOhm, harmonic: 9, quality: 1000);

    /// <summary>In a parabolic well, a slope g of the potential moves the centroid of any distribution by −2Ag/(s² + 2αs + ω²).</summary>
    [Theory]
    [InlineData("moments")]
    [InlineData("orbits")]
    [InlineData("binomial")]
    [InlineData("hollow")]
    public void The_dipole_of_a_short_bunch_is_a_damped_oscillator(string kind)
    {
        var distribution = kind switch
        {
            "binomial" => Distribution.Binomial(2, BunchSize.Rms(5.ps)),
            "hollow" => Distribution.Of(x => x * (1 - x), BunchSize.Rms(5.ps)),
            _ => Distribution.Gaussian(BunchSize.Rms(5.ps)),
        };
        var fill = new SteadyFill(MaxIv, [new Bunch { Intensity = 0, Distribution = distribution }], new ModeOptions());
        var (basis, omega) = (new BunchBasis(fill.Bunches[0], 6), Math.Tau * Bucket.Of(MaxIv).SynchrotronFrequency);
        var damping = kind == "hollow" ? 0 : fill.DampingRate;
        IBunchResponse response = kind == "moments" ? new MomentResponse(basis, 16, damping) : new OrbitResponse(basis, 48, damping);

        foreach (var rate in new[] { new Complex(1, 0), new Complex(300, omega), new Complex(1, 2 * omega) })
        {
            var expected = -2 * fill.Turn.Kinetic.Coefficient / (rate * rate + 2 * damping * rate + omega * omega);
            Close.Absolute(0, (basis.Centroid * basis.Centroid * response.At(rate)[0, 0] / expected - 1).Magnitude, 0.01);
        }
    }

    [Fact]
    public void An_even_fill_has_the_same_modes_when_it_is_taken_as_a_train()
    {
        var ring = Ps.WithImpedances(Mode, AtSideband(50.kOhm, 11, quality: 1000));
        var even = Gaussian(2e11, 3.ns).Train(7, spacing: 1);
        Bunch[] nearlyEven = [even[0] with { Intensity = 2.000001e11 }, .. even.Skip(1)];

        var (separated, carried) = (Modes.Stability(ring, even, Coarse), Modes.Stability(ring, nearlyEven, Coarse));

        Assert.Equal([0, 0, 1, 0, 1, 0, 0], separated["roots"]);
        Close.ToPeak(separated["growth_rate"], carried["growth_rate"], 1e-3);
        Close.Relative(separated["frequency"][4], carried["frequency"][4], 1e-4);
        Close.Relative(separated["dipole_share"][2], carried["dipole_share"][2], 1e-3);
    }

    [Fact]
    public void A_table_gives_the_modes_of_the_resonator_that_it_holds()
    {
        foreach (var bunches in new[] { Unequal, Gaussian(2e11, 3.ns).Train(7, spacing: 1) })
        {
            var expected = Modes.Stability(Ps.WithImpedances(Mode), bunches, Coarse)["growth_rate"];

            Assert.True(expected[2] > 30);
            Close.ToPeak(expected, Modes.Stability(Ps.WithImpedances(Tabulated(Mode)), bunches, Coarse)["growth_rate"], 1e-3);
        }
    }

    /// <summary>The table is taken pair by pair, and the resonator as phasors. The narrow mode closes the train round the ring.</summary>
    [Fact]
    public void A_wake_that_ends_in_the_gap_couples_a_train_as_the_resonator_that_it_holds()
    {
        var broad = new Resonator(30.kOhm, 14.MHz, quality: 6);
        double[] times = [.. Enumerable.Range(0, 1301).Select(row => row * 1.ns)];
        var table = new WakeTable(times, times.Select(time => broad.Wake(Math.Max(time, 1e-15))));
        Table With(params IImpedance[] sources) => Modes.Stability(Ps.WithImpedances([Mode, .. sources]), Unequal[..3], Coarse);

        var (without, expected, found) = (With(), With(broad), With(table));

        var effect = Math.Abs(expected["growth_rate"][1] - without["growth_rate"][1]);
        Assert.True(effect > 1);
        Close.Absolute(expected["growth_rate"][1], found["growth_rate"][1], 0.01 * effect);
        Close.Relative(expected["frequency"][1], found["frequency"][1], 1e-4);
    }

    [Fact]
    public void A_travelling_wave_that_amplifies_along_a_train_is_not_passed_over_in_silence()
    {
        (Ring, IEnumerable<Bunch>) Beam(double intensity) => (
            Ps.WithImpedances(new TravellingWaveCavity(20.kOhm, 14.4.MHz, fillingTime: 0.55.us)),
            Gaussian(intensity, 1.ns).Train(6, spacing: 1));
        var (ring, bunches) = Beam(2e11);
        var (_, faint) = Beam(1e6);

        var (modes, warnings) = Heard(() => Modes.Stability(ring, bunches, Coarse));

        Assert.Equal(0, modes["roots"].Sum());
        Assert.Equal(["train-amplifies"], warnings);
        Assert.Empty(Heard(() => Modes.Stability(ring, faint, Coarse)).Warnings);
        Close.Refused(() => Modes.InstabilityThreshold(Beam, 1e6, 2e11, Coarse), "stable at both", "along the train");
    }

    /// <summary>The poles are summed over earlier bunches in closed form, and the impedance over the lines of the spectrum.</summary>
    [Theory]
    [InlineData("wall")]
    [InlineData("broad")]
    [InlineData("narrow")]
    public void The_sum_over_lines_gives_the_determinant_of_the_poles(string kind)
    {
        IImpedance source = kind switch
        {
            "wall" => new ResistiveWall(0.03, 628, 1e4),
            "broad" => new Resonator(2.kOhm, 30.MHz, quality: 0.4),
            _ => Mode,
        };
        var fill = new SteadyFill(Ps.WithImpedances(source), Gaussian(1e11, 3.ns).Train(7, spacing: 1), Coarse);
        var (poles, lines) = (new WakeParts(fill), new WakeParts(fill));
        lines.Modes.Clear();
        lines.Others.Add(new LineSource(kind, source.Impedance, double.PositiveInfinity));
        Complex LogarithmOf(WakeParts parts, Complex rate)
        {
            var coupling = new FillCoupling(fill, parts, size: 6);
            var basis = coupling.Bunches[0].Basis;
            var bunch = new LoadedBunch(coupling.Bunches[0], new OrbitResponse(basis, 16, 0));
            var sidebands = new SidebandSum(coupling, new CoarseLines(basis, basis.Bandwidth), fill.Spacings[0], 2 * Math.Tau / fill.Period);
            var grid = new FrequencyGrid(coupling, [bunch.Response]);
            return new EvenDispersion(coupling, grid, new EvenDispersion.Shared(coupling, bunch), mode: 2, sidebands).Logarithm(rate);
        }

        foreach (var rate in new[] { new Complex(20, 1650), new Complex(20, -3300) })
        {
            var expected = LogarithmOf(poles, rate);
            Assert.InRange((LogarithmOf(lines, rate) - expected).Magnitude, 0, 1e-3 * expected.Magnitude);
        }
    }

    [Fact]
    public void A_damper_slows_a_short_bunch_as_it_does_a_rigid_one_and_a_stronger_one_stops_it()
    {
        var driven = Ps.WithImpedances(AtSideband(40.kOhm, 2, quality: 5000));
        Ring Damped(double rate) => driven with { Stations = [driven.Stations[0] with { Feedbacks = [Damper.Design(Ps, rate)] }] };

        var rigid = Modes.CoupledBunch(Damped(10), Gaussian(4e12, 1.ns));

        Assert.InRange(rigid["growth_rate"][0], 6, 7.5);
        Close.Relative(rigid["growth_rate"][0], rigid["rate_with_spread"][0], 0.002);
        Assert.Equal([0], Modes.Stability(Damped(20), Gaussian(4e12, 1.ns))["roots"]);
    }

    /// <summary>At ωσ = 15, six and nine functions do not see the mode, and would agree that nothing grows.</summary>
    [Fact]
    public void The_first_mesh_resolves_a_narrow_mode_that_is_far_shorter_than_the_bunch()
    {
        StabilityProblem With(double shuntImpedance, int harmonic) =>
            new(Ps.WithImpedances(AtSideband(shuntImpedance, harmonic, 200_000, sideband: 10)), [Gaussian(1e12, 5.ns)], new ModeOptions());

        Assert.Equal(13, With(3.MOhm, 1001).FirstMesh.Size);
        Assert.Equal(6, With(1.kOhm, 1001).FirstMesh.Size);
        Assert.Empty(With(3.MOhm, 1001).Warnings);
    }

    /// <summary>A short bunch in an electron ring grows once Sacherer's rate, which goes as the resistance, reaches the damping rate.</summary>
    [Fact]
    public void A_threshold_is_found_in_any_parameter_whichever_end_is_stable()
    {
        var bunches = Fill(0.25, 22);
        var perOhm = Modes.CoupledBunch(MaxIv.WithImpedances(HigherOrderMode(10.kOhm)), bunches[0], 22)["first_order_rate"][5] / 10.kOhm;
        var slowest = 1e-4 * Math.Tau * Bucket.Of(MaxIv).SynchrotronFrequency;
        var expected = (1 / 25.19.ms + slowest) / perOhm;
        (Ring, IEnumerable<Bunch>) Beam(double conductance) => (MaxIv.WithImpedances(HigherOrderMode(1 / conductance)), bunches);

        Close.Relative(1 / expected, Modes.InstabilityThreshold(Beam, 0.8 / expected, 1.3 / expected, Coarse).Value, 0.01);
        Close.Refused(() => Modes.InstabilityThreshold(Beam, 2 / expected, 3 / expected, Coarse), "is stable at both");
        Close.Refused(() => Modes.InstabilityThreshold(Beam, 0, 3 / expected, Coarse), "At the value 0", "shunt impedance");
        Close.Refused(() => Modes.InstabilityThreshold(Beam, double.NaN, 1), "low end");
    }

    [Fact]
    public void Growth_below_the_given_rate_does_not_count()
    {
        var (ring, bunch) = (Ps.WithImpedances(AtSideband(40.kOhm, 2, quality: 5000)), Gaussian(4e12, 1.ns));

        Assert.Equal([1], Modes.Stability(ring, bunch, Coarse with { MinGrowthRate = 16 })["roots"]);
        Assert.Equal([0], Modes.Stability(ring, bunch, Coarse with { MinGrowthRate = 17 })["roots"]);
        Close.Refused(() => Modes.Stability(ring, bunch, Coarse with { MinGrowthRate = 0 }), "slowest growth rate");
    }

    [Fact]
    public void The_rigid_model_gives_way_where_it_would_call_MAX_IV_stable()
    {
        var (modes, warnings) = Heard(() => Modes.CoupledBunch(Tuned(MaxIv, 0.4, 176), Fill(0.4, 176)[0], 176));

        AssertGrows(modes, 1, 374.0, 5.59);
        Assert.Equal(modes["growth_rate"][1], modes["rate_with_spread"][1]);
        Assert.True(double.IsNaN(modes["rate_with_spread"][2]));
        Assert.Equal(["rigid-model-replaced"], warnings);
    }

    /// <summary>One resonator sits on the second upper sideband, and another damps the dipole from the first lower one.</summary>
    [Fact]
    public void The_rigid_model_gives_way_to_a_quadrupole_that_grows_while_the_dipole_is_damped()
    {
        var ring = Ps.WithImpedances(AtSideband(300.kOhm, 100, quality: 1e6, sideband: 2), AtSideband(300.kOhm, 2, quality: 5000, sideband: -1));

        var (modes, warnings) = Heard(() => Modes.CoupledBunch(ring, Gaussian(1e12, 2.ns)));

        Assert.True(modes["first_order_rate"][0] < 0);
        Assert.True(modes["growth_rate"][0] > 0);
        Assert.Equal(2, Math.Round(modes["frequency"][0] / Bucket.Of(Ps).SynchrotronFrequency));
        Assert.Equal(["rigid-model-replaced"], warnings);
    }

    [Theory]
    [InlineData("resonator")]
    [InlineData("table")]
    [InlineData("tuned and scaled")]
    [InlineData("wake")]
    public void The_solver_of_one_passage_does_not_pass_over_a_Robinson_instability_in_silence(string kind)
    {
        var mode = AtSideband(40.kOhm, 2, quality: 5000);
        IImpedance source = kind switch
        {
            "table" => Tabulated(mode),
            "tuned and scaled" => new TunedResonator(80.kOhm, harmonic: 2, quality: 5000, detuning: 264).Scaled(0.5),
            "wake" => new TravellingWaveCavity(40.kOhm, mode.Frequency, fillingTime: 100.us),
            _ => mode,
        };
        var options = Coarse with { MaxFrequency = 300.MHz };

        Assert.Equal(["modes-grow"], Heard(() => Modes.Solve(Ps.WithImpedances(source), Gaussian(4e12, 3.ns), options)).Warnings);
    }

    [Fact]
    public void An_even_fill_that_is_strongly_unstable_is_matched_as_an_even_one()
    {
        var ring = MaxIv.WithImpedances(Passive with { Detuning = 78.kHz });
        var bunches = Fill(0.4, 22);
        var alone = new SteadyFill(ring, bunches, Coarse).Bunches[0].Matched.Line.Sigma;

        var all = new Injection(new FrozenTurn(new Cycle(ring)), bunches, grid: null, seed: 1).Bunches;

        Assert.All(all, start => Close.Relative(alone, start.Matched!.Line.Sigma, 0.005));
    }

    [Fact]
    public void A_set_point_that_changes_around_the_ring_makes_a_fill_uneven()
    {
        var group = new CavityGroup(Cavity.NormalConducting(1.71.MOhm, 20_248, coupling: 4.5), count: 5) { Loops = [new PiFeedback(50, 100)] };
        SteadyFill With(Func<double, Complex> pattern) =>
            new(MaxIv.WithController(new CavityController(group) { Pattern = pattern }), Fill(0.001, 2), Coarse);

        Assert.True(With(_ => 0.9).IsEven);
        Assert.False(With(place => 1 + 0.1 * double.CosPi(2 * place)).IsEven);
    }

    /// <summary>The narrow peak has a half-width of 13 /s, and drives 134 /s. Read to first order, it gave 8 /s.</summary>
    [Fact]
    public void A_peak_that_is_known_only_at_real_frequencies_is_refused_if_it_is_narrower_than_the_growth()
    {
        var (wide, narrow) = (AtSideband(400.kOhm, 9, quality: 5000), AtSideband(3.MOhm, 9, quality: 1e6));
        var options = Coarse with { MaxFrequency = 5.MHz, MinGrowthRate = 5 };
        Table With(IImpedance source) => Modes.Stability(Ps.WithImpedances(source), Gaussian(1e12, 4.ns), options);

        Close.Relative(With(wide)["growth_rate"][0], With(new OnAxisOnly(wide))["growth_rate"][0], 0.01);
        Close.Refused(() => With(new OnAxisOnly(narrow)), "unstable in mode 0", "OnAxisOnly", "Resonator");
    }

    [Fact]
    public void A_colliding_bunch_has_the_length_that_tracking_starts_from()
    {
        var (ring, bunch) = (Lattices.Collider, Lattices.ColliderBunch(1000));
        var tracked = new Injection(new FrozenTurn(new Cycle(ring)), [bunch], grid: null, seed: 1).Bunches[0].Matched!;

        Close.Relative(tracked.Line.Sigma, new SteadyFill(ring, [bunch], Coarse).Bunches[0].Matched.Line.Sigma, 1e-6);
        Assert.Equal([0], Modes.Stability(ring, bunch, Coarse)["roots"]);
    }

    [Fact]
    public void Results_do_not_depend_on_the_threads()
    {
        Table On(int threads)
        {
            using var context = new RunContext { Threads = threads }.Enter();
            return Modes.Stability(Ps.WithImpedances(Mode), Unequal, Coarse);
        }

        Samples.SameTable(On(1), On(2));
    }

    [Fact]
    public void What_the_theory_cannot_treat_is_refused_or_named()
    {
        var bunch = Gaussian(1e12, 2.ns);
        var combed = Presets.SpsInjection.WithController(Presets.SpsCavities2018);
        var structure = Ps.WithImpedances(new TravellingWaveCavity(5.kOhm, 4.4.MHz, fillingTime: 1.us));

        Close.Refused(() => Modes.Stability(structure, bunch.Train(5, spacing: 1), Coarse), "TravellingWaveCavity", "Wakefield.FitResonators");
        Close.Refused(() => Modes.Stability(combed, Gaussian(1e11, 0.4.ns).Train(2, spacing: 5), Coarse), "cavities of", "PiFeedback", "even fill");
        Close.Refused(() => Modes.Stability(Ps, []), "0 bunches");
        Close.Refused(() => Modes.Stability(Ps, [bunch, bunch]), "Bucket 0 holds two");
        Close.Refused(() => Modes.Stability(Ps, bunch with { Bucket = 7 }), "only the buckets 0 to 6");
        Close.Refused(() => Modes.Stability(Ps, bunch with { Distribution = Distribution.BiGaussian(2.ns) }), "matched family");
        Close.Refused(() => Modes.Stability(structure, bunch with { MatchedTo = Ps }), "matched to another ring");
        Close.Refused(() => Modes.Stability(MaxIvCavities.With(0, new PiFeedback(100, 0, delay: 1.us)), Fill(0.01, 176)), "unstable even without beam");
        Assert.Equal(["feedback-not-in-theory"], Heard(() => Modes.Stability(Ps with { Loops = [new PhaseLoop(100)] }, bunch, Coarse)).Warnings);
    }

    private sealed record OnAxisOnly(Resonator Mode) : IImpedance
    {
        public Solver? Solver => Blond.Solver.Periodic;

        public Complex Impedance(double frequency) => Mode.Impedance(frequency);
    }
}
