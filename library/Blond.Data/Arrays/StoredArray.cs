namespace Blond;

/// <summary>An array of numbers in a file, which is read only if it is chosen.</summary>
/// <param name="Name">Its path within the file, without a leading slash; empty for the only one.</param>
/// <param name="Shape">Its length along each axis.</param>
/// <param name="IsComplex">Whether each element is two numbers.</param>
/// <param name="Unit">The unit that the file states, or nothing.</param>
/// <param name="Read">Gives the numbers, with the last axis running fastest.</param>
internal sealed record StoredArray(string Name, long[] Shape, bool IsComplex, string Unit, Func<double[]> Read)
{
    /// <summary>A double, since a damaged shape may overflow any whole number.</summary>
    public double Numbers => Shape.Aggregate(IsComplex ? 2.0 : 1.0, (product, length) => product * length);

    /// <summary>Reorders a matrix that is stored column after column. Each element is <paramref name="parts"/> numbers.</summary>
    public static double[] ByRows(double[] byColumns, int rows, int columns, int parts) =>
        [.. Enumerable.Range(0, byColumns.Length).Select(i => byColumns[(i / parts % columns * rows + i / parts / columns) * parts + i % parts])];

    public override string ToString() => $"{(Name.Length == 0 ? "an array" : $"\"{Source.Printable(Name)}\"")} ({string.Join(" × ", Shape)})";
}

/// <summary>Numbers of any stored type, as doubles.</summary>
internal static class Widening
{
    public static double[] Of<T>(ReadOnlySpan<T> numbers) where T : INumberBase<T>
    {
        var doubles = new double[numbers.Length];
        for (var i = 0; i < doubles.Length; i++)
        {
            doubles[i] = double.CreateTruncating(numbers[i]);
        }

        return doubles;
    }
}
