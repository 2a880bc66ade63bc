using MathNet.Numerics.Statistics;

namespace Blond.Tests;

public class RadiationTests
{
    public static TheoryData<int> Five => [0, 1, 2, 3, 4];

    [Theory]
    [MemberData(nameof(Five))]
    public void Ring_quantities_and_the_bucket_include_the_loss(int index)
    {
        var reference = new ReferenceCase("radiation-ring");
        var ring = reference.Inputs.Items("rings")[index].ToRing();
        var (equilibrium, bucket, cycle) = (Equilibrium.Of(ring), Bucket.Of(ring), new Cycle(ring));

        reference.Check("c_gamma_m_per_eV3", Radiation.LossConstant(ring.Species), index);
        reference.Check("c_q_m", Radiation.QuantumConstant(ring.Species), index);
        reference.Check("loss_per_turn_eV", equilibrium.EnergyLoss, index);
        reference.Check("partition", equilibrium.DampingPartition, index);
        reference.Check("damping_turns", equilibrium.DampingTurns, index);
        reference.Check("sigma_dE_eV", equilibrium.SigmaE, index);
        reference.Check("sigma_dt_s", equilibrium.SigmaT, index);
        reference.Check("synchronous_phase_rad", bucket.SynchronousPhase, index);
        reference.Check("synchrotron_frequency_Hz", bucket.SynchrotronFrequency, index);
        reference.Check("height_eV", bucket.Height, index);
        reference.Check("area_eVs", bucket.Area, index);
        reference.Check("one_minus_r2", Math.Pow(cycle.Radiation(0, cycle.Arc(0))!.Value.Excitation / equilibrium.SigmaE, 2), index);
    }

    [Theory]
    [MemberData(nameof(Five))]
    public void The_discrete_map_has_its_own_orbit_and_spreads_and_tracking_settles_there(int index)
    {
        var reference = new ReferenceCase("radiation-equilibrium");
        var inputs = reference.Inputs.Items("rings")[index];
        var ring = inputs.ToRing();
        var equilibrium = Equilibrium.Of(ring, drift: inputs.ToDrift());

        reference.Check("orbit_dt_s", equilibrium.OrbitDeltaT, index);
        reference.Check("tune", equilibrium.MapTune, index);
        reference.Check("sigma_dt_s", equilibrium.MapSigmaT, index);
        reference.Check("sigma_dE_eV", equilibrium.MapSigmaE, index);
        reference.Check("correlation", equilibrium.MapCorrelation, index);
        reference.Check("continuous_sigma_dE_eV", equilibrium.SigmaE, index);
        reference.Check("continuous_tune", Bucket.Of(ring).SynchrotronFrequency * ring.At(0).RevolutionPeriod, index);

        var simulation = new Simulation(ring, Samples.LhcBunch(10_000) with { Distribution = Distribution.BiGaussian(1.ps) }, new() { Drift = inputs.ToDrift() });
        var settled = simulation.Record(Probe.Statistics, from: 100);
        simulation.Run(600);

        // Three times the statistical error √(τ/2Nn) = 0.14%.
        Close.Relative(equilibrium.MapSigmaE, settled["sigma_dE"].RootMeanSquare(), 0.0042);
        Close.Relative(equilibrium.MapSigmaT, settled["sigma_dt"].RootMeanSquare(), 0.0042);
        Close.Absolute(equilibrium.OrbitDeltaE, settled["mean_dE"].Mean(), 1.MeV);
    }

    /// <summary>The orbit is found by Newton's method on the map. What is left is of second order in the sawtooth; without the delay it is 0.5 to 2.6 σ.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(0)]
    public void A_bunch_starts_on_the_closed_orbit_wherever_the_RF_stands(int rotation)
    {
        var all = Presets.FccEeTop.Stations;
        var ring = Presets.FccEeTop with { Stations = rotation == 0 ? [new(), new() { Rf = [new(130_680, 15.GV)] }] : [.. all.Skip(rotation), .. all.Take(rotation)] };
        var (orbit, beam) = (Equilibrium.Of(ring), new Simulation(ring, new Bunch { Intensity = 0, Macroparticles = 4000, Distribution = Distribution.Haissinski }).Beam);

        Close.Absolute(orbit.OrbitDeltaT, beam.DeltaT.Average(), 0.1 * orbit.MapSigmaT);
    }

    [Fact]
    public void The_closed_orbits_lie_on_their_sawtooth()
    {
        var reference = new ReferenceCase("radiation-equilibrium");

        reference.Check("orbit_dE_eV", reference.Inputs.Items("rings").Select(ring => Equilibrium.Of(ring.ToRing(), drift: ring.ToDrift()).OrbitDeltaE));
    }

    [Fact]
    public void Each_arc_radiates_at_its_own_energy_through_a_ramp()
    {
        var reference = new ReferenceCase("radiation-map");
        var cycle = new Cycle(reference.Inputs.GetProperty("ring").ToRing());
        RadiationStep[] steps = [.. Enumerable.Range(0, 4).Select(k => cycle.Radiation(k, cycle.Arc(k))!.Value)];

        reference.Check("arc_loss_eV", steps.Select(step => step.Loss));
        reference.Check("arc_damping", steps.Select(step => step.Damping));
        reference.Check("arc_noise_eV", steps.Select(step => step.Excitation));
    }

