using System.Collections;
using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The lines of a text that are neither blank nor comments.</summary>
/// <remarks>A plain row takes only its index, so that a long table is cheap.</remarks>
internal sealed class ContentLines : IReadOnlyList<Line>
{
    private readonly TextLines lines;

    // For a plain row its index in the text's lines, and for any other line the complement of its index in otherLines.
    private readonly List<int> indices;
    private readonly List<Line> otherLines = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ContentLines(TextLines lines, int skipped)
    {
        this.lines = lines;
        indices = new List<int>(lines.Count);
        for (var index = skipped; index < lines.Count; index++)
        {
            if (Line.IsPlainRow(lines, index))
            {
                indices.Add(index);
                continue;
            }

            var line = Line.Read(lines, ref index);
            if (line is { IsComment: true })
            {
                Comments.Add(line.Value);
            }
            else if (line is not null)
            {
                indices.Add(~otherLines.Count);
                otherLines.Add(line.Value);
            }
        }
    }

    /// <summary>The comments that stand among these lines.</summary>
    public List<Line> Comments { get; } = [];

    public int Count => indices.Count;

    public Line this[int position]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var index = indices[position];
            return index >= 0 ? new Line(index + 1, lines.Slice(index), IsComment: false) : otherLines[~index];
        }
    }

    /// <summary>Whether every line has at least so many characters.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool AllHaveLength(int least)
    {
        foreach (var index in indices)
        {
            var length = index >= 0 ? lines.LengthOf(index) : otherLines[~index].Content.Length;
            if (length < least)
            {
                return false;
            }
        }

        return true;
    }

    public void RemoveFirst(int count) => indices.RemoveRange(0, count);

    public IEnumerator<Line> GetEnumerator() => Enumerable.Range(0, Count).Select(position => this[position]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
