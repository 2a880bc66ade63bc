using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>A passage of the beam as a probe or a check sees it.</summary>
/// <remarks>Its arrays are valid until the next look at that station.</remarks>
/// <param name="Passage">The bins and the ring.</param>
/// <param name="Charge">In C, for each bin.</param>
/// <param name="Voltage">The induced voltage in V, for each bin.</param>
/// <param name="Halo">The same on the coarse bins of the strays, if the station has any.</param>
internal readonly record struct PassageLook(Passage Passage, double[] Charge, double[] Voltage, HaloFields? Halo);

/// <summary>A station that works on bins: from the profile, through its parts, to the table that kicks.</summary>
internal sealed partial class CollectiveStation
{
    private const double MostOutside = 1e-3;

    private readonly PartSite site;
    private readonly Beam beam;
    private readonly IStationPart[] parts;
    private readonly SharedModesPart? shared;
    private readonly double firstInterval;

    // The latest passage: its charges, its fields, its bins, and the profile that it was made for.
    private double[] charge = [];
    private readonly BinFields fields;
    private BinGrid latestBins;
    private BeamProfile? latestProfile;

    // Looks have arrays of their own.
    private double[] lookedCharge = [];
    private readonly BinFields lookedFields;

    private KickTable? table;
    private bool warnedOfOutside;

    /// <param name="site">Where it stands.</param>
    /// <param name="beam">The particles.</param>
    /// <param name="wakes">Its first part.</param>
    /// <param name="others">The parts that follow.</param>
    /// <param name="firstInterval">The time in s at turn 0 since the beam of the wakes' history passed last.</param>
    public CollectiveStation(
        PartSite site, Beam beam, WakePart wakes, IEnumerable<IStationPart> others, double firstInterval)
    {
        this.site = site;
        this.beam = beam;
        this.firstInterval = firstInterval;
        fields = new BinFields(Threads);
        lookedFields = new BinFields(Threads);
        WakePart = wakes;
        parts = [wakes, .. others];
        shared = Part<SharedModesPart>();
        site.Grid.Changed += wakes.Follow;
    }

    public int Index => site.Station;

    public FollowingGrid Grid => site.Grid;

    public WakePart WakePart { get; }

    public WakeModel Model => WakePart.Wakes.Model;

    private Cycle Cycle => site.Cycle;

    private int Threads => beam.Engine.Threads;

    /// <summary>The charge in C of one unit of a profile.</summary>
    private double ChargePerWeight => beam.ParticlesPerWeight * Cycle.Ring.Species.Charge * Constants.ElementaryCharge;

    /// <summary>Whether the beam has passed since the start, or since the bins last changed.</summary>
    private bool HasPassed => latestProfile == Grid.Profile;

    /// <summary>Its part of a kind, if it has one.</summary>
    public T? Part<T>() where T : class, IStationPart => parts.OfType<T>().FirstOrDefault();

    /// <summary>Lets the beam, which has just arrived, pass through every part, and gives the pass its table.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Arrive(Pass pass)
    {
        var isAtRest = Grid.IsAtRest;
        var passage = BeginPassage(isAtRest);
        shared?.Announce(passage, fields.Halo);
        foreach (var part in parts)
        {
            part.Pass(passage, charge, fields);
        }

        RequireFinite(passage, fields.Induced);
        if (table?.Homes != Grid.Profile.Homes)
        {
            table = new KickTable(Grid.Profile, pass.Rf.Length, Threads);
        }

        table.Fill(passage.Grid, Cycle.Ring.Species.Charge, fields.FinishKick(), fields.Halo);
        pass.Table = table;
        fields.FinishInduced();
        if (!isAtRest)
        {
            CheckCoverage(Grid.Profile);
        }
    }

    /// <summary>The profile of the beam that is about to pass the first station, or that last passed a later one.</summary>
    /// <remarks>Before its first passage, a later station shows the beam as it is at the first. Only the first shows the strays.</remarks>
    public BeamProfile LookAtProfile()
    {
        if (Index == 0)
        {
            return Grid.Whole();
        }

        return HasPassed ? Grid.Profile : ProfileAtFirstStation();
    }

    /// <summary>
    /// The passage of <see cref="LookAtProfile"/>, on the station's own bins. Nothing that a later turn depends on changes.
    /// </summary>
    public PassageLook Look()
    {
        if (Index == 0)
        {
            return LookAtComingPassage();
        }

        return HasPassed
            ? new PassageLook(SteadyPassage(latestBins), charge, fields.FinishInduced(), fields.Halo)
            : LookBeforeFirstPassage();
    }

