namespace Blond;

internal static class StationNumbers
{
    /// <exception cref="InputException">The ring has no station of this number.</exception>
    public static void RequireStation(this Ring ring, int index)
    {
        var count = ring.Stations.Count;
        if (index < 0 || index >= count)
        {
            var stations = Format.Count(count, "station");
            throw new InputException(Invariant($"There is no station {index}: the ring has {stations}. Count them from 0."));
        }
    }
}
