using ILGPU;
using ILGPU.Runtime;

namespace Blond.Gpu;

/// <summary>A division of the held particles into segments, one for each group of threads of a launch.</summary>
internal sealed class Division(OpenDevice device, AcceleratorStream stream)
{
    /// <summary>Segments are no longer than this without a reason: many short ones keep all multiprocessors busy to the end.</summary>
    private const int LongestUsual = 1 << 13;

    /// <summary>A group makes one addition to the device's memory for each bin that it has filled, so it should have many more particles.</summary>
    private const int ParticlesPerBin = 16;

    /// <summary>Beyond this the tiles do not hold a bunch anyway.</summary>
    private const int MostBins = Tiles.Bins * Tiles.Candidates;

    private const string Purpose = "The macroparticles";

    private readonly Mirror<Segment> segments = new(device, stream, Purpose);
    private readonly Mirror<int> firstSegments = new(device, stream, Purpose);

    /// <summary>The particles of a whole segment; zero if there is no division.</summary>
    public long Length { get; private set; }

    public int Count => segments.Host.Length;

    public KernelConfig Groups => new(Count, device.GroupSize);

    public ArrayView<Segment> Segments => segments.View;

    /// <summary>Each bunch's first segment, and then the number of all.</summary>
    public ArrayView<int> FirstSegments => firstSegments.View;

    /// <summary>The length of the segments, which for a small beam must be short to give the groups that fill the device.</summary>
    public static long UsualLength(long particles, int groups) => Math.Min(EvenLength(particles, groups), LongestUsual);

    /// <summary>The length of the segments for a deposit. Where it is longer than usual, the groups fill the device a whole number of times.</summary>
    public static long DepositLength(long particles, int groups, int binsPerBunch)
    {
        // A power of two seldom changes when the bins follow the beam.
        var wanted = BitOperations.RoundUpToPowerOf2((uint)(ParticlesPerBin * Math.Min(binsPerBunch, MostBins)));
        if (wanted <= LongestUsual)
        {
            return UsualLength(particles, groups);
        }

        var fillings = Math.Max(particles / groups / wanted, 1);
        return EvenLength(particles, groups * fillings);
    }

    /// <summary>Divides the parts, each of which is stored from its slot on, and sends the segments to the device.</summary>
    public void Make(BunchPart[] parts, long[] slots, long length)
    {
        List<Segment> all = [];
        var firsts = firstSegments.Resize(parts.Length + 1);
        firsts[0] = 0;
        foreach (var (bunch, first, count) in parts)
        {
            for (var start = 0L; start < count; start += length)
            {
                all.Add(new Segment(slots[bunch] + start, first + start, (int)Math.Min(length, count - start), bunch));
            }

            firsts[bunch + 1] = all.Count;
        }

        all.CopyTo(segments.Resize(all.Count));
        segments.Upload();
        firstSegments.Upload();
        stream.Synchronize();
        Length = length;
    }

    public void Forget() => Length = 0;

    private static long EvenLength(long particles, long groups) => (particles / groups / Segment.MostThreads + 1) * Segment.MostThreads;
}
