namespace Blond.Tests;

public class ScatteringKickTests
{
    private static readonly Ring Protons = Lattices.Protons(coulombLog: 1e5);

    private static readonly Bunch Hot = Lattices.ProtonBunch(20_000, sigmaE: 4.MeV) with { Transverse = Transverse.Normalized(0.05.um, 0.05.um) };

    /// <summary>The particles of two runs differ by the kicks alone after one turn.</summary>
    [Theory]
    [InlineData("alone")]
    [InlineData("beside a twin")]
    [InlineData("outside the grid")]
    [InlineData("on coarse bins")]
    [InlineData("across the end of the turn")]
    public void The_kicks_follow_the_density_of_their_own_bunch(string place)
    {
        var bunch = Lattices.ProtonBunch(100_000) with { Distribution = Distribution.BiGaussian(1.5.ns, 1.MeV) };
        Bunch[] bunches = place == "beside a twin" ? [bunch, bunch with { PhaseOffset = 0.1 }] : [bunch];
        var options = new SimulationOptions
        {
            Periodic = place == "across the end of the turn",
            Grid = place switch { "outside the grid" => Grid.Uniform(0, 20.ns, 200), "on coarse bins" => Grid.PerBucket(32), _ => null },
        };
        var calm = new Simulation(Protons with { Scattering = null }, bunches, options);
        var times = calm.Beam.DeltaT;
        var scattered = new Simulation(Protons, bunches, options).After(1);
        var kicks = scattered.Beam.DeltaE.Zip(calm.After(1).Beam.DeltaE, (after, without) => after - without).ToArray();

        // A Gaussian has w = √2 exp(−x²/2σ²). In a periodic ring, a particle that starts before the turn passes twice.
        var row = Scattering.Of(Protons, bunch);
        var period = Protons.At(0).RevolutionPeriod;
        double Offset(int particle) => Math.IEEERemainder(times[particle], period) / 1.5.ns;
        double Variance(int particle) => 4 * row["rate_z", 0] * period * 1.MeV * 1.MeV * Math.Sqrt(2) * Math.Exp(-Math.Pow(Offset(particle), 2) / 2);
        foreach (var (from, to) in new[] { (-2.0, -0.7), (0.2, 0.7), (0.7, 2.0) })
        {
            // Each range has over 17,000 particles, which leaves 1.1% of noise.
            var inRange = Enumerable.Range(0, 100_000).Where(particle => Offset(particle) > from && Offset(particle) < to);
            Close.Relative(options.Periodic == true && to < 0 ? 2 : 1, inRange.Average(particle => kicks[particle] * kicks[particle] / Variance(particle)), 0.035);
        }

        var grown = scattered.Measure(Probe.Transverse)["emittance_x", 0] / row["emittance_x", 0] - 1;
        Close.Relative(2 * row["rate_x", 0] * period, grown, 0.005);
    }

    /// <summary>With dσ_E²/dt = D/2, σ_E grows at r_z.</summary>
    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void In_a_linear_well_a_bunch_grows_or_cools_at_its_rates(bool isHot, bool onMesh)
    {
        const int turns = 600;
        var ring = Lattices.Protons(coulombLog: isHot ? 1e5 : 2e5);
        var bunch = isHot ? Hot : Lattices.ProtonBunch(50_000);
        var simulation = new Simulation(ring, bunch, new() { Engine = onMesh ? Engine.Continuum : Engine.Cpu });
        var statistics = simulation.Record(Probe.Statistics, every: turns);
        var emittances = simulation.Record(Probe.Transverse, every: turns);
        simulation.Run(turns);

        // The same rates, integrated for a bunch that stays Gaussian.
        var start = Scattering.Of(ring, bunch);
        var (x, y, spread) = (start["emittance_x", 0], start["emittance_y", 0], 1.0);
        var (rates, state) = (new ScatteringRates(ring), ring.At(0));
        for (var turn = 0; turn < turns; turn++)
        {
            var sizes = new ScatteredBunch(1e11, new Emittances(x, y), spread * start["sigma_dE", 0], spread * start["effective_length", 0]);
            var growth = state.RevolutionPeriod * rates.Exact(state, sizes);
            (x, y, spread) = (x * Math.Exp(2 * growth.X), y * Math.Exp(2 * growth.Y), spread * Math.Exp(growth.Z));
        }

        // A kick that follows the density changes the shape a little, which moves the rates by a few percent.
        Assert.Equal(isHot, spread < 1);
        Close.Relative(spread * spread - 1, statistics["emittance_rms", 1] / statistics["emittance_rms", 0] - 1, 0.05);
        Close.Relative(x - emittances["emittance_x", 0], emittances["emittance_x", 1] - emittances["emittance_x", 0], 0.05);
    }

