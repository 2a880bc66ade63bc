using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>What one of two beams gets from the other through the resonators of a station.</summary>
/// <remarks>Each beam has such a part. It feeds its own memory, and only reads that of the other beam's part.</remarks>
internal sealed class SharedModesPart : IStationPart
{
    private readonly PartSite site;
    private readonly SharedModes modes;
    private readonly Arrival arrival;
    private readonly bool isSecond;

    /// <summary>Scratch for what the memory will be after the coming passage.</summary>
    private readonly ModeMemory coming;

    private ModeMemory memory;

    /// <summary>Set from a restoring that has found no memory that suits, until <see cref="StartSteady"/>.</summary>
    private bool lacksMemory;

    /// <summary>The other beam's part and its station; null until both beams exist.</summary>
    private (SharedModesPart Part, CollectiveStation Station)? other;

    /// <param name="site">The station, in this beam's ring.</param>
    /// <param name="modes">Its resonators.</param>
    /// <param name="isSecond">Whether this beam runs in the reversed ring.</param>
    /// <param name="matched">The bunches that are matched to the ring. As for a beam's own wakes, only they bring a history.</param>
    public SharedModesPart(PartSite site, SharedModes modes, bool isSecond, (Passage Passage, double[] Charge) matched)
    {
        this.site = site;
        this.modes = modes;
        this.isSecond = isSecond;
        arrival = new Arrival(site.Cycle, site.Station, isSecond);
        coming = new ModeMemory(modes.Count);
        memory = modes.Steady(matched.Passage, arrival.Time, matched.Charge);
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
        if (MemoryOfOther() is { } theirs)
        {
            modes.AddVoltage(theirs, theirs.EndIn(Ring) - arrival.Time, passage, fields.Induced, fields.Halo);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pass(in Passage passage, ReadOnlySpan<double> charge, BinFields fields)
    {
        var theirs = other!.Value.Part.memory;
        var arrivalTime = arrival.Time;
        var otherEnd = theirs.EndIn(Ring) - arrivalTime;
        if (Objection(SharedModes.ExtentOf(passage.Grid, fields.Halo).Start - otherEnd) is { } objection)
        {
            throw new TrackingException(Invariant($"By turn {Ring.Turn} the beams have spread too far. ") +
                $"An aperture in time would remove the particles that have left their buckets. {objection}");
        }

        modes.AddVoltage(theirs, otherEnd, passage, fields.Induced, fields.Halo);
        modes.Remember(memory, memory, passage, arrivalTime, charge, fields.Halo);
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
            modes.AddVoltage(theirs, theirs.EndIn(Ring) - arrival.Time, look.Passage, voltage, onlySource: source);
            powers[source] -= Spans.Dot(look.Charge, voltage) / Ring.RevolutionPeriod;
        }
    }

    public void StartSteady(in Passage passage, ReadOnlySpan<double> charge)
    {
        if (lacksMemory)
        {
            memory = modes.Steady(passage, arrival.Time, charge);
            lacksMemory = false;
        }
    }

    public void Keep(StateArchive archive)
    {
        var station = Invariant($"Ring.Stations[{site.Station}]");
        var name = Invariant($"{modes.Count} shared modes of station {site.Station}");
        string[] dependsOn = [$"{station}.Impedances", $"{station}.Position", "Ring.Stations.Count", .. Grids.PathsOfBins(site.Cycle.Ring)];
        lacksMemory = !archive.Part(name, memory.Keep, dependsOn);
    }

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
        part.modes.Remember(part.memory, part.coming, passage, part.arrival.Time, charge, halo: null);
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
