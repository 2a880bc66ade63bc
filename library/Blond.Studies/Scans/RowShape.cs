using System.Globalization;
using System.Reflection;

namespace Blond;

/// <summary>The columns that a type of point or of result gives, by the rules of <see cref="RowObjects"/>.</summary>
/// <remarks>Cells are kept as text with every digit, so a stored row equals a fresh row.</remarks>
internal sealed class RowShape
{
    private readonly Member[] members;

    /// <param name="type">A record or anonymous type, or the type of a single cell.</param>
    /// <param name="loneName">The column's name for a single cell.</param>
    /// <param name="what">Begins an error's sentence.</param>
    public RowShape(Type type, string loneName, string what)
    {
        if (RowObjects.KindOf(type) is { } loneKind)
        {
            members = [new Member(loneName, loneKind, Read: value => value)];
            return;
        }

        // A public field would be left out of a point's hash. That also rules out a tuple, which has lost its names by now.
        var properties = RowObjects.PropertiesOf(type);
        var hasPublicFields = type.GetFields(BindingFlags.Public | BindingFlags.Instance).Length > 0;
        if (properties is null || hasPublicFields)
        {
            throw new InputException(
                $"{what} is of type {type.Name}, which is not a row of named properties. " +
                "Write it as new { x = …, y = … }, and Save tables inside the point.");
        }

        HasPrivateValues = OwnCopies.FieldsOf(type).Any(field => !BacksOneOf(properties, field));
        members = [.. properties.Select(property => MemberFor(property, what))];
    }

    private RowShape() => members = [];

    public static RowShape Empty { get; } = new();

    /// <summary>Whether the type has fields besides those of its columns, so that two equal rows may behave differently.</summary>
    public bool HasPrivateValues { get; }

    public IEnumerable<string> Names => members.Select(member => member.Name);

    public OrderedDictionary<string, string?> Cells(object row) =>
        new(members.Select(member => KeyValuePair.Create(member.Name, Text(member.Read(row)))));

    /// <summary>Whether a stored row has a cell of the right kind for every column.</summary>
    public bool Fits(IReadOnlyDictionary<string, string?> cells) =>
        members.All(member => cells.TryGetValue(member.Name, out var cell) && IsOfKind(cell, member.Kind));

    /// <summary>A row that is null, as that of a failed point, gives missing cells.</summary>
    public IEnumerable<Column> Columns(IReadOnlyList<IReadOnlyDictionary<string, string?>?> rows, Dictionary<string, string> units)
    {
        foreach (var member in members)
        {
            var cells = rows.Select(row => row?[member.Name]).ToArray();
            yield return ToColumn(member, cells, units.GetValueOrDefault(member.Name, ""));
        }
    }

    private static bool BacksOneOf(PropertyInfo[] properties, FieldInfo field) =>
        CodeNames.IsGenerated(field) && properties.Any(property => property.Name == CodeNames.Plain(field));

    private static Member MemberFor(PropertyInfo property, string what)
    {
        if (RowObjects.KindOf(property.PropertyType) is not { } kind)
        {
            throw new InputException(
                $"{what} has \"{property.Name}\" of type {property.PropertyType.Name}, " +
                "but may hold only numbers, strings, booleans and enums. Hold the numbers that describe it.");
        }

        return new Member(property.Name, kind, property.GetValue);
    }

    private static bool IsOfKind(string? cell, ColumnKind kind) => kind switch
    {
        ColumnKind.Number => cell is null || TryNumber(cell, out _),
        ColumnKind.WholeNumber => long.TryParse(cell, CultureInfo.InvariantCulture, out _),
        ColumnKind.Flag => bool.TryParse(cell, out _),
        _ => true,
    };

    private static Column ToColumn(Member member, string?[] cells, string unit)
    {
        // Only numbers have a NaN, so a missing cell turns a column of whole numbers or of flags into numbers.
        var isComplete = !cells.Contains(null);
        return member.Kind switch
        {
            ColumnKind.Text => Column.Texts(member.Name, cells),
            ColumnKind.WholeNumber when isComplete => Column.WholeNumbers(member.Name, "", cells.Select(ToWholeNumber)),
            ColumnKind.Flag when isComplete => Column.Flags(member.Name, cells.Select(cell => bool.Parse(cell!))),
            _ => new Column<double>(member.Name, unit, ColumnKind.Number, cells.Select(ToNumber)) { IsUnitInferred = unit.Length > 0 },
        };
    }

    private static long ToWholeNumber(string? cell) => long.Parse(cell!, CultureInfo.InvariantCulture);

    private static double ToNumber(string? cell) => cell is not null && TryNumber(cell, out var number) ? number : double.NaN;

    private static bool TryNumber(string cell, out double number)
    {
        if (bool.TryParse(cell, out var flag))
        {
            number = flag ? 1 : 0;
            return true;
        }

        return double.TryParse(cell, CultureInfo.InvariantCulture, out number);
    }

    private static string? Text(object? value) => value switch
    {
        null => null,
        bool flag => flag ? "true" : "false",
        float single => Text((double)single),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    /// <summary>One column, and how its cell is read from a row.</summary>
    private sealed record Member(string Name, ColumnKind Kind, Func<object, object?> Read);
}
