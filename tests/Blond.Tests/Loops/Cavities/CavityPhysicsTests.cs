using CsCheck;
using MathNet.Numerics.IntegralTransforms;

namespace Blond.Tests;

public class CavityPhysicsTests
{
    private static readonly Resonator LhcMode = new(8 * 45 * 20_000, 35640 / Presets.LhcInjection.At(0).RevolutionPeriod - 4.kHz, 20_000);

    private static readonly IImpedance[] SpsModes = [new TravellingWaveCavity(4 * 485.20.kOhm, 200.03766667.MHz, 461.92.ns), new TravellingWaveCavity(2 * 876.11.kOhm, 199.9945.MHz, 620.70.ns)];

    [Theory]
    [InlineData("LHC", 1, 0)]
    [InlineData("SPS", 1, 0)]
    [InlineData("LHC", -1, 300)]
    [InlineData("SPS", -1, 300)]
    public void With_open_loops_the_induced_voltage_is_that_of_the_impedance_solvers(string machine, int charge, double offset)
    {
        var (controller, modes) = machine == "LHC" ? (Batches.Lhc(-4.kHz), [LhcMode]) : (Presets.SpsCavities.Without<CavityLoop>(), SpsModes);
        var ring = Batches.RingOf(controller) with { Species = charge > 0 ? Species.Proton : Species.Antiproton };
        ring = ring.WithRf(ring.Stations[0].Rf[0] with { FrequencyOffset = offset, Phase = 0.4 });
        var ideal = ring.WithController(null);
        var batch = Batches.For(ring, 36).Select(bunch => bunch with { MatchedTo = ideal }).ToArray();
        var sameBins = new SimulationOptions { Grid = Grid.PerBucket(64) };
        Simulation controlled = new(ring, batch, sameBins), solved = new(ideal.WithImpedances(modes), batch, sameBins);
        foreach (var turns in new[] { 0, 1, 7 })
        {
            Table expected = solved.After(turns).InducedVoltage, actual = controlled.After(turns).InducedVoltage;

            // The solver's windows are the wider, since it matches with beam loading.
            var at = expected["dt"].Zip(expected["voltage"]).ToDictionary(bin => Math.Round(bin.First / 0.1.ps), bin => bin.Second);
            Assert.True(actual["voltage"].MostAbsolute() > 300.kV);
            Close.ToPeak([.. actual["dt"].Select(time => at[Math.Round(time / 0.1.ps)])], actual["voltage"], 0.005);
        }

        Close.ToPeak(solved.Beam.DeltaE, controlled.Beam.DeltaE, 0.005);
    }

    /// <summary>Without the times of arrival within the cells, the two stay about 1e-3 apart however fine the bins are.</summary>
    [Theory]
    [InlineData("LHC")]
    [InlineData("SPS")]
    public void On_fine_bins_open_loops_and_the_impedance_solvers_converge(string machine)
    {
        var (controller, modes) = machine == "LHC" ? (Batches.Lhc(-4.kHz), [LhcMode]) : (Presets.SpsCavities.Without<CavityLoop>(), SpsModes);
        var ring = Batches.RingOf(controller);
        var ideal = ring.WithController(null);
        var batch = Batches.For(ring, 36).Select(bunch => bunch with { MatchedTo = ideal }).ToArray();
        var sameBins = new SimulationOptions { Grid = Grid.PerBucket(256) };
        var actual = new Simulation(ring, batch, sameBins).InducedVoltage;
        var expected = new Simulation(ideal.WithImpedances(modes), batch, sameBins).InducedVoltage;

        var at = expected["dt"].Zip(expected["voltage"]).ToDictionary(bin => Math.Round(bin.First / 0.1.ps), bin => bin.Second);
        Close.ToPeak([.. actual["dt"].Select(time => at[Math.Round(time / 0.1.ps)])], actual["voltage"], 2e-4);
    }

