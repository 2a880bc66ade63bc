namespace Blond;

/// <summary>
/// A beam in a ring, turn by turn. It matches the bunches, chooses grids and solvers, and holds all the state of a run.
/// </summary>
public sealed class Simulation
{
    internal const long DefaultSeed = 1;

    private readonly Conductor conductor;
    private readonly Tracker tracker;
    private readonly Runner runner;
    private readonly Calls calls;
    private readonly RankAgreement? agreement;

    /// <summary>Marks the calls on the second of two beams, which share one log with those on the first.</summary>
    private readonly string ofBeam;

    /// <summary>Makes the particles of one bunch.</summary>
    /// <exception cref="InputException">A description is impossible.</exception>
    public Simulation(Ring ring, Bunch bunch, SimulationOptions? options = null) : this(ring, [bunch], options)
    {
    }

    /// <summary>Makes the particles of several bunches, which are matched together and numbered in this order.</summary>
    /// <exception cref="InputException">A description is impossible.</exception>
    public Simulation(Ring ring, IEnumerable<Bunch> bunches, SimulationOptions? options = null)
        : this(new Conductor(ring, [new ValueList<Bunch>(bunches)], options), beam: 0)
    {
    }

    /// <summary>One of a conductor's beams: 0, or 1 for the second of two.</summary>
    internal Simulation(Conductor conductor, int beam)
    {
        this.conductor = conductor;
        tracker = conductor.Beams.All[beam];
        runner = conductor.Runner;
        calls = conductor.Calls;
        agreement = conductor.Agreement;
        ofBeam = beam == 0 ? "" : " of the second beam";
        conductor.StandFor(this, $"the state{ofBeam}");
        conductor.StandFor(tracker.Beam, beam == 0 ? "the beam" : "the second beam");
    }

    /// <summary>The ring.</summary>
    public Ring Ring => tracker.Cycle.Ring;

    /// <summary>The options.</summary>
    public SimulationOptions Options => conductor.Options;

    /// <summary>The number of turns made.</summary>
    public long Turn => conductor.Turn;

    /// <summary>The time on the ring's clock, in s.</summary>
    public double Time => calls.Skipped?.Time ?? tracker.Cycle.State.Time;

    /// <summary>The design particle now.</summary>
    public RingState State => Tracker.Cycle.State;

    /// <summary>The macroparticles.</summary>
    public Beam Beam => tracker.Beam;

    /// <summary>The line density now, as from <see cref="Probe.Profile"/>.</summary>
    public Table Profile => Measure(Probe.Profile);

    /// <summary>The induced voltage now, as from <see cref="Probe.InducedVoltage"/>.</summary>
    public Table InducedVoltage => Measure(Probe.InducedVoltage);

    /// <summary>What has been found doubtful so far.</summary>
    public IReadOnlyList<Warning> Warnings => [.. Tracker.Warnings.Given];

    /// <summary>The tracker, for whatever looks at the state. A simulation that is resuming catches up first.</summary>
    internal Tracker Tracker
    {
        get
        {
            calls.Read();
            return tracker;
        }
    }

    /// <summary>What probes and plots look at.</summary>
    internal IBeamView View => conductor.Recorders.IsTaking ? Tracker.RecorderView : Tracker.View;

    internal Conductor Conductor => conductor;

    internal Dictionary<string, double> KnobValues => tracker.Knobs.Values;

    /// <summary>Tracks this many more turns, unless <see cref="Stop"/> is called.</summary>
    public void Run(long turns)
    {
        RequireSingleBeam(nameof(Run));
        conductor.Run(turns);
    }

    /// <summary>Tracks to the first turn at which the clock has reached <paramref name="time"/> in s.</summary>
    public void RunUntil(double time)
    {
        RequireSingleBeam(nameof(RunUntil));
        conductor.RunUntil(time);
    }

