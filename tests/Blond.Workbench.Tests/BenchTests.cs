using System.Text.Json.Nodes;
using Blond.Workbench.Benchmarks;

namespace Blond.Workbench.Tests;

/// <summary>That the workloads do the work they claim. Nothing here is judged by time.</summary>
public sealed class BenchTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    /// <summary>The moments, in ns and MeV, are those that BLonD 2.2 ends with. The tolerances cover its linear RF table, its sampled wakes and its other random numbers.</summary>
    /// <remarks>Those of lhc-impedance are BLonD's with 2048 bins for the means: on 256 its sampled wake nearly doubles the loss, which the loops turn into a drift of the bucket.</remarks>
    [LongTheory]
    [InlineData("lhc-impedance", 1.1366, 0.225510, -1.386, 102.743, 0.02, 1e-3, 1e-3)]
    [InlineData("lhc-ramp", 1.208590, 0.224695, 0.50110, 103.221, 2e-4, 2e-4, 2e-4)]
    [InlineData("psb-space-charge", 504.302, 107.275, 3.268e-4, 0.267249, 1e-3, 1e-3, 1e-3)]
    [InlineData("sps-batch", 888.8051, 518.874, 0.33254, 31.3880, 1e-6, 3e-4, 1.5e-3)]
    [InlineData("fcc-radiation", 0.895444, 0.0089263, 0.910, 118.98, 0.01, 0.01, 0.01)]
    [InlineData("small-bunch", 1.24469, 0.22402, -0.370, 103.25, 0.08, 0.06, 0.03)]
    [InlineData("match", 1.24676, 0.22239, -0.018, 100.59, 0.01, 0.01, 0.006)]
    public void A_workload_ends_with_the_moments_of_another_code(string name, double meanT, double rmsT, double meanE, double rmsE, double inMeanT, double inMeanE, double inRms)
    {
        var row = JsonNode.Parse(workspace.Run(["bench", "--case", name, "--json"]).Expect(0).Output)!;

        Assert.Equal(meanT, (double)row["mean_dt_s"]! * 1e9, inMeanT * rmsT);
        Assert.Equal(meanE, (double)row["mean_dE_eV"]! / 1e6, inMeanE * rmsE);
        Assert.Equal(rmsT, (double)row["rms_dt_s"]! * 1e9, inRms * rmsT);
        Assert.Equal(rmsE, (double)row["rms_dE_eV"]! / 1e6, inRms * rmsE);
    }

    /// <summary>The bins, and the bounds on the amplitude's error, are those of BLonD 2.2 after five turns of the same job.</summary>
    [Theory]
    [InlineData("sps-cavities", 11_840, 0.1)]
    [InlineData("lhc-cavities", 46_720, 0.0088)]
    public void A_controller_regulates_its_batch_without_allocating(string name, int bins, double error)
    {
        var row = JsonNode.Parse(workspace.Run(["bench", "--case", name, "--scale", "0.05", "--json"]).Expect(0).Output)!;

        Assert.Equal((bins, 50, 0), ((int)row["bins"]!, (int)row["turns"]!, (long)row["allocated_bytes"]!));
        Assert.InRange((double)row["largest_amplitude_error"]!, 1e-4, error);
    }

    [Fact]
    public void Json_has_a_line_for_each_case_and_no_rates_for_matching()
    {
        var rows = workspace.Run(["bench", "--case", "lhc-impedance", "--case", "match", "--threads", "2", "--scale", "0.01", "--json"]).Expect(0).Output
            .Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!.AsObject()).ToArray();

        Assert.Equal(
            "case backend threads seconds cpu_seconds particles turns particle_turns_per_s ns_per_particle_turn mean_dt_s rms_dt_s mean_dE_eV rms_dE_eV",
            string.Join(' ', rows[0].Select(pair => pair.Key)));
        Assert.Equal((2, 15), ((int)rows[0]["threads"]!, (int)rows[0]["turns"]!));
        Assert.Equal(1e9 * (double)rows[0]["seconds"]! / 15e6, (double)rows[0]["ns_per_particle_turn"]!, 1e-9);
        Assert.Equal(["match"], rows.Where(row => !row.ContainsKey("turns")).Select(row => (string?)row["case"]));
    }

    [Fact]
    public void Wide_work_is_given_as_a_multiple_of_the_plain_turn_that_comes_first()
    {
        string[] words = ["bench", "--wide", "--case", "element-noise", "--case", "read-text", "--scale", "0.01", "--json"];
        var output = workspace.Run(words).Expect(0).Output;
        var rows = output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!).ToArray();
        double Of(int row, string key) => (double)rows[row][key]!;

        // Tracking is compared particle for particle, and a call with a whole turn.
        Assert.Equal(["plain", "element-noise", "read-text"], rows.Select(row => (string?)row["case"]));
        Assert.Equal([10, 2, 10_000], new[] { Of(0, "turns"), Of(1, "turns"), Of(2, "size") });
        Assert.Equal(Of(1, "ns_per_particle_turn") / Of(0, "ns_per_particle_turn"), Of(1, "over_plain"), 1e-9);
        Assert.Equal(Of(2, "cpu_seconds") / (Of(0, "cpu_seconds") / 10), Of(2, "over_plain"), 1e-6);
    }

    /// <summary>The centroid of N random particles errs by σ/√N, which is 0.22 ns against an offset of 6.9 ps: 1% of that takes 10⁷ of them.</summary>
    [Fact]
    public void An_answer_from_random_particles_is_marked_as_extrapolated_and_the_others_are_reached()
    {
        var output = workspace.Run("bench", "--answers", "--case", "lhc-centroid", "--scale", "0.1", "--json").Expect(0).Output;
        var rows = output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!).ToArray();

        Assert.Equal(["random", "quiet", "continuum"], rows.Select(row => (string?)row["method"]));
        Assert.Equal([true, false, false], rows.Select(row => row["extrapolated_from"] is not null));
        Assert.All(rows, row => Assert.InRange((double)row["error"]!, 1e-5, 0.01));

        // Four seeds tell a variance only to a factor of about three.
        Assert.InRange((double)rows[0]["size"]!, 1e7 / 3, 3e7);
    }

    [Fact]
    public void The_first_particle_is_that_of_the_recipe()
    {
        var (x, y) = StartingBeam.UnitPoint(0);

        Assert.Equal(-0.6901095001410266, x, 1e-15);
        Assert.Equal(0.3166844087663542, y, 1e-15);
    }

    [Fact]
    public void A_larger_beam_is_the_same_bunch_in_more_macroparticles()
    {
        var output = workspace.Run("bench", "--case", "small-bunch", "--particles", "4e5", "--scale", "1e-5", "--json").Expect(0).Output;
        var row = JsonNode.Parse(output)!;

        // A binomial with exponent 1.5 has an rms of its half height over √7, and one turn hardly changes that.
        Assert.Equal(400_000, (int)row["particles"]!);
        Assert.Equal(1, (double)row["rms_dE_eV"]! / (270e6 / Math.Sqrt(7)), 0.004);
    }

    [Fact]
    public void The_check_of_an_engine_sees_wrong_times_energies_losses_and_statistics()
    {
        static EngineCheck.Outcome Track(double[] deltaT, double[] deltaE)
        {
            var bunch = new Bunch { Intensity = 0, Distribution = Distribution.Particles(deltaT, deltaE) };
            return EngineCheck.Outcome.Of(new Simulation(Presets.LhcInjection with { Apertures = [Aperture.Energy(-1.GeV, 1.GeV)] }, bunch));
        }

        var right = Track([1.1.ns, 1.2.ns, 1.4.ns, 1.3.ns], [0, 50.MeV, -20.MeV, 2.GeV]);
        var other = Track([1.1.ns, 1.2.ns, 1.5.ns, 1.3.ns], [0, 50.MeV, -20.MeV, 2.GeV]);
        var (times, energies) = (right.DeltaT, right.DeltaE);

        // Swapping two particles leaves the statistics as they were.
        EngineCheck.Outcome[] wrong =
        [
            right with { DeltaT = [times[1], times[0], .. times[2..]] },
            right with { DeltaE = [energies[1], energies[0], .. energies[2..]] },
            right with { CountedAsLost = 0 },
            right with { Statistics = other.Statistics },
        ];
        Assert.InRange(EngineCheck.Between(right, right), 0, 1e-12);
        Assert.All(wrong, outcome => Assert.InRange(EngineCheck.Between(right, outcome), 0.1, 10));
    }

    [Theory]
    [InlineData("--particles", "10", "between 1,000 and 1,000,000,000")]
    [InlineData("--case", "lhc", "lhc-ramp, lhc-impedance")]
    [InlineData("--threads", "0", "--threads 0 is not")]
    [InlineData("--scale", "-1", "--scale is -1")]
    public void Bad_options_are_refused(string option, string value, string message) =>
        workspace.Run(["bench", option, value]).Expect(2, message);
}
