namespace Blond;

/// <summary>A closed loop of a separatrix, in s and eV. <paramref name="Group"/> counts the sets of RF systems that slip against each other.</summary>
internal sealed record Lobe(int Group, double[] Times, double[] Energies)
{
    public double Start => Times[0];

    public double End => Times[Times.Length / 2];

    public double Middle => (Start + End) / 2;

    /// <summary>How many of these rising times lie between its ends.</summary>
    public int Held(double[] sorted)
    {
        int Rank(double time) => Array.BinarySearch(sorted, time) is var found && found < 0 ? ~found : found;
        return Rank(End) - Rank(Start);
    }
}

/// <summary>The separatrices of any RF as they stand before the first station: the loops through every maximum of the potential, for each group of systems that keep pace.</summary>
internal sealed class Separatrices
{
    // Shallower wells are ripple: of a barrier's cut series, or of the noise in an induced voltage.
    private const double LeastShareOfDepth = 0.02;

    // An induced voltage moves the ends of a bucket, which can then be a little longer than the RF's period.
    private const double LongestInPeriods = 1.1;

    private readonly List<FrozenTurn> groups = [];
    private readonly BinnedVoltage[] voltages;

    public Separatrices(Tracker tracker)
    {
        voltages = tracker.Beam.ParticlesPerWeight > 0 ? [.. tracker.Stations.Select(station => tracker.Voltage(station.Index))] : [];
        var (cycle, turn) = (tracker.Cycle, tracker.Freeze());
        RfTerm[][] left = [.. cycle.Ring.Stations.Select((_, k) => cycle.Rf(k))];
        for (groups.Add(turn); turn.SlippingSystems > 0; groups.Add(turn))
        {
            left = [.. left.Zip(turn.StationRf, (terms, taken) => terms.Select((term, i) => taken[i].Amplitude != 0 ? term with { Amplitude = 0 } : term).ToArray())];
            turn = new(new(Snapshot(cycle, left)), turn.Drift);
        }

        Scale = BucketScale.Of(groups[0]);
    }

    public BucketScale Scale { get; }

    /// <summary>The loops that reach into a range of Δt in s, each half drawn in so many steps.</summary>
    public IEnumerable<Lobe> Between(double from, double to, int steps) =>
        groups.SelectMany((turn, group) => turn.Families.SelectMany(family => Of(family, group, from, to, steps)));

    /// <summary>A ring whose first turn is the present one of this cycle, with other RF terms.</summary>
    private static Ring Snapshot(Cycle cycle, RfTerm[][] terms)
    {
        var (ring, state) = (cycle.Ring, cycle.State);
        RfSystem System(int station, int index)
        {
            var (term, offset) = (terms[station][index], cycle.RelativeOffset(station, index));
            return new(ring.Stations[station].Rf[index].Harmonic, term.Amplitude / ring.Species.Charge, term.Phase) { FrequencyOffset = term.AngularFrequency / Math.Tau * offset / (1 + offset) };
        }

        return ring with
        {
            Ramp = Ramp.TotalEnergy(Curve.PerTurn([state.Energy, state.Energy + cycle.EnergyGain])),
            Optics = new(state.Alpha0, state.Alpha1, state.Alpha2),
            Stations = [.. ring.Stations.Select((station, k) => station with { Rf = [.. station.Rf.Select((_, i) => System(k, i))], ArcEnergyOffset = station.ArcEnergyOffset.At(state.Instant) })],
        };
    }

