namespace Blond;

/// <summary>A synchrotron: an immutable description that any number of simulations can share. Vary it with <c>with</c>.</summary>
public sealed record Ring
{
    /// <summary>What circulates.</summary>
    public required Species Species { get; init; }

    /// <summary>C in m.</summary>
    public required double Circumference
    {
        get;
        init
        {
            Require.Positive(value, "The circumference", "m");
            field = value;
        }
    }

    /// <summary>The program of the design particle.</summary>
    public required Ramp Ramp { get; init; }

    /// <summary>The momentum compaction.</summary>
    public required Optics Optics { get; init; }

    /// <summary>The stations, in the order that the beam meets them.</summary>
    public required IReadOnlyList<Station> Stations { get; init => field = new ValueList<Station>(value); }

    /// <summary>Its synchrotron radiation; none by default.</summary>
    public Radiation? Radiation { get; init; }

    /// <summary>Damping and diffusion besides the radiation's; none by default.</summary>
    public Diffusion? Diffusion { get; init; }

    /// <summary>The transverse optics, which only scattering needs; none by default.</summary>
    public Twiss? Twiss { get; init; }

    /// <summary>Intra-beam scattering, in tracking and in <c>Distribution.Haissinski</c>; none by default.</summary>
    public Scattering? Scattering { get; init; }

    /// <summary>The radiation in collisions, in tracking and in <c>Distribution.Haissinski</c>; none by default.</summary>
    public Beamstrahlung? Beamstrahlung { get; init; }

    /// <summary>The beam loops, whose outputs add; none by default.</summary>
    public IReadOnlyList<BeamLoop> Loops { get; init => field = new ValueList<BeamLoop>(value); } = ValueList<BeamLoop>.Empty;

    /// <summary>Where particles are lost; nowhere by default.</summary>
    public IReadOnlyList<Aperture> Apertures { get; init => field = new ValueList<Aperture>(value); } = ValueList<Aperture>.Empty;

    /// <summary>The time in s at turn 0, at which every curve is first read.</summary>
    public double StartTime { get; init; }

    /// <summary>The curves of the ring itself; its impedances may have more.</summary>
    internal IEnumerable<Curve> Curves =>
    [
        Ramp.Curve,
        Optics.Alpha0,
        Optics.Alpha1,
        Optics.Alpha2,
        .. Apertures.SelectMany(aperture => aperture.Curves),
        .. Loops.SelectMany(loop => loop.Curves),
        .. Stations.SelectMany(station => station.Rf.SelectMany(system => system.Curves).Append(station.ArcEnergyOffset)),
        .. Stations.SelectMany(station => station.Feedbacks).OfType<Damper>().Select(damper => damper.Gain),
        Diffusion?.DampingRate ?? 0,
        Diffusion?.DiffusionRate ?? 0,
    ];

    /// <summary>A copy of a one-station ring with these RF systems in place of its own.</summary>
    public Ring WithRf(params IEnumerable<RfSystem> systems) =>
        this with { Stations = [OnlyStation(nameof(WithRf)) with { Rf = new ValueList<RfSystem>(systems) }] };

    /// <summary>A copy of a one-station ring with these impedances in place of its own.</summary>
    public Ring WithImpedances(params IEnumerable<IImpedance> sources) =>
        this with { Stations = [OnlyStation(nameof(WithImpedances)) with { Impedances = new ValueList<IImpedance>(sources) }] };

    /// <summary>A copy in which the first RF system has this controller, or with null the ideal voltage.</summary>
    public Ring WithController(CavityController? controller)
    {
        var first = Stations.TakeWhile(station => station.Rf.Count == 0).Count();
        if (first == Stations.Count)
        {
            throw new InputException("The ring has no RF system to give a controller to. Add one with ring.WithRf(…) first.");
        }

        var rf = Stations[first].Rf;
        Station[] stations = [.. Stations];
        stations[first] = stations[first] with { Rf = [rf[0] with { Controller = controller }, .. rf.Skip(1)] };
        return this with { Stations = stations };
    }

    /// <summary>This ring as the antiparticle meets it, running the other way: station 0, and then the others backwards.</summary>
    /// <remarks>
    /// The RF voltages change sign with the charge, so qV and the phases stay. An <see cref="Station.ArcEnergyOffset"/> stays with its arc.
    /// </remarks>
    public Ring Reversed()
    {
        Validate();
        var isEvenlySpaced = Stations.All(station => station.Position is null);
        Station ReversedStation(int number)
        {
            var original = NumberInReverse(number);
            var station = Stations[original];
            return station with
            {
                Position = isEvenlySpaced || number == 0 ? station.Position : 1 - PositionOf(original),
                Rf = [.. station.Rf.Select(system => system with { Voltage = -system.Voltage })],
                ArcEnergyOffset = Stations[Stations.Count - 1 - number].ArcEnergyOffset,
            };
        }

        return this with { Species = Species.Antiparticle(), Stations = [.. Enumerable.Range(0, Stations.Count).Select(ReversedStation)] };
    }

