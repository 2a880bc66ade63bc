namespace Blond;

/// <summary>What a host tells the library about the present run.</summary>
/// <remarks>Without a host the library is silent, and uses every core.</remarks>
internal sealed record RunContext : IHost
{
    private static readonly RunContext Silent = new();

    public static RunContext Current => Host.Current as RunContext ?? Silent;

    /// <summary>The most threads for a simulation whose options name no number; null for every core.</summary>
    public int? Threads { get; init; }

    /// <summary>The engine of a simulation whose options name none; null for the CPU.</summary>
    public Engine? Engine { get; init; }

    /// <summary>The processes among which every new simulation shares its particles; null for this one alone.</summary>
    public IRanks? Ranks { get; init; }

    /// <summary>Set inside a point of a scan, which one rank runs while the others run theirs.</summary>
    public bool IsOnOneRank { get; init; }

    /// <summary>Set inside a point of a scan: which of the machine's workers runs it.</summary>
    public WorkerPlace? Worker { get; init; }

    /// <summary>The seed of a simulation whose options name none, as in a scan's point; null for the fixed one.</summary>
    public long? Seed { get; init; }

    /// <summary>What every simulation changes of the script's settings; null outside <c>blond-ws converge</c>.</summary>
    public Variation? Variation { get; init; }

    /// <summary>Ends a run after a whole turn, with <see cref="OperationCanceledException"/>.</summary>
    /// <remarks>The simulation stays usable.</remarks>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Cancels <see cref="Cancellation"/> as a signal would, when another rank has had one.</summary>
    public Action? Interrupt { get; init; }

    public IRunObserver? Observer { get; init; }

    /// <summary>Where new simulations keep checkpoints and long recordings.</summary>
    /// <remarks>If it is null, they write no checkpoints, and recordings stay in memory.</remarks>
    public IRunStore? Store { get; init; }

    /// <summary>The folder that the paths given to <c>Read</c> are relative to; null for the working directory.</summary>
    public string? BaseDirectory { get; init; }

    /// <summary>Told the full path of every file that <c>Read</c> opens, on the thread that reads it.</summary>
    public Action<string>? FileRead { get; init; }

    /// <summary>Told every parameter and file that is asked for, also a file that is not there.</summary>
    public Action<StudyInput>? InputRead { get; init; }

    /// <summary>The hash of the NuGet packages that the script names.</summary>
    public string? Packages { get; init; }

    /// <summary>Told a column of a file, and what <c>Read</c> takes it for or in which unit.</summary>
    public Action<string, string>? ColumnRead { get; init; }

    /// <summary>Set while stored results are reproduced.</summary>
    /// <remarks>For a file's full path it gives the path of the copy to read in its place, or null if there is none.</remarks>
    public Func<string, string?>? StoredCopy { get; init; }

    /// <summary>Set while a script must replace none of its own files: in <c>check</c> and <c>converge</c>.</summary>
    public IDivertedFiles? Diverted { get; init; }

    /// <summary>Makes this the current context until the result is disposed.</summary>
    public IDisposable Enter()
    {
        var scope = new Scope(Host.Current);
        Host.Current = this;
        return scope;
    }

    public void Warn(Warning warning) => Observer?.Warned(warning);

    /// <summary>For a warning that is kept nowhere else. Without an observer it goes to standard error.</summary>
    public void WarnOrPrint(Warning warning)
    {
        if (Observer is null)
        {
            Console.Error.WriteLine($"warning {warning}");
            return;
        }

        Observer.Warned(warning);
    }

    private sealed class Scope(IHost? outer) : IDisposable
    {
        public void Dispose() => Host.Current = outer;
    }
}
