using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace Blond;

/// <summary>What is done with the phasors on their way through a window.</summary>
internal sealed partial class PhasorRecursion
{
    public interface IReader
    {
        /// <param name="phasors">At the first bin of a block.</param>
        /// <param name="fed">The eight charges that are fed within the block, in C.</param>
        /// <param name="start">The number of that bin in the window. The block may reach beyond the window.</param>
        void Read(Phasors phasors, scoped ReadOnlySpan<double> fed, int start);
    }

    /// <summary>For a thread that only finds the phasors with which another starts.</summary>
    public readonly struct NoReader : IReader
    {
        public void Read(Phasors phasors, scoped ReadOnlySpan<double> fed, int start)
        {
        }
    }

    /// <summary>Subtracts the loss from the voltage in V of a window.</summary>
    public readonly ref struct VoltageWriter(PhasorRecursion recursion, Span<double> voltage) : IReader
    {
        private readonly Span<double> voltage = voltage;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Read(Phasors phasors, scoped ReadOnlySpan<double> fed, int start)
        {
            if (start + Block <= voltage.Length)
            {
                recursion.Subtract(phasors, fed, voltage.Slice(start, Block));
            }
            else
            {
                ReadLast(phasors, fed, voltage[start..]);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void ReadLast(Phasors phasors, ReadOnlySpan<double> fed, Span<double> rest)
        {
            Span<double> padded = stackalloc double[Block];
            rest.CopyTo(padded);
            recursion.Subtract(phasors, fed, padded);
            padded[..rest.Length].CopyTo(rest);
        }
    }

    /// <summary>Adds up what the charges of a window, in C, lose to each mode.</summary>
    public readonly ref struct LossReader(PhasorRecursion recursion, ReadOnlySpan<double> witness) : IReader
    {
        private readonly ReadOnlySpan<double> witness = witness;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Read(Phasors phasors, scoped ReadOnlySpan<double> fed, int start)
        {
            Span<double> padded = stackalloc double[2 * Block];
            witness.Slice(start, Math.Min(Block, witness.Length - start)).CopyTo(padded);
            recursion.AddLosses(phasors, fed, padded);
        }
    }

    /// <summary>For each mode, the energy in J lost to the phasors that it had at the starts of the blocks.</summary>
    private readonly Four[] lossesToPhasors = new Four[Groups(modes)];

    /// <summary>For each lag from 0 to 7: the sum of each charge that was fed, times the witness so many bins later in its block.</summary>
    private readonly Four[] productsInBlocks = new Four[2];

    /// <summary>Starts the sums of <see cref="LossReader"/> from zero.</summary>
    public void ClearLosses()
    {
        Array.Clear(lossesToPhasors);
        Array.Clear(productsInBlocks);
    }

    /// <summary>The energy in J that the witnesses have lost to a mode since then.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LossTo(int mode)
    {
        var (group, lane) = Math.DivRem(mode, Phasors.InGroup);
        var products = Phasors.Lanes(productsInBlocks);
        var loss = lossesToPhasors[group][lane];
        for (var lag = 0; lag < Block; lag++)
        {
            loss += products[lag] * inputs[2 * (group * Block + lag)][lane];
        }

        return loss;
    }

    /// <param name="phasors">At the first bin of a block.</param>
    /// <param name="fed">The charges that are fed within it.</param>
    /// <param name="witness">The charges that feel its voltage, and then eight zeros.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLosses(Phasors phasors, ReadOnlySpan<double> fed, ReadOnlySpan<double> witness)
    {
        for (var bin = 0; bin < Block; bin++)
        {
            productsInBlocks[0] += fed[bin] * Vector256.Create(witness[(bin + 1)..]);
            productsInBlocks[1] += fed[bin] * Vector256.Create(witness[(bin + 1 + Phasors.InGroup)..]);
        }

        for (var group = Live.First; group < Live.End; group++)
        {
            // The loss is Re(z · Σ witness[k] · step^k).
            var real = Vector256.Create(witness[0]);
            var imaginary = Four.Zero;
            ref var step = ref steps[2 * Block * group];
            for (var power = 1; power < Block; power++)
            {
                Feed(ref real, ref imaginary, Vector256.Create(witness[power]), ref step, power - 1);
            }

            lossesToPhasors[group] += phasors.Real[group] * real - phasors.Imaginary[group] * imaginary;
        }
    }
}
