namespace Blond;

/// <summary>Carries a history from the solvers of release 1.0 to the present solvers of the same sources.</summary>
/// <remarks>Phasors are copied. A source that was convolved and now has phasors gets them from the stored profiles.</remarks>
/// <param name="wakes">The station that takes over.</param>
/// <param name="passage">A passage on the stored bins.</param>
internal sealed class Handover(StationWakes wakes, Passage passage)
{
    public void Carry(IWakeSolver[] former, IEnumerable<IWakeSolver> present)
    {
        var profiles = former.OfType<ConvolutionSolver>().SingleOrDefault();
        foreach (var solver in present)
        {
            switch (solver)
            {
                // A resonator that has left the convolution dies within a turn, and needs no history.
                case PhasorSolver phasors when former.OfType<PhasorSolver>().FirstOrDefault(phasors.SharesSourcesWith) is { } same:
                    phasors.TakeHistory(same);
                    break;

                case PhasorSolver phasors when profiles is not null:
                    Replay(profiles, phasors);
                    break;

                case ConvolutionSolver convolution when profiles is not null:
                    convolution.TakeHistory(profiles, passage);
                    break;

                case ScaledSolver scaled:
                    CarryScaled(former.OfType<ScaledSolver>().Single(), scaled);
                    break;
            }
        }
    }

    private void CarryScaled(ScaledSolver former, ScaledSolver present)
    {
        var formerByFactor = former.Parts.ToLookup(part => part.Factor, part => part.Solver);
        foreach (var group in present.Parts.GroupBy(part => part.Factor, part => part.Solver))
        {
            Carry([.. formerByFactor[group.Key]], group);
        }
    }

    private void Replay(ConvolutionSolver profiles, PhasorSolver phasors)
    {
        // A history that is full has lost older turns, which are taken to have been like its oldest.
        var startsSteady = profiles.HasFullHistory;
        double? previousAge = null;
        foreach (var (grid, stored, age) in profiles.History.Reverse())
        {
            var interval = previousAge is { } earlier ? earlier - age : passage.SincePrevious;
            var replayed = passage with { Grid = grid, SincePrevious = interval };
            var charge = wakes.AsSolved(new BinTeam(grid.Layout, Members: 1), stored);
            if (previousAge is null && startsSteady)
            {
                phasors.StartSteady(replayed, charge);
            }

            phasors.AddVoltage(replayed, charge, new double[charge.Length]);
            phasors.Commit();
            previousAge = age;
        }
    }
}
