namespace Blond.Workbench.Tests;

/// <summary>A resumed run gives what a fresh one gives, or is refused with the name of what changed. In each script «old|new» marks the edit.</summary>
public sealed class StaleCheckpointTests : IDisposable
{
    // Each script makes the simulation s between these two parts. It has a checkpoint at every turn.
    private const string Start = """
        var lhc = Presets.LhcInjection.WithRf(new RfSystem(35640, Curve.Knob("v", 6.MV)));
        var bunch = new Bunch { Intensity = 1e11, Macroparticles = 100, PhaseOffset = 0.3, Distribution = Distribution.BiGaussian(0.2.ns, 200.MeV) };
        Ring With(IElement element) => lhc with { Stations = [lhc.Stations[0] with { Elements = [element] }] };
        Simulation Make(Ring ring) => new(ring, bunch, new() { CheckpointEvery = 1e-9, Grid = Grid.PerBucket(32) });
        class Kick(Func<double> size) : IElement { public void Apply(ParticleBlock block) { foreach (ref var energy in block.DeltaE) energy += size(); } }

        """;

    private const string End = """

        var energies = s.Record(Probe.Statistics);
        s.Run(Param("turns", 4));
        Show(energies["mean_dE"]);
        """;

    private const string Source = "public Complex Impedance(double f) => new Resonator(1e4, 1e9, 1).Impedance(f);";

    private const string Stateful = """
        class Own : IElement, IStateful
        {
            public double Saved, Unsaved;
            int turns;
            public void BeginTurn(BeamSignals beam) => turns++;
            public void Apply(ParticleBlock block) => block.DeltaE[0] += turns * (Saved + Unsaved);
            public void Save(BinaryWriter writer) { writer.Write(Saved); writer.Write(turns); }
            public void Restore(BinaryReader reader) { Saved = reader.ReadDouble(); turns = reader.ReadInt32(); }
        }
        var own = new Own();
        var s = Make(With(own));

        """;

    private readonly Workspace workspace = new();
    private readonly ScriptHost host;

    public StaleCheckpointTests() => host = new(workspace) { Resumes = true };

