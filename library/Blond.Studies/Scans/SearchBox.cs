using System.Globalization;
using System.Reflection;

namespace Blond;

/// <summary>The points between two corners, each named by a share from 0 to 1 for every value in which the corners differ.</summary>
internal sealed class SearchBox<TPoint>
{
    private readonly object?[] lowValues;
    private readonly ConstructorInfo? constructor;
    private readonly List<Side> sides = [];

    public SearchBox(string name, TPoint low, TPoint high)
    {
        object?[] highValues;
        string[] names;
        if (RowObjects.KindOf(typeof(TPoint)) is not null)
        {
            names = [Scanner.PointName];
            lowValues = [low];
            highValues = [high];
        }
        else
        {
            constructor = ConstructorOfAllProperties(name);
            var properties = Array.ConvertAll(constructor.GetParameters(), parameter => PropertyFor(parameter)!);
            names = Array.ConvertAll(properties, property => property.Name);
            lowValues = Array.ConvertAll(properties, property => property.GetValue(low));
            highValues = Array.ConvertAll(properties, property => property.GetValue(high));
        }

        for (var place = 0; place < names.Length; place++)
        {
            if (!Equals(lowValues[place], highValues[place]))
            {
                sides.Add(SideOf(name, names[place], place, highValues[place]));
            }
        }

        if (sides.Count == 0)
        {
            throw new InputException($"The search \"{name}\" has nothing to vary, since low equals high. Give a range to at least one value.");
        }
    }

    /// <summary>The number of values that vary.</summary>
    public int Dimensions => sides.Count;

    public TPoint At(double[] shares)
    {
        var values = lowValues.ToArray();
        foreach (var (side, share) in sides.Zip(shares))
        {
            values[side.Place] = Convert.ChangeType(side.At(share), side.Type, CultureInfo.InvariantCulture);
        }

        return (TPoint)(constructor is null ? values[0]! : constructor.Invoke(values));
    }

    /// <summary>The names of the values that lie within <paramref name="tolerance"/> of an end of their range.</summary>
    public IEnumerable<string> AtBounds(double[] shares, double tolerance) =>
        sides.Where((side, index) => side.IsAtBound(shares[index], tolerance)).Select(side => side.Name);

    private static PropertyInfo? PropertyFor(ParameterInfo parameter) => Array.Find(
        RowObjects.PropertiesOf(typeof(TPoint))!,
        property => property.Name == parameter.Name && property.PropertyType == parameter.ParameterType);

    private static ConstructorInfo ConstructorOfAllProperties(string name)
    {
        var count = RowObjects.PropertiesOf(typeof(TPoint))!.Length;
        bool TakesAll(ParameterInfo[] parameters) => parameters.Length == count && parameters.All(one => PropertyFor(one) is not null);
        return Array.Find(typeof(TPoint).GetConstructors(), candidate => TakesAll(candidate.GetParameters()))
            ?? throw new InputException(
                $"The search \"{name}\" cannot make a {typeof(TPoint).Name}, since no constructor takes all its properties. " +
                "Write low and high as new { x = …, y = … }.");
    }

    private Side SideOf(string search, string name, int place, object? highValue)
    {
        var type = lowValues[place]?.GetType();
        var kind = type is null || highValue is null ? null : RowObjects.KindOf(type);
        if (kind is not (ColumnKind.Number or ColumnKind.WholeNumber))
        {
            throw new InputException(
                $"The search \"{search}\" can vary only numbers, but \"{name}\" goes from {lowValues[place] ?? "null"} " +
                $"to {highValue ?? "null"}. Give it one value, and search once for each choice.");
        }

        var low = Convert.ToDouble(lowValues[place], CultureInfo.InvariantCulture);
        var high = Convert.ToDouble(highValue, CultureInfo.InvariantCulture);
        Require.Positive(high - low, $"The high end of \"{name}\" in the search \"{search}\" minus its low end");
        return new Side(name, place, type!, low, high, IsWhole: kind == ColumnKind.WholeNumber);
    }

    /// <summary>A value that varies. <c>Place</c> is its index among the constructor's arguments.</summary>
    private sealed record Side(string Name, int Place, Type Type, double Low, double High, bool IsWhole)
    {
        public double At(double share)
        {
            // Each whole number gets an equal part of the shares, the two ends too.
            var value = IsWhole ? Math.Floor(Low + share * (High - Low + 1)) : Low + share * (High - Low);
            return Math.Clamp(value, Low, High);
        }

        public bool IsAtBound(double share, double tolerance) => Math.Min(At(share) - Low, High - At(share)) <= tolerance * (High - Low);
    }
}
