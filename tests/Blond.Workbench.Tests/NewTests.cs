using Blond.Workbench.Notebooks;
using Blond.Workbench.Templates;

namespace Blond.Workbench.Tests;

/// <summary>Each template runs, scaled down, and shows what its text says.</summary>
public sealed class NewTests(Workspace workspace) : IClassFixture<Workspace>
{
    public static TheoryData<string> Templates => [.. Template.Names];

    [Fact]
    public void The_default_template_accelerates_a_bunch_that_keeps_its_emittance()
    {
        Assert.Contains("blond-ws \"new ramp/ramp.csx\"", workspace.Run("new", "new ramp/ramp").Expect(0).Output, StringComparison.Ordinal);
        var statistics = Run("new ramp/ramp.csx", "ramp/statistics", "particles=2000");

        // The action is an adiabatic invariant. The rms emittance is not quite that, in a bucket that changes its shape.
        Assert.InRange(statistics["emittance_rms"][^1] / statistics["emittance_rms"][0], 0.98, 1.02);
        Assert.InRange(statistics["time"][^1], 0.99, 1);
    }

    [LongFact]
    public void The_impedance_template_swings_as_the_mode_solver_says()
    {
        workspace.Run("new", "mode.csx", "--template", "impedance").Expect(0);
        var statistics = Run("mode.csx", "mode/statistics", "particles=16384");

        // The offset of 1° is 6.9 ps, and the mode keeps a third of it. A tenth of that third is a phase error of 0.1 rad after 48 periods.
        Assert.All(statistics["mean_dt"].Zip(statistics["theory"]), centroid => Assert.Equal(centroid.Second, centroid.First, 0.23e-12));
        Assert.InRange(statistics["mean_dt"][^100..].Max() - statistics["mean_dt"][^100..].Min(), 3e-12, 8e-12);
    }

    [LongFact]
    public void The_scan_template_tracks_the_growth_rates_of_the_theory()
    {
        workspace.Run("new", "robinson", "--template", "scan").Expect(0);
        var rates = Run("robinson.csx", "robinson/rates", "particles=1000", "points=2");

        // So few particles sample the bunch's length to 2%.
        Assert.Equal(4, rates.RowCount);
        Assert.All(rates["tracked"].Zip(rates["theory"]), rate => Assert.InRange(rate.First / rate.Second, 0.95, 1.05));
    }

    [LongFact]
    public void The_electron_template_as_a_notebook_damps_to_the_natural_energy_spread()
    {
        workspace.Run("new", "light", "--template", "Electrons", "--notebook").Expect(0);
        var statistics = Run("light.ipynb", "light/statistics", "particles=2000");

        // σ_E = Eγ √(C_q/(jρ)) with j = 2 + α0 C/(2πρ). The spread of 2000 particles scatters by 1.6%.
        var natural = 3e9 * (3e9 / 0.51099895e6) * Math.Sqrt(3.8319e-13 / ((2 + 3e-4 * 528 / (Math.Tau * 10)) * 10));
        Assert.InRange(statistics["sigma_dE"][^1] / natural, 0.95, 1.05);
        Assert.Contains("<code>Distribution.Haissinski</code>", workspace.ReadText("results/light/report.html"), StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Templates))]
    public void A_notebook_has_the_code_of_its_script_between_cells_of_text(string name)
    {
        var template = Template.Named(name);
        var cells = Notebook.Read(SourceFile.Read(workspace.PathOf(workspace.Write($"{name}.ipynb", template.Notebook())))).Cells;

        Assert.Equal(
            template.Script.Split('\n').Where(line => line.Length > 0 && !line.StartsWith("//", StringComparison.Ordinal)),
            cells.Where(cell => cell.IsCode).SelectMany(cell => cell.Source.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        Assert.InRange(cells.Count, 6, 10);
        Assert.All(cells, cell => Assert.Equal(cell.Number % 2 == 0, cell.IsCode));
    }

    [Theory]
    [InlineData("", "has no name")]
    [InlineData("folder/", "has no name")]
    [InlineData("mine", "mine.csx exists already")]
    [InlineData("mine.csx/below", "cannot be written")]
    [InlineData("other --template muons", "acceleration, impedance, scan, electrons")]
    [InlineData("other.csx --notebook", "names a script")]
    [InlineData("other.dib", ".ipynb")]
    public void A_refusal_leaves_the_folder_as_it_was(string arguments, string message)
    {
        workspace.Write("mine.csx", "my work");
        var before = workspace.Entries("");

        workspace.Run(["new", .. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)]).Expect(2, message);
        Assert.Equal(before, workspace.Entries(""));
        Assert.Equal("my work", workspace.ReadText("mine.csx"));
    }

    private Table Run(string study, string table, params string[] settings)
    {
        workspace.Run([study, .. settings.SelectMany(setting => new[] { "--set", setting })]).Expect(0);
        return workspace.ReadTable($"results/{table}.parquet");
    }
}
