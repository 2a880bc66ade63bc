namespace Blond.Python;

/// <summary>How Python follows one run. Either function may throw, which ends the run between two turns.</summary>
/// <param name="Advanced">Takes the number of turns made, about ten times a second.</param>
/// <param name="Ended">Called when the run ends, also by an error.</param>
public sealed record RunWatch(Action<long> Advanced, Action Ended);

/// <summary>Makes Python the host of every call: it hears of warnings, and follows runs.</summary>
public static class PythonHost
{
    private static Action<string> warned = null!;
    private static Func<long, RunWatch> watchRun = null!;

    /// <summary>Called once, before any other member of the bridge.</summary>
    /// <param name="onWarning">Takes a warning's text.</param>
    /// <param name="onRun">Takes the number of turns of a run that starts.</param>
    public static void Connect(Action<string> onWarning, Func<long, RunWatch> onRun)
    {
        warned = onWarning;
        watchRun = onRun;
    }

    internal static IDisposable Enter() => new RunContext { Observer = new Observer() }.Enter();

    /// <summary>One call has one observer, so that runs on several threads or inside one another do not mix.</summary>
    private sealed class Observer : IRunObserver
    {
        private RunWatch? watch;

        public void Warned(Warning warning) => warned(warning.ToString());

        public void RunStarting(SimulationSummary simulation, long turns, Func<RunEstimate> estimate) => watch = watchRun(turns);

        public void Advanced(SimulationSummary simulation, long turnsDone) => watch!.Advanced(turnsDone);

        public void RunEnded(SimulationSummary simulation, long turnsDone, TimeSpan elapsed) => watch!.Ended();
    }
}
