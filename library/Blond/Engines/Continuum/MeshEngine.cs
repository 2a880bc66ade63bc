using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Solves the Vlasov–Fokker–Planck equation of the tracking map, with a <see cref="Mesh"/> for each bunch.</summary>
/// <remarks>
/// It counts in <see cref="Mesh.Grains"/>. Threads take whole bunches, since a mesh that two share spends more
/// time between their caches than it gains. The profiles of the bunches are added in their order.
/// </remarks>
internal sealed class MeshEngine(ContinuumEngine choice, int threads) : IEngine, ITeamWork
{
    /// <summary>About what the nodes of a new bunch take, and its bins.</summary>
    public const double BytesPerBunch = 250e3;

    private readonly List<HeldBunch> bunches = [];
    private readonly List<MeshMover> movers = [];
    private double[] weights = [];

    // The work that threads share: passes, and then the bins to spread each bunch on.
    private Pass[] waiting = [];
    private int waitingCount;
    private BinGrid? target;
    private int bunchesTaken;

    public string Name => "continuum";

    public int Threads => threads;

    public LossCounts Losses { get; } = new();

    /// <summary>The damping time of the ring in turns, which decides the cells of the bunches that are added next.</summary>
    public double DampingTurns { get; set; } = double.PositiveInfinity;

    public Mesh this[int bunch] => bunches[bunch].Mesh;

    /// <summary>For a call that only particles can answer, such as "SetCoordinates".</summary>
    public static InputException Refusal(string what) =>
        new($"{what} needs single particles, but Engine.Continuum holds each bunch as a density. Use Engine.Cpu.");

    /// <summary>A line about the largest mesh.</summary>
    public string Describe()
    {
        var mesh = bunches.MaxBy(bunch => bunch.Mesh.Time.Lines * bunch.Mesh.Energy.Lines)!.Mesh;
        var cell = $"{Format.Quantity(mesh.Time.Cell, "s", 3)} × {Format.Quantity(mesh.Energy.Cell, "eV", 3)}";
        var title = bunches.Count == 1 ? "Mesh" : "Largest mesh";
        return Invariant($"{title}: {mesh.Time.Lines} × {mesh.Energy.Lines} cells of {cell}, {mesh.CellsPerSigma} per σ");
    }

    /// <summary>The size of a mesh does not depend on the macroparticles, so <see cref="Add"/> judges the room.</summary>
    public void RequireRoom(double macroparticles)
    {
    }

