namespace Blond.Validation;

internal static class AdiabaticDamping
{
    public static Case Case { get; } = new(
        "adiabatic-damping",
        "A short bunch in the PS Booster, accelerated from 160 MeV to 1.4 GeV in 0.1 s by 24 kV. Its area is an adiabatic invariant, so σ_t goes as " +
        "(|η| T²/(β² E cos φ_s))^¼, and σ_E as the inverse.",
        Run);

    private static Findings Run(Effort effort)
    {
        var (duration, voltage, low, high) = (0.1, 24.kV, Presets.PsbInjection.At(0).Momentum, 2.142.GeV);
        var ring = Presets.PsbInjection.WithRf(new RfSystem(1, voltage, Math.PI)) with
        {
            Ramp = Ramp.Momentum(Curve.Of(time => double.Lerp(low, high, Math.Pow(double.SinPi(Math.Clamp(time / duration, 0, 1) / 2), 2)))),
        };
        var bunch = new Bunch { Intensity = 0, Macroparticles = effort.Pick(4096, 100_000), Distribution = Distribution.Gaussian(BunchSize.Rms(8.ns)) };
        var simulation = new Simulation(ring, bunch);
        var statistics = simulation.Record(Probe.Statistics, every: 4000);
        simulation.RunUntil(duration);

        // The ramp needs C dp/dt a turn, with p in eV/c.
        double Length(RingState state)
        {
            var gain = ring.Circumference / 299792458 * (high - low) * Math.PI / (2 * duration) * double.SinPi(state.Time / duration);
            return Math.Pow(Math.Abs(state.SlipFactor) * Math.Pow(state.RevolutionPeriod, 2) / (state.Beta * state.Momentum * Math.Sqrt(1 - Math.Pow(gain / voltage, 2))), 0.25);
        }

        double[] Relative(double[] values) => [.. values.Select(value => value / values[0])];
        var theory = Relative([.. statistics["turn"].Select(turn => Length(ring.At((long)turn)))]);
        double[] times = statistics["time"], lengths = Relative(statistics["sigma_dt"]), spreads = Relative(statistics["sigma_dE"]);

        // The sine's curvature changes the length by about 0.05%, and the sample's own mismatch beats by as much.
        const double share = 0.003;
        var middle = times.Length / 2;
        return new(
            [
                Check.Relative("length half-way, over the first", "", theory[middle], lengths[middle], share),
                Check.Relative("length at the top, over the first", "", theory[^1], lengths[^1], share),
                Check.Relative("energy spread at the top, over the first", "", 1 / theory[^1], spreads[^1], share),
                Check.Relative("emittance at the top, over the first", "", 1, Relative(statistics["emittance_rms"])[^1], 0.001),
            ],
            Chart.Compare(
                "Adiabatic damping", new("time", "s"), new("size over the first"),
                Trace.Line("σ_t, theory", times, theory), Trace.Points("σ_t, tracked", times, lengths),
                Trace.Line("σ_E, theory", times, theory.Select(value => 1 / value)), Trace.Points("σ_E, tracked", times, spreads)));
    }
}
