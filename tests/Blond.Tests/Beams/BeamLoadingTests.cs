namespace Blond.Tests;

/// <summary>A cavity that the beam drives on resonance. Its voltage V_b opposes the bunch, so the bucket is that of √(V² − V_b²), moved by asin(V_b/V).</summary>
public class BeamLoadingTests
{
    private static readonly Ring Sps = Presets.SpsInjection;
    private static readonly double Period = Sps.At(0).RevolutionPeriod, Omega = Math.Tau * 4620 / Period;
    private static readonly Ring Loaded = Sps.WithImpedances(new Resonator(200.MOhm, 4620 / Period, 1e7));
    private static readonly Bunch Heavy = new() { Intensity = 1e12, Macroparticles = 20_000, Distribution = Distribution.Binomial(1.5, BunchSize.FullLength(2.ns)) };

    [Fact]
    public void The_bucket_of_a_simulation_has_the_closed_form_although_it_sticks_out_of_its_place()
    {
        var simulation = new Simulation(Loaded, Heavy with { Bucket = 4 });
        var (times, bucket) = (simulation.Beam.DeltaT, Bucket.Of(simulation));
        var formFactor = times.Average(time => Math.Cos(Omega * (time - bucket.Center)));
        var share = 2 * 200.MOhm * 1e12 * Constants.ElementaryCharge / Period * formFactor / 4.5.MV;

        // The cavity's voltage changes by 0.15% within a turn, and the bins smooth it by as much.
        Close.Relative(Bucket.Of(Sps).Area * Math.Pow(1 - share * share, 0.25), bucket.Area, 2e-3);
        Close.Absolute(Math.PI - Math.Asin(share), bucket.SynchronousPhase, 2e-3);
        Close.Relative(Math.Tau / Omega, bucket.End - bucket.Start, 0.02);
    }

    [Fact]
    public void An_injected_bunch_is_matched_to_the_voltage_of_the_beam_that_circulates()
    {
        var pilot = Heavy with { Intensity = 1e9, Bucket = 5, Macroparticles = 5000 };
        var (together, later) = (new Simulation(Loaded, [Heavy, pilot]).Measure(Probe.Statistics), new Simulation(Loaded, Heavy).After(20));
        later.Inject(pilot);

        Assert.InRange(Bucket.Of(Sps, bucket: 5).Center - together["mean_dt"][1], 0.4.ns, 1.ns);
        Close.Absolute(together["mean_dt"][1], later.Measure(Probe.Statistics)["mean_dt"][1], 2.ps);
        Close.Relative(together["sigma_dE"][1], later.Measure(Probe.Statistics)["sigma_dE"][1], 2e-3);
    }

    [Fact]
    public void Off_the_design_frequency_the_cavity_starts_in_the_steady_state_of_the_beams_own_period()
    {
        var ring = Sps.WithRf(new RfSystem(4620, 4.5.MV) { FrequencyOffset = 1.kHz }).WithImpedances(new Resonator(300.MOhm, 4620 / Period - 3.kHz, 1e5));
        var simulation = new Simulation(ring, Heavy);
        var first = simulation.InducedVoltage["voltage"].Max(Math.Abs);

        Close.Relative(first, simulation.After(100).InducedVoltage["voltage"].Max(Math.Abs), 2e-3);
    }

    [Fact]
    public void A_large_phase_offset_leaves_the_distortion_as_it_is()
    {
        var ring = Presets.LhcInjection.WithImpedances(new ConstantZOverN(0.3));
        double Spread(double offset) => new Simulation(ring, Samples.LhcBunch(2000, 4e11) with { PhaseOffset = offset }).Beam.DeltaE.Sigma();

        Close.Relative(Spread(0), Spread(Math.Tau), 1e-6);
    }

    [Fact]
    public void A_bunch_matched_to_the_same_ring_without_impedance_is_matched_to_its_present_turn()
    {
        var bare = Presets.LhcInjection.WithRf(new RfSystem(35640, Curve.Linear([0, 0.001], [6.MV, 12.MV])));
        var (simulation, bunch) = (new Simulation(bare.WithImpedances(new Resonator(1.kOhm, 1.GHz, 1)), Samples.LhcBunch(1)).After(20), Samples.LhcBunch(5000));
        simulation.Inject(bunch with { Bucket = 3, MatchedTo = bare });

        Close.Relative(new Simulation(Presets.LhcInjection.WithRf(new RfSystem(35640, 12.MV)), bunch).Beam.DeltaE.Sigma(), simulation.Beam.DeltaE[1..].Sigma(), 1e-3);
    }
}
