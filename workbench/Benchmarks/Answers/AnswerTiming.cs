using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Blond.Workbench.Benchmarks;

/// <summary>How long one method takes to answer a <see cref="Question"/> to its accuracy, matching included.</summary>
/// <param name="Question">What was asked.</param>
/// <param name="Method">"random", "quiet" or "continuum".</param>
/// <param name="Size">The macroparticles, or the cells per σ.</param>
/// <param name="Error">As a share.</param>
/// <param name="Seconds">On the clock, or of the processor for one thread.</param>
internal sealed record AnswerTiming(Question Question, string Method, double Size, double Error, double Seconds)
{
    private const int TurnsBetweenRows = 10;
    private const int ReferenceCells = 20;
    private const long FewestParticles = 1024;

    /// <summary>More macroparticles than this are not tracked, and their time is extrapolated.</summary>
    private const long MostParticles = 131_072;

    private static readonly int[] Cells = [4, 6, 8, 12];

    public static string Header => $"{"case",-14}{"accuracy",9}  {"method",-11}{"size",22}{"error",10}{"seconds",10}{"speed-up",10}";

    /// <summary>The largest run that was made, if this one is extrapolated from it.</summary>
    public AnswerTiming? Basis { get; private init; }

    /// <summary>Random particles, quiet particles and the continuum, in this order.</summary>
    public static IEnumerable<AnswerTiming> Of(Question question, BenchSettings settings)
    {
        question = question with { Turns = (int)Math.Ceiling(settings.Scale * question.Turns) };
        var continuum = Engine.Continuum with { Threads = settings.Threads };
        var reference = Track(question, question.Bunch, continuum with { CellsPerSigma = ReferenceCells }, seed: 0).Statistics;

        AnswerTiming Try(string method, double size, Bunch bunch, Engine engine)
        {
            var seeds = Enumerable.Range(1, Math.Max(question.Seeds, settings.Repeats));
            var runs = seeds.Select(seed => Track(question, bunch, engine, seed)).ToArray();
            var error = Math.Sqrt(runs.Average(run => Math.Pow(question.Error(run.Statistics, reference), 2)));
            return new AnswerTiming(question, method, size, error, runs.Min(run => run.Seconds));
        }

        IEnumerable<AnswerTiming> WithParticles(bool isQuiet)
        {
            for (var count = FewestParticles; count <= MostParticles; count *= 2)
            {
                var bunch = question.Bunch with { Macroparticles = count, QuietStart = isQuiet };
                yield return Try(isQuiet ? "quiet" : "random", count, bunch, Engine.Cpu with { Threads = settings.Threads });
            }
        }

        yield return FirstGoodEnough(WithParticles(isQuiet: false)).Extrapolated();
        yield return FirstGoodEnough(WithParticles(isQuiet: true)).Extrapolated();
        yield return FirstGoodEnough(Cells.Select(cells => Try("continuum", cells, question.Bunch, continuum with { CellsPerSigma = cells })));
    }

    public string ToLine(AnswerTiming random)
    {
        var size = Method == "continuum" ? Invariant($"{Size} cells per σ") : Invariant($"{Size:N0} particles");
        var line = Invariant($"{Question.Name,-14}{100 * Question.Accuracy,8:G2}%  {Method,-11}{size,22}{100 * Error,9:G2}%") +
            Invariant($"{Seconds,10:F3}{random.Seconds / Seconds,10:N1}");
        return Basis is null ? line : line + Invariant($"  extrapolated from {Basis.Size:N0} particles, which err by {100 * Basis.Error:G2}%");
    }

    public string ToJson() => new JsonObject
    {
        ["case"] = Question.Name,
        ["accuracy"] = Question.Accuracy,
        ["method"] = Method,
        ["size"] = Size,
        ["error"] = Error,
        ["seconds"] = Seconds,
        ["extrapolated_from"] = Basis?.Size,
    }.ToJsonString();

    /// <summary>The first try that is accurate enough, or else the last.</summary>
    private static AnswerTiming FirstGoodEnough(IEnumerable<AnswerTiming> tries)
    {
        AnswerTiming? latest = null;
        foreach (var attempt in tries)
        {
            latest = attempt;
            if (attempt.Error <= attempt.Question.Accuracy)
            {
                break;
            }
        }

        return latest!;
    }

    private static (Table Statistics, double Seconds) Track(Question question, Bunch bunch, Engine engine, long seed)
    {
        var cpuStart = Environment.CpuUsage.TotalTime;
        var start = Stopwatch.GetTimestamp();
        var simulation = new Simulation(question.Ring, bunch, new SimulationOptions { Engine = engine, Seed = seed });
        var statistics = simulation.Record(Probe.Statistics, TurnsBetweenRows);
        simulation.Run(question.Turns);
        var time = Timing.IsOneCpuThread(engine.Threads!.Value) ? Environment.CpuUsage.TotalTime - cpuStart : Stopwatch.GetElapsedTime(start);
        return (statistics, time.TotalSeconds);
    }

    /// <summary>This run if it is accurate enough; otherwise one with as many more particles as that takes, at the same cost for each.</summary>
    private AnswerTiming Extrapolated()
    {
        var factor = Math.Pow(Error / Question.Accuracy, 1 / Question.Order);
        if (factor > 1)
        {
            return this with { Size = Math.Round(factor * Size), Error = Question.Accuracy, Seconds = factor * Seconds, Basis = this };
        }

        return this;
    }
}
