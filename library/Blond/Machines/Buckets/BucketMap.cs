using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>All buckets of one turn, made place by place as particles ask for them. Several threads may ask at once.</summary>
/// <remarks>
/// A <see cref="SureInterior"/> answers for nearly every particle in a bucket. The separatrices of a place are searched only for a
/// particle that is outside or on the very rim. Objects are used again in later turns, but no answer depends on an earlier turn.
/// </remarks>
internal sealed class BucketMap
{
    /// <summary>The key of the place that serves for every place without induced voltage.</summary>
    private const long AnyBarePlace = long.MinValue;

    /// <summary>So many places may always be kept, whether or not they are still in use.</summary>
    private const int FewPlaces = 64;

    private readonly ConcurrentDictionary<long, Place> places = [];
    private readonly ConcurrentDictionary<long, BucketCells[]> bareBuckets = [];

    private FrozenTurn turn = null!;
    private FrozenTurn[] families = [];
    private BinnedVoltage[] voltages = [];

    /// <summary>Whether all systems are harmonics of the main one, so that the RF has the same potential in every place.</summary>
    private bool rfRepeats;

    /// <summary>Whether, besides, a ramp moves the last bucket in energy hardly more than the first.</summary>
    private bool barePlacesAreAlike;

    /// <summary>Rises whenever the buckets change. A place of an earlier edition must be made again.</summary>
    private long edition;

    private int placesKept;
    private int placesInEdition;

    /// <summary>Whether any place that was asked about has a bucket.</summary>
    public bool HasMetBucket =>
        places.Values.Any(place => place.Edition == edition && (place.Separatrices?.Length ?? place.InteriorCount) > 0);

    /// <summary>Takes the buckets of a turn. The voltages must stay as they are for as long as particles are tested.</summary>
    public void Set(FrozenTurn turn, BinnedVoltage[] voltages)
    {
        if (turn == this.turn && voltages.Length == 0 && this.voltages.Length == 0)
        {
            return;
        }

        // Strays wander through ever more places.
        var hasManyUnused = placesKept > FewPlaces + 2 * placesInEdition;
        if (hasManyUnused)
        {
            places.Clear();
            placesKept = 0;
        }

        if (turn != this.turn || hasManyUnused)
        {
            TakeRf(turn);
        }

        this.voltages = voltages;
        edition++;
        placesInEdition = 0;
    }

