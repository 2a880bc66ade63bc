using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Turns the ring's programs into passes, and hands them to the engine.</summary>
/// <remarks>
/// The engine gets as many at once as the coupling between the particles allows. How the turns are cut into calls
/// leaves no trace in the results. Once its passes exist, a turn allocates nothing.
/// </remarks>
internal sealed class Planner
{
    // Enough that reading and writing the particles costs nothing beside tracking them,
    // and few enough that the passes stay in the cache.
    private const int PassesAtOnce = 128;

    private readonly TrackedState state;
    private readonly Cycle cycle;
    private readonly LoopRunner? loops;
    private readonly TurnSignals signals;
    private readonly Cut[] cuts;
    private readonly bool decays;

    /// <summary>For each station of the ring; null for one that does not work on bins.</summary>
    private readonly CollectiveStation?[] stations;

    /// <summary>For each station of the ring; null for one with few RF systems.</summary>
    private readonly RfTable?[] rfTables;

    /// <summary>The elements that look at the beam before each turn.</summary>
    private readonly IElement[] listeners;

    /// <summary>The passes of some turns, a pass for each station.</summary>
    /// <remarks>The turns are filled in rotation, and each is made when it is first needed.</remarks>
    private readonly Pass[]?[] turns;
    private int latestTurn;
    private Pass[] previous;
    private Pass[] present = [];

    /// <summary>The passes that the engine has yet to run.</summary>
    private readonly Pass[] waiting;
    private int waitingCount;

    public Planner(TrackedState state, TurnSignals signals)
    {
        this.state = state;
        this.signals = signals;
        cycle = state.Cycle;
        loops = state.Loops;
        var ring = cycle.Ring;
        cuts = [.. ring.Apertures.OfType<Cut>()];
        decays = ring.Species.Decays;
        stations = [.. Enumerable.Range(0, ring.Stations.Count).Select(state.StationAt)];
        rfTables = [.. ring.Stations.Select(station => RfTable.For(ring, station))];
        var elements = ring.Stations.SelectMany(station => station.Elements).Select(state.Copies.Of);
        listeners = [.. elements.Where(Listens).Distinct<IElement>(ReferenceEqualityComparer.Instance)];

        // With wakes, at most the end of one turn and the start of the next wait together.
        turns = new Pass[]?[state.Stations.Length > 0 ? 2 : Math.Max(2, PassesAtOnce / stations.Length)];
        waiting = new Pass[turns.Length * stations.Length];
        previous = NewTurn();
    }

    /// <summary>Set when an error left the particles part of the way through a turn.</summary>
    public bool IsBroken { get; private set; }

    /// <summary>Whether an element has a <see cref="IElement.BeginTurn"/> of its own.</summary>
    public static bool Listens(IElement element)
    {
        var methods = element.GetType().GetInterfaceMap(typeof(IElement)).TargetMethods;
        return methods.All(method => method.DeclaringType != typeof(IElement));
    }

