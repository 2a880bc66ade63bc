using System.Buffers;
using System.Runtime.InteropServices;
using FftFlat;

namespace Blond;

/// <summary>What impedance tables leave beside their poles, read at the revolution harmonics, which folds all turns into one.</summary>
/// <remarks>
/// A beam that spans over a quarter of the ring takes the lags more than a quarter turn ahead from the turn before,
/// so that the tail of a train acts on its head with the right delay. No other turn is stored.
/// </remarks>
/// <param name="tables">The tables with their poles.</param>
/// <param name="duration">
/// A time in s within which the remainder's wake dies. If that is well under a turn, Z is read in steps of one over it,
/// since a large ring has millions of harmonics.
/// </param>
internal sealed class RemainderTapSource(SplitTable[] tables, double duration) : TapSource([.. tables.Select(table => table.Source)])
{
    /// <summary>The most bins in a turn whose harmonics are all read, and the longest transform that is used instead.</summary>
    public const int LongestLength = 1 << 24;

    /// <summary>Along a ramp, taps are renewed as if they reached at least this many bins back, so that a short grid follows too.</summary>
    private const int LeastLag = 2048;

    private readonly HarmonicSum sum = new();
    private RealFourierTransform? transform;

    // The latest taps, each at one of the widths between which a ramp interpolates. The one that was used last comes first.
    private readonly List<Made> made = [];

    // Each table less the poles that the bins carry.
    private readonly Remainder[] remainders = Array.ConvertAll(tables, table => new Remainder(table.Solved, poles: []));

    // What else the taps hold for. The edition rises when any of it, or a remainder, has changed.
    private RampWatch ramp;
    private double binsPerPeriod;
    private double firstWidth;
    private long edition;

    public SplitTable[] Tables => tables;

    /// <summary>In s; infinite if the wake is not known to die within a turn.</summary>
    public double Duration => duration;

    /// <summary>The bins in a period of the beam, as of the latest <see cref="Prepare"/>.</summary>
    public double BinsPerPeriod => binsPerPeriod;

    public override bool WholeLags => true;

    /// <summary>The number of bins after which the wake has died, as a power of two; null if all harmonics are read.</summary>
    public int? ShortLength
    {
        get
        {
            var bins = Math.Clamp(Math.Ceiling(duration / firstWidth - 1e-6), 4, LongestLength);
            var length = (int)BitOperations.RoundUpToPowerOf2((uint)bins);
            var isShort = double.IsFinite(duration) && 2.0 * length <= binsPerPeriod;
            return isShort || binsPerPeriod > LongestLength ? length : null;
        }
    }

    public RemainderTapSource Lasting(double time) => new(tables, time) { AveragesOverSpline = AveragesOverSpline, ramp = ramp };

    public override TapSource Only(IImpedance source) =>
        new RemainderTapSource([tables.First(table => ReferenceEquals(table.Source, source))], duration) { ramp = ramp };

    public override bool Acts(int turn, bool closed) => turn >= 0 && turn <= Turns;

    public override void Prepare(in Passage passage)
    {
        // One bunch may stand for an even fill, and then passes several times a turn.
        var grid = passage.Grid;
        var passagesPerTurn = Math.Max(1, Math.Round(passage.Ring.RevolutionPeriod / passage.SincePrevious));
        var bins = passage.Ring.RevolutionPeriod / passagesPerTurn / grid.Width;
        if (Math.Abs(bins - Math.Round(bins)) < 1e-13 * bins)
        {
            bins = Math.Round(bins);
        }

        // Along a ramp the period changes against bins of a fixed width. Closed bins must fit it exactly.
        var tolerance = grid.Layout.Closed ? 0 : 0.05 * bins / LongestLag(grid.Layout);
        var hasChanged = Math.Abs(bins - binsPerPeriod) > tolerance;
        hasChanged |= ramp.Switches(passage.Ring);
        for (var i = 0; i < tables.Length; i++)
        {
            hasChanged |= SubtractPoles(i, tables[i].PolesCarried(grid.Width));
        }

        if (hasChanged)
        {
            binsPerPeriod = bins;
            firstWidth = grid.Width;
            edition++;
        }

        var lags = Lags(grid.Layout);
        Turns = lags.AreOfOnePassage && grid.Layout.Span > binsPerPeriod - (lags.First + lags.Count) ? 1 : 0;
    }

