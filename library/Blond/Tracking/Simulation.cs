namespace Blond;

/// <summary>
/// A beam in a ring, turn by turn. It matches the bunches, chooses grids and solvers, and holds all the state of a run.
/// </summary>
public sealed class Simulation
{
    internal const long DefaultSeed = 1;

    private readonly Tracker tracker;
    private readonly Runner runner;
    private readonly Calls calls;
    private readonly SimulationSummary summary;
    private readonly Lazy<StoredDescription> description;
    private readonly RankAgreement? agreement;
    private readonly Variation? variation;

    /// <summary>The engine as the script or the host has named it, before any variation.</summary>
    private readonly Engine engineChoice;

    /// <inheritdoc cref="ResumePoint.HasRandomDefault"/>
    private readonly bool hasRandomDefault;

    /// <summary>Makes the particles of one bunch.</summary>
    /// <exception cref="InputException">A description is impossible.</exception>
    public Simulation(Ring ring, Bunch bunch, SimulationOptions? options = null) : this(ring, [bunch], options)
    {
    }

    /// <summary>Makes the particles of several bunches, which are matched together and numbered in this order.</summary>
    /// <exception cref="InputException">A description is impossible.</exception>
    public Simulation(Ring ring, IEnumerable<Bunch> bunches, SimulationOptions? options = null)
    {
        var firstBunches = new ValueList<Bunch>(bunches);
        Ring = Require.Given(ring, "The ring");
        Options = CoastingStart.Resolve(options ?? new SimulationOptions(), ring, firstBunches);
        if (!(Options.CheckpointEvery > 0))
        {
            throw new InputException($"CheckpointEvery is {Format.Plain(Options.CheckpointEvery, "s")}, but must be above zero. " +
                "Give seconds of wall time, or double.PositiveInfinity for none by the clock.");
        }

        var context = RunContext.Current;
        variation = context.Variation;
        engineChoice = Options.Engine ?? context.Engine ?? Engine.Cpu;
        firstBunches = VariedSettings.Bunches(variation, engineChoice, firstBunches);
        var variedOptions = VariedSettings.Options(variation, Options);
        var choice = VariedSettings.Engine(variation, engineChoice);
        var engine = MakeEngine(choice, context, firstBunches);
        var seed = VariedSettings.Seed(variation, Options.Seed ?? context.Seed ?? DefaultSeed);
        var folder = Calls.IsInside ? null : SharedFolder.For(context.Store?.Next(), engine);
        var resumesFrom = folder is null ? null : Replay.FindLatest(folder);
        hasRandomDefault = resumesFrom is { Point.HasRandomDefault: true };
        firstBunches = WithDefaultStart(firstBunches);

        // Checkpoints and ranks compare only the options that results depend on. Periodic is set again so that
        // "left to the beam" and the same value chosen by the user compare as equal.
        var physicalOptions = variedOptions with { Seed = seed, Periodic = Options.Periodic, Engine = choice.Physical, CheckpointEvery = 0 };
        description = new Lazy<StoredDescription>(() => Describe(ring, firstBunches, physicalOptions));
        var dependencies = folder is null ? null : new Dependencies(description.Value.Described);
        if (engine.Ranks is { } ranks)
        {
            agreement = new RankAgreement(ranks, description.Value.Described, dependencies?.History);
        }

        using (dependencies?.Listen())
        {
            tracker = MakeTracker(firstBunches, variedOptions, seed, engine);
        }

        if (variation is not null)
        {
            context.Observer?.Used(SettingsUsed.Of(engineChoice, firstBunches));
            context.Observer?.Used(SettingsUsed.AtStart(tracker.View.Freeze(), tracker.View.Moments().ToArray()));
        }

        agreement?.AfterRun();
        dependencies?.History.StandFor(this, "the state");
        dependencies?.History.StandFor(tracker.Beam, "the beam");
        Recorders = new Recorders(tracker, folder);
        var checkpointer = folder is null
            ? null
            : new Checkpointer(folder, resumesFrom, tracker, Recorders, description.Value, dependencies!, Options.CheckpointEvery);
        summary = new SimulationSummary(seed, engine.Name, engine.Threads);
        runner = new Runner(this, tracker, summary, checkpointer);
        calls = new Calls(tracker, checkpointer, Summarise);
        if (context.Observer is { } observer)
        {
            Summarise();
            observer.Created(summary);
        }
    }