    [Fact]
    public void Without_excitation_the_emittance_damps_at_twice_the_rate_of_the_amplitude()
    {
        var ring = Presets.FccEeTop with { Radiation = Presets.FccEeTop.Radiation! with { QuantumExcitation = false } };
        var simulation = new Simulation(ring, Samples.LhcBunch() with { Distribution = Distribution.BiGaussian(0.4.ps) });
        var emittance = simulation.Record(Probe.Statistics, every: 30);
        simulation.Run(30);

        Close.Relative(Equilibrium.Of(ring).DampingTurns, -60 / Math.Log(emittance["emittance_rms"][1] / emittance["emittance_rms"][0]), 1e-3);
        Close.Relative(19.837, Equilibrium.Of(ring).DampingTurns, 1e-4);
        Close.Relative(9.19996.GeV, Equilibrium.Of(ring).EnergyLoss, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Samples.Widths), MemberType = typeof(Samples))]
    [MemberData(nameof(Samples.Devices), MemberType = typeof(Samples))]
    public void Vector_normal_numbers_are_those_of_the_formula_and_are_normal(int bits)
    {
        const int count = 200_000;
        var ring = Presets.FccEeTop with { Stations = [new()] };
        var (step, bunch) = (new Cycle(ring).Radiation(0, new Cycle(ring).Arc(0))!.Value, Samples.Given(new double[count], new double[count]));
        double[] Normals(int engine) => [.. new Simulation(ring, bunch, Samples.On(engine)).After(1).Beam.DeltaE.Select(energy => (energy + step.Damping * step.Loss) / step.Excitation)];
        var normals = Normals(bits);

        Close.Absolute(0, normals.Zip(Normals(0), (a, b) => Math.Abs(a - b)).Max(), 1e-6);

        // Four standard errors each.
        var error = 4 / Math.Sqrt(count);
        Close.Absolute(0, normals.Mean(), error);
        Close.Absolute(1, normals.Sigma(), error / Math.Sqrt(2));
        Close.Absolute(0, normals.PopulationKurtosis(), error * Math.Sqrt(24));
        Assert.All(new[] { 1, 8, 16, 32, 512 }, lag => Close.Absolute(0, Correlation.Pearson(normals[lag..], normals[..^lag]), error));
    }

    [Fact]
    public void Excitation_adds_in_variance_over_turns_arcs_runs_and_bunches()
    {
        // Without RF the energies only radiate, so after n turns the spread is σ_E √(1 − exp(−4n/τ)).
        const int count = 20_000;
        var ring = Presets.FccEeTop with { Ramp = Ramp.TotalEnergy(50.GeV), Stations = [new(), new()] };
        var (bunch, turn) = (Samples.Given(new double[count], new double[count]), ring.Radiation!.At(ring, 50.GeV, 7.3e-6));
        var energies = new Simulation(ring, [bunch, bunch], new() { Drift = Drift.Linear }).After(50).After(50).Beam.DeltaE;

        Close.Relative(turn.SigmaE * Math.Sqrt(1 - Math.Exp(-400 / turn.DampingTurns)), energies.Sigma(), 0.014);
        Close.Absolute(0, Correlation.Pearson(energies[..count], energies[count..]), 0.03);
    }

    [Fact]
    public void A_loss_that_the_RF_cannot_restore_is_named()
    {
        var weak = Presets.FccEeTop with { Stations = [new() { Rf = [new(130_680, 8.GV)] }] };

        Close.Refused(() => new Simulation(weak, Samples.LhcBunch(10) with { Distribution = Distribution.Haissinski }), "9.19996 GeV lost to radiation", "at most 8 GeV");
        Assert.Equal("no-bucket", Assert.Single(new Simulation(weak, Samples.Given([0], [0])).Warnings).Code);
        var ramped = Presets.FccEeTop with { Ramp = Ramp.TotalEnergy(Curve.Linear([0, 0.3], [182.5.GeV, 200.GeV])) };
        Assert.Contains("no-bucket", new Simulation(ramped, Samples.LhcBunch(10) with { Distribution = Distribution.Haissinski }).After(1024).Warnings.Select(warning => warning.Code));
        Close.Refused(() => Equilibrium.Of(weak with { Radiation = Radiation.Isomagnetic(97_756) }), "at most C/2π");
        Close.Refused(() => Equilibrium.Of(Presets.LhcInjection), "no radiation");
        Close.Refused(() => Equilibrium.Of(weak with { Radiation = Radiation.FromIntegrals(1e-4, 1e-8, -3e-4) }), "partition", "-1");
        Close.Refused(() => Equilibrium.Of(weak with { Radiation = Radiation.Isomagnetic(10.7) }), "in m");
    }

    [Fact]
    public void An_arc_that_radiates_more_than_the_buckets_height_warns_until_it_is_divided()
    {
        IEnumerable<string> Codes(int empty) => new Simulation(
            Presets.FccEeTop with { Stations = [new() { Rf = [new(130_680, 10.GV)] }, .. Enumerable.Repeat(new Station(), empty)] },
            Samples.LhcBunch(10) with { Distribution = Distribution.Haissinski }).Warnings.Select(warning => warning.Code);

        Assert.Equal(["radiation-step-large"], Codes(0));
        Assert.Empty(Codes(3));
    }
}
