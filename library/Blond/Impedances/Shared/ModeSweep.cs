using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace Blond;

/// <summary>Goes between bins and the phasors of some modes: from charges to phasors, or from phasors to voltages.</summary>
/// <remarks>
/// Each window is worked on by itself, so threads share the windows and the bits stay the same.
/// Every exponential decays, so a mode of any Q is safe. While the bins stay, nothing is allocated.
/// </remarks>
/// <param name="modes">Their owner may tune them between two calls.</param>
internal sealed class ModeSweep(ResonantMode[] modes)
{
    /// <summary>A phasor holds a bin's wake from so many bins later on, where the smoothing of the bins has ended.</summary>
    public const int Lag = 3;

    /// <summary>So many bins are taken at once, by the powers of each mode's step from one bin to the next.</summary>
    private const int Block = 16;

    /// <summary>Denormal numbers are slow, so anything smaller is set to zero.</summary>
    private const double Negligible = 1e-60;

    private readonly int groups = GroupsFor(modes.Length);

    /// <summary>For each group of four modes: the powers of their steps, from 0 to <see cref="Block"/>.</summary>
    private readonly Group[] powers = new Group[GroupsFor(modes.Length) * (Block + 1)];

    /// <summary>For each mode: the real parts of its powers below <see cref="Block"/>, and then their imaginary parts, negated.</summary>
    private readonly double[] outputs = new double[modes.Length * 2 * Block];

    /// <summary>For each mode, the phasor in V/C that a bin's charge has left <see cref="Lag"/> bins later, smoothed as in the solvers.</summary>
    private readonly (Complex Plain, Complex Sharpened)[] taps = new (Complex, Complex)[modes.Length];

    private readonly ResonantMode[] preparedModes = new ResonantMode[modes.Length];
    private double width;

    // For a distance in bins, where its factors for all groups begin. A filling pattern has few different distances.
    private readonly Dictionary<long, int> knownDistances = [];
    private Group[] distanceFactors = [];

    /// <summary>The phasors of each window.</summary>
    private Group[] ofWindows = [];

    /// <summary>The factor by which a mode turns and decays in a time in s.</summary>
    public static Complex Rotation(in ResonantMode mode, double time) =>
        mode.Rate.Real * time < -100 ? Complex.Zero : Complex.Exp(mode.Rate * time);

    /// <summary>Adds the wakes of the charges in C up to one bin to the phasors, as voltages lost in V.</summary>
    /// <param name="passage">The bins.</param>
    /// <param name="charge">For each bin.</param>
    /// <param name="lastBin">The number of the last bin that counts.</param>
    /// <param name="sharpens">Whether the beam's own wakes are solved with <see cref="Sharpening"/>.</param>
    /// <param name="phasors">One for each mode.</param>
    /// <param name="time">The Δt in s at which they hold, at least <see cref="Lag"/> bins after the last.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Feed(in Passage passage, ReadOnlySpan<double> charge, long lastBin, bool sharpens, Span<Complex> phasors, double time)
    {
        var grid = passage.Grid;
        Prepare(grid);
        TeamFor(passage).Run((Sweep: this, End: lastBin + 1), charge, [], static (job, share, charge, _) =>
            job.Sweep.SumWindows(share, charge, job.End));

        var windows = grid.Layout.Windows;
        var total = OfWindow(0);
        for (var index = 1; index < windows.Length && windows[index].Start <= lastBin; index++)
        {
            var factors = FactorsOver(Math.Min(windows[index].End, lastBin + 1) - windows[index - 1].End);
            var own = OfWindow(index);
            for (var group = 0; group < groups; group++)
            {
                total[group] = total[group].Times(factors[group]).Plus(own[group]);
            }
        }

        var wait = time - grid.Centre(lastBin + Lag);
        for (var m = 0; m < modes.Length; m++)
        {
            var tap = sharpens ? taps[m].Sharpened : taps[m].Plain;
            phasors[m] += Get(total, m) * tap * Rotation(modes[m], wait);
        }
    }