    [Fact]
    public void A_coasting_beam_keeps_all_the_heat_in_its_energy_spread()
    {
        var ring = Lattices.Protons(coulombLog: 5e7).WithRf();
        var bunch = Lattices.ProtonBunch(100_000) with { Distribution = Distribution.Coasting(0.5.MeV) };
        var (scattered, calm) = (new Simulation(ring, bunch).After(10), new Simulation(ring with { Scattering = null }, bunch).After(10));
        var kicks = scattered.Beam.DeltaE.Zip(calm.Beam.DeltaE, (after, without) => after - without);

        // The kicks have 0.5% of noise, and the rate falls by about 1% on the way.
        var diffusion = 4 * Scattering.Of(ring, bunch)["rate_z", 0] * 0.5.MeV * 0.5.MeV;
        Close.Relative(diffusion * scattered.Time, Math.Pow(kicks.Sigma(), 2), 0.025);
    }

    [Fact]
    public void A_second_coasting_part_is_refused_unless_it_has_no_charge()
    {
        var ring = Lattices.Protons(coulombLog: 20).WithRf();
        var part = Lattices.ProtonBunch(1000) with { Distribution = Distribution.Coasting(0.5.MeV) };
        var simulation = new Simulation(ring, [part, part with { Intensity = 0 }]);

        Close.Refused(() => new Simulation(ring, [part, part]), "2 coasting parts", "one Bunch");
        Assert.Contains("2 coasting parts", Assert.Throws<InputException>(() => simulation.Inject(part)).Message);
        Assert.Equal(2000, simulation.After(1).Beam.Count);
    }

    [Fact]
    public void A_bunch_that_spreads_over_many_turns_is_heated_as_a_coasting_beam_also_in_a_ring_that_is_not_periodic()
    {
        var ring = Lattices.Protons(coulombLog: 20).WithRf();
        var bunch = Lattices.ProtonBunch(20_000) with
        {
            Distribution = Distribution.BiGaussian(5.ns, 15.MeV),
            MatchedTo = Protons.WithRf(new RfSystem(10, 4.MV)),
            Transverse = Transverse.Normalized(1000.um, 1000.um),
        };
        var simulation = new Simulation(ring, bunch, new() { Periodic = false }).After(1000);
        var before = simulation.Beam.DeltaE;
        var (emittances, spread) = (simulation.Measure(Probe.Transverse), before.Sigma());
        var kicks = simulation.After(1).Beam.DeltaE.Zip(before, (after, earlier) => after - earlier);

        var coasting = bunch with
        {
            Distribution = Distribution.Coasting(spread),
            MatchedTo = null,
            Transverse = Transverse.Geometric(emittances["emittance_x", 0], emittances["emittance_y", 0]),
        };
        var period = ring.At(0).RevolutionPeriod;
        Assert.True(simulation.Beam.DeltaT.Sigma() > period);
        Close.Relative(4 * Scattering.Of(ring, coasting)["rate_z", 0] * spread * spread * period, Math.Pow(kicks.Sigma(), 2), 0.04);
    }

