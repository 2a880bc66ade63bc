namespace Blond;

/// <summary>Says which steps a float cannot take.</summary>
internal static class RoundingChecks
{
    /// <summary>A step of fewer spacings of a float than this can be wrong by 1%, and in the same way in every turn.</summary>
    private const double LeastSpacings = 50;

    /// <summary>Random kicks of this many spacings make the rounding random too, and it adds 1% to their variance.</summary>
    private const double LeastNoiseSpacings = 3;

    /// <summary>How far apart neighbouring floats may be, in rad of RF phase.</summary>
    private const double MostPhaseSpacing = 1e-3;

    private const string UseDoubles = "Leave SinglePrecision out, or compare with a run without it.";

    private const string SplitOrUseDoubles =
        "Times count from one origin for each bunch, so give a long train as many bunches. " +
        "Or else leave SinglePrecision out, or compare with a run without it.";

    /// <summary>Judges the steps of a particle one σ from the centre of each bunch, if the beam is held in floats.</summary>
    public static void Run(IBeamView view, WarningLog warnings)
    {
        if (view.Beam.FloatOrigins is { } origins)
        {
            JudgeRounding(view, origins, warnings);
        }
    }

    private static void JudgeRounding(IBeamView view, double[] origins, WarningLog warnings)
    {
        var turn = view.Cycle.State.Turn;
        var stations = view.Cycle.Ring.Stations.Select((_, station) => StepsAt(view, station)).ToArray();
        foreach (var (bunch, moments) in view.Moments().ToArray().Index())
        {
            if (!(moments.SigmaT > 0 && moments.SigmaE > 0))
            {
                continue;
            }

            foreach (var steps in stations)
            {
                foreach (var (kind, message) in EnergyDoubts(steps, moments).Concat(TimeDoubts(steps, moments, origins[bunch])))
                {
                    warnings.Add(new Warning(WarningCode.SinglePrecision, Invariant($"In bunch {bunch}, {message}"), turn), kind);
                }
            }
        }
    }

    private static StationSteps StepsAt(IBeamView view, int station)
    {
        var cycle = view.Cycle;
        var rf = cycle.Rf(station);
        var rampStep = cycle.HasNext ? Math.Abs(cycle.EnergyStep(station)) : 0;
        var inducedKick = 0.0;
        if (view.CollectiveStations.Contains(station))
        {
            inducedKick = Math.Abs(cycle.Ring.Species.Charge) * view.Voltage(station).Values.Max(Math.Abs);
        }

        var arc = cycle.LastArc(station);
        return new StationSteps(rf, rampStep, inducedKick, arc, cycle.Radiation(station, arc));
    }

    private static IEnumerable<(string Kind, string Message)> EnergyDoubts(StationSteps steps, Moments bunch)
    {
        var spacing = Spacing(Math.Abs(bunch.MeanE) + bunch.SigmaE);

        // The RF and the ramp's step are added as one, so the ramp's step needs judging only where there is no RF.
        var rfKick = steps.Rf.Sum(term => Math.Abs(term.Amplitude) * Math.Min(1, term.AngularFrequency * bunch.SigmaT));
        (string Name, double Size)[] kicks =
        [
            rfKick > 0 ? ("an RF kick", rfKick) : ("a step of the ramp", steps.RampStep),
            ("an induced kick", steps.InducedKick),
        ];
        foreach (var (name, size) in kicks)
        {
            if (size > 0 && size < LeastSpacings * spacing)
            {
                yield return (name, LostInRounding(name, size, spacing, "eV") + UseDoubles);
            }
        }

        if (steps.Radiation is { } radiation)
        {
            var dampingStep = (1 - radiation.Damping) * bunch.SigmaE;
            if (dampingStep < LeastSpacings * spacing && radiation.Excitation < LeastNoiseSpacings * spacing)
            {
                yield return ("damping", LostInRounding("a step of radiation damping", dampingStep, spacing, "eV") + UseDoubles);
            }
        }
    }

    private static IEnumerable<(string Kind, string Message)> TimeDoubts(StationSteps steps, Moments bunch, double origin)
    {
        var spacing = Spacing(Math.Abs(bunch.MeanT - origin) + bunch.SigmaT);
        var drift = Math.Abs(steps.Arc.ExactDrift(bunch.MeanE + bunch.SigmaE) - steps.Arc.ExactDrift(bunch.MeanE));
        var withVoltage = steps.Rf.Where(term => term.Amplitude != 0);
        var highestAngularFrequency = withVoltage.Select(term => term.AngularFrequency).DefaultIfEmpty().Max();
        var phaseSpacing = spacing * highestAngularFrequency;
        if (phaseSpacing > MostPhaseSpacing)
        {
            yield return ("time", $"floats are {Format.Plain(phaseSpacing, "rad", 2)} of RF phase apart. {SplitOrUseDoubles}");
        }
        else if (drift > 0 && drift < LeastSpacings * spacing)
        {
            yield return ("time", LostInRounding("a drift", drift, spacing, "s") + SplitOrUseDoubles);
        }
    }

    private static string LostInRounding(string step, double size, double spacing, string unit) =>
        $"{step} of {Format.Quantity(size, unit, 2)} is lost in rounding, wholly or in part: " +
        $"its floats are {Format.Quantity(spacing, unit, 2)} apart. ";

    /// <summary>The distance from a value to the next float.</summary>
    private static double Spacing(double value) => float.BitIncrement((float)value) - (float)value;

    /// <summary>What a station and its arc do to a particle. The ramp's step and the highest induced kick are in eV.</summary>
    private sealed record StationSteps(RfTerm[] Rf, double RampStep, double InducedKick, Arc Arc, RadiationStep? Radiation);
}
