using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>One thread's normal numbers for quantum excitation and for elements, on whichever vectors.</summary>
internal abstract class NormalKernel
{
    public static NormalKernel Create(int vectorBits) => vectorBits switch
    {
        512 => new NormalKernel<Singles512, Lanes512>(),
        256 => new NormalKernel<Singles256, Lanes256>(),
        _ => new NormalKernel<Singles128, Lanes128>(),
    };

    /// <summary>
    /// The numbers of <see cref="KeyedRandom.GroupedNormal"/> for up to a block of particles, in whole granules. They are worked out in floats,
    /// and err by less than 5e-7 times the larger of 1 and the radius of Box and Muller. The next call overwrites them.
    /// </summary>
    public abstract ReadOnlySpan<float> Draw(KeyedRandom random, long firstParticle, nint count, long passage);

    /// <summary>Writes the numbers of <see cref="Draw"/> for consecutive particles that may start and end anywhere in one block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(KeyedRandom random, long firstParticle, long passage, Span<double> numbers)
    {
        var skipped = (int)(firstParticle % Stretch.Granule);
        var granules = Draw(random, firstParticle - skipped, (nint)Stretch.Padded(skipped + numbers.Length), passage);
        Precision<float>.Widen(granules.Slice(skipped, numbers.Length), numbers);
        GC.KeepAlive(this);
    }
}

/// <inheritdoc/>
/// <remarks>Several short loops are faster than one with a long chain of dependent operations.</remarks>
internal sealed unsafe class NormalKernel<TSingles, TDoubles> : NormalKernel where TSingles : unmanaged, ISingleLanes<TSingles> where TDoubles : unmanaged, IDoubleLanes<TDoubles>
{
    private const int Row = KeyedRandom.GroupRow;

    /// <summary>How far the angular word of each pair, and what its exponent adds, stand behind the radial one.</summary>
    private const int Angles = BlockMap.Block / 2 + 16, Exponents = 2 * Angles;

    /// <summary>−2 ln(1 + y)/y for 1 + y from √½ to √2.</summary>
    private static readonly double[] Logarithm = ChebyshevFit.Of(y => -2 * Math.Log(1 + y) / y, Math.Sqrt(0.5) - 1, Math.Sqrt(2) - 1, 8);

    private static readonly double[] Sine = ChebyshevFit.Sine(5);

    private readonly AlignedBuffer<float> words = new(3 * Angles), normals = new(BlockMap.Block);
    private readonly PhiloxKernel<TDoubles> philox = new();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ReadOnlySpan<float> Draw(KeyedRandom random, long firstParticle, nint count, long passage)
    {
        philox.Draw(random.Counter(firstParticle / 4, passage), random.Seed, count / 4, (uint*)words.Pointer, (uint*)words.Pointer + Angles);
        SplitExponents(words.Pointer, count / 2);
        ToSquaredRadii(words.Pointer, count / 2, Logarithm);
        ToNormals(words.Pointer, count / 4, Sine, normals.Pointer);
        ToNormals(words.Pointer + count / 4, count / 4, Sine, normals.Pointer + 2 * Row);
        return new(normals.Pointer, (int)count);
    }

    /// <summary>A word's uniform number u, or u − 1 from ½ on, which keeps its digits near both ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TSingles Centred(float* word) => TSingles.MultiplyAdd(TSingles.FromInteger(TSingles.Load(word)), TSingles.All(1.0 / (1L << 32)), TSingles.All(0.5 / (1L << 32)));

    /// <summary>With u√2 = 2^e · m, ln u = e ln 2 + ln(1 + y) for y = m/√2 − 1. This turns the first word of each pair into y, and writes −2e ln 2 beside it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void SplitExponents(float* words, nint pairs)
    {
        const int mantissaBits = 23, bias = 127;
        var one = TSingles.All(1);
        for (var word = words; word < words + pairs; word += TSingles.Count)
        {
            var centred = Centred(word);
            var scaled = (centred + TSingles.IfLess(centred, default, one, default)) * TSingles.All(Math.Sqrt(2));
            var y = TSingles.MultiplyAdd((scaled & TSingles.AllBits((1 << mantissaBits) - 1)) ^ one, TSingles.All(Math.Sqrt(0.5)), TSingles.All(-1));
            var exponent = TSingles.FromInteger(scaled & TSingles.AllBits((2 * bias + 1) << mantissaBits)) - TSingles.All(bias << mantissaBits);

            // Where e is 0, y is u − 1, which has more digits.
            TSingles.Store(word, TSingles.IfLess(scaled, one, y, centred));
            TSingles.Store(word + Exponents, exponent * TSingles.All(-2 * 0.6931471805599453 / (1 << mantissaBits)));
        }
    }

    /// <summary>Turns each y into −2 ln u, the squared radius of Box and Muller.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void ToSquaredRadii(float* words, nint pairs, double[] series)
    {
        TSingles c7 = TSingles.All(series[7]), c6 = TSingles.All(series[6]), c5 = TSingles.All(series[5]), c4 = TSingles.All(series[4]);
        TSingles c3 = TSingles.All(series[3]), c2 = TSingles.All(series[2]), c1 = TSingles.All(series[1]), c0 = TSingles.All(series[0]);
        for (var word = words; word < words + pairs; word += TSingles.Count)
        {
            var y = TSingles.Load(word);
            var square = y * y;
            var high = TSingles.MultiplyAdd(TSingles.MultiplyAdd(c7, y, c6), square, TSingles.MultiplyAdd(c5, y, c4));
            var low = TSingles.MultiplyAdd(TSingles.MultiplyAdd(c3, y, c2), square, TSingles.MultiplyAdd(c1, y, c0));
            var sum = TSingles.MultiplyAdd(high, square * square, low);
            TSingles.Store(word, TSingles.MultiplyAdd(sum, y, TSingles.Load(word + Exponents)));
        }
    }

    /// <summary>Fills two rows of each group, from one pair of each counter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void ToNormals(float* words, nint pairs, double[] series, float* normals)
    {
        TSingles c4 = TSingles.All(series[4]), c3 = TSingles.All(series[3]), c2 = TSingles.All(series[2]), c1 = TSingles.All(series[1]), c0 = TSingles.All(series[0]);
        var quarter = TSingles.All(0.25);
        for (nint i = 0; i < pairs; i += TSingles.Count)
        {
            TSingles radius = TSingles.Sqrt(TSingles.Load(words + i)), angle = Centred(words + i + Angles);
            TSingles a = quarter - TSingles.Abs(angle), b = quarter - TSingles.Abs(TSingles.Fraction(angle - quarter));
            TSingles aa = a * a, bb = b * b;
            TSingles cos = TSingles.MultiplyAdd(c4, aa, c3), sin = TSingles.MultiplyAdd(c4, bb, c3);
            (cos, sin) = (TSingles.MultiplyAdd(cos, aa, c2), TSingles.MultiplyAdd(sin, bb, c2));
            (cos, sin) = (TSingles.MultiplyAdd(cos, aa, c1), TSingles.MultiplyAdd(sin, bb, c1));
            (cos, sin) = (TSingles.MultiplyAdd(cos, aa, c0) * (a * radius), TSingles.MultiplyAdd(sin, bb, c0) * (b * radius));
            TSingles.ZipRows(ref cos, ref sin);
            var first = normals + 4 * i - (TSingles.Count < Row ? 3 * (i & (Row - 1)) : 0);
            TSingles.Store(first, cos);
            TSingles.Store(first + (TSingles.Count > Row ? 4 * Row : Row), sin);
        }
    }
}
