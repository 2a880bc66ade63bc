using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>What one of two beams gets from the other through the resonators of a station.</summary>
/// <remarks>
/// Each beam has such a part. Before a passage it hands the other beam's memory to this beam's solvers,
/// and afterwards it notes their phasors in its own.
/// </remarks>
internal sealed class SharedModesPart : IStationPart
{
    private readonly PartSite site;
    private readonly SharedModes modes;
    private readonly StationSolvers solvers;
    private readonly Arrival arrival;
    private readonly bool isSecond;

    /// <summary>Scratch for what the memory will be after the coming passage.</summary>
    private readonly ModeMemory coming;

    private ModeMemory memory;

    /// <summary>The Δt in s at which the passage that was announced last ends.</summary>
    private double end;

    /// <summary>Set from a restoring that has found no memory that suits, until <see cref="StartSteady"/>.</summary>
    private bool lacksMemory;

    /// <summary>The other beam's part and its station; null until both beams exist.</summary>
    private (SharedModesPart Part, CollectiveStation Station)? other;

    /// <param name="site">The station, in this beam's ring.</param>
    /// <param name="modes">Its resonators.</param>
    /// <param name="solvers">Those of this beam, with the history of the bunches that are matched to the ring.</param>
    /// <param name="isSecond">Whether this beam runs in the reversed ring.</param>
    /// <param name="firstInterval">The time in s at turn 0 since the beam of that history passed last.</param>
    public SharedModesPart(PartSite site, SharedModes modes, StationSolvers solvers, bool isSecond, double firstInterval)
    {
        this.site = site;
        this.modes = modes;
        this.solvers = solvers;
        this.isSecond = isSecond;
        arrival = new Arrival(site.Cycle, site.Station, isSecond);
        coming = new ModeMemory(modes.Count);
        BindModes();
        memory = modes.OfEarlierTurns(new Passage(site.Grid.Bins, Ring, firstInterval), arrival.Time);
    }

    /// <summary>Whether the other beam has yet to pass in the present turn, and comes first.</summary>
    public bool MustWait => other is var (part, _) && part.memory.Turn < Ring.Turn && IsLaterThan(part);

    private RingState Ring => site.Cycle.State;

    /// <summary>The station's number in the ring that the user has given.</summary>
    private int Number => isSecond ? site.Cycle.Ring.NumberInReverse(site.Station) : site.Station;

    /// <summary>Takes the same station as the other beam meets it.</summary>
    public void Join(CollectiveStation station) => other = (station.Part<SharedModesPart>()!, station);

    /// <summary>Refuses the coming turn if this beam's bins, as they are, come too soon after the other beam's.</summary>
    public void RequireApart()
    {
        var part = other!.Value.Part;
        var otherEnd = part.arrival.Time + SharedModes.EndOf(part.site.Grid.Bins) - (IsLaterThan(part) ? 0 : Ring.RevolutionPeriod);
        var silence = arrival.Time + SharedModes.StartOf(site.Grid.Bins) - otherEnd;
        if (Objection(silence) is { } objection)
        {
            throw new InputException(objection);
        }
    }

    public void Evaluate(in Passage passage, ReadOnlySpan<double> charge, BinFields fields)
    {
        if (MemoryOfOther() is not { } theirs)
        {
            return;
        }

        modes.AddVoltage(theirs, EndOf(theirs), passage, fields.Induced);
        if (fields.Halo is { } halo)
        {
            modes.AddVoltageOfHalo(theirs, EndOf(theirs), passage, halo);
        }
    }

    /// <summary>Before the wakes of a passage are solved: lets their solvers carry what the other beam has left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Announce(in Passage passage, HaloFields? halo)
    {
        var theirs = other!.Value.Part.memory;
        var otherEnd = EndOf(theirs);
        (var start, end) = SharedModes.ExtentOf(passage.Grid, halo);
        if (Objection(start - otherEnd) is { } objection)
        {
            throw new TrackingException(Invariant($"By turn {Ring.Turn} the beams have spread too far. ") +
                $"An aperture in time would remove the particles that have left their buckets. {objection}");
        }

        modes.AddGuests(theirs, otherEnd, passage.Ring, halo);
    }

