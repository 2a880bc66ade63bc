using CsCheck;
using static Blond.Tests.Poles.PoleCases;
using static Blond.Tests.Solvers.SolverCases;

namespace Blond.Tests.Poles;

public class TableSolverTests
{
    private const double Period = 1e-6, Width = Period / 1000, Sigma = 8 * Width, LastRow = 0.6 / Width;

    /// <summary>Up to the harmonic 30, with decay times from a fiftieth of a turn to 500 turns.</summary>
    private static readonly Gen<Resonator> Modes = Gen.Select(Gen.Double[1, 30], Gen.Double[-1.7, 2.7], Gen.Double[0, 2])
        .Select((harmonic, turns, size) =>
        {
            var quality = Math.Max(1, Math.PI * harmonic * Math.Pow(10, turns));
            return new Resonator(quality * Math.Pow(10, size), harmonic / Period, quality);
        });

    private static readonly Resonator Narrow = new(1e5, 12.001 / Period, 5000);

    [Theory]
    [InlineData("one bunch")]
    [InlineData("nearly full")]
    [InlineData("closed")]
    public void A_table_of_resonators_gives_their_voltage_turn_by_turn(string fill) => Modes.Array[1, 6].ForAll(
        modes =>
        {
            var (layout, places) = Fill(fill);
            var passage = PassageOn(layout, Width, Period);
            double[] Places(int turn) => [.. places.Select((place, bunch) => place + Sigma * Math.Sin(turn + bunch))];
            double[] Swinging(int turn) => Gaussians(passage.Grid, Sigma, Places(turn));
            var ofTable = Sharpened(passage, Swinging(0), Sampled(LastRow, modes));
            var ofModes = Sharpened(passage, Swinging(0), modes);

            var expected = Enumerable.Range(0, 60).SelectMany(turn => ofModes.Pass(passage, Swinging(turn)));
            var actual = Enumerable.Range(0, 60).SelectMany(turn => ofTable.Pass(passage, Swinging(turn)));

            // The search leaves out what rings with under 1e-3 of |Z|, and the bunches jump by a whole σ in a turn.
            Close.ToPeak([.. expected], [.. actual], 2e-3);
        },
        count: 25);

    [Theory]
    [InlineData("one bunch", 1000)]
    [InlineData("one bunch", 1000.37)]
    [InlineData("nearly full", 1000)]
    [InlineData("nearly full", 1000.37)]
    [InlineData("closed", 1000)]
    public void The_steady_voltage_is_that_of_the_harmonics_however_poor_the_fit(string fill, double binsPerTurn)
    {
        // Noise of 30% on rows that are a tenth of a harmonic apart, and half the causal Im Z.
        var noise = new Random(1);
        var mode = Narrow with { Quality = 30 };
        var rows = Enumerable.Range(0, 6000).Select(row => row * 0.1003 / Period);
        var table = Tabulated(rows, frequency => mode.Impedance(frequency) * (0.7 + 0.6 * noise.NextDouble())).WithImaginaryTimes(0.5);
        var (layout, places) = Fill(fill);
        var passage = PassageOn(layout, Width, binsPerTurn * Width);
        var charge = Gaussians(passage.Grid, Sigma, places);
        var wakes = Sharpened(passage, charge, table);

        // What is left is the alias of the poles from beyond the sampling rate, and the tails of the Gaussians.
        Close.ToPeak(SteadyVoltages(OnBins(table, Width), passage, Sigma, places), wakes.StartSteady(passage, charge), 1e-6);
    }

    [Fact]
    public void One_bunch_stands_for_an_even_fill()
    {
        var table = Sampled(LastRow, Narrow, new Resonator(1e4, 13 / Period, 10));
        var passage = PassageOn(OneWindow(120), Width, Period) with { SincePrevious = Period / 4 };
        var charge = Gaussians(passage.Grid, Sigma, 60 * Width);

        var expected = SteadyVoltages(OnBins(table, Width), passage, Sigma, 60 * Width);

        Close.ToPeak(expected, Sharpened(passage, charge, table).StartSteady(passage, charge), 1e-6);
    }