    /// <summary>The charge in C in each bin of a profile, valid until the next look.</summary>
    public double[] LookAtCharges(BeamProfile profile)
    {
        WriteCharges(profile, ref lookedCharge);
        return lookedCharge;
    }

    /// <summary>The beam as it is at the first station, on this station's bins, with its charges in C in an array of their own.</summary>
    public (Passage Passage, double[] Charge) LookAtBeamNow()
    {
        var profile = Index == 0 ? Grid.Filled() : ProfileAtFirstStation();
        double[] charges = [];
        WriteCharges(profile, ref charges);
        return (SteadyPassage(profile.Grid), charges);
    }

    /// <summary>Lets the parts that have no history start on the beam as it is at the first station.</summary>
    public void StartParts()
    {
        if (parts.Length == 1)
        {
            return;
        }

        var profile = ProfileAtFirstStation();
        var charges = LookAtCharges(profile);
        foreach (var part in parts)
        {
            part.StartSteady(SteadyPassage(profile.Grid), charges);
        }
    }

    /// <summary>Replaces the history of the wakes by that of a beam which has always passed as it is now.</summary>
    public void RestartWakes()
    {
        var passage = BeginPassage(isAtRest: false);
        WakePart.Wakes.StartSteady(passage, charge).CopyTo(fields.Induced);
        WakePart.Halo?.StartSteady(passage, fields.Halo!, fields.Induced);
    }

    /// <summary>
    /// Warns, once, if a profile lacks a noticeable part of the beam on a named grid, or if the default one is at its limit.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CheckCoverage(BeamProfile profile)
    {
        if (warnedOfOutside || beam.ParticlesPerWeight == 0)
        {
            return;
        }

        if (Grid.HasMetLimit)
        {
            warnedOfOutside = true;
            WarnOfLimit();
        }
        else if (!Grid.Pattern.Adapts && beam.ShareOutside(profile) is > MostOutside and var outside)
        {
            warnedOfOutside = true;
            WarnOfOutside(profile.Grid, outside);
        }
    }

    /// <summary>Saves or restores the bins with the history of the wakes, and for the default grid the halo with its own.</summary>
    /// <returns>False if the checkpoint has none that suit this ring.</returns>
    public bool KeepHistory(StateArchive archive)
    {
        if (!KeepBins(archive))
        {
            return false;
        }

        var halo = Grid.HasHalo ? $"a halo of {WakePart.Halo?.Model.Signature}" : "no halo";
        if (Grid.Pattern.Adapts && !archive.Part(Invariant($"adaptation of station {Index}, with {halo}"), KeepAdaptation))
        {
            // Format 1 had no halo, so it starts as if the restored beam had always passed.
            Grid.AdaptAnew();
            var profile = ProfileAtFirstStation();
            var passage = SteadyPassage(profile.Grid);
            BeginLook(profile, profile.Grid, profile.Halo);
            WakePart.Halo?.StartSteady(passage, lookedFields.Halo!, lookedFields.Induced);
        }

        return true;
    }

    /// <summary>Saves or restores each part, once the bins are in place.</summary>
    public void KeepParts(StateArchive archive)
    {
        foreach (var part in parts)
        {
            part.Keep(archive);
        }

        if (archive.IsRestoring)
        {
            StartParts();
        }
    }

    private PassageLook LookAtComingPassage()
    {
        // A station that rests uses no profile in this turn, so none is made for the look either.
        var isAtRest = Grid.IsAtRest;
        var profile = isAtRest ? Grid.Profile : Grid.Filled();
        var passage = PassageOn(isAtRest ? Grid.Bins : profile.Grid);
        return EvaluateParts(parts, passage, BeginLook(profile, passage.Grid, isAtRest ? Grid.HaloBins : profile.Halo));
    }

    /// <summary>For a later station. The history of its wakes suits the beam as it will arrive, so the steady voltage stands in.</summary>
    private PassageLook LookBeforeFirstPassage()
    {
        var profile = ProfileAtFirstStation();
        var charges = BeginLook(profile, profile.Grid, profile.Halo);
        var passage = SteadyPassage(profile.Grid);
        WakePart.SteadyVoltage(passage, charges).CopyTo(lookedFields.Induced);
        WakePart.Halo?.Fresh().StartSteady(passage, lookedFields.Halo!, lookedFields.Induced);
        return EvaluateParts(parts.AsSpan(1), passage, charges);
    }

