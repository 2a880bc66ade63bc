using System.Globalization;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>Reads the value of <c>--set name=value</c> as a script would write it.</summary>
internal static partial class ParameterText
{
    private const int FewestDigits = 6;
    private const int MostDigits = 17;

    public static bool Supports(Type type)
    {
        // An enum has the type code of a whole number.
        var code = Type.GetTypeCode(WithoutNullable(type));
        var isNumberOrEnum = code is >= TypeCode.SByte and <= TypeCode.Decimal;
        return isNumberOrEnum || code is TypeCode.Boolean or TypeCode.String;
    }

    public static object? Parse(string name, string text, Type type)
    {
        if (text == "null" && Nullable.GetUnderlyingType(type) is not null)
        {
            return null;
        }

        try
        {
            return Parse(text, WithoutNullable(type));
        }
        catch (FormatException refusal)
        {
            throw new InputException($"--set {name}={text} is refused: {refusal.Message}");
        }
    }

    /// <summary>A value with every digit, as <see cref="Parse(string, string, Type)"/> reads it.</summary>
    public static string Write(object? value) => value switch
    {
        null => "null",
        bool flag => flag ? "true" : "false",
        double number => WriteExactly(number),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    private static string WriteExactly(double number)
    {
        var digitCounts = Enumerable.Range(FewestDigits, MostDigits - FewestDigits + 1);
        var candidates = digitCounts.Select(digits => Format.Plain(number, digits: digits));
        return candidates.First(text => double.Parse(text, CultureInfo.InvariantCulture).Equals(number));
    }

    private static Type WithoutNullable(Type type) => Nullable.GetUnderlyingType(type) ?? type;

    private static object Parse(string text, Type type)
    {
        if (type.IsEnum)
        {
            return ParseMember(text.Trim(), type);
        }

        return Type.GetTypeCode(type) switch
        {
            TypeCode.String => text,
            TypeCode.Boolean => ParseBoolean(text),
            _ => ParseNumber(text.Trim(), type),
        };
    }

    private static bool ParseBoolean(string text)
    {
        if (!bool.TryParse(text, out var flag))
        {
            throw new FormatException("the parameter is a boolean. Give true or false.");
        }

        return flag;
    }

    // A member is found by its name only. Enum.Parse by itself would also take any number, and lists of names.
    private static object ParseMember(string text, Type type)
    {
        var names = Enum.GetNames(type);
        var member = names.FirstOrDefault(name => text == name || text == $"{type.Name}.{name}");
        member ??= names.FirstOrDefault(name => text.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (member is null)
        {
            throw new FormatException($"{type.Name} has no such member. Give one of: {string.Join(", ", names)}.");
        }

        return Enum.Parse(type, member);
    }

    private static object ParseNumber(string text, Type type)
    {
        var match = NumberWithUnit().Match(text);
        if (!match.Success)
        {
            throw new FormatException(
                "the parameter is a finite number, and this is none. Write it as in a script: 1500, 1_500, 1.5e3 or 1.5.kV.");
        }

        var digits = match.Groups["number"].Value.Replace("_", "", StringComparison.Ordinal);
        var unit = match.Groups["unit"].Value;
        var value = WithUnit(double.Parse(digits, CultureInfo.InvariantCulture), unit);
        if (!double.IsFinite(value) || (type == typeof(float) && !float.IsFinite((float)value)))
        {
            throw TooLarge(type);
        }

        if (type == typeof(double) || type == typeof(float))
        {
            return Convert.ChangeType(value, type, CultureInfo.InvariantCulture);
        }

        try
        {
            // A decimal holds every long exactly, which a double does not: a seed must not be rounded.
            var exact = unit.Length == 0 ? decimal.Parse(digits, NumberStyles.Float, CultureInfo.InvariantCulture) : (decimal)value;
            var wasRoundedToZero = exact == 0 && value != 0;
            var isWhole = decimal.IsInteger(exact) && !wasRoundedToZero;
            if (type != typeof(decimal) && !isWhole)
            {
                throw new FormatException(
                    "the parameter is a whole number, like its default. " +
                    "Give a whole number, or write the default with a decimal point.");
            }

            return Convert.ChangeType(exact, type, CultureInfo.InvariantCulture);
        }
        catch (OverflowException)
        {
            throw TooLarge(type);
        }
    }

    private static FormatException TooLarge(Type type) => new(
        $"it is outside the range of the default's type, {type.Name}. " +
        "Give a value in that range, or a default of a wider type, such as 1000L or 1e3.");

    private static double WithUnit(double number, string unit)
    {
        if (unit.Length == 0)
        {
            return number;
        }

        var convert = UnitSuffixes.Find(unit)
            ?? throw new FormatException($"\"{unit}\" is not a unit. Use one of: {string.Join(", ", UnitSuffixes.Names)}.");
        return convert(number);
    }

    [GeneratedRegex(
        @"^(?<number>[+-]?([0-9][0-9_]*(\.[0-9_]*)?|\.[0-9][0-9_]*)([eE][+-]?[0-9]+)?)(\.(?<unit>[A-Za-z]+))?\z",
        RegexOptions.ExplicitCapture)]
    private static partial Regex NumberWithUnit();
}
