namespace Blond.Tests;

public class EngineTests
{
    /// <summary>The error of the RF in the kick table that the manual promises, as a share of the voltage.</summary>
    internal const double PromisedTableError = 1e-6;

    private const int Turns = 24;

    public static TheoryData<string> Names => [.. Scenes.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void Vectors_and_devices_agree_with_the_scalar_engine(string scene)
    {
        var scalar = Scenes.Make(scene, Samples.On(0)).After(Turns);
        var voltage = scalar.Ring.Stations.SelectMany(station => station.Rf).Sum(system => Math.Abs(system.Voltage.At(0)));
        foreach (var engine in Samples.FastEngines)
        {
            var vector = Scenes.Make(scene, Samples.On(engine)).After(Turns);

            // Each kick may be off by the table's bound, and the deposit rounds to 2⁻²⁴ of a bin.
            var allowed = Turns * PromisedTableError * Math.Max(voltage, scalar.InducedVoltage["voltage"].Max(Math.Abs));
            Assert.Equal(scalar.Beam.DeltaE.Select(double.IsNaN), vector.Beam.DeltaE.Select(double.IsNaN));
            Close.Absolute(0, scalar.Beam.DeltaE.Zip(vector.Beam.DeltaE, (a, b) => double.IsNaN(a) ? 0 : Math.Abs(a - b)).Max(), allowed);
            Close.ToPeak(scalar.Profile["density"], vector.Profile["density"], 1e-5);
            Assert.All(new[] { "mean_dt", "sigma_dt", "sigma_dE", "emittance_rms" }, column => Close.ToPeak(scalar.Measure(Probe.Statistics)[column], vector.Measure(Probe.Statistics)[column], 1e-6));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void One_two_and_three_threads_and_every_vector_width_give_the_same_bits(string scene)
    {
        (Simulation Simulation, Table Statistics) Run(SimulationOptions options)
        {
            var simulation = Scenes.Make(scene, options);
            var statistics = simulation.Record(Probe.Statistics, every: 8);
            return (simulation.After(Turns), statistics);
        }

        var one = Run(Samples.On(128));
        foreach (var other in Samples.VectorWidths.SelectMany(bits => new[] { Run(Samples.On(bits, 2)), Run(Samples.On(bits, 3)) }))
        {
            Samples.SameBeam(one.Simulation, other.Simulation);
            Samples.SameTable(one.Statistics, other.Statistics);
            Samples.SameTable(one.Simulation.Profile, other.Simulation.Profile);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Recorders_and_pauses_change_no_bit(string scene)
    {
        var (plain, watched) = (Scenes.Make(scene, new()).After(Turns), Scenes.Make(scene, new()));
        watched.Record(Probe.Statistics, every: 5);
        watched.Record(Probe.InducedVoltage, every: 3);
        watched.Record(Probe.Profile, every: 2);
        watched.Record(Probe.Losses, every: 9);
        watched.Record(Probe.Rf);
        watched.Record(watched.Ring.Loops.Count > 0 ? Probe.Loops : Probe.Ring, every: 3);
        Array.ForEach([.. watched.View.CollectiveStations], station => watched.Record(Probe.InducedVoltage.At(station), every: 7));

        Samples.SameBeam(plain, watched.After(1).After(0).After(10).After(Turns - 11));
    }

    [Fact]
    public void A_long_run_with_an_injection_and_bunches_that_change_windows_keeps_its_bits()
    {
        // The second bunch drifts out of its window, and is given a new home at turn 1024.
        static Simulation Run(int threads, int slice)
        {
            var ring = Presets.LhcInjection.WithImpedances(new Resonator(20.kOhm, 401.MHz, 5000));
            var simulation = new Simulation(ring, [Samples.LhcBunch(17_000), Samples.LhcBunch(600) with { Bucket = 40, EnergyOffset = 800.MeV }], new() { Engine = Engine.Cpu with { Threads = threads } });
            simulation.Every(700, running => running.Inject(Samples.LhcBunch(300) with { Bucket = 90 }));
            while (simulation.Turn < 1100)
            {
                simulation.After(slice).Measure(Probe.InducedVoltage);
            }

            return simulation;
        }

        Samples.SameBeam(Run(threads: 1, slice: 1100), Run(threads: 2, slice: 55));
    }

    [Theory]
    [InlineData("ramp without wakes", 1)]
    [InlineData("twelve harmonics that rise", 1)]
    [InlineData("fused sweep", 1)]
    [InlineData("fused sweep", 2)]
    [InlineData("closed grid in a ramp", 1)]
    [InlineData("radiation in eight arcs", 1)]
    [InlineData("periodic ring with wakes and an element", 1)]
    [InlineData("noise and a frequency offset", 1)]
    [InlineData("impedance at two of four stations", 1)]
    [InlineData("beam loops with wakes", 1)]
    [InlineData("a damper, changing sources, diffusion and amplitude noise", 1)]
    [InlineData("beam loops with noise at a later station", 1)]
    [InlineData("sampled beam loops without wakes", 1)]
    public void A_turn_allocates_nothing(string scene, int threads)
    {
        // Diffusion lengthens the bunches all the time, and the default windows would be made anew after them.
        var grid = scene.Contains("diffusion", StringComparison.Ordinal) ? Grid.PerBucket(256) : null;
        var simulation = Scenes.Make(scene, new() { Engine = Engine.Cpu with { Threads = threads }, Grid = grid }).After(200);

        // A call of Run itself costs a few hundred bytes, and the smallest object 24.
        Assert.InRange(Samples.BytesOf(() => simulation.Run(250)), 0, 1000);
    }

    [Theory]
    [MemberData(nameof(Samples.Widths), MemberType = typeof(Samples))]
    public void The_sine_and_the_table_keep_their_bounds(int bits)
    {
        double LargestError(Ring ring, Grid? grid, double centre)
        {
            var bunch = Scenes.Cloud(5000, _ => centre, 1.2.ns, 0, 0);
            var (vector, scalar) = (new Simulation(ring, bunch, Samples.On(bits) with { Grid = grid }), new Simulation(ring, bunch, Samples.On(0) with { Grid = grid }));
            return vector.After(1).Beam.DeltaE.Zip(scalar.After(1).Beam.DeltaE, (a, b) => Math.Abs(a - b)).Max() / 6.MV;
        }

        var withTable = Presets.LhcInjection.WithImpedances(new Resonator(1, 1.GHz, 1));
        Assert.InRange(LargestError(Presets.LhcInjection, null, 1.25.ns), 0, 2e-13);
        Assert.InRange(LargestError(withTable, Grid.PerBucket(256), 1.25.ns), 1e-11, 1.01 * Math.Pow(Math.Tau / 256, 4) / 3072);
        Assert.InRange(LargestError(withTable, Grid.PerBucket(27), 1.25.ns), 1e-7, PromisedTableError);
        Assert.InRange(LargestError(withTable, Grid.PerBucket(26), 1.25.ns), 0, 2e-13);

        // At the far end of the ring the phase itself, 2e5 rad, is rounded to 3e-11.
        Assert.InRange(LargestError(Presets.LhcInjection, null, 88.us), 0, 1e-10);
    }

    [Theory]
    [MemberData(nameof(Samples.Widths), MemberType = typeof(Samples))]
    public void A_particle_on_the_border_of_two_cells_or_far_outside_gets_its_own_kick(int bits)
    {
        // Bins of 2⁻³⁶ s make every bin's centre an exact tie. The strays lie in a later chunk, which the sweep locates in its stride.
        var (width, ring) = (Math.ScaleB(1, -36), Presets.LhcInjection.WithImpedances(new Resonator(30.kOhm, 1.GHz, 1)));
        foreach (var bins in new[] { 128, 130, 131 })
        {
            double[] times = [.. Enumerable.Range(0, 700).Select(i => (i % (bins + 4) - 1.5) * width), -40.ns, 7.us, 60.us];
            Simulation After(int engine) => new Simulation(ring, Samples.Given(times, new double[times.Length], 1e11), Samples.On(engine) with { Grid = Grid.Uniform(0, bins * width, bins) }).After(1);
            var (vector, scalar) = (After(bits), After(Samples.Scalar));

            Close.ToPeak(scalar.Beam.DeltaE, vector.Beam.DeltaE, 1e-8);
            Close.ToPeak(scalar.Profile["density"], vector.Profile["density"], 1e-6);
        }
    }

    [Theory]
    [MemberData(nameof(Samples.Widths), MemberType = typeof(Samples))]
    public void The_normal_numbers_keep_their_bound(int bits)
    {
        var (kernel, random, largest) = (NormalKernel.Create(bits), new KeyedRandom(7, RandomPurpose.Excitation, 3), 0.0);
        for (var first = 0; first < 2_000_000; first += BlockMap.Block)
        {
            var normals = kernel.Draw(random, first, BlockMap.Block, passage: 11);
            for (var i = 0; i < BlockMap.Block; i++)
            {
                var radius = double.Hypot(normals[i], normals[i ^ KeyedRandom.GroupRow]);
                largest = Math.Max(largest, Math.Abs(normals[i] - random.GroupedNormal(first + i, 11)) / Math.Max(1, radius));
            }
        }

        GC.KeepAlive(kernel);
        Assert.InRange(largest, 1e-8, 5e-7);
    }
}
