using System.Collections;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Blond.Python;

/// <summary>Carries numbers, arrays and tables between Python and the libraries.</summary>
public static class Values
{
    /// <summary>A complex number.</summary>
    public static Complex ComplexOf(double real, double imaginary) => new(real, imaginary);

    /// <summary>A constant curve.</summary>
    public static Curve CurveOf(double value) => value;

    /// <summary>A file's column, by its name or its number.</summary>
    public static FileColumn FileColumnOf(object column) => column is string name ? (FileColumn)name : (int)column;

    /// <summary>An array with the elements of a contiguous NumPy array.</summary>
    public static unsafe Array Copied(Type element, long address, int[] shape)
    {
        var array = Array.CreateInstance(element, shape);
        var bytes = (nuint)array.LongLength * (nuint)RuntimeHelpers.SizeOf(element.TypeHandle);
        fixed (byte* target = &MemoryMarshal.GetArrayDataReference(array))
        {
            NativeMemory.Copy((void*)address, target, bytes);
        }

        return array;
    }

    /// <summary>An array of a type, with these items.</summary>
    public static Array Typed(Type element, object?[] items)
    {
        var array = Array.CreateInstance(element, items.Length);
        Array.Copy(items, array, items.Length);
        return array;
    }

    /// <summary>A tuple of a type, with these two items.</summary>
    public static object PairOf(Type type, object first, object second) => Activator.CreateInstance(type, first, second)!;

    /// <summary>A column of the kind that suits the array: of double, long, bool or string.</summary>
    public static Column ColumnOf(string name, string unit, Array cells) => cells switch
    {
        double[] numbers => Column.Numbers(name, unit, numbers),
        long[] wholeNumbers => Column.WholeNumbers(name, unit, wholeNumbers),
        bool[] flags => Column.Flags(name, flags),
        _ => Column.Texts(name, (string?[])cells),
    };

    /// <summary>A table of these columns.</summary>
    public static Table TableOf(Column[] columns, string description) => new(columns) { Description = description };

    /// <summary>A copy of a column's cells, as an array of their own type.</summary>
    /// <remarks>Flags are bytes, since pythonnet gives NumPy the wrong size for a bool.</remarks>
    public static object Cells(Table table, string name) => table.Find(name) switch
    {
        Column<double> numbers => CellsOf(numbers),
        Column<long> wholeNumbers => CellsOf(wholeNumbers),
        Column<bool> flags => Array.ConvertAll(CellsOf(flags), Convert.ToByte),
        _ => table.Text(name),
    };

    /// <summary>A result as Python takes it: lists become arrays, and a function of Python's is given back as it came.</summary>
    internal static object? Plain(object? value) => value switch
    {
        null or string or double[] or int[] or long[] => value,
        IEnumerable<double> numbers => numbers.ToArray(),
        IEnumerable items => items.Cast<object?>().Select(Plain).ToArray(),
        Adapter adapter => adapter.Callback,
        Delegate { Target: Adapter adapter } => adapter.Callback,
        _ => value,
    };

    private static T[] CellsOf<T>(Column<T> column)
    {
        var cells = new T[column.Count];
        column.CopyTo(0, cells);
        return cells;
    }
}
