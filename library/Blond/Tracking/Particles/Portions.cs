using System.Buffers;

namespace Blond;

/// <summary>Looks at the beam in fixed portions, side by side, and hands their results over in order, so that the numbers of threads and ranks leave no trace.</summary>
internal static class Portions
{
    private const int Length = 1 << 15;

    public delegate T[] Work<T>(ReadOnlySpan<double> deltaT, ReadOnlySpan<double> deltaE);

    public static IEnumerable<(int Bunch, T[] Result)> Of<T>(Beam beam, IEnumerable<int> bunches, Work<T> work) where T : unmanaged
    {
        BunchPart[] portions = [.. bunches.SelectMany(bunch => Cut(bunch, beam.Bunches[bunch].Macroparticles, Length))];
        var results = beam.Engine.Ranks is { } ranks ? Shared(beam.Engine, ranks, portions, work) : SideBySide(beam.Engine, portions, work);
        return portions.Zip(results, (portion, result) => (portion.Bunch, result));
    }

    /// <summary>The particles of a bunch that this process holds, lost ones included. Those of all ranks, one after the other, are the whole bunch.</summary>
    public static IEnumerable<(double DeltaT, double DeltaE)> Held(Beam beam, int bunch)
    {
        if (beam.Engine.Ranks is not { } ranks)
        {
            return beam.ParticlesOf(bunch);
        }

        return Cut(bunch, beam.Bunches[bunch].Macroparticles, BlockMap.Block).Where(block => beam.Engine.HolderOf(bunch, block.First) == ranks.Rank)
            .SelectMany(block => Look(beam.Engine.Local, block, (deltaT, deltaE) => deltaT.ToArray().Zip(deltaE.ToArray()).ToArray()));
    }

    private static IEnumerable<BunchPart> Cut(int bunch, long particles, int length)
    {
        for (var first = 0L; first < particles; first += length)
        {
            yield return new(bunch, first, Math.Min(length, particles - first));
        }
    }

    private static T[] Look<T>(IEngine engine, BunchPart portion, Work<T> work)
    {
        var count = (int)portion.Count;
        var buffer = ArrayPool<double>.Shared.Rent(2 * count);
        engine.Read(portion.Bunch, portion.First, buffer.AsSpan(0, count), buffer.AsSpan(count, count));
        var result = work(buffer.AsSpan(0, count), buffer.AsSpan(count, count));
        ArrayPool<double>.Shared.Return(buffer);
        return result;
    }

    private static IEnumerable<T[]> SideBySide<T>(IEngine engine, IEnumerable<BunchPart> portions, Work<T> work) => portions.Chunk(8 * engine.Threads).SelectMany(batch =>
    {
        var results = new T[batch.Length][];
        Team.For(batch.Length, engine.Threads, i => results[i] = Look(engine, batch[i], work));
        return results;
    });

    /// <summary>Each rank looks at the portions that it holds whole, and all look at the few that lie across two.</summary>
    private static IEnumerable<T[]> Shared<T>(IEngine engine, IRanks ranks, BunchPart[] portions, Work<T> work) where T : unmanaged
    {
        int? Holder(BunchPart portion) => engine.HolderOf(portion.Bunch, portion.First) is var rank && rank == engine.HolderOf(portion.Bunch, portion.First + portion.Count - 1) ? rank : null;
        T[][] own = [.. SideBySide(engine.Local, portions.Where(portion => Holder(portion) == ranks.Rank), work)];
        var (lengths, values, start) = (new Queue<int>(ranks.Gather([.. own.Select(result => result.Length)])), ranks.Gather([.. own.SelectMany(result => result)]), 0);
        return [.. portions.Select(portion => Holder(portion) is null ? Look(engine, portion, work) : values[start..(start += lengths.Dequeue())])];
    }
}
