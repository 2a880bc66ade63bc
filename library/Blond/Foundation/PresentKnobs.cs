namespace Blond;

/// <summary>While it lasts, <see cref="Curve.At(double)"/> on this thread gives the present values of a simulation's knobs.</summary>
/// <remarks>It surrounds every call of the user's loops, elements, functions and probes, and allocates nothing.</remarks>
internal readonly struct PresentKnobs : IDisposable
{
    private static readonly AsyncLocal<Dictionary<string, double>?> OfRun = new();

    [ThreadStatic]
    private static (Dictionary<string, double>? Values, bool IsInAction) onThread;

    private readonly (Dictionary<string, double>? Values, bool IsInAction) outer;

    /// <param name="values">Null leaves those that count already.</param>
    /// <param name="isInAction">Whether the user's code is an action of <c>Every</c>.</param>
    public PresentKnobs(Dictionary<string, double>? values, bool isInAction = false)
    {
        outer = onThread;
        if (values is not null)
        {
            onThread = (values, isInAction);
        }
    }

    public static Dictionary<string, double>? Values => onThread.Values ?? OfRun.Value;

    /// <summary>An action is the script's own code and also part of the run, so it may mean either value of a knob.</summary>
    public static bool IsInAction => onThread.IsInAction;

    /// <summary>Makes a run, during which the values also reach any threads that the user's code starts.</summary>
    public static void During(Dictionary<string, double> values, Action run)
    {
        var outerRun = OfRun.Value;
        OfRun.Value = values.Count > 0 ? values : null;
        try
        {
            run();
        }
        finally
        {
            OfRun.Value = outerRun;
        }
    }

    public void Dispose() => onThread = outer;
}
