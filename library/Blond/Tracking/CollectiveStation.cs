namespace Blond;

/// <summary>A station with impedance, a cavity controller or a feedback during a run: from the profile, through its solvers, to the table that kicks.</summary>
/// <remarks>Its first interval is the time in s since the beam of its steady history passed last.</remarks>
internal sealed class CollectiveStation(int index, Ring ring, StationWakes wakes, FollowingGrid grid, Beam beam, WarningLog warnings, double firstInterval)
{
    private const double MostOutside = 1e-3;

    private readonly double position = ring.PositionOf(index);
    private double[] charge = [], voltage = [];
    private (double[] Times, double[] Charges, double[] Voltages) particles = ([], [], []);
    private (double[] Charge, double[] Voltage) scratch = ([], []);
    private KickTable? table;
    private HeldWake? held;
    private BinGrid solvedOn;
    private BeamProfile? solvedFor;
    private bool warnedOfOutside;

    public int Index => index;

    public StationWakes Wakes => wakes;

    public FollowingGrid Grid => grid;

    /// <summary>Its controllers, if it has any. What they add to the ideal RF counts as induced voltage.</summary>
    public StationCavities? Cavities { get; private set; }

    /// <summary>Its bunch-by-bunch feedbacks, if it has any. Their voltage is not part of the induced one.</summary>
    public StationFeedbacks? Feedbacks { get; init; }

    /// <summary>The voltage of the latest passage, or null if there has been none since the start or an injection.</summary>
    public BinnedVoltage? Latest => solvedFor != grid.Profile ? null : new(index, solvedOn, voltage);

    /// <summary>Starts the controllers, judges them, and lets them settle on the beam as it is at the first station.</summary>
    public void StartCavities(Cycle cycle, FrozenTurn turn)
    {
        if (ring.Stations[index].HasController)
        {
            Cavities = new(cycle, turn, index, warnings);
            CavityChecks.Run(Cavities, grid.Bins, ring, turn.State, warnings);
            Cavities.Settle(Cavities.Systems, grid.Bins, ChargesAtFirst().Charges);
        }
    }

    /// <summary>Renews the single-turn wakes only every so many turns. Loops, controllers and feedbacks still get a profile at every turn.</summary>
    public void HoldWakes(int every, bool hasLoops)
    {
        if (every > 1 && ring.Stations[index].Impedances.Count > 0)
        {
            held = new(every, index, wakes, grid, ring.Species, warnings);
            grid.RestsAt = hasLoops || ring.Stations[index].HasController || Feedbacks is not null ? null : held.NeedsNoProfile;
        }
    }

    /// <inheritdoc cref="HeldWake.Keep(StateArchive)"/>
    public void KeepHeldWakes(StateArchive archive) => held?.Keep(archive);

    /// <summary>The voltage that the beam, as it is now, will meet here. The history stays as it was.</summary>
    public BinnedVoltage Preview(Cycle cycle)
    {
        var passage = Solve(cycle);
        wakes.AddUnbinned(passage, charge, voltage);
        Cavities?.Preview(passage.Grid, charge, voltage);
        return new(index, solvedOn, voltage);
    }

    /// <summary>The same for a later station that the beam has not reached yet, taking the beam as it is at the first.</summary>
    public BinnedVoltage PreviewSteady(Cycle cycle)
    {
        // Neither the windows nor the solvers may change, since the beam will look different when it arrives.
        var (profile, charges) = ChargesAtFirst();
        profile.Weights.CopyTo(grid.Profile.Weights, 0);
        var steady = new StationWakes(wakes.Model).StartSteady(new(profile.Grid, cycle.State, cycle.State.RevolutionPeriod), charges);
        Cavities?.Preview(profile.Grid, charges, steady);
        return new(index, profile.Grid, steady);
    }

    /// <summary>The coming passage and its charges in C: with the beam as it is at the first station, and as it last was at a later one.</summary>
    public (Passage Passage, double[] Charge) Coming(Cycle cycle)
    {
        if (index == 0)
        {
            return (Solve(cycle), charge);
        }

        var (profile, charges) = Latest is null ? ChargesAtFirst() : (grid.Profile, charge);
        return (new(profile.Grid, cycle.State, cycle.State.RevolutionPeriod), charges);
    }

    /// <summary>At each bin of the passage just made, exp(i·angle) for the angle by which the real voltage of the first RF system leads its ideal one. Empty if it has no controller.</summary>
    public ReadOnlySpan<Complex> PhaseShifts() => Cavities?.Find(0) is { } run ? run.PhaseShifts() : [];

    /// <summary>The same for the passage that the beam, as it is now, will make. It solves no wake.</summary>
    public ReadOnlySpan<Complex> PreviewPhaseShifts()
    {
        if (Cavities?.Find(0) is not null)
        {
            grid.Update();
            var bins = grid.Profile.Weights.Length;
            scratch = scratch.Charge.Length == bins ? scratch : (new double[bins], new double[bins]);
            WriteCharges(grid.Profile, scratch.Charge);
            Cavities.Preview(grid.Profile.Grid, scratch.Charge, scratch.Voltage);
        }

        return PhaseShifts();
    }

    /// <summary>Lets the beam, which has just arrived, pass: gives the pass its table, and adds the passage to the history.</summary>
    public void Arrive(Cycle cycle, Pass pass)
    {
        var rests = grid.IsAtRest;
        var passage = Solve(cycle);
        Cavities?.Pass(pass.Rf, passage.Grid, charge, voltage);
        table = table?.Homes == grid.Profile.Homes ? table : new(grid.Profile, pass.Rf.Length);
        table.Fill(passage.Grid, pass, ring.Species.Charge, Feedbacks is null ? voltage : Feedbacks.Pass(cycle.State, grid.Profile, grid.Slip, voltage));
        pass.Table = table;
        wakes.AddUnbinned(passage, charge, voltage);
        if (held is null)
        {
            wakes.Commit();
        }
        else
        {
            held.Commit(passage, charge);
        }

        if (wakes.Music is { } music)
        {
            KickEach(music, passage.SincePrevious);
        }

        if (!rests)
        {
            CheckCoverage(cycle.State.Turn);
        }
    }

