using System.Diagnostics;
using System.Text.Json.Nodes;
using Blond.Workbench.Jupyter;
using static Blond.Workbench.Tests.NotebookText;

namespace Blond.Workbench.Tests;

/// <summary>Drives the kernel with Jupyter's own programs, on loopback.</summary>
public sealed class JupyterTests : IDisposable
{
    private const string Spec = "jupyter/kernels/blond-ws/kernel.json";

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void The_kernel_is_installed_and_removed_and_a_foreign_one_is_left_alone()
    {
        Kernel("install", "--threads", "1", "--engine", "gpu").Expect(0);
        Assert.Equal(["kernel", "start", "--threads", "1", "--engine", "gpu", "{connection_file}"], JsonNode.Parse(workspace.ReadText(Spec))!["argv"]!.AsArray().TakeLast(7).Select(word => (string?)word));
        Kernel("uninstall").Expect(0);
        Assert.Empty(workspace.Entries("jupyter/kernels"));

        workspace.Write(Spec, """{ "argv": ["theirs"] }""");
        Kernel("install").Expect(2, "was not written by this tool");
        Kernel("uninstall").Expect(2, "was not written by this tool");
        Assert.Contains("theirs", workspace.ReadText(Spec));
    }

    [Theory]
    [InlineData("key", "", "anyone who reaches the ports")]
    [InlineData("ip", "", "has no \"ip\"")]
    [InlineData("signature_scheme", "hmac-md5", "only \"hmac-sha256\"")]
    [InlineData("hb_port", "any", "\"hb_port\" is not a number")]
    public void A_connection_file_that_leaves_something_open_is_refused(string key, string value, string cause)
    {
        var file = JsonNode.Parse("""
            { "transport": "tcp", "ip": "127.0.0.1", "signature_scheme": "hmac-sha256", "key": "k", "shell_port": 1, "control_port": 2, "stdin_port": 3, "iopub_port": 4, "hb_port": 5 }
            """)!;
        Assert.Equal("tcp://127.0.0.1:5", ConnectionFile.Read(workspace.PathOf(workspace.Write("good.json", file.ToJsonString()))).Address("hb"));

        file[key] = value;
        Assert.Contains(cause, Assert.Throws<InputException>(() => ConnectionFile.Read(workspace.PathOf(workspace.Write("bad.json", file.ToJsonString())))).Message);
    }

    [NeedsFact(NeedsFactAttribute.Jupyter)]
    public void Jupyter_client_executes_completes_interrupts_and_restarts()
    {
        Kernel("install").Expect(0);
        Assert.Equal("it_does_not_outlive_its_launcher", Python(Script("protocol.py")).Lines[^1]);
    }

    [NeedsFact(NeedsFactAttribute.Jupyter)]
    public void Nbconvert_runs_the_notebooks_of_the_studies_to_their_outcomes()
    {
        Kernel("install").Expect(0);
        workspace.Write("inputs/psb-impedance.txt", File.ReadAllText(Path.Combine(ExampleTests.Studies, "inputs", "psb-impedance.txt")));
        foreach (var (name, outcome) in NotebookOutcomes.All)
        {
            workspace.Write(name, File.ReadAllText(Path.Combine(ExampleTests.Studies, name)));
            Python("-m", "nbconvert", "--execute", "--to", "notebook", "--output", "executed", name);

            var outputs = Cells(workspace.ReadText("executed.ipynb")).SelectMany(cell => cell["outputs"]?.AsArray() ?? []).ToArray();
            Assert.Contains(outputs, output => Notebooks.Notebook.Text(output!["data"]?["text/html"])?.Contains("class=\"figure", StringComparison.Ordinal) == true);
            outcome(table => workspace.ReadTable($"results/{table}.parquet"));
        }
    }

    [NeedsFact(NeedsFactAttribute.Jupyter, NeedsFactAttribute.Chromium)]
    public void JupyterLab_draws_the_plots_of_an_executed_notebook_and_of_a_live_one()
    {
        Kernel("install").Expect(0);
        workspace.Run(Path.Combine(ExampleTests.Studies, "first-tour.ipynb"), "--out", "out").Expect(0);
        Python("-W", "error", "-c", "import nbformat; nbformat.validate(nbformat.read('out/executed.ipynb', nbformat.NO_CONVERT))");

        Assert.Equal(["trusted 4", "live 4"], Python(Script("lab.py"), Environment.GetEnvironmentVariable(NeedsFactAttribute.Chromium)!, "out/executed.ipynb").Lines);
    }

    private static string Script(string name) => Path.Combine(AppContext.BaseDirectory, "Jupyter", name);

    private Finished Kernel(params string[] arguments) => OwnJupyter(workspace.Tool(["kernel", .. arguments])).Run();

    private Finished Python(params string[] arguments) => OwnJupyter(workspace.Command(Environment.GetEnvironmentVariable(NeedsFactAttribute.Jupyter)!, arguments)).Run().Expect(0);

    private ProcessStartInfo OwnJupyter(ProcessStartInfo start) =>
        start.With("JUPYTER_DATA_DIR", workspace.PathOf("jupyter")).With("JUPYTER_CONFIG_DIR", workspace.PathOf("jupyter-config")).With("JUPYTER_RUNTIME_DIR", workspace.PathOf("jupyter-runtime"));
}
