namespace Blond;

/// <summary>The wakes under <see cref="SimulationOptions.RenewWakesEvery"/>.</summary>
/// <remarks>
/// The wakes that die within a turn are solved only at some turns, and their voltage is held on its bins in between.
/// </remarks>
/// <param name="every">The turns between two solutions.</param>
/// <param name="solvers">Those of the station.</param>
/// <param name="site">The station.</param>
/// <param name="beam">The particles.</param>
internal sealed class HeldWakePart(long every, StationSolvers solvers, PartSite site, Beam beam) : WakePart(solvers, site, beam)
{
    // Each is a voltage in V, with a bit for each solver that it comes from. Only Commit makes the fresh one the held one.
    private (double[] Voltage, int Solvers) held = ([], 0);
    private (double[] Voltage, int Solvers) fresh = ([], 0);

    /// <summary>The profile on whose bins the held voltage lies; null before the first passage.</summary>
    private BeamProfile? heldFor;

    /// <summary>Whether this part needs no profile in a turn, since all its voltage is held.</summary>
    public bool NeedsNoProfile(long turn) => Holds(turn) && held.Solvers == Wakes.AllSolvers && Wakes.Music is null;

    /// <summary>Without a stored part, the next passage renews the voltage.</summary>
    public override void Keep(StateArchive archive)
    {
        var isKept = archive.Part(Invariant($"held wakes of station {Site.Station}"), Keep, "Ring", "Bunches", "Options");
        if (!isKept || (archive.IsRestoring && Wakes.HasTakenOver))
        {
            heldFor = null;
        }
    }

    protected override void Solve(in Passage passage, ReadOnlySpan<double> charge, Span<double> voltage)
    {
        var holds = Holds(passage.Ring.Turn);
        if (!holds)
        {
            Array.Resize(ref fresh.Voltage, voltage.Length);
            fresh.Solvers = Wakes.SingleTurnSolvers(passage);
            Wakes.Solve(passage, charge, fresh.Voltage, fresh.Solvers);
        }

        var singleTurn = holds ? held : fresh;
        Wakes.Solve(passage, charge, voltage, ~singleTurn.Solvers);
        Spans.Add(singleTurn.Voltage, voltage);
    }

    protected override void CommitSolvers(in Passage passage, ReadOnlySpan<double> charge)
    {
        if (Holds(passage.Ring.Turn))
        {
            Wakes.Commit(~held.Solvers);
            return;
        }

        Wakes.Commit();
        var holdsOtherSolvers = heldFor is null || fresh.Solvers != held.Solvers;
        (held, fresh) = (fresh, held);
        heldFor = Site.Grid.Profile;
        if (holdsOtherSolvers)
        {
            Warn(passage, charge);
        }
    }

    private void Keep(StateStream state)
    {
        var isHeld = state.Kept(heldFor == Site.Grid.Profile);
        if (state.IsRestoring)
        {
            heldFor = isHeld ? Site.Grid.Profile : null;
        }

        state.Keep(ref held.Solvers);
        state.KeepResizing(ref held.Voltage);
    }

    /// <summary>New windows, as after an injection, need a new voltage at once.</summary>
    private bool Holds(long turn) => turn % every != 0 && heldFor == Site.Grid.CloseIfNeeded();

    private void Warn(in Passage passage, ReadOnlySpan<double> charge)
    {
        var subject = Invariant($"station {Site.Station}");
        if (held.Solvers == 0)
        {
            var useless = Invariant($"RenewWakesEvery = {every} saves nothing at {subject}: ") +
                "each of its solvers has a wake that may reach the next turn, and is renewed at every turn. " +
                "Leave the option out.";
            Site.Warnings.Add(new Warning(WarningCode.WakesNotHeld, useless, passage.Ring.Turn), subject);
            return;
        }

        var rate = DipoleGrowth(passage, charge);
        var effect = "";
        if (Math.Abs(rate) > 1e-15)
        {
            var turns = Format.Plain(1 / Math.Abs(rate), "turns", 2);
            var verb = rate > 0 ? "grow" : "decay";
            effect = $" The lag alone makes a dipole oscillation {verb} by a factor e in about {turns}.";
        }

        var message = Invariant($"The single-turn wakes of {subject} are renewed only every {every} turns, ") +
            $"so they lag the beam.{effect} Trust no growth rate or threshold without a run with RenewWakesEvery = 1.";
        Site.Warnings.Add(new Warning(WarningCode.WakesHeld, message, passage.Ring.Turn), subject);
    }

    /// <summary>The growth per turn of a rigid bunch's amplitude.</summary>
    /// <remarks>Its own wake pulls it towards where it was, on average (every − 1)/2 turns ago.</remarks>
    private double DipoleGrowth(in Passage passage, ReadOnlySpan<double> charge)
    {
        var weightedSlope = 0.0;
        var total = 0.0;
        foreach (var window in passage.Grid.Layout.Windows)
        {
            for (var bin = window.Offset + 1; bin < window.Offset + window.Bins - 1; bin++)
            {
                weightedSlope += charge[bin] * (held.Voltage[bin + 1] - held.Voltage[bin - 1]) / (2 * passage.Grid.Width);
                total += charge[bin];
            }
        }

        return passage.Ring.DriftPerEnergy * Site.Cycle.Ring.Species.Charge * weightedSlope / total * (every - 1) / 4;
    }
}