    /// <summary>Adds the real parts of phasors in V, which hold at a Δt in s, to the voltage in V of the bins from then on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddVoltage(in Passage passage, ReadOnlySpan<Complex> phasors, double time, Span<double> voltage)
    {
        var grid = passage.Grid;
        var windows = grid.Layout.Windows;
        var firstBin = Math.Max(grid.BinsBetween(time, time).First + 1, grid.Layout.Start);
        if (firstBin >= windows[^1].End)
        {
            return;
        }

        Prepare(grid);
        var first = 0;
        while (windows[first].End <= firstBin)
        {
            first++;
        }

        var start = Math.Max(firstBin, windows[first].Start);
        for (var m = 0; m < modes.Length; m++)
        {
            Set(OfWindow(first), m, phasors[m] * Rotation(modes[m], grid.Centre(start) - time));
        }

        for (var index = first + 1; index < windows.Length; index++)
        {
            var factors = FactorsOver(windows[index].Start - start);
            var before = OfWindow(index - 1);
            var own = OfWindow(index);
            for (var group = 0; group < groups; group++)
            {
                own[group] = before[group].Times(factors[group]);
            }

            start = windows[index].Start;
        }

        TeamFor(passage).Run((Sweep: this, First: firstBin), [], voltage, static (job, share, _, voltage) =>
            job.Sweep.SpreadOverWindows(share, voltage, job.First));
    }

    private static int GroupsFor(int modes) => (modes + Phasors.InGroup - 1) / Phasors.InGroup;

