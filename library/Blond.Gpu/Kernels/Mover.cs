using ILGPU;

namespace Blond.Gpu;

/// <summary>Takes one thread's particles through the passes of a launch, each in registers all the way.</summary>
/// <remarks>It follows <see cref="ScalarEngine"/>. In single precision it uses no double, so that it runs on cards without them.</remarks>
internal struct Mover<T, TReal> where T : unmanaged, IFloatingPointIeee754<T> where TReal : struct, IReal<T>
{
    private readonly int bunch;
    private readonly SplitTime<T> origin;
    private BinFinder<T, TReal> bins;
    private T deltaT, deltaE;

    // The thread's next particle is on its way from memory while this one is moved.
    private T nextDeltaT, nextDeltaE;

    public Mover(in BeamView<T> beam, in PassesView<T> passes, Segment segment)
    {
        bunch = segment.Bunch;
        origin = passes.Bunches[bunch].Origin;
        bins = new BinFinder<T, TReal>(passes.Bins.Grid, bunch);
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
            var cause = stopped ? (int)LossCause.Energy : step.HasCuts != 0 ? Judge(ref step) : -1;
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

    /// <summary>A time as this bunch would store it. In double precision the origin is zero.</summary>
    private readonly T Stored(SplitTime<T> time) =>
        TReal.IsSingle ? time.Coarse - origin.Coarse + (time.Rest - origin.Rest) : time.Coarse;

    private readonly int Judge(ref Step<T> step) =>
        T.IsNaN(deltaT) ? -1
        : deltaT < Stored(step.Earliest) || deltaT > Stored(step.Latest) ? (int)LossCause.Time
        : deltaE < step.Lowest || deltaE > step.Highest ? (int)LossCause.Energy
        : -1;

    /// <summary>None, one or two passages; see <see cref="Blond.Pass.Period"/>. Says whether the particle has stopped.</summary>
    private bool Pass(in PassesView<T> passes, ref Step<T> step, long particle)
    {
        if (step.IsPeriodic != 0 && deltaT >= Stored(step.Period))
        {
            deltaT = deltaT - step.Period.Coarse - step.Period.Rest;
            deltaE -= step.EnergyStep;
            return false;
        }

        for (var again = 0; ; again++)
        {
            Kick(passes, ref step);
            Radiate(passes, ref step, particle, again);
            var stopped = Drift(ref step);
            if (again == 1 || step.IsPeriodic == 0 || T.IsNaN(deltaT) || deltaT >= Stored(default))
            {
                return stopped;
            }

            deltaT = deltaT + step.Period.Coarse + step.Period.Rest;
            deltaE += step.EnergyStep;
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

        if (step.HasTable != 0)
        {
            var fraction = bins.Find(passes.Bins, deltaT, out var early, out var late);
            var before = early >= 0 ? passes.Induced[early] : TReal.From(0);
            var after = late >= 0 ? passes.Induced[late] : TReal.From(0);
            kick += before + fraction * (after - before);
        }

        deltaE += kick;
    }

    private void Radiate(in PassesView<T> passes, ref Step<T> step, long particle, int again)
    {
        var radiated = step.Radiation;
        if (step.FirstRadiation >= 0)
        {
            radiated = passes.Effects.Radiation[step.FirstRadiation + bunch];
        }

        var excitation = radiated.Excitation;
        if (step.Scatters != 0)
        {
            excitation = Scatter(passes.Effects, excitation);
        }

        var change = radiated.Gain + radiated.Decay * deltaE;
        if (excitation > TReal.From(0))
        {
            change += excitation * KernelMath<T, TReal>.Normal(step.Seed, bunch, particle, step.Passage + again, passes.Sine);
        }

        deltaE += change;
    }

    /// <summary>Cools the particle, or else gives the excitation in eV that takes the place of the radiation's.</summary>
    private T Scatter(in BunchEffects<T> effects, T excitation)
    {
        var line = effects.Lines[bunch];
        var half = TReal.From(0.5);
        var turns = line.Scale * deltaT + line.Shift;
        var place = (turns - T.Floor(turns + half)) * line.NodesPerTurn + half * line.LastNode;

        // Beyond both ends the value is that of the first node.
        var value = effects.Values[line.Offset];
        if (!T.IsNaN(place) && place > TReal.From(0) && place < line.LastNode)
        {
            var node = T.Floor(place);
            var index = line.Offset + (int)TReal.ToWhole(node);
            value = effects.Values[index] + (place - node) * (effects.Values[index + 1] - effects.Values[index]);
        }

        if (line.Cools == 0)
        {
            return value;
        }

        deltaE += value * (deltaE - line.MeanEnergy);
        return excitation;
    }

    private bool Drift(ref Step<T> step)
    {
        if (!T.IsNaN(deltaE) && step.DriftTerms > 1 && T.Abs(deltaE) >= step.DriftRange)
        {
            var drift = step.Arc.ExactDrift<TReal>(deltaE);
            deltaT += drift;
            return T.IsNaN(drift) && !T.IsInfinity(deltaE);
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
