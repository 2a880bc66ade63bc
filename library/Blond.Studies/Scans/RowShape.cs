using System.Globalization;
using System.Reflection;

namespace Blond;

/// <summary>The columns that a type of point or of result gives. Cells are kept as text with every digit, so a stored row equals a fresh one.</summary>
internal sealed class RowShape
{
    private readonly (string Name, ColumnKind Kind, Func<object, object?> Read)[] members;

    /// <param name="type">A record or anonymous type, or that of a single cell.</param>
    /// <param name="loneName">The column's name for a single cell.</param>
    /// <param name="what">Begins an error's sentence.</param>
    public RowShape(Type type, string loneName, string what)
    {
        if (KindOf(type) is { } lone)
        {
            members = [(loneName, lone, value => value)];
            return;
        }

        // A field would be left out of the hash, and a tuple has lost its names by now.
        var properties = type.GetProperties(BindingFlags.Public | BindingFlags.Instance).OrderBy(property => property.MetadataToken).ToArray();
        if (properties.Length == 0 || type.GetFields(BindingFlags.Public | BindingFlags.Instance).Length > 0 || properties.Any(property => property.GetIndexParameters().Length > 0))
        {
            throw new InputException($"{what} is of type {type.Name}, which is not a row of named properties. Write it as new {{ x = …, y = … }}, and Save tables inside the point.");
        }

        HasPrivateValues = OwnCopies.FieldsOf(type).Any(field => !CodeNames.IsGenerated(field) || !properties.Any(property => property.Name == CodeNames.Plain(field)));
        members = [.. properties.Select(property => (property.Name, KindOf(property.PropertyType) ?? throw new InputException(
            $"{what} has \"{property.Name}\" of type {property.PropertyType.Name}, but may hold only numbers, strings, booleans and enums. Hold the numbers that describe it."),
            (Func<object, object?>)property.GetValue))];
    }

    private RowShape() => members = [];

    public static RowShape Empty { get; } = new();

    /// <summary>Whether the type has fields besides those of its columns, so that two equal rows may behave differently.</summary>
    public bool HasPrivateValues { get; }

    public IEnumerable<string> Names => members.Select(member => member.Name);

    public OrderedDictionary<string, string?> Cells(object row) => new(members.Select(member => KeyValuePair.Create(member.Name, Text(member.Read(row)))));

    /// <summary>Whether a stored row has a cell of the right kind for every column.</summary>
    public bool Fits(IReadOnlyDictionary<string, string?> cells) => members.All(member => cells.TryGetValue(member.Name, out var cell) && member.Kind switch
    {
        ColumnKind.Number => cell is null || TryNumber(cell, out _),
        ColumnKind.WholeNumber => long.TryParse(cell, CultureInfo.InvariantCulture, out _),
        ColumnKind.Flag => bool.TryParse(cell, out _),
        _ => true,
    });

    /// <summary>A null row has no values. Since only numbers have a NaN, it turns whole numbers and flags into those.</summary>
    public IEnumerable<Column> Columns(IReadOnlyList<IReadOnlyDictionary<string, string?>?> rows) => members.Select(Column (member) =>
    {
        var cells = rows.Select(row => row?[member.Name]).ToArray();
        return member.Kind switch
        {
            ColumnKind.Text => Column.Texts(member.Name, cells),
            ColumnKind.WholeNumber when !cells.Contains(null) => Column.WholeNumbers(member.Name, "", cells.Select(cell => long.Parse(cell!, CultureInfo.InvariantCulture))),
            ColumnKind.Flag when !cells.Contains(null) => Column.Flags(member.Name, cells.Select(cell => bool.Parse(cell!))),
            _ => Column.Numbers(member.Name, "", cells.Select(cell => cell is not null && TryNumber(cell, out var number) ? number : double.NaN)),
        };
    });

    private static bool TryNumber(string cell, out double number)
    {
        var isFlag = bool.TryParse(cell, out var flag);
        number = flag ? 1 : 0;
        return isFlag || double.TryParse(cell, CultureInfo.InvariantCulture, out number);
    }

    private static string? Text(object? value) => value switch
    {
        null => null,
        bool flag => flag ? "true" : "false",
        float single => Text((double)single),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    private static ColumnKind? KindOf(Type declared)
    {
        var optional = Nullable.GetUnderlyingType(declared);
        var type = optional ?? declared;
        return (type.IsEnum ? TypeCode.String : Type.GetTypeCode(type)) switch
        {
            TypeCode.String or TypeCode.Char => ColumnKind.Text,
            TypeCode.Boolean when optional is null => ColumnKind.Flag,
            >= TypeCode.SByte and <= TypeCode.Int64 when optional is null => ColumnKind.WholeNumber,
            >= TypeCode.Boolean and <= TypeCode.Decimal => ColumnKind.Number,
            _ => null,
        };
    }
}
