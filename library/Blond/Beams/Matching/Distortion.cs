namespace Blond;

/// <summary>Matches bunches together with the voltage that they induce, earlier turns included. It uses the solvers and bins that tracking will use.</summary>
/// <param name="turn">The ring.</param>
/// <param name="bunches">The descriptions, each with its bucket of the RF alone.</param>
/// <param name="grid">The bins.</param>
/// <param name="stations">The stations with impedance. Their histories are overwritten.</param>
/// <param name="background">The voltage of a beam that circulates already.</param>
/// <param name="threads">How many bunches may be worked on at once.</param>
internal sealed class Distortion(
    FrozenTurn turn, (Bunch Bunch, Well Bare)[] bunches, BinGrid grid, StationSolvers[] stations, BinnedVoltage[] background, int threads)
{
    private const double Tolerance = 1e-9, SmallestIntensityStep = 1.0 / 128;
    private const int MostIterations = 400, IterationsWithoutProgress = 40;

    private readonly double totalIntensity = bunches.Sum(part => part.Bunch.Intensity);
    private double residual;

    /// <summary>The time in s after which the same bunches pass again.</summary>
    public double Period { get; init; } = turn.BeamPeriod;

    /// <summary>The coarse bins for what lies outside the windows, if there are any.</summary>
    public BinGrid? Halo { get; init; }

    /// <summary>Shown the share of the particles in each bin before their voltage is found, so that it can tune a source to them.</summary>
    public Action<double[]>? Preparing { get; init; }

    /// <summary>The distorted wells and each station's voltage. The stations are left with the history of that beam.</summary>
    /// <param name="firstGuess">Wells to start from, in place of the bare ones.</param>
    /// <exception cref="InputException">There is no such state, or none was found.</exception>
    public (Well[] Wells, BinnedVoltage[] Voltages) Solve(Well[]? firstGuess = null)
    {
        var guessed = firstGuess is null ? null : Converge(Profile(firstGuess), share: 1);
        var profile = guessed ?? Profile([.. bunches.Select(part => part.Bare)]);
        var (reached, step) = (guessed is null ? 0.0 : 1, 1.0);
        while (reached < 1)
        {
            var share = Math.Min(1, reached + step);
            if (Converge(profile, share) is { } solution)
            {
                (profile, reached) = (solution, share);
            }
            else if ((step = (share - reached) / 2) < SmallestIntensityStep)
            {
                throw Refusal(reached);
            }
        }

        var voltages = Voltages(profile, 1);
        return (Wells(voltages)!, voltages);
    }

    /// <summary>The profile that reproduces itself at a share of the intensity, or null if the iteration stalls.</summary>
    private double[]? Converge(double[] profile, double share)
    {
        var (damping, least, idle) = (0.5, double.PositiveInfinity, 0);
        var (mixer, best) = (new AndersonMixer(damping), (Profile: profile, Change: Array.Empty<double>()));
        residual = double.PositiveInfinity;
        for (var iteration = 0; iteration < MostIterations && idle < IterationsWithoutProgress; iteration++)
        {
            var change = Wells(Voltages(profile, share)) is { } wells ? Profile(wells).Zip(profile, (next, now) => next - now).ToArray() : null;
            var size = change?.Sum(Math.Abs) ?? double.NaN;
            if (size < Tolerance)
            {
                return profile;
            }

            idle = size < 0.95 * least ? 0 : idle + 1;
            if (size < residual)
            {
                (residual, best) = (size, (profile, change!));
                least = idle == 0 ? size : least;
            }

            // After a step that destroyed the bucket or made matters far worse, go back to the best point with shorter steps.
            if (!(size < 10 * residual))
            {
                if (best.Change.Length == 0 || (damping /= 2) < 1e-3)
                {
                    return null;
                }

                (mixer, profile, change) = (new(damping), best.Profile, best.Change);
            }

            profile = mixer.Next(profile, change!);
        }

        return null;
    }

    /// <summary>The share of all particles in each bin of the windows, and then in each of the halo.</summary>
    private double[] Profile(Well[] wells)
    {
        var profile = new double[grid.Layout.Bins + (Halo?.Layout.Bins ?? 0)];

        // The points of a long train would take much memory, so a few bunches are spread at a time.
        const int bunchesAtOnce = 256;
        var points = new List<(double Time, double Share)>[Math.Min(bunchesAtOnce, wells.Length)];
        for (var first = 0; first < wells.Length; first += points.Length)
        {
            var count = Math.Min(points.Length, wells.Length - first);
            Team.For(count, threads, i =>
            {
                var own = points[i] ??= [];
                own.Clear();
                var line = ((MatchedDistribution)bunches[first + i].Bunch.Distribution).Try(wells[first + i]);
                line.Spread(grid, (time, share) => own.Add((time, share)));
            });
            for (var i = 0; i < count; i++)
            {
                foreach (var (time, share) in points[i])
                {
                    Deposit(profile, time, share * bunches[first + i].Bunch.Intensity / totalIntensity);
                }
            }
        }

        return profile;
    }

    private void Deposit(double[] profile, double deltaT, double share)
    {
        if (Halo is { } halo && !grid.Holds(deltaT))
        {
            halo.Deposit(profile.AsSpan(grid.Layout.Bins), deltaT, share);
        }
        else
        {
            grid.Deposit(profile, deltaT, share);
        }
    }

    private BinnedVoltage[] Voltages(double[] profile, double share)
    {
        Host.StopIfCancelled();
        Preparing?.Invoke(profile);
        var total = share * totalIntensity * turn.Ring.Species.Charge * Constants.ElementaryCharge;
        var charge = new double[grid.Layout.Bins];
        Spans.Scale(profile.AsSpan(0, charge.Length), total, 0, charge);
        var passage = new Passage(grid, turn.State, Period);
        BinnedVoltage VoltageOf(StationSolvers station)
        {
            var voltage = new BinnedVoltage(station.Index, grid, station.Wakes.StartSteady(passage, charge));
            if (station.Halo is null)
            {
                return voltage;
            }

            var fields = new HaloFields();
            fields.Reset(Halo!.Value, profile.AsSpan(charge.Length), total, grid, charge);
            station.Halo.StartSteady(passage, fields, voltage.Values);
            return voltage with { Halo = (fields.Grid, fields.Induced) };
        }

        return [.. stations.Select(VoltageOf), .. background];
    }

    private Well[]? Wells(BinnedVoltage[] voltages)
    {
        var wells = new Well?[bunches.Length];
        Team.For(wells.Length, threads, i => wells[i] = bunches[i].Bare.Distorted(voltages));
        return wells.Contains(null) ? null : [.. wells.OfType<Well>()];
    }

    private InputException Refusal(double reached)
    {
        var highest = bunches.Max(part => part.Bunch.Intensity);
        var failure = double.IsFinite(residual) ? $"the iteration stalls with a residual of {Format.Plain(residual, digits: 2)} (the goal is {Format.Plain(Tolerance)})"
            : "the induced voltage destroys the bucket (the residual is infinite)";
        return new($"No stationary beam was found at an intensity of {Format.Plain(highest, digits: 4)} per bunch: {failure}. The highest intensity reached is " +
            $"{Format.Plain(reached * highest, digits: 3)}. Lower the intensity, raise the voltage, or start unmatched, with MatchedTo a ring without impedance.");
    }
}
