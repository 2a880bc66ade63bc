namespace Blond;

/// <summary>Judges the bins, the solvers and the sources of each station on a smooth beam.</summary>
internal static class WakeChecks
{
    /// <summary>Gives one warning for each kind of finding: the worst, with a count of the others.</summary>
    public static void Report(FrozenTurn turn, IEnumerable<TunedStation> stations, WarningLog warnings)
    {
        var findings = stations.SelectMany(station => Run(turn, station));
        foreach (var kind in findings.GroupBy(finding => (finding.Code, finding.Subject)))
        {
            var worst = kind.MaxBy(finding => finding.Severity)!;
            var others = kind.Count() > 1 ? $" This is the worst of {Format.Count(kind.Count(), worst.Subject)}." : "";
            warnings.Add(new Warning(worst.Code, worst.Message + others, turn.State.Turn), worst.Subject);
        }
    }

    private static IEnumerable<Finding> Run(FrozenTurn turn, TunedStation station)
    {
        // A beam without charge induces nothing, so nothing can be wrong with its voltage.
        if (!station.Beam.Core.Contains(true) || turn.Ring.Stations[station.Index].Impedances.Count == 0)
        {
            return [];
        }

        var checkedStation = new CheckedStation(turn, station.Index, station.Model, station.Beam);
        return
        [
            .. BinChecks.Run(checkedStation, station.Pattern),
            .. MemoryChecks.Run(checkedStation),
            .. new SourceChecks(checkedStation).Run(),
        ];
    }
}
