namespace Blond;

/// <summary>Judges the buckets, the noise and what has become of the bunches, with or without impedance.</summary>
internal sealed class BeamChecks(IBeamView view, DamperChecks dampers, WarningLog warnings, bool programsChange)
{
    private const double MostOutside = 0.05;

    /// <summary>After bunches have been added, of which the first has the given number.</summary>
    public void Injected(FrozenTurn turn, BunchStart[] starts, int first)
    {
        // A noise begins when it is first asked for, and refuses a bad band then.
        foreach (var (k, terms) in turn.StationRf.Index())
        {
            view.Cycle.Rf(k, new RfTerm[terms.Length]);
        }

        JudgeRing(turn);
        JudgeStarts(turn, starts, first);
        RoundingChecks.Run(view, warnings);
    }

    /// <summary>At fixed turns of a run.</summary>
    public void Examine()
    {
        JudgeLosses();
        RoundingChecks.Run(view, warnings);
        if (programsChange)
        {
            JudgeRing(view.Freeze());
        }
    }

    public void JudgeLosses()
    {
        var (beam, losses) = (view.Beam, view.Beam.Losses);
        for (var bunch = 0; losses.Total > 0 && bunch < beam.Bunches.Count; bunch++)
        {
            if (losses[bunch] == beam.Bunches[bunch].Macroparticles)
            {
                WarnOfTotalLoss(bunch);
                return;
            }
        }
    }

    private void WarnOfTotalLoss(int bunch) => Add(new(
        "bunch-lost",
        Invariant($"By turn {view.Cycle.State.Turn}, bunch {bunch} has lost every particle, so its statistics are NaN. ") + Enum.GetValues<LossCause>().MaxBy(cause => view.Beam.Losses[bunch, cause]) switch
        {
            LossCause.Time => "Most went by an aperture in time, whose ends are absolute values of Δt in s.",
            LossCause.Energy => "Most went by an aperture in energy, or by falling to their mass. Check that the RF keeps up with the ramp and the radiation.",
            LossCause.Separatrix => "Most were outside the separatrix. Check the RF programs.",
            _ => "Most were lost by an element.",
        }));

    /// <summary>Whether a short bunch lies near a top of the potential. The bump between the halves of a double well is too gentle to count, and a lone particle is where it was put.</summary>
    private static bool IsOnUnstablePhase(FrozenTurn turn, Moments bunch) =>
        bunch.SigmaT > 0 && turn.Rf.All(term => term.AngularFrequency * bunch.SigmaT < 1)
        && Math.Sign(turn.State.SlipFactor) * turn.Rf.Sum(term => term.Amplitude * term.AngularFrequency * Math.Cos(term.AngularFrequency * bunch.MeanT + term.Phase))
            > 0.9 * turn.Rf.Sum(term => Math.Abs(term.Amplitude) * term.AngularFrequency);

    private void JudgeRing(FrozenTurn turn)
    {
        dampers.Judge(turn);
        var well = Well.TryBare(turn, 0);
        var noises = view.Cycle.Noises.Select(noise => noise.Judge(turn.State, well?.SynchrotronFrequency)).OfType<Warning>();
        foreach (var warning in noises.Concat(well is not null ? BucketChecks.Judge(well) : turn is { RadiationLoss: > 0, Harmonic: > 0 } ? [new("no-bucket", Well.NoBucket(turn).Message)] : []))
        {
            Add(warning);
        }
    }

    private void JudgeStarts(FrozenTurn turn, BunchStart[] starts, int first)
    {
        var moments = view.Moments()[first..].ToArray();
        if (turn.SlippingSystems == 0 && Array.FindIndex(moments, bunch => IsOnUnstablePhase(turn, bunch)) is >= 0 and var unstable)
        {
            var (side, phase) = turn.State.SlipFactor > 0 ? ("above", "0") : ("below", "π");
            Add(new("unstable-phase", Invariant($"Bunch {first + unstable} starts at Δt = {Format.Quantity(moments[unstable].MeanT, "s", 4)}, where the RF defocuses it. ") +
                $"Move it by half an RF period, or add π to the RF phase: {side} transition, a positive qV with the phase {phase} has its bucket at half a period."));
        }

        // A bunch that is matched to this ring, or given by its coordinates, is where it was asked to be.
        bool MayMiss(BunchStart start) => start.Bare is not null && (start.Matched is null || start.Turn != turn);
        if (!starts.Any(MayMiss) || turn.SlippingSystems > 0 || Well.TryBare(turn, 0) is null)
        {
            return;
        }

        var outside = view.CountOutsideBuckets();
        var (worst, share) = starts.Select((start, i) => (i, MayMiss(start) ? (double)outside[first + i] / start.Count : 0)).MaxBy(bunch => bunch.Item2);
        var mean = moments[worst].MeanT;
        if (share > MostOutside && WellSearch.Holding(turn, mean) is { } well)
        {
            var centring = starts[worst].Bunch.PhaseOffset + (well.Center - mean) * starts[worst].Turn.Main.AngularFrequency;
            Add(new("bunch-outside-bucket", Invariant($"{Format.Percent(share)} of bunch {first + worst} starts outside the bucket, which is {Format.Quantity(well.Height, "eV", 3)} high. ") +
                (Math.Abs(well.Center - mean) > 0.05 * turn.RfPeriod ? $"It is {Format.Quantity(Math.Abs(well.Center - mean), "s", 3)} from the centre; PhaseOffset = {Format.Plain(centring, digits: 4)} would centre it."
                    : "Make it smaller, or raise the voltage.")));
        }
    }

    private void Add(Warning warning) => warnings.Add(warning with { Turn = view.Cycle.State.Turn });
}
