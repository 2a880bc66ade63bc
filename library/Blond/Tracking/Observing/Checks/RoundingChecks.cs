namespace Blond;

/// <summary>Says which steps a float cannot take.</summary>
internal static class RoundingChecks
{
    /// <summary>A step of fewer spacings of a float than this can be wrong by 1%, and in the same way in every turn.</summary>
    private const double LeastSpacings = 50;

    /// <summary>Random kicks of this many spacings make the rounding random too, and it adds 1% to their variance.</summary>
    private const double LeastNoiseSpacings = 3;

    /// <summary>In rad.</summary>
    private const double MostPhaseSpacing = 1e-3;

    private const string UseDoubles = "Leave SinglePrecision out, or compare with a run without it.";

    public static void Run(IBeamView view, WarningLog warnings)
    {
        if (view.Beam.FloatOrigins is { } origins)
        {
            JudgeRounding(view, origins, warnings);
        }
    }

    private static void JudgeRounding(IBeamView view, double[] origins, WarningLog warnings)
    {
        var (cycle, turn) = (view.Cycle, view.Cycle.State.Turn);
        var places = cycle.Ring.Stations.Select((_, k) => new Place(
            cycle.Rf(k),
            cycle.HasNext ? Math.Abs(cycle.EnergyStep(k)) : 0,
            view.CollectiveStations.Contains(k) ? Math.Abs(cycle.Ring.Species.Charge) * view.Voltage(k).Values.Max(Math.Abs) : 0,
            cycle.LastArc(k),
            cycle.Radiation(k, cycle.LastArc(k)))).ToArray();
        foreach (var (bunch, moments) in view.Moments().ToArray().Index().Where(bunch => bunch.Item is { SigmaT: > 0, SigmaE: > 0 }))
        {
            foreach (var (kind, message) in places.SelectMany(place => Doubts(place, moments, origins[bunch])))
            {
                warnings.Add(new("single-precision", Invariant($"In bunch {bunch}, {message}"), turn), kind);
            }
        }
    }

    /// <summary>Judges the steps of a particle one σ from the centre of its bunch.</summary>
    private static IEnumerable<(string Kind, string Message)> Doubts(Place place, Moments bunch, double origin)
    {
        var (time, energy) = (Spacing(Math.Abs(bunch.MeanT - origin) + bunch.SigmaT), Spacing(Math.Abs(bunch.MeanE) + bunch.SigmaE));
        static string Lost(string step, double size, double spacing, string unit) =>
            $"{step} of {Format.Quantity(size, unit, 2)} is lost in rounding, wholly or in part: its floats are {Format.Quantity(spacing, unit, 2)} apart. ";

        // The RF and the ramp's step are added as one, so the step is safe wherever the RF is.
        var rf = place.Rf.Sum(term => Math.Abs(term.Amplitude) * Math.Min(1, term.AngularFrequency * bunch.SigmaT));
        foreach (var (name, kick) in new[] { rf > 0 ? ("an RF kick", rf) : ("a step of the ramp", place.EnergyStep), ("an induced kick", place.Induced) })
        {
            if (kick > 0 && kick < LeastSpacings * energy)
            {
                yield return (name, Lost(name, kick, energy, "eV") + UseDoubles);
            }
        }

        if (place.Radiation is var (_, damping, excitation) && (1 - damping) * bunch.SigmaE is var step && step < LeastSpacings * energy && excitation < LeastNoiseSpacings * energy)
        {
            yield return ("damping", Lost("a step of radiation damping", step, energy, "eV") + UseDoubles);
        }

        var drift = Math.Abs(place.Arc.ExactDrift(bunch.MeanE + bunch.SigmaE) - place.Arc.ExactDrift(bunch.MeanE));
        var phase = time * place.Rf.Where(term => term.Amplitude != 0).Select(term => term.AngularFrequency).DefaultIfEmpty().Max();
        var remedy = $"Times count from one origin for each bunch, so give a long train as many bunches. Or else l{UseDoubles[1..]}";
        if (phase > MostPhaseSpacing)
        {
            yield return ("time", $"floats are {Format.Plain(phase, "rad", 2)} of RF phase apart. {remedy}");
        }
        else if (drift > 0 && drift < LeastSpacings * time)
        {
            yield return ("time", Lost("a drift", drift, time, "s") + remedy);
        }
    }

    private static double Spacing(double value) => float.BitIncrement((float)value) - (float)value;

    /// <summary>A station and its arc, with the ramp's step and the highest induced kick in eV.</summary>
    private sealed record Place(RfTerm[] Rf, double EnergyStep, double Induced, Arc Arc, RadiationStep? Radiation);
}
