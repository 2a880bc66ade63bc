using System.Buffers;
using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Counts the arrival times of many bunches at once, each on bins of its own.</summary>
/// <remarks>The counts are whole numbers, so the numbers of threads and ranks leave no trace in them.</remarks>
internal sealed class BunchHistograms(Beam beam) : IHistograms, ITeamWork
{
    private const int LeastParticlesPerThread = 16384;

    private readonly bool isOnDevice = beam.IsOnDevice;

    /// <summary>The particles that are copied at once: few enough for the cache, unless each copy has to come from a device.</summary>
    private readonly int portionLength = beam.IsOnDevice ? 32768 : 2048;

    private readonly List<Request> requests = [];

    /// <summary>The particles that this process holds of the requested bunches.</summary>
    private readonly List<(int Request, BunchPart Part)> portions = [];

    /// <summary>They guard the counts of the requests in turn, so that threads on different bunches seldom wait for each other.</summary>
    private readonly Lock[] gates = [.. Enumerable.Range(0, beam.Threads).Select(_ => new Lock())];

    private long[] counts = [];
    private int countsInUse;
    private int mostEntries;
    private long particles;

    // The present count.
    private double period;
    private int portionsTaken;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clear()
    {
        requests.Clear();
        portions.Clear();
        countsInUse = 0;
        mostEntries = 0;
        particles = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Add(int bunch, Histogram bins, double centre)
    {
        var request = requests.Count;
        requests.Add(new Request(bunch, bins, centre, countsInUse));
        countsInUse += bins.Entries;
        mostEntries = Math.Max(mostEntries, bins.Entries);

        if (beam.Meshes is not null)
        {
            return request;
        }

        var held = beam.Engine.Local is LocalEngine local
            ? local.Map.PartOf(bunch, local.Held)
            : new BunchPart(bunch, 0, beam.Bunches[bunch].Macroparticles);
        particles += held.Count;
        for (var start = 0L; start < held.Count; start += portionLength)
        {
            portions.Add((request, new BunchPart(bunch, held.First + start, Math.Min(portionLength, held.Count - start))));
        }

        return request;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Count(double period)
    {
        if (counts.Length < countsInUse)
        {
            counts = new long[countsInUse];
        }

        var total = counts.AsSpan(0, countsInUse);
        total.Clear();
        if (beam.Meshes is { } meshes)
        {
            CountGrains(meshes);
            return;
        }

        this.period = period;
        portionsTaken = 0;
        Team.Run(this, (int)Math.Clamp(particles / LeastParticlesPerThread, 1, beam.Threads));
        beam.Ranks?.Sum(total);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<long> CountsOf(int request) => counts.AsSpan(requests[request].Offset, requests[request].Bins.Entries);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void ITeamWork.Execute(int member, int members)
    {
        var coordinates = ArrayPool<double>.Shared.Rent(2 * portionLength);
        var own = ArrayPool<long>.Shared.Rent(mostEntries);
        Array.Clear(own);

        // A thread keeps its counts to itself for as long as its portions belong to one request.
        var open = -1;
        for (var index = TakePortion(); index < portions.Count; index = TakePortion())
        {
            var (request, part) = portions[index];
            if (request != open)
            {
                HandIn(open, own);
                open = request;
            }

            var deltaT = coordinates.AsSpan(0, (int)part.Count);

            // The energies are not needed, but a device gives both coordinates or none.
            beam.ReadHeld(part.Bunch, part.First, deltaT, coordinates.AsSpan(portionLength, isOnDevice ? deltaT.Length : 0));
            requests[request].Bins.AddTo(own, deltaT, requests[request].Centre, period);
        }

        HandIn(open, own);
        ArrayPool<long>.Shared.Return(own);
        ArrayPool<double>.Shared.Return(coordinates);
    }

    private void CountGrains(MeshEngine meshes)
    {
        var shares = new double[mostEntries];
        foreach (var (request, (bunch, bins, _, _)) in requests.Index())
        {
            var time = meshes[bunch].Time;
            shares[0] = SmoothNodes.Integrate(time.Shares, time.LineAt(bins.Start), bins.Width / time.Cell, shares.AsSpan(1, bins.Bins));
            var total = CountsOf(request);
            for (var entry = 0; entry <= bins.Bins; entry++)
            {
                total[entry] = (long)Math.Round(Mesh.Grains * shares[entry]);
            }
        }
    }

    private int TakePortion() => Interlocked.Increment(ref portionsTaken) - 1;

    /// <summary>Moves a thread's own counts into those of a request, if it has begun one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void HandIn(int request, Span<long> own)
    {
        if (request < 0)
        {
            return;
        }

        var total = CountsOf(request);
        lock (gates[request % gates.Length])
        {
            for (var i = 0; i < total.Length; i++)
            {
                total[i] += own[i];
            }
        }

        own[..total.Length].Clear();
    }

    /// <summary>Offset is where its counts begin in <see cref="counts"/>.</summary>
    private readonly record struct Request(int Bunch, Histogram Bins, double Centre, int Offset);
}