    public void Add(IReadOnlyList<IParticleSource> sources, IReadOnlyList<double> weights)
    {
        var count = bunches.Count + sources.Count;
        var room = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (count * BytesPerBunch > room)
        {
            throw new InputException(Invariant($"The meshes of {count:N0} bunches need about {Format.Quantity(count * BytesPerBunch, "B", 2)}, ") +
                $"but this machine has {Format.Quantity(room, "B", 3)}. Track fewer bunches, or use Engine.Cpu.");
        }

        var added = new HeldBunch[sources.Count];
        Team.For(added.Length, threads, index =>
        {
            var mesh = sources[index].Density() is { } density
                ? MeshStart.Of(density, choice.CellsFor(DampingTurns), bunches.Count + index)
                : new Mesh();
            added[index] = new HeldBunch(mesh);
        });

        bunches.AddRange(added);
        this.weights = [.. weights];
        Losses.AddBunches(added.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(ReadOnlySpan<Pass> passes) => Sweep(passes, passes[^1].Deposit);

    public void Deposit(BeamProfile profile) => Sweep([], profile);

    public void Measure(Span<Moments> moments, TurnWindows? windows = null)
    {
        for (var bunch = 0; bunch < bunches.Count; bunch++)
        {
            moments[bunch] = this[bunch].Measure();
        }
    }

    /// <summary>Shows the visitor each row of nodes, and empties those that it sets to NaN.</summary>
    public void Visit(IParticleVisitor visitor) => Team.For(bunches.Count, threads, bunch =>
    {
        var mesh = this[bunch];
        Span<double> times = stackalloc double[mesh.Nodes.Columns];
        Span<double> energies = stackalloc double[times.Length];
        var hasLost = false;
        for (var row = 0; row < mesh.Nodes.Rows; row++)
        {
            var shares = mesh.Nodes.Row(row);
            energies.Fill(mesh.Energy.At(row));
            for (var column = 0; column < times.Length; column++)
            {
                times[column] = shares[column] == 0 ? double.NaN : mesh.Time.At(column);
            }

            visitor.Visit(new ParticleRange(times, energies, bunch, firstInBunch: 0, firstId: 0) { Shares = shares });
            for (var column = 0; column < times.Length; column++)
            {
                if (double.IsNaN(energies[column]))
                {
                    shares[column] = 0;
                    hasLost = true;
                }
            }
        }

        if (hasLost)
        {
            bunches[bunch].Sample = null;
            mesh.Project();
            mesh.EmptyIfSpent(Losses, bunch);
        }
    });

    /// <summary>Draws particles from the mesh. There are as many as are asked for, and any run of them is a fair sample.</summary>
    public void Read(int bunch, long first, Span<double> deltaT, Span<double> deltaE)
    {
        // Several threads may ask at once. At worst each makes the same sample.
        var sample = bunches[bunch].Sample ??= new MeshSample(this[bunch], bunch);
        sample.Write(first, deltaT, deltaE);
    }

    public void Write(int bunch, long first, ReadOnlySpan<double> deltaT, ReadOnlySpan<double> deltaE) => throw Refusal("Setting coordinates");

    public void AddEnergy(int bunch, ReadOnlySpan<double> kicks) => throw Refusal("Solver.Music");

    /// <summary>Saves or restores the meshes.</summary>
    /// <param name="state">Where they go, or come from.</param>
    /// <param name="energyShift">What to add to each ΔE when restoring, in eV.</param>
    /// <param name="isOtherChoice">Whether they were stored with another <see cref="ContinuumEngine"/>.</param>
    public void Keep(StateStream state, double energyShift, bool isOtherChoice)
    {
        foreach (var bunch in bunches)
        {
            bunch.Mesh.Keep(state);
            bunch.Sample = null;
        }

        // If this simulation asks for finer cells than the stored meshes have, they follow by themselves.
        for (var bunch = 0; state.IsRestoring && bunch < bunches.Count; bunch++)
        {
            this[bunch].Energy.Origin += energyShift;
            this[bunch].CellsPerSigma = isOtherChoice ? choice.CellsFor(DampingTurns) : this[bunch].CellsPerSigma;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void ITeamWork.Execute(int member, int members)
    {
        for (int index; (index = Interlocked.Increment(ref bunchesTaken) - 1) < bunches.Count;)
        {
            var bunch = bunches[index];
            for (var pass = 0; pass < waitingCount && !bunch.Mesh.IsEmpty; pass++)
            {
                bunch.Sample = null;
                movers[member].Move(bunch.Mesh, index, bunch.Bins, waiting[pass]);
            }

            if (target is { } grid)
            {
                bunch.Bins.Spread(grid);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(ReadOnlySpan<Pass> passes, BeamProfile? profile)
    {
        var members = Math.Min(threads, bunches.Count);
        while (movers.Count < members)
        {
            movers.Add(new MeshMover(Losses));
        }

        if (waiting.Length < passes.Length)
        {
            waiting = new Pass[passes.Length];
        }

        passes.CopyTo(waiting);
        waitingCount = passes.Length;
        target = profile?.Grid;
        bunchesTaken = 0;
        Team.Run(this, members);
        if (profile is null)
        {
            return;
        }

        Array.Clear(profile.Weights);
        Array.Clear(profile.Strays);
        for (var bunch = 0; bunch < bunches.Count; bunch++)
        {
            bunches[bunch].Bins.AddTo(profile, Mesh.Grains * weights[bunch]);
        }
    }

    private sealed class HeldBunch(Mesh mesh)
    {
        public Mesh Mesh { get; } = mesh;

        public ColumnsOnBins Bins { get; } = new(mesh);

        /// <summary>Null until it is asked for, and again once the mesh has changed.</summary>
        public MeshSample? Sample { get; set; }
    }
}
