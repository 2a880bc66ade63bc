using System.Runtime.InteropServices;

namespace Blond;

/// <summary>Appends many rows to a column at once.</summary>
internal static class NewRows
{
    /// <summary>Lengthens a column, and gives the new cells. The caller must write them all.</summary>
    public static Span<T> Of<T>(Column<T> column, int count)
    {
        var before = column.Values.Count;
        CollectionsMarshal.SetCount(column.Values, before + count);
        return CollectionsMarshal.AsSpan(column.Values)[before..];
    }
}
