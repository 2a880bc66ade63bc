using System.Text;
using Blond.Workbench.Scripts;

namespace Blond.Workbench.Tests;

/// <summary>A scan's columns have the units that its code shows, and no others.</summary>
public sealed class ScanUnitTests(EngineFixture fixture) : IClassFixture<EngineFixture>
{
    // The name of each column that must get a unit ends in that unit.
    private const string Script = """
        record Point(double Delay_s, double Plain);
        record struct Delay(double Time);
        const double RampTime = 0.5;
        void ToNanoseconds(double[] times) => times[0] *= 1e9;
        double Latest(double[] times) => times.Max();
        var passed = Linspace(1.ns, 2.ns, 2);
        ToNanoseconds(passed);
        var read = Linspace(1.ns, 2.ns, 2);
        var aliased = Linspace(1.ns, 2.ns, 2);
        var alias = aliased;
        alias[0] *= 1e9;
        var filled = Linspace(1.ns, 2.ns, 2);
        Array.Fill(filled, 3);
        var member = new Delay(1.ns);
        member.Time *= 1e9;
        Simulation simulation = null;
        Table Track() => simulation.Record(Probe.Statistics, every: 10);
        double Rate(Table table) => Analysis.GrowthRate(table["time"], table["mean_dE"]);
        double Endless(int n) => n > 0 ? Endless(n - 1) + Endless(n - 2) : 1.ns;
        var rescaled = 1.ns;
        rescaled *= 1e9;
        var edited = Linspace(1.ns, 2.ns, 2);
        edited[0] /= 1.ns;
        var thousand = 1000;
        var points = from intensity in Linspace(1e11, 2e11, 2)
                     from f_Hz in new[] { 0, Param("f", 4.GHz) }
                     from i in Enumerable.Range(0, 2)
                     let step_V = i * 2.kV
                     from mixed in new[] { 1.ns, 1.Hz }
                     select new { intensity, f_Hz, step_V, mixed, inGHz = f_Hz / 1.GHz, phase_rad = -3.deg, rescaled, edited = edited[0] };
        Scan("query", points, point =>
        {
            var statistics = Track();
            var fit = Analysis.FitFrequency(statistics["time"], statistics["mean_dt"]);
            return new
            {
                length_s = 4 * statistics["sigma_dt"].TakeLast(5).Average(),
                spread_eV = statistics.Where("bunch", 0)["sigma_dE", ^1],
                growth_s = 1 / Rate(statistics),
                mode_Hz = point.intensity > 0 ? fit.Value - point.f_Hz : double.NaN,
                error_Hz = fit.Uncertainty,
                bucket_Hz = Bucket.Of(simulation).SynchrotronFrequency,
                inNs = statistics["sigma_dt"][0] * 1e9,
                inMs = thousand * simulation.Time,
                angular = 2 * Math.PI * fit.Value,
                alsoAngular = fit.Value * 2 * Math.PI,
                tune = Analysis.Frequency(statistics["turn"], statistics["mean_dt"]),
                ratio = statistics["sigma_dt"][1] / statistics["sigma_dt"][0],
                replaced = statistics.With("sigma_dt", statistics["turn"])["sigma_dt"][0],
                own = simulation.Measure(Probe.Of(s => new { time = 5.0 }))["time"][0],
                endless = Endless(3),
                latest_s = Latest(read),
                passed = passed[0],
                aliased = aliased[0],
                filled = filled[0],
                member = member.Time,
                particles = 1.nC,
                slope = 3.MeV / RampTime,
                quarters = point.phase_rad / (Math.PI / 2),
            };
        });
        Scan("records", Logspace(1.us, 1.ms, 3).Select(delay => new Point(delay, 2)), point => { });
        Scan("lone", [1.kOhm], resistance => Threshold($"at {resistance}", 0, 5.MV, 1.kV, voltage => true));
        Minimize("fit", new { volts = 0.0, share = 0.0 }, new { volts = 5.MV, share = 1.0 }, point => point.volts - 1.kV);
        """;

