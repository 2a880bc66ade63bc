namespace Blond;

/// <summary>What runs a <see cref="Simulation"/>, or both of <see cref="TwoBeams"/>: one schedule, one log of calls, one checkpoint.</summary>
internal sealed class Conductor
{
    private readonly Lazy<StoredDescription> description;
    private readonly History? history;
    private readonly Variation? variation;

    /// <summary>The engine as the script or the host has named it, before any variation.</summary>
    private readonly Engine engineChoice;

    /// <inheritdoc cref="ResumePoint.HasRandomDefault"/>
    private readonly bool hasRandomDefault;

    /// <param name="ring">As the first beam meets it.</param>
    /// <param name="bunches">Of one beam, or of each of two.</param>
    /// <param name="options">The user's, if any.</param>
    public Conductor(Ring ring, ValueList<Bunch>[] bunches, SimulationOptions? options)
    {
        Require.Given(ring, "The ring");
        Options = CoastingStart.Resolve(options ?? new SimulationOptions(), ring, bunches.SelectMany(beam => beam));
        if (!(Options.CheckpointEvery > 0))
        {
            throw new InputException($"CheckpointEvery is {Format.Plain(Options.CheckpointEvery, "s")}, but must be above zero. " +
                "Give seconds of wall time, or double.PositiveInfinity for none by the clock.");
        }

        var context = RunContext.Current;
        variation = context.Variation;
        engineChoice = Options.Engine ?? context.Engine ?? Engine.Cpu;
        bunches = Array.ConvertAll(bunches, beam => VariedSettings.Bunches(variation, engineChoice, beam));
        var variedOptions = VariedSettings.Options(variation, Options);
        var choice = VariedSettings.Engine(variation, engineChoice);
        var engines = MakeEngines(choice, context, bunches);
        var seed = VariedSettings.Seed(variation, Options.Seed ?? context.Seed ?? Simulation.DefaultSeed);
        var folder = Calls.IsInside ? null : SharedFolder.For(context.Store?.Next(), engines[0]);
        var resumesFrom = folder is null ? null : Replay.FindLatest(folder);
        hasRandomDefault = resumesFrom is { Point.HasRandomDefault: true };
        var first = new BeamSetup(ring, WithDefaultStart(bunches[0]), seed);
        BeamSetup[] setups = bunches is [_, var second] ? [first, SecondBeam.Against(first, WithDefaultStart(second))] : [first];

        // Checkpoints and ranks compare only the options that results depend on. Periodic is set again so that
        // "left to the beam" and the same value chosen by the user compare as equal.
        var physicalOptions = variedOptions with { Seed = seed, Periodic = Options.Periodic, Engine = choice.Physical, CheckpointEvery = 0 };
        description = new Lazy<StoredDescription>(() => Describe(setups, physicalOptions));
        var dependencies = folder is null ? null : new Dependencies(description.Value.Described);
        history = dependencies?.History;
        if (engines[0].Ranks is { } ranks)
        {
            Agreement = new RankAgreement(ranks, description.Value.Described, history);
        }

        using (dependencies?.Listen())
        {
            Beams = MakeTrackers(setups, variedOptions, engines);
        }

        foreach (var (setup, tracker) in variation is null ? [] : setups.Zip(Beams.All))
        {
            ReportSettings(setup.Bunches);
            context.Observer?.Used(SettingsUsed.AtStart(tracker.View.Freeze(), tracker.View.Moments().ToArray()));
        }

        Agreement?.AfterRun();
        Recorders = new Recorders(Beams.Cycle, folder);
        var checkpointer = folder is null
            ? null
            : new Checkpointer(folder, resumesFrom, Beams, Recorders, description.Value, dependencies!, Options.CheckpointEvery);
        Summary = new SimulationSummary(seed, engines[0].Name, engines[0].Threads);
        Runner = new Runner(this, checkpointer);
        Calls = new Calls(Beams, checkpointer, Summarise);
        if (context.Observer is { } observer)
        {
            Summarise();
            observer.Created(Summary);
        }
    }

    public SimulationOptions Options { get; }

    public TrackedBeams Beams { get; }

    public Runner Runner { get; }

    public Calls Calls { get; }

    public Recorders Recorders { get; }

    public SimulationSummary Summary { get; }

    /// <summary>Null unless ranks share the beams.</summary>
    public RankAgreement? Agreement { get; }

    public long Turn => Calls.Skipped?.Turn ?? Beams.Cycle.State.Turn;

    /// <summary>Sets QuietStart again, so that its default and the same value chosen by the user compare as equal.</summary>
    public static ValueList<Bunch?> AsCompared(ValueList<Bunch> bunches) =>
        new(bunches.Select(bunch => bunch is null ? null : bunch with { QuietStart = bunch.QuietStart }));

    /// <inheritdoc cref="History.StandFor"/>
    public void StandFor(object value, string role) => history?.StandFor(value, role);

    /// <summary>The bunches to track in place of those that a script injects into a beam.</summary>
    public ValueList<Bunch> ToInject(Tracker tracker, ValueList<Bunch> bunches)
    {
        var added = WithDefaultStart(VariedSettings.Bunches(variation, engineChoice, bunches));
        return tracker == Beams.Second ? SecondBeam.Turned(added, Beams.Cycle.Ring) : added;
    }

    /// <summary>Tells a host that varies the settings which ones some bunches have used.</summary>
    public void ReportSettings(ValueList<Bunch> bunches)
    {
        if (variation is not null)
        {
            RunContext.Current.Observer?.Used(SettingsUsed.Of(engineChoice, bunches));
        }
    }

