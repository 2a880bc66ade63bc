using System.Buffers;

namespace Blond;

/// <summary>Looks at the beam in fixed portions, side by side, and hands their results over in order.</summary>
/// <remarks>So the numbers of threads and ranks leave no trace in a result.</remarks>
internal static class Portions
{
    private const int Length = 1 << 15;

    public delegate T[] Work<T>(ReadOnlySpan<double> deltaT, ReadOnlySpan<double> deltaE);

    public static IEnumerable<(int Bunch, T[] Result)> Of<T>(Beam beam, IEnumerable<int> bunches, Work<T> work)
        where T : unmanaged
    {
        BunchPart[] portions = [.. bunches.SelectMany(bunch => Cut(bunch, beam.Bunches[bunch].Macroparticles, Length))];
        var results = beam.Engine.Ranks is { } ranks
            ? Shared(beam.Engine, ranks, portions, work)
            : SideBySide(beam.Engine, portions, work);
        return portions.Zip(results, (portion, result) => (portion.Bunch, result));
    }

    /// <summary>The particles of a bunch that this process holds, lost ones included.</summary>
    /// <remarks>The particles of all ranks, one rank after the other, are the whole bunch.</remarks>
    public static IEnumerable<(double DeltaT, double DeltaE)> Held(Beam beam, int bunch)
    {
        if (beam.Engine.Ranks is null)
        {
            return beam.ParticlesOf(bunch);
        }

        var blocks = Cut(bunch, beam.Bunches[bunch].Macroparticles, BlockMap.Block);
        var heldBlocks = blocks.Where(block => beam.IsHeldHere(bunch, block.First));
        return heldBlocks.SelectMany(block => Look(beam.Engine.Local, block, Pairs));
    }

    private static (double DeltaT, double DeltaE)[] Pairs(ReadOnlySpan<double> deltaT, ReadOnlySpan<double> deltaE)
    {
        var pairs = new (double DeltaT, double DeltaE)[deltaT.Length];
        for (var particle = 0; particle < pairs.Length; particle++)
        {
            pairs[particle] = (deltaT[particle], deltaE[particle]);
        }

        return pairs;
    }

    private static IEnumerable<BunchPart> Cut(int bunch, long particles, int length)
    {
        for (var first = 0L; first < particles; first += length)
        {
            yield return new BunchPart(bunch, first, Math.Min(length, particles - first));
        }
    }

    private static T[] Look<T>(IEngine engine, BunchPart portion, Work<T> work)
    {
        var count = (int)portion.Count;
        var buffer = ArrayPool<double>.Shared.Rent(2 * count);
        var deltaT = buffer.AsSpan(0, count);
        var deltaE = buffer.AsSpan(count, count);
        engine.Read(portion.Bunch, portion.First, deltaT, deltaE);
        var result = work(deltaT, deltaE);
        ArrayPool<double>.Shared.Return(buffer);
        return result;
    }

    /// <summary>Works on a few portions for each thread at a time, so that only their results are in memory together.</summary>
    private static IEnumerable<T[]> SideBySide<T>(IEngine engine, IEnumerable<BunchPart> portions, Work<T> work)
    {
        foreach (var batch in portions.Chunk(8 * engine.Threads))
        {
            var results = new T[batch.Length][];
            Team.For(batch.Length, engine.Threads, index => results[index] = Look(engine, batch[index], work));
            foreach (var result in results)
            {
                yield return result;
            }
        }
    }

    /// <summary>Each rank looks at the portions that it holds whole, and all look at the few that lie across two.</summary>
    private static List<T[]> Shared<T>(IEngine engine, IRanks ranks, BunchPart[] portions, Work<T> work)
        where T : unmanaged
    {
        var ownPortions = portions.Where(portion => SoleHolder(engine, portion) == ranks.Rank);
        T[][] ownResults = [.. SideBySide(engine.Local, ownPortions, work)];

        // Ranks hold the particles in order, so the gathered results come in the order of the portions.
        var lengths = new Queue<int>(ranks.Gather([.. ownResults.Select(result => result.Length)]));
        var gathered = ranks.Gather([.. ownResults.SelectMany(result => result)]);
        List<T[]> results = [];
        var start = 0;
        foreach (var portion in portions)
        {
            if (SoleHolder(engine, portion) is null)
            {
                results.Add(Look(engine, portion, work));
            }
            else
            {
                var end = start + lengths.Dequeue();
                results.Add(gathered[start..end]);
                start = end;
            }
        }

        return results;
    }

    /// <summary>The rank that holds all of a portion; null if the portion lies across several.</summary>
    private static int? SoleHolder(IEngine engine, BunchPart portion)
    {
        var holderOfFirst = engine.HolderOf(portion.Bunch, portion.First);
        var holderOfLast = engine.HolderOf(portion.Bunch, portion.First + portion.Count - 1);
        return holderOfFirst == holderOfLast ? holderOfFirst : null;
    }
}
