using System.Reflection;

namespace Blond;

/// <summary>The suffixes of <see cref="Units"/> by name, so that a unit given as text has the same bits as in a script.</summary>
internal static class UnitSuffixes
{
    private const string GetterPrefix = "get_";

    private static readonly MethodInfo[] Getters = typeof(Units).GetMethods(BindingFlags.Public | BindingFlags.Static);

    public static IEnumerable<string> Names => Getters.Select(getter => getter.Name[GetterPrefix.Length..]);

    /// <summary>What converts a number in this unit to the library's unit; null if there is no such suffix.</summary>
    public static Func<double, double>? Find(string name)
    {
        var getter = Array.Find(Getters, method => method.Name == GetterPrefix + name);
        return getter?.MakeGenericMethod(typeof(double)).CreateDelegate<Func<double, double>>();
    }
}
