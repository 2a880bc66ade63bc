using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Chains of reflections that the QR iteration still owes to the basis, and to the columns of T that it has finished with.</summary>
/// <remarks>The iteration reads neither, so the chains can wait, and each strip of columns gets many while it is in the cache.</remarks>
internal sealed class PendingReflections(RowMatrix triangle, RowMatrix basis)
{
    private const int MostChains = 32;

    private readonly Reflection[] reflections = new Reflection[MostChains * triangle.Rows];
    private readonly (int FirstRow, int Length, int FromColumn)[] chains = new (int, int, int)[MostChains];
    private int count;

    /// <summary>Takes a chain that starts at a row, and that T has had up to the strip at <paramref name="fromColumn"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<Reflection> chain, int firstRow, int fromColumn)
    {
        chain.CopyTo(reflections.AsSpan(count * triangle.Rows));
        chains[count] = (firstRow, chain.Length, fromColumn);
        count++;
        if (count == MostChains)
        {
            Apply();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply()
    {
        for (var column = 0; column < triangle.Columns; column += RowMatrix.StripColumns)
        {
            for (var i = 0; i < count; i++)
            {
                Reflection.MixRowsOfStrip(Chain(i), basis, chains[i].FirstRow, column);
            }

            for (var i = 0; i < count; i++)
            {
                if (column >= chains[i].FromColumn)
                {
                    Reflection.MixRowsOfStrip(Chain(i), triangle, chains[i].FirstRow, column);
                }
            }
        }

        count = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<Reflection> Chain(int index) => reflections.AsSpan(index * triangle.Rows, chains[index].Length);
}
