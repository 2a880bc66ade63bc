using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Finds the live particles that are in no bucket, and loses or counts them.</summary>
internal sealed class BucketTest(IBeamView view, WarningLog warnings) : IParticleVisitor
{
    private readonly BucketMap buckets = new();
    private readonly BucketInputs inputs = new();
    private readonly BinnedVoltage[] voltages = new BinnedVoltage[view.CollectiveStations.Count];

    /// <summary>The particles outside, by bunch and by one of the <see cref="periods"/>.</summary>
    private readonly ConcurrentDictionary<(int Bunch, long Bucket), long> countsInPeriods = [];

    /// <summary>The latest turn at which the buckets of the RF changed.</summary>
    private FrozenTurn? turn;

    /// <summary>For each bunch, the particles outside.</summary>
    private long[] counts = [];

    /// <summary>Whether the present test loses those particles instead of counting them.</summary>
    private bool loses;

    /// <summary>The RF periods by which the present test also counts them; null if it does not.</summary>
    private PresentBuckets? periods;

    /// <summary>Loses the particles that are in no bucket, and says whether the beam may have changed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Lose()
    {
        var lostBefore = view.Beam.Losses.Total;
        loses = true;
        Run();
        if (view.Beam.Losses.Total == lostBefore)
        {
            // A mesh can lose less than a grain.
            return view.Beam.Meshes is not null;
        }

        WarnOfDoubtfulLoss(turn!);
        return true;
    }

    /// <summary>The macroparticles outside, for each bunch, valid until the next call.</summary>
    public ReadOnlySpan<long> Count()
    {
        Array.Resize(ref counts, view.Beam.Bunches.Count);
        Array.Clear(counts);
        loses = false;
        Run();
        view.Beam.Ranks?.Sum(counts);
        return counts;
    }

    /// <inheritdoc cref="IBeamView.CountOutsideBuckets(PresentBuckets)"/>
    public (int Bunch, long Bucket, long Count)[] Count(PresentBuckets by)
    {
        countsInPeriods.Clear();
        periods = by;
        Count();
        periods = null;
        (int Bunch, long Bucket, long Count)[] own = [.. countsInPeriods.Select(entry => (entry.Key.Bunch, entry.Key.Bucket, entry.Value))];
        var ofAllRanks = view.Beam.Ranks?.Gather<(int Bunch, long Bucket, long Count)>(own) ?? own;
        var sums = ofAllRanks.AggregateBy(part => (part.Bunch, part.Bucket), 0L, (sum, part) => sum + part.Count);
        return [.. sums.Select(sum => (sum.Key.Bunch, sum.Key.Bucket, sum.Value)).Order()];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Visit(ParticleRange particles)
    {
        var times = particles.DeltaT;
        var energies = particles.DeltaE;

        // Neighbours mostly share a bucket, so the one that held the last particle is tried first.
        SureInterior? latest = null;
        var shift = 0.0;
        var outside = 0.0;
        for (var i = 0; i < times.Length; i = latest?.NextInDoubt(times, energies, i + 1, shift) ?? i + 1)
        {
            var isLost = !double.IsFinite(times[i]);
            if (isLost || latest?.Holds(times[i] - shift, energies[i]) == true || buckets.Holds(times[i], energies[i], ref latest, ref shift))
            {
                continue;
            }

            outside += particles.CountOf(i);
            if (periods is not null)
            {
                var key = (particles.Bunch, periods.Locate(times[i]).Bucket);
                var added = (long)Math.Round(particles.CountOf(i));
                countsInPeriods.AddOrUpdate(key, static (_, added) => added, static (_, sum, added) => sum + added, added);
            }

            if (loses)
            {
                times[i] = energies[i] = double.NaN;
            }
        }

        var count = (long)Math.Round(outside);
        if (count != 0 && loses)
        {
            view.Beam.Losses.Count(particles.Bunch, LossCause.Separatrix, count);
        }
        else if (count != 0)
        {
            Interlocked.Add(ref counts[particles.Bunch], count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run()
    {
        if (inputs.HaveChanged(view.Cycle) || turn is not { SlippingSystems: 0 })
        {
            turn = view.Freeze();
        }

        var feelsWakes = view.Beam.FeelsWakes;
        for (var i = 0; feelsWakes && i < voltages.Length; i++)
        {
            voltages[i] = view.Voltage(view.CollectiveStations[i]);
        }

        buckets.Set(turn, feelsWakes ? voltages : []);
        view.Beam.Engine.Visit(this);
        if (turn.SlipWarning is { } slipping)
        {
            warnings.Add(slipping);
        }
    }

    private void WarnOfDoubtfulLoss(FrozenTurn now)
    {
        var design = view.Cycle.State;
        if (!buckets.HasMetBucket)
        {
            const string message = "There is no bucket, so the separatrix aperture has lost the whole beam. " +
                "Keep enough RF voltage, or use an aperture in time or energy.";
            warnings.Add(new Warning(WarningCode.NoBucket, message, design.Turn));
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
            warnings.Add(new Warning(WarningCode.SeparatrixNearTransition, message, design.Turn));
        }
    }
}