    [Fact]
    public void A_unit_is_followed_through_the_script_unless_it_may_have_changed()
    {
        var script = SourceFile.Of(fixture.Workspace.PathOf("units.csx"), Encoding.UTF8.GetBytes(Script));
        var sites = ScriptCompiler.Compile(script, optimised: true).ScanSites();

        var named = ScanSite.UnitsOf("query", sites).Concat(ScanSite.UnitsOf("records", sites)).ToArray();
        Assert.Equal(
            ["f_Hz", "step_V", "phase_rad", "length_s", "spread_eV", "growth_s", "mode_Hz", "error_Hz", "bucket_Hz", "latest_s", "Delay_s"],
            named.Select(column => column.Key));
        Assert.All(named, column => Assert.Equal(column.Key.Split('_')[1], column.Value));
        Assert.Equal(new Dictionary<string, string> { ["value"] = "Ω", ["result"] = "V" }, ScanSite.UnitsOf("lone", sites));
        Assert.Equal(new Dictionary<string, string> { ["volts"] = "V", ["cost"] = "V" }, ScanSite.UnitsOf("fit", sites));
        Assert.Equal("V", ScanSite.UnitsOf("at 1000", sites)["value"]);
    }

    [Fact]
    public void A_fresh_and_a_cached_study_and_a_notebook_give_the_units()
    {
        string[] Shown(string file) => ChildProcess.Run(fixture.Workspace.Tool(file)).Expect(0).Lines;

        const string inHertz = "Show(string.Join(\", \", Scan(\"a\", [1.kHz], f => new { period = 1 / f }).Columns.Take(2)));";
        var script = fixture.Workspace.Write("scan.csx", inHertz);
        Assert.Equal(["value [Hz], period [s]"], Shown(script));
        Assert.Equal(["value [Hz], period [s]"], Shown(script));

        var cells = $"#!csharp\n{inHertz}\n#!csharp\nShow(Scan(\"b\", [2.kV], v => 1.0).Columns[0].Unit);\n";
        Assert.Equal(["value [Hz], period [s]", "V"], Shown(fixture.Workspace.Write("cells.dib", cells)));
    }

    [Fact]
    public void Two_calls_that_may_have_run_a_scan_must_agree_on_a_unit()
    {
        ScanSite[] sites =
        [
            new("run *", new Dictionary<string, string> { ["x"] = "s", ["y"] = "V" }),
            new("run 1", new Dictionary<string, string> { ["x"] = "s", ["y"] = "Hz" }),
        ];
        Assert.Equal(["x"], ScanSite.UnitsOf("run 1", sites).Keys);
    }

    [Fact]
    public void The_known_columns_and_properties_are_the_librarys()
    {
        var bunch = new Bunch { Intensity = 1e10, Macroparticles = 1000, Distribution = Distribution.Gaussian(BunchSize.Rms(0.2.ns)) };
        var ring = Presets.LhcInjection.WithImpedances(new Resonator(1.kOhm, 400.MHz, 1000));
        var simulation = new Simulation(ring, bunch);
        IProbe[] probes =
            [Probe.Statistics, Probe.Shape, Probe.Rf, Probe.Profile, Probe.InducedVoltage, Probe.Spectrum, Probe.Power, Probe.Ring, Probe.Particles()];
        var tables = probes.Select(probe => simulation.Measure(probe)).Append(Modes.CoupledBunch(ring, bunch));
        var known = tables.SelectMany(table => table.Columns).Where(column => KnownUnits.Columns.ContainsKey(column.Name)).ToArray();
        Assert.All(known, column => Assert.Equal(KnownUnits.Columns[column.Name], column.Unit));
        Assert.Equal(
            ["power_mean", "power_peak", "power_reflected", "power_wall"],
            KnownUnits.Columns.Keys.Except(known.Select(column => column.Name)));
        Assert.All(
            KnownUnits.Properties.Keys.Select(name => name.Split('.')),
            name => Assert.NotNull(typeof(Ring).Assembly.GetType($"Blond.{name[0]}")?.GetProperty(name[1])));
    }
}
