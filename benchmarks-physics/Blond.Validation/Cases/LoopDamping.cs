using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Blond.Validation;

/// <summary>The poles are those of a rigid bunch, so the tracked one is short: 0.03 rad rms, which lowers its synchrotron frequency by 0.02%.</summary>
internal static class LoopDamping
{
    private const double Tolerance = 0.01;

    public static Case Case { get; } = new(
        "loop-damping",
        "A short bunch with a small injection error, under beam loops: in the SPS with a weak phase loop, then with a delay that makes it unstable, and in the LHC with its phase and synchro loops. " +
        "The beam phase must decay and ring as the slowest poles of the closed loop say. Without a delay, a phase loop alone damps at the rate −ln(1 − gT)/2T.",
        Run);

    private static Findings Run(Effort effort)
    {
        const double gain = 300;
        var (period, particles) = (Presets.SpsInjection.At(0).RevolutionPeriod, effort.Pick(2000, 100_000));
        var weak = Track("weak phase loop", Presets.SpsInjection with { Loops = [new PhaseLoop(gain)] }, particles, order: 2, from: 0, turns: 700, stride: 15);
        var late = Track("delayed by 25 turns", Presets.SpsInjection with { Loops = [new PhaseLoop(gain) { Delay = 25 }] }, particles, order: 2, from: 100, turns: 500, stride: 15);
        var lhc = Track("LHC loops", Presets.LhcInjection with { Loops = Presets.LhcLoops }, particles, order: 3, from: 50, turns: 700, stride: 100);
        return new(
            [weak.Checks[0] with { Theory = -Math.Log(1 - gain * period) / (2 * period) }, .. weak.Checks[1..], .. late.Checks, .. lhc.Checks], weak.Figure, late.Figure, lhc.Figure);
    }

    /// <summary>Compares the slowest poles, of which the first two ring and a third is real. The faster ones have died away by the first turn that is fitted.</summary>
    private static (Check[] Checks, Figure Figure) Track(string name, Ring ring, int particles, int order, int from, int turns, int stride)
    {
        var (period, height) = (ring.At(0).RevolutionPeriod, Bucket.Of(ring).Height);
        var length = 0.03 * period / (Math.Tau * ring.Stations[0].Rf[0].Harmonic);
        var bunch = new Bunch { Intensity = 0, Macroparticles = particles, EnergyOffset = 0.01 * height, Distribution = Distribution.Gaussian(BunchSize.Rms(length)) };
        var simulation = new Simulation(ring, bunch);
        var record = simulation.Record(Probe.Loops, from: from);
        simulation.Run(turns);

        var (poles, times, phases) = (LoopPoles.Of(ring), record["time"], record["beam_phase"]);
        var (rates, frequencies) = (poles["damping_rate"], poles["frequency"]);
        Complex[] measured = [.. Roots(phases, order, stride).Select(root => Complex.Log(root) / (stride * period)).OrderByDescending(exponent => exponent.Imaginary)];
        Check[] real = order == 2 ? [] : [Check.Relative($"{name}: rate of the real pole", "1/s", rates[2], -measured[1].Real, Tolerance)];
        return (
            [
                Check.Relative($"{name}: damping rate", "1/s", rates[0], -measured[0].Real, Tolerance),
                Check.Relative($"{name}: frequency", "Hz", frequencies[0], measured[0].Imaginary / Math.Tau, Tolerance / 5),
                .. real,
            ],
            Chart.Compare(
                $"The beam phase, {name}", new("time", "s"), new("beam phase", "rad"),
                Trace.Line("the poles, with fitted amplitudes", times, times.Select(SumOfModes(times, phases, rates[..order], frequencies))), Trace.Line("tracked", times, phases)));
    }

    /// <summary>Prony's method: the factors by which the modes of a signal change in a stride, from the recurrence that fits it best.</summary>
    private static Complex[] Roots(double[] signal, int order, int stride)
    {
        var earlier = Matrix<double>.Build.Dense(signal.Length - order * stride, order, (row, lag) => -signal[row + lag * stride]);
        return new Polynomial([.. earlier.QR().Solve(CreateVector.Dense(signal[(order * stride)..])), 1]).Roots();
    }

    private static Func<double, double> SumOfModes(double[] times, double[] signal, double[] rates, double[] frequencies) => Fit.LinearCombinationFunc(times, signal,
        [.. rates.Select(Func<double, double> (rate, i) => time => Math.Exp(-rate * time) * (frequencies[i] < 0 ? double.SinPi(2 * frequencies[i] * time) : double.CosPi(2 * frequencies[i] * time)))]);
}
