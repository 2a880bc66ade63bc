namespace Blond.Tests;

/// <summary>The kick of many RF systems, against the sum of their sines.</summary>
public class RfTableTests
{
    private static readonly double Period = Presets.SpsInjection.At(0).RevolutionPeriod;

    [Theory]
    [MemberData(nameof(Samples.Widths), MemberType = typeof(Samples))]
    public void The_table_keeps_its_bound_at_any_time(int bits)
    {
        // The systems share a period of T/30. The particles cover several turns on each side.
        RfSystem[] systems = [.. new[] { 30, 60, 150, 330, 1200 }.Select((harmonic, i) => new RfSystem(harmonic, (5 - i) * 1.MV, phase: i))];

        var error = LargestError(systems, Scenes.Cloud(5000, _ => 0, 3 * Period, 0, 0), Samples.On(bits));

        // The sines alone are within 1e-11 here, so the lower limit shows that the table was used.
        Assert.InRange(error, 1e-9, EngineTests.PromisedTableError);
    }

    [Theory]
    [MemberData(nameof(Samples.Widths), MemberType = typeof(Samples))]
    public void In_single_precision_a_short_bunch_far_down_the_ring_keeps_its_digits(int bits)
    {
        RfSystem[] systems = [.. new[] { 400, 401, 402, 403 }.Select(harmonic => new RfSystem(harmonic, 1.MV))];
        var bunch = Scenes.Cloud(3000, _ => 0.9371 * Period, Period / 1600, 0, 0);

        var error = LargestError(systems, bunch, Samples.On(bits) with { SinglePrecision = true });

        // A float rounds the kick and the place in the bunch to a few parts in 10⁷.
        Assert.InRange(error, 0, EngineTests.PromisedTableError + 5e-7);
    }

    [Theory]
    [InlineData(1e-5)]
    [InlineData(1e-3)]
    [InlineData(1e-1)]
    public void A_weak_system_of_a_high_harmonic_does_not_break_the_bound(double volts)
    {
        RfSystem[] systems = [new(1, 4.kV), new(2, 4.kV), new(3, 4.kV), new(420, volts)];

        var error = LargestError(systems, Scenes.Cloud(5000, _ => 0, Period, 0, 0), Samples.On(128));

        Assert.InRange(error, 0, EngineTests.PromisedTableError);
    }

    [Fact]
    public void Systems_without_a_common_period_keep_their_sines()
    {
        RfSystem[] systems = [new(1, 1.MV), new(2, 1.MV), new(3, 1.MV), new(4, 1.MV) { FrequencyOffset = 0.001 }];

        Assert.InRange(LargestError(systems, Scenes.Cloud(5000, _ => 0, Period, 0, 0), Samples.On(128)), 0, 1e-12);
    }

    /// <summary>Of the first kick, as a share of the sum of the amplitudes.</summary>
    private static double LargestError(RfSystem[] systems, Bunch bunch, SimulationOptions options)
    {
        var simulation = new Simulation(Presets.SpsInjection.WithRf(systems), bunch, options with { Periodic = false });
        double Kick(double time) => systems.Sum(system =>
        {
            var frequency = system.Harmonic / Period + system.FrequencyOffset.At(0);
            return system.Voltage.At(0) * Math.Sin(Math.Tau * frequency * time + system.Phase.At(0));
        });

        var expected = Array.ConvertAll(simulation.Beam.DeltaT, Kick);
        var errors = simulation.After(1).Beam.DeltaE.Zip(expected, (found, sum) => Math.Abs(found - sum));
        return errors.Max() / systems.Sum(system => system.Voltage.At(0));
    }
}
