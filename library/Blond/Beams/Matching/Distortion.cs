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

    /// <summary>Changes of the profile that differ between the bunches by less than this, in all, differ only by rounding.</summary>
    private const double Evenness = 1e-7;

    private readonly double totalIntensity = bunches.Sum(part => part.Bunch.Intensity);
    private double residual;

    /// <summary>Whether all bunches change alike, as those of an even fill do; null until the first step has shown it.</summary>
    private bool? isEven = bunches.Length > 1 && grid.Layout.Bins % bunches.Length == 0 ? null : false;

    /// <summary>The time in s after which the same bunches pass again.</summary>
    public double Period { get; init; } = turn.BeamPeriod;

    /// <summary>The coarse bins for what lies outside the windows, if there are any.</summary>
    public BinGrid? Halo { get; init; }

    /// <summary>The controllers that the bunches load. They too are left with the state under the matched beam.</summary>
    public SteadyCavities[] Cavities { get; init; } = [];

    /// <summary>Shown the share of the particles in each bin before their voltage is found, so that it can tune a source to them.</summary>
    public Action<double[]>? Preparing { get; init; }

    /// <summary>The distorted wells and each station's voltage. The stations are left with the history of that beam.</summary>
    /// <param name="firstGuess">Wells to start from, in place of the bare ones.</param>
    /// <exception cref="InputException">There is no such state, or none was found.</exception>
    public (Well[] Wells, BinnedVoltage[] Voltages) Solve(Well[]? firstGuess = null)
    {
        if (firstGuess is not null && Converge(Profile(firstGuess), share: 1) is { } guessed)
        {
            return (guessed.Wells, guessed.Voltages);
        }

        var profile = Profile([.. bunches.Select(part => part.Bare)]);
        for (var (reached, step) = (0.0, 1.0); ;)
        {
            var share = Math.Min(1, reached + step);
            var solution = Converge(profile, share);
            if (solution is not null && share == 1)
            {
                return (solution.Wells, solution.Voltages);
            }

            if (solution is not null)
            {
                (profile, reached) = (solution.Profile, share);
            }
            else if ((step = (share - reached) / 2) < SmallestIntensityStep)
            {
                throw Refusal(reached);
            }
        }
    }

    /// <summary>The profile that reproduces itself at a share of the intensity, or null if the iteration stalls.</summary>
    private Solution? Converge(double[] profile, double share)
    {
        var (damping, least, idle) = (0.5, double.PositiveInfinity, 0);
        var (mixer, best) = (new AndersonMixer(damping), (Profile: profile, Change: Array.Empty<double>()));
        residual = double.PositiveInfinity;
        for (var iteration = 0; iteration < MostIterations && idle < IterationsWithoutProgress; iteration++)
        {
            var voltages = Voltages(profile, share);
            var wells = Wells(voltages);
            var (change, size) = wells is null ? ([], double.NaN) : Change(profile, Profile(wells));
            if (size < Tolerance)
            {
                return new(profile, wells!, voltages);
            }

            idle = size < 0.95 * least ? 0 : idle + 1;
            if (size < residual)
            {
                (residual, best) = (size, (profile, change));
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

            profile = mixer.Next(profile, change);
        }

        return null;
    }

    /// <summary>Turns the next profile into its difference from the present one, and sums the magnitudes.</summary>
    private (double[] Change, double Size) Change(double[] present, double[] next)
    {
        for (var bin = 0; bin < next.Length; bin++)
        {
            next[bin] -= present[bin];
        }

        var change = isEven is false ? next : KeptEven(next);
        return (change, change.Sum(Math.Abs));
    }

    /// <summary>The mean of a change over the bunches, if they differ only by rounding; otherwise the change itself.</summary>
    /// <remarks>Where a slow coupled-bunch mode is unstable, the iteration would raise that rounding until it stalls.</remarks>
    private double[] KeptEven(double[] change)
    {
        double[] mean = [.. MeanOverBunches(change[..grid.Layout.Bins]), .. MeanOverBunches(change[grid.Layout.Bins..])];

        // The first step decides. Later, in a nearly flat well, even equal bunches can differ by more.
        isEven ??= change.Zip(mean, (own, common) => Math.Abs(own - common)).Sum() < Evenness;
        return isEven is true ? mean : change;
    }

    /// <summary>Cuts the bins into an equal run for each bunch, and gives each run the mean of all.</summary>
    private double[] MeanOverBunches(double[] values)
    {
        var (run, rest) = Math.DivRem(values.Length, bunches.Length);
        if (rest > 0)
        {
            return values;
        }

        var sums = new double[run];
        for (var bunch = 0; bunch < bunches.Length; bunch++)
        {
            Spans.Add(values.AsSpan(bunch * run, run), sums);
        }

        return [.. values.Select((_, bin) => sums[bin % run] / bunches.Length)];
    }

    /// <summary>The share of all particles in each bin of the windows, and then in each of the halo.</summary>
    private double[] Profile(Well[] wells)
    {
        var profile = new double[grid.Layout.Bins + (Halo?.Layout.Bins ?? 0)];
        BinShares Spread(int i) => bunches[i].Bunch.Matched.Try(wells[i]).Spread(grid);
        foreach (var (i, shares) in BinShares.OfEach(wells.Length, threads, Spread))
        {
            shares.AddTo(profile, bunches[i].Bunch.Intensity / totalIntensity, Halo);
        }

        return profile;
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
            var controllers = Array.FindAll(Cavities, cavities => cavities.System.Station == station.Index);
            HaloFields? fields = null;
            if (Halo is { } coarse && (station.Halo is not null || controllers.Length > 0))
            {
                fields = new HaloFields();
                fields.Reset(coarse, profile.AsSpan(charge.Length), total, grid, charge);
                station.Halo?.StartSteady(passage, fields, voltage.Values);
            }

            foreach (var controller in controllers)
            {
                controller.AddVoltage(grid, charge, voltage.Values, fields);
            }

            return fields is null ? voltage : voltage with { Halo = (fields.Grid, fields.Induced) };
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
            $"{Format.Plain(reached * highest, digits: 3)}. Lower the intensity, raise the voltage, or start unmatched, with MatchedTo a ring without impedance or controllers.");
    }

    /// <summary>A profile with the voltages that it induces and the wells that those make.</summary>
    private sealed record Solution(double[] Profile, Well[] Wells, BinnedVoltage[] Voltages);
}
