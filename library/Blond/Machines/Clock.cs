using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>A state of the ring, with what the clock needs to go on from it.</summary>
/// <param name="State">The design particle.</param>
/// <param name="TimeError">What rounding has taken from the sum of the periods, in s.</param>
/// <param name="PreviousEnergy">The design energy one turn earlier, in eV.</param>
/// <param name="ArrivalEnergy">The design energy of the last arc, from which ΔE counts, in eV.</param>
internal readonly record struct Tick(RingState State, double TimeError, double PreviousEnergy, double ArrivalEnergy);

/// <summary>The reference clock: t_{n+1} = t_n + T_{n+1}, with p_{n+1} = p(t_{n+1}). It holds no state of its own.</summary>
internal sealed class Clock
{
    private const int MostIterations = 50;

    private readonly Species species;
    private readonly Ramp ramp;
    private readonly Optics optics;
    private readonly double lightTime;
    private readonly double startTime;

    // The position of each station as a fraction of the turn, and then 1 for the end of the last arc.
    private readonly double[] positions;
    private readonly Curve[] arcOffsets;
    private readonly PerTurnNode[] tables;
    private readonly Dictionary<string, double>? knobs;
    private readonly bool constantEnergy;
    private readonly bool oneEnergyPerTurn;

    /// <summary>The clock whose periods this one takes; null if it has its own.</summary>
    private readonly Clock? leader;

    /// <param name="ring">The description.</param>
    /// <param name="knobs">The present values of its knobs; by default, their initial ones.</param>
    /// <param name="timedBy">
    /// The same ring as another beam meets it, to take the periods from. In a ramp the arcs' times depend on their order.
    /// </param>
    public Clock(Ring ring, Dictionary<string, double>? knobs = null, Ring? timedBy = null)
    {
        ring.Validate();
        leader = timedBy is null ? null : new Clock(timedBy, knobs);
        this.knobs = knobs;
        species = ring.Species;
        ramp = ring.Ramp;
        optics = ring.Optics;
        lightTime = ring.Circumference / Constants.SpeedOfLight;
        startTime = ring.StartTime;
        positions = [.. Enumerable.Range(0, ring.Stations.Count + 1).Select(ring.PositionOf)];
        arcOffsets = [.. ring.Stations.Select(station => station.ArcEnergyOffset)];

        Curve[] curves = [.. arcOffsets, ramp.Curve, optics.Alpha0, optics.Alpha1, optics.Alpha2];
        tables = [.. curves.SelectMany(curve => curve.Parts).OfType<PerTurnNode>()];
        constantEnergy = ramp.Curve.IsConstant && arcOffsets.All(offset => offset.IsConstant);
        oneEnergyPerTurn = arcOffsets.Length == 1 && arcOffsets[0] == default;
    }

    /// <summary>The per-turn curves that it reads. A step needs their entries of the turn after it.</summary>
    public IReadOnlyList<PerTurnNode> Tables => tables;

