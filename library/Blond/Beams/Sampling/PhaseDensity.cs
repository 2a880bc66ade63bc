using MathNet.Numerics.Statistics;

namespace Blond;

/// <summary>Where a bunch lies, and the sizes that a mesh must resolve.</summary>
/// <param name="Times">Its ends in Δt, in s.</param>
/// <param name="Energies">Its ends in ΔE, in eV.</param>
/// <param name="Length">Its rms length in s, or that of its peak if that is shorter.</param>
/// <param name="Spread">Its rms energy spread in eV.</param>
internal readonly record struct BunchExtent(
    (double From, double To) Times, (double From, double To) Energies, double Length, double Spread);

/// <summary>A new bunch as a density in phase space.</summary>
internal abstract record PhaseDensity(BunchExtent Extent)
{
    /// <summary>What is added to all of it, in s and eV.</summary>
    public (double DeltaT, double DeltaE) Offset { get; init; }
}

/// <param name="Extent">Where it lies.</param>
/// <param name="At">For Δt in s, the density in any unit as a function of ΔE in eV; null where there is none.</param>
/// <param name="IsSmooth">Whether it has no edge that matters.</param>
internal sealed record DensityFunction(BunchExtent Extent, Func<double, Func<double, double>?> At, bool IsSmooth) : PhaseDensity(Extent)
{
    /// <summary>A density below this share of its peak is left out.</summary>
    private const double Negligible = 1e-11;

    /// <summary>How many σ that is for a Gaussian.</summary>
    public const double GaussianReach = 7.1;

    /// <summary>An orbit above this share of the bucket's depth is within a few cells of the separatrix.</summary>
    private const double NearlyFull = 0.8;

    /// <summary>Whether it has an edge on or close to the separatrix, like a Gaussian whose tails the bucket cuts off.</summary>
    public bool EndsAtSeparatrix { get; init; }

    /// <summary>F(H) in its well, sheared as a beam is before the first station.</summary>
    public static DensityFunction Of(MatchedBunch bunch, BinnedVoltage[] voltages)
    {
        var (well, density) = (bunch.Well, bunch.Density);
        var kinetic = well.Turn.Kinetic;
        var shear = new Shear(well, voltages);
        var isGaussian = density is GaussianDensity;
        var top = isGaussian ? Math.Min(density.Top, -Math.Log(Negligible) / 2 * bunch.Scale) : density.Occupied;
        var orbits = well.Orbits(top);
        var (lowest, highest) = kinetic.Range(top);

        Func<double, double>? At(double deltaT)
        {
            var x = deltaT - well.Center;
            if (!orbits.Exists(orbit => x > orbit.From && x < orbit.To))
            {
                return null;
            }

            var potential = well.Potential.At(x);
            var middle = well.CentreEnergy + shear.At(x);
            return deltaE =>
            {
                var offset = deltaE - middle;
                var level = offset > lowest && offset < highest ? potential + kinetic.At(offset) : top;
                return level < top ? density.At(Math.Max(0, level)) : 0;
            };
        }

        var range = (orbits[0].From, orbits[^1].To);
        var extent = ExtentIn(well, shear, range, (lowest, highest), PeakLength(bunch), bunch.EnergySpread);
        var isSmooth = isGaussian && density.At(top) < 1e-7;
        return new DensityFunction(extent, At, isSmooth) { EndsAtSeparatrix = !isSmooth && top > NearlyFull * well.Depth };
    }

    /// <summary>The extent of a bunch from its ranges about the centre of a well, before the shear.</summary>
    public static BunchExtent ExtentIn(
        Well well, Shear shear, (double From, double To) x, (double From, double To) energies, double length, double spread)
    {
        const int steps = 32;
        double[] shifts = [.. Enumerable.Range(0, steps + 1).Select(step => shear.At(double.Lerp(x.From, x.To, (double)step / steps)))];
        var sheared = (well.CentreEnergy + energies.From + shifts.Min(), well.CentreEnergy + energies.To + shifts.Max());
        return new BunchExtent((well.Center + x.From, well.Center + x.To), sheared, length, spread);
    }

    /// <summary>The rms length, or that of a Gaussian in the well's mean curvature. A distorted bunch has a peak far shorter than its rms.</summary>
    private static double PeakLength(MatchedBunch bunch)
    {
        var potential = bunch.Well.Potential;
        var step = bunch.Line.Sigma / 8;
        var curvature = bunch.Line.MeanOf(x => potential.At(x - step) - 2 * potential.At(x) + potential.At(x + step)) / (step * step);
        var inCurvature = bunch.EnergySpread * Math.Sqrt(2 * bunch.Well.Turn.Kinetic.Coefficient / curvature);
        return inCurvature < bunch.Line.Sigma ? inCurvature : bunch.Line.Sigma;
    }
}

/// <summary>Particles of equal weight, with Δt in s and ΔE in eV. They keep their noise.</summary>
internal sealed record DensityOfParticles(BunchExtent Extent, double[] DeltaT, double[] DeltaE) : PhaseDensity(Extent)
{
    /// <summary>The first so many particles of a writer, in a ring.</summary>
    public static DensityOfParticles Of(ParticleWriter write, int count, FrozenTurn turn)
    {
        var (times, energies) = (new double[count], new double[count]);
        write(0, times, energies);

        // The widths at a fixed energy and at a fixed time, which are the smaller ones for a tilted bunch.
        var (sigmaT, sigmaE) = (times.PopulationStandardDeviation(), energies.PopulationStandardDeviation());
        var correlation = times.PopulationCovariance(energies) / (sigmaT * sigmaE);
        var upright = double.IsFinite(correlation) ? Math.Sqrt(Math.Max(0, 1 - correlation * correlation)) : 1;

        // Particles in several buckets have a large rms length, but each bucket needs its cells.
        var length = Math.Min(upright * sigmaT, turn.Harmonic > 0 ? turn.RfPeriod / 4 : double.PositiveInfinity);
        var extent = new BunchExtent((times.Min(), times.Max()), (energies.Min(), energies.Max()), length, upright * sigmaE);
        return new DensityOfParticles(extent, times, energies);
    }
}
