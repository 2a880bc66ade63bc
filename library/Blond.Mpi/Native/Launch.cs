using System.Globalization;

namespace Blond;

/// <summary>What the launcher has told this process through its environment.</summary>
/// <param name="Launcher">For messages.</param>
/// <param name="Count">How many processes it started; null if only the MPI library can tell.</param>
/// <param name="Rank">This process's number, if the launcher gave no count.</param>
/// <param name="Speaks">Whether this process prints an error that comes before the ranks can talk.</param>
/// <param name="Families">The libraries that can work with it, the likeliest first.</param>
internal sealed record Launch(string Launcher, int? Count, int? Rank, bool Speaks, MpiFamily[] Families)
{
    /// <summary>With the value "off", every process runs alone.</summary>
    public const string Variable = "BLOND_MPI";

    /// <summary>The last sentence of a refusal.</summary>
    public const string TaskFarmAdvice = $"If each process is to run a study of its own, set {Variable}=off.";

    /// <summary>Such as "srun started 4 processes".</summary>
    public string Started => Count is { } count
        ? Invariant($"{Launcher} started {count} processes")
        : Invariant($"{Launcher} started this process as rank {Rank}");

    /// <summary>Null for a process that runs alone, which needs no library.</summary>
    public static Launch? Of(Func<string, string?> environment)
    {
        if (IsSwitchedOff(environment(Variable)))
        {
            return null;
        }

        // An mpirun inside a Slurm job leaves Slurm's variables in place, so its own come first.
        var variables = new LaunchVariables(environment);
        var launch = ByMpirun(variables) ?? (IsInSlurmShell(variables) ? null : ByOtherLauncher(variables));
        return launch is { Count: null or > 1 } ? launch : null;
    }

    private static bool IsSwitchedOff(string? value) => value switch
    {
        null or "" or "on" => false,
        "off" => true,
        _ => throw new InputException($"{Variable} is \"{value}\". Use on or off."),
    };

    private static Launch? ByMpirun(LaunchVariables variables)
    {
        if (variables.Number("OMPI_COMM_WORLD_SIZE") is { } count)
        {
            var isFirstOnMachine = variables.Number("OMPI_COMM_WORLD_LOCAL_RANK") is null or 0;
            return new Launch("Open MPI's mpirun", count, Rank: null, isFirstOnMachine, [MpiFamily.OpenMpi]);
        }

        if (variables.Number("MPI_LOCALRANKID") is { } localRank && variables.Number("PMI_SIZE") is { } size)
        {
            return new Launch("MPICH's mpirun", size, Rank: null, Speaks: localRank == 0, [MpiFamily.Mpich]);
        }

        return null;
    }

    /// <summary>srun, Cray's PALS and any other that speaks PMI or PMIx. Libraries of both families do so too.</summary>
    private static Launch? ByOtherLauncher(LaunchVariables variables)
    {
        var hasPmix = variables.Has("PMIX_RANK");
        var hasPals = variables.Has("PALS_RANKID");
        MpiFamily[] families = hasPmix && !hasPals ? [MpiFamily.OpenMpi, MpiFamily.Mpich] : [MpiFamily.Mpich, MpiFamily.OpenMpi];
        var rank = variables.Number("PALS_RANKID", "PMIX_RANK", "PMI_RANK");

        // SLURM_NTASKS would not do, since plain batch jobs have it too.
        var tasks = variables.Number("SLURM_STEP_NUM_TASKS");
        var launcher = tasks is not null ? "srun" : hasPals ? "Cray's PALS" : hasPmix ? "A PMIx launcher" : "A PMI launcher";
        var size = variables.Number("PMI_SIZE");
        if ((size ?? tasks) is { } count)
        {
            var isFirstOnMachine = variables.Number("SLURM_LOCALID", "PALS_LOCAL_RANKID") is null or 0;
            var offersMpi = size is not null || rank is not null;
            return new Launch(launcher, count, Rank: null, isFirstOnMachine, offersMpi ? families : []);
        }

        // Rank 1 speaks too: with the wrong library rank 0 finds itself alone, and cannot know that it should not be.
        return rank is null ? null : new Launch(launcher, Count: null, rank, Speaks: rank <= 1, families);
    }

    /// <summary>Whether Slurm's variables are only those of a shell, as from <c>srun -n 4 --pty bash</c> or salloc.</summary>
    /// <remarks>An srun in that shell hands SLURM_PTY_PORT on to its tasks, but gives them no terminal.</remarks>
    private static bool IsInSlurmShell(LaunchVariables variables)
    {
        var task = variables.Number("SLURM_TASK_PID");
        if (!variables.Has("SLURM_PTY_PORT") || task == Environment.ProcessId)
        {
            return false;
        }

        var statusFile = Invariant($"/proc/{task}/stat");
        return !File.Exists(statusFile) || HasTerminal(File.ReadAllText(statusFile));
    }

    /// <summary>Whether a process has a controlling terminal. Its input would not tell, since a shell redirects that for a loop.</summary>
    /// <param name="status">Its line from /proc: id, (name), state, parent, group, session, terminal, and more.</param>
    private static bool HasTerminal(string status)
    {
        var afterName = status[(status.LastIndexOf(')') + 1)..].Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return afterName[4] != "0";
    }

    private sealed class LaunchVariables(Func<string, string?> environment)
    {
        public bool Has(string name) => !string.IsNullOrEmpty(environment(name));

        /// <summary>The value of the first of these variables that holds a number.</summary>
        public int? Number(params string[] names)
        {
            foreach (var name in names)
            {
                if (int.TryParse(environment(name), CultureInfo.InvariantCulture, out var number))
                {
                    return number;
                }
            }

            return null;
        }
    }
}
