using MathNet.Numerics;

namespace Blond.Validation;

/// <summary>
/// A Gaussian bunch that is short for its bucket stays Gaussian after a step of the voltage, and its length follows from the linear map.
/// It loses the power 2Q²/T ∫Re Z exp(−(2πfσ)²) df.
/// </summary>
internal static class BunchRotation
{
    private const int Harmonic = 9;
    private const double FirstVoltage = 500, LastVoltage = 200e3, FirstLength = 2e-9, Intensity = 1e6;

    private static readonly Resonator Source = new(5.kOhm, 2.GHz, quality: 1);

    public static Case Case { get; } = new(
        "bunch-rotation",
        "A weak Gaussian bunch of 2 ns in the PS meets 400 times the voltage that it is matched to, and is twenty times shorter " +
        "a quarter of a synchrotron period later. The default bins must follow: the power that it loses to a resonator at 2 GHz " +
        "has a closed form at every length, and the profile must be as long as the particles are.",
        Run);

    private static Findings Run(Effort effort)
    {
        var bare = Presets.PsInjection.WithRf(new RfSystem(Harmonic, Curve.Knob("voltage", FirstVoltage)));
        var bunch = new Bunch
        {
            Intensity = Intensity,
            Macroparticles = effort.Pick(200_000, 1_000_000),
            Distribution = Distribution.Gaussian(BunchSize.Rms(FirstLength)),
        };
        var simulation = new Simulation(bare.WithImpedances(Source), bunch);
        var power = simulation.Record(Probe.Power);
        var state = bare.At(0);
        var lengths = Lengths(state);
        simulation.Set("voltage", LastVoltage);
        simulation.Run(lengths.Count - 1);

        var profile = simulation.Profile;
        var profileLength = ProfileShape.Of(profile["dt"], profile["density"]).Rms;
        double[] expected = [.. lengths.Select(length => Power(length, state.RevolutionPeriod))];
        var largestError = expected.Zip(power["power"], (theory, tracked) => Math.Abs(tracked - theory)).Max() / expected.Max();
        return new Findings(
            [
                Check.Relative("shortest length, from the profile", "ps", lengths[^1] / 1.ps, profileLength / 1.ps, share: 0.01),
                Check.Relative("power at the shortest length", "nW", 1e9 * expected[^1], 1e9 * power["power"][^1], share: 0.01),
                new Check("largest error of the power", "% of its peak", Expected: 0, 100 * largestError, Tolerance: 1),
            ],
            Chart.Logarithmic(
                "The power during a bunch rotation",
                new Label("turn"),
                new Label("power", "W"),
                Trace.Line("theory", power["turn"], expected),
                Trace.Points("tracked", power["turn"], power["power"])));
    }

    /// <summary>The rms length in s at each turn, up to the shortest.</summary>
    private static List<double> Lengths(RingState state)
    {
        var drift = Math.Abs(state.SlipFactor) * state.RevolutionPeriod / (state.Beta * state.Momentum);
        var omega = Math.Tau * Harmonic / state.RevolutionPeriod;

        // Two particles span the bunch: one at its rms length, and one at its rms energy.
        (double Time, double Energy)[] axes = [(FirstLength, 0), (0, FirstLength * Math.Sqrt(FirstVoltage * omega / drift))];
        List<double> lengths = [FirstLength];
        while (true)
        {
            foreach (ref var axis in axes.AsSpan())
            {
                axis.Energy -= LastVoltage * omega * axis.Time;
                axis.Time += drift * axis.Energy;
            }

            var length = double.Hypot(axes[0].Time, axes[1].Time);
            if (length > lengths[^1])
            {
                return lengths;
            }

            lengths.Add(length);
        }
    }

    /// <summary>In W, for an rms length and a revolution period in s.</summary>
    private static double Power(double length, double period)
    {
        double Weighted(double frequency) => Source.Impedance(frequency).Real * Math.Exp(-Math.Pow(Math.Tau * frequency * length, 2));
        var charge = Intensity * Si.ElementaryCharge;
        return 2 * charge * charge / period * Integrate.GaussLegendre(Weighted, 0, 1 / length, order: 256);
    }
}
