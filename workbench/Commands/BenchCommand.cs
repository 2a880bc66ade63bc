using System.CommandLine;
using Blond.Workbench.Benchmarks;
using Blond.Workbench.Mpi;

namespace Blond.Workbench.Commands;

/// <summary><c>blond-ws bench</c>: times the standard workloads on this machine.</summary>
internal static class BenchCommand
{
    private const double LargestScale = 1000;
    private const int FewestParticles = 1000;
    private const int MostParticles = 1_000_000_000;

    public static Command Create()
    {
        string[] allNames =
        [
            .. Workload.All.Select(workload => workload.Name),
            .. CavityWorkload.All.Select(workload => workload.Name),
        ];
        string[] wideNames = [.. WideWorkload.All.Select(workload => workload.Name)];
        var wide = new Option<bool>("--wide")
        {
            Description = "Times other kinds of work instead, each as a multiple of a plain turn: " + string.Join(", ", wideNames) + ".",
        };
        string[] questions = [.. Question.All.Select(question => question.Name)];
        var answers = new Option<bool>("--answers")
        {
            Description = "Times how soon random particles, quiet ones and the continuum engine reach a stated accuracy: " +
                string.Join(", ", questions) + ".",
        };
        var cases = new Option<string[]>("--case")
        {
            Description = $"A workload to run; may be repeated. By default all of: {string.Join(", ", allNames)}.",
            HelpName = "NAME",
        };
        var repeat = new Option<int>("--repeat")
        {
            Description = "Reports the fastest of this many runs.",
            HelpName = "N",
            DefaultValueFactory = _ => 1,
        };
        var scale = new Option<double>("--scale")
        {
            Description = "Multiplies the number of turns, or with --wide the size of a call.",
            HelpName = "FACTOR",
            DefaultValueFactory = _ => 1,
        };
        var particles = new Option<double?>("--particles")
        {
            Description = "The macroparticles of the whole beam, such as 1e8, in place of each workload's own number.",
            HelpName = "N",
        };
        var json = new Option<bool>("--json") { Description = "Prints one JSON object a line, with the final moments." };
        var single = new Option<bool>("--single-precision") { Description = "Tracks in 32-bit floats." };
        var command = new Command("bench", "Times the standard workloads on this machine.")
        {
            wide, answers, cases, ThreadsOption.Create(byDefault: "one"), EngineOption.Create(), single, repeat, scale, particles, json,
        };
        command.SetAction(parsed =>
        {
            var isWide = parsed.GetValue(wide);
            var isAnswers = parsed.GetValue(answers);
            var names = Choose(parsed.GetValue(cases)!, isAnswers ? questions : isWide ? wideNames : allNames);
            var settings = new BenchSettings(
                Threads: AddressSpace.ThreadsThatFit(ThreadsOption.Read(parsed) ?? 1),
                SinglePrecision: parsed.GetValue(single),
                Repeats: parsed.GetValue(repeat),
                Scale: parsed.GetValue(scale));
            var count = ReadParticles(parsed.GetValue(particles));
            RequireFit(settings, isWide, count);
            if (isAnswers)
            {
                var hasOtherChoice = isWide || count is not null || settings.SinglePrecision || EngineOption.Given(parsed) is not null;
                return hasOtherChoice
                    ? throw new InputException("--answers chooses its own engines and particles. " +
                        "Leave out --wide, --particles, --single-precision and --engine.")
                    : RunAnswers(names, settings, parsed.GetValue(json));
            }

            using var context = (RunContext.Current with { Ranks = MpiJob.Current?.Ranks }).Enter();
            return isWide ? RunWide(names, settings, parsed.GetValue(json)) : Run(names, settings, count, parsed.GetValue(json));
        });
        return command;
    }

    private static string[] Choose(string[] given, string[] allNames)
    {
        foreach (var name in given)
        {
            if (!allNames.Contains(name))
            {
                throw new InputException($"There is no workload \"{name}\". Use one of: {string.Join(", ", allNames)}.");
            }
        }

        return given.Length > 0 ? given : allNames;
    }

