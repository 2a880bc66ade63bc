namespace Blond;

/// <summary>A ring's programs as they run: the clock, every RF system and the radiation, one turn at a time. Stepping allocates nothing.</summary>
/// <remarks>Step n takes state n to n + 1. It kicks with the RF of turn n, and radiates and drifts with the design values of turn n + 1.</remarks>
internal sealed class Cycle
{
    private readonly Clock clock;
    private readonly PerTurnNode[] tablesReadAhead;
    private readonly long lastTurn;
    private readonly bool modulated;
    private readonly RfOscillator?[] excitations;
    private RfOscillator[][] systems;
    private (int Station, RfOscillator Oscillator)[] remembering;
    private Tick tick, next;
    private bool knowsNext;

    /// <param name="ring">The description.</param>
    /// <param name="knobs">The present values of its knobs; by default, their initial ones.</param>
    /// <param name="seed">The seed of its noise; without one there is none.</param>
    public Cycle(Ring ring, Dictionary<string, double>? knobs = null, long? seed = null)
    {
        (Ring, clock) = (ring, new Clock(ring, knobs));
        var modulations = ring.Stations.SelectMany(station => station.Rf).Select(system => system.Modulation).OfType<Modulation>().ToArray();
        tablesReadAhead = [.. clock.Tables, .. modulations.SelectMany(modulation => modulation.Curves).SelectMany(curve => curve.Parts).OfType<PerTurnNode>()];
        (lastTurn, modulated) = (tablesReadAhead.Select(part => part.Values.Count - 1L).DefaultIfEmpty(long.MaxValue).Min(), modulations.Length > 0);
        tick = clock.Start();
        ResolvedRadiation = ring.Radiation?.Resolved(ring.Species, tick.State);

        var (phaseNoises, amplitudeNoises) = (0, 0);
        RunningNoise? Run(Noise? noise, RandomPurpose purpose, ref int count)
        {
            var random = new KeyedRandom(seed ?? 0, purpose, noise is SpectralNoise ? count++ : 0);
            return noise is null ? null : new(noise, noise is SpectralNoise spectral and not BandNoise { IsSilent: true } && seed is not null ? () => new(spectral, random, FrequenciesAt) : null);
        }

        RfOscillator Start(RfSystem system) =>
            new(system, ring.Species.Charge, Run(system.Noise, RandomPurpose.PhaseNoise, ref phaseNoises), Run(system.AmplitudeNoise, RandomPurpose.AmplitudeNoise, ref amplitudeNoises));

        systems = [.. ring.Stations.Select(station => station.Rf.Select(Start).ToArray())];
        excitations = [.. ring.Loops.Select(loop => loop.Excitation is { } source ? Start(source) : null)];
        remembering = [.. Remembering(systems, steered: ring.Loops.Count > 0), .. excitations.OfType<RfOscillator>().Select(oscillator => (0, oscillator))];
    }

    public Ring Ring { get; }

    public RingState State => tick.State;

    /// <summary>The ring's radiation, with its integrals known.</summary>
    public Radiation? ResolvedRadiation { get; }

    /// <summary>X, by which every phase noise is multiplied. A bunch-length loop sets it.</summary>
    public double NoiseFactor { get; set; } = 1;

    /// <summary>State n + 1.</summary>
    public RingState NextState => Next.State;

    /// <summary>False at the very end of a per-turn ramp.</summary>
    public bool HasNext => tick.State.Turn != lastTurn;

    /// <summary>The noises that have begun.</summary>
    public IEnumerable<NoiseStream> Noises => remembering.SelectMany(system => new[] { system.Oscillator.PhaseNoise?.Stream, system.Oscillator.AmplitudeNoise?.Stream }).OfType<NoiseStream>();

    /// <summary>E_{n+1} − E_n in eV. At the very end of a per-turn ramp, the gain of its last turn.</summary>
    public double EnergyGain => HasNext ? Next.State.Energy - tick.State.Energy : tick.State.Energy - tick.PreviousEnergy;

    private ref readonly Tick Next
    {
        get
        {
            if (!knowsNext)
            {
                (next, knowsNext) = (clock.Next(tick), true);
            }

            return ref next;
        }
    }

    /// <summary>The programs of a ring after a number of turns, with every knob at its initial value, and without noise.</summary>
    public static Cycle At(Ring ring, long turn)
    {
        Require.NotNegative(turn, "The turn");
        var cycle = new Cycle(ring);
        if (!cycle.remembering.Any(system => system.Oscillator.System.HasMemory))
        {
            cycle.tick = Timetable.Of(ring).AtTurn(turn);
        }

        while (cycle.State.Turn < turn)
        {
            cycle.Advance();
        }

        return cycle;
    }

