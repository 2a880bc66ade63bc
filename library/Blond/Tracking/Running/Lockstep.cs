using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Takes two beams through their turns together, so that they pass each shared station in the order of time.</summary>
/// <remarks>A beam goes on for as long as it can, which keeps its particles in the cache. Any such order gives the same bits.</remarks>
internal sealed class Lockstep
{
    private readonly Side first;
    private readonly Side second;

    /// <exception cref="InputException">The beams are not apart at a station whose resonators they share.</exception>
    public Lockstep(Tracker firstTracker, Tracker secondTracker)
    {
        first = new Side(firstTracker, secondTracker);
        second = new Side(secondTracker, firstTracker);
        RequireApart();
    }

    /// <inheritdoc cref="SharedModesPart.RequireApart"/>
    public void RequireApart()
    {
        foreach (var part in first.Parts.Concat(second.Parts))
        {
            part?.RequireApart();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(long turns)
    {
        try
        {
            for (var turn = 0L; turn < turns; turn++)
            {
                first.Planner.BeginTurn();
                second.Planner.BeginTurn();
                PassAllStations();
                first.Planner.EndTurn();
                second.Planner.EndTurn();
            }
        }
        finally
        {
            first.Planner.Flush();
            second.Planner.Flush();
        }
    }

    private void PassAllStations()
    {
        while (!first.IsRound || !second.IsRound)
        {
            var passed = first.GoOn() + second.GoOn();
            if (passed == 0)
            {
                // Beams that wait for each other are not apart, which a station then finds and refuses.
                first.Planner.PassStation();
            }
        }
    }

    private sealed class Side
    {
        public Side(Tracker own, Tracker other)
        {
            var ring = own.Cycle.Ring;
            Planner = own.Planner;
            Parts = [.. Enumerable.Range(0, ring.Stations.Count).Select(index => own.State.StationAt(index)?.Part<SharedModesPart>())];
            foreach (var (index, part) in Parts.Index())
            {
                part?.Join(other.State.StationAt(ring.NumberInReverse(index))!);
            }
        }

        public Planner Planner { get; }

        /// <summary>For each station of this beam's ring; null where the beams need not keep apart.</summary>
        public SharedModesPart?[] Parts { get; }

        public bool IsRound => Planner.NextStation == Parts.Length;

        /// <summary>Passes stations until the turn ends or the other beam must come first, and says how many.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public int GoOn()
        {
            var start = Planner.NextStation;
            while (!IsRound && Parts[Planner.NextStation] is not { MustWait: true })
            {
                Planner.PassStation();
            }

            return Planner.NextStation - start;
        }
    }
}
