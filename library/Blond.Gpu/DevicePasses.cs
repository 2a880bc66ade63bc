using ILGPU;
using ILGPU.Runtime;

namespace Blond.Gpu;

/// <summary>Sends the numbers of some passes and their bins to the device, in one copy.</summary>
internal sealed class DevicePasses<T, TReal>(OpenDevice device, AcceleratorStream stream)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TReal : struct, IReal<T>
{
    private static readonly Powers<T> Sine = KernelMath<T, TReal>.SineSeries();

    private readonly Parcel parcel = new(device, stream);

    /// <summary>Queues the copy, and returns the passes and the bins of the profile, if any, as a kernel sees them.</summary>
    public (PassesView<T> Passes, BinsView<T> Bins) Send(
        ReadOnlySpan<Pass> passes, BeamProfile? profile, IReadOnlyList<StoredBunch> bunches, DepositWeights weights, ArrayView<long> losses)
    {
        var table = passes.IsEmpty ? null : passes[0].Table;
        var scattering = passes.IsEmpty ? null : passes[0].Scattering;
        var waveCount = 0;
        var radiationCount = 0;
        foreach (var pass in passes)
        {
            waveCount += pass.Rf.Length;
            radiationCount += pass.BunchRadiation?.Length ?? 0;
        }

        var copiesOfWaves = TReal.IsSingle ? bunches.Count : 1;
        parcel.Empty();
        var steps = parcel.Reserve<Step<T>>(passes.Length);
        var waves = parcel.Reserve<Wave<T>>(copiesOfWaves * waveCount);
        var numbers = parcel.Reserve<BunchNumbers<T>>(bunches.Count);
        var induced = parcel.Reserve<T>(table?.Induced.Length ?? 0);
        var radiation = parcel.Reserve<Radiated<T>>(radiationCount);
        var lines = parcel.Reserve<Scattered<T>>(scattering?.Lines.Length ?? 0);
        var values = parcel.Reserve<T>(scattering?.Values.Length ?? 0);
        var kickBins = new PackedBins<T>(parcel, table?.Grid, table?.Halo, bunches);
        var depositBins = new PackedBins<T>(parcel, profile?.Grid, profile?.Halo, bunches);
        parcel.Open();

        Describe(passes, parcel.Host(steps), parcel.Host(radiation));
        for (var bunch = 0; bunch < copiesOfWaves; bunch++)
        {
            Describe(passes, bunches[bunch].Origin, parcel.Host(waves)[(bunch * waveCount)..]);
        }

        Describe(bunches, weights, parcel.Host(numbers));
        Precision<T>.Round(table?.Induced, parcel.Host(induced));
        if (scattering is not null)
        {
            Describe(scattering, bunches, parcel.Host(lines));
            Precision<T>.Round(scattering.Values, parcel.Host(values));
        }

        var passesView = new PassesView<T>(
            parcel.View(steps),
            passes.Length,
            WavesPerBunch: TReal.IsSingle ? waveCount : 0,
            parcel.View(waves),
            Sine,
            kickBins.Fill(),
            parcel.View(induced),
            parcel.View(numbers),
            new BunchEffects<T>(parcel.View(radiation), parcel.View(lines), parcel.View(values)),
            losses);
        var binsView = depositBins.Fill();
        parcel.Upload();
        return (passesView, binsView);
    }

    private static void Describe(IReadOnlyList<StoredBunch> bunches, DepositWeights weights, Span<BunchNumbers<T>> target)
    {
        for (var bunch = 0; bunch < target.Length; bunch++)
        {
            target[bunch] = new BunchNumbers<T>(SplitTime<T>.Of(bunches[bunch].Origin), (long)weights[bunch]);
        }
    }

    private static void Describe(ScatterTable table, IReadOnlyList<StoredBunch> bunches, Span<Scattered<T>> target)
    {
        for (var bunch = 0; bunch < target.Length; bunch++)
        {
            var line = table.Lines[bunch];
            var (scale, shift, nodesPerTurn) = table.Placing(bunch, bunches[bunch].Origin);
            target[bunch] = new Scattered<T>(
                TReal.From(scale),
                TReal.From(shift),
                TReal.From(nodesPerTurn),
                TReal.From(line.Nodes - 1),
                TReal.From(line.MeanEnergy),
                line.Offset,
                line.Cools ? 1 : 0);
        }
    }

    private static void Describe(ReadOnlySpan<Pass> passes, Span<Step<T>> target, Span<Radiated<T>> radiation)
    {
        var firstWave = 0;
        var radiationCount = 0;
        for (var i = 0; i < passes.Length; i++)
        {
            target[i] = Describe(passes[i], firstWave);
            firstWave = target[i].EndWave;
            target[i].FirstRadiation = passes[i].BunchRadiation is null ? -1 : radiationCount;
            foreach (var step in passes[i].BunchRadiation ?? [])
            {
                radiation[radiationCount] = Radiated<T>.Of(step);
                radiationCount++;
            }
        }
    }

    private static void Describe(ReadOnlySpan<Pass> passes, double origin, Span<Wave<T>> target)
    {
        var next = 0;
        foreach (var pass in passes)
        {
            foreach (var (amplitude, angularFrequency, phase) in pass.Rf)
            {
                var cycles = (phase + angularFrequency * origin) / Math.Tau - 0.25;
                target[next++] = new(TReal.From(amplitude), TReal.From(angularFrequency / Math.Tau), TReal.From(cycles - Math.Round(cycles)));
            }
        }
    }

    private static Step<T> Describe(Pass pass, int firstWave)
    {
        var cuts = pass.Cuts ?? Cuts.None;
        return new()
        {
            FirstWave = firstWave,
            EndWave = firstWave + pass.Rf.Length,
            EnergyStep = TReal.From(pass.EnergyStep),
            HasTable = pass.Table is null ? 0 : 1,
            Scatters = pass.Scattering is null ? 0 : 1,
            Radiation = Radiated<T>.Of(pass.Radiation ?? new(0, 1, 0)),
            Seed = pass.Seed,
            Passage = pass.Passage(again: false),
            DriftTerms = pass.Drift.Terms,
            DriftScale = TReal.From(pass.Drift.Scale),
            DriftRange = TReal.From(pass.Drift.Range),
            Drift = Powers<T>.Of(pass.Drift.ScaledPowers),
            Arc = ScaledArc<T>.Of(pass.Drift.Arc),
            IsPeriodic = pass.Period is null ? 0 : 1,
            Period = SplitTime<T>.Of(pass.Period ?? 0),
            HasCuts = pass.Cuts is null ? 0 : 1,
            Earliest = SplitTime<T>.Of(cuts.Earliest),
            Latest = SplitTime<T>.Of(cuts.Latest),
            Lowest = TReal.From(cuts.Lowest),
            Highest = TReal.From(cuts.Highest),
        };
    }
}
