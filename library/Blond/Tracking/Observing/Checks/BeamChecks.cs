namespace Blond;

/// <summary>Judges the buckets, the noise and what has become of the bunches, with or without impedance.</summary>
internal sealed class BeamChecks(IBeamView view, DamperChecks dampers, WarningLog warnings, bool programsChange)
{
    /// <summary>The share of a bunch that may start outside its bucket.</summary>
    private const double MostOutside = 0.05;

    /// <summary>After bunches have been added, of which the first has the given number.</summary>
    public void Injected(FrozenTurn turn, BunchStart[] starts, int first)
    {
        // A phase noise begins when the RF of its station is first asked for, and refuses a bad band then.
        foreach (var (station, terms) in turn.StationRf.Index())
        {
            view.Cycle.Rf(station, new RfTerm[terms.Length]);
        }

        JudgeRing(turn);
        var moments = view.Moments()[first..].ToArray();
        if (turn.SlippingSystems == 0)
        {
            JudgeStartingPhases(turn, moments, first);
            JudgeFitInBuckets(turn, starts, moments, first);
        }

        RoundingChecks.Run(view, warnings);
        NegativeMassCheck.Run(view, warnings);
        MeshChecks.Run(view, warnings);
    }

    /// <summary>At fixed turns of a run.</summary>
    public void Examine()
    {
        JudgeFate();
        RoundingChecks.Run(view, warnings);
        NegativeMassCheck.Run(view, warnings);
        if (programsChange)
        {
            JudgeRing(view.Freeze());
        }
    }

    /// <summary>What has become of the bunches so far.</summary>
    public void JudgeFate()
    {
        JudgeLosses();
        MeshChecks.Run(view, warnings);
    }

    /// <summary>Warns of the first bunch that has lost every particle.</summary>
    private void JudgeLosses()
    {
        var beam = view.Beam;
        if (beam.Losses.Total == 0)
        {
            return;
        }

        for (var bunch = 0; bunch < beam.Bunches.Count; bunch++)
        {
            if (beam.Losses[bunch] == beam.CountOf(bunch))
            {
                WarnOfTotalLoss(bunch);
                return;
            }
        }
    }

    private void WarnOfTotalLoss(int bunch)
    {
        var explanation = view.Beam.Losses.MainCauseOf(bunch) switch
        {
            LossCause.Time => "Most went by an aperture in time, whose ends are absolute values of Δt in s.",
            LossCause.Energy => "Most went by an aperture in energy, or by falling to their mass. " +
                "Check that the RF keeps up with the ramp and the radiation.",
            LossCause.Separatrix => "Most were outside the separatrix. Check the RF programs.",
            _ => "Most were lost by an element.",
        };
        var loss = Invariant($"By turn {view.Cycle.State.Turn}, bunch {bunch} has lost every particle, so its statistics are NaN. ");
        Warn(new Warning(WarningCode.BunchLost, loss + explanation));
    }

    private void JudgeRing(FrozenTurn turn)
    {
        dampers.Judge(turn);
        var well = Well.TryBare(turn, 0);
        var bucketWarnings = BucketWarnings(turn, well);
        foreach (var noise in view.Cycle.Noises)
        {
            if (noise.Judge(turn.State, well?.SynchrotronFrequency) is { } warning)
            {
                Warn(warning);
            }
        }

        bucketWarnings.ForEach(Warn);
    }

    private static List<Warning> BucketWarnings(FrozenTurn turn, Well? well)
    {
        if (well is not null)
        {
            return BucketChecks.Judge(well);
        }

        var isRadiatingWithRf = turn.RadiationLoss > 0 && turn.Harmonic > 0;
        return isRadiatingWithRf ? [new Warning(WarningCode.NoBucket, Well.NoBucket(turn).Message)] : [];
    }