    /// <summary>Whether a step reads this part of a curve at the turn after it.</summary>
    public bool ReadsAhead(CurveNode part) => tablesReadAhead.Contains(part, ReferenceEqualityComparer.Instance);

    /// <summary>How many turns it takes until the clock has reached a time in s, counting no further than <paramref name="most"/>.</summary>
    public long TurnsUntil(double time, long most = long.MaxValue)
    {
        var ahead = tick;
        while (!Timetable.HasReached(ahead.State, time) && ahead.State.Turn - tick.State.Turn < most)
        {
            ahead = clock.Next(ahead);
        }

        return ahead.State.Turn - tick.State.Turn;
    }

    public void Advance()
    {
        foreach (var (station, oscillator) in remembering)
        {
            oscillator.Leave(tick.State, Revolution(tick, station));
        }

        (tick, knowsNext) = (Next, false);
        foreach (var (_, oscillator) in remembering)
        {
            oscillator.Reach(tick.State.Turn);
        }
    }

    /// <summary>Forgets what was read ahead, after a knob has changed.</summary>
    public void Reread()
    {
        knowsNext = false;
        foreach (var (_, oscillator) in remembering)
        {
            oscillator.Reread(tick.State.Turn);
        }
    }

    /// <summary>Saves or restores the clock and the RF. It returns how far the stored design energy lies above this ring's, in eV.</summary>
    public double Keep(StateArchive archive)
    {
        archive.Part("clock", state => tick = clock.Kept(state, tick));
        var storedEnergy = tick.ArrivalEnergy;
        string[] programs = ["Ring.Species", "Ring.Circumference", "Ring.Ramp", "Ring.Optics", "Ring.Stations.Count", .. systems.SelectMany(
            (_, k) => new[] { Invariant($"Ring.Stations[{k}].Position"), Invariant($"Ring.Stations[{k}].ArcEnergyOffset") })];
        (tick, knowsNext) = (archive.HasChanged(programs) ? clock.Adopt(tick) : tick, false);
        var all = systems.SelectMany((station, k) => station.Select((oscillator, i) => (Oscillator: oscillator, Path: Invariant($"Ring.Stations[{k}].Rf[{i}]"))))
            .Concat(excitations.Index().Where(entry => entry.Item is not null).Select(entry => (entry.Item!, Invariant($"Ring.Loops[{entry.Index}]")))).ToArray();
        foreach (var (oscillator, path) in all)
        {
            archive.Part($"phase of {path}", oscillator.Keep, $"{path}.Harmonic");
        }

        // After all phases, since making a noise reads the whole RF.
        foreach (var (oscillator, path) in all)
        {
            oscillator.PhaseNoise?.Keep(archive, $"noise of {path}", $"{path}.Noise");
            oscillator.AmplitudeNoise?.Keep(archive, $"amplitude noise of {path}", $"{path}.AmplitudeNoise");
        }

        return storedEnergy - tick.ArrivalEnergy;
    }

    public RfOscillator Oscillator(int station, int system) => systems[station][system];

    /// <summary>What makes the noise and the modulation on the set point of one of the ring's loops, if it has any.</summary>
    public RfOscillator? Excitation(int loop) => excitations[loop];

    /// <summary>Their sum in the present turn, in rad.</summary>
    public double PhaseOf(RfOscillator excitation) => excitation.Term(tick.State, null, revolution: 1, NoiseFactor).Phase;

    /// <summary>Offsets every system, from the present turn on, by its harmonic times an angular frequency in rad/s.</summary>
    public void Steer(double perHarmonic)
    {
        foreach (var station in systems)
        {
            foreach (var oscillator in station)
            {
                oscillator.Steering = perHarmonic;
            }
        }
    }

    /// <summary>One system in the present turn.</summary>
    public RfTerm Term(int station, int system, bool withNoise) =>
        systems[station][system].Term(tick.State, modulated && HasNext ? Next.State : null, Revolution(tick, station), withNoise ? NoiseFactor : null);

    /// <summary>The design revolution frequency at a station in the present turn, in rad/s.</summary>
    public double Revolution(int station) => Revolution(tick, station);

    /// <summary>A copy without noise or loops, at the present turn and then at each coming one. It ends early where a program fails, as the run will.</summary>
    public IEnumerable<Cycle> Ahead(long turns)
    {
        var scout = Scout();
        for (var turn = 0L; turn < turns && (turn == 0 || scout.TryAdvance()); turn++)
        {
            yield return scout;
        }
    }

