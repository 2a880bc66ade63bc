namespace Blond.Tests;

/// <summary>The vector engine makes addresses from the bits of a position. A device's NaN, or an element's, may have any bits.</summary>
public class ForeignNaNTests
{
    private static readonly double AllOnes = BitConverter.Int64BitsToDouble(long.MaxValue);
    private static readonly Ring WithWake = Presets.LhcInjection.WithImpedances(new Resonator(40.kOhm, 2.GHz, 1));

    public static IEnumerable<object[]> Cases => Samples.VectorWidths.SelectMany(bits => new object[][] { [bits, false], [bits, true] });

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_lost_particle_from_a_checkpoint_counts_for_nothing_whatever_its_bits(int bits, bool inFloats)
    {
        double[] Track(double lost)
        {
            var simulation = new Simulation(WithWake, Samples.LhcBunch(700), Samples.On(bits) with { SinglePrecision = inFloats }).After(1);
            simulation.Beam.Engine.Write(0, 300, [lost], [lost]);
            return simulation.After(3).Beam.DeltaE;
        }

        Samples.SameBits(Track(double.NaN), Track(AllOnes));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void An_element_that_writes_any_NaN_is_reported(int bits, bool inFloats)
    {
        var ring = WithWake with { Stations = [WithWake.Stations[0], new() { Elements = [new Spoiler()] }] };
        var simulation = new Simulation(ring, Samples.LhcBunch(700), Samples.On(bits) with { SinglePrecision = inFloats });

        Assert.Contains("writes NaN", Assert.Throws<TrackingException>(() => simulation.After(3).Measure(Probe.Statistics)).Message, StringComparison.Ordinal);
        Assert.All(simulation.Beam.DeltaT.Where(double.IsNaN), lost => Assert.Equal(0, BitConverter.DoubleToInt64Bits(lost) << 13));
    }

    private sealed class Spoiler : IElement
    {
        public void Apply(ParticleBlock block) => block.DeltaE[^1] = AllOnes;
    }
}