    public Tick Start() => Evaluate(new Instant(startTime, 0, knobs), previousEnergy: null, timeError: 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tick Next(in Tick tick)
    {
        var turn = tick.State.Turn + 1;
        foreach (var table in tables)
        {
            table.RequireTurn(turn);
        }

        // A ramp in time makes the step implicit: the period depends on the momentum at the end of the turn.
        var period = tick.State.RevolutionPeriod;
        var previousEnergy = constantEnergy ? tick.PreviousEnergy : tick.State.Energy;
        for (var iteration = 0; ; iteration++)
        {
            var step = period + tick.TimeError;
            var time = tick.State.Time + step;
            var instant = new Instant(time, turn, knobs);
            var motion = constantEnergy
                ? new Motion(tick.State.Momentum, tick.State.Energy, period, tick.ArrivalEnergy)
                : MotionAt(instant, previousEnergy);

            // A step in the program can leave no consistent period; the last one tried is then as good as any.
            if (Math.Abs(motion.Period - period) <= 4e-16 * period || iteration == MostIterations)
            {
                return TickOf(instant, motion, previousEnergy, timeError: step - (time - tick.State.Time));
            }

            period = motion.Period;
        }
    }

    /// <summary>The tick itself when saving, and the stored one when restoring.</summary>
    public Tick Kept(StateStream state, in Tick tick)
    {
        var now = tick.State;
        var design = new RingState
        {
            Instant = new Instant(state.Kept(now.Time), state.Kept(now.Turn), knobs),
            Momentum = state.Kept(now.Momentum),
            Energy = state.Kept(now.Energy),
            RevolutionPeriod = state.Kept(now.RevolutionPeriod),
            Mass = state.Kept(now.Mass),
            Alpha0 = state.Kept(now.Alpha0),
            Alpha1 = state.Kept(now.Alpha1),
            Alpha2 = state.Kept(now.Alpha2),
        };
        var timeError = state.Kept(tick.TimeError);
        var previousEnergy = state.Kept(tick.PreviousEnergy);
        var arrivalEnergy = state.Kept(tick.ArrivalEnergy);
        return new Tick(design, timeError, previousEnergy, arrivalEnergy);
    }

    /// <summary>What this ring's programs give at the turn and time of another ring's tick.</summary>
    public Tick Adopt(in Tick other)
    {
        double? previousEnergy = constantEnergy ? null : other.PreviousEnergy;
        return Evaluate(other.State.Instant, previousEnergy, other.TimeError);
    }

    /// <summary>The length of a station's arc as a fraction of the turn.</summary>
    public double ArcShare(int station) => positions[station + 1] - positions[station];

    /// <summary>
    /// The design energy in eV and momentum in eV/c after a station, in the turn that ended in this tick.
    /// The arcs share a turn's gain by their lengths.
    /// </summary>
    public (double Energy, double Momentum) Arc(in Tick tick, int station) =>
        Arc(tick.State.Instant, tick.State.Momentum, tick.State.Energy, tick.PreviousEnergy, station);

    private (double Energy, double Momentum) Arc(in Instant instant, double momentum, double energy, double previousEnergy, int station)
    {
        var offset = arcOffsets[station].FiniteAt(instant, "The energy offset of an arc");
        var arcEnergy = energy - (1 - positions[station + 1]) * (energy - previousEnergy) + offset;
        if (arcEnergy <= species.Mass && offset != 0)
        {
            throw BelowMass(station, offset, instant);
        }

        var arcMomentum = arcEnergy == energy ? momentum : Math.Sqrt((arcEnergy - species.Mass) * (arcEnergy + species.Mass));
        return (arcEnergy, arcMomentum);
    }

    private static InputException BelowMass(int station, double offset, in Instant instant) => new(
        Invariant($"The energy offset of station {station} is {Format.Quantity(offset, "eV")} at {instant}, ") +
        "which takes its arc below the mass. Make it smaller.");

    /// <summary>The tick at an instant. Without a previous energy, the turn before it gained none.</summary>
    private Tick Evaluate(in Instant instant, double? previousEnergy, double timeError)
    {
        var motion = MotionAt(instant, previousEnergy);
        return TickOf(instant, motion, previousEnergy ?? motion.Energy, timeError);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Motion MotionAt(in Instant instant, double? previousEnergy)
    {
        var momentum = ramp.MomentumAt(instant, species);
        var energy = Math.Sqrt(momentum * momentum + species.Mass * species.Mass);
        if (oneEnergyPerTurn)
        {
            return new Motion(momentum, energy, Period: lightTime * (energy / momentum), ArrivalEnergy: energy);
        }

        // Each arc has a speed of its own, so the period follows from the mean of 1/β around the ring.
        var inverseBeta = 0.0;
        var arrivalEnergy = energy;
        for (var station = 0; station < arcOffsets.Length; station++)
        {
            var arc = Arc(instant, momentum, energy, previousEnergy ?? energy, station);
            inverseBeta += ArcShare(station) * (arc.Energy / arc.Momentum);
            arrivalEnergy = arc.Energy;
        }

        var period = leader is null ? lightTime * inverseBeta : leader.PeriodAt(instant, previousEnergy);
        return new Motion(momentum, energy, period, arrivalEnergy);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private double PeriodAt(in Instant instant, double? previousEnergy) => MotionAt(instant, previousEnergy).Period;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Tick TickOf(in Instant instant, in Motion motion, double previousEnergy, double timeError)
    {
        var alpha0 = optics.Alpha0.FiniteAt(instant, "The momentum compaction α0");
        var alpha1 = optics.Alpha1.FiniteAt(instant, "The momentum compaction α1");
        var alpha2 = optics.Alpha2.FiniteAt(instant, "The momentum compaction α2");
        var state = new RingState
        {
            Instant = instant,
            Mass = species.Mass,
            Momentum = motion.Momentum,
            Energy = motion.Energy,
            RevolutionPeriod = motion.Period,
            Alpha0 = alpha0,
            Alpha1 = alpha1,
            Alpha2 = alpha2,
        };
        return new Tick(state, timeError, previousEnergy, motion.ArrivalEnergy);
    }

    /// <summary>The part of a tick that a step iterates on. It is small enough to stay in registers.</summary>
    private readonly record struct Motion(double Momentum, double Energy, double Period, double ArrivalEnergy);
}