    /// <summary>Whether a particle is in any bucket.</summary>
    /// <param name="deltaT">Its Δt in s.</param>
    /// <param name="deltaE">Its ΔE in eV.</param>
    /// <param name="interior">Set to the sure interior that holds the particle, if one does.</param>
    /// <param name="shift">Then set to the time in s by which that interior has to be moved.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Holds(double deltaT, double deltaE, ref SureInterior? interior, ref double shift)
    {
        if (!MayHold(deltaT))
        {
            return false;
        }

        // A bucket can reach into the places beside its own, so those are tried too.
        var own = WellSearch.PlaceOf(turn, deltaT);
        ReadOnlySpan<long> numbers = [own, own - 1, own + 1];
        Span<(Place Place, double Shift)> nearby = [default, default, default];
        for (var i = 0; i < numbers.Length; i++)
        {
            nearby[i] = Serving(numbers[i]);
            if (nearby[i].Place.InteriorHolding(deltaT - nearby[i].Shift, deltaE) is { } holding)
            {
                interior = holding;
                shift = nearby[i].Shift;
                return true;
            }
        }

        foreach (var (place, moved) in nearby)
        {
            foreach (var separatrix in place.Separatrices ?? Search(place))
            {
                if (separatrix.Holds(deltaT - (separatrix.Centre + moved), deltaE))
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>The orbit of a particle at Δt in s and ΔE in eV. It reads NaN if the particle is lost, or in no bucket.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Orbit OrbitOf(double deltaT, double deltaE)
    {
        if (!MayHold(deltaT))
        {
            return Orbit.None;
        }

        var own = WellSearch.PlaceOf(turn, deltaT);
        ReadOnlySpan<long> numbers = [own, own - 1, own + 1];
        foreach (var number in numbers)
        {
            var (place, moved) = Serving(number);
            foreach (var separatrix in place.Separatrices ?? Search(place))
            {
                if (separatrix.OrbitOf(deltaT - (separatrix.Centre + moved), deltaE) is { } orbit)
                {
                    return orbit;
                }
            }
        }

        return Orbit.None;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool MayHold(double deltaT) => turn.Harmonic != 0 && Math.Abs(deltaT) <= 1e12 * turn.RfPeriod;

    /// <summary>The place that answers for a number, and the time in s by which it has to be moved there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Place Place, double Shift) Serving(long number) =>
        barePlacesAreAlike && !IsLoaded(number) ? (PlaceOf(AnyBarePlace), number * turn.RfPeriod) : (PlaceOf(number), 0);

    private static BucketCells[] FindBareBuckets(long place, FrozenTurn[] families) =>
        [.. families.SelectMany(family => WellSearch.InPlace(family, place, [])).Select(well => new BucketCells(well))];

    private void TakeRf(FrozenTurn turn)
    {
        bool IsHarmonic(RfTerm term)
        {
            var multiple = term.AngularFrequency / turn.Main.AngularFrequency;
            return Math.Abs(Math.IEEERemainder(multiple, 1)) < 1e-12;
        }

        this.turn = turn;
        bareBuckets.Clear();
        var hasBuckets = WellSearch.MayFindAny(turn);
        families = hasBuckets ? [.. turn.Families, .. turn.Families.Select(family => family.Enclosing()).OfType<FrozenTurn>()] : [];
        rfRepeats = Array.TrueForAll(turn.Rf, IsHarmonic);
        barePlacesAreAlike = rfRepeats
            && BareBucketsOf(0) is [var first, ..]
            && Math.Abs(turn.RampEnergyAt(turn.State.RevolutionPeriod)) < 1e-4 * first.Well.Height;
    }

    /// <summary>Whether any station has bins in a place or beside it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsLoaded(long place)
    {
        foreach (var voltage in voltages)
        {
            var grid = voltage.Halo?.Grid ?? voltage.Grid;
            grid.TryLocate((place - 1.25) * turn.RfPeriod, out var first, out _);
            grid.TryLocate((place + 1.75) * turn.RfPeriod, out var last, out _);
            var window = grid.Layout.Windows[grid.Layout.WindowAt(last)];
            if (grid.Layout.Closed || (window.Start <= last && window.End >= first))
            {
                return true;
            }
        }

        return false;
    }

    private BucketCells[] BareBucketsOf(long place) => bareBuckets.GetOrAdd(place, FindBareBuckets, families);

    /// <summary>A place with its interiors of the present edition.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Place PlaceOf(long key)
    {
        var place = places.GetOrAdd(key, static key => new Place(key));
        if (Volatile.Read(ref place.Edition) == edition)
        {
            return place;
        }

        lock (place.Gate)
        {
            if (place.Edition != edition)
            {
                Interlocked.Add(ref placesKept, place.Edition == 0 ? 1 : 0);
                Interlocked.Increment(ref placesInEdition);
                var model = rfRepeats ? 0 : place.Number;
                place.Load(BareBucketsOf(model), (place.Number - model) * turn.RfPeriod, place.IsBare ? [] : voltages);
                Volatile.Write(ref place.Edition, edition);
            }
        }

        return place;
    }

    private Separatrix[] Search(Place place)
    {
        var induced = place.IsBare ? [] : voltages;
        lock (place.Gate)
        {
            return place.Separatrices ??= [.. families.SelectMany(family => Separatrix.InPlace(family, place.Number, induced))];
        }
    }

    /// <summary>The buckets whose centres lie in one RF period.</summary>
    private sealed class Place(long key)
    {
        public long Edition;

        private readonly List<SureInterior> interiors = [];

        public Lock Gate { get; } = new();

        public bool IsBare => key == AnyBarePlace;

        public long Number => IsBare ? 0 : key;

        public int InteriorCount { get; private set; }

        /// <summary>Null until a particle needs them.</summary>
        public Separatrix[]? Separatrices { get; set; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Load(BucketCells[] bare, double shift, BinnedVoltage[] voltages)
        {
            Separatrices = null;
            InteriorCount = bare.Length;
            for (var i = 0; i < bare.Length; i++)
            {
                if (i == interiors.Count)
                {
                    interiors.Add(new SureInterior());
                }

                interiors[i].Load(bare[i], shift, voltages);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public SureInterior? InteriorHolding(double deltaT, double deltaE)
        {
            for (var i = 0; i < InteriorCount; i++)
            {
                if (interiors[i].Holds(deltaT, deltaE))
                {
                    return interiors[i];
                }
            }

            return null;
        }
    }
}