    /// <summary>The ring.</summary>
    public Ring Ring { get; }

    /// <summary>The options.</summary>
    public SimulationOptions Options { get; }

    /// <summary>The number of turns made.</summary>
    public long Turn => calls.Skipped?.Turn ?? tracker.Cycle.State.Turn;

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
    internal IBeamView View => Recorders.IsTaking ? Tracker.RecorderView : Tracker.View;

    internal Recorders Recorders { get; }

    internal Dictionary<string, double> KnobValues => tracker.Knobs.Values;

    /// <summary>Tracks this many more turns, unless <see cref="Stop"/> is called.</summary>
    public void Run(long turns)
    {
        Require.NotNegative(turns, "The number of turns");
        runner.RequireIdle();
        var last = Turn + Math.Min(turns, long.MaxValue / 4);
        Run(new Call(CallKind.Run, new Fact("", turns)), () => runner.RunTo(last));
    }

    /// <summary>Tracks to the first turn at which the clock has reached <paramref name="time"/> in s.</summary>
    public void RunUntil(double time)
    {
        Require.Finite(time, "The time to run until", "s");
        runner.RequireIdle();
        Run(new Call(CallKind.RunUntil, new Fact("", time)), () => runner.RunUntil(time));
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
        var arguments = Invariant($"{name}, every: {every}, from: {from}");
        if (until is not null)
        {
            arguments += Invariant($", until: {until}");
        }

        calls.Make(
            new Call(CallKind.Record, new Fact(arguments)),
            make: () => Recorders.Add(recording, every, from, until, takesPresent: true),
            prepare: () => Recorders.Add(recording, every, from, until, takesPresent: false),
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
        var arguments = Invariant($"{turns}, …") + (stateless ? ", stateless: true" : "");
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
            tracker.Set(name, value);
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
        var added = VariedSettings.Bunches(variation, engineChoice, new ValueList<Bunch>(bunches));
        added = WithDefaultStart(added);
        var compared = AsCompared(added);
        var isMatchedElsewhere = added.Any(bunch => bunch?.MatchedTo is not null);
        if (!calls.IsLogging && isMatchedElsewhere && !tracker.View.CollectiveStations.Contains(0))
        {
            // The bins of the probes are then chosen from the ring in MatchedTo, which a checkpoint does not hold.
            calls.Obstruct("an action of Every has injected a bunch that is MatchedTo another ring. Inject it between two runs");
        }

        agreement?.RequireSame(new DescribedValues(("The injected bunches", compared)));
        calls.Make(
            new Call(CallKind.Inject, new Fact(Format.Count(added.Count, "bunch", "bunches"))),
            make: () => tracker.Inject(added),
            prepare: () => StoredBeam.AddEmpty(tracker.Beam, added),
            argument: calls.Describe("injection", compared));
        if (variation is not null)
        {
            RunContext.Current.Observer?.Used(SettingsUsed.Of(engineChoice, added));
        }

        Summarise();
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
            new Call(CallKind.SetCoordinates, new Fact(Format.Count(coordinates.DeltaT.Count, "particle"))),
            make: () => tracker.SetCoordinates(coordinates),
            argument: calls.Describe("coordinates", coordinates));
    }

    /// <inheritdoc/>
    public override string ToString()
    {
        var title = $"Simulation at {State}";
        var beam = SimulationText.Beam(View);
        var engine = $"Engine: {summary.Engine}, up to {Format.Count(summary.Threads, "thread")}";
        var warnings = Warnings.Select(warning => $"Warning {warning}");
        return Format.Tree(title, [beam, engine, .. tracker.Numerics, .. warnings]);
    }

    /// <summary>Writes a checkpoint of the physics, without the recorded tables, to a stream that can seek and be read.</summary>
    internal void Save(Stream stream)
    {
        Tracker.RequireWhole();
        Checkpoint.Write(stream, tracker, description.Value);
    }

