using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>One thread's normal numbers for quantum excitation, on whichever vectors.</summary>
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
}

/// <inheritdoc/>
internal sealed unsafe class NormalKernel<TSingles, TDoubles> : NormalKernel where TSingles : unmanaged, ISingleLanes<TSingles> where TDoubles : unmanaged, IDoubleLanes<TDoubles>
{
    private const int Row = KeyedRandom.GroupRow;

    /// <summary>How far the angular word of each pair stands behind the radial one.</summary>
    private const int Angles = Stretch.Block / 2 + 16;

    /// <summary>A whole number below 2³² added to this stands in the low half of the double.</summary>
    private const double Carrier = 1L << 52;

    /// <summary>−2 ln(1 + y)/y for 1 + y from √½ to √2.</summary>
    private static readonly double[] Logarithm = ChebyshevFit.Of(y => -2 * Math.Log(1 + y) / y, Math.Sqrt(0.5) - 1, Math.Sqrt(2) - 1, 8);

    private static readonly double[] Sine = ChebyshevFit.Sine(5);

    private readonly AlignedBuffer<float> words = new(2 * Angles), normals = new(Stretch.Block);
    private readonly AlignedBuffer<double> keys = new(2 * KeyedRandom.Rounds + Row);
    private long? keyed;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ReadOnlySpan<float> Draw(KeyedRandom random, long firstParticle, nint count, long passage)
    {
        if (keyed != random.Seed)
        {
            MakeKeys(random.Seed);
        }

        DrawWords(random.Counter(firstParticle / 4, passage), count, words.Pointer, keys.Pointer);
        ToRadii(words.Pointer, count / 2, Logarithm);
        ToNormals(words.Pointer, count / 2, Sine, normals.Pointer);
        return new(normals.Pointer, (int)count);
    }

    private static double Bits(ulong bits) => BitConverter.UInt64BitsToDouble(bits);

    /// <summary>A word's uniform number u, or u − 1 from ½ on, which keeps its digits near both ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TSingles Centred(float* word) => TSingles.MultiplyAdd(TSingles.FromInteger(TSingles.Load(word)), TSingles.All(1.0 / (1L << 32)), TSingles.All(0.5 / (1L << 32)));

    /// <summary>Philox. A word sits in the low half of a lane, where the multiplier reads it; what gathers in the high half does no harm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void DrawWords((uint, uint, uint, uint) counter, nint length, float* words, double* keys)
    {
        TDoubles first = TDoubles.All(Bits(KeyedRandom.FirstMultiplier)), second = TDoubles.All(Bits(KeyedRandom.SecondMultiplier));
        for (var column = 0; column < Row; column += TDoubles.Count)
        {
            var index = TDoubles.All(Carrier + counter.Item1) + TDoubles.Load(keys + 2 * KeyedRandom.Rounds + column);

            // Two groups at once, since each round waits for the one before.
            for (var group = (uint*)words + column; group < words + length / 2; group += 4 * Row, index += TDoubles.All(2 * Row))
            {
                TDoubles a = index, b = TDoubles.All(Bits(counter.Item2)), c = TDoubles.All(Bits(counter.Item3)), d = TDoubles.All(Bits(counter.Item4));
                TDoubles e = index + TDoubles.All(Row), f = b, g = c, h = d;
                for (var key = keys; key < keys + 2 * KeyedRandom.Rounds; key += 4)
                {
                    Round(ref a, ref b, ref c, ref d, ref e, ref f, ref g, ref h, first, second, key);
                    Round(ref b, ref c, ref d, ref a, ref f, ref g, ref h, ref e, first, second, key + 2);
                    (a, b, c, d, e, f, g, h) = (c, d, a, b, g, h, e, f);
                }

                TDoubles.StoreLowHalves(group, a);
                TDoubles.StoreLowHalves(group + Angles, b);
                TDoubles.StoreLowHalves(group + Row, c);
                TDoubles.StoreLowHalves(group + Angles + Row, d);
                TDoubles.StoreLowHalves(group + 2 * Row, e);
                TDoubles.StoreLowHalves(group + Angles + 2 * Row, f);
                TDoubles.StoreLowHalves(group + 3 * Row, g);
                TDoubles.StoreLowHalves(group + Angles + 3 * Row, h);
            }
        }
    }

