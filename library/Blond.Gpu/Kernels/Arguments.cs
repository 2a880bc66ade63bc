using ILGPU;

namespace Blond.Gpu;

/// <summary>The particles of one group of threads: consecutive ones of one bunch.</summary>
/// <param name="Slot">Where the first is stored.</param>
/// <param name="First">Its index in the bunch.</param>
/// <param name="Count">How many there are.</param>
/// <param name="Bunch">The number of the bunch.</param>
internal readonly record struct Segment(long Slot, long First, int Count, int Bunch)
{
    /// <summary>The largest group.</summary>
    public const int MostThreads = 256;
}

/// <summary>The origin of a bunch's stored times in s, and its weight in fixed point.</summary>
internal readonly record struct BunchNumbers<T>(SplitTime<T> Origin, long Weight) where T : unmanaged, IFloatingPointIeee754<T>;

/// <summary>A time in s as the sum of two numbers. One float cannot place a bunch in a turn, and some cards have no doubles.</summary>
internal readonly record struct SplitTime<T>(T Coarse, T Rest) where T : unmanaged, IFloatingPointIeee754<T>
{
    public static SplitTime<T> Of(double time)
    {
        var coarse = Precision<T>.Round(time);
        var rest = T.IsFinite(coarse) ? time - Precision<T>.Widen(coarse) : 0;
        return new SplitTime<T>(coarse, Precision<T>.Round(rest));
    }
}

/// <summary>The beam as a kernel sees it.</summary>
internal readonly record struct BeamView<T>(ArrayView<T> DeltaT, ArrayView<T> DeltaE, ArrayView<Segment> Segments) where T : unmanaged;

/// <summary>The coefficients of a polynomial, lowest power first.</summary>
internal readonly record struct Powers<T>(T C0, T C1, T C2, T C3, T C4, T C5, T C6, T C7) where T : unmanaged, IFloatingPointIeee754<T>
{
    public static Powers<T> Of(ReadOnlySpan<double> powers)
    {
        Span<T> all = stackalloc T[ChebyshevFit.MostTerms];
        Precision<T>.Round(powers, all[..powers.Length]);
        return new(all[0], all[1], all[2], all[3], all[4], all[5], all[6], all[7]);
    }
}

/// <summary>One RF system's kick in eV, Amplitude · cos 2π(Frequency · Δt + Phase), with Δt as it is stored.</summary>
internal readonly record struct Wave<T>(T Amplitude, T Frequency, T Phase) where T : unmanaged;

/// <summary>Radiation adds Gain + Decay · ΔE + Excitation · g, in eV.</summary>
internal readonly record struct Radiated<T>(T Gain, T Decay, T Excitation) where T : unmanaged, IFloatingPointIeee754<T>
{
    public static Radiated<T> Of(RadiationStep step) =>
        new(Precision<T>.Round(-step.Loss * step.Damping), Precision<T>.Round(step.Damping - 1), Precision<T>.Round(step.Excitation));
}

/// <summary>A <see cref="ScatterLine"/> with its <see cref="ScatterTable.Placing"/>. Cools is 1 or 0.</summary>
internal readonly record struct Scattered<T>(T Scale, T Shift, T NodesPerTurn, T LastNode, T MeanEnergy, int Offset, int Cools) where T : unmanaged;

/// <summary>What differs from bunch to bunch in the passes of a launch.</summary>
/// <param name="Radiation">For each pass that has <see cref="Pass.BunchRadiation"/>, that of every bunch.</param>
/// <param name="Lines">The scattering of the first pass.</param>
/// <param name="Values">The values of those lines.</param>
internal readonly record struct BunchEffects<T>(ArrayView<Radiated<T>> Radiation, ArrayView<Scattered<T>> Lines, ArrayView<T> Values)
    where T : unmanaged, IFloatingPointIeee754<T>;