    public override long Edition(in Passage passage) => edition;

    public override double FoldedLag(BinGrid grid) => LeastLag;

    public override (double First, double Last) Reach(BinGrid grid)
    {
        var (first, count, areOfOnePassage) = Lags(grid.Layout);
        var feelsComingTurn = areOfOnePassage && grid.Layout.Span > binsPerPeriod + first;
        return (first, feelsComingTurn ? binsPerPeriod : first + count - 1);
    }

    public override void Add(in Passage passage, double firstLag, Span<double> taps) => AddOfTurn(passage, 0, firstLag, taps);

    public override void AddOfTurn(in Passage passage, int turn, double firstLag, Span<double> taps)
    {
        // The widths at which taps are made do not depend on the convolution's plan, so new windows need no new taps.
        var lags = Lags(passage.Grid.Layout);
        var step = 0.2 / LongestLag(passage.Grid.Layout);
        var position = Math.Log(passage.Grid.Width / firstWidth) / step;
        var index = Math.Floor(position);
        AddAtWidth(firstWidth * Math.Exp(index * step), index + 1 - position, lags, turn, (long)firstLag, taps);
        if (position > index)
        {
            AddAtWidth(firstWidth * Math.Exp((index + 1) * step), position - index, lags, turn, (long)firstLag, taps);
        }
    }

    public override void Keep(StateStream state)
    {
        base.Keep(state);
        for (var i = 0; i < tables.Length; i++)
        {
            SubtractPoles(i, state.Kept(remainders[i].PoleCount));
        }

        ramp.Keep(state);
        state.Keep(ref binsPerPeriod);
        state.Keep(ref firstWidth);
        state.Keep(ref edition);
        if (state.IsRestoring)
        {
            made.Clear();
        }
    }

    /// <summary>Adds a share of <paramref name="source"/>, from an index on that may lie outside it.</summary>
    private static void AddOverlap(ReadOnlySpan<double> source, long start, double share, Span<double> target)
    {
        var end = Math.Min(start + target.Length, source.Length);
        for (var i = Math.Max(start, 0); i < end; i++)
        {
            target[(int)(i - start)] += share * source[(int)i];
        }
    }

    private static long RoundedSpan(BinLayout layout) => (long)BitOperations.RoundUpToPowerOf2((ulong)layout.Span);

    /// <summary>Takes so many poles from a table, and says whether that is a change.</summary>
    private bool SubtractPoles(int table, int count)
    {
        var isChange = count != remainders[table].PoleCount;
        if (isChange)
        {
            remainders[table] = new Remainder(tables[table].Solved, tables[table].Fit.Modes[..count]);
        }

        return isChange;
    }

    /// <summary>The lag in bins whose movement along a ramp decides when the taps are made again.</summary>
    /// <remarks>
    /// A mode without a pole decays at least twelve times within the taps. Following a 32nd of them keeps its error under 1e-3
    /// at 25 bins a period.
    /// </remarks>
    private double LongestLag(BinLayout layout) =>
        Math.Max(LeastLag, Math.Min(RoundedSpan(layout), (ShortLength ?? binsPerPeriod) / 32));

    private LagRange Lags(BinLayout layout)
    {
        if (ShortLength is { } length)
        {
            return new LagRange(-length / 4, length, AreOfOnePassage: true);
        }

        if (double.IsInteger(binsPerPeriod) && 4 * layout.Span > binsPerPeriod && layout.Span <= binsPerPeriod)
        {
            return new LagRange(-(int)binsPerPeriod / 4, (int)binsPerPeriod, AreOfOnePassage: true);
        }

        var span = (int)RoundedSpan(layout);
        return new LagRange(1 - span, 2 * span - 1, AreOfOnePassage: false);
    }

