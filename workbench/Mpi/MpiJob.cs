using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using Blond.Workbench.Commands;

namespace Blond.Workbench.Mpi;

/// <summary>This process as one rank of a job under mpirun. Rank 0 alone prints and writes, and however one rank ends, all end together.</summary>
internal sealed class MpiJob
{
    private const string BalanceVariable = "BLOND_MPI_BALANCE";

    /// <summary>How long a rank that has failed waits for the others, which notice at their next exchange.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly MpiTransport transport;
    private readonly Ranks ranks;
    private readonly TextWriter errors = Console.Error;
    private bool isEnded;

    private MpiJob(Launch launch)
    {
        var balancing = Environment.GetEnvironmentVariable(BalanceVariable) switch
        {
            null or "" or "on" => Balancing.On,
            "off" => Balancing.Off,
            "forced" => Balancing.Forced,
            var other => throw new InputException($"{BalanceVariable} is \"{other}\". Use on, off or forced."),
        };
        transport = new(MpiLibrary.Load(launch, Variables.Get(MpiLibrary.Variable)), launch);
        ranks = new(transport, System.Net.Dns.GetHostName(), balancing);
        Threads = Math.Max(1, Environment.ProcessorCount / ranks.CountAlike($"{System.Net.Dns.GetHostName()} {AllowedCores()}"));
        if (ranks.Rank > 0)
        {
            // Not TextWriter.Null, which would not even format a simulation that rank 0 reads in order to print it.
            Console.SetOut(new StreamWriter(Stream.Null));
            Console.SetError(new StreamWriter(Stream.Null));
        }
    }

    /// <summary>Null for a process that runs alone.</summary>
    public static MpiJob? Current { get; private set; }

    public Ranks Ranks => ranks;

    /// <summary>This rank's part of the cores that it may use.</summary>
    public int Threads { get; }

    /// <summary>Where a rank stores its error if rank 0 cannot be told.</summary>
    public string? Folder { get; set; }

    /// <summary>A line on what the ranks have done, for the end of a run.</summary>
    public string Summary => $"Ran as {ranks}; balancing moved {Format.Count(ranks.Moved, "macroparticle")}.";

    /// <summary>Joins the job, if a launcher has started one.</summary>
    /// <exception cref="InputException">There is no library that works with the launcher.</exception>
    public static void Join()
    {
        if (Launch.Of(Environment.GetEnvironmentVariable) is not { } launch)
        {
            return;
        }

        // Open MPI gives each rank a terminal, to which the runtime would send control codes that end up in the job's output.
        Environment.SetEnvironmentVariable("TERM", "dumb");
        try
        {
            Current = new(launch);
        }
        catch (InputException) when (!launch.IsFirstOnMachine)
        {
            // The first rank of the machine says why, and would be killed by the launcher if this one ended before it.
            Console.SetError(TextWriter.Null);
            Thread.Sleep(TimeSpan.FromSeconds(5));
            throw;
        }
    }

    /// <summary>Agrees with the other ranks how the job has ended, lets rank 0 tell and store that, and leaves the job. Without a job, or after the first call, it only tells.</summary>
    /// <returns>The job's outcome on rank 0. The others return as completed, since a launcher kills what is left when a rank fails.</returns>
    public static StudyOutcome End(StudyOutcome own, Action<StudyOutcome> tell)
    {
        if (Current is { } job && !Interlocked.Exchange(ref job.isEnded, true))
        {
            return job.Leave(own, tell);
        }

        tell(own);
        return own;
    }

    private StudyOutcome Leave(StudyOutcome own, Action<StudyOutcome> tell)
    {
        var ending = Task.Factory.StartNew(() => ranks.End(Write(own)), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        Task.WaitAny([ending], own.Status == StudyStatus.Completed || IsEcho(own) ? Timeout.InfiniteTimeSpan : Patience);
        if (!ending.IsCompletedSuccessfully)
        {
            return Abandon(own, tell);
        }

        try
        {
            var outcome = ranks.Rank == 0 ? Choose([.. ending.Result.Select(Read)]) : new(StudyStatus.Completed);
            tell(outcome);
            return outcome;
        }
        finally
        {
            transport.Max([0]);
            transport.Finish();
        }
    }

    /// <summary>The first error that is a rank's own, named by its rank unless all had it.</summary>
    internal static StudyOutcome Choose(StudyOutcome[] outcomes)
    {
        var (rank, chosen) = outcomes.Index().MinBy(entry => entry.Item.Status switch
        {
            StudyStatus.Completed => 3,
            _ when IsEcho(entry.Item) => 2,
            StudyStatus.Interrupted => 1,
            _ => 0,
        });
        return chosen.Error is null || IsEcho(chosen) || outcomes.All(outcome => outcome.Error == chosen.Error) ? chosen : OnRank(chosen, rank);
    }

    /// <summary>Whether a rank ended only because another had.</summary>
    private static bool IsEcho(StudyOutcome outcome) => outcome.Stack?.Contains(typeof(RankEndedException).FullName!, StringComparison.Ordinal) == true;

    private static StudyOutcome OnRank(StudyOutcome outcome, int rank) => outcome with { Error = Invariant($"{outcome.Error}\nThis happened on rank {rank}.") };

    private static string Write(StudyOutcome outcome) => new JsonArray((int)outcome.Status, outcome.Error, outcome.Stack).ToJsonString();

    private static StudyOutcome Read(string text) => JsonNode.Parse(text) is JsonArray { Count: 3 } parts ? new((StudyStatus)(int)parts[0]!, (string?)parts[1], (string?)parts[2]) : throw new UnreachableException();

    private static string? AllowedCores() =>
        OperatingSystem.IsLinux() ? File.ReadLines("/proc/self/status").FirstOrDefault(line => line.StartsWith("Cpus_allowed_list", StringComparison.Ordinal)) : null;

    /// <summary>The others are busy with something long, or stuck. This ends them and this process, which a mere exit does not under srun.</summary>
    private StudyOutcome Abandon(StudyOutcome own, Action<StudyOutcome> tell)
    {
        var outcome = own.Error is null ? own : OnRank(own, ranks.Rank);
        if (ranks.Rank > 0 && outcome.Error is { } error)
        {
            errors.WriteLine(error);
            if (Folder is { } folder && Directory.Exists(folder))
            {
                AtomicFile.Write(Path.Combine(folder, ResultsFolder.RankErrors.Replace("*", Invariant($"{ranks.Rank}"), StringComparison.Ordinal)), file => file.Write(Encoding.UTF8.GetBytes($"{error}\n\n{outcome.Stack}\n")));
            }
        }
        else if (ranks.Rank > 0)
        {
            // Rank 0 has had the same signal, and is writing its results.
            Thread.Sleep(Patience);
        }

        try
        {
            tell(outcome);
        }
        finally
        {
            transport.Abort(ExitCode.Of(outcome.Status));
        }

        return outcome;
    }
}
