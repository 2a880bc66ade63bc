using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>
/// A ring's programs as they run: the clock, every RF system and the radiation, one turn at a time. Stepping allocates nothing.
/// </summary>
/// <remarks>
/// Step n takes state n to n + 1. It kicks with the RF of turn n, and radiates and drifts with the design values of turn n + 1.
/// </remarks>
internal sealed class Cycle
{
    private readonly Clock clock;
    private readonly PerTurnNode[] tablesReadAhead;

    // The turn at which the shortest of tablesReadAhead ends.
    private readonly long lastTurn;
    private readonly bool modulated;

    // For each of the ring's loops, the oscillator of its BeamLoop.Excitation, or null.
    private readonly RfOscillator?[] excitations;

    // By station, and then by RF system.
    private RfOscillator[][] systems;

    // The oscillators whose phase depends on earlier turns. Only these must be told of each step.
    private (int Station, RfOscillator Oscillator)[] remembering;
    private Tick tick;
    private Tick next;
    private bool knowsNext;

    /// <param name="ring">The description.</param>
    /// <param name="knobs">The present values of its knobs; by default, their initial ones.</param>
    /// <param name="seed">The seed of its noise; without one there is none.</param>
    /// <param name="timedBy">For the second of two beams, the ring of the first, whose times and periods it takes.</param>
    public Cycle(Ring ring, Dictionary<string, double>? knobs = null, long? seed = null, Ring? timedBy = null)
    {
        Ring = ring;
        clock = new Clock(ring, knobs, timedBy);

        var allSystems = ring.Stations.SelectMany(station => station.Rf);
        var modulations = allSystems.Select(system => system.Modulation).OfType<Modulation>().ToArray();
        modulated = modulations.Length > 0;
        tablesReadAhead = [.. clock.Tables, .. TablesIn(modulations.SelectMany(modulation => modulation.Curves))];
        lastTurn = LastTurnOf(tablesReadAhead);

        tick = clock.Start();
        ResolvedRadiation = ring.Radiation?.Resolved(ring.Species, tick.State);

        // The spectral noises of each purpose are numbered in the order of their systems, and draw their random numbers by that.
        var phaseNoises = 0;
        var amplitudeNoises = 0;
        RfOscillator Start(RfSystem system)
        {
            var phaseNoise = StartNoise(system.Noise, seed, RandomPurpose.PhaseNoise, ref phaseNoises);
            var amplitudeNoise = StartNoise(system.AmplitudeNoise, seed, RandomPurpose.AmplitudeNoise, ref amplitudeNoises);
            return new RfOscillator(system, ring.Species.Charge, phaseNoise, amplitudeNoise);
        }

        systems = [.. ring.Stations.Select(station => station.Rf.Select(Start).ToArray())];
        excitations = [.. ring.Loops.Select(loop => loop.Excitation is { } source ? Start(source) : null)];
        var excitationsAtFirstStation = excitations.OfType<RfOscillator>().Select(oscillator => (Station: 0, oscillator));
        remembering = [.. Remembering(systems, steered: ring.Loops.Count > 0), .. excitationsAtFirstStation];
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
    public IEnumerable<NoiseStream> Noises => remembering
        .SelectMany(system => new[] { system.Oscillator.PhaseNoise?.Stream, system.Oscillator.AmplitudeNoise?.Stream })
        .OfType<NoiseStream>();

    /// <summary>E_{n+1} − E_n in eV. At the very end of a per-turn ramp, the gain of its last turn.</summary>
    public double EnergyGain => HasNext ? Next.State.Energy - tick.State.Energy : tick.State.Energy - tick.PreviousEnergy;

    private ref readonly Tick Next
    {
        get
        {
            if (!knowsNext)
            {
                next = clock.Next(tick);
                knowsNext = true;
            }

            return ref next;
        }
    }

    /// <summary>State n + 1 if a modulation needs it for its slope, and if there is one.</summary>
    private RingState? NextStateForModulation => modulated && HasNext ? Next.State : null;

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

    /// <summary>
    /// How many turns it takes until the clock has reached a time in s, counting no further than <paramref name="most"/>.
    /// </summary>
    public long TurnsUntil(double time, long most = long.MaxValue)
    {
        var ahead = tick;
        while (!Timetable.HasReached(ahead.State, time) && ahead.State.Turn - tick.State.Turn < most)
        {
            ahead = clock.Next(ahead);
        }

        return ahead.State.Turn - tick.State.Turn;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance()
    {
        foreach (var (station, oscillator) in remembering)
        {
            oscillator.Leave(tick.State, Revolution(tick, station));
        }

        tick = Next;
        knowsNext = false;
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

    /// <summary>
    /// Saves or restores the clock and the RF. It returns how far the stored design energy lies above this ring's, in eV.
    /// </summary>
    public double Keep(StateArchive archive)
    {
        archive.Part("clock", state => tick = clock.Kept(state, tick));
        var storedEnergy = tick.ArrivalEnergy;
        if (archive.HasChanged(PathsOfClock()))
        {
            tick = clock.Adopt(tick);
        }

        knowsNext = false;
        var all = OscillatorsWithPaths();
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

    /// <summary>The sum of the noise and the modulation of an <see cref="Excitation"/> in the present turn, in rad.</summary>
    public double PhaseOf(RfOscillator excitation) => excitation.Term(tick.State, next: null, revolution: 1, NoiseFactor).Phase;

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
        systems[station][system].Term(tick.State, NextStateForModulation, Revolution(tick, station), withNoise ? NoiseFactor : null);

    /// <summary>The design revolution frequency at a station in the present turn, in rad/s.</summary>
    public double Revolution(int station) => Revolution(tick, station);

    /// <summary>
    /// A copy without noise or loops, at the present turn and then at each coming one.
    /// It ends early where a program fails, as the run will.
    /// </summary>
    public IEnumerable<Cycle> Ahead(long turns)
    {
        var scout = Scout();
        for (var turn = 0L; turn < turns; turn++)
        {
            if (turn > 0 && !scout.TryAdvance())
            {
                yield break;
            }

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

        var revolution = Revolution(tick, station);
        var coming = NextStateForModulation;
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
    public double RelativeOffset(int station, int system) =>
        systems[station][system].RelativeOffset(tick.State.Instant, Revolution(tick, station));

    /// <summary>
    /// The <see cref="RelativeOffset"/> of a system in the coming turn, and the relative rise of its frequency on the way there.
    /// </summary>
    public (double Offset, double FrequencyStep) Coming(int station, int system)
    {
        var comingRevolution = Revolution(Next, station);
        var comingOffset = systems[station][system].RelativeOffset(Next.State.Instant, comingRevolution);
        var comingPerHarmonic = comingRevolution * (1 + comingOffset);
        var presentPerHarmonic = Revolution(tick, station) * (1 + RelativeOffset(station, system));
        return (comingOffset, comingPerHarmonic / presentPerHarmonic - 1);
    }

    /// <summary>
    /// What a station's kick subtracts in the present step, in eV: the rise of the design energy from the arc before.
    /// </summary>
    public double EnergyStep(int station)
    {
        var after = clock.Arc(Next, station).Energy;
        var before = station == 0 ? tick.ArrivalEnergy : clock.Arc(Next, station - 1).Energy;
        return after - before;
    }

    /// <summary>The arc after a station in the present step.</summary>
    public Arc Arc(int station) => Arc(Next, station);

    /// <summary>The arc after a station in the step that ended in the present state.</summary>
    public Arc LastArc(int station) => Arc(tick, station);

    /// <summary>The radiation and the diffusion in an arc, if the ring has any, with what a bunch's beamstrahlung adds.</summary>
    public RadiationStep? Radiation(int station, in Arc arc, AddedIntegrals added = default)
    {
        var radiated = ResolvedRadiation?.At(Ring, arc.Energy, arc.Alpha0, added);
        var excited = Ring.Radiation?.QuantumExcitation == true;
        if (Ring.Diffusion is not { } diffusion)
        {
            return radiated?.Over(clock.ArcShare(station), excited);
        }

        var wholeTurn = radiated ?? RadiatedTurn.None;
        if (!excited)
        {
            wholeTurn = wholeTurn with { SigmaE = 0 };
        }

        return diffusion.Over(clock.ArcShare(station), wholeTurn, tick.State);
    }

    private static IEnumerable<PerTurnNode> TablesIn(IEnumerable<Curve> curves) =>
        curves.SelectMany(curve => curve.Parts).OfType<PerTurnNode>();

    /// <summary>The last turn for which all the tables have an entry.</summary>
    private static long LastTurnOf(IEnumerable<PerTurnNode> tables) =>
        tables.Select(table => table.Values.Count - 1L).DefaultIfEmpty(long.MaxValue).Min();

    /// <summary>The oscillators whose phase depends on earlier turns. That is all of them if beam loops steer the RF.</summary>
    private static (int Station, RfOscillator Oscillator)[] Remembering(RfOscillator[][] systems, bool steered)
    {
        List<(int Station, RfOscillator Oscillator)> found = [];
        for (var station = 0; station < systems.Length; station++)
        {
            foreach (var oscillator in systems[station])
            {
                var hasNoise = oscillator.PhaseNoise is not null || oscillator.AmplitudeNoise is not null;
                if (steered || oscillator.System.HasMemory || hasNoise)
                {
                    found.Add((station, oscillator));
                }
            }
        }

        return [.. found];
    }

    /// <summary>Null without a noise. A spectral one takes <paramref name="count"/> as its number, and raises it.</summary>
    private RunningNoise? StartNoise(Noise? noise, long? seed, RandomPurpose purpose, ref int count)
    {
        if (noise is null)
        {
            return null;
        }

        if (noise is not SpectralNoise spectral)
        {
            return new RunningNoise(noise, makeStream: null);
        }

        // A silent band takes a number too, so that the noises after it do not depend on its rms.
        var random = new KeyedRandom(seed ?? 0, purpose, count);
        count++;
        if (seed is null || spectral is BandNoise { IsSilent: true })
        {
            return new RunningNoise(noise, makeStream: null);
        }

        return new RunningNoise(noise, () => new NoiseStream(spectral, random, FrequenciesAt));
    }

    /// <summary>The paths of the values in the ring's description from which the clock makes a tick.</summary>
    private string[] PathsOfClock()
    {
        List<string> paths = ["Ring.Species", "Ring.Circumference", "Ring.Ramp", "Ring.Optics", "Ring.Stations.Count"];
        for (var station = 0; station < systems.Length; station++)
        {
            paths.Add(Invariant($"Ring.Stations[{station}].Position"));
            paths.Add(Invariant($"Ring.Stations[{station}].ArcEnergyOffset"));
        }

        return [.. paths];
    }

    /// <summary>Every oscillator with the path of its description, in the order in which a checkpoint holds them.</summary>
    private List<(RfOscillator Oscillator, string Path)> OscillatorsWithPaths()
    {
        List<(RfOscillator Oscillator, string Path)> all = [];
        for (var station = 0; station < systems.Length; station++)
        {
            for (var system = 0; system < systems[station].Length; system++)
            {
                all.Add((systems[station][system], Invariant($"Ring.Stations[{station}].Rf[{system}]")));
            }
        }

        for (var loop = 0; loop < excitations.Length; loop++)
        {
            if (excitations[loop] is { } excitation)
            {
                all.Add((excitation, Invariant($"Ring.Loops[{loop}]")));
            }
        }

        return all;
    }

    private Arc Arc(in Tick at, int station)
    {
        var (energy, momentum) = clock.Arc(at, station);
        var state = at.State;
        var duration = state.RevolutionPeriod * clock.ArcShare(station);
        return new Arc(duration, energy, momentum, state.Mass, state.Alpha0, state.Alpha1, state.Alpha2);
    }

    /// <summary>The design revolution frequency at a station, in rad/s.</summary>
    private double Revolution(in Tick at, int station)
    {
        var (energy, momentum) = clock.Arc(at, station);
        return Math.Tau * Constants.SpeedOfLight / Ring.Circumference * (momentum / energy);
    }

    /// <summary>A copy without noise or loops, which can run ahead and leave this cycle where it is.</summary>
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

    /// <summary>
    /// f_rev and f_s0 in Hz at a coming turn, or as far towards it as the programs go: a run may well end before that turn.
    /// </summary>
    private (double Revolution, double? Synchrotron) FrequenciesAt(long turn)
    {
        var scout = Scout();
        var last = Math.Min(turn, LastTurnOf(TablesIn(Ring.Curves)));
        try
        {
            while (scout.State.Turn < last)
            {
                scout.Advance();
            }

            var well = Well.TryBare(new FrozenTurn(scout), 0);
            return (1 / scout.State.RevolutionPeriod, well?.SynchrotronFrequency);
        }
        catch (Exception) when (turn > State.Turn)
        {
            // A user's function may fail in any way beyond the run. If the run gets there after all, it fails then.
            return (1 / scout.State.RevolutionPeriod, null);
        }
    }
}
