using System.Diagnostics;

namespace Blond;

/// <summary>Notices when the points of a scan change a variable.</summary>
/// <remarks>A point that is found stored would not change the variable again, and the other points may depend on the change.</remarks>
/// <param name="watch">The reach of the scan's function, as it was before the first point.</param>
internal sealed class SharedStateWatch(ReachWatch watch)
{
    /// <summary>The time between two looks at the variables, in units of the time that a look takes.</summary>
    /// <remarks>Otherwise, for tiny points that read a large array, looking would cost more than computing.</remarks>
    private const int WorkPerLook = 20;

    private readonly Lock gate = new();
    private long nextLook;

    /// <summary>The name of the first value that was seen to change; null if none was.</summary>
    public string? Changed { get; private set; }

    /// <param name="isLast">Whether to look whatever it costs.</param>
    public void Look(bool isLast)
    {
        lock (gate)
        {
            var start = Stopwatch.GetTimestamp();
            if (Changed is null && (isLast || start >= nextLook))
            {
                Changed = watch.Update()?.Facts.Keys.First();
                var timeOfLook = Stopwatch.GetTimestamp() - start;
                nextLook = start + WorkPerLook * timeOfLook;
            }
        }
    }
}
