namespace Blond;

/// <summary>Where in a page the four arrays start that a sweep walks through in step, in bytes.</summary>
/// <remarks>A load waits for a recent store to the same place in another page. So the arrays lie evenly spread over the half page that a chunk of doubles fills.</remarks>
internal static class Streams
{
    public const int Page = 4096, DeltaT = 0, Offsets = 576, DeltaE = 1088, Words = 1600;
}
