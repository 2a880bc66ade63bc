using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace Blond;

/// <summary>
/// Carries phasors through a window: at each bin the voltage loses Re z, and then z ← z · step + feed · (the charge one bin before).
/// </summary>
/// <remarks>
/// Eight bins are taken at once, so that no bin waits for the one before. Their voltage is that of the phasors at their start,
/// turned by the powers of the step, and that of their own charges, through taps that are summed over the modes beforehand.
/// </remarks>
internal sealed partial class PhasorRecursion(int modes)
{
    private const int Block = 8;

    // Denormal numbers are slow, so a phasor, or a power of the step, is set to zero long before it decays into them.
    private const double NegligiblePhasor = 1e-100, NegligiblePower = 1e-40;

    /// <summary>Within so many bins a phasor falls by at most the fourth power of <see cref="NegligiblePower"/>, or else to zero.</summary>
    private const int ClearEvery = 4 * Block;

    /// <summary>For each mode: the real parts of step⁰ to step⁷, and then their imaginary parts, negated.</summary>
    private readonly double[] outputs = new double[(Groups(modes) + 1) * Phasors.InGroup * 2 * Block];

    /// <summary>For each group and each power from 0 to 7: the real and the imaginary parts of feed · step^power.</summary>
    private readonly Four[] inputs = new Four[(Groups(modes) + 1) * 2 * Block];

    /// <summary>For each group and each power from 1 to 8: the real and the imaginary parts of step^power.</summary>
    private readonly Four[] steps = new Four[(Groups(modes) + 1) * 2 * Block];

    /// <summary>
    /// Eight zeros, and then the voltage that a unit fed at one bin gives at each of the next eight, summed over the modes.
    /// </summary>
    private readonly double[] taps = new double[2 * Block];

    /// <summary>The groups from the first to the last that have any feed. The modes of the others die within a bin.</summary>
    public ModeGroups Live { get; private set; }

    /// <param name="step">The factor on each phasor from one bin to the next.</param>
    /// <param name="feed">What a unit charge adds to it.</param>
    public void Prepare(Phasors step, Phasors feed)
    {
        Array.Clear(taps);
        var live = (First: 0, End: 0);
        var firstReal = 0;
        var inputLanes = Phasors.Lanes(inputs);
        var stepLanes = Phasors.Lanes(steps);
        for (var mode = 0; mode < modes; mode++)
        {
            var (group, lane) = Math.DivRem(mode, Phasors.InGroup);
            var ownStep = step[mode];
            var ownFeed = feed[mode];
            if (ownFeed != 0)
            {
                live = (live.End == 0 ? group : live.First, group + 1);
                firstReal = ownFeed.Imaginary != 0 || ownStep.Imaginary != 0 ? group + 1 : firstReal;
            }

            var power = Complex.One;
            for (var k = 0; k < Block; k++)
            {
                var place = (group * Block + k) * 2 * Phasors.InGroup + lane;
                var fed = ownFeed * power;
                outputs[2 * Block * mode + k] = power.Real;
                outputs[2 * Block * mode + Block + k] = -power.Imaginary;
                inputLanes[place] = fed.Real;
                inputLanes[place + Phasors.InGroup] = fed.Imaginary;
                taps[Block + k] += fed.Real;

                power *= ownStep;
                power = Math.Abs(power.Real) + Math.Abs(power.Imaginary) < NegligiblePower ? 0 : power;
                stepLanes[place] = power.Real;
                stepLanes[place + Phasors.InGroup] = power.Imaginary;
            }
        }

        Live = new ModeGroups(live.First, Math.Max(firstReal, live.First), live.End);
    }

