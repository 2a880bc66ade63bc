using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Draws the particles of a matched bunch: Δt from the line density, then ΔE from the density at that Δt.</summary>
internal sealed class MatchedSampler
{
    private readonly Well well;
    private readonly UniformPairs pairs;
    private readonly InverseCumulative times;
    private readonly Func<double, double, double> energies;
    private readonly Shear shift;

    public MatchedSampler(MatchedBunch bunch, BinnedVoltage[] voltages, UniformPairs pairs, long count)
    {
        (well, this.pairs, energies, shift) = (bunch.Well, pairs, bunch.Density.EnergySampler(), new(bunch.Well, voltages));

        // The steps of the table stay far below the noise of the sample, and a long train of small bunches does not pay for more.
        times = InverseCumulative.Of(bunch.LineAt, bunch.Line.Pieces, (int)Math.Clamp(count / 4, 256, 4096));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(long first, Span<double> deltaT, Span<double> deltaE)
    {
        var centreEnergy = well.CentreEnergy;
        for (var i = 0; i < deltaT.Length; i++)
        {
            var (forTime, forEnergy) = pairs.Of(first + i);
            var x = times.At(forTime);
            (deltaT[i], deltaE[i]) = (well.Center + x, centreEnergy + energies(well.Potential.At(x), forEnergy) + shift.At(x));
        }
    }
}