/// <summary>A <see cref="Pass"/> as a kernel sees it. Energies are in eV.</summary>
internal struct Step<T> where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The pass's waves among those of its bunch.</summary>
    public int FirstWave, EndWave;

    public int DriftTerms;

    /// <summary>1 or 0: whether <see cref="Period"/> and the cuts apply, and whether the pass has the table.</summary>
    public int IsPeriodic, HasCuts, HasTable;

    /// <summary>1 or 0: whether the pass has scattering.</summary>
    public int Scatters;

    /// <summary>Where its bunches' own radiation starts in <see cref="BunchEffects{T}"/>; −1 if all have <see cref="Radiation"/>.</summary>
    public int FirstRadiation;

    public long Seed, Passage;

    public SplitTime<T> Period;

    /// <summary>See <see cref="Cuts"/>.</summary>
    public SplitTime<T> Earliest, Latest;

    public T Lowest, Highest;

    public ScaledArc<T> Arc;

    public T EnergyStep;

    public Radiated<T> Radiation;

    /// <summary>See <see cref="DriftMap.ScaledPowers"/>.</summary>
    public T DriftScale, DriftRange;

    public Powers<T> Drift;
}

/// <summary>The passes of one launch.</summary>
/// <param name="Steps">One for each pass.</param>
/// <param name="Count">How many there are.</param>
/// <param name="WavesPerBunch">In single precision each bunch has its own waves, whose phases count from its origin. Otherwise 0.</param>
/// <param name="Waves">Those of all passes.</param>
/// <param name="Sine">The series of <see cref="KernelMath{T, TReal}.Cos"/>.</param>
/// <param name="Bins">The bins of the first pass.</param>
/// <param name="Induced">The induced kick in eV on those bins.</param>
/// <param name="Bunches">The numbers of every bunch.</param>
/// <param name="Effects">Beamstrahlung and scattering.</param>
/// <param name="Losses">Two counts for each bunch: of losses in time, and in energy.</param>
internal readonly record struct PassesView<T>(
    ArrayView<Step<T>> Steps,
    int Count,
    int WavesPerBunch,
    ArrayView<Wave<T>> Waves,
    Powers<T> Sine,
    BinsView<T> Bins,
    ArrayView<T> Induced,
    ArrayView<BunchNumbers<T>> Bunches,
    BunchEffects<T> Effects,
    ArrayView<long> Losses)
    where T : unmanaged, IFloatingPointIeee754<T>;

/// <summary>Where a stored time of zero lies among the centres of a grid's bins: after that of a bin, by a fraction.</summary>
internal readonly record struct BinOrigin<T>(long Bin, T Fraction) where T : unmanaged;

/// <summary>A <see cref="BinGrid"/> as a kernel sees it.</summary>
/// <param name="Windows">Those of its layout.</param>
/// <param name="Count">How many there are.</param>
/// <param name="Start">The number of the first bin.</param>
/// <param name="Turn">The number of bins after which a closed grid repeats, and otherwise zero.</param>
/// <param name="BinsPerSecond">One over the width of a bin.</param>
/// <param name="CommonOrigin">That of all bunches in double precision.</param>
/// <param name="Origins">That of each bunch in single precision.</param>
internal readonly record struct GridView<T>(
    ArrayView<Window> Windows, int Count, long Start, long Turn, T BinsPerSecond, BinOrigin<T> CommonOrigin, ArrayView<BinOrigin<T>> Origins)
    where T : unmanaged;

/// <summary>The bins of a profile or of an induced kick. Arrays hold the values of the grid, and then those of the halo.</summary>
/// <param name="Grid">The fine bins.</param>
/// <param name="Halo">The coarse bins for particles that those do not hold.</param>
/// <param name="FirstHaloIndex">Where the halo's values begin; −1 if there is no halo.</param>
/// <param name="Count">The number of all values.</param>
internal readonly record struct BinsView<T>(GridView<T> Grid, GridView<T> Halo, int FirstHaloIndex, int Count) where T : unmanaged;