    /// <summary>The wakes have given the other beam's voltage already, unless the coarse bins begin too early for guests.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pass(in Passage passage, ReadOnlySpan<double> charge, BinFields fields)
    {
        var theirs = other!.Value.Part.memory;
        if (fields.Halo is { } halo && !SharedModes.TakesGuests(halo, EndOf(theirs)))
        {
            modes.AddVoltageOfHalo(theirs, EndOf(theirs), passage, halo);
        }

        modes.Remember(memory, passage.Ring, arrival.Time, end, fields.Halo);
    }

    /// <summary>Adds the power in W that each impedance takes from this beam through what the other beam has left in it.</summary>
    public void AddPowers(in PassageLook look, Span<double> powers)
    {
        if (MemoryOfOther() is not { } theirs)
        {
            return;
        }

        var voltage = new double[look.Charge.Length];
        for (var source = 0; source < powers.Length; source++)
        {
            Array.Clear(voltage);
            modes.AddVoltage(theirs, EndOf(theirs), look.Passage, voltage, onlySource: source);
            powers[source] -= Spans.Dot(look.Charge, voltage) / Ring.RevolutionPeriod;
        }
    }

    public void StartSteady(in Passage passage, ReadOnlySpan<double> charge)
    {
        if (lacksMemory)
        {
            memory = modes.OfEarlierTurns(passage, arrival.Time);
            lacksMemory = false;
        }
    }

    public void Keep(StateArchive archive)
    {
        var station = Invariant($"Ring.Stations[{site.Station}]");
        var name = Invariant($"{modes.Count} shared modes of station {site.Station}");
        string[] dependsOn = [$"{station}.Impedances", $"{station}.Position", "Ring.Stations.Count", .. Grids.PathsOfBins(site.Cycle.Ring)];
        lacksMemory = !archive.Part(name, memory.Keep, dependsOn);
        if (archive.IsRestoring)
        {
            BindModes();
        }
    }

    private void BindModes() => modes.Bind(solvers.Wakes, solvers.Halo?.OfCores, solvers.Halo?.OfStrays);

    /// <summary>The Δt in s of this beam's coming passage at which a memory of the other beam holds.</summary>
    private double EndOf(ModeMemory theirs) => theirs.EndIn(Ring) - arrival.Time;

    private bool IsLaterThan(SharedModesPart part)
    {
        var lead = Middle() - part.Middle();
        return lead > 0 || (lead == 0 && isSecond);
    }

    /// <summary>The time in s from the start of the turn to the middle of this beam's bins.</summary>
    private double Middle()
    {
        var bins = site.Grid.Bins;
        return arrival.Time + (SharedModes.StartOf(bins) + SharedModes.EndOf(bins)) / 2;
    }

    /// <summary>For a look at the coming passage: what the other beam will have left by then.</summary>
    private ModeMemory? MemoryOfOther()
    {
        if (other is not var (part, station) || modes.Count == 0)
        {
            return null;
        }

        if (!MustWait)
        {
            return part.memory;
        }

        var (passage, charge) = station.LookAtBeamNow();
        var solved = part.solvers.Wakes.AsSolved(passage.Team, charge);
        part.modes.Foresee(part.memory, part.coming, passage, part.arrival.Time, solved);
        return part.coming;
    }

    /// <summary>Why a silence in s between the other beam and this one is too short; null if it is long enough.</summary>
    private string? Objection(double silence)
    {
        if (silence < 0 && modes.Count > 0)
        {
            return DescribeOverlap(-silence);
        }

        return modes.UndeclaredAfter(silence, Ring) is { } resonator ? DescribeUndeclared(resonator) : null;
    }

    private string DescribeOverlap(double overlap) =>
        Invariant($"The two beams overlap by {Format.Quantity(overlap, "s", 3)} at station {Number}, whose resonators they share. ") +
        "One beam must have passed whole before the other begins. " +
        "Move those resonators away from 0 and ½ of the turn, where the beams meet, shorten the trains, or set Parity = 0. " +
        "With one station and even modes, track interleaved bunches as one beam, with the second's buckets shifted by the delay.";

    private string DescribeUndeclared(IImpedance resonator) =>
        Invariant($"A resonator of station {Number} still rings when the other beam comes, but has no Parity ({resonator}). ") +
        "Set Parity = 1 if its field is even about the centre of the cavity, −1 if it is odd, or 0 if the beams do not share it.";
}
