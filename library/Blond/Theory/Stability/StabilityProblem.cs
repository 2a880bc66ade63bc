namespace Blond;

/// <summary>A stationary beam with its wakes. It finds the growing modes on any mesh.</summary>
internal sealed class StabilityProblem
{
    /// <summary>The amplification along a train from which it is worth a warning.</summary>
    private const double MostAmplification = 10;

    private readonly WakeParts parts;

    /// <summary>The wakes in the basis that was last asked for. More orbits leave them as they are.</summary>
    private (int Size, FillCoupling Coupling, SidebandSum[]? Sidebands)? latest;

    public StabilityProblem(Ring ring, IEnumerable<Bunch> bunches, ModeOptions options)
    {
        Fill = new SteadyFill(ring, bunches, options);
        parts = new WakeParts(Fill);
        var finest = FinestRipple.Of(Fill, parts);
        FirstMesh = StabilityMesh.Of(options).AtLeast(StabilityMesh.SizeBefore(finest));
        Warnings = [.. Fill.Warnings, .. FinestRipple.Doubts(finest, Fill)];
    }

    public SteadyFill Fill { get; }

    /// <summary>The mesh from which to refine.</summary>
    public StabilityMesh FirstMesh { get; }

    /// <summary>What is doubtful on every mesh.</summary>
    public Warning[] Warnings { get; }

    /// <summary>Whether any mode grows. That takes only the count of the roots.</summary>
    public bool Grows(StabilityMesh mesh) => HasRoots(Dispersions(mesh));

    /// <summary>All modes that grow, by μ and the fastest first. Those of a coarser mesh shorten the search.</summary>
    public ILookup<int, GrowingRoot> Roots(StabilityMesh mesh, ILookup<int, GrowingRoot>? earlier)
    {
        var found = ForEach(Dispersions(mesh), (dispersion, threads) => new RootSearch(dispersion, threads).Run(Fill, earlier));
        return found.SelectMany(roots => roots).OrderByDescending(root => root.Rate.Real).ToLookup(root => root.Mode);
    }

    /// <summary>Refuses a root of the last mesh that grows too fast for a source which is known only at real frequencies.</summary>
    /// <exception cref="InputException">Such a source has a peak that is narrower than the growth rate.</exception>
    public void RequireSmoothSources(GrowingRoot root)
    {
        if (latest?.Sidebands is not { } sidebands)
        {
            return;
        }

        // A root that was not located may lie at any sideband.
        const int steps = 1024;
        const double tolerance = 0.05;
        var isMirrored = root.Mode >= sidebands.Length;
        var frequencies = double.IsNaN(root.Rate.Imaginary)
            ? Enumerable.Range(-steps, 2 * steps).Select(step => 4 * Fill.MeanFrequency * step / steps)
            : [isMirrored ? -root.Rate.Imaginary : root.Rate.Imaginary];
        var sum = sidebands[isMirrored ? Fill.Count - root.Mode : root.Mode];
        var errors = frequencies.SelectMany(frequency => sum.Errors(new Complex(root.Rate.Real, frequency)));
        var (source, error) = errors.DefaultIfEmpty().MaxBy(line => line.Error);
        if (error * Fill.MeanFrequency / 2 > tolerance * root.Rate.Real + StabilityMesh.NegligibleRate(Fill))
        {
            throw new InputException(
                Invariant($"The beam is unstable in mode {root.Mode}, but the rate cannot be found: the {source.Name} has a peak that is ") +
                "narrower than that rate, and is known only at real frequencies. Give the peak as a Resonator, " +
                "or the source as an ImpedanceTable whose Solver is unset.");
        }
    }

    /// <summary>For a beam in which nothing grows: a warning if a disturbance rises much on its way along the train.</summary>
    public IEnumerable<Warning> Amplification()
    {
        if (Fill.IsEven)
        {
            return [];
        }

        var coupling = CouplingFor(FirstMesh.Size).Coupling;
        var bunches = Load(coupling, FirstMesh.Orbits);
        var train = new TrainDispersion(coupling, bunches);
        if (!train.MayAmplify)
        {
            return [];
        }

        // A bunch without Landau damping answers most at its coherent frequency, which only a scan of its own finds.
        const int samples = 4;
        var sampled = Enumerable.Range(1, samples).Select(k => (Fill.Tail + k * bunches.Length / samples) % bunches.Length).Distinct();
        double[] ScanOf(int index)
        {
            var alone = new LoneDispersion(coupling, bunches[index], [index]);
            return new PhaseScan(alone, Fill.SlowestRate, Host.Threads).Frequencies;
        }

        double[] frequencies = [.. train.Frequencies(Fill.SlowestRate).Union(sampled.SelectMany(ScanOf))];
        var ratios = new double[frequencies.Length];
        Team.For(ratios.Length, Host.Threads, i => ratios[i] = train.Amplification(new Complex(Fill.SlowestRate, frequencies[i])));
        var (worst, ratio) = ratios.Index().MaxBy(entry => entry.Item);
        return ratio <= MostAmplification ? [] : [new Warning(
            WarningCode.TrainAmplifies,
            $"No mode grows, but a disturbance at {Format.Quantity(frequencies[worst] / Math.Tau, "Hz", 4)} rises {Format.Plain(ratio, digits: 2)} " +
            "times on its way along the train. Track the train with its injection errors, and look at the last bunches.")];
    }