    /// <summary>Writes the RF of a station in the present turn, a term for each system.</summary>
    public void Rf(int station, Span<RfTerm> terms, bool withNoise = true)
    {
        if (terms.IsEmpty)
        {
            return;
        }

        var (revolution, coming) = (Revolution(tick, station), modulated && HasNext ? Next.State : (RingState?)null);
        for (var i = 0; i < terms.Length; i++)
        {
            terms[i] = systems[station][i].Term(tick.State, coming, revolution, withNoise ? NoiseFactor : null);
        }
    }

    /// <summary>The RF of a station in the present turn, without its noise.</summary>
    public RfTerm[] Rf(int station)
    {
        var terms = new RfTerm[systems[station].Length];
        Rf(station, terms, withNoise: false);
        return terms;
    }

    /// <summary>(ω' − ω_d)/ω_d of a system in the present turn.</summary>
    public double RelativeOffset(int station, int system) => systems[station][system].RelativeOffset(tick.State.Instant, Revolution(tick, station));

    /// <summary>That offset in the coming turn, and the relative rise of the system's frequency on the way there.</summary>
    public (double Offset, double FrequencyStep) Coming(int station, int system)
    {
        var offset = systems[station][system].RelativeOffset(Next.State.Instant, Revolution(Next, station));
        return (offset, Revolution(Next, station) * (1 + offset) / (Revolution(tick, station) * (1 + RelativeOffset(station, system))) - 1);
    }

    /// <summary>What a station's kick subtracts in the present step, in eV: the rise of the design energy from the arc before.</summary>
    public double EnergyStep(int station) => clock.Arc(Next, station).Energy - (station == 0 ? tick.ArrivalEnergy : clock.Arc(Next, station - 1).Energy);

    /// <summary>The arc after a station in the present step.</summary>
    public Arc Arc(int station) => Arc(Next, station);

    /// <summary>The arc after a station in the step that ended in the present state.</summary>
    public Arc LastArc(int station) => Arc(tick, station);

    /// <summary>The radiation and the diffusion in an arc, if the ring has any.</summary>
    public RadiationStep? Radiation(int station, in Arc arc)
    {
        var (radiated, excited) = (ResolvedRadiation?.At(Ring, arc.Energy, arc.Alpha0), Ring.Radiation?.QuantumExcitation == true);
        return Ring.Diffusion is not { } diffusion ? radiated?.Over(clock.ArcShare(station), excited)
            : diffusion.Over(clock.ArcShare(station), (excited ? radiated!.Value : (radiated ?? RadiatedTurn.None) with { SigmaE = 0 }), tick.State);
    }

    private static (int Station, RfOscillator Oscillator)[] Remembering(RfOscillator[][] systems, bool steered) =>
        [.. systems.SelectMany((station, k) => station.Where(oscillator => steered || oscillator.System.HasMemory || oscillator.PhaseNoise is not null || oscillator.AmplitudeNoise is not null).Select(oscillator => (k, oscillator)))];

    private Arc Arc(in Tick at, int station)
    {
        var ((energy, momentum), state) = (clock.Arc(at, station), at.State);
        return new(state.RevolutionPeriod * clock.ArcShare(station), energy, momentum, state.Mass, state.Alpha0, state.Alpha1, state.Alpha2);
    }

    /// <summary>The design revolution frequency at a station, in rad/s.</summary>
    private double Revolution(in Tick at, int station)
    {
        var (energy, momentum) = clock.Arc(at, station);
        return Math.Tau * Constants.SpeedOfLight / Ring.Circumference * (momentum / energy);
    }

    private Cycle Scout()
    {
        var scout = (Cycle)MemberwiseClone();
        scout.systems = Array.ConvertAll(systems, station => Array.ConvertAll(station, oscillator => oscillator.WithoutNoise()));
        scout.remembering = Remembering(scout.systems, steered: false);
        return scout;
    }

    private bool TryAdvance()
    {
        try
        {
            Advance();
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }

    /// <summary>f_rev and f_s0 in Hz at a coming turn, or as far towards it as the programs go: a run may well end before them.</summary>
    private (double Revolution, double? Synchrotron) FrequenciesAt(long turn)
    {
        var scout = Scout();
        var last = Ring.Curves.SelectMany(curve => curve.Parts).OfType<PerTurnNode>().Select(part => part.Values.Count - 1L).Append(turn).Min();
        try
        {
            while (scout.State.Turn < last)
            {
                scout.Advance();
            }

            return (1 / scout.State.RevolutionPeriod, Well.TryBare(new(scout), 0)?.SynchrotronFrequency);
        }
        catch (Exception) when (turn > State.Turn)
        {
            // A user's function may fail in any way beyond the run. If the run gets there after all, it fails then.
            return (1 / scout.State.RevolutionPeriod, null);
        }
    }
}
