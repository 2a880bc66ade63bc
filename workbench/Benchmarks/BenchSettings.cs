namespace Blond.Workbench.Benchmarks;

/// <summary>The options of <c>blond-ws bench</c> that say how each workload is run.</summary>
/// <param name="Threads">The most that it may use.</param>
/// <param name="SinglePrecision">Whether it tracks in floats.</param>
/// <param name="Repeats">The number of runs, of which the fastest counts.</param>
/// <param name="Scale">The factor on its turns, or on its size.</param>
internal sealed record BenchSettings(int Threads, bool SinglePrecision, int Repeats, double Scale);