    private static int? ReadParticles(double? given) => given switch
    {
        null => null,
        >= FewestParticles and <= MostParticles => (int)given,
        _ => throw new InputException(
            Invariant($"--particles is {Format.Plain(given.Value)}. Give between {FewestParticles:N0} and {MostParticles:N0}.")),
    };

    private static void RequireFit(BenchSettings settings, bool isWide, int? particles)
    {
        Require.Positive(settings.Repeats, "--repeat");
        Require.Positive(settings.Scale, "--scale");
        if (settings.Scale > LargestScale)
        {
            throw new InputException(
                $"--scale is {Format.Plain(settings.Scale)}, which would run for hours. Give at most {Format.Plain(LargestScale)}.");
        }

        if (isWide && particles is not null)
        {
            throw new InputException("The workloads of --wide have their own numbers of particles. Leave out --particles.");
        }
    }

    private static void PrintHeader(BenchSettings settings, string columns)
    {
        var engine = RunContext.Current.Engine ?? Engine.Cpu;
        var engineName = engine.Create(settings.Threads, settings.SinglePrecision).Name;
        Console.Out.WriteLine($"{engineName}, {Format.Count(settings.Threads, "thread")}\n{columns}");
    }

    private static int RunAnswers(string[] names, BenchSettings settings, bool json)
    {
        if (!json)
        {
            PrintHeader(settings, AnswerTiming.Header);
        }

        foreach (var question in Question.All.Where(question => names.Contains(question.Name)))
        {
            AnswerTiming? random = null;
            foreach (var timing in AnswerTiming.Of(question, settings))
            {
                random ??= timing;
                Console.Out.WriteLine(json ? timing.ToJson() : timing.ToLine(random));
            }
        }

        return ExitCode.Done;
    }

    private static int RunWide(string[] names, BenchSettings settings, bool json)
    {
        if (!json)
        {
            PrintHeader(settings, WideTiming.Header);
        }

        // Calls without a simulation, such as a fit, take their threads from the context too.
        using var context = (RunContext.Current with { Threads = settings.Threads }).Enter();

        // Every other line is compared with the plain turn, so that comes first, whether it is named or not.
        WideTiming? plain = null;
        foreach (var name in names.Prepend(WideWorkload.Plain.Name).Distinct())
        {
            var timing = WideTiming.Fastest(WideWorkload.All.Single(workload => workload.Name == name), settings);
            plain ??= timing;
            Console.Out.WriteLine(json ? timing.ToJson(plain) : timing.ToLine(plain));
        }

        return ExitCode.Done;
    }

    private static int Run(string[] names, BenchSettings settings, int? particles, bool json)
    {
        var (threads, singlePrecision, repeats, scale) = settings;
        var ranks = MpiJob.Current?.Ranks;
        if (ranks is not null)
        {
            Console.Out.WriteLine(RankChecks.Messages(ranks, json));
        }

        if (!json)
        {
            PrintHeader(settings, Timing.Header);
        }

        var exitCode = ExitCode.Done;
        foreach (var name in names)
        {
            if (CavityWorkload.All.FirstOrDefault(candidate => candidate.Name == name) is { } cavities)
            {
                var cavityTiming = cavities.Fastest(repeats, scale);
                Console.Out.WriteLine(json ? cavityTiming.ToJson() : cavityTiming.ToString());
                continue;
            }

            var workload = Workload.All.Single(candidate => candidate.Name == name);
            workload = workload with { SinglePrecision = singlePrecision, Particles = particles ?? workload.Particles };
            var timing = Timing.Fastest(workload, threads, repeats, scale);
            if (ranks is not null && RunContext.Current.Engine is null)
            {
                timing = timing with { SameBits = RankChecks.GiveSameBits(ranks, workload, threads) };
            }

            timing = timing with { Check = EngineCheck.Of(workload, threads) };
            Console.Out.WriteLine(json ? timing.ToJson() : timing.ToString());
            if (timing.SameBits == false || timing.Check?.Passed == false)
            {
                exitCode = ExitCode.Failed;
            }
        }

        return exitCode;
    }
}