    [Theory]
    [InlineData("LHC", 900)]
    [InlineData("SPS", 300)]
    public void Closed_loops_reduce_each_revolution_harmonic_as_the_transfer_function_says(string machine, int turns)
    {
        var controller = (machine == "LHC" ? Presets.LhcCavities : Presets.SpsCavities2018).WithGroups(group => group with { PowerLimit = null });
        Complex[] Harmonics(CavityController used)
        {
            var signals = Batches.With(used with { SettlingTurns = turns }).CavitySignals();
            var setPoint = Batches.RingOf(used).Stations[0].Rf[0].Voltage.At(0) * used.ShareOfOne(0);
            Complex[] errors = [.. signals["voltage"].Zip(signals["phase"], (voltage, phase) => Complex.FromPolarCoordinates(voltage, phase) - setPoint)];
            Fourier.Forward(errors, FourierOptions.NoScaling);
            return errors;
        }

        var (open, closed, ring) = (Harmonics(controller.Without<CavityLoop>()), Harmonics(controller), Batches.RingOf(controller));
        var response = CavityResponse.Of(ring);
        foreach (var harmonic in Enumerable.Range(-120, 241))
        {
            // The slowest lines, where the gain is nil, keep the comb's memory to the power of the turns.
            var (k, offset) = ((harmonic + open.Length) % open.Length, harmonic / ring.At(0).RevolutionPeriod);
            Assert.InRange(Complex.Abs(closed[k] / open[k] * (1 + response.LoopGain(offset)) - 1), 0, 1e-5);
        }

        Assert.InRange(Complex.Abs(open[1] / closed[1]), 9, 200);
    }

    [Fact]
    public void Feedforward_and_a_transmitter_error_enter_the_impedance_that_is_left()
    {
        var controller = Presets.SpsCavities.WithGroups(group => group with { TransmitterGain = 0.9, Loops = [new CombFeedback(3, 0.8), new Feedforward(0.7) { Taps = 20 }] });
        var signals = Batches.With(controller with { SettlingTurns = 100, IgnoresArrivalTimes = true }).CavitySignals(group: 1);
        Complex[] voltage = [.. signals["voltage"].Zip(signals["phase"], Complex.FromPolarCoordinates)], beam = [.. signals["beam_i"].Zip(signals["beam_q"], (i, q) => new Complex(i, q))];
        Fourier.Forward(voltage, FourierOptions.NoScaling);
        Fourier.Forward(beam, FourierOptions.NoScaling);
        var (response, period) = (CavityResponse.Of(Batches.RingOf(controller), group: 1), Presets.SpsInjection.At(0).RevolutionPeriod);

        Assert.All([-70, -9, -1, 1, 20, 55], k => Assert.InRange(Complex.Abs(-voltage[(k + 4620) % 4620] / beam[(k + 4620) % 4620] / response.Impedance(k / period) - 1), 0, 1e-6));
    }

    [Theory]
    [InlineData("LHC")]
    [InlineData("SPS")]
    public void Without_beam_a_controller_holds_its_set_point_from_the_first_turn(string machine)
    {
        var controller = machine == "LHC" ? Batches.Lhc(-6.kHz, [.. Presets.LhcCavities.Groups[0].Loops]) : Presets.SpsCavities;
        var ring = Batches.RingOf(controller);
        ring = ring.WithRf(ring.Stations[0].Rf[0] with { Voltage = -4.MV, Phase = 1, FrequencyOffset = 200 });
        Simulation controlled = Batches.In(ring, intensity: 0), ideal = Batches.In(ring.WithController(null), intensity: 0);
        var rows = controlled.Record(Probe.Cavities).Where("group", 0);
        var record = controlled.Record(Probe.Cavities);
        controlled.Run(30);

        Assert.All(record.Where("group", 0)["voltage"], voltage => Close.Relative(4.MV * controller.ShareOfOne(0), voltage, 1e-9));
        Assert.All(record.Where("group", 0)["power_peak"], power => Close.Relative(rows["power_mean"][0], power, 1e-8));
        Assert.InRange(record["phase"].MostAbsolute(), 0, 1e-9);

        // The table's cubics hold the RF to a part in a million.
        Close.ToPeak(ideal.After(30).Beam.DeltaE, controlled.Beam.DeltaE, 1e-5);
    }

