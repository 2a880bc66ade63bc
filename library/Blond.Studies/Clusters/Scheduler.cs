using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace Blond;

/// <summary>A file for the folder of jobs.</summary>
internal sealed record JobFile(string Name, string Text)
{
    public void WriteTo(string folder) =>
        AtomicFile.Write(Path.Combine(folder, Name), stream => stream.Write(Encoding.UTF8.GetBytes(Text)));
}

/// <summary>A batch system. Its commands and its jobs run in the folder of jobs, so no job file needs a user's path.</summary>
internal abstract class Scheduler
{
    /// <summary>The hidden command of <c>blond-ws</c> that a job file runs.</summary>
    public const string JobCommand = "job";

    /// <summary>A scheduler that is down makes its commands wait and try again, some for many minutes.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    public static Scheduler Named(string? name)
    {
        switch (name)
        {
            case "slurm":
                return new Slurm();
            case "htcondor":
                return new HtCondor();
            default:
                var problem = name is null ? "No scheduler is named" : $"--to {name} is not a scheduler";
                throw new InputException($"{problem}. Give --to slurm or --to htcondor.");
        }
    }

    /// <summary>Refuses options that do not fit the scheduler's language.</summary>
    public abstract IReadOnlyList<JobFile> Files(Submission submission);

    /// <summary>Hands over the files in the folder, and gives the jobs' numbers.</summary>
    public abstract IReadOnlyList<long> Submit(Submission submission, string jobsFolder);

    /// <summary>A word for each of the jobs that is still there, such as "running".</summary>
    /// <exception cref="InputException">The scheduler does not answer.</exception>
    public abstract IReadOnlyList<string> States(IReadOnlyList<long> jobs);

    public abstract string CancelCommand(IReadOnlyList<long> jobs);

    /// <summary>Called in a job that has stopped at its time limit: has it queued again, and gives its exit code.</summary>
    public abstract int Requeue();

    /// <summary>The program that submits, so that its absence is found before any results are moved.</summary>
    public abstract string Submitter { get; }

    /// <summary>What to tell a user who gives no <c>--time</c>; null if the scheduler warns a job of its limit.</summary>
    public virtual string? WithoutTimeLimit => null;

    public void RequireInstalled()
    {
        var searchPath = Environment.GetEnvironmentVariable("PATH") ?? "";
        var isInstalled = searchPath.Split(Path.PathSeparator).Any(folder => File.Exists(Path.Combine(folder, Submitter)));
        if (!isInstalled)
        {
            throw new InputException(
                $"There is no {Submitter} on the PATH. Submit on a machine of the cluster, or use --dry-run to see the job files.");
        }
    }

    /// <summary>Has the scheduler judge the job files without queuing them.</summary>
    /// <remarks>So a refusal comes before any results are moved.</remarks>
    public void RequireAccepted(Submission submission)
    {
        var folder = Directory.CreateTempSubdirectory("blond-submit-");
        try
        {
            foreach (var file in Files(submission))
            {
                file.WriteTo(folder.FullName);
            }

            Rehearse(submission, folder.FullName);
        }
        catch (InputException refusal)
        {
            throw new InputException(
                $"{refusal.Message}\nNothing was submitted, and the results folder is as it was. " +
                "Mend the options, or try again later.",
                refusal);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Throws <see cref="InputException"/> if the scheduler would not take the files in this folder.</summary>
    protected abstract void Rehearse(Submission submission, string folder);

    /// <summary>The shell's line that runs one job. <paramref name="share"/> is in the shell's language.</summary>
    protected static string JobLine(Submission submission, string share)
    {
        var tool = string.Join(' ', submission.Tool.Select(QuoteForShell));
        return $"exec {tool} {JobCommand} {submission.Id} {share}";
    }

    /// <summary>The text of a file. A line that is null is left out.</summary>
    protected static string Lines(params IEnumerable<string?> lines) =>
        string.Concat(lines.OfType<string>().Select(line => line + "\n"));

    /// <summary>The user's options. Each must be one line of a job file, in the scheduler's language.</summary>
    protected static IReadOnlyList<string> Options(Submission submission, Func<string, bool> isWellFormed, string example)
    {
        foreach (var option in submission.Options)
        {
            var isOneLine = !option.Any(char.IsControl) && !option.EndsWith('\\');
            if (!isOneLine || !isWellFormed(option))
            {
                throw new InputException(
                    $"--option {option.ReplaceLineEndings(" ")} is not one line of a job file for {submission.Scheduler}. " +
                    $"Write it as in --option {example}.");
            }
        }

        return submission.Options;
    }

    /// <summary>In units of 2²⁰ bytes, rounded up.</summary>
    protected static long Megabytes(long bytes) => (bytes + (1 << 20) - 1) >> 20;

    /// <summary>What a command prints on standard output.</summary>
    /// <exception cref="InputException">It cannot be started, fails, or does not end.</exception>
    protected static string Call(string? folder, string program, params IEnumerable<string> arguments)
    {
        try
        {
            var command = new ProcessStartInfo(program, arguments)
            {
                WorkingDirectory = folder ?? "",
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            };
            using var process = Process.Start(command)!;
            var errors = process.StandardError.ReadToEndAsync();
            var output = process.StandardOutput.ReadToEndAsync();
            if (!process.WaitForExit(Patience))
            {
                process.Kill(entireProcessTree: true);
                throw new InputException($"{program} gave no answer in {Durations.Write(Patience)}.");
            }

            if (process.ExitCode != 0)
            {
                throw new InputException($"{program} refused: {(errors.Result + output.Result).Trim()}");
            }

            return output.Result;
        }
        catch (Win32Exception error)
        {
            throw new InputException($"{program} cannot be started: {error.Message}", error);
        }
    }

    /// <summary>The lines that a command prints on standard output.</summary>
    protected static string[] Ask(string program, params IEnumerable<string> arguments) =>
        Call(folder: null, program, arguments).Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    private static string QuoteForShell(string word) => $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
