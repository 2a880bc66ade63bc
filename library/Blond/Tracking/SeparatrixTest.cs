using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Finds the live particles that are in no bucket, and loses or counts them.</summary>
internal sealed class SeparatrixTest(Tracker tracker) : IParticleVisitor
{
    private readonly ConcurrentDictionary<long, BucketOutline[]> outlines = [];
    private FrozenTurn? turn;
    private BinnedVoltage[] voltages = [];
    private bool allAlike;
    private long[]? counts;

    public void Lose()
    {
        var lost = tracker.Beam.Engine.Losses.Total;
        Run(null);
        if (tracker.Beam.Engine.Losses.Total == lost)
        {
            return;
        }

        var (state, cycle) = (turn!.State, tracker.Cycle);
        if (outlines.Values.All(place => place.Length == 0))
        {
            tracker.Warnings.Add(new("no-bucket", "There is no bucket, so the separatrix aperture has lost the whole beam. Keep enough RF voltage, or use an aperture in time or energy.", state.Turn));
        }

        // The slip factor changes by more than itself within a synchrotron period.
        var tune = Math.Sqrt(2 * turn.Kinetic.Coefficient * state.RevolutionPeriod * turn.Rf.Sum(term => Math.Abs(term.Amplitude) * term.AngularFrequency)) / Math.Tau;
        if (cycle.HasNext && tune > 0 && Math.Abs(state.SlipFactor) * tune < Math.Abs(cycle.NextState.SlipFactor - state.SlipFactor))
        {
            tracker.Warnings.Add(new("separatrix-near-transition", "The separatrix aperture has lost particles so close to transition that a bucket held still says little about their fate. " +
                "Use an aperture in time or energy for a crossing.", state.Turn));
        }
    }

    /// <summary>The macroparticles outside, for each bunch.</summary>
    public long[] Count()
    {
        var outside = new long[tracker.Beam.Bunches.Count];
        Run(outside);
        tracker.Beam.Engine.Ranks?.Sum(outside);
        return outside;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Visit(ParticleRange particles)
    {
        var (outline, origin, outside) = ((BucketOutline?)null, 0.0, 0);
        for (var i = 0; i < particles.DeltaT.Length; i++)
        {
            var (time, energy) = (particles.DeltaT[i], particles.DeltaE[i]);
            if (outline?.SurelyHolds(time - origin, energy) == true || !double.IsFinite(time) || Holds(time, energy, ref outline, ref origin))
            {
                continue;
            }

            outside++;
            if (counts is null)
            {
                tracker.Beam.Engine.Losses.Lose(particles.Bunch, LossCause.Separatrix, ref particles.DeltaT[i], ref particles.DeltaE[i]);
            }
        }

        if (counts is not null && outside > 0)
        {
            Interlocked.Add(ref counts[particles.Bunch], outside);
        }
    }

    private void Run(long[]? outside)
    {
        var now = tracker.Freeze();
        voltages = tracker.Beam.ParticlesPerWeight > 0 ? [.. tracker.Stations.Select(station => tracker.Voltage(station.Index))] : [];
        if (turn is null || voltages.Length > 0 || !now.HasSameBuckets(turn))
        {
            outlines.Clear();
            allAlike = Array.TrueForAll(now.Rf, term => Math.Abs(Math.IEEERemainder(term.AngularFrequency / now.Main.AngularFrequency, 1)) < 1e-12)
                && Well.TryBare(now, 0) is { } first && Math.Abs(now.RampEnergyAt(now.State.RevolutionPeriod)) < 1e-4 * first.Height;
        }

        (turn, counts) = (now, outside);
        tracker.Beam.Engine.Visit(this);
        if (now.SlipWarning is { } slipping)
        {
            tracker.Warnings.Add(slipping);
        }
    }

    /// <summary>The exact test. A bucket can reach into the places beside its own, so those are tried too. It leaves the bucket found, for the next particle.</summary>
    private bool Holds(double time, double energy, ref BucketOutline? outline, ref double origin)
    {
        if (turn!.Harmonic == 0 || Math.Abs(time) > 1e12 * turn.RfPeriod)
        {
            return false;
        }

        foreach (var neighbour in (ReadOnlySpan<int>)[0, -1, 1])
        {
            var place = WellSearch.PlaceOf(turn, time) + neighbour;
            var key = allAlike && !IsLoaded(place) ? long.MinValue : place;
            foreach (var candidate in outlines.GetOrAdd(key, static (key, test) => test.Outlines(key), this))
            {
                var centre = candidate.Centre + (key == place ? 0 : place * turn.RfPeriod);
                if (candidate.SurelyHolds(time - centre, energy) || candidate.Holds(time - centre, energy))
                {
                    (outline, origin) = (candidate, centre);
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>Whether any station has bins in a place or beside it.</summary>
    private bool IsLoaded(long place)
    {
        foreach (var (_, grid, _) in voltages)
        {
            grid.TryLocate((place - 1.25) * turn!.RfPeriod, out var first, out _);
            grid.TryLocate((place + 1.75) * turn.RfPeriod, out var last, out _);
            var window = grid.Layout.Windows[grid.Layout.WindowAt(last)];
            if (grid.Layout.Closed || (window.Start <= last && window.End >= first))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The buckets of a place, or for the smallest key the bare ones that serve for all.</summary>
    private BucketOutline[] Outlines(long key)
    {
        var induced = key == long.MinValue ? [] : voltages;
        var families = turn!.Families.Concat(turn.Families.Select(family => family.Enclosing()).OfType<FrozenTurn>());
        var wells = families.SelectMany(family => WellSearch.InPlace(family, key == long.MinValue ? 0 : key, induced));
        return [.. wells.Select(well => new BucketOutline(well, induced))];
    }
}