    private void AddAtWidth(double width, double share, LagRange lags, int turn, long firstLag, Span<double> taps)
    {
        var all = TapsAt(width, lags);
        AddOverlap(all, firstLag - lags.First, share, taps);
        if (turn == 0 && lags.AreOfOnePassage)
        {
            // What acts ahead of its source comes from the next turn too, for which the present one stands in.
            AddOverlap(all, firstLag - (long)Math.Round(binsPerPeriod) - lags.First, share, taps);
        }
    }

    private double[] TapsAt(double width, LagRange lags)
    {
        // A plan interpolates between two widths, each of which lies between two of those here.
        const int mostKept = 4;
        var index = 0;
        while (index < made.Count && (made[index].Edition, made[index].Width, made[index].Lags) != (edition, width, lags))
        {
            index++;
        }

        if (index == made.Count)
        {
            var hasSpare = made.Count == mostKept || (made.Count > 0 && made[^1].Edition != edition);
            if (!hasSpare)
            {
                made.Add(default);
            }

            index = made.Count - 1;
            var taps = made[index].Taps?.Length == lags.Count ? made[index].Taps : new double[lags.Count];
            Make(width, lags, taps);
            made[index] = new Made(edition, width, lags, taps);
        }

        var found = made[index];
        made.RemoveAt(index);
        made.Insert(0, found);
        return found.Taps;
    }

    private void Make(double width, LagRange lags, double[] taps)
    {
        var length = lags.Count;
        if (!lags.AreOfOnePassage || !BitOperations.IsPow2(length))
        {
            Sample(binsPerPeriod, width, sum.Begin(binsPerPeriod, lags.Count));
            sum.Finish(binsPerPeriod * width, lags.First, taps);
            return;
        }

        // Half the sampling rate is left out, as it is among the harmonics.
        var wrapped = ArrayPool<double>.Shared.Rent(length + 2);
        var spectrum = MemoryMarshal.Cast<double, Complex>(wrapped.AsSpan(0, length + 2));
        spectrum.Clear();
        Sample(length, width, spectrum[..^1]);
        spectrum[0] = spectrum[0].Real;
        transform = transform?.Length == length ? transform : new RealFourierTransform(length);
        transform.Inverse(spectrum);
        for (var i = 0; i < length; i++)
        {
            taps[i] = wrapped[(i + lags.First) & (length - 1)] / width;
        }

        ArrayPool<double>.Shared.Return(wrapped);
    }

    /// <summary>Adds the remainders in Ω at the harmonics of a period of so many bins, as bins of a width in s take them.</summary>
    private void Sample(double bins, double width, Span<Complex> spectrum)
    {
        var step = 1 / (bins * width);
        foreach (var remainder in remainders)
        {
            // While a ramp moves the harmonics, the taps are not made for the very frequencies that they serve.
            if (ramp.IsRamping)
            {
                remainder.AddSmooth(step, spectrum);
            }
            else
            {
                remainder.AddExact(step, spectrum);
            }
        }

        for (var k = 0; AveragesOverSpline && k < spectrum.Length; k++)
        {
            spectrum[k] *= Sharpening.SplineFilter(k / bins);
        }
    }

    /// <summary>The lags for which taps are made.</summary>
    /// <param name="First">In bins.</param>
    /// <param name="Count">How many.</param>
    /// <param name="AreOfOnePassage">Whether the taps stand for the wake of one passage, or else for that of all turns together.</param>
    private readonly record struct LagRange(int First, int Count, bool AreOfOnePassage);

    private readonly record struct Made(long Edition, double Width, LagRange Lags, double[] Taps);
}
