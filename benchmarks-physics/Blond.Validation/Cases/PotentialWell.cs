using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace Blond.Validation;

internal static class PotentialWell
{
    private const int Harmonic = 35640;
    private const double Voltage = 6e6, Reactance = 0.28, Emittance = 0.5;

    private static readonly Ring Ring = Presets.LhcInjection.WithRf(new RfSystem(Harmonic, Voltage)).WithImpedances(new ConstantZOverN(Reactance));

    public static Case Case { get; } = new(
        "potential-well",
        "A bunch of 0.5 eV s with a parabolic line density, in the LHC at injection with Im Z/n = 0.28 Ω. For this shape the induced voltage is proportional to the RF's " +
        "(Hofmann and Pedersen), which gives the length in closed form. The bunch must be matched at that length, and stay there. " +
        "A warning is expected, since the voltage jumps at the ends of such a bunch.",
        Run);

    private static Findings Run(Effort effort)
    {
        const double intensity = 6e11;
        Simulation Start(double particles) => new(
            Ring,
            new Bunch { Intensity = particles, Macroparticles = effort.Pick(200_000, 2_000_000), Distribution = Distribution.Binomial(0.5, BunchSize.Emittance(Emittance)) },
            new() { Grid = Grid.PerBucket(128) });
        var simulation = Start(intensity);
        var statistics = simulation.Record(Probe.Statistics, every: 10);
        simulation.Run(effort.Pick(1500, 5000));

        // The bins round off the jump of the voltage at the bunch's ends. The lengthening itself is eleven times the tolerance.
        const double share = 0.005;
        var (lengths, expected) = (statistics["sigma_dt"], RmsLength(intensity) / 1.ps);
        var intensities = Generate.LinearSpaced(31, 0, intensity);
        return new(
            [
                Check.Relative("rms length as matched", "ps", expected, lengths[0] / 1.ps, share),
                Check.Relative("rms length, mean of the run", "ps", expected, lengths.Average() / 1.ps, share),
                new("largest change of the length", "%", 0, 100 * lengths.Max(length => Math.Abs(length / lengths[0] - 1)), 100 * share),
            ],
            Chart.Compare(
                "Potential-well lengthening", new("intensity"), new("rms length", "s"), Trace.Line("theory", intensities, intensities.Select(RmsLength)),
                Trace.Points("matched", [0, intensity / 2], [.. new[] { 0, intensity / 2 }.Select(particles => Start(particles).Measure(Probe.Statistics)["sigma_dt"][0])]),
                Trace.Points("tracked", [intensity], [lengths.Average()])));
    }

    // The line density is cos φ − cos φ̂. Its voltage takes the share g/D off the focusing, so the emittance is the bare one times √(1 − g/D).
    private static double RmsLength(double intensity)
    {
        var state = Ring.At(0);
        var omega = Math.Tau * Harmonic / state.RevolutionPeriod;
        var (kinetic, depth) = (state.SlipFactor / (2 * state.Beta * state.Momentum), Voltage / (Math.Tau * Harmonic));
        static double Over(double end, Func<double, double, double> function) => Integrate.GaussLegendre(
            angle => end * Math.Cos(angle) * function(end * Math.Sin(angle), Math.Cos(end * Math.Sin(angle)) - Math.Cos(end)), -Math.PI / 2, Math.PI / 2, 32);
        double Area(double end)
        {
            var defocusing = Si.ElementaryCharge * intensity * Reactance / Math.Tau / (depth * Over(end, (_, line) => line) / omega);
            return 2 / omega * Over(end, (_, line) => Math.Sqrt(Math.Max(0, depth * line * (1 - defocusing) / kinetic)));
        }

        var found = Bisection.FindRoot(end => Area(end) - Emittance, 0.1, 3, accuracy: 1e-10);
        return Math.Sqrt(Over(found, (phase, line) => phase * phase * line) / Over(found, (_, line) => line)) / omega;
    }
}