    /// <summary>Warns, once, if the latest profile lacks a noticeable part of the beam.</summary>
    public void CheckCoverage(long turn)
    {
        if (!warnedOfOutside && beam.ParticlesPerWeight > 0 && grid.ShareOutside is > MostOutside and var outside)
        {
            WarnOfOutside(outside, turn);
        }
    }

    public void Keep(StateStream state)
    {
        grid.Keep(state);
        wakes.Keep(state);

        // A branch does not inherit the warnings, and the log drops a repeat.
        warnedOfOutside = state.Kept(warnedOfOutside) && !state.IsRestoring;
        solvedFor = state.Kept(solvedFor == grid.Profile) ? grid.Profile : null;
        if (solvedFor is not null)
        {
            solvedOn = solvedOn.Kept(state);
            state.KeepResizing(ref charge);
            state.KeepResizing(ref voltage);
        }
    }

    /// <summary>Saves or restores the controllers. One that the checkpoint lacks, or has otherwise, starts as at turn 0, with the beam as it is now.</summary>
    public void KeepCavities(StateArchive archive)
    {
        if (Cavities?.Keep(archive) is [_, ..] restarted)
        {
            Cavities.Settle(restarted, grid.Bins, ChargesAtFirst().Charges);
        }
    }

    /// <summary>Replaces the history by that of a beam which has always passed as it is now.</summary>
    public void StartSteady(Cycle cycle)
    {
        var passage = Solve(cycle);
        voltage = wakes.StartSteady(passage, charge);
    }

    private (BeamProfile Profile, double[] Charges) ChargesAtFirst()
    {
        var profile = new BeamProfile(grid.Bins, grid.Profile.Homes);
        beam.Engine.Deposit(profile);
        var charges = new double[profile.Weights.Length];
        WriteCharges(profile, charges);
        return (profile, charges);
    }

    private void WriteCharges(BeamProfile profile, Span<double> charges) => Spans.Scale(profile.Weights, beam.ParticlesPerWeight * ring.Species.Charge * Constants.ElementaryCharge, 0, charges);

    private Passage Solve(Cycle cycle)
    {
        var (state, rests) = (cycle.State, grid.IsAtRest);
        if (!rests)
        {
            grid.Update();
        }

        solvedFor = grid.Profile;
        var bins = grid.Profile.Weights.Length;
        if (charge.Length != bins)
        {
            (charge, voltage) = (new double[bins], new double[bins]);
        }

        WriteCharges(grid.Profile, charge);

        // The arcs after this station took their shares of the last period, and those before it take theirs of the coming one.
        var interval = state.Turn == 0 ? firstInterval : position == 0 ? state.RevolutionPeriod : double.Lerp(state.RevolutionPeriod, cycle.NextState.RevolutionPeriod, position);
        var passage = new Passage(solvedOn = rests ? grid.Bins : grid.Profile.Grid, state, interval);
        if (held is null)
        {
            wakes.Solve(passage, charge, voltage);
        }
        else
        {
            held.Solve(passage, charge, voltage);
        }

        return double.IsFinite(Spans.Sum(voltage)) ? passage : throw NotFinite(state.Turn);
    }

    private void KickEach(MusicSolver music, double sincePrevious)
    {
        var count = checked((int)beam.Count);
        var (times, charges, voltages) = particles = particles.Times.Length == count ? particles : (new double[count], new double[count], new double[count]);
        for (int bunch = 0, start = 0, length; bunch < beam.Bunches.Count; bunch++, start += length)
        {
            length = (int)beam.Bunches[bunch].Macroparticles;
            beam.Engine.Read(bunch, 0, times.AsSpan(start, length), voltages.AsSpan(start, length));
            charges.AsSpan(start, length).Fill(beam.WeightOf(bunch) * ring.Species.Charge * Constants.ElementaryCharge);
        }

        music.Pass(times, charges, sincePrevious, voltages);
        for (var i = 0; i < count; i++)
        {
            voltages[i] *= ring.Species.Charge;
        }

        for (int bunch = 0, start = 0, length; bunch < beam.Bunches.Count; bunch++, start += length)
        {
            length = (int)beam.Bunches[bunch].Macroparticles;
            beam.Engine.AddEnergy(bunch, voltages.AsSpan(start, length));
        }
    }

    private TrackingException NotFinite(long turn) =>
        new(Invariant($"At turn {turn} the induced voltage of station {index} is no longer a finite number. Look for an impedance or an intensity that is far too large."));

    private void WarnOfOutside(double share, long turn)
    {
        warnedOfOutside = true;
        var (bins, layout) = (grid.Profile.Grid, grid.Profile.Grid.Layout);
        warnings.Add(new(
            "beam-outside-grid",
            Invariant($"{Format.Percent(share)} of the beam is outside the grid of station {index}, which runs from {Format.Quantity(bins.Origin + layout.Start * bins.Width, "s", 4)} to ") +
            $"{Format.Quantity(bins.Origin + (layout.Start + layout.Span) * bins.Width, "s", 4)}; those particles neither make nor feel a wake{(Cavities is null ? "" : ", and get the ideal RF")}. Give a wider one with Grid.Uniform(start, end, bins).",
            turn));
    }
}
