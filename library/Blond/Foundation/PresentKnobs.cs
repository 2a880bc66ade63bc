namespace Blond;

/// <summary>While it lasts, <see cref="Curve.At(double)"/> on this thread gives the present values of a simulation's knobs.</summary>
/// <remarks>It surrounds every call of the user's loops, elements, functions and probes, which would otherwise read the initial values.</remarks>
internal readonly struct PresentKnobs : IDisposable
{
    [ThreadStatic]
    private static Dictionary<string, double>? onThread;

    private readonly Dictionary<string, double>? outer;

    /// <param name="values">Null leaves those that count already.</param>
    public PresentKnobs(Dictionary<string, double>? values)
    {
        outer = onThread;
        onThread = values ?? outer;
    }

    public static Dictionary<string, double>? Values => onThread;

    public void Dispose() => onThread = outer;
}
