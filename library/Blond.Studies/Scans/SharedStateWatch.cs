using System.Diagnostics;

namespace Blond;

/// <summary>Notices when the points of a scan change a variable. A stored point would not change it again, and the others may depend on it.</summary>
/// <param name="watch">The reach of the scan's function, as it was before the first point.</param>
internal sealed class SharedStateWatch(ReachWatch watch)
{
    /// <summary>Between two looks there is this many times as much work as a look takes, which matters for tiny points beside a large array.</summary>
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
                nextLook = start + WorkPerLook * (Stopwatch.GetTimestamp() - start);
            }
        }
    }
}
