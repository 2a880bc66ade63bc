using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>A table less some of its poles.</summary>
/// <remarks>
/// The table is straight between its rows and a pole is not, so their difference ripples from row to row near a resonance.
/// That ripple makes the steady state the table's own, but holds only for the very frequencies at which it was read.
/// </remarks>
internal sealed class Remainder(ImpedanceTable table, ResonantMode[] poles)
{
    public int PoleCount => poles.Length;

    /// <summary>The difference at the rows, to be interpolated like a table. It has no ripple.</summary>
    private ImpedanceTable AtRows
    {
        get
        {
            if (field is null)
            {
                Complex[] values = [.. table.Frequencies.Select(At)];
                field = new ImpedanceTable(table.Frequencies, values.Select(value => value.Real), values.Select(value => value.Imaginary));
            }

            return field;
        }
    }

    /// <summary>Z in Ω, with the ripple, at a frequency in Hz.</summary>
    public Complex At(double frequency) => table.Impedance(frequency) - OfPoles(frequency);

    /// <summary>Adds Z in Ω, with the ripple, at the multiples of <paramref name="step"/> in Hz.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddExact(double step, Span<Complex> spectrum)
    {
        table.AddSamples(step, spectrum);
        for (var k = 0; poles.Length > 0 && k < spectrum.Length; k++)
        {
            spectrum[k] -= OfPoles(k * step);
        }
    }

    /// <summary>Adds Z in Ω, without the ripple, at the multiples of <paramref name="step"/> in Hz.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddSmooth(double step, Span<Complex> spectrum)
    {
        AtRows.AddSamples(step, spectrum);
        var (first, last) = (table.Frequencies[0], table.Frequencies[^1]);
        for (var k = 0; k < spectrum.Length; k++)
        {
            var frequency = k * step;
            if (frequency < first || frequency > last)
            {
                spectrum[k] += At(frequency) - AtRows.Impedance(frequency);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex OfPoles(double frequency)
    {
        var sum = Complex.Zero;
        foreach (var pole in poles)
        {
            sum += pole.Impedance(frequency);
        }

        return sum;
    }
}
