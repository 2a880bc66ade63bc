using System.Numerics;
using static Blond.Workbench.Tests.Gymnastics;

namespace Blond.Workbench.Tests;

/// <summary>Takes the cause out of each study that <see cref="ExampleTests"/> holds to an outcome, and finds the effect gone. Also runs their options.</summary>
public sealed class GymnasticsControlTests(Workspace results) : IClassFixture<Workspace>
{
    [LongFact]
    public void Buckets_that_overlap_lose_the_slipping_batches()
    {
        Run("sps-slip-stacking", SlipStacking, "offset=40");

        // The motion is chaotic there, so the independent tracker's 15% is only a rough mark.
        Assert.Equal(0.15, SharesInTheirBuckets(results).Average(), 0.05);
    }

    [LongFact]
    public void Without_the_modulated_harmonic_the_PS_batch_is_not_blown_up()
    {
        Run("ps-batch-compression", BatchCompression, "blowup=0");
        Assert.Equal(1, EmittanceGrowth(results, "blown-up"), 0.02);
    }

    [LongFact]
    public void The_split_PS_batch_loads_the_cavities_by_Ohms_law()
    {
        Run("ps-batch-compression", BatchCompression, "impedance=500.Ohm");
        var (times, lengths, intensities) = (OfBunches(results, "split", "mean_dt"), OfBunches(results, "split", "sigma_dt"), OfBunches(results, "split", "intensity"));
        Assert.Equal(12, times.Length);

        // V = −Z I at each harmonic, with I from the bunches as Gaussians.
        Complex Line(int harmonic)
        {
            var omega = Math.Tau * harmonic / PsPeriod;
            var current = Enumerable.Range(0, 12).Aggregate(Complex.Zero, (sum, i) =>
                sum + Complex.FromPolarCoordinates(1.602176634e-19 * intensities[i] / PsPeriod * Math.Exp(-Math.Pow(omega * lengths[i], 2) / 2), -omega * times[i]));
            return -500 * current / new Complex(1, omega / (Math.Tau * 6e6) - Math.Tau * 6e6 / omega);
        }

        // The rows cover the batch, so both voltages are projected on h = 21 there. The bunches' true shape and the bins each change that by under 0.5%.
        var induced = results.ReadTable("out/induced-voltage.parquet");
        var (rows, lines) = (induced["dt"], Enumerable.Range(1, 200).Select(Line).ToArray());
        Complex Wave(int harmonic, double time) => Complex.FromPolarCoordinates(1, Math.Tau * harmonic * time / PsPeriod);
        Complex Projected(IEnumerable<double> volts) => rows.Zip(volts, (time, volt) => volt * Wave(-21, time)).Aggregate(Complex.Add);
        var expected = rows.Select(time => lines.Select((line, index) => 2 * (line * Wave(index + 1, time)).Real).Sum());
        Assert.InRange(Complex.Abs(Projected(induced["voltage"]) / Projected(expected) - 1), 0, 0.01);
    }

    [LongTheory]
    [InlineData("cavity", 0.15e9, 1e9)]
    [InlineData("flanges", 1e9, 3e9)]
    public void A_line_of_the_debunching_beam_goes_with_its_source(string source, double from, double to)
    {
        Run("sps-debunching", Debunching, $"{source}=false");
        Assert.InRange(HighestLine(results, from, to).Floors, 1, 2);
    }

    [LongFact]
    public void Without_space_charge_the_captured_bunch_is_shorter_and_taller()
    {
        Run("psb-capture", Capture, "spacecharge=false");
        CoastingBeamIsCaptured(results, length: 140.8e-9, spread: 557e3);
    }

    [LongFact]
    public void A_barrier_of_the_other_sign_attracts()
    {
        Run("barrier-bucket", BarrierBucket, "voltage=3.44.kV");

        // The share is known to two digits, and sampled to 0.003.
        Assert.Equal(0.25, DistancesFromBarrier(results).Count(distance => distance < 40e-9) / 20_000.0, 0.015);
    }

    [LongFact]
    public void Without_the_phase_jump_transition_destroys_the_bunch()
    {
        Run("transition-crossing", Transition, "jump=false");
        Assert.InRange(results.ReadTable("out/statistics.parquet")["sigma_dt"][^1], 1e-6, double.MaxValue);
    }

    [LongFact]
    public void Noise_above_every_synchrotron_frequency_leaves_the_bunch_alone()
    {
        Run("lhc-blow-up", BlowUp, "low=1.2 high=1.4429");
        var length = results.ReadTable("out/statistics.parquet")["sigma_dt"];
        Assert.Equal(1, length[^1] / length[0], 0.03);
    }

    [LongFact]
    public void Without_noise_the_LHC_bunch_shrinks_adiabatically()
    {
        Run("lhc-ramp", Gymnastics.Ramp, "noise=0");

        // A short bunch keeps its area, so σ_t⁴ goes as η/(V E), and the voltage doubles. The sine's flatter rim
        // lengthens the first bunch by 2% more than the last, and sampling adds up to 1%.
        static double Slip(double momentum) => Math.Pow(55.759505, -2) - Math.Pow(ProtonMass / momentum, 2);
        var length = results.ReadTable("out/statistics.parquet")["sigma_dt"];
        Assert.InRange(length[^1] / length[0] / Math.Pow(Slip(700e9) / Slip(450e9) * 450 / 700 / 2, 0.25), 0.97, 1.01);
    }

    private void Run(string study, string size, string control) => results.RunUncounted(
    [
        Path.Combine(AppContext.BaseDirectory, "studies", $"{study}.csx"), "--out", "out",
        .. $"{size} {control}".Split(' ').SelectMany(setting => new[] { "--set", setting }),
    ]).Expect(0);
}
