using System.Globalization;
using System.Text.RegularExpressions;
using Blond.Tests.Sources;

namespace Blond.Tests.Checks;

/// <summary>Each warning is given when it should be, and its remedy, read back from the message, silences it.</summary>
public class WakeCheckTests
{
    private const double Sigma = 2.5e-10;

    private static readonly Resonator Broad = new(25e3, 1e9, 1);

    /// <summary>So weak that its noise is nothing beside the RF.</summary>
    private static readonly Bunch Faint = new() { Intensity = 1e6, Macroparticles = 100, Distribution = Distribution.BiGaussian(Sigma) };

    [Theory]
    [InlineData(8, false)]
    [InlineData(32, false)]
    [InlineData(24, true)]
    public void Coarse_bins_do_not_resolve_a_bunch(int bins, bool uniform)
    {
        var source = new ConstantZOverN(0.1);
        var message = Only("bunch-not-resolved", Start(source, grid: uniform ? Grid.Uniform(0, 2.5e-9, bins) : Grid.PerBucket(bins)));
        Assert.Empty(Start(source, grid: GridIn(message)));
        if (bins == 32)
        {
            // For an inductance, max|V″|/max|V| is 2.275/σ². Bins this coarse smooth that by several percent.
            Close.Relative(0.3 * 2.275 * Math.Pow(2.495e-9 / 32 / Sigma, 2), Number(message, @"about (\S+)%") / 100, 0.1);
        }
    }

    [Fact]
    public void The_semi_analytic_solver_is_not_for_a_wake_shorter_than_a_bin()
    {
        var (mode, grid) = (new Resonator(50e3, 50e9, 1), Grid.PerBucket(128));

        Assert.Contains("false loss", Only("mode-not-resolved", Start(mode with { Solver = Solver.SemiAnalytic }, grid: grid)), StringComparison.Ordinal);
        Assert.Empty(Start(mode, grid: grid));
        Assert.Empty(Start(Broad with { Solver = Solver.SemiAnalytic }, grid: grid));
    }

    [Fact]
    public void Coarse_bins_weaken_a_mode_that_the_bunch_can_drive()
    {
        IImpedance[] sources = [new ConstantZOverN(0.1), new Resonator(1e3, 3e9, 100), new Resonator(1e3, 4e9, 100), new Resonator(1e3, 20e9, 100)];
        var message = Only("mode-not-resolved", Start(sources, grid: Grid.PerBucket(64)));
        Assert.Contains("4 GHz", message, StringComparison.Ordinal);
        Assert.Contains("1 lower mode", message, StringComparison.Ordinal);
        Assert.Equal(Grid.PerBucket(256), GridIn(message));
        Assert.Empty(Start(sources, grid: GridIn(message)));
        Assert.Empty(Start(new Resonator(1e3, 4e9, 100) { Solver = Solver.Music }, grid: Grid.PerBucket(8)));
    }