    /// <summary>Prepares the fields of a look at a profile that lies on these bins, and gives its charges in C.</summary>
    private double[] BeginLook(BeamProfile profile, BinGrid bins, BinGrid? haloBins)
    {
        var charges = LookAtCharges(profile);
        lookedFields.Reset(bins, charges, haloBins, profile.Strays, ChargePerWeight);
        return charges;
    }

    private void KeepAdaptation(StateStream state)
    {
        Grid.KeepAdaptation(state);
        WakePart.Halo?.Keep(state);
        if (HasPassed && Grid.HasHalo)
        {
            fields.KeepHalo(state);
        }
    }

    private PassageLook EvaluateParts(ReadOnlySpan<IStationPart> chosen, in Passage passage, double[] charges)
    {
        foreach (var part in chosen)
        {
            part.Evaluate(passage, charges, lookedFields);
        }

        RequireFinite(passage, lookedFields.Induced);
        return new PassageLook(passage, charges, lookedFields.FinishInduced(), lookedFields.Halo);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Passage BeginPassage(bool isAtRest)
    {
        if (!isAtRest)
        {
            Grid.Update();
        }

        latestProfile = Grid.Profile;
        latestBins = isAtRest ? Grid.Bins : Grid.Profile.Grid;
        WriteCharges(Grid.Profile, ref charge);
        fields.Reset(latestBins, charge, isAtRest ? Grid.HaloBins : Grid.Profile.Halo, Grid.Profile.Strays, ChargePerWeight);
        return PassageOn(latestBins);
    }

    private Passage PassageOn(BinGrid bins)
    {
        var state = Cycle.State;
        if (state.Turn == 0)
        {
            return new Passage(bins, state, firstInterval, Threads);
        }

        // The arcs after this station took their shares of the last period,
        // and those before it take theirs of the coming one.
        var position = Cycle.Ring.PositionOf(Index);
        var interval = position == 0
            ? state.RevolutionPeriod
            : double.Lerp(state.RevolutionPeriod, Cycle.NextState.RevolutionPeriod, position);
        return new Passage(bins, state, interval, Threads);
    }

    private Passage SteadyPassage(BinGrid bins) => new(bins, Cycle.State, Cycle.State.RevolutionPeriod, Threads);

    private BeamProfile ProfileAtFirstStation()
    {
        var profile = new BeamProfile(Grid.Bins, Grid.Profile.Homes, Grid.HaloBins);
        beam.Engine.Deposit(profile);
        return profile;
    }

    private void WriteCharges(BeamProfile profile, ref double[] charges)
    {
        Array.Resize(ref charges, profile.Weights.Length);
        BinTeam.Of(profile.Grid.Layout, Threads).Scale(profile.Weights, ChargePerWeight, charges);
    }

    private void RequireFinite(in Passage passage, ReadOnlySpan<double> voltage) =>
        passage.Team.Run(this, voltage, [], static (station, share, voltage, _) => station.RequireFinite(voltage[share.Range]));

    private void RequireFinite(ReadOnlySpan<double> voltage)
    {
        if (!double.IsFinite(Spans.Sum(voltage)))
        {
            throw new TrackingException(
                Invariant($"At turn {Cycle.State.Turn} the induced voltage of station {Index} ") +
                "is no longer a finite number. Look for an impedance or an intensity that is far too large.");
        }
    }

    private void WarnOfLimit()
    {
        var message = Invariant($"The beam needs finer bins or more at station {Index} than the default grid may have ") +
            $"({Grid.Pattern.Describe(Cycle.State.RevolutionPeriod)}), so its induced voltage is not converged. " +
            "Track fewer bunches, or a beam with a real length and energy spread.";
        site.Warnings.Add(new Warning(WarningCode.BinsAtLimit, message, Cycle.State.Turn));
    }

    private void WarnOfOutside(BinGrid bins, double share)
    {
        var from = Format.Quantity(bins.Origin + bins.Layout.Start * bins.Width, "s", 4);
        var to = Format.Quantity(bins.Origin + (bins.Layout.Start + bins.Layout.Span) * bins.Width, "s", 4);
        var rf = Cycle.Ring.Stations[Index].HasController ? ", and get the ideal RF" : "";
        var message = Invariant($"{Format.Percent(share)} of the beam is outside the grid of station {Index}, ") +
            $"which runs from {from} to {to}; those particles neither make nor feel a wake{rf}. " +
            "Give a wider one with Grid.Uniform(start, end, bins), or leave the grid out.";
        site.Warnings.Add(new Warning(WarningCode.BeamOutsideGrid, message, Cycle.State.Turn));
    }
}
