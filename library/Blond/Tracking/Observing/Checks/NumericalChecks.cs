namespace Blond;

/// <summary>Judges the grid and the solvers against the beam: at the start, and again when a bunch's length has changed or a bunch has come.</summary>
internal sealed class NumericalChecks(WarningLog warnings)
{
    private const double LengthChange = 1.3;

    private double[] lengthsChecked = [];

    public void Start(FrozenTurn turn, CollectiveStation[] stations, SmoothBeam beam, ReadOnlySpan<Moments> bunches)
    {
        Remember(bunches);
        Report(turn, stations.SelectMany(station => WakeChecks.Run(turn, station.Index, station.Wakes.Model, beam, station.Grid.Pattern)));
    }

    public void Examine(Cycle cycle, CollectiveStation[] stations, Beam beam, ReadOnlySpan<Moments> bunches)
    {
        var changed = bunches.Length != lengthsChecked.Length;
        for (var i = 0; !changed && i < bunches.Length; i++)
        {
            changed = bunches[i].SigmaT > LengthChange * lengthsChecked[i] || bunches[i].SigmaT < (2 - LengthChange) * lengthsChecked[i];
        }

        if (changed && stations.Length > 0)
        {
            Remember(bunches);
            JudgeGaussians(new(cycle), stations, beam, bunches.ToArray());
        }
    }

    public void Keep(StateStream state) => state.KeepResizing(ref lengthsChecked);

    /// <summary>Makes the next examination a full one.</summary>
    public void Forget() => lengthsChecked = [];

    /// <summary>A Gaussian for each bunch that its window and its bucket still hold. The rms length of one that has spread further says nothing of its shape.</summary>
    private static IEnumerable<Lump> Lumps(Beam beam, Moments[] bunches, BinGrid grid, FrozenTurn turn)
    {
        var bucket = turn.Harmonic > 0 ? turn.RfPeriod : turn.State.RevolutionPeriod;
        for (var i = 0; i < bunches.Length; i++)
        {
            var (moments, weight) = (bunches[i], beam.WeightOf(i));
            if (beam.Bunches[i].Distribution is CoastingBeam)
            {
                var length = grid.Layout.Span * grid.Width;
                yield return new(new(grid.Origin + grid.Layout.Start * grid.Width, [(0, length)], _ => 1), moments.Count * weight * length / turn.State.RevolutionPeriod, weight);
            }
            else if (grid.TryLocate(moments.MeanT, out var bin, out _) && 4 * moments.SigmaT < Math.Min(bucket, grid.Layout.Windows[grid.Layout.WindowAt(bin)].Bins * grid.Width))
            {
                yield return new(SmoothLine.Gaussian(moments.MeanT, moments.SigmaT), moments.Count * weight, weight);
            }
        }
    }

    private void JudgeGaussians(FrozenTurn turn, CollectiveStation[] stations, Beam beam, Moments[] bunches)
    {
        List<Finding> findings = [];
        foreach (var station in stations)
        {
            var (grid, model) = (station.Grid.Bins, station.Wakes.Model);
            var smooth = new SmoothBeam([.. Lumps(beam, bunches, grid, turn)], grid, turn.State, turn.Ring.Species);

            // What the user has left to the library is mended, not reported.
            model.Fit(smooth.Trial);
            findings.AddRange(WakeChecks.Run(turn, station.Index, model, smooth, station.Grid.Pattern));
        }

        Report(turn, findings);
    }

    /// <summary>One warning for each kind of finding: the worst, with a count of the others.</summary>
    private void Report(FrozenTurn turn, IEnumerable<Finding> findings)
    {
        foreach (var kind in findings.GroupBy(finding => (finding.Code, finding.Subject)))
        {
            var others = kind.Count() > 1 ? $" This is the worst of {Format.Count(kind.Count(), kind.Key.Subject)}." : "";
            warnings.Add(new(kind.Key.Code, kind.MaxBy(finding => finding.Severity)!.Message + others, turn.State.Turn), kind.Key.Subject);
        }
    }

    private void Remember(ReadOnlySpan<Moments> bunches) => lengthsChecked = [.. bunches.ToArray().Select(moments => moments.SigmaT)];
}
