using static Blond.Tests.Solvers.SolverCases;

namespace Blond.Tests.Solvers;

/// <summary>Faults that give plausible numbers. The expected values are closed forms or direct sums, without bins.</summary>
public class SolverTrapTests
{
    private static readonly Grid TenPicoseconds = Grid.Uniform(0, 2.56e-9, 256);

    [Theory]
    [InlineData("phasor")]
    [InlineData("semi-analytic")]
    [InlineData("time")]
    [InlineData("music")]
    [InlineData("table")]
    public void A_charge_sees_half_of_its_own_wake(string solver)
    {
        var mode = new Resonator(10e3, 100e6, 50);
        double[] times = [.. Enumerable.Range(0, 301).Select(i => i * 1e-11)];
        IImpedance source = solver == "table" ? new WakeTable(times, times.Select(time => time == 0 ? 1.256637e11 : mode.Wake(time))) : mode with { Solver = Named(solver) };
        var kicks = Frozen(FrozenRing(1e-5, source), TenPicoseconds, At(1e11, 0.503e-9), At(1, 1.503e-9)).Kicks();
        Close.Relative(-1006.68, kicks[0], 1e-3);
        Close.Relative(-1606.91, kicks[1], 1e-3);
    }

    [Theory]
    [InlineData("phasor")]
    [InlineData("semi-analytic")]
    [InlineData("time")]
    [InlineData("frequency")]
    [InlineData("music")]
    public void Earlier_turns_lie_where_they_were_while_the_period_changes(string solver)
    {
        // Passages at 0, 1000 and 1999 ns. Halfway round, one of the two arcs between them has half of the next energy step.
        var station = new Station { Impedances = [new Resonator(100e3, 100e6, 1000) { Solver = Named(solver, turns: 2) }] };
        Ring[] rings = [FrozenRing([1001e-9, 1000e-9, 999e-9], [station]), FrozenRing([1001.25e-9, 1000.25e-9, 999.25e-9, 998.25e-9], [new(), station])];
        foreach (var ring in rings)
        {
            var simulation = Frozen(ring, TenPicoseconds, At(1e12, 0.5e-9));
            simulation.Run(2);
            Close.Relative(-15332.9, simulation.Kicks()[0], 1e-3);
        }
    }

    [Fact]
    public void Coherent_radiation_gives_energy_to_the_head()
    {
        const double sigma = 3e-12, centre = 50e-12;
        var ring = FrozenRing([1e-6], [new() { Impedances = [new CoherentRadiation(10)] }], charge: -1);
        var kicks = Frozen(ring, Grid.Uniform(0, 2 * centre, 512), At(1e9, Quantiles(centre, sigma, 50_000)), At(0, centre - 2 * sigma, centre, centre + 2 * sigma)).Kicks();
        Close.ToPeak([40362, -124915, -29336], kicks[^3..], 0.01);
    }

    [Fact]
    public void A_cavity_that_the_beam_drives_is_full_at_the_first_turn()
    {
        const int harmonic = 40;
        const double sigma = 20e-12;
        var ring = new Ring
        {
            Species = Species.Positron,
            Circumference = harmonic * Constants.SpeedOfLight / 500e6,
            Ramp = Ramp.Momentum(30e9),
            Optics = new(1e-3),
            Stations = [new() { Rf = [new(harmonic, 3e6)], Impedances = [new Resonator(1e6, 1.5001e9, 20_000)] }],
        };
        var bunch = new Bunch { Intensity = 0.4e-9 / ElementaryCharge, Macroparticles = 2000, Distribution = Distribution.Gaussian(BunchSize.Rms(sigma)) };
        var simulation = new Simulation(ring, bunch.Train(harmonic, 1));
        var (voltage, density) = (simulation.InducedVoltage["voltage"], simulation.Profile["density"]);
        var form = Math.Exp(-Math.Pow(Math.Tau * 1.5e9 * sigma, 2) / 2);

        // The crest lies far from the bunches, on the coarse bins of the strays, so the amplitude is taken over a whole bucket.
        var everywhere = simulation.View.Voltage(0);
        var wave = Enumerable.Range(0, 2000).Select(step => Complex.FromPolarCoordinates(1, Math.Tau * 1.5e-3 * step) * everywhere.At(step * 1e-12));
        Close.Relative(140453 * form, Complex.Abs(wave.Aggregate(Complex.Add)) / 1000, 5e-3);
        Close.Relative(-49318 * form * form, voltage.Zip(density, (v, weight) => v * weight).Sum() / density.Sum(), 5e-3);
    }
}