    /// <summary>The wells under the level of each maximum, on either side of it, and those that the kinetic term limits.</summary>
    private static List<(double From, double To, double Level)> Wells(Potential potential, double from, double to)
    {
        var longest = LongestInPeriods * potential.Turn.RfPeriod;
        var extrema = potential.Extrema(from - longest, to + longest);
        var rounding = 1e-9 * extrema.Select(point => Math.Abs(point.Level)).DefaultIfEmpty().Max();
        List<(double From, double To, double Level, double Depth)> wells = [];
        foreach (var (index, top) in extrema.Index().Where(point => point.Item.IsMaximum))
        {
            foreach (var side in new[] { -1, 1 })
            {
                var (i, lowest) = (index + side, top.Level);
                for (; i >= 0 && i < extrema.Count && extrema[i].Level < top.Level - rounding && Math.Abs(extrema[i].X - top.X) < longest; i += side)
                {
                    lowest = Math.Min(lowest, extrema[i].Level);
                }

                // Between two equal maxima there is one well, which the earlier one gives.
                if (i < 0 || i == extrema.Count || lowest == top.Level || extrema[i].Level < top.Level - rounding || (side < 0 && extrema[i].Level <= top.Level + rounding))
                {
                    continue;
                }

                var end = extrema[i].Level <= top.Level + rounding ? extrema[i].X : Roots.Between(x => potential.At(x) - top.Level, extrema[i - side].X, extrema[i].X);
                if (Math.Abs(end - top.X) < longest && top.Level - lowest <= potential.Turn.Kinetic.Limit)
                {
                    wells.Add((Math.Min(top.X, end), Math.Max(top.X, end), top.Level, top.Level - lowest));
                }
            }
        }

        if (!potential.Turn.Kinetic.IsParabola)
        {
            var limited = WellSearch.Within(potential, from - longest / 2, to + longest / 2, longest).Where(well => well.IsLimitedByDrift);
            foreach (var well in limited)
            {
                var centre = well.Center - potential.Origin;
                wells.Add((centre + well.Left, centre + well.Right, potential.At(centre) + well.Depth, well.Depth));
            }
        }

        // The ripple on a barrier's rim would draw the same bucket many times over, a hair apart.
        var least = LeastShareOfDepth * wells.Select(well => well.Depth).DefaultIfEmpty().Max();
        return
        [
            .. wells.Where(well => well.Depth >= least && well.To > from && well.From < to
                    && !wells.Exists(outer => outer != well && outer.From <= well.From && outer.To >= well.To && outer.Level - well.Level < least))
                .OrderBy(well => well.From).Select(well => (well.From, well.To, well.Level)),
        ];
    }

    private IEnumerable<Lobe> Of(FrozenTurn turn, int group, double from, double to, int steps)
    {
        if (Well.TryBare(turn, 0) is not { } bare)
        {
            return [];
        }

        SampledKick Kick(BinnedVoltage voltage) => new(voltage, turn.Ring.Species.Charge, from - 2 * turn.RfPeriod, to + 2 * turn.RfPeriod);
        var (kicks, shear) = (Array.ConvertAll(voltages, Kick), new Shear(bare, []));
        var potential = new Potential(turn, from, kicks);
        double Middle(double x) => bare.StableEnergyAt(from + x) + shear.At(from + x - bare.Center) + voltages.Zip(kicks, (voltage, kick) => (turn.Ring.PositionOf(voltage.Station) - 0.5) * kick.At(from, x)).Sum();
        return Wells(potential, 0, to - from).Select(well =>
        {
            var nodes = Enumerable.Range(0, steps + 1).Select(i => double.Lerp(well.From, well.To, (double)i / steps / 2 + (1 - double.CosPi((double)i / steps)) / 4))
                .Select((x, i) => (Time: from + x, Middle: Middle(x), Range: turn.Kinetic.Range(i % steps == 0 ? 0 : well.Level - potential.At(x)))).ToArray();
            var upper = nodes.Select(node => (node.Time, Energy: node.Middle + node.Range.High));
            var lower = Enumerable.Reverse(nodes).Skip(1).Select(node => (node.Time, Energy: node.Middle + node.Range.Low));
            var loop = upper.Concat(lower).ToArray();
            return new Lobe(group, [.. loop.Select(node => node.Time)], [.. loop.Select(node => node.Energy)]);
        });
    }
}