    /// <summary>The first has all threads, and works out most of what the modes of an even fill share. The others have one each.</summary>
    private static T[] ForEach<T>(Dispersion[] dispersions, Func<Dispersion, int, T> work)
    {
        var results = new T[dispersions.Length];
        results[0] = work(dispersions[0], Host.Threads);
        Team.For(results.Length - 1, Host.Threads, i => results[i + 1] = work(dispersions[i + 1], 1));
        return results;
    }

    private Dispersion[] Dispersions(StabilityMesh mesh)
    {
        var (coupling, sidebands) = CouplingFor(mesh.Size);
        var bunches = Load(coupling, mesh.Orbits);
        if (!Fill.IsEven)
        {
            return OfUnevenFill(coupling, bunches);
        }

        if (coupling.Modes.Length == 0 && sidebands is null)
        {
            return [new LoneDispersion(coupling, bunches[0], [.. Enumerable.Range(0, Fill.Count)])];
        }

        var (grid, shared) = (new FrequencyGrid(coupling, [bunches[0].Response]), new EvenDispersion.Shared(coupling, bunches[0]));
        return [.. Enumerable.Range(0, Fill.Count / 2 + 1).Select(mode => new EvenDispersion(coupling, grid, shared, mode, sidebands?[mode]))];
    }

    private Dispersion[] OfUnevenFill(FillCoupling coupling, LoadedBunch[] bunches)
    {
        Dispersion[] EachAlone() => [.. bunches.Select((bunch, index) => new LoneDispersion(coupling, bunch, [index]))];
        var train = new TrainDispersion(coupling, bunches);
        if (!train.IsClosed)
        {
            return EachAlone();
        }

        // Dropping a factor leaves poles at its zeros. Those could hide a root next to the line, unless radiation keeps them away from it.
        train.DropsOwnFactors = bunches.All(bunch => bunch.Response is MomentResponse) && !HasRoots(EachAlone());
        return [train];
    }

    private bool HasRoots(Dispersion[] dispersions) =>
        ForEach(dispersions, (dispersion, threads) => new PhaseScan(dispersion, Fill.SlowestRate, threads).Count).Any(count => count > 0);

    private static LoadedBunch[] Load(FillCoupling coupling, int orbits)
    {
        var bunches = new LoadedBunch[coupling.Bunches.Length];
        Team.For(bunches.Length, Host.Threads, i =>
        {
            Host.StopIfCancelled();
            var basis = coupling.Bunches[i].Basis;
            bunches[i] = new LoadedBunch(coupling.Bunches[i], IBunchResponse.Of(basis, orbits, basis.Bunch.DampingRate));
        });
        return bunches;
    }

    private (FillCoupling Coupling, SidebandSum[]? Sidebands) CouplingFor(int size)
    {
        if (latest?.Size != size)
        {
            var coupling = new FillCoupling(Fill, parts, size);
            var hasLasting = coupling.Lasting.Length > 0;
            if (hasLasting && !Fill.IsEven && latest is null)
            {
                RequireShortRange(coupling);
            }

            var sidebands = hasLasting && Fill.IsEven ? Sidebands(coupling, coupling.Bunches[0].Basis, Fill.Count) : null;
            latest = (size, coupling, sidebands);
        }

        return (latest.Value.Coupling, latest.Value.Sidebands);
    }

    /// <summary>The lasting sources in the modes up to M/2 of so many evenly spaced bunches.</summary>
    private SidebandSum[] Sidebands(FillCoupling coupling, BunchBasis basis, int count)
    {
        var coarse = new CoarseLines(basis, coupling.HighestFor(basis));
        var sums = new SidebandSum[count / 2 + 1];
        Team.For(sums.Length, Host.Threads, mode =>
        {
            Host.StopIfCancelled();
            sums[mode] = new SidebandSum(coupling, coarse, Fill.Period / count, mode * Math.Tau / Fill.Period);
        });
        return sums;
    }

    /// <summary>An uneven fill takes from the lasting sources only what a bunch does to itself.</summary>
    /// <remarks>That is all there is if a full ring of the strongest bunch, at the closest spacing, has the same W in every mode.</remarks>
    private void RequireShortRange(FillCoupling coupling)
    {
        var strongest = coupling.Bunches.MaxBy(bunch => Math.Abs(bunch.Basis.Bunch.Strength))!;
        var count = Math.Max(2, (int)Math.Round(Fill.Period / Fill.Spacings.Min()));
        var swing = new Complex(0, Fill.MeanFrequency);
        var wakes = Sidebands(coupling, strongest.Basis, count).SelectMany(sum => new[] { sum.At(swing), sum.At(-swing) }).ToArray();
        var reference = wakes[^1].Copy();
        Array.ForEach(wakes, wake => wake.Add(-1, reference));

        // A change of W moves a root by about half of itself, in units of the synchrotron frequency.
        var neglected = wakes.Max(wake => wake.Norm) * Fill.MeanFrequency / 4;
        if (neglected > StabilityMesh.NegligibleRate(Fill))
        {
            var names = string.Join(" and ", coupling.Lasting.Select(source => source.Name).Distinct());
            var hasLoops = coupling.Lasting.Any(source => source.OffAxis is not null);
            var remedy = hasLoops
                ? "Of controlled cavities, only standing waves with at most a PiFeedback are such resonances. Track this beam"
                : "Give the source as resonators, with Wakefield.FitResonators";
            throw new InputException(
                $"The wake of the {names} reaches the next bunch, and could add about {Format.Plain(neglected, "/s", 2)} to a growth rate. " +
                "In an uneven fill, the theory takes only resonances, and wakes that are known to end within the longest gap. " +
                $"{remedy}; or ask for an even fill, which takes any source.");
        }
    }
}
