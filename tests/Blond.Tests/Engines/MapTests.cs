using CsCheck;

namespace Blond.Tests;

public class MapTests
{
    /// <summary>The error of the drift's polynomial that the manual promises, as a share of the largest drift per eV.</summary>
    private const double PromisedDriftError = 1e-11;

    public static TheoryData<string, int> Cases()
    {
        TheoryData<string, int> cases = [];
        string[] names =
        [
            "map-lhc-ramp", "map-negative-charge-linear-drift", "map-psb-double-harmonic", "map-stations", "map-barrier", "map-modulation", "map-periodic", "map-slip-stacking", "radiation-map",
        ];
        foreach (var name in names)
        {
            foreach (var engine in Samples.FastEngines.Prepend(Samples.Scalar))
            {
                cases.Add(name, engine);
            }
        }

        return cases;
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Particles_follow_the_reference_map(string name, int engine)
    {
        var reference = new ReferenceCase(name);
        var (inputs, ring) = (reference.Inputs, reference.Inputs.GetProperty("ring"));
        var machine = ring.ToRing();
        var simulation = new Simulation(
            machine with { Radiation = machine.Radiation is { } radiation ? radiation with { QuantumExcitation = false } : null },
            Samples.Given(inputs.Numbers("dt_s"), inputs.Numbers("dE_eV")),
            Samples.On(engine) with { Drift = ring.ToDrift(), Periodic = ring.Has("periodic") });

        foreach (var (i, turn) in inputs.Numbers("record_turns").Index())
        {
            simulation.Run((long)turn - simulation.Turn);
            reference.Check("dt_s", simulation.Beam.DeltaT, i);
            reference.Check("dE_eV", simulation.Beam.DeltaE, i);
        }
    }

    [Fact]
    public void The_exact_drift_keeps_its_digits_at_any_energy_offset()
    {
        var reference = new ReferenceCase("map-lhc-ramp");
        var arc = new Cycle(reference.Inputs.GetProperty("ring").ToRing()).Arc(0);

        reference.Check("drift_only_s", reference.Inputs.Numbers("drift_only_dE_eV").Select(arc.ExactDrift));
    }

    [Fact]
    public void The_drifts_polynomial_keeps_its_bound_from_slow_ions_to_transition() => Gen.Select(Gen.Double[-2, 3.5], Gen.Double[-2, 2], Gen.Double[1e-3, 0.04], Gen.Bool).ForAll(
        (logMomentum, alpha1, delta, atTransition) =>
        {
            var momentum = Math.Pow(10, logMomentum);
            var energy = Math.Sqrt(1 + momentum * momentum);
            var (arc, map) = (new Arc(1e-6, 1e9 * energy, 1e9 * momentum, 1e9, atTransition ? 1 / (energy * energy) : 0.03, alpha1, 0.5), new DriftMap());
            map.Set(arc, Drift.Exact, delta * arc.Momentum * arc.Momentum / arc.Energy, map);

            // Only exactly at transition may the polynomial give up, and leave every particle to the formula.
            Assert.True(map.Range > 0 || atTransition);
            double[] offsets = [.. Enumerable.Range(0, 40).Select(i => map.Range * (i / 19.5 - 1))];
            var largest = offsets.Max(offset => Math.Abs(arc.ExactDrift(offset) / offset));

            // At transition the formula's path and speed terms cancel, and it is itself no better than the rounding of either.
            var rounding = 1e-15 * arc.Duration * arc.Alpha0 * arc.Energy / (arc.Momentum * arc.Momentum);
            var allowed = PromisedDriftError * largest + rounding;
            Assert.All(offsets.Where(offset => offset != 0), offset => Close.Absolute(0, Remainder(map, offset) / offset, allowed));

            // Beyond the range the remainder completes the formula, down to a particle that stops.
            foreach (var offset in new[] { 0.05, -0.05, 2, -0.999 }.Select(share => share * (arc.Energy - arc.Mass)))
            {
                var polynomial = offset * ChebyshevFit.Evaluate(map.Powers.AsSpan(0, map.Terms), offset);
                var exact = arc.ExactDrift(offset);
                var scale = Math.Abs(exact) + Math.Abs(polynomial);
                Close.Absolute(exact, polynomial + Remainder(map, offset), 1e-9 * scale);
            }

            Assert.True(double.IsNaN(Remainder(map, 1.001 * (arc.Mass - arc.Energy))));
        },
        count: 300);

    [Theory]
    [MemberData(nameof(Samples.Engines), MemberType = typeof(Samples))]
    public void The_map_keeps_area(int engine) => Gen.Select(Gen.Double[0.2, 0.8], Gen.Double[-1.5, 1.5], Gen.Double[0, 6], Gen.Bool).ForAll(
        (turnShare, energyInMeV, phase, withTable) =>
        {
            // An impedance sends the kick through the table, although a beam without intensity induces nothing.
            var ring = Presets.PsbInjection with
            {
                Ramp = Ramp.KineticEnergy(Curve.Linear([0, 0.01], [160.MeV, 190.MeV])),
                Optics = new(0.06, 0.3, -2),
                Stations = [new() { Rf = [new(1, 8.kV, Math.PI)], Impedances = withTable ? [new Resonator(1, 1.MHz, 1)] : [] }, new() { Rf = [new(2, 5.kV, phase)], Position = 0.3 }],
            };
            var (t, e, dt, de) = (turnShare * 1.us, energyInMeV.MeV, 2.ps, 4.0);
            var options = Samples.On(engine) with { Grid = Grid.PerBucket(1024) };
            var beam = new Simulation(ring, Samples.Given([t - dt, t + dt, t, t], [e, e, e - de, e + de]), options).After(200).Beam;
            var (x, y) = (beam.DeltaT, beam.DeltaE);

            // The central differences themselves err by about this much.
            Close.Relative(4 * dt * de, (x[1] - x[0]) * (y[3] - y[2]) - (x[3] - x[2]) * (y[1] - y[0]), 1e-6);
        },
        count: engine == Samples.Emulated ? 1 : 20);

    [Theory]
    [MemberData(nameof(Samples.Engines), MemberType = typeof(Samples))]
    public void Without_RF_every_particle_keeps_its_total_energy(int engine)
    {
        var ring = Presets.PsInjection with
        {
            Ramp = Ramp.KineticEnergy(Curve.Linear([0, 1], [2.GeV, 3.GeV])),
            Stations = [new() { ArcEnergyOffset = Curve.Linear([0, 1], [1.MeV, 900.MeV]) }, new(), new()],
        };
        var simulation = new Simulation(ring, Samples.Given([0], [5.MeV]), Samples.On(engine)).After(500);

        Close.Absolute(ring.At(0).Energy + 5.MeV, simulation.State.Energy + simulation.Beam.DeltaE[0], 1e-4);
    }

    [Theory]
    [MemberData(nameof(Samples.Engines), MemberType = typeof(Samples))]
    public void A_particle_that_has_stopped_is_lost(int engine)
    {
        var simulation = new Simulation(Presets.PsbInjection, Samples.Given([0.5.us, 0.5.us, 0.5.us], [0, -161.MeV, -100.MeV], 3e10), Samples.On(engine)).After(3);

        Assert.Equal([false, true, false], simulation.Beam.DeltaE.Select(double.IsNaN));
        Close.Relative(2e10, simulation.Measure(Probe.Statistics)["intensity"][0], 1e-15);
    }

    private static double Remainder(DriftMap map, double deltaE)
    {
        var remainders = new Vector<double>[1];
        map.Remainders([new Vector<double>(deltaE)], remainders);
        return remainders[0][0];
    }
}
