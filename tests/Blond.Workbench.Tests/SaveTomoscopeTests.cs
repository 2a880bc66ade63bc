using static Blond.Study;

namespace Blond.Workbench.Tests;

public sealed class SaveTomoscopeTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void Recorded_profiles_come_back_from_the_file_which_a_second_run_moves_aside()
    {
        var ring = Presets.LhcInjection;
        var bunch = new Bunch { Intensity = 1e11, Macroparticles = 5000, Distribution = Distribution.BiGaussian(0.15.ns), EnergyOffset = 50.MeV };
        Table Study()
        {
            var simulation = new Simulation(ring, bunch);
            var profiles = simulation.Record(Probe.Profile, every: 30);
            simulation.Run(turns: 60);
            SaveTomoscope("bunch", profiles, ring, bunch.Intensity);
            return profiles;
        }

        var host = new ScanHost(workspace);
        host.Run(Study);
        var recorded = host.Run(Study);

        var read = Read.Profiles(workspace.PathOf("out/bunch.dat"), baseline: 0);
        Assert.Single(Directory.GetFiles(workspace.PathOf("out"), "*.dat"));
        var manifest = workspace.Manifest("out");
        Assert.Empty(manifest["figures"]!.AsArray());
        Assert.Equal("bunch.dat", (string?)manifest["tomoscope_files"]!.AsArray().Single()!["file"]);
        Assert.Equal(recorded["time", ^1], read["time", ^1], tolerance: 1e-12);

        // The file counts dt from its first sample.
        double Centre(Table profiles, long turn) => ProfileShape.Of(profiles.Where("turn", turn)).Position;
        Assert.Equal(Centre(recorded, 60) - Centre(recorded, 0), Centre(read, 60) - Centre(read, 0), tolerance: 1.ps);
    }
}
