using System.Diagnostics;
using System.IO.Compression;
using System.Runtime.InteropServices;
using Blond.Workbench.Scripts;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using static Blond.Workbench.Tests.NotebookText;

namespace Blond.Workbench.Tests;

/// <summary>Packages come from a folder that the test fills, and go to a cache of its own: nothing is fetched.</summary>
public sealed class PackageTests : IDisposable
{
    private readonly Workspace workspace = new();

    public PackageTests() => workspace.Write("nuget.config", """
        <configuration><packageSources><clear /><add key="local" value="feed" /></packageSources></configuration>
        """);

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void A_package_brings_what_it_needs_to_a_script_a_cell_and_the_REPL_and_its_exact_version_into_the_manifest()
    {
        var basis = Library("Local.Basis", "public static class Basis { public static int Two() => 2; }");
        Pack("Local.Basis", "1.0.0", basis);

        // On Linux the package also carries native code: the runtime's own, under another name.
        var native = OperatingSystem.IsLinux() ? Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "libSystem.Native.so") : null;
        foreach (var (version, factor) in new[] { ("1.2.3", "21"), ("1.2.4", "50") })
        {
            var code = $$"""
                public static class Tools
                {
                    public static int Answer() => System.OperatingSystem.IsLinux() && SystemNative_GetPid() != System.Environment.ProcessId ? 0 : {{factor}} * Basis.Two();
                    [System.Runtime.InteropServices.DllImport("carried")] private static extern int SystemNative_GetPid();
                }
                """;
            Pack("Local.Tools", version, Library("Local.Tools", code, basis), """<dependency id="Local.Basis" version="1.0.0" />""", native);
        }

        File.WriteAllBytes(workspace.PathOf("Plain.dll"), Library("Plain", "public static class Plain { public static int One() => 1; }"));
        workspace.Write("packages.csx", "#r \"nuget: Local.Tools, 1.2.3\"");
        workspace.Write("study.csx", "#load \"packages.csx\"\nShow(Tools.Answer());");
        workspace.Write("study.ipynb", Of(Code("#r \"nuget: Local.Tools, 1.2.4\"\n#r \"Plain.dll\"\nTools.Answer()"), Code("Basis.Two() + Plain.One()"), Code("\n#r \"nuget: local.tools, 1.2.3\"")));
        string[] Packages() => [.. workspace.Manifest("results/study")["packages"]!.AsArray().Select(package => $"{package!["name"]} {package["version"]}")];

        Assert.Equal(["100", "3"], Run("study.ipynb").Expect(2, "cell 3(2,1): error: local.tools is named already, with the version 1.2.4").Lines);
        Assert.Equal(["Local.Basis 1.0.0", "Local.Tools 1.2.4"], Packages());
        Assert.Equal(["42"], Run("study.csx").Expect(0).Lines);

        using var repl = new ChildProcess(Tool());
        repl.Type("#r \"nuget: Local.Tools\"\n#r \"nuget: Local.Tools, 1.2.4\"\n#r \"Plain.dll\"\nTools.Answer() + Plain.One()");
        Assert.Equal(["101"], repl.Finish().Expect(2, "input 1(1,1): error: A package needs its name and one exact version").Lines);

        // From the cache, which needs no restore: this configuration would fail one.
        workspace.Write("nuget.config", "broken");
        Assert.Equal(["42"], Run("study.csx").Expect(0).Lines);
        Assert.Equal(["Local.Basis 1.0.0", "Local.Tools 1.2.3"], Packages());