    [Theory]
    [InlineData(1e-5, true)]
    [InlineData(1e-5, false)]
    [InlineData(-1e-4, true)]
    public void A_ramp_sweeps_a_harmonic_across_a_mode(double stepOfPeriod, bool binsFollow)
    {
        // The rows are half a half-width apart, so a remainder that kept their ripple would stay at 6% of the peak.
        var mode = new Resonator(1e5, 12 / Period, 20_000);
        var close = Enumerable.Range(-4000, 8000).Select(row => mode.Frequency * (1 + (row + 0.5) / (4 * mode.Quality)));
        var far = Sampled(LastRow, mode with { Quality = 5 }).Frequencies.Where(row => Math.Abs(row / mode.Frequency - 1) > 0.05);
        var table = Tabulated(far.Concat(close).Order(), mode.Impedance);
        var layout = OneWindow(120);
        double Scale(int turn) => 1 + stepOfPeriod * turn;
        Passage At(int turn) => PassageOn(layout, binsFollow ? Width * Scale(turn) : Width, Period * Scale(turn));
        var charge = Gaussians(At(0).Grid, Sigma, 60 * Width);
        var (ofTable, ofMode) = (Sharpened(At(0), charge, table), Sharpened(At(0), charge, mode));

        var expected = Enumerable.Range(1, 1000).SelectMany(turn => ofMode.Pass(At(turn), charge));
        var actual = Enumerable.Range(1, 1000).SelectMany(turn => ofTable.Pass(At(turn), charge));

        Close.ToPeak([.. expected], [.. actual], 1e-3);
    }

    [Fact]
    public void After_a_ramp_the_steady_voltage_is_again_that_of_the_harmonics()
    {
        var noise = new Random(2);
        var rows = Enumerable.Range(0, 6000).Select(row => row * 0.1003 / Period);
        var table = Tabulated(rows, _ => new Complex(100 + noise.NextDouble(), 1));
        Passage At(int turn)
        {
            var scale = 1 - 1e-4 * Math.Min(turn, 30.5);
            var passage = PassageOn(OneWindow(120), Width * scale, Period * scale);
            return passage with { Ring = passage.Ring with { Instant = passage.Ring.Instant with { Turn = turn } } };
        }

        var charge = Gaussians(At(0).Grid, Sigma, 60 * Width);
        var wakes = Sharpened(At(0), charge, table);
        var voltages = Enumerable.Range(0, 300).Select(turn => wakes.Pass(At(turn), charge)).ToArray();

        var width = At(300).Grid.Width;
        Close.ToPeak(SteadyVoltages(OnBins(table, width), At(300), 8 * width, 60 * width), voltages[^1], 1e-9);
    }

