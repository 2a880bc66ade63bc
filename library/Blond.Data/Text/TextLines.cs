using System.Buffers;
using System.Collections;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Blond;

/// <summary>The lines of a text, counted from 0. They are slices of the text, and become strings only when asked for as such.</summary>
internal sealed class TextLines : IReadOnlyList<string>
{
    private static readonly SearchValues<char> CommentSignsAndQuote = SearchValues.Create("#!%/\"");

    private readonly ReadOnlyMemory<char> text;
    private readonly List<Place> places;

    private TextLines(ReadOnlyMemory<char> text, List<Place> places) => (this.text, this.places) = (text, places);

    public static TextLines None { get; } = new(default, []);

    public int Count => places.Count;

    public string this[int index] => Slice(index).ToString();

    /// <summary>A line ends with CR LF, LF or CR. The text after the last such end is a line too, even if it is empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TextLines Of(ReadOnlyMemory<char> text)
    {
        var letters = text.Span;
        var places = new List<Place>(LikelyCount(letters));

        // Most tables have these signs in their header alone, so one search passes over all the rows.
        var nextSign = -1;
        for (var start = 0; start <= letters.Length;)
        {
            var rest = letters[start..];
            var end = rest.IndexOfAny('\r', '\n');
            var line = end < 0 ? rest : rest[..end];
            if (nextSign < start)
            {
                var distance = rest.IndexOfAny(CommentSignsAndQuote);
                nextSign = distance < 0 ? letters.Length : start + distance;
            }

            var trimmed = line is [> ' ' and <= '~', ..] ? line : line.TrimStart();
            var initial = trimmed is [var letter, ..] ? letter : default;
            places.Add(new(start, line.Length, initial, HasCommentSignOrQuote: nextSign < start + line.Length));
            start += line.Length + (rest[line.Length..] is ['\r', '\n', ..] ? 2 : 1);
        }

        return new(text, places);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlyMemory<char> Slice(int index) => text.Slice(PlaceOf(index).Start, LengthOf(index));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int LengthOf(int index) => PlaceOf(index).Length;

    /// <summary>The first character of a line that is not white space, or zero. A search by it need not go through the text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public char InitialOf(int index) => PlaceOf(index).Initial;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HasCommentSignOrQuote(int index) => PlaceOf(index).HasCommentSignOrQuote;

    public TextLines First(int count) => new(text, places[..count]);

    public IEnumerator<string> GetEnumerator() => Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref readonly Place PlaceOf(int index) => ref CollectionsMarshal.AsSpan(places)[index];

    // A little more than the start of the text suggests, so that the list of a long file seldom has to grow.
    private static int LikelyCount(ReadOnlySpan<char> letters)
    {
        var start = letters[..Math.Min(letters.Length, 1 << 16)];
        return (int)(1.05 * start.Count('\n') * letters.Length / (start.Length + 1)) + 1;
    }

    private readonly record struct Place(int Start, int Length, char Initial, bool HasCommentSignOrQuote);
}
