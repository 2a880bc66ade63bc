using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>
/// Resonators without bins, by the MuSiC algorithm of Migliorati and Palumbo:
/// the phasors are carried from particle to particle, in order of arrival.
/// </summary>
internal sealed class MusicSolver(IEnumerable<Resonator> resonators)
{
    private readonly ResonantMode[] modes = [.. resonators.SelectMany(resonator => resonator.Modes)];
    private readonly ArrivalOrder order = new();

    // Each mode's voltage lost, in V, and the Δt in s of the last passage at which it holds.
    private Complex[]? phasors;
    private double phasorTime;

    /// <summary>Takes over the history that a binned solver of the same resonators has.</summary>
    public void StartFrom(PhasorSolver solver) => (phasors, phasorTime) = solver.History;

    public void Keep(StateStream state)
    {
        state.Keep(ref phasorTime);
        phasors ??= new Complex[modes.Length];
        state.Keep<Complex>(phasors);
    }

    /// <summary>Writes each particle's V_ind in V, and remembers the passage. Lost particles get zero.</summary>
    /// <param name="times">Δt in s.</param>
    /// <param name="charges">In C.</param>
    /// <param name="sincePrevious">The time in s since the design particle last passed.</param>
    /// <param name="voltages">The result.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pass(ReadOnlySpan<double> times, ReadOnlySpan<double> charges, double sincePrevious, Span<double> voltages)
    {
        var live = order.Sort(times);
        voltages.Clear();
        phasorTime -= sincePrevious;
        if (live.IsEmpty)
        {
            return;
        }

        var span = live[^1].Time - live[0].Time;
        if (span > sincePrevious)
        {
            throw new InputException(
                $"The beam spans {Format.Quantity(span, "s")}, more than the turn of {Format.Quantity(sincePrevious, "s")}, " +
                "so Solver.Music cannot put it in order. Use the default solver.");
        }

        phasors ??= new Complex[modes.Length];
        for (var m = 0; m < modes.Length; m++)
        {
            var (amplitude, rate) = modes[m];
            var phasor = phasors[m];
            var previousTime = phasorTime;
            foreach (var (time, index) in live)
            {
                // The history of a binned solver holds at the end of its window, which may lie a little after the next turn's head.
                // A mode that dies within that time must not be grown back.
                var elapsed = time - previousTime;
                var hasDied = phasor == 0 || rate.Real * elapsed is < -100 or > 2;
                phasor = hasDied ? 0 : phasor * Exp(rate * elapsed);

                // A charge sees half of its own wake.
                voltages[index] -= phasor.Real + amplitude.Real * charges[index] / 2;
                phasor += amplitude * charges[index];
                previousTime = time;
            }

            phasors[m] = phasor;
        }

        phasorTime = live[^1].Time;
    }

    // Neighbours in a bunch are so close that a few terms of the series are exact to rounding.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex Exp(Complex z)
    {
        if (Math.Abs(z.Real) + Math.Abs(z.Imaginary) > 4e-3)
        {
            return Complex.Exp(z);
        }

        var square = z * z;
        return 1 + (z + square * (0.5 + z * (1.0 / 6) + square * (1.0 / 24 + z * (1.0 / 120))));
    }
}