    /// <summary>Takes the state of a checkpoint, as far as it suits this description.</summary>
    /// <param name="open">Opens the checkpoint, now and perhaps again later.</param>
    internal void Load(Func<Checkpoint> open)
    {
        runner.RequireIdle();
        using var present = open();
        var call = new Call(CallKind.Load, new Fact(Path.GetFileName(present.Name), BitConverter.ToUInt32(present.Checksum)));

        // A simulation that is resuming puts the call off, and may make it after this method has closed the checkpoint.
        var isPutOff = calls.IsReplaying;
        calls.Make(call, () =>
        {
            using var reopened = isPutOff ? open() : null;
            var checkpoint = reopened ?? present;
            checkpoint.LoadInto(tracker, description.Value);
        });
        Summarise();
    }

    /// <summary>The host may first wait for memory for the bunches.</summary>
    private IEngine MakeEngine(Engine choice, RunContext context, IReadOnlyList<Bunch> bunches)
    {
        if (choice is ContinuumEngine && context.Ranks is not null)
        {
            throw new InputException("Engine.Continuum cannot share a beam among the ranks of an MPI job. " +
                "Start the study without mpirun, or use Engine.Cpu.");
        }

        var grantedThreads = context.Observer?.Admit(bunches.Sum(bunch => bunch is null ? 0 : choice.SizeOf(bunch)));
        var threads = choice.Threads ?? grantedThreads ?? context.Threads ?? Environment.ProcessorCount;
        Require.Positive(threads, "The number of threads");
        var engine = choice.Create(AddressSpace.ThreadsThatFit(threads), Options.SinglePrecision);
        if (context.Ranks is { } ranks && engine is LocalEngine local)
        {
            return ranks.Share(local);
        }

        return engine;
    }

    private static StoredDescription Describe(Ring ring, ValueList<Bunch> bunches, SimulationOptions options)
    {
        var values = new DescribedValues(("Ring", ring), ("Bunches", AsCompared(bunches)), ("Options", options));
        return new StoredDescription(values, ring.StartTime);
    }

    /// <summary>Sets QuietStart again, so that its default and the same value chosen by the user compare as equal.</summary>
    private static ValueList<Bunch?> AsCompared(ValueList<Bunch> bunches) =>
        new(bunches.Select(bunch => bunch is null ? null : bunch with { QuietStart = bunch.QuietStart }));

    /// <summary>A resumed script that looks at the beam before its checkpoint must see the particles which that holds.</summary>
    private ValueList<Bunch> WithDefaultStart(ValueList<Bunch> bunches) =>
        hasRandomDefault ? new(bunches.Select(bunch => bunch?.WithRandomDefault()!)) : bunches;

    /// <summary>Makes the tracker, and reports likely mistakes of units.</summary>
    /// <remarks>They become warnings or, if the description is refused, join the refusal as its likely cause.</remarks>
    private Tracker MakeTracker(IReadOnlyList<Bunch> bunches, SimulationOptions options, long seed, IEngine engine)
    {
        var mistakes = Mistakes.Find(Ring, bunches, options);
        try
        {
            var made = new Tracker(Ring, bunches, options, seed, engine);
            foreach (var (kind, message) in mistakes)
            {
                made.Warnings.Add(new Warning(WarningCode.LikelySlip, message), kind);
            }

            return made;
        }
        catch (InputException refusal) when (mistakes.Length > 0)
        {
            var causes = string.Join(' ', mistakes.Select(mistake => mistake.Message));
            throw new InputException($"{refusal.Message} A likely cause: {causes}", refusal);
        }
    }

    private void Run(Call call, Action track)
    {
        agreement?.BeforeRun();
        calls.Run(call, Turn, () => PresentKnobs.During(KnobValues, track));
        agreement?.AfterRun();
    }

    private void Summarise()
    {
        summary.Bunches = tracker.Beam.Bunches.Count;
        summary.Macroparticles = tracker.Beam.Meshes is null ? tracker.Beam.Bunches.Sum(bunch => bunch.Macroparticles) : 0;
        summary.Numerics = [.. tracker.Numerics];
    }

    // This is a method of its own so that Set, which an action may call at every turn, allocates no closure.
    private void SetLogged(string name, double value) =>
        calls.Make(new Call(CallKind.Set, new Fact(name, value)), () => tracker.Set(name, value));
}
