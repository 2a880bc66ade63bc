using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Blond.Validation;

/// <summary>
/// With x the delay in natural lengths, a resistance gives λ ∝ exp(−x²/2 − S ∫λ dx), integrated up to x. Then u = exp(S ∫λ dx) has a Gaussian derivative,
/// and rises from 1 to e^S: so λ = u′/(Su), with u = 1 + (e^S − 1)Φ(x).
/// </summary>
internal static class Haissinski
{
    private const int Harmonic = 8000;
    private const double Voltage = 100e6, Resistance = 2000, Strength = 3;

    public static Case Case { get; } = new(
        "haissinski",
        "Electrons at 20 GeV with radiation and a pure resistance, for which Haïssinski's equation has a closed solution. Its strength is S = eNR/(σ²|dV/dΔt|) = 3. " +
        "The matched bunch must have that profile at once, and a bunch that starts as the natural Gaussian must relax to it.",
        Run);

    private static Findings Run(Effort effort)
    {
        var bare = new Ring
        {
            Species = Species.Electron,
            Circumference = 5000,
            Ramp = Ramp.TotalEnergy(20.GeV),
            Optics = new(5e-5),
            Radiation = Radiation.Isomagnetic(500),
            Stations = [new Station { Rf = [new RfSystem(Harmonic, Voltage)] }],
        };
        var (natural, bucket) = (Equilibrium.Of(bare), Bucket.Of(bare));
        var (sigma, slope) = (natural.SigmaT, Voltage * Math.Tau * Harmonic / bare.At(0).RevolutionPeriod * Math.Abs(Math.Cos(bucket.SynchronousPhase)));
        var ring = bare.WithImpedances(new Resistor());
        var bunch = new Bunch { Intensity = Strength * sigma * sigma * slope / (Si.ElementaryCharge * Resistance), Macroparticles = effort.Pick(50_000, 500_000), Distribution = Distribution.Haissinski };
        var options = new SimulationOptions { Grid = Grid.Uniform(bucket.Center - 8 * sigma, bucket.Center + 8 * sigma, 160) };
        var matched = new Simulation(ring, bunch, options).Measure(Probe.Statistics);

        var simulation = new Simulation(ring, bunch with { Distribution = Distribution.BiGaussian(sigma, natural.SigmaE) }, options);
        var (settled, end) = ((long)(4 * natural.DampingTurns), (long)(10 * natural.DampingTurns));
        var (statistics, profiles) = (simulation.Record(Probe.Statistics, every: 7, from: settled), simulation.Record(Probe.Profile, every: 31, from: settled));
        simulation.Run(end);

        static double Line(double x) => (Math.Exp(Strength) - 1) * Normal.PDF(0, 1, x) / (Strength * (1 + (Math.Exp(Strength) - 1) * Normal.CDF(0, 1, x)));
        var mean = Integrate.GaussLegendre(x => x * Line(x), -8, 8, 128);
        var length = Math.Sqrt(Integrate.GaussLegendre(x => (x - mean) * (x - mean) * Line(x), -8, 8, 128));
        var tracked = profiles["dt"].Zip(profiles["density"]).GroupBy(bin => bin.First, (time, bins) => (X: (time - bucket.Center) / sigma, Line: sigma * bins.Average(bin => bin.Second)))
            .Where(bin => Math.Abs(bin.X) < 4.5).ToArray();
        double[] places = [.. tracked.Select(bin => bin.X)];

        // Kicks once a turn and the sine's curvature each add about 0.2% to the length, and the sample 0.13% of noise.
        const double allowed = 0.01;
        var noise = Math.Sqrt(natural.DampingTurns / (2.0 * bunch.Macroparticles * (end - settled)));
        return new(
            [
                new("shift as matched", "σ", mean, (matched["mean_dt"][0] - bucket.Center) / sigma, allowed),
                new("length as matched", "σ", length, matched["sigma_dt"][0] / sigma, allowed),
                new("shift after relaxing", "σ", mean, (statistics["mean_dt"].Average() - bucket.Center) / sigma, allowed),
                new("length after relaxing", "σ", length, statistics["sigma_dt"].Average() / sigma, allowed) { Uncertainty = noise },
                new("energy spread after relaxing", "σ_E", 1, statistics["sigma_dE"].Average() / natural.SigmaE, allowed) { Uncertainty = noise },
                new("largest error of the profile", "% of its peak", 0, 100 * tracked.Max(bin => Math.Abs(bin.Line - Line(bin.X))) / places.Max(Line), 2),
            ],
            Chart.Compare(
                "The profile with a resistance", new("delay in natural lengths"), new("line density"),
                Trace.Line("Haïssinski", places, places.Select(Line)), Trace.Points("tracked", places, tracked.Select(bin => bin.Line)),
                Trace.Line("without impedance", places, places.Select(x => Normal.PDF(0, 1, x)))));
    }

    private sealed record Resistor : IImpedance
    {
        public Complex Impedance(double frequency) => Resistance;
    }
}