    private ScriptHost Fresh => host with { Folder = "fresh", Resumes = false };

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData("class Own : IElement { public void Apply(ParticleBlock block) => block.DeltaE[0] += «1e6|2e6»; } var s = Make(With(new Own()));", "the code of Own.Apply has changed")]
    [InlineData("var size = «1e6|2e6»; var s = Make(With(new Kick(() => size)));", "size is 2e6, but was 1e6")]
    [InlineData("static class C { public static double Size = «1e6|2e6»; } var s = Make(With(new Kick(() => C.Size)));", "C.Size is 2e6")]
    [InlineData("var s = Make(lhc); s.Every(1, now => now.Set(\"v\", «7|8».MV), stateless: true);", "the code of action 1 has changed")]
    [InlineData("var top = Param(\"top\", «7|8».MV); var s = Make(lhc); s.Every(1, now => now.Set(\"v\", top), stateless: true);", "top is 8e6")]
    [InlineData("var s = Make(lhc); var own = s.Record(Probe.Of(now => new { x = «1|2» * now.Turn })); s.Run(1); Show(own[\"x\"]);", "the code of probe 1.Row has changed")]
    [InlineData("var brief = «6|9».MV; var s = Make(lhc.WithRf(new RfSystem(35640, Curve.Of(t => t > 88.92.us && t < 88.93.us ? brief : 6.MV))));", "brief is 9e6")]
    [InlineData("class Own : IWake { " + Source + " public double Wake(double t) => «1e13|2e13» * Math.Exp(-t / 1e-10); } var s = Make(lhc.WithImpedances(new Own()));", "Own.Wake has changed")]
    [InlineData("class Own : IImpedance { " + Source + " public Complex Impedance(double f, RingState ring) => «1|2» * Impedance(f); } var s = Make(lhc.WithImpedances(new Own()));", "the code of Own.Impedance")]
    [InlineData("record Own(double Gain) : BeamLoop { public override double Update(BeamSignals beam, Span<double> state) => Gain; } var s = Make(lhc with { Loops = [new Own(«10|20»)] });", "Ring.Loops[0].Gain is 20")]
    [InlineData("var size = 1e6; var s = Make(With(new Kick(() => size))); s.Run(2); size = «1e6|2e6»;", "size is 2e6, but was 1e6")]
    [InlineData("var size = 1e6; var s = Make(With(new Kick(() => size))); s.Run(2); size = «2e6|1e6»;", "size is 1e6, but was 2e6")]
    [InlineData("var s = Make(lhc); s.Inject(bunch with { Bucket = 5, PhaseOffset = «0.1|0.2» });", "injection 1[0].PhaseOffset is 0.2")]
    [InlineData("File.WriteAllText(HERE + \"v.txt\", \"x\\n«1e6|2e6»\"); var s = Make(With(new Kick(() => Read.Table(\"v.txt\")[\"x\"][0])));", "the file v.txt has changed")]
    [InlineData("File.WriteAllText(HERE + \"v.txt\", \"«1e6|2e6»\"); var s = Make(With(new Kick(() => double.Parse(File.ReadAllText(HERE + \"v.txt\")))));", "through File.ReadAllText")]
    [InlineData("Environment.SetEnvironmentVariable(\"BLOND_TEST_KICK\", \"«1e6|2e6»\"); var s = Make(With(new Kick(() => double.Parse(Environment.GetEnvironmentVariable(\"BLOND_TEST_KICK\")))));", "BLOND_TEST_KICK has changed")]
    [InlineData("var s = Make(With(new Kick(() => 1e6 * Random.Shared.NextDouble())));", "random numbers without a seed")]
    [InlineData("var other = Make(lhc); other.Run(«1|2»); var s = Make(lhc); s.Every(1, now => now.Set(\"v\", 6.MV + other.Beam.DeltaE[0] / 1000), stateless: true);", "other has changed")]
    [InlineData(Stateful + "s.Run(2); s.CopyOf(own).Saved = «1e6|2e6»;", "the objects of CopyOf has changed")]
    [InlineData(Stateful + "var copy = s.CopyOf(own); s.Run(2); «|copy.Saved = 1e6;»", "the objects of CopyOf has changed")]
    [InlineData(Stateful + "var copy = s.CopyOf(own); s.Run(2); «copy.Saved = 1e6;|»", "the objects of CopyOf has changed")]
    [InlineData("class Own : IImpedance { Resonator mode; public void Add(Resonator r) => mode = r; public Complex Impedance(double f) => mode?.Impedance(f) ?? 1; } var own = new Own(); var ring = lhc.WithImpedances(own); Make(ring).Run(2); own.Add(new(«1e5|2e5», 1e9, 1)); var s = Make(ring);", "ShuntImpedance is 200000")]
    [InlineData("var s = Make(lhc); s.Run(2); s.SetCoordinates(s.Beam.DeltaT, s.Beam.DeltaE.Select(energy => energy + «1e6|2e6»));", "coordinates 1.DeltaE")]
    public void A_change_is_refused_by_name(string script, string named)
    {
        var (old, edited) = Sides(script);
        var before = host.Run(old).Completed();

        host.Run(edited).Expect(StudyStatus.Refused, named, "--reuse");

        // The edit does change the result.
        Assert.NotEqual(before.Shown, Fresh.Run(edited).Completed().Shown);
    }

    [Fact]
    public void A_parameter_that_only_an_element_reads_counts_on_every_thread()
    {
        var script = Sides("bunch = bunch with { Macroparticles = 200_000, Intensity = 0 }; var s = Make(With(new Kick(() => Param(\"size\", 0.0))));").Old;
        var threads = host with { Threads = 2 };

        Assert.Equal(Fresh.Run(script, "size=1e6", "turns=2").Shown, threads.Run(script, "size=1e6", "turns=2").Shown);
        threads.Run(script, "size=2e6", "turns=2").Expect(StudyStatus.Refused, "the parameter size has changed");

        // Nothing is tracked, and yet the results say what they rest on.
        var resumed = threads.Run(script, "size=1e6", "turns=2").Completed();
        Assert.Equal((0, false), (resumed.Turns, resumed.Said.Contains("parameter-unused", StringComparison.Ordinal)));
        Assert.Contains("size", workspace.Manifest("out")["parameters_set"]!.AsArray().Select(name => (string?)name));
    }

    [Theory]
    [InlineData("«|var unit = new[] { 1 }.Sum(x => 2 * x); // analysis\n» var size = 1e6; var s = Make(With(new Kick(() => size)));", 3)]
    [InlineData("var s = Make(lhc); var own = s.Record(Probe.Statistics); s.Every(1, now => now.Set(\"v\", 6.MV + own[\"mean_dE\"][^1] / 1000 + s.Turn), stateless: true);", 3)]
    [InlineData("class Own : IImpedance { System.Collections.Concurrent.ConcurrentDictionary<double, Complex> known = new(); double[] sizes; public Complex Impedance(double f) => known.GetOrAdd(f, (sizes ??= [1e3])[0]); } var ring = lhc.WithImpedances(new Own()); Make(ring).Run(2); var s = Make(ring);", 3)]
    [InlineData("var size = 0.0; var s = Make(With(new Kick(() => size))); for (var i = 0; i < 3; i++) { size = 1e6 * i; s.Run(2); }", 3)]
    [InlineData("var size = 1e6; var s = Make(With(new Kick(() => size))); s.Run(2); size = 2e6; s.Run(2); Show(s.Beam.DeltaE[0]); size = 3e6;", 3)]
    [InlineData("class Own : IElement { static int count; public void BeginTurn(BeamSignals beam) => count++; public void Apply(ParticleBlock block) => block.DeltaE[0] += count <= 2 ? 5e6 : 0; } var s = Make(With(new Own()));", 7)]
    [InlineData("var random = new Random(1); var s = Make(lhc); s.Every(1, now => now.Set(\"v\", 6.MV * (1 + random.NextDouble())), stateless: true);", 7)]
    [InlineData("var seen = new Dictionary<string, List<long>> { [\"a\"] = [] }; var s = Make(lhc); s.Every(1, now => seen[\"a\"].Add(now.Turn), stateless: true); s.Run(2); Show(seen[\"a\"]);", 9)]
    [InlineData(Stateful + "s.Run(2); s.CopyOf(own).Saved = 1e6;", 3)]
    [InlineData(Stateful + "var copy = s.CopyOf(own); s.Run(2); copy.Saved = 1e6;", 3)]
    [InlineData(Stateful + "s.Every(1, now => now.CopyOf(own).Saved += 1e6, stateless: true);", 3)]
    [InlineData(Stateful + "s.Every(1, now => now.CopyOf(own).Unsaved += 1e6, stateless: true);", 7)]
    [InlineData("var s = Make(lhc); s.Run(2); s.SetCoordinates(Linspace(1.ns, 1.5.ns, 100), new double[100]);", 3)]
    [InlineData("var s = Make(lhc.WithImpedances(new Resonator(1e5, 1e9, 100))); s.Every(2, now => now.SetCoordinates(now.Beam.DeltaT, now.Beam.DeltaE.Select(energy => -energy)), stateless: true);", 3)]
    public void A_longer_run_equals_a_fresh_one_and_tracks_again_only_what_had_hidden_state(string script, int tracked)
    {
        var (old, edited) = Sides(script);
        var first = host.Run(old).Completed();

        var longer = host.Run(edited, "turns=7").Completed();

        Assert.Equal((Fresh.Run(edited, "turns=7").Shown, tracked), (longer.Shown, longer.Turns));
        Assert.Equal(tracked > 3, first.Said.Contains("not-resumable", StringComparison.Ordinal));
    }

    [Fact]
    public void Turns_that_are_tracked_again_for_a_look_at_the_beam_get_the_values_that_they_had()
    {
        // More looks than checkpoints are kept for.
        var script = Sides("""
            var size = 0.0;
            var s = Make(With(new Kick(() => size)));
            for (var i = 0; i < 11; i++) { size = 1e6 * i; s.Run(1); size = -1e5 * i; s.Run(1); size = 7; Show(s.Beam.DeltaE[0]); }
            """).Old;
        host.Run(script).Completed();

        Assert.Equal(Fresh.Run(script, "turns=6").Shown, host.Run(script, "turns=6").Completed().Shown);
        Assert.Equal(Fresh.Run(script, "turns=7").Shown, host.Run(script, "turns=7").Completed().Shown);
    }

    [Fact]
    public void A_new_look_at_turns_whose_values_have_changed_since_is_refused()
    {
        var (old, edited) = Sides("var size = 1e6; var s = Make(With(new Kick(() => size))); s.Run(2); size = 2e6; «|Show(s.Beam.DeltaE[0]);»");
        host.Run(old).Completed();

        host.Run(edited).Expect(StudyStatus.Refused, "reads Simulation 1 at turn 2");
    }

    [Fact]
    public void Reuse_vouches_for_a_checkpoint_for_as_long_as_it_is_given()
    {
        var (old, edited) = Sides("var size = 1e6; var s = Make(With(new Kick(() => «size|size * 1 + 0»)).WithImpedances(new Resonator(200.kOhm, 401.MHz, 5000)));");
        host.Run(old).Completed();

        var vouched = (host with { Reuse = true }).Run(edited, "turns=7").Completed("checkpoint-reused", "has changed");

        Assert.Equal((Fresh.Run(edited, "turns=7").Shown, 3), (vouched.Shown, vouched.Turns));
        host.Run(edited, "turns=8").Expect(StudyStatus.Refused, "an earlier run went on with --reuse");
        Assert.Equal(1, (host with { Reuse = true }).Run(edited, "turns=8").Completed("checkpoint-reused").Turns);
    }

    [Fact]
    public void The_clock_is_announced_at_the_first_checkpoint_and_stops_no_job_from_being_queued_again()
    {
        var script = Sides("var s = Make(lhc); s.Every(1, now => _ = DateTime.Now, stateless: true);").Old;
        var job = host with { Submission = "one" };
        job.Run(script).Completed("resume-needs-reuse", "the clock");

        Assert.Equal(2, job.Run(script, "turns=6").Completed().Turns);
        host.Run(script, "turns=7").Expect(StudyStatus.Refused, "action 1 takes in the clock");
    }

    [Fact]
    public void A_run_can_be_debugged_from_its_checkpoint()
    {
        var script = Sides("Kick Of(double size) { var twice = 2 * size; return new(() => size + twice); } var s = Make(With(Of(1e6)));").Old;
        host.Run(script).Completed();

        Assert.Equal(1, (host with { Debug = true }).Run(script, "turns=5").Completed().Turns);
    }

    [Fact]
    public void An_unfinished_point_keeps_its_checkpoint_through_an_edit_that_cannot_reach_the_simulation()
    {
        // A point whose error comes from a file is tried again, and keeps its checkpoints until then.
        static string Script(string size, string after) =>
            Start + $$"""Scan("s", new[] { 0, 1 }, n => { var s = Make(With(new Kick(() => {{size}}))); s.Run(4); return n == 0 ? 0 : {{after}}; }); throw new Exception();""";
        host.Run(Script("1e6", "Read.Table(\"absent.txt\").RowCount"));

        Assert.Equal(8, host.Run(Script("2e6", "Read.Table(\"absent.txt\").RowCount")).Expect(StudyStatus.Failed, "starts anew at value = 1").Turns);
        Assert.Equal(4, host.Run(Script("2e6", "s.Turn")).Expect(StudyStatus.Failed, "resumes at turn 4").Turns);
    }

    private (string Old, string New) Sides(string script) =>
        ScriptHost.Sides(Start + script.Replace("HERE", $"@\"{workspace.Folder}{Path.DirectorySeparatorChar}\"", StringComparison.Ordinal) + End);
}
