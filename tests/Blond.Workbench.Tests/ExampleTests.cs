using System.Globalization;
using Xunit.Abstractions;

namespace Blond.Workbench.Tests;

/// <summary>Runs every study in the folder studies, scaled down, and holds each to its physical outcome.</summary>
public sealed class ExampleTests(ITestOutputHelper log) : IDisposable
{
    private const double ProtonMass = 938.272e6, SpeedOfLight = 299792458;
    private const string FirstStudy = "first-study.csx";

    internal static readonly string Studies = Path.Combine(AppContext.BaseDirectory, "studies");

    private static readonly string SyntheticProgram = Path.Combine(Studies, "inputs", "psb-momentum.csv");

    /// <summary>A new study needs a line here: its settings, and what its results in the folder "out" must show.</summary>
    private static readonly Dictionary<string, (string Settings, Action<Workspace> Outcome)> ScaledDown = new()
    {
        ["barrier-bucket.csx"] = (Gymnastics.BarrierBucket, Gymnastics.BarrierOpensAGap),
        ["lhc-blow-up.csx"] = (Gymnastics.BlowUp, results => Gymnastics.NoiseFillsItsBand(results, firstLength: 0.14e-9)),
        ["lhc-blow-up-target.csx"] = ("particles=10000", BeamLoopOutcomes.BlowUpEndsAtItsTarget),
        ["lhc-injection-error.csx"] = ("particles=10000", BeamLoopOutcomes.InjectionErrorIsDamped),
        ["lhc-injection-power.csx"] = ("", CavityOutcomes.DetuningSavesPower),
        ["sps-capture.csx"] = ("", CavityOutcomes.FeedbackSavesTheBatch),
        ["ps-to-sps.csx"] = ("bunches=1 particles=4096 turns=30", BeamLoopOutcomes.SplitBatchIsCaptured),
        ["lhc-ramp.csx"] = (Gymnastics.RampWithNoise, results => Gymnastics.NoiseFillsItsBand(results, firstLength: 0.21e-9)),
        ["ps-batch-compression.csx"] = (Gymnastics.BatchCompression, Gymnastics.EightBunchesBecomeTwelve),
        ["psb-capture.csx"] = (Gymnastics.Capture, results => Gymnastics.CoastingBeamIsCaptured(results, length: 144.5e-9, spread: 541e3)),
        ["sps-debunching.csx"] = (Gymnastics.Debunching, Gymnastics.CavityAndFlangesShowAsLines),
        ["sps-slip-stacking.csx"] = (Gymnastics.SlipStacking, Gymnastics.BatchesInterleave),
        ["transition-crossing.csx"] = (Gymnastics.Transition, Gymnastics.BunchSurvivesTransition),
        ["voltage-program.csx"] = ("", DesignOutcomes.DesignedVoltageKeepsTheBunch),
        ["passive-cavity.csx"] = ("", DesignOutcomes.PassiveCavityLengthens),
        ["stability-map.csx"] = ("cells=2 bunches=11 turns=3000 particles=1000", DesignOutcomes.TrackingGrowsWhereTheoryDoes),
        ["touschek-lifetime.csx"] = ("", DesignOutcomes.HarmonicCavityProlongsLife),
        ["grow-damp.csx"] = ("", DesignOutcomes.DamperTurnsGrowthToDecay),
        ["csr-bursting.csx"] = ("turns=10000", results => Assert.InRange(BurstsIn(results), 3, 6)),
        ["voltage-fit.csx"] = ("particles=5000", FitFindsTheVoltage),
        [FirstStudy] = ("particles=50000", InjectionErrorFilaments),
        ["fcc-ee.csx"] = ("particles=20000", BenchmarkOutcomes.FccSpreadSettles),
        ["muon-synchrotron.csx"] = ("particles=10000", MuonOutcomes.BothBunchesArriveAndShareTheMode),
        ["robinson.csx"] = ("particles=2000 turns=20000 kept=200", BenchmarkOutcomes.RobinsonConverges),
        ["robinson-scan.csx"] = ("particles=2000 points=4", GrowthChangesSignAtTheHarmonic),
        ["landau-damping.csx"] = ("particles=5000 points=5", TrackingFindsTheUndampedMode),
        ["psb-acceleration.csx"] = ("particles=5000 start=500.ms end=520.ms emittance=0.5", results => BunchFollowsTheProgram(results, SyntheticProgram, 0.5, 0.52)),
    };

