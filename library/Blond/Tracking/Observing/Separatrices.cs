namespace Blond;

/// <summary>A closed loop of a separatrix.</summary>
/// <param name="Group">Counts the sets of RF systems that slip against each other.</param>
/// <param name="Times">In s, from its early end to its late one and back.</param>
/// <param name="Energies">In eV.</param>
internal sealed record Lobe(int Group, double[] Times, double[] Energies)
{
    public double Start => Times[0];

    public double End => Times[Times.Length / 2];

    public double Middle => (Start + End) / 2;

    /// <summary>How many of these rising times lie between its ends.</summary>
    public int Held(double[] sorted)
    {
        int Rank(double time)
        {
            var found = Array.BinarySearch(sorted, time);
            return found < 0 ? ~found : found;
        }

        return Rank(End) - Rank(Start);
    }
}

/// <summary>Chooses the loops to draw: each <see cref="Separatrix"/>, and those through its inner maxima.</summary>
/// <remarks>RF systems that slip against each other have no common buckets, so each group that keeps pace gets its own.</remarks>
internal sealed class Separatrices
{
    /// <summary>Shallower wells are ripple: of a barrier's cut series, or of the noise in an induced voltage.</summary>
    private const double LeastShareOfDepth = 0.02;

    private readonly List<FrozenTurn> groups = [];
    private readonly BinnedVoltage[] voltages;

    public Separatrices(IBeamView view)
    {
        voltages = view.Voltages();
        var cycle = view.Cycle;
        var turn = view.Freeze();
        groups.Add(turn);
        RfTerm[][] remaining = [.. Enumerable.Range(0, cycle.Ring.Stations.Count).Select(cycle.Rf)];
        while (turn.SlippingSystems > 0)
        {
            remaining = [.. remaining.Zip(turn.StationRf, Without)];
            turn = new FrozenTurn(new Cycle(Snapshot(cycle, remaining)), turn.Drift);
            groups.Add(turn);
        }

        Scale = BucketScale.Of(groups[0]);
    }

    public BucketScale Scale { get; }

    /// <summary>The loops that reach into a range of Δt in s, each half drawn in so many steps.</summary>
    public IEnumerable<Lobe> Between(double from, double to, int steps)
    {
        foreach (var (group, turn) in groups.Index())
        {
            foreach (var lobe in NearFamilies(turn).SelectMany(family => LobesOf(family, group, from, to, steps)))
            {
                yield return lobe;
            }
        }
    }

    /// <summary>The families of buckets to draw.</summary>
    /// <remarks>A family is left out if it lies so far off that the beam's own bucket would vanish in a plot of both.</remarks>
    private static IEnumerable<FrozenTurn> NearFamilies(FrozenTurn turn)
    {
        const double mostHeightsAway = 10;
        if (Well.TryBare(turn, 0) is not { } own)
        {
            return [];
        }

        return turn.Families.Where(family => Math.Abs(family.CentreEnergy - turn.CentreEnergy) < mostHeightsAway * own.Height);
    }

    /// <summary>The terms of a station, with no voltage in those that a group has taken.</summary>
    private static RfTerm[] Without(RfTerm[] terms, RfTerm[] taken) =>
        [.. terms.Zip(taken, (term, ofGroup) => ofGroup.Amplitude != 0 ? term with { Amplitude = 0 } : term)];

    /// <summary>A ring whose first turn is the present one of this cycle, with other RF terms.</summary>
    private static Ring Snapshot(Cycle cycle, RfTerm[][] terms)
    {
        var ring = cycle.Ring;
        var state = cycle.State;
        RfSystem SystemAt(int station, int index)
        {
            var term = terms[station][index];
            var offset = cycle.RelativeOffset(station, index);
            var harmonic = ring.Stations[station].Rf[index].Harmonic;
            return new RfSystem(harmonic, term.Amplitude / ring.Species.Charge, term.Phase)
            {
                FrequencyOffset = term.AngularFrequency / Math.Tau * offset / (1 + offset),
            };
        }

        Station Still(Station station, int number) => station with
        {
            Rf = [.. station.Rf.Select((_, index) => SystemAt(number, index))],
            ArcEnergyOffset = station.ArcEnergyOffset.At(state.Instant),
        };

        return ring with
        {
            Ramp = Ramp.TotalEnergy(Curve.PerTurn([state.Energy, state.Energy + cycle.EnergyGain])),
            Optics = new Optics(state.Alpha0, state.Alpha1, state.Alpha2),
            Stations = [.. ring.Stations.Select(Still)],
        };
    }

    /// <summary>The rim of a well, and the orbits on both sides of each inner maximum that is more than ripple.</summary>
    /// <param name="well">The well.</param>
    /// <param name="leastDepth">The depth in eV below which a well is ripple.</param>
    private static List<(double Level, double From, double To)> LoopsOf(Well well, double leastDepth)
    {
        List<(double Level, double From, double To)> loops = [(well.Depth, well.Left, well.Right)];
        var extrema = well.InnerExtrema.ToArray();
        foreach (var maximum in extrema.Where(point => point.IsMaximum).OrderByDescending(point => point.Level))
        {
            var touching = well.Orbits(maximum.Level).Where(orbit => orbit.From == maximum.X || orbit.To == maximum.X);
            foreach (var (from, to) in touching)
            {
                var bottom = extrema.Where(point => point.X > from && point.X < to).Min(point => point.Level);

                // The ripple on a barrier's rim would draw the same loop many times over, a hair apart.
                var isDrawn = loops.Exists(outer =>
                    outer.From <= from && outer.To >= to && outer.Level - maximum.Level < leastDepth);
                if (maximum.Level - bottom >= leastDepth && !isDrawn)
                {
                    loops.Add((maximum.Level, from, to));
                }
            }
        }

        return loops;
    }

    private IEnumerable<Lobe> LobesOf(FrozenTurn turn, int group, double from, double to, int steps)
    {
        // A bucket can reach into the places beside that of its centre.
        List<Separatrix> rims = [];
        for (var place = WellSearch.PlaceOf(turn, from) - 1; place <= WellSearch.PlaceOf(turn, to) + 1; place++)
        {
            // A double well whose minima lie in two places is found from both, and is drawn once.
            var found = Separatrix.InPlace(turn, place, voltages);
            var unknown = found.Where(rim => !rims.Exists(known => known.Well.Covers(rim.Centre))).ToArray();
            rims.AddRange(unknown);
        }

        var leastDepth = LeastShareOfDepth * rims.Select(rim => rim.Well.Depth).DefaultIfEmpty().Max();
        List<Lobe> lobes = [];
        foreach (var rim in rims.Where(rim => rim.Well.Depth >= leastDepth))
        {
            var loops = LoopsOf(rim.Well, leastDepth);
            foreach (var loop in loops.Where(loop => rim.Centre + loop.To > from && rim.Centre + loop.From < to))
            {
                var (times, energies) = rim.Loop(loop.Level, (loop.From, loop.To), steps);
                lobes.Add(new Lobe(group, times, energies));
            }
        }

        return lobes.OrderBy(lobe => lobe.Start);
    }
}
