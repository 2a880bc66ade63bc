using System.Diagnostics;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Blond.Workbench.Commands;

namespace Blond.Workbench.Mpi;

/// <summary>
/// This process as one rank of a job under mpirun. Rank 0 alone prints and writes, and however one rank ends, all end together.
/// </summary>
internal sealed class MpiJob
{
    private const string BalanceVariable = "BLOND_MPI_BALANCE";

    /// <summary>How long a rank that has failed waits for the others, which notice at their next exchange.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly MpiTransport transport;
    private readonly Ranks ranks;

    // Taken before the console of a rank other than 0 is silenced.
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
        var library = MpiLibrary.Load(launch, Variables.Get(MpiLibrary.Variable));
        transport = new MpiTransport(library, launch);
        var machine = Dns.GetHostName();
        ranks = new Ranks(transport, machine, balancing);
        var ranksOnSameCores = ranks.CountAlike($"{machine} {AllowedCores()}");
        Threads = Math.Max(1, Environment.ProcessorCount / ranksOnSameCores);
        if (ranks.Rank > 0)
        {
            // Printing a simulation reads its beam, which all ranks must do together. TextWriter.Null would not even format
            // the simulation, and so would leave rank 0 to read it alone.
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
            Current = new MpiJob(launch);
        }
        catch (InputException) when (!launch.Speaks)
        {
            // Another rank says why, and would be killed by the launcher if this one ended before it.
            Console.SetError(TextWriter.Null);
            Thread.Sleep(TimeSpan.FromSeconds(5));
            throw;
        }
    }

    /// <summary>
    /// Agrees with the other ranks how the job has ended, lets rank 0 tell and store that, and leaves the job. Without a job,
    /// or after the first call, it only calls <paramref name="tell"/>.
    /// </summary>
    /// <returns>
    /// The job's outcome on rank 0. The other ranks return as completed, since a launcher kills what is left when a rank fails.
    /// </returns>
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
        // Ranks.End returns once every rank has called it. It gets a thread of its own, so that the wait can be given up.
        var ending = Task.Factory.StartNew(
            () => ranks.End(Write(own)), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        var hasOwnTrouble = own.Status != StudyStatus.Completed && !IsEcho(own);
        Task.WaitAny([ending], hasOwnTrouble ? Patience : Timeout.InfiniteTimeSpan);
        if (!ending.IsCompletedSuccessfully)
        {
            return Abandon(own, tell);
        }

        try
        {
            var outcome = ranks.Rank == 0 ? Choose([.. ending.Result.Select(Read)]) : new StudyOutcome(StudyStatus.Completed);
            tell(outcome);
            return outcome;
        }
        finally
        {
            // This exchange holds the other ranks back until rank 0 has told the outcome.
            transport.Max([0]);
            transport.Finish();
        }
    }

    /// <summary>The first error that is a rank's own, named by its rank unless all had it.</summary>
    internal static StudyOutcome Choose(StudyOutcome[] outcomes)
    {
        var (rank, chosen) = outcomes.Index().MinBy(entry => Precedence(entry.Item));
        var isSharedByAll = outcomes.All(outcome => outcome.Error == chosen.Error);
        if (chosen.Error is null || IsEcho(chosen) || isSharedByAll)
        {
            return chosen;
        }

        return OnRank(chosen, rank);
    }

    /// <summary>The lower, the more an outcome says of why the job has ended.</summary>
    private static int Precedence(StudyOutcome outcome) => outcome.Status switch
    {
        StudyStatus.Completed => 3,
        _ when IsEcho(outcome) => 2,
        StudyStatus.Interrupted => 1,
        _ => 0,
    };

    /// <summary>Whether a rank ended only because another had.</summary>
    private static bool IsEcho(StudyOutcome outcome) =>
        outcome.Stack is { } stack && stack.Contains(typeof(RankEndedException).FullName!, StringComparison.Ordinal);

    private static StudyOutcome OnRank(StudyOutcome outcome, int rank) =>
        outcome with { Error = Invariant($"{outcome.Error}\nThis happened on rank {rank}.") };

    private static string Write(StudyOutcome outcome) =>
        new JsonArray((int)outcome.Status, outcome.Error, outcome.Stack).ToJsonString();

    private static StudyOutcome Read(string text)
    {
        if (JsonNode.Parse(text) is not JsonArray { Count: 3 } parts)
        {
            throw new UnreachableException();
        }

        var status = (StudyStatus)(int)parts[0]!;
        return new StudyOutcome(status, Error: (string?)parts[1], Stack: (string?)parts[2]);
    }

    private static string? AllowedCores()
    {
        if (!OperatingSystem.IsLinux())
        {
            return null;
        }

        var status = File.ReadLines("/proc/self/status");
        return status.FirstOrDefault(line => line.StartsWith("Cpus_allowed_list", StringComparison.Ordinal));
    }

    /// <summary>Ends the whole job when the other ranks do not answer, being busy with something long, or stuck.</summary>
    /// <remarks>It aborts through MPI, since under srun a mere exit of this process would leave the others running.</remarks>
    private StudyOutcome Abandon(StudyOutcome own, Action<StudyOutcome> tell)
    {
        var outcome = own.Error is null ? own : OnRank(own, ranks.Rank);
        if (ranks.Rank > 0 && outcome.Error is { } error)
        {
            errors.WriteLine(error);
            if (Folder is { } folder && Directory.Exists(folder))
            {
                var fileName = ResultsFolder.RankErrors.Replace("*", Invariant($"{ranks.Rank}"), StringComparison.Ordinal);
                var content = Encoding.UTF8.GetBytes($"{error}\n\n{outcome.Stack}\n");
                AtomicFile.Write(Path.Combine(folder, fileName), file => file.Write(content));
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
