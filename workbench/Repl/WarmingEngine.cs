using Blond.Workbench.Notebooks;

namespace Blond.Workbench.Repl;

/// <summary>Loads the compiler on a thread of its own, while the first line is being typed.</summary>
internal sealed class WarmingEngine
{
    private readonly Task<ICellEngine> warming;
    private volatile bool isAwaited;

    public WarmingEngine(bool optimised) => warming = Task.Factory.StartNew(
        () => Warm(optimised), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>Null while it is warming up. What happens at every key must not wait for it.</summary>
    public ICellEngine? Ready => warming.IsCompletedSuccessfully ? warming.Result : null;

    public ICellEngine Wait()
    {
        isAwaited = true;
        return warming.GetAwaiter().GetResult();
    }

    private ICellEngine Warm(bool optimised)
    {
        var engine = ICellEngine.Start(Directory.GetCurrentDirectory(), optimised);

        // The first call of each kind is slow. These are made in advance, but only as long as nobody waits for the engine.
        Action[] steps =
        [
            () => engine.Execute("1.ns", "start", new RunContext()),
            () => engine.Complete("Pl", 2),
            () => engine.Inspect("Plot", 2),
            () => engine.Signatures("Show(", 5),
        ];
        foreach (var step in steps.TakeWhile(_ => !isAwaited))
        {
            step();
        }

        return engine;
    }
}
