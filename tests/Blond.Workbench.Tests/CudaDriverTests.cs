using System.Diagnostics;
using System.Globalization;

namespace Blond.Workbench.Tests;

/// <summary>What the tool asks of NVIDIA's driver, and makes of its refusals. The stand-in for the driver runs no kernel.</summary>
public sealed class CudaDriverTests(Workspace workspace) : IClassFixture<Workspace>
{
    private const string Compiler = NeedsFactAttribute.CCompiler;
    private const int Bins = 5000;

    private string Study => workspace.Write("cards.csx", $$"""
        var ring = Presets.LhcInjection.WithImpedances(new Resonator(40.kOhm, 2.GHz, 1));
        var bunch = new Bunch { Intensity = 1e11, Macroparticles = 1000, Distribution = Distribution.BiGaussian(0.2.ns) };

        // Each point waits for another, so that both workers get some.
        Scan("cards", new[] { 1, 2, 3, 4 }, point =>
        {
            Pair.Meeting.SignalAndWait(Param("patience", 0));
            new Simulation(ring, bunch, new() { Grid = Grid.Uniform(0, 2.5.ns, {{Bins}}) }).Run(20);
            return new { twice = 2 * point };
        });

        // A longer study would come to free the memory of these simulations too.
        GC.Collect();
        GC.WaitForPendingFinalizers();

        static class Pair
        {
            public static readonly System.Threading.Barrier Meeting = new(2);
        }
        """);

    [NeedsFact(Compiler)]
    public void The_points_of_a_scan_have_a_stream_each_on_all_cards_and_a_turn_takes_four_calls()
    {
        Tool("calls", Study, "--engine", "gpu", "--threads", "2", "--set", "patience=60000", "--out", "cards").With("CARDS", "2").Run().Expect(0);

        var calls = File.ReadLines(workspace.PathOf("calls")).Select(Call.Parse).ToArray();
        var streams = calls.Where(call => call.Stream != 0).GroupBy(call => call.Stream).ToArray();
        Assert.Equal([0, 0, 1, 1], streams.Select(stream => stream.First().Card).Order());
        Assert.DoesNotContain(calls, call => call is { Stream: 0, Name: "launch" or "wait" or "other-copy" });
        foreach (var stream in streams)
        {
            // A card has one worker, so all its calls from the second to the last upload of a kick belong to whole turns.
            var onCard = calls.Where(call => call.Card == stream.First().Card).ToList();
            var kicks = onCard.Index().Where(entry => entry.Item.Stream == stream.Key && entry.Item is { Name: "pinned-upload", Bytes: > 8 * Bins });
            int[] starts = [.. kicks.Select(entry => entry.Index)];
            Assert.Equal(20, starts.Length);
            foreach (var turn in onCard[starts[1]..starts[^1]].Chunk(4))
            {
                Assert.Equal(["pinned-upload", "launch", "pinned-download", "wait"], turn.Select(call => call.Name));

                // The rest describes the pass, and counts the losses.
                Assert.InRange(turn[0].Bytes, 8 * Bins, 8 * Bins + 2000);
                Assert.Equal(8 * Bins + 16, turn[2].Bytes);
            }
        }
    }

    [NeedsFact(Compiler)]
    public void A_driver_that_does_not_start_or_is_too_old_or_shows_no_card_is_named_as_the_cause()
    {
        var mismatch = Tool("unused", Study, "--engine", "gpu", "--out", "none").With("INIT_ERROR", "803").Run();
        mismatch.Expect(2, "does not start: the stand-in's own words (CUDA error 803)", "kernel module");
        Assert.DoesNotContain("Install NVIDIA's driver", mismatch.Errors, StringComparison.Ordinal);

        var hidden = Tool("unused", "devices").With("INIT_ERROR", "100").Run().Expect(0);
        Assert.Contains("CUDA_VISIBLE_DEVICES", hidden.Output, StringComparison.Ordinal);

        var cramped = Tool("unused", "devices").With("INIT_ERROR", "2").Run().Expect(0);
        Assert.Contains("ulimit -v", cramped.Output, StringComparison.Ordinal);

        var old = Tool("unused", "devices").With("DRIVER_VERSION", "8000").Run().Expect(0);
        Assert.Contains("its driver is for CUDA 8.0, and needs an update", old.Output, StringComparison.Ordinal);
    }

    [NeedsFact(Compiler)]
    public void A_broken_card_or_a_refused_kernel_or_allocation_gives_the_drivers_words_and_its_points_are_tried_again()
    {
        ProcessStartInfo Scan() => Tool("refused-calls", Study, "--engine", "gpu", "--threads", "1", "--out", "refused");

        Scan().With("RUN_ERROR", "214").Run().Expect(1, "the stand-in's own words", "4 failed");

        // The same scan, whose failed points are stored by now.
        Scan().With("LOAD_ERROR", "218").Run()
            .Expect(1, "cannot load the tracking kernels: the stand-in's own words (CUDA_ERROR_INVALID_PTX)", "line 7: the stand-in's log");
        Scan().With("ALLOC_ERROR", "2").Run().Expect(1, "The macroparticles need another", "CUDA_ERROR_OUT_OF_MEMORY");
    }

    /// <summary>The tool with the stand-in as its only driver, which lists its calls in a file.</summary>
    private ProcessStartInfo Tool(string list, params string[] arguments)
    {
        var library = workspace.PathOf("libcuda.so.1");
        if (!File.Exists(library))
        {
            var source = Path.Combine(AppContext.BaseDirectory, "Support", "cuda-driver.c");
            workspace.Command(Environment.GetEnvironmentVariable(Compiler)!, "-shared", "-fPIC", source, "-o", library).Run().Expect(0);

            // This name is looked for first, and a machine with NVIDIA's toolkit has a real library under it.
            File.CreateSymbolicLink(workspace.PathOf("libcuda.so"), library);
        }

        return workspace.Tool(arguments)
            .With("LD_LIBRARY_PATH", workspace.Folder)
            .With("OCL_ICD_VENDORS", workspace.Folder)
            .With(NeedsFactAttribute.Gpu, "")
            .With("CALLS", workspace.PathOf(list));
    }

    private sealed record Call(int Card, int Stream, string Name, int Bytes)
    {
        public static Call Parse(string line)
        {
            var words = line.Split(' ');
            int Number(int place) => int.Parse(words[place], CultureInfo.InvariantCulture);
            return new Call(Number(0), Number(1), words[2], Number(3));
        }
    }
}
