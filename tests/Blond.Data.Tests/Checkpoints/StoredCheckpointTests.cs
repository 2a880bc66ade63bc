using CsCheck;

namespace Blond.Data.Tests;

/// <summary>Opens what earlier releases stored. The files in Stored are never made again: a new format version adds one, saved from <see cref="Example"/> after <see cref="Turns"/>.</summary>
public class StoredCheckpointTests : FileTests
{
    private const int Turns = 50;

    private static readonly string Stored = Path.Combine(AppContext.BaseDirectory, "Checkpoints", "Stored");

    private static readonly ResistiveWall Wall = new(20.mm, 1000, 5.8e7);

    public static TheoryData<string> Versions => [.. Directory.GetFiles(Stored).Select(file => Path.GetFileName(file))];

    /// <summary>Had any memory been left behind, the run would part from the unbroken one by far more than another processor's rounding.</summary>
    [Theory]
    [MemberData(nameof(Versions))]
    public void A_stored_checkpoint_goes_on_like_an_unbroken_run(string version)
    {
        var (unbroken, resumed) = (Example(FormerWall.Until(Turns, Wall)), Example(Wall));
        unbroken.Run(2 * Turns);
        resumed.LoadCheckpoint(Path.Combine(Stored, version));
        Assert.Equal(Turns, resumed.Turn);
        resumed.Run(Turns);

        Assert.All(unbroken.Beam.DeltaE.Zip(resumed.Beam.DeltaE), pair => Assert.Equal(pair.First, pair.Second, tolerance: 10));
        Assert.DoesNotContain(resumed.Warnings, warning => warning.Code.StartsWith("checkpoint", StringComparison.Ordinal) && warning.Code != "checkpoint-version");
    }

    /// <summary>Release 1.0 stored three profiles on its default grid, and convolved the broad resonator with the table.</summary>
    [Fact]
    public void The_profiles_that_version_1_stored_for_a_table_ring_on_in_its_poles()
    {
        var mode = new Resonator(20.kOhm, 3.MHz, quality: 24);
        double[] rows = [.. Enumerable.Range(0, 3001).Select(row => row * 10.kHz)];
        var values = Array.ConvertAll(rows, mode.Impedance);
        var table = new ImpedanceTable(rows, values.Select(value => value.Real), values.Select(value => value.Imaginary));
        var (unbroken, resumed, faint) = (WithTable(table, 1e11), WithTable(table, 1e11), WithTable(table, 1));
        unbroken.Run(3);
        faint.Run(3);
        resumed.LoadCheckpoint(Path.Combine(Stored, "table-1", "table.checkpoint"));
        Assert.Equal(3, resumed.Turn);

        // The stored turns were tracked on other bins, so the gains of the next turns are compared, and not the energies.
        var expected = GainsOfThreeTurns(unbroken);
        var largestInduced = expected.Zip(GainsOfThreeTurns(faint), (with, without) => Math.Abs(with - without)).Max();
        Assert.All(expected.Zip(GainsOfThreeTurns(resumed)), pair => Assert.Equal(pair.First, pair.Second, 2e-3 * largestInduced));
    }

    /// <summary>It was saved after 20 turns, in which the bins had been halved and the strays had loaded the cavity.</summary>
    [Fact]
    public void A_stored_default_grid_goes_on_with_its_halo()
    {
        var (unbroken, resumed) = (WithStrays(), WithStrays());
        unbroken.Run(40);
        resumed.LoadCheckpoint(Path.Combine(Stored, "default-grid-2", "strays.checkpoint"));
        Assert.Equal(20, resumed.Turn);
        resumed.Run(20);

        Assert.Contains("coarse bins for strays", resumed.ToString(), StringComparison.Ordinal);
        Assert.All(unbroken.Beam.DeltaE.Zip(resumed.Beam.DeltaE), pair => Assert.Equal(pair.First, pair.Second, tolerance: 10));
    }

    [Fact]
    public void Any_damage_is_refused_and_leaves_the_simulation_as_it_was()
    {
        var (whole, simulation) = (File.ReadAllBytes(Path.Combine(Stored, "version-1.checkpoint")), Example(Wall));
        var before = simulation.Beam.DeltaE;

        Damage.Of(whole).Where(bytes => !bytes.SequenceEqual(whole)).ForAll(bytes => Assert.Throws<InputException>(() => simulation.LoadCheckpoint(Write(bytes))), count: 300);

        Assert.Equal(before, simulation.Beam.DeltaE);
    }

    private static double[] GainsOfThreeTurns(Simulation simulation)
    {
        var before = simulation.Beam.DeltaE;
        simulation.Run(3);
        return [.. simulation.Beam.DeltaE.Zip(before, (late, early) => late - early)];
    }

    private static Simulation WithStrays()
    {
        var ring = Presets.SpsInjection.WithImpedances(new Resonator(1.MOhm, 200.3.MHz, quality: 20_000), Wall);
        var times = Enumerable.Range(0, 500).Select(i => i % 10 == 0 ? 0.1.ns * i : 2.5.ns + 0.3.ns * (Math.Sin(i) + Math.Sin(2.3 * i)));
        var energies = Enumerable.Range(0, 500).Select(i => 3.MeV * (Math.Cos(i) + Math.Cos(2.3 * i)));
        return new Simulation(ring, new Bunch { Intensity = 1e10, Distribution = Distribution.Particles(times, energies) });
    }

    private static Simulation WithTable(ImpedanceTable table, double intensity)
    {
        IImpedance[] sources = [table, new Resonator(1.kOhm, 4.MHz, quality: 1), new Resonator(5.kOhm, 3.1.MHz, quality: 1000)];
        var ring = Presets.PsInjection.WithRf(new RfSystem(7, 20.kV)).WithImpedances(sources);
        var times = Enumerable.Range(0, 100).Select(i => (i % 10 + i / 10 - 9) * 9.ns + i * 0.1.ns);
        return new Simulation(ring, new Bunch { Intensity = intensity, Distribution = Distribution.Particles(times, new double[100]) });
    }

    /// <summary>With a slipping and modulated phase, a resonator that rings on, a stored wake and a loop.</summary>
    private static Simulation Example(params IImpedance[] walls)
    {
        var rf = new RfSystem(35640, 6.MV) { FrequencyOffset = 5, Modulation = new(0.01, 50) };
        IImpedance[] sources = [new Resonator(200.kOhm, 401.MHz, 5e5), .. walls];
        var ring = Presets.LhcInjection.WithRf(rf).WithImpedances(sources) with { Loops = [new PhaseLoop(200)] };
        var particles = Distribution.Particles(Enumerable.Range(0, 100).Select(i => 1.3.ns + 0.3.ns * Math.Sin(i)), Enumerable.Range(0, 100).Select(i => 100.MeV * Math.Cos(i)));
        return new(ring, new Bunch { Intensity = 1e11, Distribution = particles }, new() { Grid = Grid.PerBucket(32) });
    }
}
