using System.CommandLine;
using Blond.Workbench.Benchmarks;
using Blond.Workbench.Mpi;

namespace Blond.Workbench.Commands;

/// <summary><c>blond-ws bench</c>: times the standard workloads on this machine.</summary>
internal static class BenchCommand
{
    public static Command Create()
    {
        string[] all = [.. Workload.All.Select(workload => workload.Name), .. CavityWorkload.All.Select(workload => workload.Name)];
        var names = string.Join(", ", all);
        var cases = new Option<string[]>("--case") { Description = $"A workload to run; may be repeated. By default all of: {names}.", HelpName = "NAME" };
        var repeat = new Option<int>("--repeat") { Description = "Reports the fastest of this many runs.", HelpName = "N", DefaultValueFactory = _ => 1 };
        var scale = new Option<double>("--scale") { Description = "Multiplies the number of turns.", HelpName = "FACTOR", DefaultValueFactory = _ => 1 };
        var json = new Option<bool>("--json") { Description = "Prints one JSON object a line, with the final moments." };
        var single = new Option<bool>("--single-precision") { Description = "Tracks in 32-bit floats." };
        var command = new Command("bench", "Times the standard workloads on this machine.") { cases, ThreadsOption.Create(byDefault: "one"), EngineOption.Create(), single, repeat, scale, json };
        command.SetAction(parsed =>
        {
            string[] chosen = [.. parsed.GetValue(cases)!.Select(name => all.Contains(name) ? name : throw new InputException($"There is no workload \"{name}\". Use one of: {names}."))];
            return Run(chosen.Length > 0 ? chosen : all, parsed.GetValue(single), ThreadsOption.Read(parsed) ?? 1, parsed.GetValue(repeat), parsed.GetValue(scale), parsed.GetValue(json));
        });
        return command;
    }

    private static int Run(string[] names, bool singlePrecision, int threads, int repeats, double scale, bool json)
    {
        const double largestScale = 1000;
        Require.Positive(repeats, "--repeat");
        Require.Positive(scale, "--scale");
        if (scale > largestScale)
        {
            throw new InputException($"--scale is {Format.Plain(scale)}, which would run for hours. Give at most {Format.Plain(largestScale)}.");
        }

        var (ranks, code) = (MpiJob.Current?.Ranks, ExitCode.Done);
        using var context = (RunContext.Current with { Ranks = ranks }).Enter();
        if (ranks is not null)
        {
            Console.Out.WriteLine(RankChecks.Messages(ranks, json));
        }

        if (!json)
        {
            Console.Out.WriteLine($"{(RunContext.Current.Engine ?? Engine.Cpu).Create(threads, singlePrecision).Name}, {Format.Count(threads, "thread")}\n{Timing.Header}");
        }

        foreach (var name in names)
        {
            if (CavityWorkload.All.FirstOrDefault(candidate => candidate.Name == name)?.Fastest(repeats, scale) is { } cavities)
            {
                Console.Out.WriteLine(json ? cavities.ToJson() : cavities.ToString());
                continue;
            }

            var workload = Workload.All.Single(candidate => candidate.Name == name);
            workload = singlePrecision ? workload.InSinglePrecision() : workload;
            var timing = Timing.Fastest(workload, threads, repeats, scale) with
            {
                SameBits = ranks is null || RunContext.Current.Engine is not null ? null : RankChecks.GiveSameBits(ranks, workload, threads),
                Check = EngineCheck.Of(workload, threads),
            };
            Console.Out.WriteLine(json ? timing.ToJson() : timing.ToString());
            code = timing.SameBits == false || timing.Check?.Passed == false ? ExitCode.Failed : code;
        }

        return code;
    }
}