        File.AppendAllText(workspace.PathOf("restored/local.basis/1.0.0/lib/net10.0/Local.Basis.dll"), "changed");
        Run("study.csx").Expect(2, "packages.csx(1,1): error: The packages could not be restored");
    }

    [Fact]
    public void What_a_library_needs_from_its_folder_counts_as_the_studys_code()
    {
        Finished Scan(int value)
        {
            var inner = Library("Inner", Invariant($"public static class Inner {{ public static int Value() => {value}; }}"));
            File.WriteAllBytes(workspace.PathOf("Inner.dll"), inner);
            if (!File.Exists(workspace.PathOf("Outer.dll")))
            {
                File.WriteAllBytes(workspace.PathOf("Outer.dll"), Library("Outer", "public static class Outer { public static int Value() => Inner.Value(); }", inner));
            }

            return workspace.Run("study.csx");
        }

        workspace.Write("study.csx", "#r \"Outer.dll\"\nShow(Scan(\"s\", new[] { 1 }, n => Outer.Value())[\"result\"][0]);");
        Assert.Equal(["1"], Scan(1).Expect(0).Lines);
        Assert.Equal(["2"], Scan(2).Expect(0, "the code of Inner.Value has changed").Lines);

        Assert.Equal(["study.csx", "Outer.dll", "Inner.dll"], workspace.Manifest("results/study")["sources"]!.AsArray().Select(file => (string?)file!["path"]));
    }

    [Fact]
    public void A_package_is_known_by_its_version_and_its_own_caches_do_not_count()
    {
        const string Code = """
            public static class Tools
            {
                static int calls;
                public static int Answer() => ++calls > 0 ? FACTOR : 0;
                public static int Length(string path) => System.IO.File.ReadAllText(path).Length;
            }
            """;
        Pack("Local.Tools", "1.0.0", Library("Local.Tools", Code.Replace("FACTOR", "1", StringComparison.Ordinal)));
        Pack("Local.Tools", "2.0.0", Library("Local.Tools", Code.Replace("FACTOR", "2", StringComparison.Ordinal)));
        Finished Scan(string version) => Restoring(workspace.Tool(workspace.Write("study.csx", $$"""
            #r "nuget: Local.Tools, {{version}}"
            Show(Scan("s", new[] { 1 }, n => Tools.Answer())["result"][0]);
            Scan("file", new[] { 1 }, n => Tools.Length("study.csx"));
            """))).Run();

        Scan("1.0.0").Expect(0, "takes the points of \"file\" only if --reuse", "Tools.Length");
        Scan("1.0.0").Expect(0, "\"s\": 1 point, of which 0 computed", "\"file\": 1 point, of which 1 computed");
        Assert.Equal(["2"], Scan("2.0.0").Expect(0, "the package of Local.Tools").Lines);
    }

    [Fact]
    public void A_version_that_the_source_lacks_is_not_replaced_by_the_next()
    {
        Pack("Local.Basis", "1.0.1", [0]);
        workspace.Write("study.csx", "#r \"nuget: Local.Basis, 1.0.0\"");

        Run("study.csx").Expect(2, "study.csx(1,1): error: The packages could not be restored", "Unable to find package Local.Basis with version (= 1.0.0)");
    }

    [Theory]
    [InlineData("nuget: Local.Tools")]
    [InlineData("nuget: Local.Tools, 1.*")]
    [InlineData("nuget: Local.Tools, [1.0,2.0)")]
    [InlineData("nuget: <Local>, 1.0.0")]
    public void A_package_without_one_exact_version_is_refused(string reference)
    {
        var script = SourceFile.Read(workspace.PathOf(workspace.Write("study.csx", $"\n#r \"{reference}\"")));

        Assert.Contains("study.csx(2,1): error: A package needs its name and one exact version", Assert.Throws<CompileException>(() => ScriptCompiler.Compile(script, optimised: true)).Message);
    }

    private static byte[] Library(string name, string code, params byte[][] needed)
    {
        var references = needed.Select(image => MetadataReference.CreateFromImage(image)).Append(MetadataReference.CreateFromFile(typeof(object).Assembly.Location));
        using var image = new MemoryStream();
        Assert.Empty(CSharpCompilation.Create(name, [CSharpSyntaxTree.ParseText(code)], references, new(OutputKind.DynamicallyLinkedLibrary)).Emit(image).Diagnostics);
        return image.ToArray();
    }

    private void Pack(string name, string version, byte[] library, string dependencies = "", string? native = null)
    {
        workspace.Write($"{name}-{version}/{name}.nuspec", $"""
            <package><metadata><id>{name}</id><version>{version}</version><authors>test</authors><description>test</description>
            <dependencies>{dependencies}</dependencies></metadata></package>
            """);
        File.WriteAllBytes(workspace.PathOf(workspace.Write($"{name}-{version}/lib/net10.0/{name}.dll", "")), library);
        if (native is not null)
        {
            File.Copy(native, workspace.PathOf(workspace.Write($"{name}-{version}/runtimes/linux/native/libcarried.so", "")), overwrite: true);
        }

        ZipFile.CreateFromDirectory(workspace.PathOf($"{name}-{version}"), Path.Combine(Directory.CreateDirectory(workspace.PathOf("feed")).FullName, $"{name}.{version}.nupkg"));
    }

    private Finished Run(string study) => ChildProcess.Run(Tool(study));

    private ProcessStartInfo Tool(params string[] arguments) => Restoring(workspace.Tool([.. arguments, "--quiet"]));

    private ProcessStartInfo Restoring(ProcessStartInfo start) => start.With("NUGET_PACKAGES", workspace.PathOf("restored"));
}