    [Fact]
    public void A_coasting_beam_can_drive_any_mode()
    {
        var ring = Presets.PsInjection.WithImpedances(new Resonator(1e3, 2e8, 30));
        var beam = Faint with { Distribution = Distribution.Coasting(1e5) };
        IReadOnlyList<Warning> Warnings(Grid? grid) => new Simulation(ring, beam, new() { Grid = grid }).Warnings;
        Assert.Empty(Warnings(GridIn(Only("mode-not-resolved", Warnings(Grid.PerBucket(32))))));
        Assert.Empty(Warnings(null));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_coarse_resolution_wraps_the_wake(bool asTable)
    {
        var mode = new Resonator(1e4, 5e8, 100);
        IImpedance With(double resolution) => asTable
            ? Tabulated(mode, 1e6, 4e9) with { Solver = Solver.FrequencyDomain(resolution) } : mode with { Solver = Solver.FrequencyDomain(resolution) };
        var resolution = Number(Only("wake-wraps", Start(With(1e8))), @"Solver = Solver.FrequencyDomain\(resolution: (\S+)\)");
        Assert.InRange(resolution, 0.1 * 5e8 / 100, 0.68 * 1.1 * 5e8 / 100);
        Assert.Empty(Start(With(resolution)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e9)]
    public void Too_few_turns_cut_the_wake(double background)
    {
        // The wake falls by e in 3.58 turns. On a large background it adds nothing to the peak, but is cut all the same.
        IImpedance[] With(int turns) => [new Resonator(1e5, 5e8, 5e5) { Solver = Solver.TimeDomain(turns) }, new Resonator(background, 5e8, 1)];
        var bunch = Faint with { Intensity = 1 };
        var turns = (int)Number(Only("wake-cut", Start(With(2), bunch)), @"Solver = Solver.TimeDomain\(turns: (\d+)\)");
        Assert.InRange(turns, 16, 40);
        Assert.Empty(Start(With(turns), bunch));
    }

    [Fact]
    public void The_default_memory_goes_as_far_as_a_wake_needs_until_that_takes_too_much_room()
    {
        var (mode, ring) = (new Resonator(1e5, 5e6, 4000), Presets.PsbInjection);
        var bunch = Faint with { Distribution = Distribution.BiGaussian(5e-8) };
        IReadOnlyList<Warning> Warnings(IImpedance source) => new Simulation(ring.WithImpedances(source), bunch).Warnings;

        // The mode falls to 1% in 4.61 Q/(π f_r T) = 1164 turns.
        var convolved = new Simulation(ring.WithImpedances(mode with { Solver = Solver.TimeDomain() }), bunch);
        Assert.Empty(convolved.Warnings);
        Assert.InRange(Number(convolved.ToString().Replace(",", "", StringComparison.Ordinal), @"(\d+) earlier turns kept"), 1164, 8000);
        Assert.Contains("It lasts beyond", Only("wake-cut", Warnings(SourceCases.AsUsers(mode with { Quality = 1e7 }))), StringComparison.Ordinal);
        Assert.Empty(Warnings(mode));
    }

    [Fact]
    public void A_wake_table_that_stops_within_the_beam_is_cut()
    {
        static WakeTable Until(double end) => new([0, end], [1e12, 5e11]);
        Assert.Empty(Start(Until(2e-9)));
        var message = Only("wake-cut", Start([Until(2e-9)], Faint.Train(2, 10)));
        Assert.Contains("50%", message, StringComparison.Ordinal);
        Assert.Empty(Start([Until(1e-9 * Number(message, @"Extend it to (\S+) ns"))], Faint.Train(2, 10)));
        Assert.Contains("earlier turns", Only("wake-cut", Start(Until(2e-4))), StringComparison.Ordinal);
    }

    [Fact]
    public void An_impedance_table_must_cover_the_spectrum()
    {
        static ImpedanceTable Until(double end) => new([0, end], [100, 100], [0, 0]);
        var message = Only("table-too-short", Start(Until(1e9)));
        Close.Relative(Math.Exp(-Math.Pow(Math.Tau * 1e9 * Sigma, 2) / 2), Number(message, @"still (\S+)%") / 100, 0.02);
        Assert.Empty(Start(Until(1e9 * Number(message, @"table to (\S+) GHz"))));
    }

    [Fact]
    public void A_peak_needs_three_rows()
    {
        var mode = new Resonator(1e4, 5e8, 50);
        var message = Only("table-too-coarse", Start(Tabulated(mode, 1e7, 4e9)));
        Assert.Contains("500 MHz with 1 row", message, StringComparison.Ordinal);
        Assert.Empty(Start(Tabulated(mode, 1e6 * Number(message, @"rows (\S+) MHz apart"), 4e9)));

        // No solver looks above half the sampling rate.
        Assert.Empty(Start(new ImpedanceTable([0, 1e11, 2e11, 3e11], [10, 10, 1e3, 10], [0, 0, 0, 0])));
    }

    [Fact]
    public void Sources_that_give_energy_are_named()
    {
        IImpedance[] active =
        [
            Broad with { ShuntImpedance = -2 * Broad.ShuntImpedance }, new TravellingWaveCavity(-1e4, 2e8, 1e-7),
            new ImpedanceTable([0, 1e9, 1e11], [10, -1, 10], [0, 0, 0]) { Solver = Solver.FrequencyDomain() },
            new ImpedanceTable([0, 1e11, 1e12], [-1, -1, 0], [0, 0, 1e4]), new WakeTable([0, 1e-9], [-1e12, 0]), new OwnImpedance(_ => -5), new OwnWake(time => -Broad.Wake(time)),
        ];
        Assert.All(active, source => Assert.Contains($"Impedances[1] of station 0 ({source.GetType().Name})", Only("active-source", Start([Broad, source], Faint)), StringComparison.Ordinal));

        // The sign of this one is right; its area is not.
        Assert.Contains("too coarse", Only("active-source", Start(new WakeTable([0, 1e-13, 3e-13], [1e15, -1e15, 0]))), StringComparison.Ordinal);
    }

    [Fact]
    public void Hundreds_of_bad_sources_at_many_stations_give_a_few_warnings()
    {
        IImpedance[] bad =
        [
            .. Enumerable.Range(1, 20).SelectMany(i => new IImpedance[]
            {
                new Resonator(-i, 5e9 + i, 10), new ImpedanceTable([0, 5e8, 1e9], [0, i, 0.2], [0, 0, 0]), new WakeTable([0, 1e-10], [1e9, 1e9]),
                new Resonator(i, 5e8, 1e6) { Solver = Solver.TimeDomain(i % 2) },
            }),
        ];
        var ring = Presets.LhcInjection with { Stations = [Presets.LhcInjection.Stations[0], .. Enumerable.Repeat(new Station { Impedances = bad }, 5)] };
        var warnings = new Simulation(ring, Faint, new() { Grid = Grid.PerBucket(64) }).Warnings;
        Assert.Equal(
            ["active-source", "mode-not-resolved", "table-not-causal", "table-too-coarse", "table-too-short", "wake-cut", "wake-cut"],
            warnings.Select(warning => warning.Code).Where(code => code != "bunch-not-resolved").Order());
        Assert.EndsWith("the worst of 100 sources.", warnings.Single(warning => warning.Code == "active-source").Message, StringComparison.Ordinal);
        Assert.Empty(new Simulation(ring, Faint with { Intensity = 0 }, new() { Grid = Grid.PerBucket(4) }).Warnings);
    }

    [Fact]
    public void A_bunch_that_shrinks_is_judged_again_and_once()
    {
        var ring = Presets.LhcInjection.WithRf(new RfSystem(35640, Curve.Linear([0, 0.08], [2e6, 60e6]))).WithImpedances(new ConstantZOverN(0.1));
        var simulation = new Simulation(ring, Faint with { Macroparticles = 1000 }, new() { Grid = Grid.PerBucket(64) });
        Assert.Empty(simulation.Warnings);
        simulation.Run(2100);
        Assert.Equal(("bunch-not-resolved", 1024), Assert.Single(simulation.Warnings) is var warning ? (warning.Code, warning.Turn) : default);
    }

    [Fact]
    public void A_bunch_that_spills_from_its_bucket_is_not_taken_for_a_wide_Gaussian()
    {
        var ring = Presets.LhcInjection.WithImpedances(new Resonator(25e3, 4e9, 1), new Resonator(1e4, 3e9, 300));
        var simulation = new Simulation(ring, Faint with { Macroparticles = 2000, EnergyOffset = 3e8 });
        simulation.Run(1024);
        Assert.InRange(simulation.Measure(Probe.Statistics)["sigma_dt"][0], 1.25e-9, 1e-7);
        Assert.All(simulation.Warnings, warning => Assert.Contains(warning.Code, new[] { "beam-outside-grid", "bunch-outside-bucket" }));
    }

    [Fact]
    public void Sound_defaults_give_no_warning()
    {
        static Bunch Matched(double exponent, double length, double intensity) => new() { Intensity = intensity, Distribution = Distribution.Binomial(exponent, BunchSize.FullLength(length)) };
        var lhc = Matched(2, 1.2e-9, 1.15e11);
        Assert.Empty(Start([new Resonator(25e3, 4e9, 1)], lhc));
        Assert.Empty(Start([new ResistiveWall(0.02, 26_000, 5.8e8), new TravellingWaveCavity(1e4, 4e8, 6e-7), new Resonator(1e5, 7e8, 1e5)], (lhc with { Macroparticles = 5000 }).Train(12, 10)));
        Assert.Empty(Start([Broad], new Bunch { Intensity = 1e11, Distribution = Distribution.Particles([1.2e-9], [0]) }));

        // The voltage of space charge jumps at the edge of a parabola, on any grid.
        var kicker = Tabulated(new Resonator(1e3, 1e9, 1), 1e7, 1e10);
        Assert.All([0, 0.5, 1, 1.5], exponent => Assert.Empty(new Simulation(Presets.PsbInjection.WithImpedances(kicker, new SpaceCharge(2)), Matched(exponent, 6e-7, 3e11)).Warnings));
    }

    private static IReadOnlyList<Warning> Start(IImpedance source, Grid? grid = null) => Start([source], grid);

    private static IReadOnlyList<Warning> Start(IImpedance[] sources, Grid? grid) => new Simulation(Presets.LhcInjection.WithImpedances(sources), Faint, new() { Grid = grid }).Warnings;

    private static IReadOnlyList<Warning> Start(IImpedance[] sources, params IEnumerable<Bunch> bunches) => new Simulation(Presets.LhcInjection.WithImpedances(sources), bunches).Warnings;

    private static string Only(string code, IReadOnlyList<Warning> warnings)
    {
        Assert.True(warnings is [var only] && only.Code == code, $"Expected only {code}, got: {string.Join(" | ", warnings)}");
        return warnings[0].Message;
    }

    private static double Number(string message, string pattern)
    {
        Assert.Matches(pattern, message);
        return double.Parse(Regex.Match(message, pattern).Groups[1].Value, CultureInfo.InvariantCulture);
    }

    private static Grid GridIn(string message) => message.Contains("PerBucket", StringComparison.Ordinal)
        ? Grid.PerBucket((int)Number(message, @"Grid = Grid.PerBucket\((\d+)\)"))
        : Grid.Uniform(Number(message, @"Grid = Grid.Uniform\(([^,]+),"), Number(message, @"Uniform\([^,]+, ([^,]+),"), (int)Number(message, @", (\d+)\)"));

    private static ImpedanceTable Tabulated(Resonator mode, double step, double end)
    {
        double[] frequencies = [.. Enumerable.Range(0, (int)(end / step) + 1).Select(i => i * step)];
        return new(frequencies, frequencies.Select(frequency => mode.Impedance(frequency).Real), frequencies.Select(frequency => mode.Impedance(frequency).Imaginary));
    }
}