    /// <summary>The station that the beam passes next in the present turn; the number of stations once it has passed all.</summary>
    public int NextStation { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(long count)
    {
        try
        {
            for (var turn = 0L; turn < count; turn++)
            {
                BeginTurn();
                while (NextStation < stations.Length)
                {
                    PassStation();
                }

                EndTurn();
            }
        }
        finally
        {
            // Also when a program fails, so that the beam stands at the turn that the error names.
            Flush();
        }
    }

    /// <summary>Reads the programs of the coming turn. <see cref="PassStation"/> follows for each station, and then <see cref="EndTurn"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void BeginTurn()
    {
        if (listeners.Length > 0)
        {
            ShowBeamToListeners();
        }

        if (decays)
        {
            // A macroparticle that is lost in a turn takes along the weight that it has at the end of that turn.
            RunWaiting(GridAt(0));
            state.Beam.Decay.BookLosses();
        }

        present = DescribeTurn();
        NextStation = 0;
        if (state.Collisions is { } collisions)
        {
            RunWaiting(GridAt(0));
            collisions.BeginTurn(present);
        }
    }

    /// <summary>Takes the beam to the next station if that must see it, and leaves the station's pass waiting.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PassStation()
    {
        var passes = present;
        var index = NextStation;
        var loopsHere = index == loops?.Station ? loops : null;
        if (stations[index] is not null || loopsHere is { Control.Sight: not LoopSight.Nothing })
        {
            RunWaiting(GridAt(index));
        }

        IsBroken = true;
        if (loopsHere?.ScaleNoise() == true)
        {
            // The stations before that of the loops have no RF.
            for (var later = index; later < passes.Length; later++)
            {
                cycle.Rf(later, passes[later].Rf);
            }
        }

        if (rfTables[index] is { } table)
        {
            Offer(table, passes[index]);
        }

        stations[index]?.Arrive(passes[index]);
        loopsHere?.Measure();
        if (index == 0)
        {
            state.Scattering?.Arrive(passes[0], stations[0]!.Grid.Profile);
        }

        waiting[waitingCount] = passes[index];
        waitingCount++;
        if (decays)
        {
            DecayInArc(index);
        }

        NextStation = index + 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void EndTurn()
    {
        if (state.Emittances.AreCarried)
        {
            state.Emittances.EndTurn();
        }

        cycle.Advance();
        loops?.Control.Steer();
        IsBroken = false;
        if (waitingCount + stations.Length > waiting.Length)
        {
            RunWaiting(depositOn: null);
        }
    }

    /// <summary>Runs the passes that are still waiting, after the last turn of a slice or an error.</summary>
    public void Flush() => RunWaiting(IsBroken ? null : GridAt(0));

    private Pass[] NewTurn()
    {
        var passes = new Pass[stations.Length];
        var elementsBefore = 0;
        foreach (var (index, station) in cycle.Ring.Stations.Index())
        {
            IElement[] elements = [.. station.Elements.Select(state.Copies.Of)];
            passes[index] = new Pass(station.Rf.Count)
            {
                Seed = state.Seed,
                Elements = elements.Length == 0 ? null : new ElementCalls(elements, elementsBefore, state.Beam.Losses),
            };
            elementsBefore += elements.Length;
        }

        return passes;
    }

    private void ShowBeamToListeners()
    {
        RunWaiting(GridAt(0));
        state.Settle();
        signals.BeginTurn();
        foreach (var element in listeners)
        {
            element.BeginTurn(signals);
        }
    }

    private void DecayInArc(int index)
    {
        var ring = cycle.Ring;
        var length = ring.Circumference * (ring.PositionOf(index + 1) - ring.PositionOf(index));
        state.Beam.Decay.Cross(cycle.Arc(index), length, ring.Species.Lifetime);
    }

    /// <summary>Gives a pass its station's table of the RF, if that suits it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Offer(RfTable table, Pass pass)
    {
        pass.RfTable = state.Beam.Meshes is null && table.Offer(pass.Rf, state.Beam.Count) ? table : null;
        if (pass.RfTable is not null && !table.HoldsOffered)
        {
            RunWaiting(depositOn: null);
            table.TakeOffered();
        }
    }

    /// <summary>The bins that the beam must fill on its way to a station in the present turn, if any.</summary>
    private FollowingGrid? GridAt(int index)
    {
        if (stations[index] is { Grid: var grid })
        {
            return grid.IsAtRest ? null : grid;
        }

        return index == loops?.Station ? loops.GridInUse : null;
    }

    /// <summary>Fills the next passes in the rotation with the programs of the present turn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Pass[] DescribeTurn()
    {
        latestTurn = (latestTurn + 1) % turns.Length;
        turns[latestTurn] ??= NewTurn();
        var passes = turns[latestTurn]!;
        var design = cycle.State;
        var focusing = 0.0;
        for (var index = 0; index < passes.Length; index++)
        {
            var pass = passes[index];
            cycle.Rf(index, pass.Rf);
            pass.EnergyStep = cycle.EnergyStep(index);
            pass.Number = design.Turn * passes.Length + index;
            pass.Table = null;
            pass.Deposit = null;
            pass.Period = state.Options.Periodic ? cycle.NextState.RevolutionPeriod : null;
            pass.Elements?.Ring = design;
            foreach (var term in pass.Rf)
            {
                focusing += Math.Abs(term.Amplitude) / term.AngularFrequency;
            }
        }

        var range = state.Options.Drift == Drift.Linear ? 0 : EnergyRange(focusing);
        for (var index = 0; index < passes.Length; index++)
        {
            var arc = cycle.Arc(index);
            var before = previous[index];
            var radiatesAsBefore = before.Drift.Arc == arc && cycle.Ring.Diffusion is not { IsConstant: false };
            passes[index].Radiation = radiatesAsBefore ? before.Radiation : cycle.Radiation(index, arc);
            passes[index].Drift.Set(arc, state.Options.Drift, range, before.Drift);
        }

        passes[^1].Cuts = cuts.Length == 0 ? null : CutsAt(design.Instant);
        previous = passes;
        return passes;
    }

    private Cuts CutsAt(in Instant instant)
    {
        var all = Cuts.None;
        foreach (var cut in cuts)
        {
            var (min, max) = cut.At(instant);
            all = cut.InEnergy
                ? all with { Lowest = Math.Max(all.Lowest, min), Highest = Math.Min(all.Highest, max) }
                : all with { Earliest = Math.Max(all.Earliest, min), Latest = Math.Min(all.Latest, max) };
        }

        return all;
    }

    /// <summary>The |ΔE| in eV that the drift's polynomial should cover.</summary>
    /// <remarks>It is a little over the bucket's height, as a power of two so that it seldom changes.</remarks>
    /// <param name="focusing">The sum of |qV|/ω over all RF systems, in eV s.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double EnergyRange(double focusing)
    {
        var next = cycle.NextState;
        var energyPerDelta = next.Beta * next.Momentum;
        var driftPerDelta = next.RevolutionPeriod * Math.Abs(next.SlipFactor);
        var height = Math.Sqrt(4 * focusing * energyPerDelta / (driftPerDelta + double.Epsilon));
        return Math.ScaleB(2, Math.ILogB(Math.Clamp(1.2 * height, 2e-3 * energyPerDelta, 2e-2 * energyPerDelta)));
    }

    /// <summary>Runs the waiting passes, and deposits on the way for the station that comes next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunWaiting(FollowingGrid? depositOn)
    {
        if (waitingCount == 0)
        {
            return;
        }

        var passes = waiting.AsSpan(0, waitingCount);
        waitingCount = 0;

        // A user's element may throw in the middle of the sweep.
        var wasBroken = IsBroken;
        IsBroken = true;
        passes[^1].Deposit = depositOn?.Target();
        state.Beam.Engine.Run(passes);
        IsBroken = wasBroken;
    }
}