    private void JudgeStartingPhases(FrozenTurn turn, Moments[] moments, int first)
    {
        var unstable = Array.FindIndex(moments, bunch => IsOnUnstablePhase(turn, bunch));
        if (unstable < 0)
        {
            return;
        }

        var start = Format.Quantity(moments[unstable].MeanT, "s", 4);
        var (side, phase) = turn.State.SlipFactor > 0 ? ("above", "0") : ("below", "π");
        var message = Invariant($"Bunch {first + unstable} starts at Δt = {start}, where the RF defocuses it. ") +
            "Move it by half an RF period, or add π to the RF phase: " +
            $"{side} transition, a positive qV with the phase {phase} has its bucket at half a period.";
        Warn(new Warning(WarningCode.UnstablePhase, message));
    }

    /// <summary>Whether a short bunch lies near a top of the potential.</summary>
    private static bool IsOnUnstablePhase(FrozenTurn turn, Moments bunch)
    {
        // A lone particle has no length, and is taken to be where the user wants it.
        var isShortBunch = bunch.SigmaT > 0 && turn.Rf.All(term => term.AngularFrequency * bunch.SigmaT < 1);
        if (!isShortBunch)
        {
            return false;
        }

        double SlopeAtBunch(RfTerm term) =>
            term.Amplitude * term.AngularFrequency * Math.Cos(term.AngularFrequency * bunch.MeanT + term.Phase);

        // The slope must be nearly the steepest possible: the bump between the halves of a double well is too gentle to count.
        var defocusing = Math.Sign(turn.State.SlipFactor) * turn.Rf.Sum(SlopeAtBunch);
        var steepest = turn.Rf.Sum(term => Math.Abs(term.Amplitude) * term.AngularFrequency);
        return defocusing > 0.9 * steepest;
    }

    /// <summary>Warns of the new bunch that has the largest share outside its bucket, if that share is too large.</summary>
    private void JudgeFitInBuckets(FrozenTurn turn, BunchStart[] starts, Moments[] moments, int first)
    {
        // A bunch that is matched to this ring, or given by its coordinates, is where it was asked to be.
        bool IsMatchedElsewhere(BunchStart start) => start.Bunch.MatchedTo is not null && start.Turn != turn;
        bool MayMiss(BunchStart start) => start.Bare is not null && (start.Matched is null || IsMatchedElsewhere(start));
        if (!starts.Any(MayMiss) || Well.TryBare(turn, 0) is null)
        {
            return;
        }

        var outside = view.CountOutsideBuckets().ToArray();
        var shares = starts.Select((start, i) => MayMiss(start) ? (double)outside[first + i] / view.Beam.CountOf(first + i) : 0);
        var (worst, share) = shares.Index().MaxBy(entry => entry.Item);
        var mean = moments[worst].MeanT;
        if (share > MostOutside && WellSearch.Holding(turn, mean) is { } well)
        {
            var finding = Invariant($"{Format.Percent(share)} of bunch {first + worst} starts outside the bucket, ") +
                $"which is {Format.Quantity(well.Height, "eV", 3)} high. ";
            Warn(new Warning(WarningCode.BunchOutsideBucket, finding + RemedyForMiss(turn, starts[worst], well.Center - mean)));
        }
    }

    /// <summary>What to do about a bunch whose bucket has its centre <paramref name="toCentre"/> later, in s.</summary>
    private static string RemedyForMiss(FrozenTurn turn, BunchStart start, double toCentre)
    {
        if (Math.Abs(toCentre) > 0.05 * turn.RfPeriod)
        {
            var centringOffset = start.Bunch.PhaseOffset + toCentre * start.Turn.Main.AngularFrequency;
            return $"It is {Format.Quantity(Math.Abs(toCentre), "s", 3)} from the centre; " +
                $"PhaseOffset = {Format.Plain(centringOffset, digits: 4)} would centre it.";
        }

        return "Make it smaller, or raise the voltage.";
    }

    private void Warn(Warning warning) => warnings.Add(warning with { Turn = view.Cycle.State.Turn });
}
