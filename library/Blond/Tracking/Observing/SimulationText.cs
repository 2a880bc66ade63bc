namespace Blond;

/// <summary>A simulation's beam and bucket in words.</summary>
internal static class SimulationText
{
    private const int BunchesShown = 3;

    public static string Beam(IBeamView view)
    {
        var (beam, turn) = (view.Beam, view.Freeze());
        var moments = view.Moments().ToArray();
        var lines = beam.Bunches.Take(BunchesShown).Zip(moments, (bunch, now) =>
            $"{bunch}\n  Now at {Format.Quantity(now.MeanT, "s")}: σ_t = {Format.Quantity(now.SigmaT, "s", 4)}, σ_E = {Format.Quantity(now.SigmaE, "eV", 4)}, " +
            $"rms emittance {Format.Plain(now.Emittance, "eV s", 4)}");
        var rest = beam.Bunches.Count > BunchesShown ? [$"and {Format.Count(beam.Bunches.Count - BunchesShown, "more bunch", "more bunches")}"] : Array.Empty<string>();
        return Format.Tree(beam.ToString(), [.. lines, .. rest]) + "\n" + (Well.TryBare(turn, 0) is { } well ? new Bucket(well).ToString() : "No RF bucket");
    }
}