    [Fact]
    public void Extracted_bunches_take_their_emittances_along()
    {
        var coupled = Hot with { Macroparticles = 1000, Bucket = 4, Transverse = Hot.Transverse! with { Coupling = 0.5 } };
        var first = new Simulation(Protons, [Lattices.ProtonBunch(1000), coupled]).After(20);
        var batch = first.Extract(harmonic: 10, to: Protons);
        var (left, arrived) = (first.Measure(Probe.Transverse), new Simulation(Protons, batch).Measure(Probe.Transverse));

        Close.ToPeak([.. left["emittance_x"]], [.. arrived["emittance_x"]], 1e-12);
        Close.ToPeak([.. left["emittance_y"]], [.. arrived["emittance_y"]], 1e-12);
        Assert.Equal([null, 0.5], batch.Select(bunch => bunch.Transverse!.Coupling));
    }

    [Fact]
    public void A_few_particles_far_away_leave_the_length_of_the_others_alone()
    {
        var core = new Simulation(Protons, Lattices.ProtonBunch(4000) with { Bucket = 1 }).Beam;
        double GrowthWith(double delay)
        {
            var times = core.DeltaT.Select((time, index) => time + (index % 100 == 0 ? delay : 0));
            var bunch = Samples.Given(times, core.DeltaE, 1e11) with { Transverse = Transverse.Geometric(1.um, 1.um) };
            var simulation = new Simulation(Protons, [bunch, Lattices.ProtonBunch(100) with { Bucket = 3 }]).After(1);
            return simulation.Measure(Probe.Transverse)["emittance_x", 0] - 1.um;
        }

        Close.Relative(0.99 * 0.99, GrowthWith(300.us) / GrowthWith(0), 0.01);
    }

    [Fact]
    public void Emittances_follow_the_ramp_and_the_radiation()
    {
        var ramped = Protons with { Scattering = null, Ramp = Ramp.Momentum(Curve.Linear([0, 10.ms], [2.GeV, 3.GeV])) };
        var protons = new Simulation(ramped, Lattices.ProtonBunch(10)).After(500);
        Close.Relative(1.um * Species.Proton.Mass / protons.State.Momentum, protons.Measure(Probe.Transverse)["emittance_y", 0], 1e-12);

        var ring = Lattices.Collider with { Beamstrahlung = null };
        var electrons = new Simulation(ring, Lattices.ColliderBunch(10) with { Transverse = Transverse.Geometric(5.nm, 1.nm) }).After(1000);
        var (end, partition) = (electrons.Measure(Probe.Transverse), Equilibrium.Of(ring).DampingPartition);
        var i2 = Math.Tau * 36.MeV / (8.84627e-32 * Math.Pow(45.6.GeV, 4));
        var natural = 3.83194e-13 * Math.Pow(electrons.State.Gamma, 2) * 5e-11 / (i2 * (3 - partition));
        var left = Math.Exp(-1000 * 36.MeV / 45.6.GeV);
        Close.Relative(1.nm * left, end["emittance_y", 0], 1e-9);
        Close.Relative(natural + (5.nm - natural) * Math.Pow(left, 3 - partition), end["emittance_x", 0], 1e-5);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_checkpoint_holds_the_emittances_of_injected_bunches_too(bool onMesh)
    {
        var options = new SimulationOptions { Engine = onMesh ? Engine.Continuum : Engine.Cpu };
        var coupled = Hot with { Macroparticles = 2000, Bucket = 4, Transverse = Hot.Transverse! with { Coupling = 0.5 } };
        var first = new Simulation(Protons, Lattices.ProtonBunch(2000), options).After(5);
        first.Inject(coupled);
        var second = new Simulation(Protons, Lattices.ProtonBunch(2000), options);
        StateTests.Load(second, StateTests.Saved(first.After(5)));

        Samples.SameBeam(first.After(20), second.After(20));
        Samples.SameTable(first.Measure(Probe.Transverse), second.Measure(Probe.Transverse));
        Close.Relative(0.5, second.Measure(Probe.Transverse)["emittance_y", 1] / second.Measure(Probe.Transverse)["emittance_x", 1], 1e-12);
    }
}
