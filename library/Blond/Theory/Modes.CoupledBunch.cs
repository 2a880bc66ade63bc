namespace Blond;

/// <summary>Coherent modes by theory, for the same rings and bunches that a <c>Simulation</c> tracks.</summary>
public static partial class Modes
{
    /// <summary>The dipole modes of <paramref name="count"/> equal bunches, evenly spaced, at turn 0. With one bunch it is Robinson's instability.</summary>
    /// <remarks>
    /// In mode μ, bunch b moves as exp j(Ωt + 2πμb/count). Bunches count as rigid Gaussians of the same rms length σ, so ωσ should be below about 1
    /// on the lines that matter. A <see cref="Damper"/> counts, with its gain at turn 0, and so does the damping of radiation and diffusion. Loops are left out.
    /// </remarks>
    /// <returns>
    /// A row per μ: <c>mode</c>; <c>growth_rate</c> of the amplitude in 1/s and <c>frequency</c> in Hz, with the impedance read at the mode's own complex frequency;
    /// Sacherer's <c>first_order_rate</c>, which leaves out radiation; and <c>rate_with_spread</c> of synchrotron frequencies, which is NaN unless the mode still grows, in a stationary bucket of one harmonic.
    /// </returns>
    /// <exception cref="InputException">The count does not divide the harmonic number, or the beam has no steady state to oscillate about.</exception>
    public static Table CoupledBunch(Ring ring, Bunch bunch, int count = 1)
    {
        var turn = new FrozenTurn(new Cycle(Require.Given(ring, "The ring")));
        Require.Given(bunch, "The bunch").Validate();
        var well = Well.Bare(turn, 0);
        turn.RequireEvenFill(count);
        if (well.IsFlat)
        {
            throw new InputException("The well is flat, so small oscillations have no frequency, and the theory of rigid bunches does not apply. Track this beam.");
        }

        var threads = Host.Threads;
        var beam = new RigidBunches(well, bunch.Intensity, RmsLengthInFill(turn, bunch with { Bucket = 0 }, count, threads), count);
        var rows = new (Complex Frequency, double FirstOrder, double WithSpread)[count];
        Team.For(count, threads, mode =>
        {
            Host.StopIfCancelled();
            var frequency = beam.SelfConsistent(mode);
            rows[mode] = (frequency, beam.FirstOrderRate(mode), beam.RateWithSpread(mode, frequency));
        });
        Host.Warn([.. ControllersLeftOut(ring), .. FeedbacksLeftOut(ring, takesDampers: true)]);
        return new(
            Column.WholeNumbers("mode", "", Enumerable.Range(0, count).Select(mode => (long)mode)),
            Column.Numbers("growth_rate", "1/s", rows.Select(row => -row.Frequency.Imaginary)),
            Column.Numbers("frequency", "Hz", rows.Select(row => row.Frequency.Real / Math.Tau)),
            Column.Numbers("first_order_rate", "1/s", rows.Select(row => row.FirstOrder)),
            Column.Numbers("rate_with_spread", "1/s", rows.Select(row => row.WithSpread)))
        {
            Description = "Coupled-bunch dipole modes. Rates are of the amplitude, and positive for growth.",
        };
    }

    private static double RmsLengthInFill(FrozenTurn turn, Bunch bunch, int count, int threads)
    {
        if (bunch.Distribution is UnmatchedDistribution { InBucket: false })
        {
            throw new InputException($"The distribution ({bunch.Distribution}) is not placed in a bucket, so it cannot be repeated around the ring. Describe the bunch as Distribution.Gaussian(BunchSize.Rms(σ)).");
        }

        // A given rms holds in any well, which saves matching thousands of bunches together. The bare ring still refuses one that does not fit.
        var (ring, isKnown) = (turn.Ring, bunch.MatchedTo is not null || bunch.Distribution is UnmatchedDistribution or Family { Size.Kind: SizeKind.Rms });
        var injection = isKnown
            ? new Injection(new(new Cycle(ring with { Stations = [.. ring.Stations.Select(station => station with { Impedances = [] })] })), [bunch], null, seed: 1)
            : new Injection(turn, bunch.Train(count, turn.Harmonic / count), null, seed: 1, threads: threads);
        return injection.Bunches[0].Footprints(injection.Scale).MaxBy(footprint => footprint.Lump.Intensity)!.Lump.Shape.Sigma;
    }
}
