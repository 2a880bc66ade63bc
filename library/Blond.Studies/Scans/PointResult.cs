
namespace Blond;

/// <summary>A file that a point read, by its path from the script's folder, or one that it saved, by its path from the point's folder.</summary>
internal sealed record PointFile(string Path, string Sha256);

/// <summary>A parameter that a point read. <paramref name="Setting"/> is the text of its <c>--set</c>, or null.</summary>
internal sealed record PointParameter(string Name, TypeCode Type, string? Value, string? Default, string? Setting);

/// <summary>How a point ended, and what that depended on: one entry of a journal.</summary>
internal sealed record PointResult
{
    public required string Hash { get; init; }

    public required long Seed { get; init; }

    /// <summary>Null if the point failed.</summary>
    public OrderedDictionary<string, string?>? Row { get; init; }

    public string? Error { get; init; }

    /// <summary>Whether the error came from the machine or a missing file, so that the next run should try again.</summary>
    public bool TryAgain { get; init; }

    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    public IReadOnlyList<PointFile> Inputs { get; init; } = [];

    public IReadOnlyList<PointParameter> Parameters { get; init; } = [];

    public IReadOnlyList<PointFile> Tables { get; init; } = [];

    /// <summary>Whether it rests on work that <c>--reuse</c> has vouched for. Then it is taken only while that option is given.</summary>
    public bool Vouched { get; init; }

    /// <summary>The name of a variable that the scan's points had been seen to change. Then no other run takes any point of its fingerprint.</summary>
    public string? Changes { get; init; }
}