    /// <summary>
    /// A table that gets the probe's rows at the turns <paramref name="from"/>, from + <paramref name="every"/> and so on,
    /// up to and including <paramref name="until"/>.
    /// </summary>
    /// <remarks>
    /// If the present turn is one of them, its rows are taken at once: at turn 0 they show the beam before tracking.
    /// </remarks>
    public Table Record(IProbe probe, long every = 1, long from = 0, long? until = null)
    {
        Require.Positive(every, "The number of turns between records");
        Require.NotNegative(from, "The first turn to record");
        Require.NotNegative(until - from ?? 0, "The last turn to record minus the first");
        var recording = new Recording(this, probe);
        var name = probe.GetType().Name.Split('`')[0];
        var arguments = Invariant($"{name}{ofBeam}, every: {every}, from: {from}");
        if (until is not null)
        {
            arguments += Invariant($", until: {until}");
        }

        calls.Make(
            new Call(CallKind.Record, new Fact(arguments)),
            make: () => conductor.Recorders.Add(recording, tracker, every, from, until, takesPresent: true),
            prepare: () => conductor.Recorders.Add(recording, tracker, every, from, until, takesPresent: false),
            argument: calls.Describe("probe", probe));
        calls.Guard(recording.Table);
        return recording.Table;
    }

    /// <summary>
    /// The probe's rows for the present turn. One that is <see cref="IStateful"/> is copied first, and does not change.
    /// </summary>
    public Table Measure(IProbe probe)
    {
        var view = View;
        var recording = new Recording(this, probe).Open(new OwnCopies(), view);
        recording.Take();
        return recording.Table;
    }

    /// <summary>One cavity along the turn just tracked, as from <see cref="Probe.CavitySignals"/>.</summary>
    public Table CavitySignals(int system = 0, int group = 0) => Measure(Probe.CavitySignals(system, group));

    /// <summary>
    /// Calls an action after every turn whose number is a multiple of <paramref name="turns"/>, once the recorders have their rows.
    /// </summary>
    /// <param name="turns">The turns between two calls.</param>
    /// <param name="action">
    /// It may read the simulation, and call <see cref="Set"/>, <see cref="SetCoordinates"/>, <see cref="Inject"/>
    /// and <see cref="Stop"/>.
    /// </param>
    /// <param name="stateless">
    /// Promises that the action changes nothing but the simulation, and no variable of the script.
    /// Only then can the run be resumed from a checkpoint.
    /// </param>
    public void Every(long turns, Action<Simulation> action, bool stateless = false)
    {
        Require.Positive(turns, "The number of turns between calls");
        Require.Given(action, "The action");
        void Act()
        {
            using var knobs = new PresentKnobs(KnobValues, isInAction: true);
            action(this);
        }

        void Add() => runner.Callbacks.Add(turns, from: 0, until: null, Act);
        var arguments = Invariant($"{turns}, …{ofBeam}") + (stateless ? ", stateless: true" : "");
        calls.Make(
            new Call(CallKind.Every, new Fact(arguments)),
            make: Add,
            prepare: Add,
            argument: calls.Describe("action", action));
        if (!stateless)
        {
            calls.Obstruct("the variables that an action of Every may change cannot be restored. " +
                "If it changes none, pass stateless: true");
        }
    }

    /// <summary>Ends the present run after this turn. It is meant for an action given to <see cref="Every"/>.</summary>
    public void Stop() => runner.Stop();

    /// <summary>Gives a knob a new value, which acts from the next turn tracked.</summary>
    public void Set(string name, double value)
    {
        tracker.Knobs.Check(name, value);
        agreement?.RequireSameKnob(name, value);
        if (calls.IsLogging)
        {
            SetLogged(name, value);
        }
        else
        {
            conductor.Beams.Set(name, value);
        }
    }

    /// <summary>The present value of a knob.</summary>
    public double Get(string name) => Tracker.Knobs[name];

    /// <summary>
    /// The copy that this simulation works on, of an element, a loop or a recorded probe of your own. The original never changes.
    /// </summary>
    public T CopyOf<T>(T original) where T : class, IStateful
    {
        var copy = (T?)Tracker.Copies.Find(Require.Given(original, "The original"));
        if (copy is null)
        {
            throw new InputException($"This {original.GetType().Name} is not part of the simulation. " +
                "Give the very object that its ring holds, or that it records.");
        }

        calls.HandOut(original, copy);
        return copy;
    }

