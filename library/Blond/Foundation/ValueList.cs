using System.Collections;

namespace Blond;

/// <summary>A private copy of a list that compares by content, so that the records that hold one are values.</summary>
internal sealed class ValueList<T>(IEnumerable<T> source) : IReadOnlyList<T>, IEquatable<ValueList<T>>
{
    private readonly T[] items = [.. source ?? throw new InputException("A list is null. Give its entries, or [] for none.")];

    public static ValueList<T> Empty { get; } = new([]);

    public int Count => items.Length;

    public ReadOnlySpan<T> Span => items;

    public T this[int index] => items[index];

    public bool Equals(ValueList<T>? other) => other is not null && Span.SequenceEqual(other.Span, EqualityComparer<T>.Default);

    public override bool Equals(object? obj) => Equals(obj as ValueList<T>);

    public override int GetHashCode() => items.Length == 0 ? 0 : HashCode.Combine(items.Length, items[0], items[items.Length / 2], items[^1]);

    public IEnumerator<T> GetEnumerator() => ((IEnumerable<T>)items).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public override string ToString() => items.Length <= 8 ? $"[{string.Join(", ", items.Select(item => Invariant($"{item}")))}]" : Format.Count(items.Length, "entry", "entries");
}
