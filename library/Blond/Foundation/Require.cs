namespace Blond;

/// <summary>Checks of single numbers. <c>what</c> names the quantity as the subject of a sentence.</summary>
internal static class Require
{
    public static void Finite(double value, string what, string unit = "")
    {
        if (!double.IsFinite(value))
        {
            throw new InputException($"{what} is {Format.Plain(value, unit)}, which is not a finite number. Check the expression or file that it comes from.");
        }
    }

    public static void Positive(double value, string what, string unit = "")
    {
        Finite(value, what, unit);
        if (value <= 0)
        {
            throw new InputException($"{what} is {Format.Plain(value, unit)}, but it must be positive. Give a value above zero.");
        }
    }

    public static void NotNegative(double value, string what, string unit = "")
    {
        Finite(value, what, unit);
        if (value < 0)
        {
            throw new InputException($"{what} is {Format.Plain(value, unit)}, but it cannot be negative. Give zero or more.");
        }
    }

    /// <summary>Refuses a count before anything of that size is made.</summary>
    public static void AtMost(long count, long limit, string what, string remedy)
    {
        if (count > limit)
        {
            throw new InputException(Invariant($"{what} is {count:N0}, and the limit is {limit:N0}. {remedy}"));
        }
    }

    public static T Given<T>(T? value, string what) where T : class =>
        value ?? throw new InputException($"{what} is null, but it is needed. Give it a value.");

    /// <summary>Every entry is finite. <c>what</c> is a plural, such as "The times of a curve".</summary>
    public static void AllFinite(ReadOnlySpan<double> values, string what)
    {
        for (var i = 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
            {
                throw new InputException(Invariant($"{what} hold {values[i]} at index {i}, which is not a finite number. Remove or mend that entry."));
            }
        }
    }

    /// <summary>Every entry is finite and above the one before.</summary>
    public static void Rising(ReadOnlySpan<double> values, string what, string unit)
    {
        AllFinite(values, what);
        for (var i = 1; i < values.Length; i++)
        {
            if (values[i] <= values[i - 1])
            {
                throw new InputException(Invariant(
                    $"{what} do not rise: {values[i]} {unit} at index {i} follows {values[i - 1]} {unit}. Sort them and remove repeated entries."));
            }
        }
    }

    public static void SameCount(long first, string firstName, long second, string secondName, string owner)
    {
        if (first != second)
        {
            throw new InputException(Invariant($"{owner} has {first} {firstName} but {second} {secondName}. Give the same number of each."));
        }
    }
}
