namespace Blond;

/// <summary>A passage of the beam as a probe or a check sees it.</summary>
/// <remarks>Its arrays are valid until the next look at that station.</remarks>
/// <param name="Passage">The bins and the ring.</param>
/// <param name="Charge">In C, for each bin.</param>
/// <param name="Voltage">The induced voltage in V, for each bin.</param>
internal readonly record struct PassageLook(Passage Passage, double[] Charge, double[] Voltage);

/// <summary>A station that works on bins: from the profile, through its parts, to the table that kicks.</summary>
internal sealed partial class CollectiveStation
{
    private const double MostOutside = 1e-3;

    private readonly PartSite site;
    private readonly Beam beam;
    private readonly IStationPart[] parts;
    private readonly double firstInterval;

    // The latest passage: its charges, its fields, its bins, and the profile that it was made for.
    private double[] charge = [];
    private readonly BinFields fields = new();
    private BinGrid latestBins;
    private BeamProfile? latestProfile;

    // Looks have arrays of their own.
    private double[] lookedCharge = [];
    private readonly BinFields lookedFields = new();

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
        WakePart = wakes;
        parts = [wakes, .. others];
    }

    public int Index => site.Station;

    public FollowingGrid Grid => site.Grid;

    public WakePart WakePart { get; }

    public WakeModel Model => WakePart.Wakes.Model;

    private Cycle Cycle => site.Cycle;

    /// <summary>Whether the beam has passed since the start, or since the bins last changed.</summary>
    private bool HasPassed => latestProfile == Grid.Profile;

    /// <summary>Its part of a kind, if it has one.</summary>
    public T? Part<T>() where T : class, IStationPart => parts.OfType<T>().FirstOrDefault();

    /// <summary>Lets the beam, which has just arrived, pass through every part, and gives the pass its table.</summary>
    public void Arrive(Pass pass)
    {
        var isAtRest = Grid.IsAtRest;
        var passage = BeginPassage(isAtRest);
        foreach (var part in parts)
        {
            part.Pass(passage, charge, fields);
        }

        RequireFinite(fields.Induced);
        if (table?.Homes != Grid.Profile.Homes)
        {
            table = new KickTable(Grid.Profile, pass.Rf.Length);
        }

        table.Fill(passage.Grid, pass, Cycle.Ring.Species.Charge, fields.FinishKick());
        pass.Table = table;
        fields.FinishInduced();
        if (!isAtRest)
        {
            CheckCoverage(Grid.Profile);
        }
    }

    /// <summary>The profile of the beam that is about to pass the first station, or that last passed a later one.</summary>
    /// <remarks>Before its first passage, a later station shows the beam as it is at the first.</remarks>
    public BeamProfile LookAtProfile()
    {
        if (Index == 0)
        {
            return Grid.Filled();
        }

        return HasPassed ? Grid.Profile : ProfileAtFirstStation();
    }

    /// <summary>The passage of <see cref="LookAtProfile"/>. Nothing that a later turn depends on changes.</summary>
    public PassageLook Look()
    {
        if (Index == 0)
        {
            return LookAtComingPassage();
        }

        return HasPassed ? new PassageLook(SteadyPassage(latestBins), charge, fields.FinishInduced()) : LookBeforeFirstPassage();
    }

    /// <summary>The charge in C in each bin of a profile, valid until the next look.</summary>
    public double[] LookAtCharges(BeamProfile profile)
    {
        WriteCharges(profile, ref lookedCharge);
        return lookedCharge;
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
    }

    /// <summary>Warns, once, if a profile on this station's bins lacks a noticeable part of the beam.</summary>
    public void CheckCoverage(BeamProfile profile)
    {
        if (warnedOfOutside || beam.ParticlesPerWeight == 0)
        {
            return;
        }

        var outside = beam.ShareOutside(profile);
        if (outside > MostOutside)
        {
            warnedOfOutside = true;
            WarnOfOutside(profile.Grid, outside);
        }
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
        var charges = LookAtCharges(isAtRest ? Grid.Profile : Grid.Filled());
        var passage = PassageOn(isAtRest ? Grid.Bins : Grid.Profile.Grid);
        lookedFields.Reset(charges.Length);
        return EvaluateParts(parts, passage, charges);
    }

    /// <summary>For a later station. The history of its wakes suits the beam as it will arrive, so the steady voltage stands in.</summary>
    private PassageLook LookBeforeFirstPassage()
    {
        var profile = ProfileAtFirstStation();
        var charges = LookAtCharges(profile);
        var passage = SteadyPassage(profile.Grid);
        lookedFields.Reset(charges.Length);
        WakePart.SteadyVoltage(passage, charges).CopyTo(lookedFields.Induced);
        return EvaluateParts(parts.AsSpan(1), passage, charges);
    }

    private PassageLook EvaluateParts(ReadOnlySpan<IStationPart> chosen, in Passage passage, double[] charges)
    {
        foreach (var part in chosen)
        {
            part.Evaluate(passage, charges, lookedFields);
        }

        RequireFinite(lookedFields.Induced);
        return new PassageLook(passage, charges, lookedFields.FinishInduced());
    }

    private Passage BeginPassage(bool isAtRest)
    {
        if (!isAtRest)
        {
            Grid.Update();
        }

        latestProfile = Grid.Profile;
        latestBins = isAtRest ? Grid.Bins : Grid.Profile.Grid;
        WriteCharges(Grid.Profile, ref charge);
        fields.Reset(charge.Length);
        return PassageOn(latestBins);
    }

    private Passage PassageOn(BinGrid bins)
    {
        var state = Cycle.State;
        if (state.Turn == 0)
        {
            return new Passage(bins, state, firstInterval);
        }

        // The arcs after this station took their shares of the last period,
        // and those before it take theirs of the coming one.
        var position = Cycle.Ring.PositionOf(Index);
        var interval = position == 0
            ? state.RevolutionPeriod
            : double.Lerp(state.RevolutionPeriod, Cycle.NextState.RevolutionPeriod, position);
        return new Passage(bins, state, interval);
    }

    private Passage SteadyPassage(BinGrid bins) => new(bins, Cycle.State, Cycle.State.RevolutionPeriod);

    private BeamProfile ProfileAtFirstStation()
    {
        var profile = new BeamProfile(Grid.Bins, Grid.Profile.Homes);
        beam.Engine.Deposit(profile);
        return profile;
    }

    private void WriteCharges(BeamProfile profile, ref double[] charges)
    {
        Array.Resize(ref charges, profile.Weights.Length);
        var chargePerWeight = beam.ParticlesPerWeight * Cycle.Ring.Species.Charge * Constants.ElementaryCharge;
        Spans.Scale(profile.Weights, chargePerWeight, 0, charges);
    }

    private void RequireFinite(ReadOnlySpan<double> voltage)
    {
        if (!double.IsFinite(Spans.Sum(voltage)))
        {
            throw new TrackingException(
                Invariant($"At turn {Cycle.State.Turn} the induced voltage of station {Index} ") +
                "is no longer a finite number. Look for an impedance or an intensity that is far too large.");
        }
    }

    private void WarnOfOutside(BinGrid bins, double share)
    {
        var from = Format.Quantity(bins.Origin + bins.Layout.Start * bins.Width, "s", 4);
        var to = Format.Quantity(bins.Origin + (bins.Layout.Start + bins.Layout.Span) * bins.Width, "s", 4);
        var rf = Cycle.Ring.Stations[Index].HasController ? ", and get the ideal RF" : "";
        var message = Invariant($"{Format.Percent(share)} of the beam is outside the grid of station {Index}, ") +
            $"which runs from {from} to {to}; those particles neither make nor feel a wake{rf}. " +
            "Give a wider one with Grid.Uniform(start, end, bins).";
        site.Warnings.Add(new Warning("beam-outside-grid", message, Cycle.State.Turn));
    }
}
