namespace Blond;

/// <summary>Which of those who run simulations side by side on one machine is meant. They share out its GPUs by this.</summary>
/// <param name="RankOnMachine">Its process among those of the machine.</param>
/// <param name="RanksOnMachine">How many processes there are.</param>
/// <param name="Number">Its place among the threads of that process that run the points of a scan; zero outside a scan.</param>
internal readonly record struct WorkerPlace(int RankOnMachine, int RanksOnMachine, int Number)
{
    public static WorkerPlace Of(RunContext context) =>
        context.Worker ?? new WorkerPlace(context.Ranks?.RankOnMachine ?? 0, context.Ranks?.CountOnMachine ?? 1, Number: 0);

    /// <summary>The place of one of the workers of a scan that this worker starts.</summary>
    public WorkerPlace Split(int worker, int workers) => this with { Number = Number * workers + worker };
}
