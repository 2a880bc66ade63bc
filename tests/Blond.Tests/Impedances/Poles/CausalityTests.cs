using static Blond.Tests.Poles.PoleCases;

namespace Blond.Tests.Poles;

public class CausalityTests
{
    private static readonly double Period = Presets.PsInjection.At(0).RevolutionPeriod;
    private static readonly Resonator Mode = new(5e3, 20.01 / Period, 300);
    private static readonly ImpedanceTable Causal = Sampled(4e8, Mode);

    [Theory]
    [InlineData(1)]
    [InlineData(30)]
    [InlineData(1e5)]
    public void The_real_part_of_a_resonator_gives_its_imaginary_part(double quality)
    {
        var mode = new Resonator(1e3, 1e6, quality);

        var completed = KramersKronig.Complete(Sampled(1e9, mode).WithImaginaryTimes(0));

        // Straight lines between rows that are a fiftieth of a half-width apart miss Re Z by 1e-4 of the peak.
        double[] rows = [.. completed.Frequencies.Where(frequency => frequency < 1e7)];
        var expected = Array.ConvertAll(rows, row => mode.Impedance(row).Imaginary);
        Close.ToPeak(expected, [.. rows.Select(row => completed.Impedance(row).Imaginary)], 1e-3);
    }

    /// <summary>Im Z times x makes the wake (1 + x)/2 · w(t) + (1 − x)/2 · w(−t).</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(0.5)]
    [InlineData(0)]
    [InlineData(-1)]
    public void The_share_ahead_follows_from_the_size_of_the_imaginary_part(double factor)
    {
        var (ahead, behind) = (Math.Pow(1 - factor, 2), Math.Pow(1 + factor, 2));

        var causality = Causality.Of(Causal.WithImaginaryTimes(factor), bunchLength: 6e-9);

        // The five lengths near the source hold 0.3% of ∫w².
        Close.Absolute(ahead / (ahead + behind), causality.ShareAhead, 1e-3);
        Close.Absolute(Math.Sqrt(ahead / (ahead + behind)), causality.Strength, 5e-3);
    }

    [Fact]
    public void Causal_tables_and_a_plain_resistance_are_taken_as_they_are()
    {
        Assert.Empty(Start(Causal).Warnings);
        Assert.Empty(Start(new ImpedanceTable([0, 1e9], [50, 50], [0, 0])).Warnings);
        Assert.Empty(Start(new ImpedanceTable([0, 1e9], [0, 0], [0, 1e3])).Warnings);
        Assert.Empty(Start(new ImpedanceTable([0, 1e9], [0, 0], [0, 0])).Warnings);
    }

    [Fact]
    public void A_table_without_an_imaginary_part_is_completed_and_says_so()
    {
        var (completed, whole) = (Start(Causal.WithImaginaryTimes(0)), Start(Mode));
        completed.Run(20);
        whole.Run(20);

        var warning = Assert.Single(completed.Warnings);
        Assert.Equal("table-not-causal", warning.Code);
        Assert.Contains("Kramers–Kronig", warning.Message, StringComparison.Ordinal);
        Assert.Contains("1 pole with unlimited memory", completed.ToString(), StringComparison.Ordinal);
        Close.ToPeak(whole.InducedVoltage["voltage"], completed.InducedVoltage["voltage"], 1e-3);
    }

    [Fact]
    public void The_other_sign_is_refused_unless_a_solver_is_named()
    {
        var conjugate = Causal.WithImaginaryTimes(-1);

        Close.Refused(() => Start(conjugate), "conjugate", "Solver.FrequencyDomain()");
        Assert.Empty(Start(conjugate with { Solver = Solver.Periodic }).Warnings);
    }

    [Fact]
    public void A_named_solver_that_cuts_the_wake_is_told_that_the_default_does_not()
    {
        var warnings = Start(Causal with { Solver = Solver.FrequencyDomain(turns: 2) }).Warnings;

        Assert.EndsWith("or leave Solver unset, which remembers every turn.", Assert.Single(warnings).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_table_that_acts_partly_ahead_warns()
    {
        var warning = Assert.Single(Start(Causal.WithImaginaryTimes(1 / 3.0)).Warnings);

        Assert.Equal("table-not-causal", warning.Code);
        Assert.Matches(@"not causal: (20|19\.9|20\.1)% of its wake", warning.Message);
    }

    [Fact]
    public void Noise_gets_no_poles_and_warns_if_it_matters()
    {
        static Simulation WithNoise(double share)
        {
            var noise = new Random(3);
            var rows = Enumerable.Range(0, 40_001).Select(row => row * 5e3);
            return Start(Tabulated(rows, frequency => Mode.Impedance(frequency) * (1 + share * (2 * noise.NextDouble() - 1))));
        }

        var noisy = WithNoise(0.05);

        Assert.Contains("1 pole with", noisy.ToString(), StringComparison.Ordinal);
        Assert.Equal("wake-folded", Assert.Single(noisy.Warnings).Code);
        Assert.Empty(WithNoise(0.002).Warnings);
    }

    private static Simulation Start(IImpedance source)
    {
        var distribution = Distribution.Gaussian(BunchSize.Rms(6e-9));
        var bunch = new Bunch { Intensity = 1e8, Macroparticles = 2000, Distribution = distribution };
        return new Simulation(Presets.PsInjection.WithImpedances(source), bunch, new() { Grid = Grid.PerBucket(512) });
    }
}