    /// <summary>The design particle after <paramref name="turn"/> turns.</summary>
    public RingState At(long turn)
    {
        Require.NotNegative(turn, "The turn");
        return Timetable.Of(this).AtTurn(turn).State;
    }

    /// <summary>The first turn at which the ring's clock has reached <paramref name="time"/> in s.</summary>
    public long TurnAt(double time)
    {
        Require.Finite(time, "The time", "s");
        return Timetable.Of(this).AtTime(time).State.Turn;
    }

    /// <summary>
    /// The particles in each of <paramref name="count"/> equal bunches that make a beam <paramref name="current"/> in A at turn 0.
    /// </summary>
    public double IntensityFor(double current, int count)
    {
        Require.NotNegative(current, "The beam current", "A");
        Require.Positive(count, "The number of bunches");
        return current * At(0).RevolutionPeriod / (Math.Abs(Species.Charge) * Constants.ElementaryCharge * count);
    }

    /// <inheritdoc/>
    public override string ToString()
    {
        string start;
        try
        {
            start = $"At {At(0)}";
        }
        catch (InputException refusal)
        {
            start = $"Not valid: {refusal.Message}";
        }

        object?[] optionalParts = [Twiss, Radiation, Diffusion, Scattering, Beamstrahlung, .. Loops, .. Apertures];
        string[] lines =
        [
            $"Species: {Species}",
            $"Ramp: {Ramp}",
            $"Optics: {Optics}",
            start,
            .. optionalParts.Select(part => part?.ToString()).OfType<string>(),
            .. Stations.Select(DescribeStation),
        ];
        return Format.Tree($"Ring of {Format.Quantity(Circumference, "m", digits: 9)}", lines);
    }

    /// <summary>The position of a station as a fraction of the turn; 1 for the one after the last.</summary>
    internal double PositionOf(int station)
    {
        if (station == Stations.Count)
        {
            return 1;
        }

        return Stations[station].Position ?? (double)station / Stations.Count;
    }

    /// <summary>Whether the beam acts on itself at a station, so that the station needs a profile.</summary>
    internal bool IsCollective(int station) => Stations[station].IsCollective || (station == 0 && Scattering is not null);

    /// <summary>The number that a station has in <see cref="Reversed"/>.</summary>
    internal int NumberInReverse(int station) => (Stations.Count - station) % Stations.Count;

    internal void Validate()
    {
        Require.Given(Species, "The ring's species").Validate();
        Require.Given(Ramp, "The ring's ramp");
        Require.Given(Optics, "The ring's optics");
        Require.Finite(StartTime, "The ring's start time", "s");
        Beamstrahlung?.Validate();
        if (Beamstrahlung is not null && Radiation is null)
        {
            throw new InputException("The ring has beamstrahlung, which adds to the radiation of its arcs, but no Radiation. Give it that too.");
        }

        foreach (var aperture in Apertures)
        {
            if (Require.Given(aperture, "An aperture of the ring") is Cut cut)
            {
                // Reading a cut refuses it if its ends are the wrong way round.
                cut.At(new Instant(StartTime, 0));
            }
        }

        foreach (var loop in Loops)
        {
            Require.Given(loop, "A loop of the ring").Validate();
        }

        if (Stations.Count == 0)
        {
            throw new InputException(
                "The ring has 0 stations, so nothing makes a turn. Give it one, if need be the empty new Station().");
        }

        for (var k = 0; k < Stations.Count; k++)
        {
            Require.Given(Stations[k], Invariant($"Station {k}")).Validate();
            var position = PositionOf(k);
            var inOrder = k == 0 ? position == 0 : position > PositionOf(k - 1) && position < 1;
            if (!inOrder)
            {
                throw new InputException(
                    Invariant($"Station {k} is at {Format.Plain(position)} of the turn, ") +
                    "but the first must be at 0 and the others must rise and stay below 1. " +
                    "Give each Position as a fraction of the circumference, in order.");
            }
        }
    }

    private string DescribeStation(Station? station, int index)
    {
        if (station is null)
        {
            return "null";
        }

        var place = index == 0 ? "" : $", at {Format.Plain(PositionOf(index))} of the turn";
        return station.Describe(Invariant($"Station {index}{place}"));
    }

    private Station OnlyStation(string method)
    {
        if (Stations.Count != 1)
        {
            throw new InputException(
                $"{method} needs a ring of one station, but this one has {Stations.Count}. " +
                "Use ring with { Stations = […] } to say which one changes.");
        }

        return Stations[0];
    }
}
