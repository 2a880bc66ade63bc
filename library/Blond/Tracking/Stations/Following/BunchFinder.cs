namespace Blond;

/// <summary>Finds the main body of each bunch, which a few far strays would hide from its moments.</summary>
internal sealed class BunchFinder(Beam beam, Cycle cycle)
{
    /// <summary>Fewer particles than this have no length or energy spread to measure.</summary>
    public const int FewestParticles = 32;

    /// <summary>A bunch with less than this share of the strongest one's intensity does not set the energy spread.</summary>
    private const double NotableShare = 0.1;

    private readonly double[] times = new double[Beam.SampleSize];
    private readonly double[] energies = new double[Beam.SampleSize];
    private readonly int[] windows = new int[Beam.SampleSize];

    /// <summary>The moments of each bunch, valid until they are next measured.</summary>
    public ReadOnlySpan<Moments> Moments() => beam.Measure(cycle.State.Turn);

    /// <summary>Gives each bunch its home in a profile.</summary>
    /// <param name="profile">Takes the homes.</param>
    /// <param name="adapts">Whether it is of the default grid, whose windows leave strays outside.</param>
    /// <param name="staying">An earlier profile on the same bins, whose bunches need no search.</param>
    public void FindHomes(BeamProfile profile, bool adapts, BeamProfile? staying = null)
    {
        var grid = profile.Grid;
        var inset = adapts ? 1 : 0;
        if (grid.Layout is { Windows: [{ Bins: <= Home.MostBins }] })
        {
            Array.Fill(profile.Homes, Home.Near(grid, grid.Origin, inset));
            return;
        }

        // One more injection must not cost a pass over all the particles.
        if (staying is not null && profile.Homes.Length <= 2 * staying.Homes.Length)
        {
            for (var bunch = 0; bunch < profile.Homes.Length; bunch++)
            {
                var middle = bunch < staying.Homes.Length
                    ? grid.Centre(staying.Homes[bunch].Start + staying.Homes[bunch].Bins / 2)
                    : SampledBody(bunch, grid).MeanT;
                profile.Homes[bunch] = Home.Near(grid, middle, inset);
            }

            return;
        }

        var bunches = Moments();
        for (var bunch = 0; bunch < bunches.Length; bunch++)
        {
            var body = adapts ? BodyOf(bunch, bunches[bunch], grid) : bunches[bunch];
            profile.Homes[bunch] = Home.Near(grid, body.MeanT, inset);
        }
    }

    /// <summary>The least rms energy spread at a fixed Δt among the notable bunches, in eV; null if none has enough particles.</summary>
    /// <remarks>Debunching lowers this spread, and not that of the whole bunch.</remarks>
    public double? EnergySpread(BinGrid grid, ReadOnlySpan<Moments> bunches)
    {
        var strongest = 0.0;
        for (var bunch = 0; bunch < beam.Bunches.Count; bunch++)
        {
            strongest = Math.Max(strongest, beam.Bunches[bunch].Intensity);
        }

        double? least = null;
        for (var bunch = 0; bunch < bunches.Length; bunch++)
        {
            if (beam.Bunches[bunch].Intensity < NotableShare * strongest)
            {
                continue;
            }

            var body = BodyOf(bunch, bunches[bunch], grid);
            if (body.Count >= FewestParticles && body.SigmaT > 0)
            {
                var spread = body.Emittance / (Math.PI * body.SigmaT);
                least = Math.Min(spread, least ?? spread);
            }
        }

        return least;
    }

    /// <summary>
    /// The moments of a bunch that lies in one window; otherwise those of a sample, in the window that holds the most of it.
    /// </summary>
    private Moments BodyOf(int bunch, in Moments moments, BinGrid grid)
    {
        var home = WindowOf(grid, moments.MeanT);
        var isInOneWindow = home >= 0 && 4 * moments.SigmaT <= grid.Layout.Windows[home].Bins * grid.Width;
        if (isInOneWindow || moments.Count == 0 || grid.Layout.IsWholeTurn)
        {
            return moments;
        }

        var body = SampledBody(bunch, grid);
        return body.Count > 0 ? body : moments;
    }

    /// <summary>The moments of a sample of a bunch, in the window that holds the most of it; empty if none holds any.</summary>
    private Moments SampledBody(int bunch, BinGrid grid)
    {
        var count = beam.ReadSample(bunch, times, energies);
        for (var particle = 0; particle < count; particle++)
        {
            windows[particle] = WindowOf(grid, times[particle]);
        }

        var home = CommonestWindow(count);
        Moments body = default;
        for (var particle = 0; particle < count; particle++)
        {
            if (home >= 0 && WindowOf(grid, times[particle]) == home)
            {
                body = body.Plus(Blond.Moments.Of(times[particle], energies[particle]));
            }
        }

        return body;
    }

    /// <summary>The index of the window that holds Δt in s, or −1.</summary>
    private static int WindowOf(BinGrid grid, double deltaT)
    {
        if (!grid.TryLocate(deltaT, out var bin, out _))
        {
            return -1;
        }

        var index = grid.Layout.WindowAt(bin);
        var window = grid.Layout.Windows[index];
        return bin >= window.Start && bin < window.End ? index : -1;
    }

    /// <summary>The window that the most particles of the sample are in; −1 if none is in any.</summary>
    private int CommonestWindow(int count)
    {
        var sorted = windows.AsSpan(0, count);
        sorted.Sort();
        var commonest = (Window: -1, Votes: 0);
        var votes = 0;
        for (var particle = 0; particle < count; particle++)
        {
            votes = particle > 0 && sorted[particle] == sorted[particle - 1] ? votes + 1 : 1;
            if (sorted[particle] >= 0 && votes > commonest.Votes)
            {
                commonest = (sorted[particle], votes);
            }
        }

        return commonest.Window;
    }
}
