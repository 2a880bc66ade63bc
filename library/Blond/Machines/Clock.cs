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
    private readonly double circumference;
    private readonly double startTime;

    // The position of each station as a fraction of the turn, and then 1 for the end of the last arc.
    private readonly double[] positions;
    private readonly Curve[] arcOffsets;
    private readonly PerTurnNode[] tables;
    private readonly Dictionary<string, double>? knobs;
    private readonly bool constantEnergy;
    private readonly bool constantOptics;
    private readonly bool oneEnergyPerTurn;

    public Clock(Ring ring, Dictionary<string, double>? knobs = null)
    {
        ring.Validate();
        this.knobs = knobs;
        species = ring.Species;
        ramp = ring.Ramp;
        optics = ring.Optics;
        circumference = ring.Circumference;
        startTime = ring.StartTime;
        positions = [.. Enumerable.Range(0, ring.Stations.Count + 1).Select(ring.PositionOf)];
        arcOffsets = [.. ring.Stations.Select(station => station.ArcEnergyOffset)];

        Curve[] curves = [.. arcOffsets, ramp.Curve, optics.Alpha0, optics.Alpha1, optics.Alpha2];
        tables = [.. curves.SelectMany(curve => curve.Parts).OfType<PerTurnNode>()];
        constantEnergy = ramp.Curve.IsConstant && arcOffsets.All(offset => offset.IsConstant);
        constantOptics = optics.Alpha0.IsConstant && optics.Alpha1.IsConstant && optics.Alpha2.IsConstant;
        oneEnergyPerTurn = arcOffsets.Length == 1 && arcOffsets[0] == default;
    }

    /// <summary>The per-turn curves that it reads. A step needs their entries of the turn after it.</summary>
    public IReadOnlyList<PerTurnNode> Tables => tables;

    public Tick Start() => WithOptics(Evaluate(new Instant(startTime, 0, knobs), previousEnergy: null));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tick Next(in Tick tick)
    {
        foreach (var table in tables)
        {
            table.RequireTurn(tick.State.Turn + 1);
        }

        // A ramp in time makes the step implicit: the period depends on the momentum at the end of the turn.
        var period = tick.State.RevolutionPeriod;
        for (var iteration = 0; ; iteration++)
        {
            var step = period + tick.TimeError;
            var instant = new Instant(tick.State.Time + step, tick.State.Turn + 1, knobs);
            var timeError = step - (instant.Time - tick.State.Time);
            var next = constantEnergy
                ? tick with { State = tick.State with { Instant = instant } }
                : Evaluate(instant, tick.State.Energy);

            // A step in the program can leave no consistent period; the last one tried is then as good as any.
            if (Math.Abs(next.State.RevolutionPeriod - period) <= 4e-16 * period || iteration == MostIterations)
            {
                next = next with { TimeError = timeError };
                return constantEnergy && constantOptics ? next : WithOptics(next);
            }

            period = next.State.RevolutionPeriod;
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
        var own = WithOptics(Evaluate(other.State.Instant, previousEnergy));
        return own with { TimeError = other.TimeError };
    }

    /// <summary>The length of a station's arc as a fraction of the turn.</summary>
    public double ArcShare(int station) => positions[station + 1] - positions[station];

    /// <summary>
    /// The design energy in eV and momentum in eV/c after a station, in the turn that ended in this tick.
    /// The arcs share a turn's gain by their lengths.
    /// </summary>
    public (double Energy, double Momentum) Arc(in Tick tick, int station)
    {
        var state = tick.State;
        var offset = arcOffsets[station].FiniteAt(state.Instant, "The energy offset of an arc");
        var energy = state.Energy - (1 - positions[station + 1]) * (state.Energy - tick.PreviousEnergy) + offset;
        if (energy <= species.Mass && offset != 0)
        {
            throw new InputException(
                Invariant($"The energy offset of station {station} is {Format.Quantity(offset, "eV")} at {state.Instant}, ") +
                "which takes its arc below the mass. Make it smaller.");
        }

        var momentum = energy == state.Energy ? state.Momentum : Math.Sqrt((energy - species.Mass) * (energy + species.Mass));
        return (energy, momentum);
    }

    /// <summary>The energies and the period at an instant. <see cref="WithOptics"/> adds the momentum compaction.</summary>
    private Tick Evaluate(in Instant instant, double? previousEnergy)
    {
        var momentum = ramp.MomentumAt(instant, species);
        var energy = Math.Sqrt(momentum * momentum + species.Mass * species.Mass);
        var lightTime = circumference / Constants.SpeedOfLight;
        var state = new RingState
        {
            Instant = instant,
            Mass = species.Mass,
            Momentum = momentum,
            Energy = energy,
            RevolutionPeriod = lightTime * (energy / momentum),
        };
        var tick = new Tick(state, TimeError: 0, PreviousEnergy: previousEnergy ?? energy, ArrivalEnergy: energy);
        if (oneEnergyPerTurn)
        {
            return tick;
        }

        // Each arc has a speed of its own, so the period follows from the mean of 1/β around the ring.
        var inverseBeta = 0.0;
        var arrivalEnergy = energy;
        for (var station = 0; station < arcOffsets.Length; station++)
        {
            var arc = Arc(tick, station);
            inverseBeta += ArcShare(station) * (arc.Energy / arc.Momentum);
            arrivalEnergy = arc.Energy;
        }

        return tick with { State = state with { RevolutionPeriod = lightTime * inverseBeta }, ArrivalEnergy = arrivalEnergy };
    }

    private Tick WithOptics(in Tick tick) => tick with
    {
        State = tick.State with
        {
            Alpha0 = optics.Alpha0.FiniteAt(tick.State.Instant, "The momentum compaction α0"),
            Alpha1 = optics.Alpha1.FiniteAt(tick.State.Instant, "The momentum compaction α1"),
            Alpha2 = optics.Alpha2.FiniteAt(tick.State.Instant, "The momentum compaction α2"),
        },
    };
}
