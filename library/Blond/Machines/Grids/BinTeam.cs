using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>One thread's part of a step that reads an array on bins and writes another. Both are whole.</summary>
internal delegate void BinStep<in TState>(TState state, BinShare share, ReadOnlySpan<double> input, Span<double> output);

/// <summary>The threads that share the work on the bins of a layout.</summary>
/// <remarks>
/// Each gets the same bins in every step, so those stay in its cache. A step must give each bin the same bits wherever the shares end.
/// </remarks>
internal readonly record struct BinTeam(BinLayout Layout, int Members)
{
    /// <summary>With fewer bins, a thread costs more in waiting than it saves.</summary>
    private const int LeastBinsEach = 2048;

    /// <param name="layout">The bins.</param>
    /// <param name="threads">The most threads.</param>
    /// <param name="effort">How many times dearer than usual a bin is.</param>
    public static BinTeam Of(BinLayout layout, int threads, int effort = 1) => new(layout, MembersFor((long)effort * layout.Bins, threads));

    /// <summary>How many threads are worth using on so many bins.</summary>
    public static int MembersFor(long bins, int threads) => (int)Math.Max(1, Math.Min(bins / LeastBinsEach, threads));

    public BinShare ShareOf(int member) => new(Layout, new TeamPlace(member, Members));

    /// <summary>Does a step on every share. With a static function, nothing is allocated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run<TState>(TState state, ReadOnlySpan<double> input, Span<double> output, BinStep<TState> step)
    {
        if (Members == 1)
        {
            step(state, new BinShare(Layout), input, output);
        }
        else
        {
            RunPinned(state, input, output, step);
        }
    }

    /// <summary>Writes factor · value for each bin.</summary>
    public void Scale(ReadOnlySpan<double> values, double factor, Span<double> results)
    {
        if (Members == 1)
        {
            Spans.Scale(values, factor, 0, results);
            return;
        }

        RunPinned(factor, values, results, static (factor, share, values, results) =>
            Spans.Scale(values[share.Range], factor, 0, results[share.Range]));
    }

    public void Clear(Span<double> values)
    {
        if (Members == 1)
        {
            values.Clear();
            return;
        }

        RunPinned(0.0, [], values, static (_, share, _, values) => values[share.Range].Clear());
    }

    // A span cannot be handed to another thread, but the address of pinned memory can.
    private unsafe void RunPinned<TState>(TState state, ReadOnlySpan<double> input, Span<double> output, BinStep<TState> step)
    {
        fixed (double* inputs = input, outputs = output)
        {
            var job = new Job<TState>(Layout, state, step, new Pinned(inputs, input.Length), new Pinned(outputs, output.Length));
            TeamPlace.Share(Members, job, static (job, place) =>
                job.Step(job.State, new BinShare(job.Layout, place), job.Input.Span, job.Output.Span));
        }
    }

    private readonly record struct Job<TState>(BinLayout Layout, TState State, BinStep<TState> Step, Pinned Input, Pinned Output);

    private readonly unsafe struct Pinned(double* first, int length)
    {
        public Span<double> Span => new(first, length);
    }
}
