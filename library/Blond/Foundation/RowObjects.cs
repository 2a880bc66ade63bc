using System.Globalization;
using System.Reflection;

namespace Blond;

/// <summary>Says how a user's record or anonymous object is a row: which properties are its columns, and of which kind.</summary>
internal static class RowObjects
{
    public static IEnumerable<Column> ToColumns<T>(T[] rows)
    {
        var firstNull = Array.FindIndex(rows, row => row is null);
        if (firstNull >= 0)
        {
            throw new InputException(Invariant($"Row {firstNull} is null. Leave it out, or give it values."));
        }

        var type = typeof(T) == typeof(object) && rows.Length > 0 ? rows[0]!.GetType() : typeof(T);
        var properties = PropertiesOf(type);
        if (properties is null || !rows.All(row => type.IsInstanceOfType(row)))
        {
            throw new InputException(
                $"Rows of type {type.Name} do not all have the same named properties to make columns of. " +
                "Write each row as new { x = …, y = … }.");
        }

        return properties.Select(property => ToColumn(property, rows.Select(row => property.GetValue(row))));
    }

    /// <summary>The public properties as they are declared. Null if there are none, or if the type has an indexer.</summary>
    public static PropertyInfo[]? PropertiesOf(Type rowType)
    {
        var properties = rowType.GetProperties(BindingFlags.Public | BindingFlags.Instance);
        var hasIndexer = properties.Any(property => property.GetIndexParameters().Length > 0);
        if (properties.Length == 0 || hasIndexer)
        {
            return null;
        }

        return [.. properties.OrderBy(property => property.MetadataToken)];
    }

    /// <summary>The kind of column that holds cells of this type; null if no column does.</summary>
    /// <remarks>Only numbers have a NaN to stand for null, so booleans and whole numbers that may be null become numbers.</remarks>
    public static ColumnKind? KindOf(Type cellType)
    {
        var type = WithoutNullable(cellType);
        if (type.IsEnum)
        {
            return ColumnKind.Text;
        }

        var mayBeNull = type != cellType;
        return Type.GetTypeCode(type) switch
        {
            TypeCode.String or TypeCode.Char => ColumnKind.Text,
            TypeCode.Boolean when !mayBeNull => ColumnKind.Flag,
            >= TypeCode.SByte and <= TypeCode.Int64 when !mayBeNull => ColumnKind.WholeNumber,
            >= TypeCode.Boolean and <= TypeCode.Decimal => ColumnKind.Number,
            _ => null,
        };
    }

    private static Column ToColumn(PropertyInfo property, IEnumerable<object?> cells) => KindOf(property.PropertyType) switch
    {
        ColumnKind.Text => Column.Texts(property.Name, cells.Select(cell => cell?.ToString())),
        ColumnKind.Flag => Column.Flags(property.Name, cells.Cast<bool>()),
        ColumnKind.WholeNumber => Column.WholeNumbers(property.Name, "", cells.Select(ToWholeNumber)),
        ColumnKind.Number => Column.Numbers(property.Name, "", cells.Select(ToNumber)),
        _ => throw new InputException(
            $"Property \"{property.Name}\" is a {WithoutNullable(property.PropertyType).Name}, " +
            "but a cell holds a number, a string, a boolean or an enum. Split it into such properties."),
    };

    private static Type WithoutNullable(Type type) => Nullable.GetUnderlyingType(type) ?? type;

    private static long ToWholeNumber(object? cell) => Convert.ToInt64(cell, CultureInfo.InvariantCulture);

    private static double ToNumber(object? cell) =>
        cell is null ? double.NaN : Convert.ToDouble(cell, CultureInfo.InvariantCulture);
}
