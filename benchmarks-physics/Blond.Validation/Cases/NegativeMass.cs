namespace Blond.Validation;

/// <summary>
/// Let the particles of a cold coasting beam of current I be displaced by ξ(Δt). The current changes by −Iξ′, an inductance L makes the voltage LIξ″ of that, and the
/// drift turns it into d²ξ/dt² = ηqLIξ″/(β²ET). With n waves around the ring and L = XT/2π, ξ goes as exp(±Γt), where Γ² = −(nω_0)² ηqXI/(2πβ²E).
/// </summary>
internal static class NegativeMass
{
    private const int Waves = 8;
    private const double Intensity = 3e13, GeometryFactor = 4, VacuumImpedance = 376.730313412;

    public static Case Case { get; } = new(
        "negative-mass",
        "A cold coasting beam of 3e13 protons in the PS, with space charge X = −gZ0/(2βγ²) and a ripple of n = 8 waves. Above transition the ripple grows at the rate " +
        "Γ = nω_0 √|ηqXI/(2πβ²E)|, and below it oscillates at that angular frequency. Deposit, derivative and kick on 256 bins lower Γ by (2πn/256)²/6 = 0.64%. " +
        "The seed is made for the exact Γ, which takes about 0.2% more off the fitted growth, so 1% is allowed. " +
        "The particles are evenly spaced, which leaves the shorter waves that the run warns of no seed.",
        Run);

    private static Findings Run(Effort effort)
    {
        const double share = 0.01;
        var (above, rate) = Start(8.GeV, effort);
        var growth = above.Record(Probe.Statistics, every: 10);
        above.RunUntil(1.5 / rate);
        var (times, spreads) = (growth["time"], growth["sigma_dE"]);
        var grown = Analysis.FitGrowthRate(times, spreads);

        var (below, frequency) = Start(3.GeV, effort);
        var particle = below.Record(Probe.Particles(7), every: 10);
        below.RunUntil(3 * Math.Tau / frequency);
        var one = particle.Where("id", particle["id"][1]);
        var swung = Analysis.FitFrequency(one["time"], one["dE"]);

        var step = times.Length / 25;
        return new(
            [
                Check.Relative("growth rate above transition", "1/s", rate, grown.Value, share) with { Uncertainty = grown.Uncertainty },
                Check.Relative("frequency below transition", "Hz", frequency / Math.Tau, swung.Value, share) with { Uncertainty = swung.Uncertainty },
            ],
            Chart.Logarithmic(
                "The negative-mass instability", new("time", "s"), new("rms energy ripple", "eV"),
                Trace.Line("theory", times, times.Select(time => spreads[0] * Math.Exp(rate * time))),
                Trace.Points("tracked", times.Where((_, i) => i % step == 0), spreads.Where((_, i) => i % step == 0))));
    }

    // Shorter waves grow faster still, so the particles are evenly spaced, which leaves those no seed. The energies are those of the growing solution.
    private static (Simulation Simulation, double Rate) Start(double energy, Effort effort)
    {
        const double ripple = 1e-3;
        var ring = Presets.PsInjection.WithRf().WithImpedances(new SpaceCharge(GeometryFactor)) with { Ramp = Ramp.TotalEnergy(energy) };
        var (state, count) = (ring.At(0), effort.Pick(1 << 14, 1 << 18));
        var (period, slip) = (state.RevolutionPeriod, state.SlipFactor / (state.Beta * state.Momentum));
        var (omega, reactance) = (Math.Tau * Waves / period, GeometryFactor * VacuumImpedance / (2 * state.Beta * state.Gamma * state.Gamma));
        var rate = omega * Math.Sqrt(Math.Abs(slip) * reactance * Si.ElementaryCharge * Intensity / period / Math.Tau);

        double[] even = [.. Enumerable.Range(0, count).Select(i => period * (i + 0.5) / count)], shifts = [.. even.Select(time => ripple / omega * Math.Sin(omega * time))];
        var particles = Distribution.Particles(even.Zip(shifts, (time, shift) => time + shift), shifts.Select(shift => rate * shift / slip));
        return (new(ring, new Bunch { Intensity = Intensity, Distribution = particles }, new() { Periodic = true, Grid = Grid.Uniform(0, period, 256) }), rate);
    }
}
