namespace Blond;

/// <summary>The tests of one station's grid, solvers and sources on a smooth beam.</summary>
internal static class WakeChecks
{
    /// <summary>A beam without charge induces nothing, so nothing can be wrong with its voltage.</summary>
    public static IEnumerable<Finding> Run(FrozenTurn turn, int station, WakeModel model, SmoothBeam beam, BinPattern pattern)
    {
        if (!beam.Core.Contains(true) || turn.Ring.Stations[station].Impedances.Count == 0)
        {
            return [];
        }

        var subject = new CheckedStation(turn, station, model, beam);
        return [.. BinChecks.Run(subject, pattern), .. MemoryChecks.Run(subject), .. new SourceChecks(subject).Run(), .. NoiseCheck.Run(subject)];
    }
}