    [Fact]
    public void A_large_ring_needs_only_the_length_of_the_wake()
    {
        // A turn has 1e8 bins. One mode rings through it, and the other only across the train.
        Resonator[] modes = [new(1e6, 2e7, 1e7), new(1e4, 1.3e7, 300)];
        long[] starts = [0, 3000, 20_000, 50_000_000];
        var passage = PassageOn(new BinLayout(starts.Select(start => (start, start + 120))), Width, 1e8 * Width);
        var charge = Gaussians(passage.Grid, Sigma, [.. starts.Select(start => (start + 60) * Width)]);
        var ofTable = Sharpened(passage, charge, Sampled(LastRow, modes));

        Assert.Contains("within a turn", ofTable.Model.Describe(passage.Grid).Single(), StringComparison.Ordinal);
        Close.ToPeak(Sharpened(passage, charge, modes).StartSteady(passage, charge), ofTable.StartSteady(passage, charge), 1e-3);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void Poles_and_remainder_follow_a_change_of_the_bins(int halvings)
    {
        // The second mode lies above half the sampling rate of the widest bins.
        Resonator[] modes = [Narrow, new(1e4, 400 / Period, 1e4), new(1e3, 9 / Period, 3)];
        var before = PassageOn(new BinLayout([(0, 400), (600, 960)]), Width, Period);
        var windows = halvings > 0 ? new BinLayout([(100, 700), (1300, 1900)]) : new BinLayout([(25, 175), (325, 475)]);
        var after = PassageOn(windows, Math.ScaleB(Width, -halvings), Period);
        double[] On(Passage passage) => Gaussians(passage.Grid, 2 * Sigma, 200 * Width, 800 * Width);
        var table = Sampled(LastRow, modes);
        var wakes = Sharpened(before, On(before), table);
        wakes.StartSteady(before, On(before));

        var change = new BinChange(after.Grid.Layout, halvings, Width, after.Ring);
        wakes.Model.Follow(change);
        wakes.Follow(change);

        // The phasor has the filter of the earlier bins, which adds (2πfd)²/6 = 1e-3 at the mode.
        var expected = SteadyVoltages(table.Impedance, after, 2 * Sigma, 200 * Width, 800 * Width);
        Close.ToPeak(expected, wakes.Voltage(after, On(after)), 2e-3);
    }

    [Fact]
    public void Each_source_has_its_own_power_though_it_is_split_over_two_solvers()
    {
        var period = Presets.PsInjection.At(0).RevolutionPeriod;
        var first = Sampled(2e8, new Resonator(5e3, 20 / period, 300), new Resonator(200, 3e7, 1));
        var second = Sampled(2e8, new Resonator(2e4, 11.02 / period, 1000), new Resonator(100, 1e7, 2));
        var wall = new ResistiveWall(0.03, 600, 1.4e6);
        IImpedance[] sources = [first, second.Scaled(Curve.Knob("share", 0.5)), wall.Scaled(3)];
        var bunch = new Bunch { Intensity = 1e8, Distribution = Distribution.Particles(Quantiles(1e-7, 6e-9, 50_000), new double[50_000]) };
        var frozen = FrozenRing([.. Enumerable.Repeat(period, 400)], [new Station { Impedances = sources }]);
        var simulation = Frozen(frozen, Grid.Uniform(6e-8, 1.4e-7, 512), bunch);
        simulation.Run(400);

        // The power is the steady voltage at the centre of a bunch that is √2 times as long.
        var charge = 1e8 * ElementaryCharge;
        double Loss(IImpedance source) => -SteadyVoltage(source.Impedance, period, Math.Sqrt(2) * 6e-9, 0) * charge / 1e-9;
        double Power(IImpedance source) => Loss(source) * charge / period;
        var powers = simulation.Measure(Probe.Power)["power"];
        Close.Relative(Power(first), powers[0], 1e-3);
        Close.Relative(0.5 * Power(second), powers[1], 1e-3);
        Close.Relative(3 * Power(wall), powers[2], 1e-3);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_ramp_with_a_table_and_a_wall_goes_on_from_a_checkpoint(bool hasFixedBins)
    {
        var table = Sampled(1e8, new Resonator(2e3, 3.3e6, 300), new Resonator(500, 2e6, 2));
        var ring = Presets.PsbInjection.WithImpedances(table, new ResistiveWall(0.03, 157, 1.4e6)) with
        {
            Ramp = Ramp.KineticEnergy(Curve.Linear([0, 0.5], [160.MeV, 600.MeV])),
        };
        var bunch = new Bunch { Intensity = 1e11, Macroparticles = 2000, PhaseOffset = 0.1, Distribution = Distribution.BiGaussian(40.ns) };
        var options = new SimulationOptions { Grid = hasFixedBins ? Grid.Uniform(50.ns, 950.ns, 200) : null };

        StateTests.AssertGoesOn(() => new Simulation(ring, bunch, options), before: 150, after: 150);
    }

    [Fact]
    public void A_bunch_that_spills_along_a_ramp_is_changed_by_no_checkpoint_and_no_look()
    {
        var table = Sampled(4e8, new Resonator(2e4, 9.1e6, 300), new Resonator(500, 2e7, 2));
        var ring = Presets.PsInjection.WithImpedances(table) with { Ramp = Ramp.KineticEnergy(Curve.Linear([0, 0.5], [2.GeV, 4.GeV])) };
        var bunch = new Bunch { Intensity = 1e11, Macroparticles = 3000, PhaseOffset = 1.8, Distribution = Distribution.BiGaussian(15.ns) };
        Simulation Make() => new(ring, bunch.Train(2, spacing: 3));

        StateTests.AssertGoesOn(Make, before: 700, after: 500);

        var (unseen, seen) = (Make(), Make());
        seen.Record(Probe.Power, every: 7);
        unseen.Run(1200);
        seen.Run(1200);
        Samples.SameBeam(unseen, seen);
    }

    [Theory]
    [InlineData("closed", 0)]
    [InlineData("closed", -1e-5)]
    [InlineData("one bunch", -1e-5)]
    public void A_turn_allocates_nothing(string fill, double stepOfPeriod)
    {
        var (layout, places) = Fill(fill);
        Passage At(int turn) => PassageOn(layout, Width * (1 + stepOfPeriod * turn), Period * (1 + stepOfPeriod * turn));
        var charge = Gaussians(At(0).Grid, Sigma, places);
        var wakes = Sharpened(At(0), charge, Sampled(LastRow, Narrow), new ResistiveWall(0.03, 157, 1.4e6));
        var voltage = new double[charge.Length];
        var turn = 0;
        void Pass(int turns)
        {
            for (var end = turn + turns; turn < end; turn++)
            {
                wakes.Solve(At(turn), charge, voltage);
                wakes.Commit();
            }
        }

        Pass(100);
        Assert.Equal(0, Samples.BytesOf(() => Pass(35)));
    }

    private static (BinLayout Layout, double[] Places) Fill(string name) => name switch
    {
        "one bunch" => (OneWindow(120), [60 * Width]),
        "nearly full" => (new BinLayout([(0, 120), (400, 520), (860, 980)]), [60 * Width, 460 * Width, 920 * Width]),
        _ => (OneWindow(1000, closed: true), [60 * Width, 460 * Width, 940 * Width]),
    };
}
