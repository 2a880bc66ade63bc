using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Loss, damping, quantum excitation and scattering, with the drift that follows.</summary>
internal sealed unsafe class RadiationKernel<TLanes, TDoubles, T>
    where TLanes : unmanaged, ILanes<TLanes, T> where TDoubles : unmanaged, IDoubleLanes<TDoubles> where T : unmanaged, IFloatingPointIeee754<T>
{
    private NormalKernel? normals;
    private ScatterReader<TLanes, T>? scatterReader;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RadiateAndDrift(in Stretch<T> block, in RadiationStep step, Pass pass, bool again, LossCounts losses)
    {
        if (step.Excitation == 0 || pass.Scattering is not null)
        {
            Radiate(block, step, pass, again);
            DriftKernel<TLanes, T>.Move(block, pass.Drift, losses);
            return;
        }

        fixed (float* drawn = Draw(block, pass, again))
        {
            var beyondRange = pass.Drift.Terms switch
            {
                1 => Excite<OneTerm>(block, step, drawn, pass.Drift),
                4 => Excite<FourTerms>(block, step, drawn, pass.Drift),
                6 => Excite<SixTerms>(block, step, drawn, pass.Drift),
                _ => Excite<EightTerms>(block, step, drawn, pass.Drift),
            };
            if (beyondRange)
            {
                DriftKernel<TLanes, T>.MendBeyondRange(block, pass.Drift, losses);
            }
        }
    }

    /// <summary>The same without the drift.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Radiate(in Stretch<T> block, in RadiationStep step, Pass pass, bool again = false)
    {
        if (pass.Scattering is { } table)
        {
            scatterReader ??= new ScatterReader<TLanes, T>();
            var line = table.Lines[block.Bunch.Index];
            if (!line.Cools)
            {
                fixed (float* drawn = Draw(block, pass, again))
                {
                    Heat(block.DeltaE, (nint)block.Length, step, drawn, scatterReader.Locate(block, table));
                }

                return;
            }

            Cool(block.DeltaE, (nint)block.Length, line.MeanEnergy, scatterReader.Locate(block, table));
        }

        if (step.Excitation == 0)
        {
            Damp(block.DeltaE, (nint)block.Length, step);
            return;
        }

        fixed (float* drawn = Draw(block, pass, again))
        {
            Excite(block.DeltaE, (nint)block.Length, step, drawn);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Load(float* normals) =>
        Precision<T>.IsSingle ? TLanes.Load((T*)normals) : Unsafe.BitCast<TDoubles, TLanes>(TDoubles.Widen(normals));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<float> Draw(in Stretch<T> block, Pass pass, bool again)
    {
        normals ??= NormalKernel.Create(8 * sizeof(TDoubles));
        var random = new KeyedRandom(pass.Seed, RandomPurpose.Excitation, block.Bunch.Index);
        return normals.Draw(random, block.First, (nint)block.Length, pass.Passage(again));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Excite(T* deltaE, nint length, in RadiationStep step, float* normals)
    {
        var damping = new Damping(step);
        for (nint i = 0; i < length; i += TLanes.Count)
        {
            TLanes.Store(deltaE + i, damping.Apply(TLanes.Load(deltaE + i), Load(normals + i)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Heat(T* deltaE, nint length, in RadiationStep step, float* normals, ScatterReader<TLanes, T>.Located excitations)
    {
        var damping = new Damping(step);
        for (nint i = 0; i < length; i += TLanes.Count)
        {
            TLanes.Store(deltaE + i, damping.Apply(TLanes.Load(deltaE + i), Load(normals + i), excitations.At(i)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Cool(T* deltaE, nint length, double meanEnergy, ScatterReader<TLanes, T>.Located factors)
    {
        var mean = TLanes.All(meanEnergy);
        for (nint i = 0; i < length; i += TLanes.Count)
        {
            var energy = TLanes.Load(deltaE + i);
            TLanes.Store(deltaE + i, TLanes.MultiplyAdd(energy - mean, factors.At(i), energy));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Damp(T* deltaE, nint length, in RadiationStep step)
    {
        var damping = new Damping(step);
        for (nint i = 0; i < length; i += TLanes.Count)
        {
            TLanes.Store(deltaE + i, damping.Apply(TLanes.Load(deltaE + i), default));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static bool Excite<TTerms>(in Stretch<T> block, in RadiationStep step, float* normals, DriftMap drift) where TTerms : struct, ITerms
    {
        var damping = new Damping(step);
        var polynomial = new DriftLanes<TLanes, T, TTerms>(drift);
        TLanes largest = default;
        T* deltaT = block.DeltaT, deltaE = block.DeltaE;
        for (nint i = 0, length = (nint)block.Length; i < length; i += TLanes.Count)
        {
            var energy = damping.Apply(TLanes.Load(deltaE + i), Load(normals + i));
            var time = polynomial.Move(TLanes.Load(deltaT + i), energy, ref largest);
            TLanes.Store(deltaE + i, energy);
            TLanes.Store(deltaT + i, time);
        }

        return DriftLanes<TLanes, T, TTerms>.MayBeBeyondRange(largest, drift);
    }

    /// <summary>A step's constants, in registers. A float cannot hold a factor so near 1, so it takes the whole change in one addition.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Damping(in RadiationStep step)
    {
        private readonly TLanes factor = TLanes.All(Precision<T>.IsSingle ? step.Damping - 1 : step.Damping), gain = TLanes.All(-step.Loss * step.Damping);
        private readonly TLanes rms = TLanes.All(step.Excitation);

        /// <summary>The new ΔE, given a standard normal number.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Apply(TLanes deltaE, TLanes normal) => Apply(deltaE, normal, rms);

        /// <summary>The same with each particle's own excitation, in eV.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Apply(TLanes deltaE, TLanes normal, TLanes excitation) => Precision<T>.IsSingle
            ? deltaE + TLanes.MultiplyAdd(normal, excitation, TLanes.MultiplyAdd(deltaE, factor, gain))
            : TLanes.MultiplyAdd(normal, excitation, TLanes.MultiplyAdd(deltaE, factor, gain));
    }
}