    public void Run(long turns)
    {
        Require.NotNegative(turns, "The number of turns");
        Runner.RequireIdle();
        var last = Turn + Math.Min(turns, long.MaxValue / 4);
        Run(new Call(CallKind.Run, new Fact("", turns)), () => Runner.RunTo(last));
    }

    public void RunUntil(double time)
    {
        Require.Finite(time, "The time to run until", "s");
        Runner.RequireIdle();
        Run(new Call(CallKind.RunUntil, new Fact("", time)), () => Runner.RunUntil(time));
    }

    /// <summary>Writes a checkpoint of the physics, without the recorded tables, to a stream that can seek and be read.</summary>
    public void Save(Stream stream)
    {
        Calls.Read();
        Beams.RequireWhole();
        Checkpoint.Write(stream, Beams, description.Value);
    }

    /// <summary>Takes the state of a checkpoint, as far as it suits this description.</summary>
    /// <param name="open">Opens the checkpoint, now and perhaps again later.</param>
    public void Load(Func<Checkpoint> open)
    {
        Runner.RequireIdle();
        using var present = open();
        var call = new Call(CallKind.Load, new Fact(Path.GetFileName(present.Name), BitConverter.ToUInt32(present.Checksum)));

        // A simulation that is resuming puts the call off, and may make it after this method has closed the checkpoint.
        var isPutOff = Calls.IsReplaying;
        Calls.Make(call, () =>
        {
            using var reopened = isPutOff ? open() : null;
            var checkpoint = reopened ?? present;
            checkpoint.LoadInto(Beams, description.Value);
        });
        Summarise();
    }

    public void Summarise()
    {
        var beams = Array.ConvertAll(Beams.All, tracker => tracker.Beam);
        Summary.Bunches = beams.Sum(beam => beam.Bunches.Count);
        Summary.Macroparticles = beams.Sum(beam => beam.Meshes is null ? beam.Bunches.Sum(bunch => bunch.Macroparticles) : 0);
        Summary.Numerics = [.. Beams.All.SelectMany(tracker => tracker.Numerics.Select(line => tracker.Warnings.Heading + line))];
    }

    private static StoredDescription Describe(BeamSetup[] beams, SimulationOptions options)
    {
        List<(string, object?)> parts = [("Ring", beams[0].Ring), ("Bunches", AsCompared(beams[0].Bunches)), ("Options", options)];
        if (beams is [_, var second])
        {
            parts.Add(($"{TrackedBeams.PathOfSecond}Ring", second.Ring));
            parts.Add(($"{TrackedBeams.PathOfSecond}Bunches", AsCompared(second.Bunches)));
        }

        return new StoredDescription(new DescribedValues(parts), beams[0].Ring.StartTime);
    }

    /// <summary>Makes the trackers, and reports likely mistakes of units.</summary>
    /// <remarks>They become warnings or, if the description is refused, join the refusal as its likely cause.</remarks>
    private static TrackedBeams MakeTrackers(BeamSetup[] setups, SimulationOptions options, IEngine[] engines)
    {
        var mistakes = Mistakes.Find(setups[0].Ring, [.. setups.SelectMany(setup => setup.Bunches)], options);
        try
        {
            if (setups is [var first, var second])
            {
                Tracker.RequireFit(first.Ring, options);
                engines[0].RequireRoom(setups.Sum(setup => setup.Bunches.Sum(bunch => (double?)bunch?.Macroparticles ?? 0)));
                setups = JointMatching.Solve(first, second, options, engines[0].Threads);
            }

            var made = new TrackedBeams([.. setups.Zip(engines, (setup, engine) => new Tracker(setup, options, engine))]);
            foreach (var (kind, message) in mistakes)
            {
                made.First.Warnings.Add(new Warning(WarningCode.LikelySlip, message), kind);
            }

            return made;
        }
        catch (InputException refusal) when (mistakes.Length > 0)
        {
            var causes = string.Join(' ', mistakes.Select(mistake => mistake.Message));
            throw new InputException($"{refusal.Message} A likely cause: {causes}", refusal);
        }
    }

    /// <summary>An engine for each beam. The host may first wait for memory for the bunches.</summary>
    private IEngine[] MakeEngines(Engine choice, RunContext context, ValueList<Bunch>[] beams)
    {
        if (choice is ContinuumEngine && context.Ranks is not null)
        {
            throw new InputException("Engine.Continuum cannot share a beam among the ranks of an MPI job. " +
                "Start the study without mpirun, or use Engine.Cpu.");
        }

        var size = beams.SelectMany(bunches => bunches).Sum(bunch => bunch is null ? 0 : choice.SizeOf(bunch));
        var grantedThreads = context.Observer?.Admit(size);
        var threads = choice.Threads ?? grantedThreads ?? context.Threads ?? Environment.ProcessorCount;
        Require.Positive(threads, "The number of threads");
        return Array.ConvertAll(beams, _ =>
        {
            var engine = choice.Create(AddressSpace.ThreadsThatFit(threads), Options.SinglePrecision);
            return context.Ranks is { } ranks && engine is LocalEngine local ? ranks.Share(local) : engine;
        });
    }

    /// <summary>A resumed script that looks at the beam before its checkpoint must see the particles which that holds.</summary>
    private ValueList<Bunch> WithDefaultStart(ValueList<Bunch> bunches) =>
        hasRandomDefault ? new(bunches.Select(bunch => bunch?.WithRandomDefault()!)) : bunches;

    private void Run(Call call, Action track)
    {
        Agreement?.BeforeRun();
        Calls.Run(call, Turn, () => PresentKnobs.During(Beams.First.Knobs.Values, track));
        Agreement?.AfterRun();
    }
}
