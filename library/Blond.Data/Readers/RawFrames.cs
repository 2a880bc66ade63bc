namespace Blond;

/// <summary>Measured frames in the file's own numbers.</summary>
/// <param name="Source">Words refusals and warnings.</param>
/// <param name="Times">Of the samples within a frame, in s.</param>
/// <param name="Signals">For each frame, a number for each of those times.</param>
internal sealed record RawFrames(Source Source, double[] Times, double[][] Signals)
{
    /// <summary>The turn of each frame, if the file tells it.</summary>
    public long[]? Turns { get; init; }

    /// <summary>The time of each frame in s, if the file tells it.</summary>
    public double[]? Clock { get; init; }

    /// <summary>The signal without beam, if the format has a rule for it.</summary>
    public double? Baseline { get; init; }
}
