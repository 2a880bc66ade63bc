namespace Blond;

/// <summary>Coherent modes by theory, for the same rings and bunches that a <c>Simulation</c> tracks.</summary>
public static partial class Modes
{
    /// <summary>The rms spread of synchrotron frequencies, as a share of their mean, beyond which a bunch is not rigid.</summary>
    private const double MostRigidSpread = 0.1;

    /// <summary>The dipole modes of <paramref name="count"/> equal bunches, evenly spaced, at turn 0. With one bunch it is Robinson's instability.</summary>
    /// <remarks>
    /// In mode μ, bunch b moves as exp j(Ωt + 2πμb/count). Bunches count as rigid Gaussians of the same rms length σ, so ωσ should be below about 1
    /// on the lines that matter. A <see cref="Damper"/> counts, with its gain at turn 0, and so does the damping of radiation and diffusion. Loops are left out.
    /// Only this model gives the rates of damped modes. Where it fails, as in a flat well, the modes that grow are taken from <c>Stability</c>, with a warning.
    /// </remarks>
    /// <returns>
    /// A row per μ: <c>mode</c>; <c>growth_rate</c> of the amplitude in 1/s and <c>frequency</c> in Hz, with the impedance read at the mode's own complex frequency;
    /// Sacherer's <c>first_order_rate</c>, which leaves out radiation; and <c>rate_with_spread</c>, the rate by <c>Stability</c>, which is NaN if nothing grows.
    /// </returns>
    /// <exception cref="InputException">The count does not divide the harmonic number, or the beam has no steady state to oscillate about.</exception>
    public static Table CoupledBunch(Ring ring, Bunch bunch, int count = 1)
    {
        var turn = new FrozenTurn(new Cycle(Require.Given(ring, "The ring")));
        Require.Given(bunch, "The bunch").Validate();
        var well = Well.Bare(turn, 0);
        turn.RequireEvenFill(count);
        bunch = bunch with { Bucket = 0 };
        var sigma = RmsLengthInFill(turn, bunch, count);
        var rigid = well.IsFlat ? null : new RigidBunches(well.WithCollisions(bunch.Intensity, sigma), bunch.Intensity, sigma, count);

        // A bunch that is not stationary in this ring stands for the Gaussian of its length, as in the rigid model.
        var isStationary = bunch.Distribution is MatchedDistribution and not MeasuredLineDensity && (bunch.MatchedTo ?? ring) == ring;
        var distribution = isStationary ? bunch.Distribution : Distribution.Gaussian(BunchSize.Rms(sigma));
        var matched = bunch with { Distribution = distribution, MatchedTo = null };
        var problem = new StabilityProblem(WithoutUnknownLoops(turn), matched.Train(count, turn.Harmonic / count), new ModeOptions());
        var solution = new StabilitySolution(problem);
        var objection = ObjectionToRigid(problem.Fill, well);

        var rows = new (Complex Rate, double FirstOrder, bool IsReplaced)[count];
        Team.For(count, Host.Threads, mode =>
        {
            Host.StopIfCancelled();
            var ofRigid = Complex.ImaginaryOne * rigid?.SelfConsistent(mode);
            var root = solution.Fastest(mode);
            var isReplaced = root is not null && (objection is not null || ofRigid is not { Real: > 0 });
            var rate = isReplaced ? root!.Value.Rate : ofRigid ?? Complex.NaN;
            rows[mode] = (rate, rigid?.FirstOrderRate(mode) ?? double.NaN, isReplaced);
        });

        Host.Warn([.. solution.Warnings, .. ControllersLeftOut(ring), .. FeedbacksLeftOut(ring, takesDampers: true)]);
        if (objection is not null || rows.Any(row => row.IsReplaced || Complex.IsNaN(row.Rate)))
        {
            Host.Warn(new Warning(
                WarningCode.RigidModelReplaced,
                $"{objection ?? "The model of rigid bunches misses a mode"}. The rates of {Format.Count(rows.Count(row => row.IsReplaced), "growing mode")} " +
                "are those of Modes.Stability. The other rows are still those of rigid bunches, or NaN, so use Modes.Stability for this beam."));
        }

        var modes = Enumerable.Range(0, count).ToArray();
        return new(
            Column.WholeNumbers("mode", "", modes.Select(mode => (long)mode)),
            Column.Numbers("growth_rate", "1/s", rows.Select(row => row.Rate.Real)),
            Column.Numbers("frequency", "Hz", rows.Select(row => row.Rate.Imaginary / Math.Tau)),
            Column.Numbers("first_order_rate", "1/s", rows.Select(row => row.FirstOrder)),
            Column.Numbers("rate_with_spread", "1/s", modes.Select(mode => solution.Fastest(mode)?.Rate.Real ?? double.NaN)))
        {
            Description = "Coupled-bunch dipole modes. Rates are of the amplitude, and positive for growth.",
        };
    }

    /// <summary>The ring, with ideal RF in place of all its controllers if one of them has a loop of the user's own.</summary>
    private static Ring WithoutUnknownLoops(FrozenTurn turn)
    {
        static Station Ideal(Station station) => station with { Rf = [.. station.Rf.Select(system => system with { Controller = null })] };
        var areKnown = ClosedLoop.AllOf(turn).All(loop => loop.UnknownLoop is null);
        return areKnown ? turn.Ring : turn.Ring with { Stations = [.. turn.Ring.Stations.Select(Ideal)] };
    }

    /// <summary>Why the model of rigid bunches does not suit a beam, as a sentence without its full stop; null if it does.</summary>
    private static string? ObjectionToRigid(SteadyFill fill, Well bare)
    {
        var bunch = fill.Bunches[0];
        if (bare.IsFlat || bunch.Matched.Well.IsFlat)
        {
            return "The well is flat, so the bunches do not move as rigid bodies";
        }

        var spread = bunch.Spread();
        if (spread > MostRigidSpread)
        {
            return $"The synchrotron frequencies spread by {Format.Percent(spread)} rms, so the bunches do not move as rigid bodies";
        }

        return fill.Turn.Ring.Stations.Any(station => station.HasController) ? "The model of rigid bunches leaves out the controlled cavities" : null;
    }

    private static double RmsLengthInFill(FrozenTurn turn, Bunch bunch, int count)
    {
        if (bunch.Distribution is UnmatchedDistribution { InBucket: false })
        {
            throw new InputException($"The distribution ({bunch.Distribution}) is not placed in a bucket, so it cannot be repeated around the ring. Describe the bunch as Distribution.Gaussian(BunchSize.Rms(σ)).");
        }

        // A given rms holds in any well, which saves matching. The bare ring still refuses one that does not fit.
        var (ring, isKnown) = (turn.Ring, bunch.MatchedTo is not null || bunch.Distribution is UnmatchedDistribution or Family { Size.Kind: SizeKind.Rms });
        if (!isKnown)
        {
            return new EvenFill(turn, bunch, count).Match().Sigma;
        }

        var bare = ring with { Stations = [.. ring.Stations.Select(station => station with { Impedances = [] })] };
        var injection = new Injection(new(new Cycle(bare)), [bunch], null, seed: 1);
        return injection.Bunches[0].Footprints(injection.Scale).MaxBy(footprint => footprint.Lump.Intensity)!.Lump.Shape.Sigma;
    }
}
