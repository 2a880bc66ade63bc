using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Blond.Workbench.Benchmarks;

/// <summary>
/// What <c>bench</c> adds under mpirun: the cost of the messages, and whether the ranks give the bits of one process.
/// </summary>
internal static class RankChecks
{
    private const int Repeats = 101;
    private const int TurnsCompared = 10;

    // A turn sums one 64-bit word for each bin. With no words, only the meeting of the ranks is timed.
    private static readonly int[] WordCounts = [0, 256, 23_040, 180_000];

    /// <summary>A line with the median time that the ranks take to meet and to sum each number of words.</summary>
    public static string Messages(Ranks ranks, bool json)
    {
        double[] seconds = [.. WordCounts.Select(words => MedianSeconds(ranks, new long[words]))];
        if (json)
        {
            var row = new JsonObject
            {
                ["case"] = "messages",
                ["ranks"] = ranks.Count,
                ["words"] = new JsonArray([.. WordCounts]),
                ["seconds"] = new JsonArray([.. seconds]),
            };
            return row.ToJsonString();
        }

        var phrases = seconds.Zip(WordCounts, (time, words) => $"{Format.Quantity(time, "s", 2)} for {Format.Count(words, "bin")}");
        return $"{ranks}. A sum over them takes {string.Join(", ", phrases)}.";
    }

    /// <summary>The macroparticles that each rank holds now; null for a simulation that is not shared among ranks.</summary>
    public static long[]? Shares(Simulation simulation)
    {
        if (simulation.Beam.Engine is not { Ranks: { } ranks, Local: LocalEngine local })
        {
            return null;
        }

        var held = local.Map.PartsOf(local.Held).Sum(part => part.Count);
        return ranks.Gather([held]);
    }

    /// <summary>Whether every particle ends a few turns with the bits that it has in one process.</summary>
    public static bool GiveSameBits(Ranks ranks, Workload workload, int threads)
    {
        var setup = workload.Describe(TurnsCompared);
        var shared = FinalCoordinates(setup, threads, ranks);

        // Only rank 0 tracks the beam once more by itself, and the others take its answer.
        var areSame = ranks.Rank > 0 || shared.AsSpan().SequenceEqual(FinalCoordinates(setup, threads, ranks: null));
        return ranks.Gather([areSame])[0];
    }

    private static double[] FinalCoordinates(Setup setup, int threads, IRanks? ranks)
    {
        using var context = (RunContext.Current with { Ranks = ranks }).Enter();
        var options = setup.Options with { Engine = Engine.Cpu with { Threads = threads } };
        var simulation = new Simulation(setup.Ring, setup.Bunches, options);
        simulation.Run(TurnsCompared);
        return [.. simulation.Beam.DeltaT, .. simulation.Beam.DeltaE];
    }

    private static double MedianSeconds(Ranks ranks, long[] words)
    {
        var seconds = new double[Repeats];
        for (var repeat = 0; repeat < Repeats; repeat++)
        {
            var start = Stopwatch.GetTimestamp();
            using (var meeting = ranks.Meet(Errand.Sum))
            {
                if (words.Length > 0)
                {
                    meeting.Transport.Sum(words);
                }
            }

            seconds[repeat] = (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;
        }

        Array.Sort(seconds);
        return seconds[Repeats / 2];
    }
}
