namespace Blond;

/// <summary>Gives <c>Distribution.From(simulation)</c>.</summary>
public static class DistributionFromSimulation
{
    extension(Distribution)
    {
        /// <summary>The live particles of a bunch, relative to the centre of its RF bucket: a start for the next machine.</summary>
        /// <remarks>A bunch that has been split, or that covers a double well, arrives centred in the buckets of the new ring.</remarks>
        public static Distribution From(Simulation simulation, int bunch = 0)
        {
            var view = Require.Given(simulation, "The simulation").View;
            view.Beam.RequireBunch(bunch);
            var live = view.Beam.ParticlesOf(bunch).Where(particle => !double.IsNaN(particle.DeltaT)).ToArray();
            if (live.Length == 0 || view.Freeze().Harmonic == 0)
            {
                throw new InputException(live.Length == 0 ? Invariant($"Bunch {bunch} has lost all its particles, so there is nothing to pass on. Take it before the loss, or choose another.")
                    : "The ring has no RF voltage now, so no bucket gives the bunch a centre. Pass its coordinates on with Distribution.Particles(deltaT, deltaE).");
            }

            var well = BucketOfSimulation.BareWell(view, bunch);
            var mean = view.Moments()[bunch].MeanT;
            var period = well.Turn.State.RevolutionPeriod;
            double[] times = [.. live.Select(particle => simulation.Options.Periodic ? particle.DeltaT - period * Math.Round((particle.DeltaT - mean) / period) : particle.DeltaT)];
            var energies = new ValueList<double>(live.Select(particle => particle.DeltaE - well.CentreEnergy));
            return CommonMinimum(well, times) is { } centre
                ? new GivenParticles(new ValueList<double>(times.Select(time => time - centre)), energies, aboutCentre: true)
                : new UncentredParticles(new ValueList<double>(times.Select(time => time - mean)), energies);
        }
    }

    /// <summary>Δt in s of the minimum of the potential between whose maxima nearly all particles lie; null if they are shared among several.</summary>
    /// <param name="well">The bucket at their mean. A few particles far away can put that beside the one that they fill.</param>
    /// <param name="times">Their Δt in s.</param>
    private static double? CommonMinimum(Well well, double[] times)
    {
        const double nearlyAll = 0.8;
        var median = times.Order().ElementAt(times.Length / 2);
        var home = median > well.Center + well.Left && median < well.Center + well.Right ? well : WellSearch.Holding(well.Turn, median) ?? well;
        var x = median - home.Center;
        var reach = 1.1 * home.Turn.RfPeriod;
        var extrema = home.Potential.Extrema(x - reach, x + reach);
        var before = extrema.FindLastIndex(point => point.IsMaximum && point.X <= x);
        if (before < 0 || before + 2 >= extrema.Count)
        {
            return null;
        }

        var (from, minimum, to) = (extrema[before].X, extrema[before + 1].X, extrema[before + 2].X);
        var held = times.Count(time => time - home.Center >= from && time - home.Center <= to);
        return held < nearlyAll * times.Length ? null : home.Center + (from < 0 && to > 0 ? 0 : minimum);
    }
}