    /// <summary>One round for two counters. It leaves the new words of the first in b, c, d and a, and those of the second likewise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Round(
        ref TDoubles a, ref TDoubles b, ref TDoubles c, ref TDoubles d, ref TDoubles e, ref TDoubles f, ref TDoubles g, ref TDoubles h, TDoubles first, TDoubles second, double* key)
    {
        c = TDoubles.MultiplyLowHalves(c, second);
        g = TDoubles.MultiplyLowHalves(g, second);
        a = TDoubles.MultiplyLowHalves(a, first);
        e = TDoubles.MultiplyLowHalves(e, first);
        TDoubles low = TDoubles.Broadcast(key), high = TDoubles.Broadcast(key + 1);
        b = TDoubles.HighWord(c) ^ (b ^ low);
        f = TDoubles.HighWord(g) ^ (f ^ low);
        d = TDoubles.HighWord(a) ^ (d ^ high);
        h = TDoubles.HighWord(e) ^ (h ^ high);
    }

    /// <summary>Turns the first word of each pair into √(−2 ln u), the radius of Box and Muller.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void ToRadii(float* words, nint pairs, double[] series)
    {
        const int mantissaBits = 23, bias = 127;
        TSingles c7 = TSingles.All(series[7]), c6 = TSingles.All(series[6]), c5 = TSingles.All(series[5]), c4 = TSingles.All(series[4]);
        TSingles c3 = TSingles.All(series[3]), c2 = TSingles.All(series[2]), c1 = TSingles.All(series[1]), c0 = TSingles.All(series[0]), one = TSingles.All(1);
        for (var word = words; word < words + pairs; word += TSingles.Count)
        {
            // u√2 = 2^e · m, so ln u = e ln 2 + ln(1 + y) with y = m/√2 − 1. Where e is 0, y is u − 1.
            var centred = Centred(word);
            var scaled = (centred + TSingles.IfLess(centred, default, one, default)) * TSingles.All(Math.Sqrt(2));
            var y = TSingles.MultiplyAdd((scaled & TSingles.AllBits((1 << mantissaBits) - 1)) ^ one, TSingles.All(Math.Sqrt(0.5)), TSingles.All(-1));
            y = TSingles.IfLess(scaled, one, y, centred);
            var exponent = TSingles.FromInteger(scaled & TSingles.AllBits((2 * bias + 1) << mantissaBits)) - TSingles.All(bias << mantissaBits);
            var square = y * y;
            var high = TSingles.MultiplyAdd(TSingles.MultiplyAdd(c7, y, c6), square, TSingles.MultiplyAdd(c5, y, c4));
            var low = TSingles.MultiplyAdd(TSingles.MultiplyAdd(c3, y, c2), square, TSingles.MultiplyAdd(c1, y, c0));
            var sum = TSingles.MultiplyAdd(high, square * square, low);
            TSingles.Store(word, TSingles.Sqrt(TSingles.MultiplyAdd(sum, y, exponent * TSingles.All(-2 * 0.6931471805599453 / (1 << mantissaBits)))));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void ToNormals(float* words, nint pairs, double[] series, float* normals)
    {
        TSingles c4 = TSingles.All(series[4]), c3 = TSingles.All(series[3]), c2 = TSingles.All(series[2]), c1 = TSingles.All(series[1]), c0 = TSingles.All(series[0]);
        var quarter = TSingles.All(0.25);
        for (nint i = 0; i < pairs; i += TSingles.Count)
        {
            TSingles radius = TSingles.Load(words + i), angle = Centred(words + i + Angles);
            TSingles a = quarter - TSingles.Abs(angle), b = quarter - TSingles.Abs(TSingles.Fraction(angle - quarter));
            TSingles aa = a * a, bb = b * b;
            TSingles cos = TSingles.MultiplyAdd(c4, aa, c3), sin = TSingles.MultiplyAdd(c4, bb, c3);
            (cos, sin) = (TSingles.MultiplyAdd(cos, aa, c2), TSingles.MultiplyAdd(sin, bb, c2));
            (cos, sin) = (TSingles.MultiplyAdd(cos, aa, c1), TSingles.MultiplyAdd(sin, bb, c1));
            (cos, sin) = (TSingles.MultiplyAdd(cos, aa, c0) * (a * radius), TSingles.MultiplyAdd(sin, bb, c0) * (b * radius));
            TSingles.ZipRows(ref cos, ref sin);
            var first = normals + 2 * i - (i & (Row - 1));
            TSingles.Store(first, cos);
            TSingles.Store(first + Math.Max(Row, TSingles.Count), sin);
        }
    }

    /// <summary>The key of each round, followed by the numbers of a row's columns.</summary>
    private void MakeKeys(long seed)
    {
        for (uint round = 0; round < KeyedRandom.Rounds; round++)
        {
            keys.Pointer[2 * round] = Bits((uint)seed + round * KeyedRandom.FirstKeyStep);
            keys.Pointer[2 * round + 1] = Bits((uint)(seed >>> 32) + round * KeyedRandom.SecondKeyStep);
        }

        for (var column = 0; column < Row; column++)
        {
            keys.Pointer[2 * KeyedRandom.Rounds + column] = column;
        }

        keyed = seed;
    }
}
