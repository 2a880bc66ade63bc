namespace Blond.Validation;

/// <summary>The two dipole modes of equal bunches that run against each other in a ring with mirror symmetry.</summary>
internal static class TwoBeamGrowth
{
    private const double Intensity = 5e11;

    private static readonly Resonator Mode = new(2.MOhm, 700.019.MHz, quality: 1e5);

    public static Case Case { get; } = new(
        "two-beams",
        "Positrons and electrons at 20 GeV, a bunch of 5e11 and 5 ps each, pass two cavities at x and 1 − x of the turn. Each cavity has a mode " +
        "of 2 MΩ and Q = 1e5 on an upper synchrotron sideband. The bunches can move together or opposed, and the sum over the sidebands " +
        "gives each motion its growth rate, with a factor 1 ± P cos(2πm d/T) for the mode's parity P and the delay d between the beams.",
        effort =>
        {
            (IEnumerable<Check> Checks, Figure Figure)[] runs =
            [
                Track(position: 0.25, parity: 1, together: 0.00, opposed: 25.36, effort),
                Track(position: 0.13, parity: 1, together: 8.76, opposed: 16.59, effort),
                Track(position: 0.13, parity: -1, together: 16.59, opposed: 8.76, effort),
            ];
            return new Findings([.. runs.SelectMany(run => run.Checks)], [.. runs.Select(run => run.Figure)]);
        });

    private static (IEnumerable<Check> Checks, Figure Figure) Track(double position, int parity, double together, double opposed, Effort effort)
    {
        var cavity = new Station { Rf = [new RfSystem(4000, 20.MV)], Impedances = [Mode with { Parity = parity }] };
        var ring = new Ring
        {
            Species = Species.Positron,
            Circumference = 3000,
            Ramp = Ramp.TotalEnergy(20.GeV),
            Optics = new Optics(alpha0: 1e-3),
            Stations = [new Station(), cavity with { Position = position }, cavity with { Position = 1 - position }],
        };
        var bunch = new Bunch
        {
            Intensity = Intensity,
            Macroparticles = effort.Pick(500, 50_000),
            Distribution = Distribution.Gaussian(BunchSize.Rms(5.ps)),
        };

        // An offset of one bunch starts both motions.
        var beams = new TwoBeams(ring, [bunch with { PhaseOffset = 1.deg }], [bunch]);
        var first = beams.First.Record(Probe.Statistics, from: 100);
        var second = beams.Second.Record(Probe.Statistics, from: 100);
        beams.Run(4000);

        var setup = Invariant($"x = {position}, {(parity > 0 ? "even" : "odd")} mode");
        List<Check> checks = [];
        List<Trace> traces = [];
        foreach (var (motion, sign, expected) in new[] { ("together", 1, together), ("opposed", -1, opposed) })
        {
            double[] energies = [.. first["mean_dE"].Zip(second["mean_dE"], (one, other) => (one + sign * other) / 2.MeV)];
            var fit = Analysis.FitGrowthRate(first["time"], energies);
            checks.Add(new Check($"{setup}: growth rate, {motion}", "1/s", expected, fit.Value, Tolerance: 0.5)
            {
                Uncertainty = fit.Uncertainty,
                Theory = Rate(ring, position, sign * parity),
            });

            var envelope = Analysis.Envelope(first["time"], energies);
            var (times, amplitudes) = (envelope["time"], envelope["amplitude"]);
            traces.Add(Trace.Line($"{motion}, theory", times, times.Select(time => amplitudes[0] * Math.Exp(expected * (time - times[0])))));
            traces.Add(Trace.Points($"{motion}, tracked", times, amplitudes));
        }

        return (checks, Chart.Logarithmic($"The two motions for {setup}", new("time", "s"), new("amplitude", "MeV"), traces));
    }

    /// <summary>K/(2ω_s T) Σ ω Re Z(ω) [1 + coupling · cos(2πm d/T)] in 1/s, over both cavities and the sidebands ω = mω_0 + ω_s.</summary>
    private static double Rate(Ring ring, double position, int coupling)
    {
        const int harmonics = 20_000;
        var design = ring.At(0);
        var period = design.RevolutionPeriod;
        var synchrotron = Bucket.Of(ring).SynchrotronFrequency;
        var strength = design.SlipFactor * Constants.ElementaryCharge * Intensity / (design.Beta * design.Momentum * period);
        var sum = 0.0;
        for (var m = -harmonics; m <= harmonics; m++)
        {
            var frequency = m / period + synchrotron;
            sum += 2 * frequency * Mode.Impedance(frequency).Real * (1 + coupling * Math.Cos(Math.Tau * m * (1 - 2 * position)));
        }

        return strength * sum / (2 * synchrotron * period);
    }
}
