using System.Collections;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Turns anything given to <c>Show</c> into a figure, a table, a description, Markdown or text.</summary>
internal static class ShownValue
{
    private const int MostItems = 20;

    /// <summary>A list with an item of more characters than this gets a line for each item.</summary>
    private const int LongestShortItem = 30;

    public static object Of(object? value)
    {
        if (value is Figure or Table or Markdown or Description or string)
        {
            return value;
        }

        if (Charts.AsFigure(value) is { } figure)
        {
            return figure;
        }

        if (IsDescription(value) || IsListOfDescriptions(value))
        {
            return new Description(Text(value));
        }

        return Text(value);
    }

    private static bool IsDescription(object? value) =>
        value is not (null or Enum or Table or Figure or IEnumerable) && value.GetType().Namespace == nameof(Blond);

    private static bool IsListOfDescriptions(object? value) => value is IList { Count: > 0 } list && IsDescription(list[0]);

    private static bool IsAnonymousOrKeyValuePair(Type type)
    {
        if (!type.IsGenericType)
        {
            return false;
        }

        var isAnonymous = type.Name.Contains("AnonymousType", StringComparison.Ordinal);
        return isAnonymous || type.GetGenericTypeDefinition() == typeof(KeyValuePair<,>);
    }

    private static bool PrintsItself(object value) =>
        value.GetType().GetMethod(nameof(ToString), Type.EmptyTypes)?.DeclaringType != typeof(object);

    private static string Text(object? value) => value switch
    {
        null or bool or double => ParameterText.Write(value),
        Complex number => ComplexText(number),
        ITuple tuple => TupleText(tuple),
        Delegate => "a function",
        _ when IsAnonymousOrKeyValuePair(value.GetType()) => PropertiesText(value),
        IEnumerable items when !PrintsItself(items) => ListText(items),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    private static string ComplexText(Complex number)
    {
        var sign = double.IsNegative(number.Imaginary) ? '-' : '+';
        return $"{Text(number.Real)} {sign} {Text(Math.Abs(number.Imaginary))}j";
    }

    private static string TupleText(ITuple tuple)
    {
        var items = Enumerable.Range(0, tuple.Length).Select(index => Text(tuple[index]));
        return $"({string.Join(", ", items)})";
    }

    private static string PropertiesText(object value)
    {
        var assignments = value.GetType().GetProperties().Select(property => $"{property.Name} = {Text(property.GetValue(value))}");
        return $"{{ {string.Join(", ", assignments)} }}";
    }

    // Reads no further than it prints, since a sequence may be costly or endless.
    private static string ListText(IEnumerable items)
    {
        var texts = items.Cast<object?>().Take(MostItems + 1).Select(Text).ToList();
        if (texts.Count > MostItems)
        {
            texts[^1] = items is ICollection all ? $"… ({Format.Count(all.Count, "item")} in all)" : "…";
        }

        var needsLines = texts.Any(text => text.Length > LongestShortItem || text.Contains('\n', StringComparison.Ordinal));
        return needsLines ? string.Join('\n', texts) : $"[{string.Join(", ", texts)}]";
    }
}