    /// <summary>The same studies with the cause taken out.</summary>
    private static readonly Dictionary<string, (string Settings, Action<Workspace> Outcome)> Controls = new()
    {
        [FirstStudy] = ("particles=50000 turns=1000 error=0", MatchedBunchKeepsItsLength),
        ["voltage-program.csx"] = ("designed=false", DesignOutcomes.ConstantVoltageLosesMostOfIt),
        ["passive-cavity.csx"] = ("side=-1 turns=1000", DesignOutcomes.OppositeDetuningShortens),
        ["csr-bursting.csx"] = ("turns=5000 current=0.6.mA", results => Assert.Equal(0, BurstsIn(results))),
        ["grow-damp.csx"] = ("gain=-1", DesignOutcomes.ReversedDamperDrives),
    };

    private readonly Workspace workspace = new();

    public static TheoryData<string> Others => [.. Directory.EnumerateFiles(Studies, "*.csx").Select(path => Path.GetFileName(path)).Where(name => name != FirstStudy)];

    public static TheoryData<string> AllNotebooks => [.. Directory.EnumerateFiles(Studies, "*.ipynb").Select(path => Path.GetFileName(path))];

    public static TheoryData<string> Controlled => [.. Controls.Keys];

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void The_study_of_the_README_gives_its_outcome() => RunTo(FirstStudy, ScaledDown[FirstStudy]);

    [LongTheory]
    [MemberData(nameof(Others))]
    public void A_study_gives_its_outcome_when_scaled_down(string study)
    {
        Assert.True(ScaledDown.TryGetValue(study, out var entry), $"studies/{study} has no entry in {nameof(ExampleTests)}.{nameof(ScaledDown)}.");
        RunTo(study, entry);
    }

    [LongTheory]
    [MemberData(nameof(Controlled))]
    public void A_study_loses_its_outcome_with_the_cause(string study) => RunTo(study, Controls[study]);

    [LongTheory]
    [MemberData(nameof(AllNotebooks))]
    public void A_notebook_gives_its_outcome(string notebook)
    {
        workspace.Run(Path.Combine(Studies, notebook), "--out", "out").Expect(0);

        Assert.Contains("<math", workspace.ReadText("out/report.html"));
        NotebookOutcomes.All[notebook](table => workspace.ReadTable($"out/{table}.parquet"));
    }

    [NeedsFact(NeedsFactAttribute.InstalledTool, NeedsFactAttribute.Python, NeedsFactAttribute.Chromium)]
    public void The_installed_tool_accelerates_a_PS_Booster_bunch_into_tables_for_pyarrow_and_a_report_for_Chromium()
    {
        foreach (var file in new[] { "psb-acceleration.csx", "inputs/psb-momentum.csv", "inputs/psb-impedance.txt" })
        {
            workspace.Write(file, File.ReadAllText(Path.Combine(Studies, file)));
        }

        var (program, impedance) = Environment.GetEnvironmentVariable("BLOND_SAMPLE_FILES") is { Length: > 0 } samples
            ? (Path.Combine(samples, "EX_06_Source_TOF_P.csv"), Path.Combine(samples, "EX_02_Ekicker_1.4GeV.txt"))
            : (workspace.PathOf("inputs/psb-momentum.csv"), workspace.PathOf("inputs/psb-impedance.txt"));
        log.WriteLine($"Inputs: {program}, {impedance}");
        var tool = Variable(NeedsFactAttribute.InstalledTool);
        ChildProcess.Run(workspace.Command(tool, ["psb-acceleration.csx", "--out", "out", .. Set("particles=10000", $"momentum={program}", $"impedance={impedance}")])).Expect(0);

        BunchFollowsTheProgram(workspace, program, start: 0.4, end: 0.76);
        Assert.Equal(
            [Path.GetFileName(program), Path.GetFileName(impedance)],
            workspace.Manifest("out")["sources"]!.AsArray().Skip(1).Select(file => Path.GetFileName((string?)file!["path"])));
        Assert.Contains("CoherentRadiation", ChildProcess.Run(workspace.Command(tool, "help", "CSR")).Expect(0).Output);
        PyarrowReadsTheStatistics();
        ChromiumDrawsTheReport(figures: 6);
    }