    /// <summary>Where a mode's real part lies among the numbers of some groups. Its imaginary part comes four later.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int LaneOf(int mode) => mode + (mode & -Phasors.InGroup);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex Get(Span<Group> values, int mode)
    {
        var lanes = MemoryMarshal.Cast<Group, double>(values);
        return new Complex(lanes[LaneOf(mode)], lanes[LaneOf(mode) + Phasors.InGroup]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Set(Span<Group> values, int mode, Complex value)
    {
        var lanes = MemoryMarshal.Cast<Group, double>(values);
        lanes[LaneOf(mode)] = value.Real;
        lanes[LaneOf(mode) + Phasors.InGroup] = value.Imaginary;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Group> OfWindow(int index) => ofWindows.AsSpan(index * groups, groups);

    private BinTeam TeamFor(in Passage passage) => BinTeam.Of(passage.Grid.Layout, passage.Threads, effort: 1 + groups / 4);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Prepare(BinGrid grid)
    {
        Array.Resize(ref ofWindows, grid.Layout.Windows.Length * groups);
        for (var m = 0; m < modes.Length; m++)
        {
            if (width != grid.Width || preparedModes[m] != modes[m])
            {
                PrepareMode(m, grid.Width);
                knownDistances.Clear();
            }
        }

        width = grid.Width;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PrepareMode(int mode, double binWidth)
    {
        preparedModes[mode] = modes[mode];
        var step = Rotation(modes[mode], binWidth);
        var earlierTap = modes[mode].FarSmoothed(Lag - 1, binWidth);
        var tap = earlierTap * step;
        taps[mode] = (tap, tap + Sharpening.Factor * (2 * tap - earlierTap - tap * step));

        var (group, lane) = Math.DivRem(mode, Phasors.InGroup);
        var power = Complex.One;
        for (var k = 0; k <= Block; k++)
        {
            Set(powers.AsSpan(group * (Block + 1) + k), lane, power);
            if (k < Block)
            {
                outputs[2 * Block * mode + k] = power.Real;
                outputs[2 * Block * mode + Block + k] = -power.Imaginary;
            }

            power *= step;
            power = Math.Abs(power.Real) + Math.Abs(power.Imaginary) < Negligible ? 0 : power;
        }
    }

    /// <summary>Each mode's <see cref="Rotation"/> over a number of bins. Valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<Group> FactorsOver(long bins)
    {
        const int mostKnown = 1024;
        if (!knownDistances.TryGetValue(bins, out var first))
        {
            if (knownDistances.Count == mostKnown)
            {
                knownDistances.Clear();
            }

            first = knownDistances.Count * groups;
            knownDistances[bins] = first;
            if (distanceFactors.Length < first + groups)
            {
                Array.Resize(ref distanceFactors, 2 * (first + groups));
            }

            for (var m = 0; m < modes.Length; m++)
            {
                Set(distanceFactors.AsSpan(first), m, Rotation(modes[m], bins * width));
            }
        }

        return distanceFactors.AsSpan(first, groups);
    }

    /// <summary>For each window that starts in a share: the sum of its charges, each turned on to the window's last bin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumWindows(BinShare share, ReadOnlySpan<double> charge, long endBin)
    {
        foreach (var part in share)
        {
            var (_, offset, bins) = part.Window.Within(long.MinValue, endBin);
            for (var group = 0; part.StartsWindow && group < groups; group++)
            {
                OfWindow(part.Index)[group] = Sum(charge.Slice(offset, bins), powers.AsSpan(group * (Block + 1), Block + 1));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Group Sum(ReadOnlySpan<double> charge, ReadOnlySpan<Group> powers)
    {
        Group sum = default;
        while (!charge.IsEmpty)
        {
            // Two sums side by side, which do not wait for each other. The block's last bin has the power 0.
            var count = Math.Min(Block, charge.Length);
            Group even = default, odd = default;
            var power = 0;
            for (; power + 1 < count; power += 2)
            {
                even = even.PlusScaled(powers[power], charge[count - 1 - power]);
                odd = odd.PlusScaled(powers[power + 1], charge[count - 2 - power]);
            }

            if (power < count)
            {
                even = even.PlusScaled(powers[power], charge[0]);
            }

            sum = sum.Times(powers[count]).Plus(even.Plus(odd));
            charge = charge[count..];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadOverWindows(BinShare share, Span<double> voltage, long firstBin)
    {
        // The last block of a window goes through a copy, since it reaches beyond the window.
        Span<double> last = stackalloc double[Block];
        foreach (var part in share)
        {
            var (_, offset, bins) = part.Window.Within(firstBin, long.MaxValue);
            var left = voltage.Slice(offset, part.StartsWindow ? bins : 0);
            for (; left.Length >= Block; left = left[Block..])
            {
                SpreadOverBlock(OfWindow(part.Index), left[..Block]);
            }

            if (!left.IsEmpty)
            {
                left.CopyTo(last);
                SpreadOverBlock(OfWindow(part.Index), last);
                last[..left.Length].CopyTo(left);
            }
        }
    }

    /// <summary>Adds the real parts of phasors that hold at the first bin of a block, and takes them on to the next block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadOverBlock(Span<Group> phasors, Span<double> voltage)
    {
        // Each quarter of the block has two sums, which do not wait for each other.
        Four a = default, b = default, c = default, d = default;
        Four aToo = default, bToo = default, cToo = default, dToo = default;
        ref var lanes = ref MemoryMarshal.GetReference(MemoryMarshal.Cast<Group, double>(phasors));
        ref var output = ref Unsafe.As<double, Four>(ref MemoryMarshal.GetArrayDataReference(outputs));
        var count = modes.Length;
        for (var m = 0; m < count; m++)
        {
            var real = Vector256.Create(Unsafe.Add(ref lanes, LaneOf(m)));
            var imaginary = Vector256.Create(Unsafe.Add(ref lanes, LaneOf(m) + Phasors.InGroup));
            a = Vector256.MultiplyAddEstimate(real, output, a);
            b = Vector256.MultiplyAddEstimate(real, Unsafe.Add(ref output, 1), b);
            c = Vector256.MultiplyAddEstimate(real, Unsafe.Add(ref output, 2), c);
            d = Vector256.MultiplyAddEstimate(real, Unsafe.Add(ref output, 3), d);
            aToo = Vector256.MultiplyAddEstimate(imaginary, Unsafe.Add(ref output, 4), aToo);
            bToo = Vector256.MultiplyAddEstimate(imaginary, Unsafe.Add(ref output, 5), bToo);
            cToo = Vector256.MultiplyAddEstimate(imaginary, Unsafe.Add(ref output, 6), cToo);
            dToo = Vector256.MultiplyAddEstimate(imaginary, Unsafe.Add(ref output, 7), dToo);
            output = ref Unsafe.Add(ref output, 8);
        }

        var quarters = MemoryMarshal.Cast<double, Four>(voltage);
        quarters[3] += d + dToo;
        quarters[2] += c + cToo;
        quarters[1] += b + bToo;
        quarters[0] += a + aToo;
        for (var group = 0; group < phasors.Length; group++)
        {
            phasors[group] = phasors[group].Times(powers[group * (Block + 1) + Block]);
        }
    }

    /// <summary>A complex number for each of four modes.</summary>
    private readonly record struct Group(Four Real, Four Imaginary)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Group Plus(Group other) => new(Real + other.Real, Imaginary + other.Imaginary);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Group PlusScaled(Group other, double factor) => new(
            Vector256.MultiplyAddEstimate(other.Real, Vector256.Create(factor), Real),
            Vector256.MultiplyAddEstimate(other.Imaginary, Vector256.Create(factor), Imaginary));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Group Times(Group other) =>
            new(Cleared(Real * other.Real - Imaginary * other.Imaginary), Cleared(Real * other.Imaginary + Imaginary * other.Real));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Four Cleared(Four value) =>
            Vector256.AndNot(value, Vector256.LessThan(Vector256.Abs(value), Vector256.Create(Negligible)));
    }
}