    [Fact]
    public void The_power_without_beam_is_that_of_the_closed_forms()
    {
        double sps = Batches.With(Presets.SpsCavities).Measure(Probe.Cavities)["power_mean"][0], lhc = Batches.With(Batches.Lhc(-6.kHz)).Measure(Probe.Cavities)["power_mean"][0];
        var half = Math.PI * (4620 / Presets.SpsInjection.At(0).RevolutionPeriod - 200.03766667.MHz) * 461.92.ns;

        Close.Relative(Math.Pow(675.kV / (11.968 * Math.Sin(half) / half), 2) / 27.1e3, sps, 1e-5);
        Close.Relative(750.kV * 750.kV * (1 + Math.Pow(2 * 20_000 * 6.kHz / 400.7889.MHz, 2)) / (8 * 45 * 20_000), lhc, 1e-6);
    }

    [Fact]
    public void In_a_full_accelerated_ring_the_tuner_sends_all_power_to_the_beam()
    {
        const double frequency = 400e6, voltage = 1e6, charge = 2e-8, sigma = 0.2e-9, phase = 2.6;
        var grid = new BinGrid(new(Enumerable.Range(0, 200).Select(k => (320L * k, 320L * k + 48))), -0.25 / frequency, 1 / (32 * frequency));
        var charges = FrozenBeam.Gaussians(grid, Enumerable.Range(0, 200).Select(k => (10 * k + phase / Math.Tau) / frequency), sigma, charge);
        var current = 2 * Math.Exp(-Math.Pow(Math.Tau * frequency * sigma, 2) / 2) * charge * frequency / 10 * new Complex(Math.Sin(phase), Math.Cos(phase));
        var cavity = Cavity.StandingWave(45, voltage / (45 * current.Real));
        CavityController controller = new(new CavityGroup(cavity) { Loops = [new DirectFeedback(300.ns) { DigitalGain = 1000, DigitalTime = 4.ms }, new Tuner(100.us)] }) { BucketsPerSample = 10 };
        var beam = new FrozenBeam(new(2000, voltage) { Controller = controller }, FrozenBeam.CarrierOf(frequency, voltage), grid, charges, origin: -Math.PI).After(1000);
        var group = beam.Run.Groups[0];

        Close.Relative(Math.Tau * frequency * 45 * current.Imaginary / (2 * voltage), group.Detuning, 1e-3);
        Close.Relative(voltage * current.Real / 2, group.Currents.Average(group.Power), 1e-3);
    }

    [Fact]
    public void A_phase_program_and_a_pattern_reach_the_cavity_through_the_controller()
    {
        var controller = Presets.LhcCavities with { Pattern = place => Complex.FromPolarCoordinates(1, 0.05 * Math.Sin(Math.Tau * place)) };
        var simulation = Batches.In(Presets.LhcInjection.WithRf(new RfSystem(35640, 6.MV, Curve.Knob("phase", 0)) { Controller = controller }), intensity: 0);
        simulation.Set("phase", 0.1);
        var first = simulation.After(1).CavitySignals()["phase"];
        var last = simulation.After(60).CavitySignals()["phase"];

        // The cavity cannot jump. Later the pattern's line, which the drive alone would give too weakly, is restored to a part in the loop gain.
        Close.Absolute(-0.1, first[0], 1e-9);
        Close.ToPeak([.. last.Select((_, cell) => 0.05 * Math.Sin(Math.Tau * cell / last.Length))], last, 0.02);
    }

