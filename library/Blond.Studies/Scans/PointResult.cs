using System.Text.Json.Serialization;

namespace Blond;

/// <summary>A file that a point read or saved.</summary>
/// <param name="Path">Relative to the script's folder for a file that was read, and to the point's folder for a saved file.</param>
/// <param name="Sha256">In lower-case hexadecimal.</param>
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

    /// <summary>Null unless it ran with a <see cref="Variation"/> and made a simulation.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public SettingsUsed? SettingsUsed { get; init; }

    /// <summary>The calls of <c>Threshold</c> in their order; null if there was none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<FoundThreshold>? Thresholds { get; init; }

    /// <summary>Whether it rests on work that <c>--reuse</c> has vouched for.</summary>
    /// <remarks>Such a result is taken only while that option is given.</remarks>
    public bool Vouched { get; init; }

    /// <summary>The name of a variable that the scan's points had been seen to change.</summary>
    /// <remarks>If any result has such a name, no other run takes any point with the same fingerprint.</remarks>
    public string? Changes { get; init; }
}