    [NeedsFact(NeedsFactAttribute.Python)]
    public void The_page_on_pandas_runs_as_it_stands()
    {
        workspace.RunUncounted([Path.Combine(Studies, "robinson-scan.csx"), .. Set("particles=1000", "points=2", "turns=8000")]).Expect(0);
        var blocks = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "docs", "pandas.md")).Split("```python").Skip(1).Select(block => block.Split("```")[0]);
        var python = ChildProcess.Run(workspace.Command(Variable(NeedsFactAttribute.Python), "-c", PandasSetUp.SafeExit + string.Concat(blocks) + """
            print(grid.shape, len(motion), unit, units["mean_dE"], turns, sorted(set(detuning)), (exported["tracked [1/s]"] == rates["tracked"]).all())
            """)).Expect(0);

        // Each of the four points has a row for every 20th turn from 2,000 to 8,000.
        Assert.Equal(["(2, 2) 1204 s eV 8000 [-1500, 1500] True"], python.Lines);
        Assert.Equal(workspace.ReadTable("results/robinson-scan/rates.parquet")["tracked"].OrderDescending().Take(3), workspace.ReadTable("best.parquet")["tracked"]);
    }

    private static IEnumerable<string> Set(params string[] settings) => settings.SelectMany(setting => new[] { "--set", setting });

    private static string Variable(string name) => Environment.GetEnvironmentVariable(name)!;

    /// <summary>How often the energy spread jumps by 3% within 500 turns. Radiation alone would take a damping time of 6,350 turns for that.</summary>
    private static int BurstsIn(Workspace results)
    {
        var spreads = results.ReadTable("out/statistics.parquet")["sigma_dE"].Chunk(25).Select(rows => rows.Average()).ToArray();
        var isRising = spreads.Zip(spreads.Skip(2), (before, after) => after > 1.03 * before).Prepend(false).ToArray();
        return isRising.Zip(isRising.Skip(1)).Count(pair => !pair.First && pair.Second);
    }

    private static void FitFindsTheVoltage(Workspace results)
    {
        var trials = results.ReadTable("out/fit.parquet");
        Assert.Equal(5.7e6, trials.Where("cost", trials["cost"].Min())["volts", 0], tolerance: 0.005 * 5.7e6);
        Assert.Equal("V", trials.Columns[0].Unit);
    }

    private static void InjectionErrorFilaments(Workspace results)
    {
        var statistics = results.ReadTable("out/statistics.parquet");
        var (centroid, length) = (statistics["mean_dt"], statistics["sigma_dt"]);
        const double error = 40.0 / 360 * 2.495e-9;
        var restPoint = centroid[0] - error;

        // The last two synchrotron periods.
        Assert.InRange(centroid[^41..].Max(time => Math.Abs(time - restPoint)) / error, 0, 0.2);

        // In a parabolic well the error adds half its square to the variance. The sine's flatter rim adds a few percent.
        var filamented = Math.Sqrt(length[0] * length[0] + error * error / 2);
        Assert.InRange(length[^41..].Average() / filamented, 0.95, 1.08);
    }

    private static void MatchedBunchKeepsItsLength(Workspace results)
    {
        var statistics = results.ReadTable("out/statistics.parquet");
        Assert.Equal(101, statistics.RowCount);

        // A binomial of exponent μ in a parabolic well has σ = full length / (2 √(2μ + 4)); the sine's flatter rim takes a few percent off.
        Assert.InRange(statistics["sigma_dt"][0] / (1.2e-9 / (2 * Math.Sqrt(8))), 0.94, 1.02);

        // Sampling 50,000 particles mismatches the length by about 0.3%.
        Assert.All(statistics["sigma_dt"], sigma => Assert.InRange(sigma / statistics["sigma_dt"][0], 0.985, 1.015));
    }

    private static void GrowthChangesSignAtTheHarmonic(Workspace results)
    {
        var rates = results.ReadTable("out/rates.csv");
        Assert.Equal(results.ReadTable("out/rates.parquet")["tracked"], rates["tracked"]);
        Assert.Equal(rates["detuning"].Select(Math.Sign), rates["tracked"].Select(Math.Sign));

        // The rates reach 6/s. Over these 21 ms the noise of 2,000 particles moves the amplitude by up to 0.4%.
        Assert.Equal(rates["theory"], rates["tracked"], (theory, tracked) => Math.Abs(tracked - theory) < 0.2);

        // The rate rises by 0.015/s for each Hz there, so that noise is 13 Hz, and the last trial is within 10 Hz of the flip.
        Assert.InRange(results.ReadTable("out/onset.parquet")["value"][^1], -23, 23);
    }

    private static void TrackingFindsTheUndampedMode(Workspace results)
    {
        var (theory, tracked, thresholds) = (results.ReadTable("out/theory.parquet"), results.ReadTable("out/tracked.parquet"), results.ReadTable("out/thresholds.parquet"));
        Assert.Equal([2e11, 3e11, 4e11], tracked["intensity"]);

        // The mode stands 1 to 3 Hz above the band, and 0.05 Hz is an eighth of a bin. In fewer turns, the line at the edge of the band would pull it.
        Assert.All(tracked["intensity"], intensity => Assert.InRange(tracked.Where("intensity", intensity)["mode"].Single() - theory.Where("intensity", intensity)["mode"].Single(), -0.05, 0.05));
        Assert.InRange(thresholds.Where("frequency", 4e9)["threshold"].Single() / thresholds.Where("frequency", 8e9)["threshold"].Single(), 1.98, 2.02);
    }

    private static void BunchFollowsTheProgram(Workspace results, string program, double start, double end)
    {
        var statistics = results.ReadTable("out/statistics.parquet");
        var (times, momenta) = (statistics["time"], statistics["momentum"]);
        Assert.Equal(start, times[0], 1e-12);

        // The last row is at most 500 turns, each of a microsecond or less, before the end.
        Assert.InRange(times[^1], end - 500e-6, end + 1e-6);

        // The study joins the file's points smoothly and this test by straight lines, which differ by up to 2e-4 between them.
        Assert.All([0, times.Length - 1], row => Assert.Equal(1, momenta[row] / MomentumInFile(program, times[row]), 2e-4));

        // The half-height of the stationary bucket, β √(2 V E / (π h |η|)), bounds the accelerating one. A particle
        // that had left would by now be outside the turn, and short of the energy that the ramp has given since.
        var energy = double.Hypot(momenta[^1], ProtonMass);
        var (beta, slip) = (momenta[^1] / energy, 1 / (4.1 * 4.1) - Math.Pow(ProtonMass / energy, 2));
        var (height, period) = (beta * Math.Sqrt(2 * 8e3 * energy / (Math.PI * Math.Abs(slip))), 50 * Math.PI / (beta * SpeedOfLight));
        var particles = results.ReadTable("out/particles.parquet");
        Assert.Equal((long)results.Manifest("out")["parameters"]!["particles"]!, particles.RowCount);
        Assert.All(particles["dE"], offset => Assert.InRange(offset, -height, height));
        Assert.All(particles["dt"], delay => Assert.InRange(delay, 0, period));

        // The orbits keep their areas. The rms emittance follows them to within a percent, as the bucket's shape changes.
        Assert.Equal(1, statistics["emittance_rms"][^1] / statistics["emittance_rms"][0], 0.01);

        // Both tables are inductive, by 0.25 to 0.4 µH, and the current of some amperes rises in about 100 ns: tens of volts, and the noise of the sample.
        Assert.InRange(results.ReadTable("out/induced-voltage.parquet")["voltage"].Max(Math.Abs), 10, 2000);
    }

    private static double MomentumInFile(string path, double time)
    {
        var rows = File.ReadLines(path).Where(line => line.Length > 0 && char.IsDigit(line[0]))
            .Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()).ToArray();
        var (before, after) = rows.Zip(rows.Skip(1)).First(pair => pair.Second[0] > 1e3 * time);
        return 1e9 * double.Lerp(before[1], after[1], (1e3 * time - before[0]) / (after[0] - before[0]));
    }

    private void RunTo(string study, (string Settings, Action<Workspace> Outcome) entry)
    {
        workspace.RunUncounted([Path.Combine(Studies, study), "--out", "out", .. Set(entry.Settings.Split(' ', StringSplitOptions.RemoveEmptyEntries))]).Expect(0);

        Assert.Contains("<div class=\"figure\"", workspace.ReadText("out/report.html"));
        entry.Outcome(workspace);
    }

    private void PyarrowReadsTheStatistics()
    {
        var python = ChildProcess.Run(workspace.Command(Variable(NeedsFactAttribute.Python), "-c", PandasSetUp.SafeExit + """
            import json, pandas, pyarrow.parquet
            table = pyarrow.parquet.read_table("out/statistics.parquet")
            units = json.loads(table.schema.metadata[b"blond"])["units"]
            print(*(units[name] for name in ["time", "sigma_dt", "sigma_dE", "emittance_rms", "momentum"]), sep=",")
            print(pandas.read_parquet("out/statistics.parquet").attrs["units"] == units)
            print(repr(table["sigma_dt"][-1].as_py()))
            """)).Expect(0);

        Assert.Equal(["s,s,eV,eV s,eV/c", "True"], python.Lines[..2]);
        Assert.Equal(workspace.ReadTable("out/statistics.parquet")["sigma_dt"][^1], double.Parse(python.Lines[2], CultureInfo.InvariantCulture));
    }

    private void ChromiumDrawsTheReport(int figures)
    {
        var drawn = Chromium.Figures(workspace.ReadText("out/report.html"));
        Assert.Equal(figures, drawn.Length);
        Assert.All(drawn, figure => Assert.Contains("class=\"js-line\" d=\"M", figure));
        Assert.Equal(2, drawn.Count(figure => figure.Contains("<image ", StringComparison.Ordinal)));
    }
}