    /// <summary>
    /// Adds bunches, which are matched to the ring as it is now, with the voltage of the beam in it,
    /// and numbered after those that are there. They bring no wake history.
    /// </summary>
    public void Inject(params IEnumerable<Bunch> bunches)
    {
        var added = conductor.ToInject(tracker, new ValueList<Bunch>(bunches));
        var compared = Conductor.AsCompared(added);
        var isMatchedElsewhere = added.Any(bunch => bunch?.MatchedTo is not null);
        if (!calls.IsLogging && isMatchedElsewhere && !tracker.View.CollectiveStations.Contains(0))
        {
            // The bins of the probes are then chosen from the ring in MatchedTo, which a checkpoint does not hold.
            calls.Obstruct("an action of Every has injected a bunch that is MatchedTo another ring. Inject it between two runs");
        }

        agreement?.RequireSame(new DescribedValues(("The injected bunches", compared)));
        calls.Make(
            new Call(CallKind.Inject, new Fact(Format.Count(added.Count, "bunch", "bunches") + ofBeam)),
            make: () => tracker.Inject(added),
            prepare: () => StoredBeam.AddEmpty(tracker.Beam, added),
            argument: calls.Describe("injection", compared));
        conductor.ReportSettings(added);
        conductor.Summarise();
    }

    /// <summary>
    /// The beam as bunches for the next ring: one for each occupied bucket of a harmonic, with its own particles and intensity.
    /// The first is centred in <paramref name="bucket"/>, and the others keep their distance in time. This simulation does not change.
    /// </summary>
    /// <remarks>Particles that are uncaptured, or in a nearly empty bucket, go along with the nearest bunch.</remarks>
    /// <param name="harmonic">Counts the buckets here, as for <see cref="Probe.Buckets"/>.</param>
    /// <param name="to">The next ring, at its turn 0.</param>
    /// <param name="bucket">The bucket there that takes the first bunch.</param>
    /// <exception cref="InputException">The momentum or the spacing does not fit that ring.</exception>
    public IReadOnlyList<Bunch> Extract(int harmonic, Ring to, int bucket = 0) => new Extraction(View, harmonic, to, bucket).Bunches();

    /// <summary>Moves the macroparticles, between two runs or from an action. The wakes that they have left behind stay.</summary>
    /// <param name="deltaT">Δt in s of all of them, in the order of <see cref="Beam.DeltaT"/>. A lost one keeps its NaN.</param>
    /// <param name="deltaE">ΔE in eV, in the same order.</param>
    /// <exception cref="InputException">The lists do not fit the beam, which then stays as it was.</exception>
    public void SetCoordinates(IEnumerable<double> deltaT, IEnumerable<double> deltaE)
    {
        tracker.Beam.RequireParticles("SetCoordinates");
        var coordinates = new NewCoordinates(
            new ValueList<double>(Require.Given(deltaT, "The list of times")),
            new ValueList<double>(Require.Given(deltaE, "The list of energies")));
        agreement?.RequireSame(new DescribedValues(("The new coordinates", coordinates)));
        calls.Make(
            new Call(CallKind.SetCoordinates, new Fact(Format.Count(coordinates.DeltaT.Count, "particle") + ofBeam)),
            make: () => tracker.SetCoordinates(coordinates),
            argument: calls.Describe("coordinates", coordinates));
    }

    /// <inheritdoc/>
    public override string ToString()
    {
        var title = $"Simulation at {State}";
        var beam = SimulationText.Beam(View);
        var summary = conductor.Summary;
        var engine = $"Engine: {summary.Engine}, up to {Format.Count(summary.Threads, "thread")}";
        var warnings = Warnings.Select(warning => $"Warning {warning}");
        return Format.Tree(title, [beam, engine, .. tracker.Numerics, .. warnings]);
    }

    /// <inheritdoc cref="Conductor.Save"/>
    internal void Save(Stream stream) => conductor.Save(stream);

    /// <inheritdoc cref="Conductor.Load"/>
    internal void Load(Func<Checkpoint> open) => conductor.Load(open);

    private void RequireSingleBeam(string method)
    {
        if (conductor.Beams.Second is not null)
        {
            throw new InputException($"{method} was called on one of two beams, which can only be tracked together. " +
                $"Call {method} on the TwoBeams.");
        }
    }

    // This is a method of its own so that Set, which an action may call at every turn, allocates no closure.
    private void SetLogged(string name, double value) =>
        calls.Make(new Call(CallKind.Set, new Fact(name, value)), () => conductor.Beams.Set(name, value));
}
