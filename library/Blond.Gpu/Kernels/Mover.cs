using ILGPU;

namespace Blond.Gpu;

/// <summary>Takes one thread's particles through the passes of a launch, each in registers all the way.</summary>
/// <remarks>It follows <see cref="ScalarEngine"/>.</remarks>
internal struct Mover<T, TReal> where T : unmanaged, IFloatingPointIeee754<T> where TReal : struct, IReal<T>
{
    private readonly int bunch;
    private readonly double origin;
    private BinFinder<T, TReal> bins;
    private T deltaT, deltaE;

    // The thread's next particle is on its way from memory while this one is moved.
    private T nextDeltaT, nextDeltaE;

    public Mover(in BeamView<T> beam, in PassesView<T> passes, Segment segment)
    {
        bunch = segment.Bunch;
        origin = passes.Bunches[bunch].Origin;
        bins = new BinFinder<T, TReal>(passes.Grid, origin);
        Fetch(beam, segment, Group.IdxX);
    }

    /// <summary>Moves the thread's next particle, which has this place in the segment, and returns its new stored Δt.</summary>
    public T Track(in BeamView<T> beam, in PassesView<T> passes, Segment segment, int place)
    {
        (deltaT, deltaE) = (nextDeltaT, nextDeltaE);
        Fetch(beam, segment, place + Group.DimX);
        for (var i = 0; i < passes.Count && !T.IsNaN(deltaT); i++)
        {
            ref var step = ref passes.Steps[i];
            var stopped = Pass(passes, ref step, segment.First + place);
            var cause = stopped ? (int)LossCause.Energy : step.HasCuts != 0 ? Judge(step.Cuts) : -1;
            if (cause >= 0)
            {
                deltaT = deltaE = T.NaN;
                Atomic.Add(ref passes.Losses[2 * bunch + cause], 1L);
            }
        }

        if (passes.Count > 0)
        {
            beam.DeltaT[segment.Slot + place] = deltaT;
            beam.DeltaE[segment.Slot + place] = deltaE;
        }

        return deltaT;
    }

    private void Fetch(in BeamView<T> beam, Segment segment, int place)
    {
        if (place < segment.Count)
        {
            nextDeltaT = beam.DeltaT[segment.Slot + place];
            nextDeltaE = beam.DeltaE[segment.Slot + place];
        }
    }

    private readonly double Time() => TReal.ToDouble(deltaT) + origin;

    private readonly int Judge(Cuts cuts) =>
        T.IsNaN(deltaT) ? -1
        : Time() < cuts.Earliest || Time() > cuts.Latest ? (int)LossCause.Time
        : TReal.ToDouble(deltaE) < cuts.Lowest || TReal.ToDouble(deltaE) > cuts.Highest ? (int)LossCause.Energy
        : -1;

    /// <summary>None, one or two passages; see <see cref="Blond.Pass.Period"/>. Says whether the particle has stopped.</summary>
    private bool Pass(in PassesView<T> passes, ref Step<T> step, long particle)
    {
        if (step.IsPeriodic != 0 && Time() >= step.Period)
        {
            (deltaT, deltaE) = (TReal.From(TReal.ToDouble(deltaT) - step.Period), deltaE - step.EnergyStep);
            return false;
        }

        for (var again = 0; ; again++)
        {
            Kick(passes, ref step);
            Radiate(passes, ref step, particle, again);
            var stopped = Drift(ref step);
            if (again == 1 || step.IsPeriodic == 0 || T.IsNaN(deltaT) || Time() >= 0)
            {
                return stopped;
            }

            (deltaT, deltaE) = (TReal.From(TReal.ToDouble(deltaT) + step.Period), deltaE + step.EnergyStep);
        }
    }

    private void Kick(in PassesView<T> passes, ref Step<T> step)
    {
        var kick = -step.EnergyStep;
        for (var i = step.FirstWave; i < step.EndWave; i++)
        {
            var wave = passes.Waves[bunch * passes.WavesPerBunch + i];
            kick += wave.Amplitude * KernelMath<T, TReal>.Cos(wave.Frequency * deltaT + wave.Phase, passes.Sine);
        }

        if (step.HasTable != 0 && bins.TryLocate(deltaT, out var bin, out var fraction))
        {
            bins.IndicesOf(passes.Grid, bin, out var early, out var late);
            BinFinder<T, TReal>.RedirectStray(passes.Halo, origin, deltaT, ref early, ref late, ref fraction);
            var before = early >= 0 ? passes.Induced[early] : TReal.From(0);
            var after = late >= 0 ? passes.Induced[late] : TReal.From(0);
            kick += before + fraction * (after - before);
        }

        deltaE += kick;
    }

    private void Radiate(in PassesView<T> passes, ref Step<T> step, long particle, int again)
    {
        var change = step.Gain + step.Decay * deltaE;
        if (step.Excitation > TReal.From(0))
        {
            change += step.Excitation * KernelMath<T, TReal>.Normal(step.Seed, bunch, particle, step.Passage + again, passes.Sine);
        }

        deltaE += change;
    }

    private bool Drift(ref Step<T> step)
    {
        if (!T.IsNaN(deltaE) && step.DriftTerms > 1 && T.Abs(deltaE) >= step.DriftRange)
        {
            var drift = step.Arc.ExactDrift(TReal.ToDouble(deltaE));
            deltaT += TReal.From(drift);
            return double.IsNaN(drift) && !T.IsInfinity(deltaE);
        }

        var (x, sum) = (deltaE * step.DriftScale, TReal.From(0));
        if (step.DriftTerms > 4)
        {
            sum = ((step.Drift.C7 * x + step.Drift.C6) * x + step.Drift.C5) * x + step.Drift.C4;
        }

        if (step.DriftTerms > 1)
        {
            sum = ((sum * x + step.Drift.C3) * x + step.Drift.C2) * x + step.Drift.C1;
        }

        deltaT += x * (sum * x + step.Drift.C0);
        return false;
    }
}
