using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Finds the live particles that are in no bucket, and loses or counts them.</summary>
internal sealed class BucketTest(IBeamView view, WarningLog warnings) : IParticleVisitor
{
    /// <summary>The key of the separatrices that serve for every place without induced voltage.</summary>
    private const long AnyBarePlace = long.MinValue;

    private readonly ConcurrentDictionary<long, Separatrix[]> separatricesByPlace = [];

    // The present test.
    private FrozenTurn? turn;
    private BinnedVoltage[] voltages = [];
    private bool barePlacesAreAlike;

    /// <summary>For each bunch, the particles outside; null if they are to be lost instead.</summary>
    private long[]? counts;

    /// <summary>Loses the particles that are in no bucket, and says whether there were any.</summary>
    public bool Lose()
    {
        var lostBefore = view.Beam.Losses.Total;
        Run(outside: null);
        if (view.Beam.Losses.Total == lostBefore)
        {
            return false;
        }

        WarnOfDoubtfulLoss(turn!);
        return true;
    }

    /// <summary>The macroparticles outside, for each bunch.</summary>
    public long[] Count()
    {
        var outside = new long[view.Beam.Bunches.Count];
        Run(outside);
        view.Beam.Ranks?.Sum(outside);
        return outside;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Visit(ParticleRange particles)
    {
        // Neighbours mostly share a bucket, so the one that held the last particle is tried first.
        Separatrix? latest = null;
        var centre = 0.0;
        var outside = 0;
        for (var i = 0; i < particles.DeltaT.Length; i++)
        {
            var time = particles.DeltaT[i];
            var energy = particles.DeltaE[i];
            if (latest is not null && latest.SurelyHolds(time - centre, energy))
            {
                continue;
            }

            var isLost = !double.IsFinite(time);
            if (isLost || FindBucket(time, energy, ref latest, ref centre))
            {
                continue;
            }

            outside++;
            if (counts is null)
            {
                view.Beam.Losses.Lose(particles.Bunch, LossCause.Separatrix, ref particles.DeltaT[i], ref particles.DeltaE[i]);
            }
        }

        if (counts is not null && outside > 0)
        {
            Interlocked.Add(ref counts[particles.Bunch], outside);
        }
    }

    /// <summary>Whether the buckets of place 0 can serve for every place without induced voltage.</summary>
    /// <remarks>
    /// All systems must be harmonics of the main one, and a ramp must move the last bucket hardly more than the first.
    /// </remarks>
    private static bool AreBarePlacesAlike(FrozenTurn turn)
    {
        bool IsHarmonic(RfTerm term)
        {
            var multiple = term.AngularFrequency / turn.Main.AngularFrequency;
            return Math.Abs(Math.IEEERemainder(multiple, 1)) < 1e-12;
        }

        return Array.TrueForAll(turn.Rf, IsHarmonic)
            && Well.TryBare(turn, 0) is { } first
            && Math.Abs(turn.RampEnergyAt(turn.State.RevolutionPeriod)) < 1e-4 * first.Height;
    }

    private void Run(long[]? outside)
    {
        var now = view.Freeze();
        voltages = view.Voltages();
        if (turn is null || voltages.Length > 0 || !now.HasSameBuckets(turn))
        {
            separatricesByPlace.Clear();
            barePlacesAreAlike = AreBarePlacesAlike(now);
        }

        turn = now;
        counts = outside;
        view.Beam.Engine.Visit(this);
        if (now.SlipWarning is { } slipping)
        {
            warnings.Add(slipping);
        }
    }

    private void WarnOfDoubtfulLoss(FrozenTurn now)
    {
        var design = now.State;
        if (separatricesByPlace.Values.All(place => place.Length == 0))
        {
            const string message = "There is no bucket, so the separatrix aperture has lost the whole beam. " +
                "Keep enough RF voltage, or use an aperture in time or energy.";
            warnings.Add(new Warning("no-bucket", message, design.Turn));
        }

        // Near transition, the slip factor changes by more than itself within a synchrotron period.
        var steepest = now.Rf.Sum(term => Math.Abs(term.Amplitude) * term.AngularFrequency);
        var tune = Math.Sqrt(2 * now.Kinetic.Coefficient * design.RevolutionPeriod * steepest) / Math.Tau;
        var cycle = view.Cycle;
        var changePerTurn = cycle.HasNext ? Math.Abs(cycle.NextState.SlipFactor - design.SlipFactor) : 0;
        if (tune > 0 && Math.Abs(design.SlipFactor) * tune < changePerTurn)
        {
            const string message = "The separatrix aperture has lost particles so close to transition that a bucket " +
                "held still says little about their fate. Use an aperture in time or energy for a crossing.";
            warnings.Add(new Warning("separatrix-near-transition", message, design.Turn));
        }
    }

    /// <summary>The exact test. A bucket can reach into the places beside its own, so those are tried too.</summary>
    /// <param name="time">Δt in s.</param>
    /// <param name="energy">ΔE in eV.</param>
    /// <param name="found">Set to the separatrix that holds the particle, if one does.</param>
    /// <param name="centre">Set to Δt in s of its centre.</param>
    private bool FindBucket(double time, double energy, ref Separatrix? found, ref double centre)
    {
        if (turn!.Harmonic == 0 || Math.Abs(time) > 1e12 * turn.RfPeriod)
        {
            return false;
        }

        foreach (var neighbour in (ReadOnlySpan<int>)[0, -1, 1])
        {
            var place = WellSearch.PlaceOf(turn, time) + neighbour;
            var key = barePlacesAreAlike && !IsLoaded(place) ? AnyBarePlace : place;
            var shift = key == AnyBarePlace ? place * turn.RfPeriod : 0;
            var candidates = separatricesByPlace.GetOrAdd(key, static (key, test) => test.SeparatricesOf(key), this);
            foreach (var candidate in candidates)
            {
                var x = time - (candidate.Centre + shift);
                if (candidate.SurelyHolds(x, energy) || candidate.Holds(x, energy))
                {
                    found = candidate;
                    centre = candidate.Centre + shift;
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>Whether any station has bins in a place or beside it.</summary>
    private bool IsLoaded(long place)
    {
        foreach (var voltage in voltages)
        {
            var grid = voltage.Halo?.Grid ?? voltage.Grid;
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

    private Separatrix[] SeparatricesOf(long key)
    {
        var place = key == AnyBarePlace ? 0 : key;
        var induced = key == AnyBarePlace ? [] : voltages;
        var enclosing = turn!.Families.Select(family => family.Enclosing()).OfType<FrozenTurn>();
        return [.. turn.Families.Concat(enclosing).SelectMany(family => Separatrix.InPlace(family, place, induced))];
    }
}