    [Fact]
    public void Sliding_sums_equal_the_plain_sums_while_the_frequency_moves()
    {
        Gen.Select(Gen.Double[1.5, 60], Gen.Double[-1e6, 1e6], Gen.Double[-0.02, 0.02], Gen.Int).ForAll(
            (cells, detuning, swing, seed) =>
            {
                var (random, mode) = (new Random(seed), new TravellingWaveMode(cells * 5.ns * Constants.SpeedOfLight / 11, 27e3, 0.1, 200.MHz + detuning));
                var grid = new CavityGrid(mode, 100, 1, FrozenBeam.CarrierOf(200.MHz, 1));
                var (model, past) = (CavityModel.Of(grid), new List<(Complex Generator, Complex Beam)>());
                Complex Plain() => Enumerable.Range(1, Math.Min(past.Count, (int)Math.Ceiling(mode.FillingTime / grid.Period))).Aggregate(Complex.Zero, (sum, lag) =>
                {
                    var (from, to) = ((lag - 1) * grid.Period / mode.FillingTime, Math.Min(lag * grid.Period / mode.FillingTime, 1));
                    var (weight, (generator, beam)) = (Complex.FromPolarCoordinates(to - from, grid.Detuning * mode.FillingTime * (from + to) / 2), past[^lag]);
                    return sum + weight * (mode.GeneratorResistance * generator - mode.BeamResistance * (2 - from - to) * beam);
                });
                for (var cell = 0; cell < 300; cell++)
                {
                    if (cell % 100 == 0)
                    {
                        grid.Follow(FrozenBeam.CarrierOf(200.MHz * (1 + swing * cell / 100), 1), tuning: 0);
                        Assert.InRange(Complex.Abs(model.BeginTurn() - Plain()), 0, 1e-6);
                    }

                    past.Add((new(random.NextDouble(), random.NextDouble()), new(random.NextDouble(), random.NextDouble())));
                    Assert.InRange(Complex.Abs(model.Step(past[^1].Generator, past[^1].Beam) - Plain()), 0, 1e-6);
                }
            },
            count: 30);
    }

    [Fact]
    public void The_voltage_on_the_bins_is_the_plain_sum_for_any_windows_and_slip()
    {
        Gen.Select(Gen.Int[0, 2].Select(i => new[] { 1, 4, 10 }[i]), Gen.Int[5, 200], Gen.Double[-900, 900], Gen.Int).ForAll(
            (buckets, bins, slip, seed) =>
            {
                // The windows span the whole turn of 40 buckets, so that its two ends share a cell.
                var (random, omega) = (new Random(seed), Math.Tau * 400.MHz);
                var grid = new BinGrid(new([(0, 3 * bins), (4 * bins, 5 * bins), (33 * bins, 40 * bins)]), random.NextDouble() * 9.ns, 2.5.ns / bins);
                var controller = new CavityController(new CavityGroup(Cavity.StandingWave(45, 300, 90.kHz), 2)) { BucketsPerSample = buckets };
                double[] charge = [.. grid.Centres().Select(_ => 1e-9 * random.NextDouble())];
                var beam = new FrozenBeam(new(40, 1.MV) { Controller = controller }, FrozenBeam.CarrierOf(400.MHz, 1.MV, 0.3, slip), grid, charge, origin: 0.2).After(2);
                var all = grid.Centres().Select((time, i) => (Wave: Complex.FromPolarCoordinates(1, omega * time + slip), X: (((omega * time + slip - 0.2) / Math.Tau % 40 + 40) % 40) / buckets, Charge: charge[i])).ToArray();
                var voltages = beam.Run.Groups[0].Voltages;
                var perCell = new Complex(-omega / 600, Math.Tau * 90.kHz) * buckets / 400.MHz;
                Complex Wake(double age) => (Math.Sign(age) + 1) / 2.0 * omega * 45 / 2 * (1 + perCell * age);

                // The cells hold each charge as two shares at their middles. On the bins, its own wake takes the place of theirs.
                Complex OfShares(int edge, double place)
                {
                    var earlier = Math.Clamp(Math.Floor(place - 0.5), 0, 40 / buckets - 2) + 0.5;
                    return (earlier + 1 - place) * Wake(edge - earlier) + (place - earlier) * Wake(edge - earlier - 1);
                }

                var cells = all.ToLookup(bin => (int)bin.X);
                Close.ToPeak(
                    [.. all.Select(bin =>
                    {
                        var (cell, fraction) = ((int)bin.X, bin.X % 1);
                        var envelope = (1 - fraction) * voltages[cell] + fraction * voltages[cell + 1];
                        foreach (var other in cells[cell - 1].Concat(cells[cell]).Concat(cells[cell + 1]))
                        {
                            var line = (1 - fraction) * OfShares(cell, other.X) + fraction * OfShares(cell + 1, other.X);
                            envelope -= new Complex(0, 2 * other.Charge) / other.Wave * (Wake(bin.X - other.X) - line);
                        }

                        return ((2 * envelope - beam.Carrier.SetPoint) * bin.Wave).Imaginary;
                    })],
                    beam.Voltage,
                    1e-9);
            },
            count: 20);
    }
}
