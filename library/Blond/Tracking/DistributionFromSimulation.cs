namespace Blond;

/// <summary>Gives <c>Distribution.From(simulation)</c>.</summary>
public static class DistributionFromSimulation
{
    extension(Distribution)
    {
        /// <summary>The live particles of a bunch, relative to the centre of its RF bucket: a start for the next machine.</summary>
        /// <remarks>
        /// A bunch that has been split, or that covers a double well, arrives centred in the buckets of the new ring.
        /// </remarks>
        public static Distribution From(Simulation simulation, int bunch = 0)
        {
            var view = Require.Given(simulation, "The simulation").View;
            view.Beam.RequireBunch(bunch);
            var live = view.Beam.ParticlesOf(bunch).Where(particle => !double.IsNaN(particle.DeltaT)).ToArray();
            if (live.Length == 0)
            {
                throw new InputException(Invariant($"Bunch {bunch} has lost all its particles, so there is nothing to pass on. ") +
                    "Take it before the loss, or choose another.");
            }

            if (view.Freeze().Harmonic == 0)
            {
                throw new InputException("The ring has no RF voltage now, so no bucket gives the bunch a centre. " +
                    "Pass its coordinates on with Distribution.Particles(deltaT, deltaE).");
            }

            var well = BucketOfSimulation.BareWell(view, bunch);
            var mean = view.Moments()[bunch].MeanT;
            var times = Array.ConvertAll(live, particle => particle.DeltaT);
            if (simulation.Options.Periodic)
            {
                // Each particle is taken in the turn that is centred on the bunch.
                var period = well.Turn.State.RevolutionPeriod;
                times = Array.ConvertAll(times, time => time - period * Math.Round((time - mean) / period));
            }

            var energies = new ValueList<double>(live.Select(particle => particle.DeltaE - well.CentreEnergy));
            if (CommonCentre(well, times, energies) is { } centre)
            {
                return new GivenParticles(new ValueList<double>(times.Select(time => time - centre)), energies, aboutCentre: true);
            }

            return new UncentredParticles(new ValueList<double>(times.Select(time => time - mean)), energies);
        }
    }

    /// <summary>Δt in s about which the particles swing, if nearly all lie between the same two maxima of the potential.</summary>
    /// <param name="well">The bucket at their mean. A few far particles can move the mean out of the bucket that is filled.</param>
    /// <param name="times">Their Δt in s.</param>
    /// <param name="energies">Their ΔE from the stable point, in eV.</param>
    /// <returns>Null if the particles are shared among several minima.</returns>
    private static double? CommonCentre(Well well, double[] times, ValueList<double> energies)
    {
        // With one harmonic, those outside are not captured. With more, they may well be part of a bunch in a double well.
        var hasOneHarmonic = well.Turn.Rf.All(term => term.AngularFrequency == well.Turn.Main.AngularFrequency);
        var nearlyAll = hasOneHarmonic ? 0.8 : 0.99;
        var median = times.Order().ElementAt(times.Length / 2);
        var filled = well.Covers(median) ? well : WellSearch.Holding(well.Turn, median) ?? well;
        var x = median - filled.Center;
        var reach = 1.1 * filled.Turn.RfPeriod;
        var extrema = filled.Potential.Extrema(x - reach, x + reach);
        var maximumBefore = extrema.FindLastIndex(point => point.IsMaximum && point.X <= x);
        if (maximumBefore < 0 || maximumBefore + 2 >= extrema.Count)
        {
            return null;
        }

        var from = extrema[maximumBefore].X;
        var minimum = extrema[maximumBefore + 1].X;
        var to = extrema[maximumBefore + 2].X;
        var held = times.Count(time => time - filled.Center >= from && time - filled.Center <= to);
        if (held < nearlyAll * times.Length)
        {
            return null;
        }

        var isAtCentre = from < 0 && to > 0;
        var restPoint = hasOneHarmonic ? null : MeanRestPoint(filled, times, energies);
        return filled.Center + (restPoint ?? (isAtCentre ? 0 : minimum));
    }

    /// <summary>x in s about which a bunch swings in a lopsided well: the mean of each particle's orbit, averaged over a sample.</summary>
    /// <returns>Null if none of them is inside the well.</returns>
    private static double? MeanRestPoint(Well well, double[] times, ValueList<double> energies)
    {
        const int mostSampled = 2048;
        List<double> means = [];
        for (var particle = 0; particle < times.Length; particle += times.Length / mostSampled + 1)
        {
            var x = times[particle] - well.Center;
            var level = well.Turn.Kinetic.At(energies[particle]) + well.Potential.At(x);
            if (!well.Covers(times[particle]) || !(level < well.Depth))
            {
                continue;
            }

            // A particle at rest on a turning point can lie outside its own orbit by rounding.
            var orbit = well.Orbits(level).DefaultIfEmpty((From: x, To: x)).MinBy(ends => Math.Max(ends.From - x, x - ends.To));
            var nodes = Enumerable.Range(0, Quadrature.Order64.Nodes.Length).Select(index => Well.Node(orbit, index));
            var stays = nodes.Select(node => (node.X, Time: node.Weight * well.TimeSpent(level, node.X))).ToArray();
            var period = stays.Sum(stay => stay.Time);
            means.Add(period > 0 ? stays.Sum(stay => stay.X * stay.Time) / period : x);
        }

        return means.Count > 0 ? means.Average() : null;
    }
}