    /// <summary>Carries some groups of phasors through a part of a window.</summary>
    /// <param name="phasors">
    /// Their values at its first bin. They are left at the bin after its last, or with the window's last charge at the next.
    /// </param>
    /// <param name="groups">Those to carry. A reader needs all that are <see cref="Live"/>.</param>
    /// <param name="part">The bins.</param>
    /// <param name="charge">Of the whole window, in C.</param>
    /// <param name="chargeBefore">In the bin before the window.</param>
    /// <param name="feedLast">Whether the charge of the window's last bin is fed too.</param>
    /// <param name="reader">Sees the phasors at the start of each block.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<TReader>(
        Phasors phasors, ModeGroups groups, WindowPart part, ReadOnlySpan<double> charge, double chargeBefore, bool feedLast, TReader reader)
        where TReader : IReader, allows ref struct
    {
        Span<double> fed = stackalloc double[Block];
        var end = part.To + (feedLast && part.EndsWindow ? 1 : 0);
        for (var start = part.From; start < end; start += Block)
        {
            if (start % ClearEvery == 0)
            {
                ClearNegligible(phasors, groups);
            }

            if (start > 0 && start + Block <= charge.Length)
            {
                var charges = charge.Slice(start - 1, Block);
                reader.Read(phasors, charges, start);
                Advance(phasors, groups, charges, Block);
                continue;
            }

            // The first block and the last go through a copy, since they reach beyond the window.
            var count = Math.Min(Block, end - start);
            for (var k = 0; k < Block; k++)
            {
                fed[k] = k >= count ? 0 : start + k == 0 ? chargeBefore : charge[start + k - 1];
            }

            if (start < charge.Length)
            {
                reader.Read(phasors, fed, start);
            }

            if (count < Block)
            {
                fed[..count].CopyTo(fed[^count..]);
                fed[..^count].Clear();
            }

            Advance(phasors, groups, fed, count);
        }
    }

    private static int Groups(int modes) => (modes + Phasors.InGroup - 1) / Phasors.InGroup;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Four Cleared(Four value) =>
        Vector256.AndNot(value, Vector256.LessThan(Vector256.Abs(value), Vector256.Create(NegligiblePhasor)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Four AddProduct(Four sum, Four factor, ref double values, int offset) =>
        Vector256.MultiplyAddEstimate(factor, Vector256.LoadUnsafe(ref values, (nuint)offset), sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ClearNegligible(Phasors phasors, ModeGroups groups)
    {
        for (var group = groups.First; group < groups.End; group++)
        {
            phasors.Real[group] = Cleared(phasors.Real[group]);
            phasors.Imaginary[group] = Cleared(phasors.Imaginary[group]);
        }
    }

    /// <summary>Subtracts the loss in the eight bins of a block from their voltage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Subtract(Phasors phasors, ReadOnlySpan<double> fed, Span<double> voltage)
    {
        // Each half of the block has four sums, which do not wait for each other.
        Four earlyA = default, earlyB = default, earlyC = default, earlyD = default;
        Four lateA = default, lateB = default, lateC = default, lateD = default;
        ref var tap = ref taps[Block - 1];
        for (var j = 0; j < Block; j += 2)
        {
            var first = Vector256.Create(fed[j]);
            var second = Vector256.Create(fed[j + 1]);
            earlyA = AddProduct(earlyA, first, ref Unsafe.Subtract(ref tap, j), 0);
            lateA = AddProduct(lateA, first, ref Unsafe.Subtract(ref tap, j), 4);
            earlyB = AddProduct(earlyB, second, ref Unsafe.Subtract(ref tap, j + 1), 0);
            lateB = AddProduct(lateB, second, ref Unsafe.Subtract(ref tap, j + 1), 4);
        }

        // Two modes at a time. An odd one out is paired with the zeros that pad its group.
        var (firstGroup, firstReal, endGroup) = Live;
        var firstMode = firstGroup * Phasors.InGroup;
        var end = Math.Min(modes, firstReal * Phasors.InGroup);
        ref var real = ref MemoryMarshal.GetReference(Phasors.Lanes(phasors.Real));
        ref var imaginary = ref MemoryMarshal.GetReference(Phasors.Lanes(phasors.Imaginary));
        ref var output = ref outputs[2 * Block * firstMode];
        for (nint mode = firstMode; mode < end; mode += 2)
        {
            var part = Vector256.Create(Unsafe.Add(ref real, mode));
            earlyA = AddProduct(earlyA, part, ref output, 0);
            lateA = AddProduct(lateA, part, ref output, 4);
            part = Vector256.Create(Unsafe.Add(ref imaginary, mode));
            earlyB = AddProduct(earlyB, part, ref output, 8);
            lateB = AddProduct(lateB, part, ref output, 12);
            part = Vector256.Create(Unsafe.Add(ref real, mode + 1));
            earlyC = AddProduct(earlyC, part, ref output, 16);
            lateC = AddProduct(lateC, part, ref output, 20);
            part = Vector256.Create(Unsafe.Add(ref imaginary, mode + 1));
            earlyD = AddProduct(earlyD, part, ref output, 24);
            lateD = AddProduct(lateD, part, ref output, 28);
            output = ref Unsafe.Add(ref output, 4 * Block);
        }

        output = ref outputs[2 * Block * firstReal * Phasors.InGroup];
        for (nint mode = firstReal * Phasors.InGroup, last = endGroup * Phasors.InGroup; mode < last; mode += Phasors.InGroup)
        {
            var part = Vector256.Create(Unsafe.Add(ref real, mode));
            earlyA = AddProduct(earlyA, part, ref output, 0);
            lateA = AddProduct(lateA, part, ref output, 4);
            part = Vector256.Create(Unsafe.Add(ref real, mode + 1));
            earlyB = AddProduct(earlyB, part, ref output, 16);
            lateB = AddProduct(lateB, part, ref output, 20);
            part = Vector256.Create(Unsafe.Add(ref real, mode + 2));
            earlyC = AddProduct(earlyC, part, ref output, 32);
            lateC = AddProduct(lateC, part, ref output, 36);
            part = Vector256.Create(Unsafe.Add(ref real, mode + 3));
            earlyD = AddProduct(earlyD, part, ref output, 48);
            lateD = AddProduct(lateD, part, ref output, 52);
            output = ref Unsafe.Add(ref output, 8 * Block);
        }

        var halves = MemoryMarshal.Cast<double, Four>(voltage);
        halves[1] -= lateA + lateB + (lateC + lateD);
        halves[0] -= earlyA + earlyB + (earlyC + earlyD);
    }

    /// <summary>Takes the phasors some steps on, at most eight.</summary>
    /// <param name="phasors">Of all modes.</param>
    /// <param name="groups">Those to take on.</param>
    /// <param name="fed">Eight charges, of which the last are those of the steps, and any before them are zero.</param>
    /// <param name="count">The number of steps.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(Phasors phasors, ModeGroups groups, ReadOnlySpan<double> fed, int count)
    {
        // The charge that was fed last has the lowest power.
        Four fed0 = Vector256.Create(fed[7]), fed1 = Vector256.Create(fed[6]);
        Four fed2 = Vector256.Create(fed[5]), fed3 = Vector256.Create(fed[4]);
        Four fed4 = Vector256.Create(fed[3]), fed5 = Vector256.Create(fed[2]);
        Four fed6 = Vector256.Create(fed[1]), fed7 = Vector256.Create(fed[0]);
        var reals = phasors.Real.AsSpan(groups.First..groups.FirstReal);
        var imaginaries = phasors.Imaginary.AsSpan(groups.First, reals.Length);
        ref var input = ref inputs[2 * Block * groups.First];
        ref var step = ref steps[2 * (Block * groups.First + count - 1)];
        for (var group = 0; group < reals.Length; group++)
        {
            // Two sums side by side, so that the chain of operations that wait for each other is half as long.
            Four real = fed0 * input, imaginary = fed0 * Unsafe.Add(ref input, 1);
            Four realToo = fed1 * Unsafe.Add(ref input, 2), imaginaryToo = fed1 * Unsafe.Add(ref input, 3);
            Feed(ref real, ref imaginary, fed2, ref input, power: 2);
            Feed(ref realToo, ref imaginaryToo, fed3, ref input, power: 3);
            Feed(ref real, ref imaginary, fed4, ref input, power: 4);
            Feed(ref realToo, ref imaginaryToo, fed5, ref input, power: 5);
            Feed(ref real, ref imaginary, fed6, ref input, power: 6);
            Feed(ref realToo, ref imaginaryToo, fed7, ref input, power: 7);

            Four realBefore = reals[group], imaginaryBefore = imaginaries[group];
            Feed(ref real, ref imaginary, realBefore, ref step, power: 0);
            realToo = Vector256.MultiplyAddEstimate(-imaginaryBefore, Unsafe.Add(ref step, 1), realToo);
            imaginaryToo = Vector256.MultiplyAddEstimate(imaginaryBefore, step, imaginaryToo);
            reals[group] = real + realToo;
            imaginaries[group] = imaginary + imaginaryToo;
            input = ref Unsafe.Add(ref input, 2 * Block);
            step = ref Unsafe.Add(ref step, 2 * Block);
        }

        foreach (ref var phasor in phasors.Real.AsSpan(groups.FirstReal..groups.End))
        {
            var recent = fed0 * input + fed1 * Unsafe.Add(ref input, 2);
            recent = Vector256.MultiplyAddEstimate(fed2, Unsafe.Add(ref input, 4), recent);
            recent = Vector256.MultiplyAddEstimate(fed3, Unsafe.Add(ref input, 6), recent);
            var earlier = fed4 * Unsafe.Add(ref input, 8) + fed5 * Unsafe.Add(ref input, 10);
            earlier = Vector256.MultiplyAddEstimate(fed6, Unsafe.Add(ref input, 12), earlier);
            earlier = Vector256.MultiplyAddEstimate(fed7, Unsafe.Add(ref input, 14), earlier);
            phasor = Vector256.MultiplyAddEstimate(phasor, step, recent + earlier);
            input = ref Unsafe.Add(ref input, 2 * Block);
            step = ref Unsafe.Add(ref step, 2 * Block);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Feed(ref Four real, ref Four imaginary, Four charges, ref Four input, int power)
    {
        real = Vector256.MultiplyAddEstimate(charges, Unsafe.Add(ref input, 2 * power), real);
        imaginary = Vector256.MultiplyAddEstimate(charges, Unsafe.Add(ref input, 2 * power + 1), imaginary);
    }
}
