using static Blond.Tests.StabilityCases;

namespace Blond.Tests;

/// <summary>The fastest mode of the stability solver against tracking, for what no separate solver has given a value.</summary>
public class StabilityTrackingTests
{
    /// <summary>The PS with an RF of 200 MHz, where the loops of the SPS and the LHC have few cells to run on.</summary>
    private static readonly Ring Small = Ps.WithRf(new RfSystem(420, 2.MV));

    [LongFact]
    public void Unequal_bunches_with_a_table_and_a_damper_grow_as_in_tracking()
    {
        var driven = Ps.WithImpedances(Tabulated(AtSideband(600.kOhm, harmonic: 9, quality: 1000)));
        var ring = driven with { Stations = [driven.Stations[0] with { Feedbacks = [Damper.Design(Ps, rate: 50)] }] };
        Bunch[] bunches = [Unequal[0], Unequal[1], Short(4e11, 16.ns) with { Bucket = 2 }, Unequal[3]];

        AssertTracked(ring, bunches, turns: 10_000);
    }

    /// <summary>Without the structure, the mode grows 11% more slowly.</summary>
    [LongFact]
    public void A_train_with_a_travelling_wave_structure_grows_as_in_tracking()
    {
        var ring = Ps.WithImpedances(AtSideband(200.kOhm, harmonic: 9, quality: 1000), new TravellingWaveCavity(5.kOhm, 14.4.MHz, 1.us));
        Bunch[] bunches = [Short(3e12, 20.ns), Short(1e12, 30.ns) with { Bucket = 1 }, Short(4e12, 20.ns) with { Bucket = 2 }];

        AssertTracked(ring, bunches, turns: 6000);
    }

    /// <summary>On tune, this growth needs the time at which a bunch arrives. Its phase alone gives a fraction of the rate.</summary>
    [LongTheory]
    [InlineData(1)]
    [InlineData(2)]
    public void An_open_controller_drives_a_mode_by_the_time_at_which_a_bunch_arrives(int bucketsPerSample)
    {
        var cavity = Cavity.TravellingWave(length: 14, seriesImpedance: 27.1e3, groupVelocity: 0.0946, 420 / Small.At(0).RevolutionPeriod);
        var ring = Small.WithController(new CavityController(new CavityGroup(cavity)) { BucketsPerSample = bucketsPerSample });

        AssertTracked(ring, Short(1e12, 0.4.ns).Train(10, spacing: 42), turns: 2000, orbits: 32);
    }

    [LongFact]
    public void Travelling_waves_with_a_comb_and_feedforward_drive_a_mode_as_in_tracking()
    {
        var group = new CavityGroup(Cavity.Sps(sections: 4), count: 2) { Loops = [new CombFeedback(memory: 15.0 / 16), new Feedforward(0.5)] };

        AssertTracked(Small.WithController(new CavityController(group)), Short(1e12, 0.5.ns).Train(10, spacing: 42), turns: 800);
    }

    [LongFact]
    public void Detuned_cavities_with_direct_and_one_turn_feedback_drive_a_mode_as_in_tracking()
    {
        var feedback = new DirectFeedback(100.ns) { AnalogGain = 3e-6, OneTurn = new OneTurnFeedback(300.ns) };
        var group = new CavityGroup(Cavity.StandingWave(45, 2000, detuning: -400.kHz), count: 8) { Loops = [feedback] };
        var ring = Small.WithController(new CavityController(group) { BucketsPerSample = 2 });

        AssertTracked(ring, Short(1e12, 0.5.ns).Train(6, spacing: 70), turns: 2000);
    }

    private static Bunch Short(double intensity, double length) =>
        new() { Intensity = intensity, Distribution = Distribution.Binomial(2, BunchSize.FullLength(length)) };

    /// <summary>Seeds the fastest mode, and compares its amplitudes in the last two quarters of a run without noise.</summary>
    private static void AssertTracked(Ring ring, IReadOnlyList<Bunch> bunches, int turns, int orbits = 16)
    {
        var modes = Modes.Stability(ring, bunches, new ModeOptions { Orbits = orbits, Azimuthal = 3 });
        var mode = modes["growth_rate"].Index().MaxBy(rate => rate.Item).Index;
        var (frequency, period) = (modes["frequency"][mode], ring.At(0).RevolutionPeriod);
        double Phase(double bunch) => Math.Tau * mode * bunch / bunches.Count;

        var seeded = bunches.Select((bunch, i) => bunch with { PhaseOffset = 0.01.deg * Math.Cos(Phase(i)) });
        var simulation = new Simulation(ring, seeded, new() { Engine = Engine.Continuum });
        var statistics = simulation.Record(Probe.Statistics, every: 5);
        simulation.Run(turns);

        // Under a window, and at the expected frequency, the mode stands apart from the one that runs the other way round.
        var quarter = turns / 4;
        Complex AmplitudeFrom(int first)
        {
            var sum = Complex.Zero;
            var rows = statistics.Where("turn", turn => turn >= first && turn < first + quarter);
            foreach (var (turn, bunch, energy) in rows["turn"].Zip(rows["bunch"], rows["mean_dE"]))
            {
                var window = Math.Pow(double.SinPi((turn - first) / quarter), 2);
                sum += Complex.FromPolarCoordinates(window * energy, -Phase(bunch) - Math.Tau * frequency * turn * period);
            }

            return sum;
        }

        var change = Complex.Log(AmplitudeFrom(3 * quarter) / AmplitudeFrom(2 * quarter)) / (quarter * period);
        AssertGrows(modes, mode, change.Real, frequency + change.Imaginary / Math.Tau, rateShare: 0.03, frequencyShare: 0.005);
    }
}
