using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace Blond.Validation;

/// <summary>
/// A ripple exp(jωΔt + jνn) on a coasting beam with a Gaussian spread obeys 1 = j qIZ W(z)/(ωDσ_E²), where n is the turn, D = dΔt/dΔE
/// and z = −ν/(ωDσ_E). At the threshold z is real, and W = 1 − z∫exp((x² − z²)/2)dx + j√(π/2) z exp(−z²/2), with the integral from 0 to z.
/// </summary>
internal static class MicrowaveThreshold
{
    private const int Waves = 220;
    private const double EnergySpread = 5e6;

    private static readonly Ring Bare = Presets.PsInjection.WithRf() with { Ramp = Ramp.TotalEnergy(8.GeV) };
    private static readonly RingState State = Bare.At(0);
    private static readonly Resonator Mode = new(1.MOhm, Waves / State.RevolutionPeriod, quality: 2000);

    public static Case Case { get; } = new(
        "microwave-threshold",
        "A coasting beam of 8 GeV in the PS, with a Gaussian energy spread, and a table of one narrow mode on the 220th harmonic. " +
        "A small ripple must die out 10% below the threshold of the dispersion relation, and grow 10% above it. " +
        "The tracked threshold lies where the line through those two rates is zero. " +
        "The smooth beam drives nothing, so the default bins must find the mode by its margin.",
        Run);

    /// <summary>The spread of the ripple's phase advance per turn, in rad.</summary>
    private static double PhaseSpread =>
        Math.Tau * Waves * State.SlipFactor / (State.Beta * State.Momentum) * EnergySpread;

    private static Findings Run(Effort effort)
    {
        var threshold = Threshold();
        var below = Track(0.9 * threshold, effort);
        var above = Track(1.1 * threshold, effort);
        var tracked = threshold * (0.9 + 0.2 * below.Rate / (below.Rate - above.Rate));

        // The bins may weaken the mode by 1%, and the rate is not quite linear in the intensity.
        return new Findings(
            [Check.Relative("threshold", "1e12 protons", threshold / 1e12, tracked / 1e12, share: 0.02)],
            Chart.Logarithmic(
                "A ripple on either side of the microwave threshold",
                new Label("turn"),
                new Label("ripple"),
                Trace.Line("10% below", below.Turns, below.Ripples),
                Trace.Line("10% above", above.Turns, above.Ripples)));
    }

    /// <summary>In protons.</summary>
    private static double Threshold()
    {
        Complex Response(double z)
        {
            var dawson = Integrate.GaussLegendre(x => Math.Exp((x * x - z * z) / 2), 0, z, order: 32);
            var landau = new Complex(1 - z * dawson, Math.Sqrt(Math.PI / 2) * z * Math.Exp(-z * z / 2));
            return Mode.Impedance((Waves - z * PhaseSpread / Math.Tau) / State.RevolutionPeriod) * landau;
        }

        var root = Bisection.FindRoot(z => Response(z).Real, -2, -0.5, accuracy: 1e-6);
        var current = -PhaseSpread * EnergySpread / Response(root).Imaginary;
        return current * State.RevolutionPeriod / Si.ElementaryCharge;
    }

    /// <summary>The ripple's depth turn after turn, and its growth rate per turn once the other roots have died out.</summary>
    private static (double[] Turns, double[] Ripples, double Rate) Track(double intensity, Effort effort)
    {
        // The rows are close on the peak, and spread out towards half and twice its frequency.
        var octaves = Generate.LinearSpaced(801, -8, 8).Select(x => Math.Sinh(x) / Math.Sinh(8));
        double[] frequencies = [.. octaves.Select(octave => Mode.Frequency * Math.Pow(2, octave))];
        var impedances = Array.ConvertAll(frequencies, Mode.Impedance);
        var table = new ImpedanceTable(frequencies, impedances.Select(z => z.Real), impedances.Select(z => z.Imaginary));
        var beam = new Bunch { Intensity = intensity, Distribution = RippledBeam(effort) };
        var simulation = new Simulation(Bare.WithImpedances(table), beam);
        var ripple = simulation.Record(Probe.Of(running => new { depth = running.Measure(Probe.Spectrum)["amplitude"][Waves] }), every: 25);
        simulation.Run(1200);

        var (turns, depths) = (ripple["turn"], ripple["depth"]);
        var firstFitted = turns.Length / 2;
        return (turns, depths, Analysis.GrowthRate(turns[firstFitted..], depths[firstFitted..]));
    }

    /// <summary>Rings of evenly spaced particles, one for each quantile of the energy. They have no noise, and one ripple.</summary>
    private static Distribution RippledBeam(Effort effort)
    {
        const int inRing = 509;
        const double depth = 1e-4, goldenRatio = 1.618033988749895;
        var rings = effort.Pick(400, 2000);
        var omega = Math.Tau * Waves / State.RevolutionPeriod;
        var slipPerEnergy = PhaseSpread / (omega * EnergySpread);

        // Each ring is as long as its own revolution period, or it would have a gap that ripples the beam too.
        var particles =
            from ring in Enumerable.Range(0, rings)
            let energy = Normal.InvCDF(0, EnergySpread, (ring + 0.5) / rings)
            from place in Enumerable.Range(0, inRing)
            let time = (State.RevolutionPeriod + slipPerEnergy * energy) * (place + ring * goldenRatio % 1) / inRing
            select (Time: time + depth / omega * Math.Sin(omega * time), Energy: energy);
        var all = particles.ToArray();
        return Distribution.Particles(all.Select(particle => particle.Time), all.Select(particle => particle.Energy));
    }
}
