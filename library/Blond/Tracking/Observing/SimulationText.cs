namespace Blond;

/// <summary>A simulation's beam and bucket in words.</summary>
internal static class SimulationText
{
    private const int BunchesShown = 3;

    public static string Beam(IBeamView view)
    {
        var beam = view.Beam;
        var turn = view.Freeze();
        var moments = view.Moments().ToArray();
        var lines = beam.Bunches.Take(BunchesShown).Zip(moments, Describe).ToList();
        if (beam.Bunches.Count > BunchesShown)
        {
            lines.Add($"and {Format.Count(beam.Bunches.Count - BunchesShown, "more bunch", "more bunches")}");
        }

        var well = Well.TryBare(turn, 0);
        var bucket = well is null ? "No RF bucket" : new Bucket(well).ToString();
        return Format.Tree(beam.ToString(), [.. lines]) + "\n" + bucket;
    }

    /// <summary>Begins each line with its station. Neighbours whose lines are the same share them.</summary>
    public static IEnumerable<string> ByStation((int Index, string[] Lines)[] stations)
    {
        for (var first = 0; first < stations.Length;)
        {
            var (index, lines) = stations[first];
            var alike = stations.Skip(first).TakeWhile((next, count) => next.Index == index + count && next.Lines.SequenceEqual(lines)).Count();
            var name = alike == 1 ? Invariant($"Station {index}") : Invariant($"Stations {index} to {index + alike - 1}");
            foreach (var line in lines)
            {
                yield return $"{name}, {line}";
            }

            first += alike;
        }
    }

    private static string Describe(Bunch bunch, Moments now) =>
        $"{bunch}\n  Now at {Format.Quantity(now.MeanT, "s")}: σ_t = {Format.Quantity(now.SigmaT, "s", 4)}, " +
        $"σ_E = {Format.Quantity(now.SigmaE, "eV", 4)}, rms emittance {Format.Plain(now.Emittance, "eV s", 4)}";
}
