namespace Blond.Workbench.Tests;

/// <summary>A second run takes a stored point exactly if nothing that can reach it has changed. In each script «old|new» marks the edit.</summary>
public sealed class StalePointTests : IDisposable
{
    private const string TheScan = "Show(Scan(\"s\", new[] { 1, 2 }, n => POINT)[\"result\"])";

    private readonly Workspace workspace = new();
    private readonly ScriptHost host;

    public StalePointTests() => host = new(workspace);

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData("var v = «1|2»; SCAN;", "n * v", "v is 2, but was 1")]
    [InlineData("var v = «1.0|1.0 + 1e-15»; SCAN;", "n * v", "v is 1.0000000000000011, but was 1")]
    [InlineData("var v = «3|3.0»; SCAN;", "1.0 * (v / 2).CompareTo(1)", "the scan's function has changed")]
    [InlineData("var v = \"a«b|bc»\"; SCAN;", "v.Length", "v has changed")]
    [InlineData("SCAN; const int v = «1|2»;", "n * v", "the code of the scan's function")]
    [InlineData("SCAN; int F() => G(); int G(int by = «1|2») => by;", "F()", "the code of F has changed")]
    [InlineData("SCAN; int F(long x) => 1; «|int F(int x) => 2;»", "F(n)", "the code of the scan's function")]
    [InlineData("SCAN;", "new[] { 1.0, 2, 3, «4|5» }.Sum()", "the code of the scan's function")]
    [InlineData("SCAN;", "new[] { n }.Select(x => x «+|*» 3).Select(x => x «*|+» 3).Sum()", "the code of the scan's function")]
    [InlineData("SCAN; static class C { public static double V = «1|2»; }", "C.V", "C.V is 2")]
    [InlineData("static class C { public static double V { get; set; } } C.V = «1|2»; SCAN;", "C.V", "C.V is 2")]
    [InlineData("class A { public virtual int F() => 1; } class B : A { public override int F() => «2|3»; } A a = new B(); SCAN;", "a.F()", "B.F has changed")]
    [InlineData("class A { public override string ToString() => \"«a|ab»\"; } SCAN;", "$\"{new A()}\".Length", "A.ToString has changed")]
    [InlineData("class A { public double X => «1|2»; } SCAN;", "Table.From([new A()])[\"X\"][0]", "A.X has changed")]
    [InlineData("record P(double X) { public static P operator +(P a, P b) => new(a.X «+|*» b.X); } var p = new P(3); SCAN;", "(p + p).X", "P.op_Addition")]
    [InlineData("enum E { «A|Bb» } var e = default(E); SCAN;", "e.ToString().Length", "e is Bb, but was A")]
    [InlineData("var v = new double[100_000]; v[777] = «1|1 + 1e-12»; SCAN;", "v[777]", "v (100,000 numbers) has other values")]
    [InlineData("var v = new double[«2, 3|3, 2»]; SCAN;", "v.GetLength(0)", "v has changed")]
    [InlineData("var v = new Dictionary<string, (int, double)> { [\"a\"] = (1, «1|2») }; SCAN;", "v[\"a\"].Item2", "Item2 is 2")]
    [InlineData("var v = Enumerable.Range(0, 99).Select(i => new { x = i == 50 ? «1|2» : 0 }).ToList(); SCAN;", "v[50].x", "v has changed")]
    [InlineData("var k = «1|2»; var v = Enumerable.Range(0, 9).Where(i => i > k); SCAN;", "v.Sum()", "k is 2")]
    [InlineData("IEnumerable<int> Up(int to) { for (var i = 0; i < to; i++) yield return i; } var v = Up(«3|4»); SCAN;", "v.Sum()", "is 4, but was 3")]
    [InlineData("IEnumerable<int> Up() { yield return «1|2»; } SCAN;", "Up().Sum()", "the code of Up")]
    [InlineData("Func<int> Make(int by) => () => by; var (f, g) = (Make(1), Make(«1|2»)); SCAN;", "f() + g()", "(by in g) is 2")]
    [InlineData("void Go(int by) { int Local() => by; SCAN; } Go(«1|2»);", "Local()", "by in the scan's function")]
    [InlineData("Func<double, double> f = Math.«Sin|Cos»; SCAN;", "f(n)", "the code of f")]
    [InlineData("var v = new Lazy<int>(() => «1|2»); SCAN;", "v.Value", "the code of v")]
    [InlineData("var ring = Presets.LhcInjection.WithRf(new RfSystem(35640, «6|7».MV)); SCAN;", "Bucket.Of(ring).Area", "Rf[0].Voltage is 7e6")]
    [InlineData("var bucket = Bucket.Of(Presets.LhcInjection.WithRf(new RfSystem(35640, «6|7».MV))); SCAN;", "bucket.Area", "bucket.")]
    [InlineData("var curve = Curve.Of(t => t == 1 ? «1|2» : 0); SCAN;", "curve.At(n)", "the code of curve")]
    [InlineData("var b = new Bunch { Intensity = 0, Macroparticles = «5|6», Distribution = Distribution.BiGaussian(0.1.ns) }; SCAN;", "b.Macroparticles", "b.Macroparticles is 6")]
    [InlineData("var table = Table.From([new { x = «1.0|2.0» }]); SCAN;", "table[\"x\"][0]", "table has changed")]
    [InlineData("var s = new Simulation(Presets.LhcInjection, new Bunch { Intensity = 0, Macroparticles = 5, Distribution = Distribution.BiGaussian(0.1.ns) }); s.Run(«1|2»); SCAN;", "s.Beam.DeltaT[n]", "s has changed")]
    [InlineData("File.WriteAllText(HERE + \"v.txt\", \"«1|2»\"); var v = double.Parse(File.ReadAllText(HERE + \"v.txt\")); SCAN;", "v", "v is 2")]
    [InlineData("Environment.SetEnvironmentVariable(\"BLOND_TEST_LENGTH\", \"«a|ab»\"); SCAN;", "Environment.GetEnvironmentVariable(\"BLOND_TEST_LENGTH\").Length", "the environment variable BLOND_TEST_LENGTH")]
    [InlineData("«|File.WriteAllText(HERE + \"v.txt\", \"x\\n5\");» double V() { try { return Read.Table(\"v.txt\")[\"x\"][0]; } catch (InputException) { return 0; } } SCAN;", "V()", "the file v.txt")]
    [InlineData("class M : IImpedance { readonly Dictionary<int, double> r = new(); public void Add(double x) => r[0] = x; public Complex Impedance(double f) => r.Values.Sum(); } var m = new M(); Scan(\"bare\", new[] { 1 }, n => m.Impedance(n).Real); m.Add(«1|2»); SCAN;", "m.Impedance(n).Real", "m.r")]
    [InlineData("var w = «1|2»; var v = new Lazy<int>(() => w); Scan(\"first\", new[] { 1 }, n => v.Value); w = 5; SCAN;", "v.Value", "v has a cache")]
    [InlineData("class P(double v) { public int N => 1; public double V() => v; } Show(Scan(\"p\", new[] { new P(«1|2») }, p => p.V())[\"result\"]);", "", "points[0].v is 2")]
    public void A_change_is_named_and_the_points_are_those_of_a_fresh_run(string script, string point, string named)
    {
        var (old, edited) = Sides(script, point);
        var before = host.Run(old).Completed();

        var second = host.Run(edited).Completed(named);

        Assert.Equal((host with { Folder = "fresh" }).Run(edited).Shown, second.Shown);
        Assert.NotEqual(before.Shown, second.Shown);
    }

    [Theory]
    [InlineData("var v = 1;«| // why\n\n» SCAN; «|v = 2; var later = () => v;»", "n * v")]
    [InlineData("«|var first = new[] { 1 }.Select(x => new { x }).ToArray(); int H() => 5;» var v = Param(\"v\", 1); SCAN; Param(\"unit\", «1|2»);", "new[] { new { y = v } }.Sum(row => row.y)")]
    [InlineData("class A { public int F() => 1; public int Unused() => «1|2»; } var a = new A(); SCAN;", "a.F()")]
    [InlineData("var v = «6e6|6.MV»; var watch = System.Diagnostics.Stopwatch.StartNew(); SCAN;", "v")]
    [InlineData("var v = Enumerable.Range(0, 9).Select(i => 2 * i); «|v.Sum();» SCAN;", "v.Sum()")]
    [InlineData("IEnumerable<int> Up(int to) { for (var i = 0; i < to; i++) yield return i; } var v = Up(3); «|v.Sum();» SCAN;", "v.Sum()")]
    [InlineData("var v = new Lazy<int>(() => 1); SCAN;«|;»", "v.Value")]
    [InlineData("var spline = MathNet.Numerics.Interpolation.CubicSpline.InterpolateNatural([0, 1, 3], [0, 1, 9]); var m = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.DenseIdentity(2); SCAN;«|;»", "spline.Integrate(n) + m.Inverse()[0, 0] + Param(\"v\", 1)")]
    [InlineData("var gate = new object(); int F(int n) { lock (gate) File.AppendAllText(HERE + \"log.txt\", \"a\"); return n; } SCAN;«|;»", "F(n)")]
    [InlineData("void Go(int by) { int F(int n) { var sum = 0; for (var i = 0; i < 2; i++) sum += new[] { n }.Sum(x => x * by); return sum; } SCAN; } Go(1);«|;»", "F(n)")]
    [InlineData("SCAN;«|;»", "new Random(n).NextDouble() + new MathNet.Numerics.Distributions.Normal(0, 1, new Random(n)).Sample()")]
    [InlineData("SCAN;«|;»", "new MathNet.Numerics.Random.MersenneTwister(n).NextDouble() + MathNet.Numerics.Fit.Polynomial([0, 1, 2], [0, 1, n], 1)[0]")]
    [InlineData("var s = new Simulation(Presets.LhcInjection, new Bunch { Intensity = 0, Macroparticles = 5, Distribution = Distribution.BiGaussian(0.1.ns) }); var t = s.Record(Probe.Statistics); s.Run(2); SCAN;«|s.Run(1);»", "s.Beam.DeltaT[n] + t.RowCount")]
    [InlineData("SCAN;«|;»", "new MathNet.Numerics.Distributions.Normal(0, 1).Density(n) + MathNet.Numerics.Combinatorics.GeneratePermutation(5, new Random(n))[0]")]
    public void What_cannot_reach_a_point_leaves_it_stored(string script, string point)
    {
        var (old, edited) = Sides(script, point);
        var first = host.Run(old).Completed();

        var second = host.Run(edited).Completed();

        Assert.True(second.Computed == 0 && !first.Said.Contains("not-reusable", StringComparison.Ordinal), first.Said + second.Said);
        Assert.Equal((2, first.Shown), (first.Computed, second.Shown));
    }

    [Theory]
    [InlineData("SCAN;", "File.ReadAllText(HERE + \"study.csx\").Length", "a file that Read does not open, through File.ReadAllText")]
    [InlineData("SCAN;", "new StreamReader(HERE + \"study.csx\").Peek()", "a file that Read does not open")]
    [InlineData("var name = \"HOME\"; SCAN;", "$\"{Environment.GetEnvironmentVariable(name)}\".Length", "the environment")]
    [InlineData("SCAN;", "$\"{Environment.GetEnvironmentVariable(n > 1 ? \"A\" : \"B\")}\".Length", "the environment")]
    [InlineData("SCAN;", "DateTime.Now.Year", "the clock")]
    [InlineData("SCAN;", "new Random().Next(1)", "random numbers without a seed")]
    [InlineData("var random = Random.Shared; SCAN;", "random.Next(1)", "random numbers without a seed")]
    [InlineData("var random = new Random(); SCAN;", "random.Next(1)", "random numbers without a seed")]
    [InlineData("SCAN;", "MathNet.Numerics.Distributions.Normal.Sample(0, 0)", "random numbers without a seed")]
    [InlineData("SCAN;", "0 * new MathNet.Numerics.Random.MersenneTwister().Next()", "random numbers without a seed")]
    [InlineData("class A { public int F() => 1; } SCAN;", "(int)typeof(A).GetMethod(\"F\").Invoke(new A(), null)", "chosen at run time")]
    [InlineData("var once = new Lazy<double>(() => Param(\"v\", 1.0)); SCAN;", "once.Value", "a Lazy or a cache")]
    [InlineData("static int count; SCAN;", "++count", "they change count")]
    [InlineData("var random = new Random(1); SCAN;", "random.Next()", "they change random")]
    [InlineData("var all = new List<int>(); int F(int n) { if (n == 2) all.Add(n); return n; } SCAN; Show(all);", "F(n)", "they change all")]
    [InlineData("SCAN;", "Path.Exists(HERE + \"flag\")", "through Path.Exists")]
    [InlineData("SCAN;", "Enumerable.Range(0, n).Shuffle().Sum()", "random numbers without a seed")]
    [InlineData("SCAN;", "MathNet.Numerics.Combinatorics.GeneratePermutation(n).Sum()", "random numbers without a seed")]
    [InlineData("double Draw(MathNet.Numerics.Distributions.Normal from) => from.Sample(); SCAN;", "Draw(new(n, 0))", "random numbers without a seed")]
    public void What_cannot_be_known_is_computed_again_unless_it_is_vouched_for(string script, string point, string named)
    {
        var text = Sides(script, point).Old;
        var first = host.Run(text).Completed("scan-not-reusable", named);

        var second = host.Run(text).Completed("2 stored points to be computed again");
        var vouched = (host with { Reuse = true }).Run(text).Completed("scan-reused");

        Assert.Equal((2, first.Shown, 0), (second.Computed, second.Shown, vouched.Computed));
        Assert.Equal(2, host.Run(text).Computed);
    }

    [Theory]
    [InlineData("DateTime.Now.Year")]
    [InlineData("++count")]
    public void The_jobs_of_one_submission_find_each_others_points_whatever_those_take_in(string point)
    {
        var (job, text) = (host with { Submission = "one", Resumes = true }, Sides("var count = 0; SCAN;", point).Old);
        job.Run(text).Completed();

        Assert.Equal((0, 2), (job.Run(text).Computed, (job with { Submission = "two" }).Run(text).Computed));
    }

    [Fact]
    public void Another_kind_of_machine_may_round_a_value_differently_and_no_more()
    {
        var text = Sides("var v = Param(\"v\", 1.0); var list = new[] { v, 2 }; SCAN;", "v + list[0]").Old;
        var node = host with { Arithmetic = "another machine" };
        host.Run(text).Completed();

        Assert.Equal((0, 2), (node.Run(text, "v=1.0000000000000002").Computed, node.Run(text, "v=1.00000000001").Computed));
    }

    [Fact]
    public void Added_points_are_the_only_ones_computed()
    {
        static string Script(int count) => Invariant($"var v = 2; Scan(\"s\", Enumerable.Range(0, {count}), n => n * v);");
        host.Run(Script(3)).Completed();

        Assert.Equal(2, host.Run(Script(5)).Computed);
    }

    [Fact]
    public void Debugging_keeps_the_points_but_another_function_of_the_same_script_does_not()
    {
        var text = Sides("Func<int, int> f = Param(\"other\", false) ? x => 2 * x : x => 3 * x; void Go(int by) { var more = by + 1; SCAN; } Go(1);", "f(n) + by + more").Old;
        host.Run(text).Completed();

        Assert.Equal(0, (host with { Debug = true }).Run(text).Computed);
        Assert.Equal("[5, 7]", host.Run(text, "other=true").Shown);
    }

    private (string Old, string New) Sides(string script, string point) => ScriptHost.Sides(script
        .Replace("SCAN", TheScan, StringComparison.Ordinal).Replace("POINT", point, StringComparison.Ordinal)
        .Replace("HERE", $"@\"{workspace.Folder}{Path.DirectorySeparatorChar}\"", StringComparison.Ordinal));
}
