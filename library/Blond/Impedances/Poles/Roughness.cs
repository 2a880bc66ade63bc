using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The part of an impedance that changes within a band W, which is the part whose wake outlasts 1/W.</summary>
/// <remarks>
/// It is Z − 1.5 B_W + 0.6 B_2W − 0.1 B_3W, where B is the mean over a band around f. That keeps all of the wake at t = 1/W,
/// 7% of it at half that time, and a share that falls as t⁶ before.
/// </remarks>
internal static class Roughness
{
    /// <summary>The rough part in Ω at each row.</summary>
    /// <param name="frequencies">The rows in Hz.</param>
    /// <param name="values">Z in Ω, linear between the rows.</param>
    /// <param name="band">W in Hz.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex[] Of(double[] frequencies, Complex[] values, double band)
    {
        var integral = new RunningIntegral(frequencies, values);
        Complex[] rough = [.. values];
        foreach (var (width, weight) in new[] { (band, 1.5), (2 * band, -0.6), (3 * band, 0.1) })
        {
            var (lowerRow, upperRow) = (0, 0);
            for (var row = 0; row < rough.Length; row++)
            {
                var lower = integral.At(frequencies[row] - width / 2, ref lowerRow);
                var upper = integral.At(frequencies[row] + width / 2, ref upperRow);
                rough[row] -= weight / width * (upper - lower);
            }
        }

        return rough;
    }

    /// <summary>∫Z df from the first row. Beyond an end Z is mirrored through that end's value, which adds no step and no kink.</summary>
    private sealed class RunningIntegral
    {
        private readonly double[] frequencies;
        private readonly Complex[] values;
        private readonly Complex[] atRows;

        public RunningIntegral(double[] frequencies, Complex[] values)
        {
            this.frequencies = frequencies;
            this.values = values;
            atRows = new Complex[values.Length];
            for (var row = 1; row < values.Length; row++)
            {
                atRows[row] = atRows[row - 1] + (frequencies[row] - frequencies[row - 1]) / 2 * (values[row - 1] + values[row]);
            }
        }

        /// <summary>The integral up to a frequency. The search for its segment starts at <paramref name="row"/>, and moves it.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Complex At(double frequency, ref int row)
        {
            var end = Math.Clamp(frequency, frequencies[0], frequencies[^1]);
            var beyond = frequency - end;
            var mirrored = Math.Clamp(end - beyond, frequencies[0], frequencies[^1]);
            while (row + 2 < frequencies.Length && frequencies[row + 1] < mirrored)
            {
                row++;
            }

            while (frequencies[row] > mirrored)
            {
                row--;
            }

            var distance = mirrored - frequencies[row];
            var share = distance / (frequencies[row + 1] - frequencies[row]);
            var within = atRows[row] + distance * (values[row] + share / 2 * (values[row + 1] - values[row]));

            // A table that is narrower than the reach is mirrored once, and stays at its end's value further out.
            var mirroredLength = end - mirrored;
            return within + (beyond + mirroredLength) * (beyond < 0 ? values[0] : values[^1]);
        }
    }
}
