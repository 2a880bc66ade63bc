namespace Blond;

/// <summary>A state in named parts, on its way into a checkpoint or out of one. A ring that differs takes only the parts that still suit it.</summary>
internal sealed class StateArchive
{
    private readonly Stream stream;
    private readonly Dictionary<string, (long Start, long Length)>? stored;
    private readonly HashSet<string> saved = [];
    private string prefix = "";

    /// <summary>For saving, into a stream that can seek.</summary>
    public StateArchive(Stream stream) => this.stream = stream;

    /// <summary>For restoring the parts between the stream's position and <paramref name="end"/>.</summary>
    public StateArchive(Stream stream, long end)
    {
        (this.stream, stored) = (stream, []);
        var state = new StateStream(stream, isRestoring: true);
        while (stream.Position < end)
        {
            var (name, length) = (state.Kept(""), state.Kept(0L));
            if (length < 0 || length > end - stream.Position || !stored.TryAdd(name, (stream.Position, length)))
            {
                throw new InvalidDataException("Its parts do not add up.");
            }

            stream.Position += length;
        }
    }

    public bool IsRestoring => stored is not null;

    /// <summary>Where the present description differs from the stored one, as paths such as <c>Ring.Stations[0].Rf[1].Voltage</c>.</summary>
    public IReadOnlyList<string> Changed { get; set; } = [];

    /// <summary>This archive for a second state of the same kind, whose parts and paths begin with <paramref name="start"/>.</summary>
    /// <param name="start">That state names its parts and its paths without it.</param>
    /// <param name="commonPath">The start of the paths that hold for both states.</param>
    public StateArchive Within(string start, string commonPath)
    {
        var own = Changed.Where(path => path.StartsWith(start, StringComparison.Ordinal)).Select(path => path[start.Length..]);
        var inner = (StateArchive)MemberwiseClone();
        inner.prefix = start;
        inner.Changed = [.. own, .. Changed.Where(path => path.StartsWith(commonPath, StringComparison.Ordinal))];
        return inner;
    }

    /// <summary>Whether anything differs at or below one of these paths.</summary>
    public bool HasChanged(params IEnumerable<string> paths) => paths.Any(path => Changed.Any(changed =>
        changed.StartsWith(path, StringComparison.Ordinal) && (changed.Length == path.Length || changed[path.Length] is '.' or '[')));

    /// <summary>Saves or restores one part. False if it is not stored, or if something that it depends on has changed.</summary>
    /// <param name="name">Unique in the archive, and never changed.</param>
    /// <param name="keep">Names the state.</param>
    /// <param name="dependsOn">Paths in the description, as in <see cref="Changed"/>.</param>
    public bool Part(string name, Action<StateStream> keep, params IEnumerable<string> dependsOn)
    {
        name = prefix + name;
        var state = new StateStream(stream, IsRestoring);
        if (stored is null)
        {
            if (!saved.Add(name))
            {
                throw new InvalidOperationException($"Two parts of a checkpoint are named \"{name}\", so it could not be restored.");
            }

            // Each part is its name, its length, and its content. The length is filled in afterwards.
            state.Kept(name);
            state.Kept(0L);
            var start = stream.Position;
            keep(state);
            var end = stream.Position;
            stream.Position = Math.Max(0, start - sizeof(long));
            state.Kept(end - start);
            stream.Position = end;
            return true;
        }

        if (!stored.TryGetValue(name, out var place) || HasChanged(dependsOn))
        {
            return false;
        }

        stream.Position = place.Start;
        keep(state);
        return stream.Position == place.Start + place.Length ? true : throw new InvalidDataException($"Its part \"{name}\" has another length than expected.");
    }
}
