namespace Blond;

/// <summary>Makes the parts that the description of a station asks for.</summary>
internal static class StationParts
{
    /// <summary>The parts that follow the wakes, in the order in which they act.</summary>
    /// <param name="site">The station.</param>
    /// <param name="turn">The ring at turn 0.</param>
    /// <param name="injection">Its first bunches.</param>
    /// <param name="threads">The most that a part may use.</param>
    public static IEnumerable<IStationPart> BesideWakes(PartSite site, FrozenTurn turn, Injection injection, int threads)
    {
        var station = site.Cycle.Ring.Stations[site.Station];
        if (station.HasController)
        {
            yield return new CavityPart(site, turn, injection.Cavities, threads);
        }

        if (station.Feedbacks.Count > 0)
        {
            yield return new FeedbackPart(site, injection.Scale);
        }

        foreach (var (index, effect) in station.Effects.Index())
        {
            var name = Invariant($"effect {index} of station {site.Station}, a {effect.GetType().Name}");
            yield return ((IPartMaker)effect).MakePart(site with { Name = name });
        }
    }

    /// <summary>For one of two beams: what it gets from the other. Null if the station has no resonator that could be shared.</summary>
    /// <param name="site">The station.</param>
    /// <param name="wakes">Its solvers.</param>
    /// <param name="isSecond">Whether the beam runs in the reversed ring.</param>
    /// <param name="firstInterval">The time in s at turn 0 since the beam of the wakes' history passed last.</param>
    public static SharedModesPart? Shared(PartSite site, StationSolvers wakes, bool isSecond, double firstInterval)
    {
        var modes = new SharedModes(site.Cycle.Ring.Stations[site.Station].Impedances);
        return modes.NeedBeamsApart ? new SharedModesPart(site, modes, wakes, isSecond, firstInterval) : null;
    }

    /// <summary>The wakes, which are held between turns if the options say so.</summary>
    /// <param name="site">The station.</param>
    /// <param name="wakes">Its solvers.</param>
    /// <param name="beam">The particles.</param>
    /// <param name="renewEvery">As in <see cref="SimulationOptions.RenewWakesEvery"/>.</param>
    /// <param name="areAlone">Whether nothing else reads the station's profile.</param>
    public static WakePart Wakes(PartSite site, StationSolvers wakes, Beam beam, int renewEvery, bool areAlone)
    {
        if (renewEvery == 1 || site.Cycle.Ring.Stations[site.Station].Impedances.Count == 0)
        {
            return new WakePart(wakes, site, beam);
        }

        var held = new HeldWakePart(renewEvery, wakes, site, beam);
        site.Grid.RestsAt = areAlone ? held.NeedsNoProfile : null;
        return held;
    }
}
