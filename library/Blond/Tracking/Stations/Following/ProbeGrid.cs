namespace Blond;

/// <summary>The bins of one view where the first station has none.</summary>
/// <remarks>A view may look only seldom, so these bins find the beam wherever it has gone.</remarks>
/// <param name="grids">Makes the grid, and surveys the beam.</param>
/// <param name="beam">The particles.</param>
internal sealed class ProbeGrid(Grids grids, Beam beam)
{
    private const double MostOutside = 1e-3;

    /// <summary>The default grid searches the ring by itself, and misses only a beam that has gone more than half a turn.</summary>
    private const double MostOutsideOfDefault = 0.5;

    /// <summary>Null until the first look.</summary>
    public FollowingGrid? Grid { get; private set; }

    public BeamProfile Profile()
    {
        Grid?.Update();
        if (Grid is null || MissesBeam(Grid))
        {
            var survey = grids.Survey();
            Grid ??= grids.NewGrid(survey.Scale, survey.Footprints);
            survey.Cover(Grid);
            Grid.Update();
        }

        return Grid.Whole();
    }

    /// <summary>Saves or restores the bins. If the checkpoint has none that suit, the next look finds the beam anew.</summary>
    public void Keep(StateArchive archive, string name, string[] dependsOn)
    {
        if (!archive.Part(name, Keep, dependsOn))
        {
            Grid = null;
        }

        Grid?.KeepAdaptation(archive, name);
    }

    private bool MissesBeam(FollowingGrid grid) =>
        beam.ShareOutside(grid.Whole()) > (grid.Pattern.Adapts ? MostOutsideOfDefault : MostOutside)
        && grid.Pattern is { BinsPerBucket: not null, Layout.Bins: < GridChoice.MostGrownBins };

    private void Keep(StateStream state)
    {
        if (!state.Kept(Grid is not null))
        {
            Grid = null;
            return;
        }

        Grid ??= grids.NewGridToRestore();
        Grid.Keep(state);
    }
}
